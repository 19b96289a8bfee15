#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <string>

#include "io/trace_file.hpp"
#include "jobs/work.hpp"

namespace arcsweep {

// The traces that one rank has mapped: those in use, and the last two, whose next slices may be on their way.
// Any thread may call it.
class TraceShelf {
 public:
  // Throws InputError if the file is damaged, and another exception if it is gone or holds another trace.
  std::shared_ptr<const TraceFile> open(const TraceAddress& address);
  // So that the file is opened anew, once it has been imported again.
  void forget(const TraceAddress& address);

  // Empty, unless a trace was written to while it was mapped. Every replay that ended before an empty answer
  // has read what the plan meant.
  std::string find_change();
  // Since the last call.
  std::uint64_t take_count();

 private:
  struct Entry {
    TraceAddress address;
    std::shared_ptr<const TraceFile> file;
  };

  // These need the mutex held.
  void inspect(const Entry& entry);
  std::list<Entry> take_unused();

  std::mutex mutex_;
  std::list<Entry> entries_;  // The latest used first.
  std::string change_;
  std::uint64_t mapped_ = 0;
};

}  // namespace arcsweep
