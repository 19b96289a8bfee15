# Sourced by the other scripts, which then run in the project's root.
# shellcheck shell=bash

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
PATH=$PWD/.venv/bin:$PATH

build_packages=(cmake g++ ninja-build pkg-config openmpi-bin libopenmpi-dev libhdf5-dev libtbb-dev
  libboost-program-options-dev libtomlplusplus-dev nlohmann-json3-dev libfmt-dev libhwy-dev libmuparser-dev
  libarchive-dev libxxhash-dev zlib1g-dev libbz2-dev liblzma-dev libzstd-dev liblz4-dev)

step() { printf '\n== %s (at %d s)\n' "$*" "$SECONDS" >&2; }

# Installs the build's packages and the given ones, where they are missing.
install_packages() {
  if ! command -v apt-get > /dev/null; then
    echo "This is not Debian or Ubuntu: going on with the libraries that are installed." >&2
    return
  fi
  local package missing=() as_root=()
  for package in "${build_packages[@]}" "$@"; do
    # shellcheck disable=SC2016 # The format is dpkg's, not the shell's.
    dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2> /dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  step "Installing ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq --yes --no-install-recommends "${missing[@]}" > /dev/null
}

# Installs into .venv. The arguments are pip's.
install_python() {
  [[ -x .venv/bin/pip ]] || python3 -m venv .venv || return
  .venv/bin/pip install --quiet --disable-pip-version-check "$@"
}

# Configures a preset and builds it, or only the given targets.
build() {
  local preset=$1
  shift
  cmake --preset "$preset" --log-level WARNING > /dev/null &&
    cmake --build --preset "$preset" --parallel "$(nproc)" ${1:+--target "$@"}
}
