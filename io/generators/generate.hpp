#pragma once

#include <span>

#include "io/formats/record.hpp"
#include "io/option.hpp"

namespace arcsweep {

// Those that need no grid file.
std::span<const OptionHelp> generator_options();

// `options` hold "generate", and may hold those named in `others`. Throws InputError.
void check_generator(std::span<const Option> options, std::span<const std::string_view> others);

// How many accesses it makes. The options must have been checked.
std::uint64_t generated_accesses(std::span<const Option> options);

// The same records on every platform. The options must have been checked.
void generate(std::span<const Option> options, RecordSink& sink);

}  // namespace arcsweep
