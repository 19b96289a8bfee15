#!/usr/bin/env bash
# Installs what is missing, then runs the linters and all tests.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

# Ubuntu has Chromium only as a snap, so there the tests use Playwright's own.
browser=(chromium)
! grep -qsx ID=ubuntu /etc/os-release || browser=()
install_packages libgtest-dev libgmock-dev clang-tidy shellcheck python3-venv git dpkg-dev file \
  bzip2 xz-utils zstd lz4 "${browser[@]}"
# Each release of clang-format formats a little differently.
install_python --editable './analysis[dev]' clang-format==14.0.6 &
installing=$!

step "Building"
build test
wait $installing
((${#browser[@]} > 0)) || playwright install --with-deps chromium
scripts/lint.sh

step "Unit tests"
ctest --preset test --parallel "$(nproc)"

step "Unit tests under ASan and UBSan"
build sanitize unit_tests
ctest --preset sanitize --parallel "$(nproc)"

step "Tests of the program, the package and the report"
pytest --numprocesses "$(nproc)" --dist loadfile -rs tests
step "All passed"
