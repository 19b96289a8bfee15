#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "tests/models/model.hpp"
#include "tests/models/split_mix.hpp"

namespace model {

// A list of anything that has a `key` and a `size`, the oldest in front.
template <class Object>
struct SizedList : std::vector<Object> {
  [[nodiscard]] Object* find(Key key) {
    const auto found = std::ranges::find(*this, key, &Object::key);
    return found == this->end() ? nullptr : &*found;
  }

  Object take(Key key) {
    const auto found = std::ranges::find(*this, key, &Object::key);
    const Object object = *found;
    this->erase(found);
    return object;
  }

  Object take_oldest() { return take(this->at(0).key); }

  [[nodiscard]] double room() const {
    double sum = 0;
    for (const Object& object : *this) sum += object.size;
    return sum;
  }
};

// The outputs of SplitMix64, in turn.
struct Draws {
  std::uint64_t seed = 0;
  std::uint64_t made = 0;

  std::size_t from(std::size_t things) {
    return static_cast<std::size_t>((__uint128_t{split_mix(seed, ++made)} * things) >> 64);
  }
  double fraction() { return static_cast<double>(split_mix(seed, ++made) >> 11) / 9007199254740992.0; }
};

// A model for objects and for bytes, in the terms of docs/rivals.md.
class SizedModel : public Model {
 public:
  explicit SizedModel(const Config& config) : c(static_cast<double>(config.c)), config_(config) {
    if (config.numbers.contains("seed")) draws.seed = static_cast<std::uint64_t>(number("seed"));
  }

  Step access(const Request& request) final {
    ++now;
    evicted.clear();
    const Outcome outcome = serve(request.key, static_cast<double>(request.size));
    return {outcome, evicted};
  }

 protected:
  virtual Outcome serve(Key key, double z) = 0;

  [[nodiscard]] double number(const char* name) const { return config_.numbers.at(name); }
  [[nodiscard]] bool is(const char* name, const char* text) const { return config_.texts.at(name) == text; }

  double c;
  double now = 0;
  Draws draws;
  std::vector<Key> evicted;  // By this request.

 private:
  Config config_;
};

}  // namespace model
