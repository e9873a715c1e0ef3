#!/usr/bin/env bash
# Fuzzes each reader of users' files under the sanitizers: run.sh [SECONDS FOR EACH] [READER]...
# What it learns, and any input that fails, stay in build-fuzz/readers/.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../jobs/common.sh"

seconds=${1:-60}
readers=("${@:2}")
((${#readers[@]})) || readers=(scenario sweep start angles obj stl ply record)
need_packages clang libomp-dev libclang-rt-dev
build build-fuzz -DCMAKE_C_COMPILER=clang -DBAITBALL_SANITIZE=ON -DBAITBALL_FUZZ=ON \
    -DBAITBALL_PICTURES=OFF -DBAITBALL_PAGE=OFF
allow_mpi_as_root

for reader in "${readers[@]}"; do
    folder=$root/build-fuzz/readers/$reader
    mkdir -p "$folder/corpus"
    cd "$folder"
    cp "$root/inputs/krill.ini" base.ini
    case $reader in
    scenario) cp "$root"/inputs/*.ini "$root"/inputs/scales/*.ini corpus ;;
    sweep) cp "$root"/inputs/sweeps/krill*.ini corpus ;;
    esac
    cp "$root/tests/fuzz/seeds/$reader".* corpus
    READER=$reader OMP_NUM_THREADS=1 ASAN_OPTIONS=detect_leaks=0 "$root/build-fuzz/fuzz_readers" corpus \
        -max_total_time="$seconds" -timeout=10 -max_len=4096 >log 2>&1 || {
        tail -n 40 log
        say "$reader failed; the input is in $folder"
        exit 1
    }
    say "$reader: $(tail -n 1 log)"
done
