#pragma once

#include <string>
#include <vector>

#include "tests/models/pages.hpp"

namespace model {

// ARC's step as a function of d, by name or by the text of one of a few formulas, which may read the rest.
struct StepInputs {
  double d, c, p, t1, t2, b1, b2;
};
double arc_step(std::string delta, const StepInputs& in);

class Arc : public Model {
 public:
  explicit Arc(const Config& config);

  Step access(const Request& request) override;
  [[nodiscard]] std::optional<double> target() const override { return p_; }

  [[nodiscard]] bool holds(Key key) const;
  [[nodiscard]] std::uint64_t resident() const { return t1_.size() + t2_.size(); }

 private:
  using List = std::vector<Key>;  // From the LRU end to the MRU end.

  [[nodiscard]] double step_size(const List& other_ghosts, const List& own_ghosts) const;
  void replace(bool in_b2, Step& step);

  std::uint64_t c_;
  double p_max_;
  double l1_max_;
  double p_;
  std::string delta_;
  Sizes sizes_;
  List t1_, t2_, b1_, b2_;
};

}  // namespace model
