#include <cmath>

#include "tests/models/sized.hpp"

namespace model {
namespace {

class Slru : public SizedModel {
 public:
  using SizedModel::SizedModel;

 private:
  struct Object {
    Key key;
    double size;
  };

  Outcome serve(Key key, double z) override {
    for (std::size_t i = 0; i < lists_.size(); ++i) {
      if (lists_[i].find(key) == nullptr) continue;
      const Object object = lists_[i].take(key);
      lists_[std::min(i + 1, lists_.size() - 1)].push_back(object);
      if (i + 1 < lists_.size()) settle(i + 1);
      return Outcome::hit;
    }
    if (z > share_) return Outcome::bypass;
    for (auto& list : lists_) {
      while (!list.empty() && held() + z > c) evicted.push_back(list.take_oldest().key);
    }
    const auto roomy = std::ranges::find_if(lists_, [&](auto& list) { return list.room() + z <= share_; });
    (roomy == lists_.end() ? lists_[0] : *roomy).push_back({key, z});
    return Outcome::insertion;
  }

  void settle(std::size_t i) {
    while (lists_[i].room() > share_) {
      const Object oldest = lists_[i].take_oldest();
      if (i == 0) {
        evicted.push_back(oldest.key);
      } else {
        lists_[i - 1].push_back(oldest);
        settle(i - 1);
      }
    }
  }

  [[nodiscard]] double held() const {
    double sum = 0;
    for (const auto& list : lists_) sum += list.room();
    return sum;
  }

  double share_ = std::floor(c / number("segments"));
  std::vector<SizedList<Object>> lists_{static_cast<std::size_t>(number("segments"))};
};

const Registration<Slru> slru("slru");

}  // namespace
}  // namespace model
