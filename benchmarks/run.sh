#!/usr/bin/env bash
# Installs what is missing, builds, and runs one benchmark. Leave the machine otherwise idle.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../jobs/common.sh"

case ${1-} in
speed) need_packages python3 lammps ;;
size | output | rules | net_gain | kinetic_speed | mill | sweeps | body | readers | zebrafish) need_packages python3 ;;
counts | threads | projection | instructions) need_packages python3 ;;
planted) need_packages python3 python3-h5py ;;
python_speed | hunt_estimates) need_packages python3 python3-numpy ;;
thesis | continuum | kinetic_accuracy | kinetic_projection | cruising | vortex_rings) need_packages python3 python3-h5py ;;
scaling | plot_hunt | plot_densities | plot_thesis | plot_scaling | plot_stroke)
    need_packages python3 python3-h5py python3-matplotlib
    ;;
*)
    cat >&2 <<'TEXT'
usage: benchmarks/run.sh NAME [ARGUMENT]...

  speed [--against CHECKOUT]     fish steps per second beside LAMMPS, GROMACS or another release
  size [--millions N]            time and memory per fish at 1 and 10 million, or N
  output [speed|counts]          a checkpoint beside a plain write; its calls at 64 ranks
  rules                          what each optional rule costs
  python_speed                   what it costs to step from Python
  scaling strong|weak            over ranks and threads; writes a table and plots
  counts [--whole]               messages, bytes and work at up to 64 ranks
  threads                        the serial share of a step, and its barriers
  projection                     what those imply for up to 16,384 cores
  instructions                   instructions per fish on ARM and x86, counted under QEMU
  net_gain DIR DIR               what a net gains, from the two maps of inputs/sweeps/hunt
  hunt_estimates DIR DIR         how much the hunt's estimated constants matter
  kinetic_speed                  a right-hand side beside the thesis's method, and on large grids
  kinetic_accuracy [PROGRAM]     time to a solution and its error, beside another build if given
  kinetic_projection             counts for densities at up to 64 ranks, and what they imply for more
  thesis [TABLE]...              each claim of the thesis: verdicts, masses, finer or linear
  mill                           the shipped mill, put to the tests of a true one
  sweeps [overhead|size|busy]    what a sweep costs beyond its cases
  body                           the swimming body's speed, by its number of nodes
  cruising                       its two strokes side by side, and the speeds that they sustain
  vortex_rings [--panels N]      its flukes' thrust beside that of a method for large amplitudes
  readers                        time and memory to read large tables and meshes
  planted [--recordings N]       whether a fit finds known values again, through noise and gaps
  zebrafish HUNDRED FIVE         fit three rules to two recordings, and judge them
  continuum                      how many turning animals it takes for the kinetic model to hold
  plot_hunt DIR PICTURE          draw a finished hunt
  plot_densities DIR... PICTURE  draw kinetic runs
  plot_stroke PICTURE            draw the cruising stroke
  plot_thesis                    draw the evidence for the thesis's verdicts
  plot_scaling TABLE             draw a scaling table
TEXT
    exit 2
    ;;
esac
find_program
allow_mpi_as_root
# Debian's Python packages are for its own interpreter, which need not be first on the path.
python=python3
if command -v dpkg-query >/dev/null; then
    python=/usr/bin/python3
fi
export PYTHONPATH=$root/build/python${PYTHONPATH:+:$PYTHONPATH}
exec "$python" -B "$root/benchmarks/$1.py" "${@:2}"
