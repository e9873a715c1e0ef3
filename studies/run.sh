#!/usr/bin/env bash
# Runs one script of a study, or lists them.
set -euo pipefail
# shellcheck source=benchmarks/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/../benchmarks/launch.sh"

run_script studies "$@"
