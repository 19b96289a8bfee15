#include "io/store/catalog.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "core/base/text.hpp"
#include "core/policy_source.hpp"
#include "core/scaled_point.hpp"

namespace arcsweep {
namespace {

// The other parameters that a derived default names: "small" for "c - small".
std::string leaders_of(const Parameter& follower, const Policy& policy) {
  std::string words(follower.fallback);
  std::ranges::replace_if(
      words, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '_'; }, ' ');
  std::string leaders;
  for (const std::string_view word : split(words, ' ')) {
    if (std::ranges::find(policy.parameters, word, &Parameter::name) != policy.parameters.end())
      leaders.append(leaders.empty() ? "" : ",").append(word);
  }
  return leaders;
}

// A sample does not know the hash of the trace that it came from, but it does know these of it.
std::pair<std::uint64_t, std::uint64_t> whole_counts(const Catalog& catalog, const std::string& hash) {
  const auto found = catalog.traces.find(hash);
  if (found == catalog.traces.end()) return {};
  const TraceShape whole = whole_shape(found->second.shape, found->second.sampling);
  return {whole.accesses, whole.writes};
}

// When a name comes to stand for other content, neither the old trace nor its samples stay current.
void forget_other_content(Catalog& catalog, const Catalog& later) {
  std::map<std::string_view, std::pair<std::uint64_t, std::uint64_t>> counts;
  for (const auto& [sample, hash] : later.current_samples) counts[sample.trace] = whole_counts(later, hash);
  for (const auto& [name, hash] : later.current_hashes) counts[name] = whole_counts(later, hash);
  const auto differs = [&](const std::string& name, const std::string& hash) {
    const auto found = counts.find(name);
    return found != counts.end() && found->second != whole_counts(catalog, hash);
  };
  const auto replaced = [&](const std::string& name) {
    const auto before = catalog.current_hashes.find(name);
    const auto now = later.current_hashes.find(name);
    return before != catalog.current_hashes.end() && now != later.current_hashes.end() && *before != *now;
  };
  std::erase_if(catalog.current_samples, [&](const auto& entry) {
    return replaced(entry.first.trace) || differs(entry.first.trace, entry.second);
  });
  std::erase_if(catalog.current_hashes,
                [&](const auto& entry) { return differs(entry.first, entry.second); });
}

void adopt_grids(std::vector<GridRecord>& grids, const std::vector<GridRecord>& later) {
  for (GridRecord grid : later) {
    for (const GridRecord& old : grids) {
      if (old.id == grid.id) grid.done = std::max(grid.done, old.done);
    }
    std::erase_if(grids, [&](const GridRecord& old) { return old.id == grid.id || old.text == grid.text; });
    grids.push_back(std::move(grid));
  }
}

template <class Map>
void overwrite_entries(Map& map, const Map& later) {
  for (const auto& [key, value] : later) map.insert_or_assign(key, value);
}

}  // namespace

void Catalog::enter(const std::string& name, const TraceSummary& trace) {
  traces.emplace(trace.hash, trace);
  if (trace.sampling.sampled()) {
    current_samples[{name, trace.sampling.share, trace.sampling.seed}] = trace.hash;
  } else {
    current_hashes[name] = trace.hash;
  }
}

void Catalog::enter(const Policy& policy) {
  const std::string name(policy.name);
  if (policy.source != nullptr) {
    sources.emplace(policy.source->hash, policy.source->text);
    current_sources[name] = policy.source->hash;
  }
  auto& spellings = defaults[name];
  auto& followers = follows[name];
  for (const Parameter& parameter : policy.parameters) {
    spellings.emplace(parameter.name, parameter.fallback);
    if (parameter.derive == nullptr) continue;
    if (const std::string leaders = leaders_of(parameter, policy); !leaders.empty())
      followers.emplace(parameter.name, leaders);
  }
}

bool Catalog::adopt(const Catalog& later) {
  const auto state = [&] {
    return std::tuple(current_hashes, current_samples, current_sources, grids, left_out, rank_by);
  };
  const auto before = state();
  forget_other_content(*this, later);
  traces.insert(later.traces.begin(), later.traces.end());
  sources.insert(later.sources.begin(), later.sources.end());
  overwrite_entries(current_hashes, later.current_hashes);
  overwrite_entries(current_samples, later.current_samples);
  overwrite_entries(current_sources, later.current_sources);
  overwrite_entries(defaults, later.defaults);
  overwrite_entries(follows, later.follows);
  adopt_grids(grids, later.grids);
  if (!later.grids.empty()) {
    left_out = later.left_out;
    rank_by = later.rank_by;
  }
  return state() != before;
}

}  // namespace arcsweep
