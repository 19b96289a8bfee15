#pragma once

#include "io/import/collector.hpp"
#include "io/trace_file.hpp"
#include "io/trace_records.hpp"

namespace arcsweep {

// The datasets of a trace that are as long as its runs.
struct RunSpools {
  explicit RunSpools(const std::filesystem::path& output) : runs(output), times_ns(output), sizes(output) {}

  Spool<Run> runs;
  Spool<std::int64_t> times_ns;
  Spool<std::uint64_t> sizes;
};

// Links each access to the one before it to its page, and joins accesses into the longest runs possible: so
// the runs depend on the accesses alone, not on how requests divided them.
class RunBuilder {
 public:
  RunBuilder(const Layout& layout, std::uint64_t accesses, std::uint64_t footprint, RunSpools& spools);

  // `page` is the number of the request's first page.
  void add(const PageRequest& request, Page page, std::int64_t time_ns);

  // What follows from the accesses. Throws an InputError without a location if their bytes cannot be counted.
  [[nodiscard]] TraceSummary summary() const;

 private:
  void append(Run run, std::uint64_t length, std::int64_t time_ns, std::uint64_t size_bytes);
  [[nodiscard]] bool continues_last(const Run& run, std::int64_t time_ns, std::uint64_t size_bytes);
  void count_new_pages(std::uint64_t count);
  [[nodiscard]] ActivePages active_pages() const;

  RunSpools& spools_;
  TraceShape shape_;
  std::uint64_t requests_ = 0;
  __uint128_t total_bytes_ = 0;
  std::int64_t start_ns_ = 0;
  std::int64_t earliest_ns_ = 0;
  std::int64_t latest_ns_ = 0;

  // By page.
  std::vector<Position> latest_;
  std::vector<bool> reused_;
  std::vector<std::uint64_t> largest_bytes_;

  std::uint64_t sample_step_;
  std::vector<std::uint64_t> new_pages_;  // In each step.
};

}  // namespace arcsweep
