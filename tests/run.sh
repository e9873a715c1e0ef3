#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest.
# With --sanitize first, it does so in build-sanitize/, under the sanitizers.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../jobs/common.sh"

folder=build
options=(-DBAITBALL_TESTS=ON)
if [[ ${1-} == --sanitize ]]; then
    shift
    folder="build-sanitize"
    options+=(-DBAITBALL_SANITIZE=ON -DCMAKE_BUILD_TYPE=RelWithDebInfo)
fi

need_packages "${build_packages[@]}" libcmocka-dev python3 python3-pytest python3-numpy python3-h5py
build "$folder" "${options[@]}"
allow_mpi_as_root
ctest --test-dir "$root/$folder" --output-on-failure --no-tests=error --parallel "$(count_cores)" "$@"
