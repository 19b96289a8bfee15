#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "sweep/run/recorder.hpp"

// What a run tells its user.
namespace arcsweep {

// A line on standard error.
void tell(const std::string& message);

std::string misfit_error(const Agenda::Misfit& misfit, std::uint64_t memory_bytes);
void tell_misfits(const Plan& plan, const Agenda& agenda, std::uint64_t memory_bytes);
void tell_stopped(int signal, std::size_t points_done, std::size_t points);
void tell_failures(const Plan& plan, std::vector<Recorder::Failure> failures);

// The best settings for each trace and size, on standard output; a sample of them if there are many.
void print_closing_table(const Store& store, std::span<const RowIndex> rows,
                         const std::filesystem::path& output);

}  // namespace arcsweep
