#!/usr/bin/env bash
# Runs every benchmark: bench/run.sh --twitter FILE [--traces FOLDER] [--repeats N]
# Exits with status 1 if a target is missed, after running the rest.
set -euo pipefail
caller=$PWD
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../scripts/common.sh"

install_packages libgtest-dev libgmock-dev python3-venv time zstd
install_python --editable './analysis[dev]' libcachesim==0.3.5
build test sweep read_pass

root=$PWD
cd "$caller"
status=0
for benchmark in grids points large_traces imports own_policy scaling sampling tuning report; do
  step "$benchmark"
  python "$root/bench/$benchmark.py" "$@" || status=1
done
exit $status
