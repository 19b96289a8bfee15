#!/usr/bin/env bash
# Builds by the plain CMake steps with what clusters have and the tests lack: Clang, MPICH and a parallel HDF5.
# Then runs the example grid, and a user's policy, from the installed copy under MPICH's mpirun.
#
#   scripts/build-elsewhere.sh [CMAKE OPTIONS]     such as -DCMAKE_PREFIX_PATH=/opt/fmt-12
#
# For Debian. The build is kept in build-elsewhere/.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

# Debian lets the new packages take over names such as hdf5.pc; these are put back as they were.
alternatives() { update-alternatives --get-selections | sort; }
before=$(alternatives)
install_packages clang libclang-rt-dev make mpich libmpich-dev libhdf5-mpich-dev
as_root=()
((EUID == 0)) || as_root=(sudo)
comm -23 <(echo "$before") <(alternatives) | while read -r name _ path; do
  "${as_root[@]}" update-alternatives --quiet --set "$name" "$path"
done

build=$PWD/build-elsewhere
step "Building"
cmake -S . -B "$build" -DCMAKE_INSTALL_PREFIX="$build/installed" \
  -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DMPI_C_COMPILER=/usr/bin/mpicc.mpich \
  -DHDF5_C_COMPILER_EXECUTABLE=/usr/bin/h5pcc.mpich "$@"
cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
cmake --install "$build" > /dev/null

sweep=$build/installed/bin/sweep
examples=$build/installed/share/arcsweep/examples
fail() {
  echo "build-elsewhere.sh: $*" >&2
  exit 1
}
libraries=$(ldd "$sweep")
[[ $libraries == *libmpich* && $libraries == *libhdf5_mpich* && $libraries != *libmpi.so* ]] ||
  fail "the program has not the libraries that it was to have: $libraries"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$examples/quickstart.toml" "$examples/policies/my_sieve.cpp" .
printf '\n[[policy]]\nsource = "my_sieve.cpp"\n' >> quickstart.toml
export CXX=clang++ UCX_TLS=self,sm

step "Running on two ranks, and alone"
mpirun.mpich -hosts 127.0.0.1 -iface lo -np 2 "$sweep" --grid quickstart.toml --output ranks.h5 2>&1 | tee log
grep -q "on 2 ranks" log || fail "the two processes did not join"
"$sweep" --grid quickstart.toml --output alone.h5 --quiet
"$sweep" show ranks.h5 --csv > ranks.csv
"$sweep" show alone.h5 --csv | cmp - ranks.csv
"$sweep" check-policy my_sieve.cpp
step "All passed"
