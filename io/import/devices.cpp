#include "io/import/devices.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <xxhash.h>

#include "core/base/text.hpp"
#include "io/import/context.hpp"
#include "io/import/natural_order.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_devices = std::size_t{1} << 31;
constexpr std::size_t most_split_traces = std::size_t{1} << 16;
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

// Like a text key, a name is known by its hash.
std::pair<std::uint32_t, std::uint64_t> name_hash(std::string_view name, std::uint64_t seed) {
  const XXH128_hash_t hash = XXH3_128bits_withSeed(name.data(), name.size(), seed);
  return {static_cast<std::uint32_t>(hash.high64), hash.low64};
}

}  // namespace

Devices::Devices(const std::vector<std::string>& wanted, bool split)
    : split_(split), members_(split ? 0 : 1) {
  for (const std::string& name : wanted) wanted_[selector_of(name)] = false;
}

const Devices::Device& Devices::find_other(std::uint32_t group, std::string_view host,
                                           std::string_view device) {
  const auto [high, low] = name_hash(device, XXH3_64bits_withSeed(host.data(), host.size(), group));
  if (const std::optional<std::uint32_t> known = spellings_.find(high, low)) {
    latest_ = spelled_[*known];
  } else {
    const std::string prefix = host.empty() ? "" : lower_case(without_leading_zeros(host)) + ":";
    latest_ = &find_by_name(group, prefix + without_leading_zeros(device), device);
    spellings_.number(high, low);
    spelled_.push_back(latest_);
  }
  latest_host_ = host;
  latest_device_ = device;
  return *latest_;
}

const Devices::Device& Devices::find_by_name(std::uint32_t group, std::string name, std::string_view device) {
  if (name.find('\0') != std::string::npos) refuse_field(name, "device", "a name or a number");
  if (name.size() > longest_device_name)
    refuse_field(name, "device", fmt::format("within the limit of {} bytes", longest_device_name));
  if (spelled_.size() == most_devices) {
    throw SourceFault({fmt::format("the trace has more than {} devices", most_devices),
                       "Check the format, and which column is the device."});
  }
  const auto [high, low] = name_hash(name, group);
  if (const std::uint32_t number = names_.number(high, low); number < devices_.size())
    return devices_[number];
  const std::uint64_t seed = XXH3_64bits_withSeed(name.data(), name.size(), group);
  const bool kept = wanted_.empty() || select(name, device);
  Device& added = devices_.emplace_back(Device{std::move(name), seed, group, kept, 0, 0});
  if (!kept) return added;
  if (split_) added.trace = trace_named(added.name);
  added.space = static_cast<std::uint32_t>(members_[added.trace].size());
  members_[added.trace].push_back(&added);
  return added;
}

std::uint32_t Devices::trace_named(const std::string& name) {
  if (name.empty()) throw SourceFault({"it names no devices, so it cannot be split", "Leave out `split`."});
  const auto [place, added] = traces_.emplace(name, static_cast<std::uint32_t>(traces_.size()));
  if (traces_.size() > most_split_traces) {
    throw SourceFault({fmt::format("it has more than {} devices, too many to split", most_split_traces),
                       "Pick some with `device`, or leave out `split`."});
  }
  if (added) members_.emplace_back();
  return place->second;
}

bool Devices::select(const std::string& name, std::string_view device) {
  bool kept = false;
  for (const std::string& selector : {selector_of(name), selector_of(device)}) {
    if (const auto wanted = wanted_.find(selector); wanted != wanted_.end()) kept = wanted->second = true;
  }
  return kept;
}

std::vector<std::uint32_t> Devices::ranks(std::uint32_t trace,
                                          const std::vector<std::size_t>& group_ranks) const {
  std::vector<std::tuple<std::size_t, std::string, std::string_view, std::uint32_t>> order;
  for (const Device* device : members_[trace])
    order.emplace_back(group_ranks[device->group], natural_sort_key(device->name), device->name,
                       device->space);
  std::ranges::sort(order);
  std::vector<std::uint32_t> ranks(order.size());
  for (std::uint32_t rank = 0; rank < order.size(); ++rank)
    ranks[std::get<std::uint32_t>(order[rank])] = rank;
  return ranks;
}

void Devices::check_all_found(const Location& where) const {
  for (const auto& [selector, found] : wanted_) {
    if (found) continue;
    std::vector<std::string> names;
    for (const auto& device : devices_) {
      if (!device.name.empty() && names.size() < most_devices_listed) names.push_back(in_quotes(device.name));
    }
    throw InputError(where, "the trace has no device " + in_quotes(selector),
                     names.empty() ? "It names no devices: leave the setting out."
                                   : fmt::format("Its devices include {}.", fmt::join(names, ", ")));
  }
}

}  // namespace arcsweep
