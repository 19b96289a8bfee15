#include <optional>

#include "tests/models/sized.hpp"

namespace model {
namespace {

class Hyperbolic : public SizedModel {
 public:
  using SizedModel::SizedModel;

 private:
  struct Object {
    Key key;
    double size;
    double count;
    double entered;
  };

  bool holds(Key key) { return objects_.find(key) != nullptr; }

  Outcome serve(Key key, double z) override {
    if (holds(key)) {
      ++objects_.find(key)->count;
      return Outcome::hit;
    }
    while (objects_.room() + z > c) evict();
    const double leeway = number("leeway");
    objects_.push_back({key, z, latest_ ? leeway + (1 - leeway) * (*latest_ * weight(z)) : 1, now});
    return Outcome::insertion;
  }

  void evict() {
    std::vector<std::size_t> drawn(static_cast<std::size_t>(number("samples")));
    for (std::size_t& place : drawn) place = draws.from(objects_.size());
    const auto priority = [&](std::size_t place) {
      const Object& object = objects_[place];
      return object.count / ((now - object.entered) * weight(object.size));
    };
    const std::size_t victim = *std::ranges::min_element(drawn, {}, priority);
    latest_ = priority(victim);
    evicted.push_back(objects_[victim].key);
    objects_[victim] = objects_.back();
    objects_.pop_back();
  }

  [[nodiscard]] double weight(double size) const { return by_size_ ? size : 1; }

  bool by_size_ = is("by_size", "true");
  SizedList<Object> objects_;
  std::optional<double> latest_;
};

const Registration<Hyperbolic> hyperbolic("hyperbolic");

}  // namespace
}  // namespace model
