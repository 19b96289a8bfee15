#include "tests/support/memory_trace.hpp"

#include <algorithm>
#include <map>

namespace arcsweep::testing {

MemoryTrace::MemoryTrace(const std::vector<model::Request>& requests, TraceFields fields) {
  struct Object {
    Page page = 0;
    Position last = no_position;
    std::uint64_t largest = 0;
  };
  std::map<model::Key, Object> objects;
  for (const model::Request& request : requests) {
    Object& object = objects[request.key];
    object.largest = std::max(object.largest, fields.sizes ? request.size_bytes : default_access_bytes);
  }
  for (auto& [key, object] : objects) {
    object.page = static_cast<Page>(shape_.footprint++);
    shape_.footprint_bytes += object.largest;
    keys_.push_back({key, object.page, 1});
  }
  for (const model::Request& request : requests) {
    Object& object = objects[request.key];
    const Run run{object.last, object.page, 1, request.write,
                  static_cast<std::uint8_t>(fields.priorities ? request.priority : 0)};
    const auto follows = [&](const Run& last) {
      return run.previous == (last.previous == no_position ? no_position : last.previous + last.length) &&
             run.page == last.page + last.length && run.write == last.write &&
             run.priority == last.priority && last.length < Run::longest &&
             (!fields.times || times_.back() == request.time_ns) &&
             (!fields.sizes || sizes_.back() == request.size_bytes);
    };
    if (!runs_.empty() && follows(runs_.back())) {
      ++runs_.back().length;
    } else {
      runs_.push_back(run);
      if (fields.times) times_.push_back(request.time_ns);
      if (fields.sizes) sizes_.push_back(request.size_bytes);
    }
    object.last = shape_.accesses++;
    shape_.writes += run.write;
    if (fields.priorities) shape_.priorities = std::max(shape_.priorities, request.priority + 1);
  }
  shape_.runs = runs_.size();
  shape_.page_bytes = fields.sizes ? 0 : default_access_bytes;
  shape_.has_times = fields.times;
  shape_.has_sizes = fields.sizes;
}

}  // namespace arcsweep::testing
