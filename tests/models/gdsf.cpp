#include "tests/models/sized.hpp"

namespace model {
namespace {

class Gdsf : public SizedModel {
 public:
  using SizedModel::SizedModel;

 private:
  struct Object {
    Key key;
    double size;
    double count = 0;
    double priority = 0;
  };

  bool holds(Key key) { return objects_.find(key) != nullptr; }

  Outcome serve(Key key, double z) override {
    const bool hit = holds(key);
    Object object = hit ? objects_.take(key) : Object{key, z};
    ++object.count;
    object.priority = l_ + object.count * 1e6 / object.size;
    objects_.push_back(object);
    while (objects_.room() > c) {
      const Object victim = objects_.take(std::ranges::min_element(objects_, {}, &Object::priority)->key);
      l_ = victim.priority;
      evicted.push_back(victim.key);
    }
    return hit ? Outcome::hit : Outcome::insertion;
  }

  SizedList<Object> objects_;  // The least recent first.
  double l_ = 0;
};

const Registration<Gdsf> gdsf("gdsf");

}  // namespace
}  // namespace model
