#include "tests/models/pages.hpp"

namespace model {
namespace {

// The lists of figures 2 and 3 of the paper, and the case that they have in common.
class TwoClocks : public Model {
 public:
  explicit TwoClocks(const Config& config) : c(static_cast<double>(config.c)) {}

  Step access(const Request& request) override {
    referenced[request.key] = t1.has(request.key) || t2.has(request.key);
    if (referenced[request.key]) return {Outcome::hit};
    Step step{Outcome::insertion};
    const bool in_history = b1.has(request.key) || b2.has(request.key);
    if (t1.length() + t2.length() == c) {
      step.evicted.push_back(replace());
      if (!in_history) replace_history();
    }
    insert(request.key);
    return step;
  }

  [[nodiscard]] std::optional<double> target() const override { return p; }

 protected:
  virtual Key replace() = 0;
  virtual void replace_history() = 0;
  virtual void insert(Key x) = 0;

  double c;
  double p = 0;
  Pages t1, t2, b1, b2;
  std::map<Key, bool> referenced;
};

class Car : public TwoClocks {
 public:
  using TwoClocks::TwoClocks;

 private:
  Key replace() override {
    while (true) {
      const bool from_t1 = t1.length() >= std::max(1.0, p);
      const Key head = (from_t1 ? t1 : t2).take_oldest();
      if (!referenced[head]) {
        (from_t1 ? b1 : b2).push_back(head);
        return head;
      }
      referenced[head] = false;
      t2.push_back(head);
    }
  }

  void replace_history() override {
    if (t1.length() + b1.length() == c) {
      b1.take_oldest();
    } else if (t1.length() + t2.length() + b1.length() + b2.length() == 2 * c) {
      b2.take_oldest();
    }
  }

  void insert(Key x) override {
    if (b1.has(x)) p = std::min(p + std::max(1.0, b2.length() / b1.length()), c);
    if (b2.has(x)) p = std::max(p - std::max(1.0, b1.length() / b2.length()), 0.0);
    (b1.take(x) || b2.take(x) ? t2 : t1).push_back(x);
  }
};

class Cart : public TwoClocks {
 public:
  using TwoClocks::TwoClocks;

 private:
  // nS and nL are counted afresh, so that a slip in the paper's bookkeeping, or in ours, shows.
  double resident(char filter) {
    const auto marked = [&](Key page) { return filter_[page] == filter; };
    return static_cast<double>(std::count_if(t1.begin(), t1.end(), marked) +
                               std::count_if(t2.begin(), t2.end(), marked));
  }

  void raise_q() {
    if (t2.length() + b2.length() + t1.length() - resident('S') >= c)
      q_ = std::min(q_ + 1, 2 * c - t1.length());
  }

  Key replace() override {
    while (!t2.empty() && referenced[t2.front()]) {
      t1.push_back(t2.take_oldest());
      referenced[t1.back()] = false;
      raise_q();
    }
    while (!t1.empty() && (filter_[t1.front()] == 'L' || referenced[t1.front()])) {
      const Key head = t1.take_oldest();
      if (referenced[head]) {
        t1.push_back(head);
        referenced[head] = false;
        if (t1.length() >= std::min(p + 1, b1.length())) filter_[head] = 'L';
      } else {
        t2.push_back(head);
        q_ = std::max(q_ - 1, c - t1.length());
      }
    }
    const bool from_t1 = t1.length() >= std::max(1.0, p);
    const Key head = (from_t1 ? t1 : t2).take_oldest();
    (from_t1 ? b1 : b2).push_back(head);
    return head;
  }

  void replace_history() override {
    if (b1.length() + b2.length() != c + 1) return;
    (b1.length() > std::max(0.0, q_) || b2.empty() ? b1 : b2).take_oldest();
  }

  void insert(Key x) override {
    if (b1.has(x)) p = std::min(p + std::max(1.0, resident('S') / b1.length()), c);
    if (b2.has(x)) p = std::max(p - std::max(1.0, resident('L') / b2.length()), 0.0);
    const bool from_b2 = b2.take(x);
    filter_[x] = b1.take(x) || from_b2 ? 'L' : 'S';
    t1.push_back(x);
    if (from_b2) raise_q();
  }

  double q_ = 0;
  std::map<Key, char> filter_;
};

const Registration<Car> car("car");
const Registration<Cart> cart("cart");

}  // namespace
}  // namespace model
