#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

// Naive models: each policy written literally from its definition, sharing no code with the product.
namespace model {

using Key = std::uint64_t;

struct Request {
  Key key = 0;
  bool write = false;
  unsigned priority = 0;
  std::uint64_t size_bytes = 4096;
  std::int64_t time_ns = 0;
  std::uint64_t size =
      1;  // The room that it takes: 1 where c counts objects, else its bytes, and at least 1.
};

// The size and the resolved parameters. Flags are the texts "true" and "false"; durations are seconds.
struct Config {
  std::uint64_t c = 0;
  std::uint64_t c_bytes = 0;
  std::map<std::string, double> numbers;
  std::map<std::string, std::string> texts;
  const std::vector<Request>* trace = nullptr;  // For policies that see the future.
  bool in_bytes = false;
};

enum class Outcome { hit, insertion, bypass };

// What one request did.
struct Step {
  Outcome outcome = Outcome::bypass;
  std::vector<Key> evicted;
  unsigned tier = 0;  // Of a hit.
};

class Model {
 public:
  virtual ~Model() = default;
  virtual Step access(const Request& request) = 0;
  // The policy's own counters so far, by column name.
  [[nodiscard]] virtual std::map<std::string, std::int64_t> extras() const { return {}; }
  // What a timeline shows, for the policies that have them: ARC's p and mARC's state.
  [[nodiscard]] virtual std::optional<double> target() const { return {}; }
  [[nodiscard]] virtual std::optional<int> state() const { return {}; }
};

using Factory = std::function<std::unique_ptr<Model>(const Config&)>;

inline std::map<std::string, Factory>& registry() {
  static std::map<std::string, Factory> factories;
  return factories;
}

// A model's file ends with `const Registration<Lru> lru("lru");`.
template <class M>
struct Registration {
  explicit Registration(const char* policy) {
    registry()[policy] = [](const Config& config) { return std::make_unique<M>(config); };
  }
};

}  // namespace model
