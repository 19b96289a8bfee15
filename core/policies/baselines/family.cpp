#include "core/policies/families.hpp"

namespace arcsweep {

Policy fbr_policy();
Policy lru_2_policy();
Policy two_queues_policy();
Policy lrfu_policy();
Policy lirs_policy();
Policy mq_policy();
Policy clock_policy();
Policy car_policy();
Policy cart_policy();
Policy s3_fifo_policy();
Policy sieve_policy();

std::vector<Policy> baseline_policies() {
  return {fbr_policy(),   lru_2_policy(), two_queues_policy(), lrfu_policy(),    lirs_policy(), mq_policy(),
          clock_policy(), car_policy(),   cart_policy(),       s3_fifo_policy(), sieve_policy()};
}

}  // namespace arcsweep
