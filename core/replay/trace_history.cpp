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
  place_ = {};
}

template <class Visit>
TraceHistory::Place TraceHistory::for_each_piece(Visit visit) const {
  auto [run, taken] = place_;
  for (std::size_t left = open_; left > 0;) {
    const std::size_t length = std::min(segment_.lengths[run] - taken, left);
    visit(segment_.previous[run] == no_position ? no_position : segment_.previous[run] + taken, length);
    left -= length;
    taken = taken + length == segment_.lengths[run] ? 0 : taken + length;
    run += taken == 0 ? 1 : 0;
  }
  return {run, taken};
}

void TraceHistory::open(std::size_t accesses) {
  open_ = accesses;
  previous = segment_.previous + place_.run;
  if (segment_.runs == segment_.accesses()) {
#pragma GCC unroll 4
    for (const Position position : std::span(previous, open_)) repeated.prefetch(position);
    return;
  }
  if (!wants_previous) return;
  previous = spread_.data();
  for_each_piece([next = spread_.data()](Position first, std::size_t length) mutable {
    const Position step = first == no_position ? 0 : 1;
    for (Position* const end = next + length; next != end; first += step) *next++ = first;
  });
}

void TraceHistory::close() {
  if (segment_.runs == segment_.accesses()) {
    const Position spare = trace_.shape.accesses;  // A new page sets this bit.
    const std::span<const Position> open(previous, open_);
#pragma GCC unroll 4
    for (const Position position : open) repeated.add(std::min(position, spare));
    place_.run += open_;
    return;
  }
  place_ = for_each_piece([this](Position first, std::size_t length) {
    if (first != no_position) repeated.add(first, detail::first_bits(static_cast<std::int64_t>(length)));
  });
}

}  // namespace arcsweep
