#pragma once

#include <memory>
#include <utility>

#include "tests/models/pages.hpp"
#include "tests/models/split_mix.hpp"

namespace model {

// What stands in front of a policy: a miss that is larger than c, or is not admitted, never reaches it.
class Admission : public Model {
 public:
  Admission(const Config& config, std::unique_ptr<Model> policy)
      : config_(config), policy_(std::move(policy)) {}

  Step access(const Request& request) override {
    if (!resident_.contains(request.key) && (request.size > config_.c || !admits(request)))
      return {Outcome::bypass};
    // A resident object keeps the size with which it entered.
    Request seen = request;
    if (resident_.contains(request.key)) seen.size = resident_[request.key];
    Step step = policy_->access(seen);
    if (step.outcome == Outcome::insertion) resident_[request.key] = request.size;
    for (const Key key : step.evicted) resident_.erase(key);
    return step;
  }

  [[nodiscard]] std::map<std::string, std::int64_t> extras() const override { return policy_->extras(); }
  [[nodiscard]] std::optional<double> target() const override { return policy_->target(); }

 private:
  bool admits(const Request& request) {
    const std::string rule = config_.texts.at("admit");
    if (rule == "size") return static_cast<double>(request.size_bytes) <= config_.numbers.at("admit_size");
    if (rule == "chance") {
      const std::uint64_t draw =
          split_mix(~static_cast<std::uint64_t>(config_.numbers.at("admit_seed")), ++draws_);
      return static_cast<double>(draw >> 11) / 9007199254740992.0 < config_.numbers.at("admit_chance");
    }
    if (rule == "all" || refused_.has(request.key)) return true;
    refused_.push_back(request.key);
    refused_sizes_.set(request.key, request.size);
    const double history = config_.numbers.at("admit_history");
    while (history > 0 && refused_sizes_.room(refused_) > history) refused_.pop_front();
    return false;
  }

  Config config_;
  std::unique_ptr<Model> policy_;
  std::map<Key, std::uint64_t> resident_;
  Pages refused_;
  Sizes refused_sizes_;
  std::uint64_t draws_ = 0;
};

}  // namespace model
