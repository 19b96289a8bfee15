#include "tests/support/memory_trace.hpp"

#include <algorithm>
#include <map>

namespace arcsweep::testing {

MemoryTrace::MemoryTrace(const std::vector<model::Request>& requests, TraceFields fields, Storage storage)
    : storage_(storage) {
  struct Object {
    Page page = 0;
    Position last = no_position;
    std::uint64_t largest = 0;
  };
  std::map<model::Key, Object> objects;
  for (const model::Request& request : requests) {
    const auto [entry, is_new] = objects.try_emplace(request.key);
    if (is_new) keys_.push_back(request.key);
    entry->second.largest =
        std::max(entry->second.largest, fields.sizes ? request.size_bytes : default_access_bytes);
  }
  if (storage == Storage::runs) std::ranges::sort(keys_);
  for (const model::Key key : keys_) {
    objects[key].page = static_cast<Page>(shape_.footprint++);
    shape_.footprint_bytes += objects[key].largest;
  }
  for (const model::Request& request : requests) {
    Object& object = objects[request.key];
    const std::uint64_t priority = fields.priorities ? request.priority : 0;
    const auto time = static_cast<std::uint64_t>(request.time_ns);
    const bool follows =
        storage == Storage::runs && !pages_.empty() &&
        object.last == (previous_.back() == no_position ? no_position : previous_.back() + lengths_.back()) &&
        object.page == pages_.back() + lengths_.back() && request.write == (writes_.back() != 0) &&
        priority == priorities_.back() && lengths_.back() < longest_run &&
        (!fields.times || times_.back() == time) && (!fields.sizes || sizes_.back() == request.size_bytes);
    if (follows) {
      ++lengths_.back();
    } else {
      pages_.push_back(object.page);
      previous_.push_back(object.last);
      lengths_.push_back(1);
      writes_.push_back(request.write);
      priorities_.push_back(priority);
      if (fields.times) times_.push_back(time);
      if (fields.sizes) sizes_.push_back(request.size_bytes);
    }
    object.last = shape_.accesses++;
    shape_.writes += request.write;
    if (fields.priorities) shape_.priorities = std::max(shape_.priorities, request.priority + 1);
  }
  shape_.runs = pages_.size();
  shape_.page_bytes = fields.sizes ? 0 : default_access_bytes;
  shape_.has_times = fields.times;
  shape_.has_sizes = fields.sizes;
  if (storage == Storage::runs) return;
  narrow_previous_.assign(previous_.begin(), previous_.end());
  lengths_.clear();
  if (shape_.writes == 0) writes_.clear();
  if (!fields.priorities) priorities_.clear();
  compact_sizes_and_times();
}

void MemoryTrace::compact_sizes_and_times() {
  Numbers changes;
  for (std::size_t run = 0; run < times_.size(); ++run) {
    if (run > 0 && times_[run] == times_[run - 1]) continue;
    time_starts_.push_back(run);
    changes.push_back(times_[run]);
  }
  times_ = changes;
  Numbers by_page;
  for (std::size_t run = 0; run < sizes_.size(); ++run) {
    if (pages_[run] == by_page.size()) by_page.push_back(sizes_[run]);
    if (by_page[pages_[run]] != sizes_[run]) return;
  }
  sizes_ = by_page;
  sizes_by_page_ = shape_.has_sizes;
}

Trace MemoryTrace::view() const {
  const auto column = [](const auto& numbers) { return TraceColumn(std::span(numbers)); };
  return {.shape = shape_,
          .pages = column(pages_),
          .previous = storage_ == Storage::runs ? column(previous_) : column(narrow_previous_),
          .lengths = column(lengths_),
          .writes = column(writes_),
          .priorities = column(priorities_),
          .sizes = column(sizes_),
          .sizes_by_page = sizes_by_page_,
          .times_ns = column(times_),
          .time_starts = column(time_starts_),
          .keys = column(keys_)};
}

}  // namespace arcsweep::testing
