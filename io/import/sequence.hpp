#pragma once

#include <functional>

#include "io/import/collector.hpp"

namespace arcsweep {

// The collected requests in replay order, with the parts combined and the ranges applied.
class RequestSequence {
 public:
  // A device's space is now its rank. The time is from the source's first request.
  using Visitor = std::function<void(const PageRequest& request, std::int64_t time_ns)>;

  RequestSequence(const Collector& collected, const ImportSettings& settings);

  // Returns how many requests lie outside the ranges.
  std::uint64_t visit(const Visitor& visitor) const;

 private:
  struct Leg {
    const SourcePart* part;
    __int128_t shift_ns = 0;  // From its clock to the sequence's.
  };
  class Cursor;

  void align_clocks();
  template <class Take>
  void combine(Take take) const;

  const Collector& collected_;
  const ImportSettings& settings_;
  std::vector<Leg> legs_;
  std::vector<std::uint32_t> device_ranks_;
};

}  // namespace arcsweep
