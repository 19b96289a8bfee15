#include "sweep/grid/draws.hpp"

#include <algorithm>
#include <optional>
#include <unordered_set>

#include <arcsweep/random.hpp>
#include <boost/random/sobol.hpp>
#include <fmt/format.h>

#include "sweep/grid/checks.hpp"

namespace arcsweep {
namespace {

// After so many draws in a row that bring nothing new, there is taken to be no more.
std::uint64_t fruitless_draws_allowed(std::uint64_t found) { return 2000 + 16 * found; }

// Those with several values, in the order in which the policy declares them.
std::vector<const Axis*> varied_axes(const Policy& policy, std::span<const Axis> axes) {
  std::vector<const Axis*> varied;
  for (const Parameter& parameter : policy.parameters) {
    const auto axis = std::ranges::find(axes, parameter.name, &Axis::name);
    if (axis != axes.end() && axis->varies()) varied.push_back(&*axis);
  }
  return varied;
}

}  // namespace

Spellings fixed_values(std::span<const Axis> axes) {
  Spellings fixed;
  for (const Axis& axis : axes) {
    if (!axis.varies()) fixed.emplace(axis.name(), axis[0]);
  }
  return fixed;
}

Draws::Draws(const Policy& policy, std::span<const Axis> axes, std::uint64_t count, std::uint64_t seed,
             const Location& where)
    : settings_{fixed_values(axes)} {
  const std::vector<const Axis*> varied = varied_axes(policy, axes);
  if (varied.empty()) {
    throw InputError(where, "draws: this block has no range or list of values to draw from",
                     "Give a parameter a range, such as p_max = { from = 0, to = \"2c\" }, or remove draws.");
  }
  boost::random::sobol sequence(varied.size());
  // Flipping the same bits of every point moves them all, and leaves them as evenly spread.
  std::vector<std::uint64_t> flips(varied.size());
  std::ranges::generate(flips, [random = Random(seed)]() mutable { return random.next(); });

  std::unordered_set<std::string> seen;
  std::optional<ParameterError> refusal;
  Spellings setting = settings_.front();
  for (std::uint64_t fruitless = 0; size() < count && fruitless < fruitless_draws_allowed(size());
       ++fruitless) {
    std::string values;
    for (std::size_t place = 0; place < varied.size(); ++place) {
      const double fraction = static_cast<double>((sequence() ^ flips[place]) >> 11) * 0x1p-53;
      values += (setting[varied[place]->name()] = varied[place]->draw(fraction)) + '\n';
    }
    if (!seen.insert(values).second) continue;
    if (std::optional<ParameterError> error = refusal_at_any_size(policy, setting)) {
      refusal = std::move(error);
      ++passed_over_;
    } else {
      settings_.push_back(setting);
      fruitless = 0;
    }
  }
  if (size() > 1 || !refusal) return;
  throw InputError(where,
                   fmt::format("draws: {} refuses every one, as with {}", policy.name, refusal->cause()),
                   refusal->remedy());
}

}  // namespace arcsweep
