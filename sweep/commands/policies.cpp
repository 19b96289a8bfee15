#include <algorithm>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/text.hpp"
#include "core/parts/admission.hpp"
#include "core/policy.hpp"
#include "core/replay/cost_model.hpp"
#include "io/own_policy/own_policy.hpp"
#include "io/store/columns.hpp"
#include "sweep/grid/policy_block.hpp"
#include "sweep/options.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/view/text_table.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view policies_usage = R"(Usage: sweep policies [NAME | mine.cpp]

Lists the policies. With a name, shows that policy's parameters, each of which
can be an axis of a grid, and its own counters. The name "admission" shows the
parameters that most policies share, and "cost" the keys of a grid's [cost] table.)";

constexpr std::string_view cost_summary =
    "The keys of a grid's [cost] table, which prices every policy alike";

constexpr std::string_view admission_summary =
    "A gate in front of a policy: a miss that it refuses is a bypass, and the policy never sees it";

constexpr std::string_view reference_preface = R"(# Parameters and counters

`sweep policies --markdown` writes this page from the declarations in the source. Every parameter can be an axis of a
[grid](grid.md), which also explains how values are spelled, and has a column in the [store](results.md).
)";

std::string kind_text(const Parameter& parameter) {
  switch (parameter.kind) {
    case Kind::amount:
      return "amount";
    case Kind::pages:
      return "amount, rounded down";
    case Kind::bytes:
      return "bytes";
    case Kind::duration:
      return "duration";
    case Kind::real:
      return "number";
    case Kind::integer:
      return "whole number";
    case Kind::flag:
      return "true, false";
    case Kind::choice:
      return fmt::format("{}", fmt::join(parameter.choices, ", "));
    case Kind::text:
      break;
  }
  return "text";
}

std::string values_text(const Parameter& parameter) {
  const std::string_view least = parameter.least.empty() ? "0" : parameter.least;
  if (!parameter.most.empty())
    return fmt::format("{}, {} to {}", kind_text(parameter), least, parameter.most);
  return least == "0" ? kind_text(parameter) : fmt::format("{}, from {}", kind_text(parameter), least);
}

bool is_of_admission(const Parameter& parameter) { return parameter.switched_by == "admit"; }

std::vector<Parameter> own_parameters(const Policy& policy) {
  std::vector<Parameter> own = policy.parameters;
  std::erase_if(own, is_of_admission);
  return own;
}

// `admission` leads to its parameters.
std::string abilities_text(const Policy& policy, std::string_view admission) {
  const std::string_view units = policy.units == Units::objects ? "pages or objects"
                                 : policy.units == Units::bytes ? "bytes, where objects have sizes"
                                                                : "pages, objects or bytes";
  const bool gated = std::ranges::any_of(policy.parameters, is_of_admission);
  return fmt::format("Its size counts {}{}{}.", units, gated ? ", and it takes " : "",
                     gated ? admission : "");
}

void print_parameters(std::span<const Parameter> parameters) {
  if (parameters.empty()) fmt::print("\nIt has no parameters of its own.\n");
  for (const Parameter& parameter : parameters) {
    fmt::print("\n  {} = {}   ({})\n      {}\n", parameter.name, parameter.fallback, values_text(parameter),
               parameter.meaning);
  }
}

void print_policy(const Policy& policy) {
  fmt::print("{}: {}\n{}\n", policy.name, policy.summary,
             abilities_text(policy, "admission (sweep policies admission)"));
  const std::vector<Parameter> parameters = own_parameters(policy);
  if (!parameters.empty()) fmt::print("\nParameters, with their defaults:\n");
  print_parameters(parameters);
  if (policy.counters.empty()) return;
  fmt::print("\nCounters, beside those of every policy:\n\n");
  std::vector<std::pair<std::string, std::string>> facts;
  for (const CounterInfo& counter : policy.counters)
    facts.emplace_back("  " + std::string(counter.name), counter.meaning);
  print_facts(facts);
}

void print_policy_list() {
  std::vector<std::pair<std::string, std::string>> facts;
  for (const Policy& policy : policies()) facts.emplace_back(policy.name, policy.summary);
  print_facts(facts);
  fmt::print("\nFor a policy's parameters: sweep policies NAME\n");
}

std::string markdown_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("|*<[").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

void print_markdown_section(std::string_view title, std::string_view summary,
                            std::span<const Parameter> parameters, std::span<const CounterInfo> counters) {
  fmt::print("\n## {}\n\n{}{}\n", title, summary, summary.ends_with('.') ? "" : ".");
  if (!parameters.empty())
    fmt::print("\n| parameter | default | values | meaning |\n| --- | --- | --- | --- |\n");
  for (const Parameter& parameter : parameters) {
    fmt::print("| `{}` | {} | {} | {} |\n", parameter.name, markdown_text(parameter.fallback),
               values_text(parameter), markdown_text(parameter.meaning));
  }
  if (!counters.empty()) fmt::print("\n| counter | meaning |\n| --- | --- |\n");
  for (const CounterInfo& counter : counters)
    fmt::print("| `{}` | {} |\n", counter.name, markdown_text(counter.meaning));
}

void print_reference() {
  fmt::print("{}", reference_preface);
  std::vector<CounterInfo> common;
  for (const CommonColumn& column : common_columns()) {
    if (column.role == Role::counter || column.role == Role::derived)
      common.push_back({column.name, column.meaning});
  }
  print_markdown_section("Every policy", "An access is a hit, an insertion or a bypass", {}, common);
  for (const Policy& policy : policies()) {
    print_markdown_section(fmt::format("`{}`", policy.name),
                           fmt::format("{}. {}", markdown_text(policy.summary),
                                       abilities_text(policy, "[admission](#admission)")),
                           own_parameters(policy), policy.counters);
  }
  print_markdown_section("Admission", admission_summary, admission_parameters(), {});
  print_markdown_section("Cost model", markdown_text(cost_summary), cost_parameters(), {});
}

}  // namespace

int policies_command(const Arguments& arguments) {
  po::options_description options;
  options.add_options()("markdown", "print all policies in full, as the manual's page");
  const auto given = parse_options(arguments, policies_usage, options);
  if (!given) return 0;
  const bool markdown = given->count("markdown") != 0;
  const std::vector<std::string> names = operands(*given, 0, markdown ? 0 : 1, "");
  if (markdown) {
    print_reference();
  } else if (names.empty()) {
    print_policy_list();
  } else if (lower_case(names.front()) == "cost") {
    fmt::print("{}:\n", cost_summary);
    print_parameters(cost_parameters());
  } else if (lower_case(names.front()) == "admission") {
    fmt::print("{}:\n", admission_summary);
    print_parameters(admission_parameters());
  } else {
    const std::string& word = names.front();
    print_policy(is_policy_file(word) ? compile_policy(word, default_import_folder, tell)
                                      : find_policy(word));
  }
  return 0;
}

}  // namespace arcsweep
