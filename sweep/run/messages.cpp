#include "sweep/run/messages.hpp"

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <set>

#include <fmt/format.h>

#include "core/policy_source.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_lines_told = 10;

// Describes only those that are shown: there may be a million.
template <class Item, class Describe>
void tell_points(const std::vector<Item>& items, Describe describe) {
  std::vector<std::string> lines(items.size());
  for (std::size_t i = 0; i < std::min(items.size(), most_lines_told); ++i) lines[i] = describe(items[i]);
  tell_first_few(lines, "  ");
}

void tell_left_out(std::span<const BadTrace> left_out) {
  if (left_out.empty()) return;
  std::set<std::string_view> names;
  for (const BadTrace& trace : left_out) names.insert(trace.name);
  const std::size_t shown = std::min(left_out.size(), most_lines_told);
  const bool in_part =
      std::ranges::any_of(left_out, [](const BadTrace& trace) { return !trace.size.empty(); });
  tell(fmt::format("sweep: leaving out {}{}:{}", counted(names.size(), "trace"),
                   in_part ? ", wholly or at a size" : "", list_bad_traces(left_out.first(shown))));
  if (shown < left_out.size())
    tell(fmt::format("  and {} more, which the store lists", grouped(left_out.size() - shown)));
}

void tell_screens(const Plan& plan) {
  const Screening::Tally& tally = plan.screens();
  const auto cases = [](std::size_t count) { return counted(count, "case") + " (a policy, trace and size)"; };
  if (tally.cheaper_exactly != 0)
    tell(fmt::format("Note: in {} exact replay is cheaper than screening, so every setting runs exactly",
                     cases(tally.cheaper_exactly)));
  if (tally.not_worth_the_risk != 0)
    tell(fmt::format(
        "Note: in {} the policy samples badly and screening would save little, so every setting runs exactly",
        cases(tally.not_worth_the_risk)));
  if (tally.not_sampled == 0) return;
  const std::string& why =
      tally.why_not_sampled.empty() ? plan.remarks().why_no_sample : tally.why_not_sampled;
  tell(fmt::format("Note: in {} no sample serves, so every setting runs exactly{}", cases(tally.not_sampled),
                   why.empty() ? "" : ". In the first:\n  " + why));
}

}  // namespace

void tell(const std::string& message) { std::fputs((message + "\n").c_str(), stderr); }

void tell_first_few(std::span<const std::string> lines, std::string_view indent, std::string_view more) {
  for (const std::string& line : lines.first(std::min(lines.size(), most_lines_told)))
    tell(std::string(indent) + line);
  if (lines.size() > most_lines_told)
    tell(fmt::format("{}and {} more{}", indent, grouped(lines.size() - most_lines_told), more));
}

void tell_plan(const Plan& plan, bool quiet) {
  const Plan::Remarks& remarks = plan.remarks();
  tell_left_out(remarks.left_out);
  for (const std::string& warning : remarks.sampling_warnings) tell("Warning: " + warning);
  for (const std::string& warning : plan.screens().warnings)
    tell("Warning: the screen may miss the best settings: " + warning);
  if (quiet) return;
  if (remarks.priced != 0 && remarks.unpriced != 0)
    tell("Note: only points with tiers are priced; a line [cost] in the grid prices all");
  for (const GridPolicy& block : plan.grid().policies) {
    if (!block.draws || block.draws->passed_over() == 0) continue;
    tell(fmt::format("Note: passed over {} that {} refuses, and drew others",
                     counted(block.draws->passed_over(), "draw"), block.policy->name));
  }
  if (remarks.passed_over != 0) {
    tell(fmt::format("Note: passed over {} that the policy refuses at that size or on that trace",
                     counted(remarks.passed_over, "drawn point")));
  }
  tell_screens(plan);
}

std::string misfit_error(const Agenda::Misfit& misfit, std::uint64_t memory_bytes) {
  return fmt::format("needs {} of memory, and a rank has {}", bytes_text(misfit.memory_bytes),
                     bytes_text(memory_bytes));
}

void tell_misfits(const Plan& plan, const Agenda& agenda, std::uint64_t memory_bytes) {
  if (agenda.misfits.empty()) return;
  tell(
      fmt::format("sweep: {} cannot fit in memory, and will fail:", counted(agenda.misfits.size(), "point")));
  tell_points(agenda.misfits, [&](const Agenda::Misfit& misfit) {
    return plan.describe(misfit.point) + " " + misfit_error(misfit, memory_bytes);
  });
  tell("  Raise --memory, or run fewer ranks on a node.");
}

std::string_view stop_text(int signal) { return signal == SIGINT ? "interrupted" : "told to stop"; }

void tell_stopped(int signal, std::size_t points_done, std::size_t points) {
  tell(fmt::format("sweep: {}, with {} of {} done and saved\n  Run the same command again to go on.",
                   stop_text(signal), grouped(points_done), counted(points, "point")));
}

void tell_failures(const Plan& plan, std::vector<Recorder::Failure> failures) {
  if (failures.empty()) return;
  std::ranges::sort(failures, {}, &Recorder::Failure::point);
  tell(fmt::format("sweep: {} failed; the next run tries again:", counted(failures.size(), "point")));
  tell_points(failures, [&](const Recorder::Failure& failure) {
    return plan.describe(failure.point) + ": " + failure.error;
  });
}

std::string crash_text(const Plan& plan, const TaskCrash& crash) {
  const std::vector<std::uint32_t>& points = crash.task().batch.points;
  const std::string others =
      points.size() == 1 ? ""
                         : fmt::format(", in a pass with {},", counted(points.size() - 1, "other point"));
  const PolicySource* source = plan.policy(points.front()).source;
  const std::string remedy = source != nullptr
                                 ? "To find the fault: sweep check-policy " + shell_word(source->path)
                                 : "Please report this, with the grid.";
  return fmt::format("{}{} {}\n  Finished points are saved in the store's journal. {}",
                     plan.describe(points.front()), others, crash.what(), remedy);
}

}  // namespace arcsweep
