#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sweep/run/recorder.hpp"

// What a run tells its user.
namespace arcsweep {

// A line on standard error.
void tell(const std::string& message);
// If there are many, a last line counts the rest, and ends in `more`.
void tell_first_few(std::span<const std::string> lines, std::string_view indent, std::string_view more = "");

// What bears on the results is told even to a quiet run.
void tell_plan(const Plan& plan, bool quiet);

std::string misfit_error(const Agenda::Misfit& misfit, std::uint64_t memory_bytes);
void tell_misfits(const Plan& plan, const Agenda& agenda, std::uint64_t memory_bytes);
// "interrupted" or "told to stop"
std::string_view stop_text(int signal);
void tell_stopped(int signal, std::size_t points_done, std::size_t points);
void tell_failures(const Plan& plan, std::vector<Recorder::Failure> failures);
std::string crash_text(const Plan& plan, const TaskCrash& crash);

}  // namespace arcsweep
