#pragma once

#include <vector>

#include "core/trace.hpp"
#include "tests/models/model.hpp"

namespace arcsweep::testing {

// Which of its requests' fields a trace has.
struct TraceFields {
  bool times = false;
  bool sizes = false;  // Makes it an object trace; otherwise it has pages of 4 KiB.
  bool priorities = false;
};

// A trace built in memory, with runs as long as they can be.
class MemoryTrace {
 public:
  explicit MemoryTrace(const std::vector<model::Request>& requests, TraceFields fields = {});

  [[nodiscard]] Trace view() const { return {shape_, runs_, times_, sizes_, keys_}; }
  [[nodiscard]] const TraceShape& shape() const { return shape_; }

 private:
  TraceShape shape_;
  std::vector<Run> runs_;
  std::vector<std::int64_t> times_;
  std::vector<std::uint64_t> sizes_;
  std::vector<KeyExtent> keys_;
};

}  // namespace arcsweep::testing
