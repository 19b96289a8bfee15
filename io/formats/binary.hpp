#pragma once

#include <string>
#include <vector>

#include "io/formats/record.hpp"
#include "io/input/stream.hpp"

namespace arcsweep {

// A format of fixed-size records.
struct BinaryFormat {
  std::string_view name;
  void (*read)(Stream& stream, std::string_view name, RecordSink& sink);
  bool (*recognises)(std::string_view head) = nullptr;  // Null if the format is never guessed.
};

std::vector<std::string_view> binary_format_names();

// The format named, or else the one that the stream's head shows; null for text. Throws InputError if the two
// disagree, or if the format is not certain.
const BinaryFormat* binary_format_of(Stream& stream, const std::string& named);

}  // namespace arcsweep
