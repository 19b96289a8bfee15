#!/bin/bash
# Fuzzes the trace readers and the trace loader with libFuzzer, under ASan and UBSan.
# Usage: scripts/fuzz.sh [SECONDS for each, 60]. Needs clang. Corpora and findings stay in build-fuzz/.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-60}
folder=$PWD/build-fuzz
mkdir -p "$folder"/{readers,loader,tmp}

libraries=(fmt hdf5 libarchive liblz4 liblzma libxxhash libzstd zlib)
read -ra include_flags <<<"$(pkg-config --cflags "${libraries[@]}")"
read -ra link_flags <<<"$(pkg-config --libs "${libraries[@]}")"
compile=(clang++ -std=c++20 -O1 -gline-tables-only -I. -Icore/kit "${include_flags[@]}" -D_GLIBCXX_ASSERTIONS
  '-fsanitize=fuzzer,address,undefined' -fno-sanitize-recover=all '-DARCSWEEP_VERSION="fuzz"')

printf '#include "%s"\n' core/base/*.cpp core/{replay/segment,trace,trace_column}.cpp \
  io/*.cpp io/{formats,generators,import,input}/*.cpp |
  "${compile[@]}" -x c++ -c - -o "$folder/io.o"
python3 tests/fuzz/seeds.py "$folder/readers"

for target in readers loader; do
  "${compile[@]}" "tests/fuzz/${target}_fuzz.cpp" "$folder/io.o" "${link_flags[@]}" -lbz2 \
    -o "$folder/${target}_fuzz"
  # HDF5 itself leaks a little on some damaged files.
  [[ $target == loader ]] && export ASAN_OPTIONS=detect_leaks=0
  # A sound zstd or xz header may ask for gigabytes, which are then never touched.
  TMPDIR=$folder/tmp "$folder/${target}_fuzz" "$folder/$target" -max_total_time="$seconds" -timeout=20 \
    -entropic_scale_per_exec_time=1 -malloc_limit_mb=8192 -artifact_prefix="$folder/$target-"
done
