#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace arcsweep {

// The devices of a source, numbered as they appear, and which of them the user keeps.
class Devices {
 public:
  struct Device {
    std::uint32_t number;
    bool kept;
    std::uint64_t seed;  // For hashing its text keys; follows from its name.
  };

  explicit Devices(const std::vector<std::string>& wanted);

  // Devices of different groups are different devices, whatever their names.
  const Device& find(std::size_t group, std::string_view host, std::string_view device);

  // By number: each kept device's place in the order of groups and names, so not of appearance.
  [[nodiscard]] std::vector<std::uint32_t> ranks(const std::vector<std::size_t>& group_ranks) const;

  // Throws if a wanted device has not appeared.
  void check_all_found(const Location& where) const;

 private:
  using Name = std::pair<std::size_t, std::string>;

  bool select(const std::string& name, std::string_view device);

  std::map<std::string, bool> wanted_;  // Whether each has been found.
  std::map<Name, Device> devices_;

  // Most rows repeat the device of the row before.
  const Device* latest_ = nullptr;
  std::size_t latest_group_ = 0;
  std::string latest_host_;
  std::string latest_device_;
};

}  // namespace arcsweep
