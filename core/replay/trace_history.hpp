#pragma once

#include <memory>

#include <arcsweep/history.hpp>

#include "core/replay/segment.hpp"

namespace arcsweep {

// What a RecencyOrder reads of the trace, which must outlive it.
class TraceHistory final : public detail::History {
 public:
  explicit TraceHistory(const Trace& trace) : History(trace.shape.accesses), trace_(trace) {}

  // The segment through which it will advance next.
  void follow(const Segment& segment);

  [[nodiscard]] std::unique_ptr<Reader> read() const override;
  void advance(std::size_t accesses) override;

 private:
  Trace trace_;
  Segment segment_;
  std::size_t run_ = 0;
  std::size_t taken_ = 0;  // Of that run's accesses.
};

}  // namespace arcsweep
