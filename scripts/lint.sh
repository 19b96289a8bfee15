#!/usr/bin/env bash
# Checks the format and lints all code. scripts/test.sh installs the tools and configures the build first.
# --quick leaves out clang-tidy.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

step "clang-format, shellcheck, ruff and mypy"
sources '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
sources '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
ruff format --check --quiet .
ruff check --quiet .
mypy --config-file analysis/pyproject.toml analysis/arcsweep bench/*.py examples/*.py

[[ ${1-} != --quick ]] || exit 0
step "clang-tidy"
# Clang does not know GCC's flags for tuning.
mkdir -p build/tidy
sed -E 's/ (-fira-region=one|-Wa,[^ ]+)//g' build/compile_commands.json > build/tidy/compile_commands.json
run-clang-tidy -p build/tidy -quiet -j "$(nproc)" -extra-arg=-Wno-unknown-warning-option > build/clang-tidy.log 2>&1 || {
  cat build/clang-tidy.log
  exit 1
}
