#include <optional>

#include "tests/models/sized.hpp"

namespace model {
namespace {

class ClockPro : public SizedModel {
 public:
  using SizedModel::SizedModel;

  [[nodiscard]] std::optional<double> target() const override { return cold_target_; }

 private:
  enum class Heat { hot, cold, ghost };
  struct Object {
    Key key;
    double size;
    Heat heat;
    bool on_test = false;
    bool bit = false;
    bool trying = false;  // For promotion. It keeps its place, but its test is over.
  };

  bool holds(Key key) { return list_.find(key) != nullptr && list_.find(key)->heat != Heat::ghost; }

  Outcome serve(Key key, double z) override {
    const bool repeat = latest_ == key;
    latest_ = key;
    if (holds(key)) {
      if (!program_ || !repeat) list_.find(key)->bit = true;
      return Outcome::hit;
    }
    filling_ = filling_ && room(Heat::hot) + z <= c - cold_target_;
    while (room(Heat::hot) + room(Heat::cold) + z > c) cold_hand();
    if (filling_) {
      list_.push_back({key, z, Heat::hot});
    } else if (list_.find(key) == nullptr || !promote(key, z)) {
      list_.push_back({key, z, Heat::cold, true});
    }
    return Outcome::insertion;
  }

  [[nodiscard]] double room(Heat heat) const {
    double sum = 0;
    for (const Object& object : list_) sum += object.heat == heat ? object.size : 0;
    return sum;
  }

  Object* oldest(Heat heat) {
    const auto found = std::ranges::find(list_, heat, &Object::heat);
    return found == list_.end() ? nullptr : &*found;
  }

  void cold_hand() {
    if (oldest(Heat::cold) == nullptr) return hot_step();
    const Object object = *oldest(Heat::cold);
    if (object.bit && object.on_test) {
      if (promote(object.key, object.size)) return;
    } else if (object.on_test) {
      oldest(Heat::cold)->heat = Heat::ghost;
      while (room(Heat::ghost) > number("history_size")) adapt(-list_.take(oldest(Heat::ghost)->key).size);
    } else {
      list_.take(object.key);
    }
    if (object.bit && !program_) {
      list_.push_back({object.key, object.size, Heat::cold, true});
    } else {
      evicted.push_back(object.key);
    }
  }

  // An object that fails is left out of the list.
  bool promote(Key key, double size) {
    list_.find(key)->trying = true;
    adapt(size);
    const auto fits = [&] { return room(Heat::hot) + size <= c - cold_target_; };
    while (!fits() && size <= c - cold_target_ && oldest(Heat::hot) < list_.find(key)) hot_step();
    list_.take(key);
    if (!fits()) return false;
    list_.push_back({key, size, Heat::hot});
    end_tests();
    return true;
  }

  void hot_step() {
    const Object object = list_.take(oldest(Heat::hot)->key);
    list_.push_back({object.key, object.size, object.bit ? Heat::hot : Heat::cold});
    end_tests();
  }

  void end_tests() {
    if (oldest(Heat::hot) == nullptr) return;
    for (auto object = list_.begin(); object->heat != Heat::hot;) {
      const bool ends = object->on_test && !object->trying;
      if (ends) adapt(object->bit ? object->size : -object->size);
      object->on_test = false;
      object = ends && object->heat == Heat::ghost ? list_.erase(object) : object + 1;
    }
  }

  void adapt(double change) {
    cold_target_ = std::clamp(cold_target_ + change, number("cold_min"), number("cold_max"));
  }

  SizedList<Object> list_;  // The head is at the back.
  bool program_ = is("variant", "program");
  bool filling_ = true;
  double cold_target_ = number("cold_min");
  std::optional<Key> latest_;
};

const Registration<ClockPro> clock_pro("clock-pro");

}  // namespace
}  // namespace model
