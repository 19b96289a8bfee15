#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace arcsweep {

// What a formula may read besides d and c, as it is before the access.
struct StepInputs {
  double p;
  std::int64_t t1;
  std::int64_t t2;
  std::int64_t b1;
  std::int64_t b2;
};

// ARC's `delta`: how far p moves on a ghost hit.
class StepFunction {
 public:
  // `none` is FRC's; the names of the others are in delta.cpp.
  enum class Shape : std::uint8_t { origin, integer, constant, log, exp, none, formula };

  // From a text that `normalise` returned.
  StepFunction(std::string_view text, std::uint64_t c);
  StepFunction() = default;

  // A name or a formula, in lower case; throws InputError, with the position of a syntax error.
  static std::string normalise(std::string_view text);
  static bool is_formula(std::string_view text);

  [[nodiscard]] Shape shape() const { return shape_; }

  // For a hit in a ghost list of `own` pages while the other has `other`. Throws if a formula yields a
  // negative number or NaN.
  double operator()(std::int64_t own, std::int64_t other, const StepInputs& inputs) {
    return shape_ == Shape::formula ? evaluate(ratio(own, other), inputs) : named_step(own, other);
  }

  // A named function depends on d alone, and is at least 1.
  [[nodiscard]] bool is_named() const { return shape_ < Shape::none; }

  [[nodiscard]] double named_step(std::int64_t own, std::int64_t other) const {
    if (is_steady(own, other)) return steady_step_;
    const double d = static_cast<double>(other) / static_cast<double>(own);
    if (shape_ == Shape::origin) return d;
    if (shape_ == Shape::log) return std::log2(d);
    return shape_ == Shape::exp ? std::exp2(d) : static_cast<double>(static_cast<std::int64_t>(d));
  }

  // Each named function is a constant, 0, 1 or 2, while d is small. This is that constant if d is small for
  // these lengths, and otherwise negative.
  [[nodiscard]] double steady_step(std::int64_t own, std::int64_t other) const {
    return is_steady(own, other) ? steady_step_ : -1;
  }

 private:
  class Formula;

  // A formula holds its variables, so each copy of a step function needs its own.
  struct OwnFormula {
    OwnFormula() = default;
    OwnFormula(const OwnFormula& other);
    OwnFormula& operator=(const OwnFormula& other);
    std::shared_ptr<Formula> formula;
  };

  [[nodiscard]] bool is_steady(std::int64_t own, std::int64_t other) const {
    return other * other_weight_ <= own * own_weight_;
  }

  // d
  static double ratio(std::int64_t own, std::int64_t other) {
    return other <= own ? 1 : static_cast<double>(other) / static_cast<double>(own);
  }
  [[gnu::noinline]] double evaluate(double d, StepInputs inputs);

  Shape shape_ = Shape::none;
  double steady_step_ = 0;
  // d is small up to their ratio. Weights of 0 make it always so; a negative one, never.
  std::int64_t own_weight_ = 0;
  std::int64_t other_weight_ = 0;
  OwnFormula own_;
};

}  // namespace arcsweep
