#!/usr/bin/env bash
# Fuzzes each reader of users' files under the sanitizers: run.sh [SECONDS FOR EACH] [READER]...
# What it learns, and any input that fails, stay in build-fuzz/readers/.
# run.sh --quick FUZZER gives one that is already built a short, fixed trial, and works beside it.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../jobs/common.sh"

if [[ ${1-} == --quick ]]; then
    fuzzer=$(realpath "$2")
    readers=()
    limits=(-seed=1 -runs=500 -max_total_time=2 -keep_seed=1)
    work=${fuzzer%/*}/quick_fuzz
    rm -rf "$work"
else
    need_packages clang libomp-dev libclang-rt-dev
    build build-fuzz -DCMAKE_C_COMPILER=clang -DBAITBALL_SANITIZE=ON -DBAITBALL_FUZZ=ON \
        -DBAITBALL_PICTURES=OFF -DBAITBALL_PAGE=OFF
    fuzzer=$root/build-fuzz/fuzz_readers
    readers=("${@:2}")
    limits=(-max_total_time="${1:-60}")
    work=$root/build-fuzz/readers
fi
((${#readers[@]})) || readers=(scenario sweep design start obstacles angles obj stl ply record)
allow_mpi_as_root

for reader in "${readers[@]}"; do
    folder=$work/$reader
    mkdir -p "$folder/corpus"
    cd "$folder"
    cp "$root/inputs/krill.ini" base.ini
    case $reader in
    scenario) cp "$root"/inputs/*.ini "$root"/inputs/scales/*.ini corpus ;;
    sweep) cp "$root"/inputs/sweeps/krill*.ini corpus ;;
    esac
    cp "$root/tests/fuzz/seeds/$reader".* corpus
    READER=$reader OMP_NUM_THREADS=1 ASAN_OPTIONS=detect_leaks=0 "$fuzzer" corpus \
        "${limits[@]}" -timeout=10 -max_len=4096 >log 2>&1 || {
        tail -n 40 log
        say "$reader failed; the input is in $folder"
        exit 1
    }
    say "$reader: $(tail -n 1 log)"
done
