#include "io/import/devices.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <xxhash.h>

#include "core/text.hpp"
#include "io/import/natural_order.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_devices = std::size_t{1} << 20;
constexpr std::size_t longest_device_name = 1024;
constexpr std::size_t most_devices_listed = 20;

std::string without_leading_zeros(std::string_view name) {
  const std::optional<std::uint64_t> number = digits_value(name);
  return number ? std::to_string(*number) : std::string(name);
}

// "hm_0" and "8,33" select "hm:0" and "8:33".
std::string selector_of(std::string_view name) {
  std::string selector = lower_case(without_leading_zeros(name));
  std::ranges::replace_if(
      selector, [](char letter) { return letter == '_' || letter == ','; }, ':');
  return selector;
}

}  // namespace

Devices::Devices(const std::vector<std::string>& wanted) {
  for (const std::string& name : wanted) wanted_[selector_of(name)] = false;
}

const Devices::Device& Devices::find(std::size_t group, std::string_view host, std::string_view device) {
  if (latest_ != nullptr && group == latest_group_ && host == latest_host_ && device == latest_device_)
    return *latest_;
  const std::string prefix = host.empty() ? "" : lower_case(without_leading_zeros(host)) + ":";
  const Name name{group, prefix + without_leading_zeros(device)};
  auto found = devices_.find(name);
  if (found == devices_.end()) {
    if (name.second.find('\0') != std::string::npos)
      refuse_field(name.second, "device", "a name or a number");
    if (devices_.size() == most_devices || name.second.size() > longest_device_name) {
      throw InputError(fmt::format("the device {} is beyond the limits of {} devices and {} bytes a name",
                                   in_quotes(name.second), most_devices, longest_device_name),
                       "Check the format, and which column is the device.");
    }
    const Device added{static_cast<std::uint32_t>(devices_.size()), select(name.second, device),
                       XXH3_64bits_withSeed(name.second.data(), name.second.size(), group)};
    found = devices_.emplace(name, added).first;
  }
  latest_group_ = group;
  latest_host_ = host;
  latest_device_ = device;
  latest_ = &found->second;
  return *latest_;
}

bool Devices::select(const std::string& name, std::string_view device) {
  bool kept = wanted_.empty();
  for (const std::string& selector : {selector_of(name), selector_of(device)}) {
    if (const auto wanted = wanted_.find(selector); wanted != wanted_.end()) kept = wanted->second = true;
  }
  return kept;
}

std::vector<std::uint32_t> Devices::ranks(const std::vector<std::size_t>& group_ranks) const {
  std::vector<const std::pair<const Name, Device>*> kept;
  for (const auto& entry : devices_) {
    if (entry.second.kept) kept.push_back(&entry);
  }
  std::ranges::sort(kept, [&](const auto* left, const auto* right) {
    if (left->first.first != right->first.first)
      return group_ranks[left->first.first] < group_ranks[right->first.first];
    return naturally_before(left->first.second, right->first.second);
  });
  std::vector<std::uint32_t> ranks(devices_.size());
  for (std::uint32_t rank = 0; rank < kept.size(); ++rank) ranks[kept[rank]->second.number] = rank;
  return ranks;
}

void Devices::check_all_found(const Location& where) const {
  for (const auto& [selector, found] : wanted_) {
    if (found) continue;
    std::vector<std::string> names;
    for (const auto& [name, device] : devices_) {
      if (!name.second.empty() && names.size() < most_devices_listed) names.push_back(in_quotes(name.second));
    }
    throw InputError(where, "the trace has no device " + in_quotes(selector),
                     names.empty() ? "It names no devices: leave the setting out."
                                   : fmt::format("Its devices include {}.", fmt::join(names, ", ")));
  }
}

}  // namespace arcsweep
