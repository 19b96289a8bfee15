#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include <arcsweep/errors.hpp>

#include "io/import/key_table.hpp"

namespace arcsweep {

// The devices of a source, and which trace each goes to. There may be millions: some formats make an address
// space of each file or block.
class Devices {
 public:
  struct Device {
    std::string name;
    std::uint64_t seed;  // For hashing its text keys; follows from its name.
    std::uint32_t group;
    bool kept;
    std::uint32_t trace;  // 0 unless the source is split.
    std::uint32_t space;  // Among those of its trace, as they appear.
  };

  Devices(const std::vector<std::string>& wanted, bool split);

  // Devices of different groups are different devices, whatever their names.
  const Device& find(std::uint32_t group, std::string_view host, std::string_view device) {
    const bool same =
        latest_ != nullptr && group == latest_->group && host == latest_host_ && device == latest_device_;
    return same ? *latest_ : find_other(group, host, device);
  }

  // Of a split source.
  [[nodiscard]] const std::string& name_of(std::uint32_t trace) const {
    return members_[trace].front()->name;
  }

  // By space: each device's place in the order of groups and names, so not of appearance.
  [[nodiscard]] std::vector<std::uint32_t> ranks(std::uint32_t trace,
                                                 const std::vector<std::size_t>& group_ranks) const;

  // Throws if a wanted device has not appeared.
  void check_all_found(const Location& where) const;

 private:
  const Device& find_other(std::uint32_t group, std::string_view host, std::string_view device);
  const Device& find_by_name(std::uint32_t group, std::string name, std::string_view device);
  std::uint32_t trace_named(const std::string& name);
  bool select(const std::string& name, std::string_view device);

  std::map<std::string, bool> wanted_;  // Whether each has been found.
  bool split_;

  std::deque<Device> devices_;
  KeyTable names_;  // Numbers `devices_`.
  std::vector<const Device*> spelled_;
  KeyTable spellings_;  // Numbers `spelled_`, which spares most rows the tidying of their device's name.
  std::map<std::string, std::uint32_t> traces_;
  std::vector<std::vector<const Device*>> members_;  // By trace and space.

  // Most rows repeat the device of the row before.
  const Device* latest_ = nullptr;
  std::string latest_host_;
  std::string latest_device_;
};

}  // namespace arcsweep
