#!/usr/bin/env bash
# Runs one scenario on MPI ranks with OpenMP threads, and queues itself again until it is done.
#
#     sbatch [OPTION]... jobs/run.sbatch INPUT DIR [--set SECTION.KEY=VALUE]... [--plugin LIBRARY]...
#     sbatch [OPTION]... jobs/run.sbatch DIR [--set run.duration=T]       to resume
#
# Options given to sbatch outrank these:
#SBATCH --job-name=baitball
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=4
#SBATCH --time=4:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# Slurm runs a copy of this file, which therefore cannot tell where it came from.
# shellcheck source=jobs/slurm.sh
source "${BAITBALL_ROOT:-.}/jobs/slurm.sh"

if [[ -d ${1-} ]]; then
    folder=$1
    launch resume "$@"
elif (($# < 2)) || [[ $2 == -* ]]; then
    say "usage: sbatch jobs/run.sbatch [INPUT] DIR [--set SECTION.KEY=VALUE]..."
    exit 2
elif ((${SLURM_RESTART_COUNT:-0} > 0)) && [[ -e $2/input.ini ]]; then
    folder=$2
    # The folder holds every setting, but only the command line can load a plug-in.
    plugins=() previous=
    for word in "${@:3}"; do
        if [[ $word == --plugin || $word == --plugin=* || $previous == --plugin ]]; then
            plugins+=("$word")
        fi
        previous=$word
    done
    launch resume "$folder" "${plugins[@]}"
else
    folder=$2
    launch run "$1" -o "$folder" "${@:3}"
fi
if $died; then
    say "the run died with status $status; if it lacked memory, submit it again with more, or on more nodes"
fi
requeue_or_exit "$folder"
