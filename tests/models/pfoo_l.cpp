#include <algorithm>

#include "tests/models/model.hpp"

namespace model {
namespace {

// No cache could take its steps, so it has a test of its own, which gives it the number "warmup".
class PfooL : public Model {
 public:
  explicit PfooL(const Config& config) : hits_(config.trace->size()) {
    const bool for_bytes = config.texts.at("goal") == "bytes";
    const auto warmup = static_cast<std::size_t>(config.numbers.at("warmup"));
    std::vector<Offer> offers = offers_of(*config.trace, config.c, warmup);
    std::ranges::stable_sort(offers, {}, [&](const Offer& offer) {
      const std::uint64_t worth = for_bytes ? config.trace->at(offer.request).size_bytes : 1;
      return static_cast<double>(offer.cost) / static_cast<double>(worth);
    });
    std::uint64_t left = config.c * (hits_.size() - warmup);
    for (const Offer& offer : offers) {
      hits_[offer.request] = for_bytes || offer.cost <= left;
      if (offer.cost > left) break;
      left -= offer.cost;
    }
  }

  Step access(const Request& /*request*/) override {
    return {hits_[now_++] ? Outcome::hit : Outcome::bypass};
  }

 private:
  struct Offer {
    std::size_t request;
    std::uint64_t cost;
  };

  static std::vector<Offer> offers_of(const std::vector<Request>& trace, std::uint64_t c,
                                      std::size_t warmup) {
    std::vector<Offer> offers;
    for (std::size_t i = warmup; i < trace.size(); ++i) {
      std::uint64_t smallest = UINT64_MAX;
      std::size_t since = 0;
      for (std::size_t j = 0; j < i; ++j) {
        if (trace[j].key != trace[i].key) continue;
        smallest = std::min(smallest, trace[j].size);
        since = j + 1 < warmup ? warmup - 1 : j;
      }
      if (smallest <= c) offers.push_back({i, smallest * (i - since)});
    }
    return offers;
  }

  std::vector<bool> hits_;
  std::size_t now_ = 0;
};

const Registration<PfooL> pfoo_l("pfoo-l");

}  // namespace
}  // namespace model
