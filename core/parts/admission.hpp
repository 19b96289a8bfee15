#pragma once

#include <memory>
#include <vector>

#include <arcsweep/setup.hpp>

#include "core/parameter.hpp"

// Admission: a gate in front of any policy that goes access by access. A miss that it refuses is a bypass,
// and the policy never hears of it.
namespace arcsweep {

std::vector<Parameter> admission_parameters();

[[nodiscard]] bool has_gate(const Settings& settings);
// Throws ParameterError if the admission cannot do what was asked of it.
void check_admission(const Settings& settings, const Spellings& given, const TraceShape& trace);

// Null if every miss is admitted.
std::unique_ptr<detail::Gate> make_gate(const Setup& setup);
std::uint64_t gate_bytes_per_page(const Settings& settings);

}  // namespace arcsweep
