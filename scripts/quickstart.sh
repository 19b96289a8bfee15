#!/usr/bin/env bash
# Installs what is missing, builds, runs the example grid under mpirun, and writes its report.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages python3-venv
step "Building"
build release sweep

step "Sweeping examples/quickstart.toml"
launch=(mpirun -np 2 --bind-to none --oversubscribe)
((EUID != 0)) || launch+=(--allow-run-as-root)
"${launch[@]}" build/bin/sweep --grid examples/quickstart.toml

step "Writing the report"
if command -v python3 > /dev/null && install_python ./analysis; then
  sweep-report examples/quickstart.h5
else
  echo "No report: it needs Python 3.10 and pip. The results are in examples/quickstart.h5." >&2
fi
