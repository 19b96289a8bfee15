#pragma once

#include <cstdint>
#include <vector>

#include "io/import/key_table.hpp"
#include "io/import/request.hpp"

namespace arcsweep {

// After a delete, or when its time to live is over, a key names a new object. That one keeps the address and
// gets a space of its own, so no later stage, and no policy, knows of either.
class Lifetimes {
 public:
  explicit Lifetimes(bool expire) : expire_(expire) {}

  // Renames the requests, and removes those that are no accesses.
  void settle(Requests& requests);

  // Accesses that found their object's time over.
  [[nodiscard]] std::uint64_t expired() const { return expired_; }

 private:
  struct Life {
    std::int64_t end_ns;
    std::uint32_t space;
  };

  void settle(PageRequest& request);
  std::uint32_t new_space(std::uint32_t own);

  bool expire_;
  KeyTable keys_;  // Only those that were deleted, or given a time to live.
  std::vector<Life> lives_;
  std::uint32_t spaces_ = 0;
  std::uint64_t expired_ = 0;
};

}  // namespace arcsweep
