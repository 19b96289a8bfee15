#include "jobs/trace_shelf.hpp"

#include <algorithm>
#include <iterator>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "io/trace_header.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t traces_kept_unused = 2;

// Tells a damaged trace, which is the trace's fault, from one that was replaced or is not on this node.
std::shared_ptr<const TraceFile> open_same_trace(const TraceAddress& address) {
  std::string cause = "the trace has changed since the run began";
  try {
    auto file = std::make_shared<const TraceFile>(address.path);
    if (file->summary().hash == address.hash) return file;
  } catch (const InputError& error) {
    try {
      if (read_trace_header(address.path).summary.hash == address.hash) cause.clear();
    } catch (const InputError&) {
      cause = "the trace has changed since the run began, or is not on this node: " + error.cause();
    }
    if (cause.empty()) throw;
  }
  throw std::runtime_error(fmt::format(
      "{}: {}\n  Keep traces in a folder that all nodes share, and leave them alone during a run.",
      address.path, cause));
}

}  // namespace

std::shared_ptr<const TraceFile> TraceShelf::open(const TraceAddress& address) {
  std::list<Entry> unused;  // Unmapped after the mutex is released.
  const std::lock_guard lock(mutex_);
  if (const auto found = std::ranges::find(entries_, address, &Entry::address); found != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, found);
  } else {
    entries_.push_front({address, open_same_trace(address)});
    ++mapped_;
    unused = take_unused();
  }
  return entries_.front().file;
}

void TraceShelf::forget(const TraceAddress& address) {
  const std::lock_guard lock(mutex_);
  // It stays on the shelf, to be inspected while other threads still read it.
  if (const auto found = std::ranges::find(entries_, address, &Entry::address); found != entries_.end())
    found->address.hash.clear();
}

std::string TraceShelf::find_change() {
  std::list<Entry> unused;
  const std::lock_guard lock(mutex_);
  unused = take_unused();
  for (const Entry& entry : entries_) inspect(entry);
  return change_;
}

std::uint64_t TraceShelf::take_count() {
  const std::lock_guard lock(mutex_);
  return std::exchange(mapped_, 0);
}

void TraceShelf::inspect(const Entry& entry) {
  if (!change_.empty() || !entry.file->changed()) return;
  change_ = fmt::format(
      "{}: the trace was written to during the run, which has stopped; no result since is kept\n"
      "  Run the same command again to go on. Leave traces alone during a run.",
      entry.address.path);
}

std::list<TraceShelf::Entry> TraceShelf::take_unused() {
  std::list<Entry> unused;
  if (entries_.size() <= traces_kept_unused) return unused;
  for (auto next = std::next(entries_.begin(), traces_kept_unused); next != entries_.end();) {
    const auto entry = next++;
    if (entry->file.use_count() > 1) continue;
    inspect(*entry);
    unused.splice(unused.end(), entries_, entry);
  }
  return unused;
}

}  // namespace arcsweep
