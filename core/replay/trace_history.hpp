#pragma once

#include <array>
#include <memory>

#include <arcsweep/history.hpp>

#include "core/replay/segment.hpp"

namespace arcsweep {

// What a RecencyOrder reads of the trace, which must outlive it.
class TraceHistory final : public detail::History {
 public:
  explicit TraceHistory(const Trace& trace) : History(trace.shape.accesses), trace_(trace) {}

  // The segment through which it will go next.
  void follow(const Segment& segment);

  [[nodiscard]] std::unique_ptr<Reader> read() const override;
  void open(std::size_t accesses) override;
  void close() override;

 private:
  struct Place {
    std::size_t run = 0;
    std::size_t taken = 0;  // Of that run's accesses.
  };

  // Calls `visit(previous, length)` for each piece of a run among the open accesses, and returns the place
  // after.
  template <class Visit>
  Place for_each_piece(Visit visit) const;

  Trace trace_;
  Segment segment_;
  Place place_;
  std::size_t open_ = 0;
  std::array<Position, detail::window_length> spread_{};
};

}  // namespace arcsweep
