#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest.
# With --sanitize first, it does so in build-sanitize/, under the sanitizers. With --slow or
# --long first, it runs the tests that are otherwise left out.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../jobs/common.sh"

folder=build
options=(-DBAITBALL_TESTS=ON)
if [[ ${1-} == --sanitize ]]; then
    shift
    folder="build-sanitize"
    options+=(-DBAITBALL_SANITIZE=ON)
elif [[ ${1-} == --slow ]]; then
    set -- -C Slow -R '^slow_' "${@:2}"
elif [[ ${1-} == --long ]]; then
    need_packages mpich libmpich-dev libhdf5-mpich-dev git python3-venv file dpkg-dev
    set -- -C Long -R '^long$' "${@:2}"
fi

need_packages "${build_packages[@]}" libcmocka-dev python3-pytest python3-mpi4py
build "$folder" "${options[@]}"
allow_mpi_as_root
# Many tests wait for a clock or a launcher, so there is room for one more than the cores.
ctest --test-dir "$root/$folder" --output-on-failure --no-tests=error \
    --parallel "$(($(count_cores) + 1))" "$@"
