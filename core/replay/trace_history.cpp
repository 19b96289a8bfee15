#include "core/replay/trace_history.hpp"

#include <algorithm>

namespace arcsweep {
namespace {

class PageReader final : public detail::History::Reader {
 public:
  explicit PageReader(const Trace& trace) : pages_(trace.pages), lengths_(trace.lengths) {}

  void look_up(std::span<detail::Use> uses) override {
    if (lengths_.empty()) {
      for (detail::Use& use : uses) use.page = static_cast<Page>(pages_[use.position]);
      return;
    }
    for (detail::Use& use : uses) {
      for (; run_end_ <= use.position; ++runs_) {
        run_end_ += lengths_[runs_];
        page_after_ = pages_[runs_] + lengths_[runs_];
      }
      use.page = static_cast<Page>(page_after_ - (run_end_ - use.position));
    }
  }

 private:
  TraceColumn pages_;
  TraceColumn lengths_;
  std::size_t runs_ = 0;  // So many have been read,
  Position run_end_ = 0;  // and this is where the last ends, in the trace and among the pages.
  std::uint64_t page_after_ = 0;
};

}  // namespace

std::unique_ptr<detail::History::Reader> TraceHistory::read() const {
  return std::make_unique<PageReader>(trace_);
}

void TraceHistory::follow(const Segment& segment) {
  segment_ = segment;
  run_ = taken_ = 0;
}

void TraceHistory::advance(std::size_t accesses) {
  if (segment_.runs == segment_.accesses()) {
    const Position spare = trace_.shape.accesses;  // A new page sets this bit.
    const std::size_t end = run_ + accesses;
#pragma GCC unroll 4
    for (std::size_t run = run_; run < end; ++run) repeated.add(std::min(segment_.previous[run], spare));
    run_ = end;
    return;
  }
  while (accesses > 0) {
    const std::size_t length = std::min(segment_.lengths[run_] - taken_, accesses);
    const Position previous = segment_.previous[run_];
    if (previous != no_position)
      repeated.add(previous + taken_, detail::first_bits(static_cast<std::int64_t>(length)));
    accesses -= length;
    taken_ = taken_ + length == segment_.lengths[run_] ? 0 : taken_ + length;
    run_ += taken_ == 0 ? 1 : 0;
  }
}

}  // namespace arcsweep
