#!/usr/bin/env bash
# Installs what is missing, builds, and runs a scenario on all of this machine's cores.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

usage() {
    cat <<'TEXT'
usage: jobs/local.sh INPUT [-o DIR] [--set SECTION.KEY=VALUE]... [--overwrite]

It starts one rank per memory domain, with a thread per core. RANKS and OMP_NUM_THREADS
choose otherwise.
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

build build
say "running on $ranks rank(s) of $OMP_NUM_THREADS thread(s)"
if ((ranks == 1)); then
    exec "$root/build/baitball" run "$@"
fi
allow_mpi_as_root
exec mpirun -n "$ranks" --oversubscribe --map-by numa --bind-to numa "$root/build/baitball" run "$@"
