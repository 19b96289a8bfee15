#include "io/own_policy/declaration.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <string>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/text.hpp"
#include "core/parts/admission.hpp"
#include "core/replay/cost_model.hpp"
#include "io/store/columns.hpp"

namespace arcsweep {
namespace {

constexpr std::array<std::string_view, 9> kind_spellings{"amount",  "pages", "bytes",  "duration", "real",
                                                         "integer", "flag",  "choice", "text"};

// What a [[policy]] block, or a row, has beside the common columns and the cost model's parameters.
constexpr std::string_view other_taken_names =
    "name source sizes size_unit draws draw_seed screen sampling sampling_seed";

void check_spelling(std::string_view what, std::string_view name, std::string_view signs) {
  const auto is_letter = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  const auto is_allowed = [&](char letter) {
    return is_letter(letter) || (letter >= '0' && letter <= '9') ||
           signs.find(letter) != std::string_view::npos;
  };
  if (!name.empty() && is_letter(name.front()) && std::ranges::all_of(name, is_allowed)) return;
  throw InputError(fmt::format("{} is no name for a {}", in_quotes(name), what),
                   fmt::format("Start with a small letter, and go on with those, digits and {}", signs));
}

bool is_taken(std::string_view name) {
  const auto is_it = [&](const auto& entry) { return entry.name == name; };
  const std::vector<std::string_view> others = split(other_taken_names, ' ');
  return name.ends_with("_spec") || std::ranges::find(others, name) != others.end() ||
         std::ranges::any_of(common_columns(), is_it) || std::ranges::any_of(cost_parameters(), is_it) ||
         std::ranges::any_of(admission_parameters(), is_it);
}

// A parameter or a counter. Those of one name share a column, whichever policy has them.
void check_column(std::string_view name, const Parameter* parameter, std::set<std::string_view>& earlier) {
  const std::string_view what = parameter != nullptr ? "parameter" : "counter";
  check_spelling(what, name, "_");
  const auto refuse = [&](const std::string& cause, const std::string& other_remedy = "") {
    throw InputError(fmt::format("the {} {} {}", what, name, cause),
                     "Give it another name" + other_remedy + ".");
  };
  if (!earlier.insert(name).second) refuse("has the name of one before it");
  if (is_taken(name)) refuse("has a name that grids or stores use already");
  for (const Policy& other : policies()) {
    const auto twin = std::ranges::find(other.parameters, name, &Parameter::name);
    const bool is_parameter = twin != other.parameters.end();
    const bool is_counter =
        std::ranges::find(other.counters, name, &CounterInfo::name) != other.counters.end();
    if (parameter != nullptr ? is_counter : is_parameter)
      refuse(fmt::format("is a {} of {}", is_counter ? "counter" : "parameter", other.name));
    if (parameter != nullptr && is_parameter && twin->kind != parameter->kind) {
      refuse(fmt::format("shares its column with that of {}, which is of another kind", other.name),
             fmt::format(", or Kind::{}", kind_spellings.at(static_cast<std::size_t>(twin->kind))));
    }
  }
}

void check_parameter(const Parameter& parameter, const Policy& policy) {
  const auto refuse = [&](std::string_view cause, const std::string& remedy) {
    throw InputError(fmt::format("the parameter {} {}", parameter.name, cause), remedy);
  };
  if (parameter.fallback.empty() && parameter.kind != Kind::text)
    refuse("has no default", R"(Spell one as a grid would, such as "0.5" or "c/4".)");
  if (parameter.kind == Kind::choice && parameter.choices.empty())
    refuse("has no choices", "List them in .choices.");
  if (parameter.kind == Kind::text && parameter.normalise == nullptr)
    refuse("is a text that nothing checks", "Give it a .normalise function, or make it a choice.");
  if (parameter.switched_by.empty()) return;
  const auto found = std::ranges::find(policy.parameters, parameter.switched_by, &Parameter::name);
  if (found == policy.parameters.end() || (found->kind != Kind::flag && found->kind != Kind::choice))
    refuse("is switched by something that is no flag or choice of this policy", "Mend its .switched_by.");
}

}  // namespace

void check_declaration(const Policy& policy) {
  check_spelling("policy", policy.name, "-_");
  if (std::ranges::find(policies(), policy.name, &Policy::name) != policies().end()) {
    throw InputError(fmt::format("{} is the name of a built-in policy", in_quotes(policy.name)),
                     fmt::format(R"(Give yours another, such as .name = "my-{}".)", policy.name));
  }
  if (policy.rules == nullptr || policy.demand == nullptr)
    throw InputError("the policy's .rules or .demand is null", "Declare .rules = rules<YourClass>.");
  std::set<std::string_view> names;
  for (const Parameter& parameter : policy.parameters) {
    check_column(parameter.name, &parameter, names);
    check_parameter(parameter, policy);
  }
  for (const CounterInfo& counter : policy.counters) check_column(counter.name, nullptr, names);
}

}  // namespace arcsweep
