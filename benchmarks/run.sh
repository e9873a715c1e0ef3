#!/usr/bin/env bash
# Runs one benchmark of speed or scaling, or lists them. Leave the machine otherwise idle.
set -euo pipefail
# shellcheck source=benchmarks/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/launch.sh"

if [[ ${1-} == speed ]]; then
    need_packages lammps
fi
run_script benchmarks "$@"
