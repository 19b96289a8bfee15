#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <arcsweep/driver.hpp>

#include "core/replay/cache.hpp"

namespace arcsweep {

// Spreads a segment's runs out into single accesses, and gives them the times and priorities that the point
// has where the trace has none.
class Spreader {
 public:
  Spreader(const TraceShape& trace, const Point& point, std::span<const std::uint8_t> priorities);

  // The processor foresees the rest of a run, but not its start: `prefetcher` gets that as it is spread.
  void feed(const Segment& segment, HitLog log, detail::Driver& driver, const detail::Prefetcher& prefetcher);

 private:
  void deliver(detail::Accesses accesses, detail::Driver& driver);
  void append(const Segment& segment, std::size_t run, std::size_t skipped, std::size_t at,
              std::size_t count);

  TraceShape trace_;
  double rate_;
  std::span<const std::uint8_t> page_priorities_;
  std::size_t room_;
  std::vector<Page> pages_;
  std::vector<std::uint8_t> writes_;
  std::vector<std::uint8_t> priorities_;
  std::vector<std::uint64_t> bytes_;
  std::vector<std::int64_t> times_ns_;
};

}  // namespace arcsweep
