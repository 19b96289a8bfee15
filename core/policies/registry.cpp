#include <algorithm>

#include "core/error.hpp"
#include "core/policies/families.hpp"
#include "core/text.hpp"

namespace arcsweep {

std::span<const Policy> policies() {
  static const std::vector<Policy> all = [] {
    std::vector<Policy> list;
    for (const auto& family :
         {adaptive_policies(), classic_policies(), tiered_policies(), zfs_policies(), baseline_policies()}) {
      list.insert(list.end(), family.begin(), family.end());
    }
    return list;
  }();
  return all;
}

const Policy& find_policy(std::string_view name) {
  const std::string wanted = lower_case(trim(name));
  const auto found = std::ranges::find(policies(), wanted, &Policy::name);
  if (found != policies().end()) return *found;
  if (wanted == "m-arc") {
    throw InputError("two papers use the name " + in_quotes(name),
                     R"(Write "marc" for multi-modal ARC, or "tiered-arc" for QM-ARC without priorities.)");
  }
  std::vector<std::string_view> names;
  for (const Policy& policy : policies()) names.push_back(policy.name);
  throw InputError("unknown policy " + in_quotes(name), suggest(name, names));
}

}  // namespace arcsweep
