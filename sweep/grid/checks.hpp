#pragma once

#include <initializer_list>
#include <optional>

#include "core/policy.hpp"
#include "sweep/grid/axis.hpp"

// Axes whose values are checked as far as is possible without a trace, so that a slip of the pen is not
// found only after a long import. All throw InputError.
namespace arcsweep {

Axis size_axis(const Node& node);
Axis warmup_axis(const Node& node);
Axis rate_axis(const Node& node);
Axis parameter_axis(const Node& node, const Parameter& parameter, bool drawn);

// Whether the block's `size_unit` is bytes, if it has one.
std::optional<bool> read_size_unit(const Node& block);

// "1%" is 0.01.
double sampling_share(const std::string& text, const Location& where);

// In TOML every key after a block's first line belongs to the block, which is easy to forget. This refuses
// the keys that only the top of a grid may have, and `others`.
void refuse_stray_keys(const Node& block, std::initializer_list<std::string_view> others);

// Why the policy takes these values together in no cache, large or small; nothing if it does in some.
std::optional<ParameterError> refusal_at_any_size(const Policy& policy, const Spellings& given);

}  // namespace arcsweep
