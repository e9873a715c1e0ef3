#!/usr/bin/env bash
# Measures scaling, from one core up to the whole allocation. It needs Python 3.9, and Matplotlib
# for the plots.
#
#     sbatch --nodes=8 [OPTION]... jobs/scaling.sbatch strong|weak [OPTION OF THE BENCHMARK]...
#
# Options given to sbatch outrank these:
#SBATCH --job-name=baitball-scaling
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=4
#SBATCH --time=2:00:00
#SBATCH --exclusive
set -euo pipefail
# shellcheck source=jobs/slurm.sh
source "${BAITBALL_ROOT:-.}/jobs/slurm.sh"

export PYTHONPATH=$BAITBALL_ROOT${PYTHONPATH:+:$PYTHONPATH}
exec "${PYTHON:-python3}" -B "$BAITBALL_ROOT/benchmarks/scaling/scaling.py" "$@"
