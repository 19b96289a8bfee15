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
  StepFunction();
  StepFunction(const StepFunction& other);
  StepFunction(StepFunction&& other) noexcept;
  StepFunction& operator=(StepFunction other) noexcept;
  ~StepFunction();

  // A name or a formula, in lower case; throws InputError, with the position of a syntax error.
  static std::string normalise(std::string_view text);
  static bool is_formula(std::string_view text);

  [[nodiscard]] Shape shape() const { return shape_; }

  // For a hit in a ghost list of `own` pages while the other has `other`. Throws if a formula yields a
  // negative number or NaN.
  double operator()(std::int64_t own, std::int64_t other, const StepInputs& inputs) {
    if (shape_ == Shape::formula) return evaluate(ratio(own, other), inputs);
    return named(shape_, own, other);
  }

  static double named(Shape shape, std::int64_t own, std::int64_t other) {
    switch (shape) {
      case Shape::origin:
        return ratio(own, other);
      case Shape::integer:
        return static_cast<double>(static_cast<std::int64_t>(ratio(own, other)));
      case Shape::constant:
        return 2;
      case Shape::log:
        return other <= 2 * own ? 1 : std::log2(ratio(own, other));
      case Shape::exp:
        return other <= own ? 2 : std::exp2(ratio(own, other));
      default:
        return 0;
    }
  }

 private:
  class Formula;

  // d
  static double ratio(std::int64_t own, std::int64_t other) {
    return other <= own ? 1 : static_cast<double>(other) / static_cast<double>(own);
  }
  double evaluate(double d, const StepInputs& inputs);

  Shape shape_ = Shape::none;
  std::unique_ptr<Formula> formula_;
};

}  // namespace arcsweep
