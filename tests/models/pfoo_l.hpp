#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "tests/models/model.hpp"

namespace model {

// Which requests PFOO-L buys. It is no cache, so it is no Model.
inline std::vector<bool> pfoo_l_hits(const std::vector<Request>& trace, std::uint64_t c, std::size_t warmup,
                                     bool for_bytes) {
  struct Offer {
    std::size_t request;
    std::uint64_t cost;
    double price;
  };
  std::vector<Offer> offers;
  for (std::size_t i = warmup; i < trace.size(); ++i) {
    std::uint64_t smallest = UINT64_MAX;
    std::size_t since = 0;
    for (std::size_t j = 0; j < i; ++j) {
      if (trace[j].key != trace[i].key) continue;
      smallest = std::min(smallest, trace[j].size);
      since = j + 1 < warmup ? warmup - 1 : j;
    }
    if (smallest > c) continue;
    const std::uint64_t cost = smallest * (i - since);
    offers.push_back(
        {i, cost, static_cast<double>(cost) / static_cast<double>(for_bytes ? trace[i].size_bytes : 1)});
  }
  std::ranges::stable_sort(offers, {}, &Offer::price);
  std::vector<bool> hits(trace.size());
  std::uint64_t left = c * (trace.size() - warmup);
  for (const Offer& offer : offers) {
    hits[offer.request] = for_bytes || offer.cost <= left;
    if (offer.cost > left) break;
    left -= offer.cost;
  }
  return hits;
}

}  // namespace model
