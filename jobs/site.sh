# shellcheck shell=bash
# What differs between clusters. Edit this file, and source it before you submit:
#
#     source jobs/site.sh
#
# The job scripts source it again. A variable that is already set keeps its value.

# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=compute
# module load gcc openmpi hdf5-parallel fftw gsl

# How srun starts this MPI; `srun --mpi=list` shows the choices.
# export SLURM_MPI_TYPE=pmix

# A Python with the packages of `import` and `render`, if python3 lacks them. Jobs need none.
# export BAITBALL_PYTHON=$HOME/venv/bin/python

# Hints for MPI-IO, if the site recommends any.
# export BAITBALL_IO_HINTS="striping_factor=16 striping_unit=4194304"

BAITBALL_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export BAITBALL_ROOT
if [[ -e $BAITBALL_ROOT/CMakeLists.txt ]]; then
    export BAITBALL=${BAITBALL:-$BAITBALL_ROOT/build/baitball}
else # these scripts are installed
    export BAITBALL=${BAITBALL:-$BAITBALL_ROOT/../../bin/baitball}
fi

# For how many seconds a job keeps asking a silent controller to queue it again.
# export BAITBALL_PATIENCE=900

# Set these to none and false where the site's own binding should stand. With places of `threads`,
# two would share a core wherever Slurm counts a core as one CPU.
export SLURM_CPU_BIND=${SLURM_CPU_BIND:-cores}
export OMP_PROC_BIND=${OMP_PROC_BIND:-close}
export OMP_PLACES=${OMP_PLACES:-cores}
