// The limit of replay: opens a trace as a sweep does, and only reads its runs. Prints the seconds of one
// pass.
#include <chrono>
#include <iostream>

#include "core/replay/segment.hpp"
#include "io/trace_file.hpp"

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: read_pass TRACE.h5");
  const arcsweep::TraceFile file(argv[1]);
  const arcsweep::Trace& trace = file.trace({.previous = true});
  const auto start = std::chrono::steady_clock::now();
  std::uint64_t sum = 0;
  arcsweep::for_each_segment(trace, {.previous = true}, [&sum](const arcsweep::Segment& segment) {
    for (std::size_t run = 0; run < segment.runs; ++run) sum += segment.previous[run] + segment.lengths[run];
  });
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  // Printing the sum keeps the compiler from dropping the loop.
  std::cout << seconds.count() << ' ' << sum << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
