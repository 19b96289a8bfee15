#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

struct XXH3_state_s;

namespace arcsweep {

// The 128-bit XXH3 hash of all that is added.
class Digest {
 public:
  Digest();

  void add_bytes(std::span<const std::byte> bytes);
  void add(std::uint64_t number) { add_bytes(std::as_bytes(std::span(&number, 1))); }
  // With its length, so that "ab", "c" differs from "a", "bc".
  void add(std::string_view text);

  [[nodiscard]] std::string hex() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

}  // namespace arcsweep
