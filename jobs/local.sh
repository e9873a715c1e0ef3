#!/usr/bin/env bash
# Installs what is missing, builds, runs a scenario on all of this machine's cores, and draws it.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

usage() {
    cat <<'TEXT'
usage: jobs/local.sh INPUT [-o DIR] [--set SECTION.KEY=VALUE]... [--overwrite] [--live]

It starts one rank per memory domain, with a thread per core. RANKS and OMP_NUM_THREADS
choose otherwise. It ends by making the report, with FRAMES frames (24) and their film.
TEXT
}

count_memory_domains() {
    local nodes=(/sys/devices/system/node/node[0-9]*)
    echo "${#nodes[@]}"
}

case ${1-} in
"") usage >&2 && exit 2 ;;
-h | --help) usage && exit 0 ;;
esac

cores=$(count_cores)
domains=$(count_memory_domains)
ranks=${RANKS:-$((domains < cores ? domains : cores))}
if [[ ! $ranks =~ ^[1-9][0-9]*$ ]]; then
    say "RANKS is '$ranks'; set it to a whole number, 1 or more"
    exit 2
fi
export OMP_NUM_THREADS=${OMP_NUM_THREADS:-$((cores > ranks ? cores / ranks : 1))}

find_program
launcher=()
if ((ranks > 1)); then
    allow_mpi_as_root
    launcher=(mpirun -n "$ranks" --oversubscribe --map-by numa --bind-to numa)
fi

# The run goes on in the background, so that a signal to this script can be passed on to it.
say "running on $ranks rank(s) of $OMP_NUM_THREADS thread(s)"
outcome=$(mktemp)
trap 'rm -f "$outcome"' EXIT
"${launcher[@]}" "$BAITBALL" run "$@" >"$outcome" &
run=$!
trap 'kill -USR1 $run' INT TERM USR1
while status=0 && { wait $run || status=$?; } && ((status > 128)) && kill -0 $run 2>/dev/null; do :; done
trap - INT TERM USR1
cat "$outcome"
folder=$(sed -n 's/^The results are in //p' "$outcome")
if ((status == 0)) && [[ -d $folder ]]; then
    OMP_NUM_THREADS=$cores "$BAITBALL" render "$folder" --frames "${FRAMES:-24}" ||
        say "the run is whole, but has no report"
fi
exit "$status"
