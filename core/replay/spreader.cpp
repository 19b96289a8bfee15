#include "core/replay/spreader.hpp"

#include <algorithm>

namespace arcsweep {
namespace {

// Numbers are written in whole steps of this length, which may overshoot.
constexpr std::size_t numbering_step = 16;

static_assert(detail::Accesses::look_ahead <= Segment::look_ahead);

void number_pages(Page* pages, std::size_t count, Page first) {
  for (std::size_t done = 0; done < count; done += numbering_step, first += numbering_step) {
#pragma omp simd
    for (Page k = 0; k < numbering_step; ++k) pages[done + k] = first + k;
  }
}

}  // namespace

Spreader::Spreader(const TraceShape& trace, const Point& point, std::span<const std::uint8_t> priorities)
    : trace_(trace),
      rate_(point.rate),
      page_priorities_(priorities),
      room_(std::min<std::uint64_t>(trace.accesses, Segment::most_runs)),
      pages_(room_ + std::max(numbering_step, detail::Accesses::look_ahead)),
      writes_(room_),
      priorities_(room_),
      bytes_(room_, trace.access_bytes()),
      times_ns_(point.policy->needs_time ? room_ : 0) {}

void Spreader::feed(const Segment& segment, HitLog log, detail::Driver& driver,
                    const detail::Prefetcher& prefetcher) {
  if (log != nullptr) std::fill_n(log, segment.accesses(), 1);
  if (segment.runs == segment.accesses()) {
    return deliver({segment.begin, segment.runs, segment.pages, segment.writes, segment.priorities,
                    segment.bytes, segment.times_ns, trace_.writes > 0, log},
                   driver);
  }
  std::size_t run = 0;
  std::size_t skipped = 0;
  for (Position begin = segment.begin; begin < segment.end;) {
    const std::size_t count = std::min<std::uint64_t>(room_, segment.end - begin);
    for (std::size_t at = 0; at < count;) {
      const std::size_t taken = std::min(segment.lengths[run] - skipped, count - at);
      append(segment, run, skipped, at, taken);
      prefetcher.fetch(pages_[at]);
      prefetcher.fetch(pages_[at + taken - 1]);
      at += taken;
      skipped = skipped + taken == segment.lengths[run] ? 0 : skipped + taken;
      run += skipped == 0 ? 1 : 0;
    }
    deliver({begin, count, pages_.data(), writes_.data(), priorities_.data(), bytes_.data(), times_ns_.data(),
             trace_.writes > 0, log != nullptr ? log + (begin - segment.begin) : nullptr},
            driver);
    begin += count;
  }
}

void Spreader::append(const Segment& segment, std::size_t run, std::size_t skipped, std::size_t at,
                      std::size_t count) {
  number_pages(&pages_[at], count, segment.pages[run] + skipped);
  if (trace_.writes > 0) std::fill_n(&writes_[at], count, segment.writes[run]);
  if (trace_.priorities > 0) std::fill_n(&priorities_[at], count, segment.priorities[run]);
  if (trace_.has_sizes) std::fill_n(&bytes_[at], count, segment.bytes[run]);
  if (segment.times_ns != nullptr) std::fill_n(&times_ns_[at], count, segment.times_ns[run]);
}

void Spreader::deliver(detail::Accesses accesses, detail::Driver& driver) {
  if (!page_priorities_.empty()) {
    for (std::size_t i = 0; i < accesses.count; ++i) priorities_[i] = page_priorities_[accesses.pages[i]];
    accesses.priorities = priorities_.data();
  }
  if (rate_ != 0) {
    // Adding a half before truncating rounds, with no library call.
    for (std::size_t i = 0; i < accesses.count; ++i) {
      const double half_up = static_cast<double>(accesses.begin + i) * 1e9 / rate_ + 0.5;
      times_ns_[i] = static_cast<std::int64_t>(half_up);
    }
    accesses.times_ns = times_ns_.data();
  }
  driver.replay(accesses);
}

}  // namespace arcsweep
