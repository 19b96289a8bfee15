#include "core/parts/admission.hpp"

#include <algorithm>
#include <deque>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

// Remembers the objects that it has turned away, the latest `history` of them or all.
class OnSecondRequest final : public detail::Gate {
 public:
  explicit OnSecondRequest(const Setup& setup)
      : history_(setup.settings.whole("admit_history")),
        in_bytes_(setup.in_bytes),
        known_(setup.trace.footprint) {}

  bool admits(Page page, std::uint64_t bytes) override {
    if (known_[page]) return true;
    known_[page] = true;
    if (history_ == 0) return false;
    order_.push_back({page, in_bytes_ ? std::max<std::uint64_t>(1, bytes) : 1});
    for (remembered_ += order_.back().size; remembered_ > history_; order_.pop_front()) {
      known_[order_.front().page] = false;
      remembered_ -= order_.front().size;
    }
    return false;
  }

 private:
  struct Refused {
    Page page;
    std::uint64_t size;
  };

  std::uint64_t history_;
  bool in_bytes_;
  std::vector<bool> known_;
  std::deque<Refused> order_;
  std::uint64_t remembered_ = 0;
};

class ByChance final : public detail::Gate {
 public:
  explicit ByChance(const Settings& settings)
      : chance_(settings.number("admit_chance")), random_(~settings.whole("admit_seed")) {}

  bool admits(Page /*page*/, std::uint64_t /*bytes*/) override { return random_.fraction() < chance_; }

 private:
  double chance_;
  Random random_;  // Seeded with the complement, so that it does not echo a policy's own generator.
};

class BySize final : public detail::Gate {
 public:
  explicit BySize(const Settings& settings) : largest_bytes_(settings.whole("admit_size")) {}

  bool admits(Page /*page*/, std::uint64_t bytes) override { return bytes <= largest_bytes_; }

 private:
  std::uint64_t largest_bytes_;
};

}  // namespace

std::vector<Parameter> admission_parameters() {
  std::vector<Parameter> parameters{
      {.name = "admit",
       .kind = Kind::choice,
       .fallback = "all",
       .meaning = "Which misses may enter: all, those on their second request, some by chance, or by size",
       .choices = {"all", "second", "chance", "size"}},
      {"admit_history", Kind::pages, "0", "For second: how many refused objects are remembered; 0 for all"},
      {"admit_chance", Kind::real, "0.5", "For chance: the probability that a miss enters", "0", "1"},
      {"admit_seed", Kind::integer, "1", "For chance: the seed"},
      {.name = "admit_size",
       .kind = Kind::bytes,
       .fallback = "1MiB",
       .meaning = "For size: the largest request that enters",
       .per_object = true}};
  for (Parameter& parameter : parameters) parameter.switched_by = "admit";
  return parameters;
}

bool has_gate(const Settings& settings) { return settings.has("admit") && settings.text("admit") != "all"; }

void check_admission(const Settings& settings, const Spellings& given, const TraceShape& trace) {
  if (has_gate(settings) && settings.text("admit") == "size" && !trace.has_sizes) {
    throw ParameterError("admit", "the trace's objects have no sizes to admit them by",
                         R"(Write "second" or "chance", or use a trace with sizes.)");
  }
  if (given.contains("admit")) return;
  for (const Parameter& parameter : settings.declared()) {
    if (parameter.switched_by != "admit" || !given.contains(parameter.name)) continue;
    throw ParameterError(std::string(parameter.name), "it has no effect while every miss is admitted",
                         R"(Add admit = "second", "chance" or "size".)");
  }
}

std::unique_ptr<detail::Gate> make_gate(const Setup& setup) {
  if (!has_gate(setup.settings)) return nullptr;
  const std::string& rule = setup.settings.text("admit");
  if (rule == "second") return std::make_unique<OnSecondRequest>(setup);
  if (rule == "chance") return std::make_unique<ByChance>(setup.settings);
  return std::make_unique<BySize>(setup.settings);
}

std::uint64_t gate_bytes_per_page(const Settings& settings) {
  if (!has_gate(settings) || settings.text("admit") != "second") return 0;
  return settings.whole("admit_history") == 0 ? 1 : 18;
}

}  // namespace arcsweep
