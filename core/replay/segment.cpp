#include "core/replay/segment.hpp"

#include <algorithm>
#include <stdexcept>

namespace arcsweep {

SegmentCutter::SegmentCutter(const Trace& trace, Needs needs) : trace_(trace) {
  const TraceShape& shape = trace.shape;
  if ((needs.previous && trace.previous.empty()) || (needs.sizes && shape.has_sizes && trace.sizes.empty()) ||
      (needs.times && shape.has_times && trace.times_ns.empty()))
    throw std::logic_error("a column that the replay needs is not mapped");
  if (!needs.sizes) trace_.sizes = {};
  const std::size_t runs = std::min(Segment::most_runs, trace.runs());
  pages_.resize(runs + Segment::look_ahead);
  lengths_.resize(runs, 1);
  writes_.resize(runs);
  priorities_.resize(runs);
  bytes_.resize(runs, shape.access_bytes());
  if (needs.previous) previous_.resize(runs + Segment::look_ahead);
  if (needs.times && shape.has_times) times_ns_.resize(runs);
}

Segment SegmentCutter::next(Position limit) {
  std::uint64_t accesses = limit - position_;
  const std::size_t runs = read_lengths(accesses);
  const std::size_t with_next = std::min(runs + Segment::look_ahead, trace_.runs() - run_);
  trace_.pages.read(run_, std::span(pages_).first(with_next));
  pages_[0] += taken_;
  if (!trace_.writes.empty()) trace_.writes.read(run_, std::span(writes_).first(runs));
  if (!trace_.priorities.empty()) trace_.priorities.read(run_, std::span(priorities_).first(runs));
  if (!previous_.empty()) {
    trace_.previous.read_positions(run_, std::span(previous_).first(with_next));
    if (previous_[0] != no_position) previous_[0] += taken_;
  }
  if (!trace_.sizes.empty()) read_sizes(runs);
  if (!times_ns_.empty()) read_times(runs);

  // The last run may go on in the next segment.
  const std::uint32_t of_last = lengths_[runs - 1] + (runs == 1 ? taken_ : 0);
  const bool cut = !trace_.lengths.empty() && of_last < trace_.lengths[run_ + runs - 1];
  run_ += runs - (cut ? 1 : 0);
  taken_ = cut ? of_last : 0;
  position_ += accesses;
  return {.begin = position_ - accesses,
          .end = position_,
          .runs = runs,
          .pages = pages_.data(),
          .lengths = lengths_.data(),
          .writes = writes_.data(),
          .priorities = priorities_.data(),
          .bytes = bytes_.data(),
          .previous = previous_.empty() ? nullptr : previous_.data(),
          .times_ns = times_ns_.empty() ? nullptr : times_ns_.data()};
}

// Returns how many runs the segment has, and lowers `accesses` to what they hold.
std::size_t SegmentCutter::read_lengths(std::uint64_t& accesses) {
  const std::size_t most = std::min<std::uint64_t>({lengths_.size(), trace_.runs() - run_, accesses});
  if (most == 0) throw std::logic_error("the trace's runs end before its accesses");
  if (trace_.lengths.empty()) return accesses = most;
  trace_.lengths.read(run_, std::span(lengths_).first(most));
  lengths_[0] -= taken_;
  std::uint64_t sum = 0;
  std::size_t runs = 0;
  // Adding up blocks with no test for each run is several times faster.
  for (constexpr std::size_t block = 32; runs + block <= most; runs += block) {
    std::uint32_t more = 0;
#pragma omp simd reduction(+ : more)
    for (std::size_t i = 0; i < block; ++i) more += lengths_[runs + i];
    if (sum + more >= accesses) break;
    sum += more;
  }
  while (runs < most && sum < accesses) sum += lengths_[runs++];
  if (sum > accesses) lengths_[runs - 1] -= sum - accesses;
  accesses = std::min(accesses, sum);
  return runs;
}

// The accesses of a run have one size, so its first page stands for all.
void SegmentCutter::read_sizes(std::size_t runs) {
  if (trace_.sizes_by_page) return trace_.sizes.gather(pages_.data(), std::span(bytes_).first(runs));
  trace_.sizes.read(run_, std::span(bytes_).first(runs));
}

void SegmentCutter::read_times(std::size_t runs) {
  const TraceColumn& starts = trace_.time_starts;
  if (starts.empty())
    return trace_.times_ns.read(run_, std::span(reinterpret_cast<std::uint64_t*>(times_ns_.data()), runs));
  for (std::size_t done = 0; done < runs;) {
    while (time_ + 1 < starts.size() && starts[time_ + 1] <= run_ + done) ++time_;
    const std::size_t end =
        time_ + 1 < starts.size() ? std::min<std::size_t>(starts[time_ + 1] - run_, runs) : runs;
    std::fill_n(&times_ns_[done], end - done, static_cast<std::int64_t>(trace_.times_ns[time_]));
    done = end;
  }
}

}  // namespace arcsweep
