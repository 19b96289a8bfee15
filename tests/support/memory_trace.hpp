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

// How a trace is stored, which must change no count.
enum class Storage : std::uint8_t {
  runs,     // As long as they can be, with pages in the order of their keys, in the widest columns.
  compact,  // Access by access, with pages in order of appearance, sizes by page and times where they change.
};

// A trace built in memory.
class MemoryTrace {
 public:
  explicit MemoryTrace(const std::vector<model::Request>& requests, TraceFields fields = {},
                       Storage storage = Storage::runs);

  [[nodiscard]] Trace view() const;
  [[nodiscard]] const TraceShape& shape() const { return shape_; }

 private:
  using Numbers = std::vector<std::uint64_t>;

  void compact_sizes_and_times();

  TraceShape shape_;
  Storage storage_;
  Numbers pages_, previous_, lengths_, writes_, priorities_, sizes_, times_, time_starts_, keys_;
  std::vector<std::uint32_t> narrow_previous_;
  bool sizes_by_page_ = false;
};

}  // namespace arcsweep::testing
