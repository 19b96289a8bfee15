#include "sweep/plan/bad_traces.hpp"

#include <set>
#include <string_view>

#include <fmt/format.h>

#include "sweep/view/units.hpp"

namespace arcsweep {

std::string BadTrace::reason() const {
  const std::string message = error.what();
  return message.substr(0, message.rfind("\n  " + error.remedy()));
}

std::vector<BadTrace> bad_sources(const TraceSet& traces) {
  std::vector<BadTrace> bad;
  for (const TraceSet::Source& source : traces.sources()) {
    if (source.refusal && source.grid_trace != nullptr) bad.push_back({source.name, "", *source.refusal});
  }
  return bad;
}

std::string list_bad_traces(std::span<const BadTrace> bad) {
  std::string text;
  for (std::size_t i = 0; i < bad.size(); ++i) {
    const BadTrace& trace = bad[i];
    text += fmt::format("\n  {}{}: {}", trace.name, trace.size.empty() ? "" : " at size " + trace.size,
                        trace.reason());
    if (i + 1 == bad.size() || bad[i + 1].error.remedy() != trace.error.remedy())
      text += "\n    " + trace.error.remedy();
  }
  return text;
}

void refuse_traces(std::span<const BadTrace> bad, std::size_t traces) {
  if (bad.empty()) return;
  std::set<std::string_view> names;
  for (const BadTrace& trace : bad) names.insert(trace.name);
  const std::string way_on =
      R"(To run the rest all the same, put on_bad_trace = "skip" at the top of the grid.)";
  if (names.size() == 1) {
    const BadTrace& trace = bad.front();
    throw InputError(trace.reason(), trace.error.remedy() + (traces > 1 ? "\n  " + way_on : ""));
  }
  throw InputError(fmt::format("{} cannot be used:{}", counted(names.size(), "trace"), list_bad_traces(bad)),
                   traces > names.size() ? way_on : "That is all of them.");
}

}  // namespace arcsweep
