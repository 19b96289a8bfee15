#include "tests/support/model_result.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>

#include <fmt/format.h>

#include "core/replay/cost_model.hpp"
#include "tests/models/admission.hpp"

namespace arcsweep::testing {
namespace {

using NamedCounts = std::map<std::string, std::int64_t>;

// The requests as the point sees them: with the times and priorities that it gives a trace that has none.
std::vector<model::Request> as_seen(std::vector<model::Request> requests, const Trace& trace,
                                    const Point& point) {
  std::map<model::Key, unsigned> assigned;
  if (point.cost && trace.shape.priorities == 0) {
    const CostModel cost(*point.cost, trace);
    for (Page page = 0; page < trace.keys.size(); ++page)
      assigned[trace.keys[page]] = cost.assigned_priorities()[page];
  }
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (!assigned.empty()) requests[i].priority = assigned.at(requests[i].key);
    if (point.in_bytes) requests[i].size = std::max<std::uint64_t>(1, requests[i].size_bytes);
    if (point.rate != 0) requests[i].time_ns = std::llround(static_cast<double>(i) * 1e9 / point.rate);
  }
  return requests;
}

model::Config config_of(const Point& point, const TraceShape& shape) {
  model::Config config{
      .c = point.size, .c_bytes = scale_of(point, shape).size_bytes, .in_bytes = point.in_bytes};
  for (const Parameter& parameter : point.settings.declared()) {
    const std::string name(parameter.name);
    const bool text =
        parameter.kind == Kind::flag || parameter.kind == Kind::choice || parameter.kind == Kind::text;
    if (text) {
      config.texts[name] = point.settings.text(name);
    } else {
      config.numbers[name] = point.settings.number(name);
    }
  }
  return config;
}

// Follows a model's steps, to count them and to catch those that no cache could take.
class Auditor {
 public:
  explicit Auditor(std::uint64_t capacity) : capacity_(capacity) {}

  void record(const model::Request& request, const model::Step& step, Counters& counters) {
    const bool hit = step.outcome == model::Outcome::hit;
    // A cache that shrinks may evict the very page that is then missed.
    std::vector<model::Key> evicted = step.evicted;
    if (!hit && resident_.contains(request.key) && std::erase(evicted, request.key) == 1)
      evict(request.key, counters);
    if (hit != resident_.contains(request.key))
      throw std::logic_error(hit ? "hits a page that it lacks" : "misses a page that it holds");
    ++counters.accesses;
    counters.writes += request.write;
    counters.hits += hit;
    counters.write_hits += hit && request.write;
    counters.bypasses += step.outcome == model::Outcome::bypass;
    if (step.outcome == model::Outcome::insertion) {
      ++counters.insertions;
      held_ += resident_[request.key] = request.size;
    }
    if (request.write && step.outcome != model::Outcome::bypass) dirty_.insert(request.key);
    for (const model::Key key : evicted) evict(key, counters);
    if (held_ > capacity_) throw std::logic_error("holds more than c");
  }

 private:
  void evict(model::Key key, Counters& counters) {
    if (!resident_.contains(key)) throw std::logic_error("evicts a page that it lacks");
    held_ -= resident_.extract(key).mapped();
    ++(dirty_.erase(key) != 0 ? counters.dirty_evictions : counters.clean_evictions);
  }

  std::uint64_t capacity_;
  std::uint64_t held_ = 0;
  std::map<model::Key, std::uint64_t> resident_;
  std::set<model::Key> dirty_;
};

// The counters that weigh and price the steps after the warm-up.
void add_metered(const std::vector<model::Request>& requests, const std::vector<model::Step>& steps,
                 const TraceShape& shape, const Point& point, NamedCounts& counts) {
  const auto count = [&](const auto& amount) {
    std::int64_t sum = 0;
    for (std::size_t i = point.warmup; i < steps.size(); ++i)
      sum += amount(requests[i], steps[i].outcome == model::Outcome::hit, steps[i].tier);
    return sum;
  };
  if (shape.has_sizes) {
    counts["bytes"] = count([](const auto& request, bool, unsigned) { return request.size_bytes; });
    counts["hit_bytes"] =
        count([](const auto& request, bool hit, unsigned) { return hit * request.size_bytes; });
    counts["bytes_written"] = 0;
    for (std::size_t i = point.warmup; i < steps.size(); ++i) {
      const model::Outcome outcome = steps[i].outcome;
      if (outcome == model::Outcome::insertion || (outcome == model::Outcome::hit && requests[i].write))
        counts["bytes_written"] += static_cast<std::int64_t>(requests[i].size_bytes);
    }
  }
  if (!point.cost) return;
  for (unsigned k = 0; k < priority_count(*point.cost, shape); ++k) {
    counts[fmt::format("priority{}_accesses", k)] =
        count([&](const auto& request, bool, unsigned) { return request.priority == k; });
    for (unsigned i = 0; i < std::max<std::size_t>(1, tier_count(point)); ++i) {
      const std::int64_t hits = count([&](const auto& request, bool hit, unsigned tier) {
        return hit && tier == i && request.priority == k;
      });
      counts[fmt::format("tier{}_priority{}_hits", i, k)] = hits;
      counts[fmt::format("tier{}_hits", i)] += hits;
      counts[fmt::format("priority{}_hits", k)] += hits;
    }
  }
}

NamedCounts own_counters(NamedCounts at_end, NamedCounts at_warmup, const Point& point) {
  const Policy& policy = *point.policy;
  // A policy whose tiers are optional has its counters only with them.
  if (at_end.empty() && policy.tiers != nullptr && tier_count(point) == 0) return {};
  for (const CounterInfo& counter : policy.counters) {
    const std::string name(counter.name);
    if (!at_end.contains(name)) throw std::logic_error("does not count " + name);
    if (counter.level) at_warmup[name] = 0;
  }
  for (auto& [name, count] : at_end) count -= at_warmup[name];
  return at_end;
}

void sample_if_due(const model::Model& model, const Point& point, std::uint64_t accesses, Result& result) {
  const Counters& counters = result.counters;
  if (point.timeline == 0 ||
      counters.accesses != (accesses - point.warmup) * (result.timeline.size() + 1) / point.timeline) {
    return;
  }
  Sample sample{point.warmup + counters.accesses, counters.accesses, counters.hits,
                model.target().value_or(NAN), static_cast<std::int8_t>(model.state().value_or(-1))};
  for (const Sample& earlier : result.timeline) {
    sample.accesses -= earlier.accesses;
    sample.hits -= earlier.hits;
  }
  result.timeline.push_back(sample);
}

Result replay_model(model::Model& model, const std::vector<model::Request>& requests, const TraceShape& shape,
                    const Point& point) {
  Result result;
  Auditor auditor(point.size);
  std::vector<model::Step> steps;
  Counters uncounted;
  NamedCounts at_warmup;
  for (const model::Request& request : requests) {
    const bool counted = steps.size() >= point.warmup;
    steps.push_back(model.access(request));
    auditor.record(request, steps.back(), counted ? result.counters : uncounted);
    if (steps.size() == point.warmup) at_warmup = model.extras();
    if (counted) sample_if_due(model, point, requests.size(), result);
  }
  NamedCounts counts = own_counters(model.extras(), at_warmup, point);
  add_metered(requests, steps, shape, point, counts);
  for (const auto& [name, count] : counts) result.extras.push_back({name, count});
  return result;
}

template <class T>
std::string difference(std::string_view what, const T& actual, const T& expected) {
  return actual == expected ? "" : fmt::format("{} is {}, expected {}\n", what, actual, expected);
}

std::string extra_as_text(const std::vector<Extra>& extras, const std::string& name) {
  const auto found = std::ranges::find(extras, name, &Extra::name);
  if (found == extras.end()) return "missing";
  return std::visit([](auto value) { return fmt::format("{}", value); }, found->value);
}

// Of the first sample that differs.
std::string timeline_differences(const std::vector<Sample>& actual, const std::vector<Sample>& expected) {
  std::string text = difference("the number of samples", actual.size(), expected.size());
  for (std::size_t i = 0; text.empty() && i < expected.size(); ++i) {
    const Sample& got = actual[i];
    const Sample& want = expected[i];
    text = difference("end", got.end, want.end) + difference("accesses", got.accesses, want.accesses) +
           difference("hits", got.hits, want.hits);
    if (!std::isnan(want.p)) text += difference("p", got.p, want.p);
    if (want.state >= 0) text += difference<int>("state", got.state, want.state);
    if (!text.empty()) return fmt::format("in the sample that ends at {}:\n{}", want.end, text);
  }
  return text;
}

}  // namespace

Result model_result(const std::vector<model::Request>& requests, const Trace& trace, const Point& point,
                    const model::Factory& factory) {
  const std::vector<model::Request> seen = as_seen(requests, trace, point);
  model::Config config = config_of(point, trace.shape);
  config.trace = &seen;
  const std::string name(point.policy->name);
  if (!factory && !model::registry().contains(name))
    return {.error = "tests/models/ has no model of " + name};
  try {
    auto model = factory ? factory(config) : model::registry().at(name)(config);
    if (point.settings.has("admit")) model = std::make_unique<model::Admission>(config, std::move(model));
    return replay_model(*model, seen, trace.shape, point);
  } catch (const std::logic_error& error) {
    return {.error = std::string("the model: ") + error.what()};
  }
}

std::string differences(const Result& actual, const Result& expected) {
  if (!actual.error.empty()) return "the replay failed: " + actual.error;
  if (!expected.error.empty()) return expected.error;
  const Counters& got = actual.counters;
  const Counters& want = expected.counters;
  std::string text = difference("accesses", got.accesses, want.accesses) +
                     difference("writes", got.writes, want.writes) + difference("hits", got.hits, want.hits) +
                     difference("write_hits", got.write_hits, want.write_hits) +
                     difference("insertions", got.insertions, want.insertions) +
                     difference("bypasses", got.bypasses, want.bypasses) +
                     difference("clean_evictions", got.clean_evictions, want.clean_evictions) +
                     difference("dirty_evictions", got.dirty_evictions, want.dirty_evictions);
  for (const Extra& extra : expected.extras) {
    text += difference(extra.name, extra_as_text(actual.extras, extra.name),
                       extra_as_text(expected.extras, extra.name));
  }
  return text + timeline_differences(actual.timeline, expected.timeline);
}

std::string describe(std::uint64_t seed, const Point& point) {
  return fmt::format("seed {}: {};timeline={}", seed, identity(point), point.timeline);
}

}  // namespace arcsweep::testing
