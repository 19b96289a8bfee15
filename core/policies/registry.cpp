#include <algorithm>

#include <arcsweep/errors.hpp>

#include "core/base/text.hpp"
#include "core/parts/admission.hpp"
#include "core/policy.hpp"

namespace arcsweep {

// One line a policy, in the manual's order: the function that its source file defines.
// clang-format off
#define ARCSWEEP_POLICIES(POLICY) \
  POLICY(arc_policy) \
  POLICY(frc_policy) \
  POLICY(larc_policy) \
  POLICY(marc_policy) \
  POLICY(lru_policy) \
  POLICY(fifo_policy) \
  POLICY(min_policy) \
  POLICY(tiered_arc_policy) \
  POLICY(qm_arc_policy) \
  POLICY(priority_lru_policy) \
  POLICY(lfu_policy) \
  POLICY(random_policy) \
  POLICY(zfs_arc_policy) \
  POLICY(fbr_policy) \
  POLICY(lru_2_policy) \
  POLICY(two_queues_policy) \
  POLICY(lrfu_policy) \
  POLICY(lirs_policy) \
  POLICY(mq_policy) \
  POLICY(clock_policy) \
  POLICY(car_policy) \
  POLICY(cart_policy) \
  POLICY(s3_fifo_policy) \
  POLICY(sieve_policy) \
  POLICY(slru_policy) \
  POLICY(gdsf_policy) \
  POLICY(w_tinylfu_policy) \
  POLICY(hyperbolic_policy) \
  POLICY(lhd_policy) \
  POLICY(lecar_policy) \
  POLICY(cacheus_policy) \
  POLICY(clock_pro_policy) \
  POLICY(pfoo_l_policy)
// clang-format on

#define ARCSWEEP_DECLARE(declaration) Policy declaration();
ARCSWEEP_POLICIES(ARCSWEEP_DECLARE)

Policy completed(Policy policy) {
  if (policy.rules == nullptr || policy.units == Units::bytes) return policy;
  for (Parameter& parameter : admission_parameters()) policy.parameters.push_back(std::move(parameter));
  return policy;
}

std::span<const Policy> policies() {
#define ARCSWEEP_CALL(declaration) completed(declaration()),
  static const std::vector<Policy> all{ARCSWEEP_POLICIES(ARCSWEEP_CALL)};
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
