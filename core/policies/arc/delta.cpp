#include "core/policies/arc/delta.hpp"

#include <array>
#include <limits>
#include <mutex>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>
#include <muParser.h>

#include "core/base/text.hpp"

namespace arcsweep {
namespace {

// In the order of StepFunction::Shape.
constexpr std::array<std::string_view, 5> step_names{"origin", "integer", "const", "log", "exp"};
constexpr std::size_t longest_formula = 1000;

}  // namespace

class StepFunction::Formula {
 public:
  // Throws mu::ParserError.
  Formula(std::string text, double c) : text_(std::move(text)), c_(c) {
    // muparser sets up static tables and a locale while it parses.
    static std::mutex parsing;
    const std::lock_guard lock(parsing);
    parser_ = std::make_unique<mu::Parser>();
    // The optimiser regroups products and sums, which changes their rounding.
    parser_->EnableOptimizer(false);
    parser_->DefineFun("floor", static_cast<double (*)(double)>([](double x) { return std::floor(x); }));
    parser_->DefineFun("ceil", static_cast<double (*)(double)>([](double x) { return std::ceil(x); }));
    // muparser's own divides two logarithms, and would differ from the named `log` in the last place.
    parser_->DefineFun("log2", static_cast<double (*)(double)>([](double x) { return std::log2(x); }));
    parser_->DefineConst("c", c);
    constexpr std::array<const char*, 6> names{"d", "p", "t1", "t2", "b1", "b2"};
    for (std::size_t i = 0; i < names.size(); ++i) parser_->DefineVar(names[i], &variables_[i]);
    parser_->SetExpr(text_);
    parser_->Eval();
  }

  [[nodiscard]] std::unique_ptr<Formula> copy() const { return std::make_unique<Formula>(text_, c_); }
  [[nodiscard]] int results() const { return parser_->GetNumResults(); }

  double operator()(double d, const StepInputs& in) {
    const auto real = [](std::int64_t length) { return static_cast<double>(length); };
    variables_ = {d, in.p, real(in.t1), real(in.t2), real(in.b1), real(in.b2)};
    const double step = parser_->Eval();
    if (step >= 0) return step;
    throw std::domain_error(
        fmt::format("delta = {} yields {} at d = {}, p = {}, t1 = {}, t2 = {}, b1 = {}, b2 = {}; a step must "
                    "be 0 or more",
                    in_quotes(text_), std::isnan(step) ? "NaN" : fmt::to_string(step), d, in.p, in.t1, in.t2,
                    in.b1, in.b2));
  }

 private:
  std::string text_;
  double c_;
  std::array<double, 6> variables_{};
  std::unique_ptr<mu::Parser> parser_;
};

StepFunction::StepFunction(std::string_view text, std::uint64_t c) {
  if (is_formula(text)) {
    shape_ = Shape::formula;
    own_weight_ = -1;
    own_.formula = std::make_shared<Formula>(std::string(text), static_cast<double>(c));
    return;
  }
  shape_ = static_cast<Shape>(std::ranges::find(step_names, text) - step_names.begin());
  steady_step_ = shape_ == Shape::constant || shape_ == Shape::exp ? 2 : 1;
  own_weight_ = shape_ == Shape::log ? 2 : 1;
  other_weight_ = shape_ == Shape::constant ? 0 : 1;
}

StepFunction::OwnFormula::OwnFormula(const OwnFormula& other) { *this = other; }

StepFunction::OwnFormula& StepFunction::OwnFormula::operator=(const OwnFormula& other) {
  if (this != &other) formula = other.formula ? other.formula->copy() : nullptr;
  return *this;
}

bool StepFunction::is_formula(std::string_view text) {
  return std::ranges::find(step_names, text) == step_names.end();
}

std::string StepFunction::normalise(std::string_view text) {
  std::string formula = lower_case(trim(text));
  if (!is_formula(formula)) return formula;
  const auto refuse = [&](const std::string& cause) {
    return InputError(
        fmt::format("{} is neither a name nor a formula: {}", in_quotes(formula), cause),
        suggest(formula, step_names) + " A formula, such as sqrt(d), may use d, c, p, t1, t2, b1 and b2.");
  };
  if (formula.size() > longest_formula)
    throw refuse(fmt::format("it is over {} characters long", longest_formula));
  for (std::size_t at = formula.find('='); at != std::string::npos; at = formula.find('=', at + 2)) {
    const bool compares =
        (at > 0 && std::string_view("<>!").find(formula[at - 1]) != std::string_view::npos) ||
        formula[at + 1] == '=';
    if (!compares) throw refuse(fmt::format("it assigns at position {}", at + 1));
  }
  try {
    if (Formula(formula, 1).results() != 1) throw refuse("it has a comma outside a function's brackets");
  } catch (const mu::ParserError& error) {
    const auto position =
        std::clamp<std::int64_t>(error.GetPos() + 1, 1, static_cast<std::int64_t>(formula.size()) + 1);
    // muparser's own message counts from 0.
    const std::string message =
        error.GetMsg().substr(0, std::min(error.GetMsg().find(" found at "), error.GetMsg().find(" at ")));
    throw refuse(
        fmt::format("{} at position {}", message, error.GetPos() < 0 ? formula.size() + 1 : position));
  }
  return formula;
}

double StepFunction::evaluate(double d, StepInputs inputs) { return (*own_.formula)(d, inputs); }

}  // namespace arcsweep
