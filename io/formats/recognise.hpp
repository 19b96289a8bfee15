#pragma once

#include "io/formats/table.hpp"

namespace arcsweep {

std::vector<std::string_view> text_format_names();

// How to read a text, by the settings and its first lines. The result refers to `settings`. Throws InputError
// if that is not certain, with the readings that were tried and gave a trace.
TableFormat table_of(const SampledText& sample, const ReadSettings& settings);

// A way to read a file, and what it gave on the file's head.
struct Candidate {
  std::string format;
  std::string flags;
  std::string reading;
};

[[noreturn]] void refuse_to_guess(const Location& where, const std::string& what, const std::string& tried_on,
                                  const std::vector<Candidate>& candidates, std::string_view otherwise);
[[noreturn]] void refuse_named_format(const Location& where, std::string_view found,
                                      const std::string& named);

}  // namespace arcsweep
