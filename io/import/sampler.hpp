#pragma once

#include <functional>

#include "core/sampling.hpp"
#include "io/import/context.hpp"
#include "io/import/request.hpp"

namespace arcsweep {

// Keeps every access to a share of the keys, chosen by a seeded hash: the spatial sampling of Waldspurger et
// al., FAST 2015. With one seed, a smaller share is a part of a larger one.
class Sampler {
 public:
  static constexpr Needs needs{.sizes = true, .times = true, .keys = true};
  using Consumer = std::function<void(Requests&)>;

  // `keep` is given the sample, a page a request.
  Sampler(double share, std::uint64_t seed, std::uint64_t page_bytes, Consumer keep);

  void add(const Requests& requests);
  // In place of `add`. The trace must have the columns of `needs`.
  void add_all(const Trace& trace, ImportContext& context);
  void finish();

  // `inferred_bytes` is what settling its unknown sizes added to the sample.
  [[nodiscard]] Sampling sampling(const TraceShape& sample, std::int64_t inferred_bytes) const;

 private:
  [[nodiscard]] bool keeps(std::uint64_t key) const { return Random(key ^ salt_).next() < threshold_; }
  void push(const PageRequest& request);

  Sampling whole_;
  __uint128_t bytes_ = 0;
  std::uint64_t salt_;
  std::uint64_t threshold_;
  std::uint64_t page_bytes_;
  Consumer keep_;
  Requests kept_;
};

}  // namespace arcsweep
