#!/usr/bin/env bash
# Installs what is missing, then runs all tests and linters.
# With --quick it installs nothing, and leaves out the slow tests, the sanitizers and clang-tidy.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

case ${1-} in
  "") ;;
  --quick)
    [[ -x .venv/bin/pytest && -f build/tests/CTestTestfile.cmake ]] || {
      echo "--quick needs a built tree: run $0 once without it." >&2
      exit 2
    }
    cmake --build build --parallel "$(nproc)"
    ctest --preset test --parallel "$(nproc)" --progress
    pytest --numprocesses "$(nproc)" --dist loadfile -q -rs -m "not slow" tests
    scripts/lint.sh --quick
    step "The quick tests passed"
    exit
    ;;
  *)
    echo "usage: $0 [--quick]" >&2
    exit 2
    ;;
esac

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

step "Unit tests"
ctest --preset test --parallel "$(nproc)"

# The next tests wait a lot, for daemons and signals. Meanwhile this build takes what they leave.
(renice -n 19 -p $BASHPID > /dev/null && build sanitize unit_tests) > build/sanitize.log 2>&1 &
sanitizing=$!

step "Tests of the program, the package and the report"
pytest --numprocesses "$(nproc)" --dist loadfile -rs --durations 15 tests

step "Unit tests under ASan and UBSan"
wait $sanitizing || {
  cat build/sanitize.log
  exit 1
}
ctest --preset sanitize --parallel "$(nproc)"

scripts/lint.sh
step "All passed"
