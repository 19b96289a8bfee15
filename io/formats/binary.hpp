#pragma once

#include <span>

#include "io/formats/record.hpp"
#include "io/input/stream.hpp"

namespace arcsweep {

// A format of fixed-size records.
struct BinaryFormat {
  std::string_view name;
  Layout layout;
  std::size_t (*record_bytes)(std::string_view head);
  Record (*parse)(std::string_view record);             // Throws an InputError without a location.
  bool (*recognises)(std::string_view head) = nullptr;  // Null if the format is never guessed.
};

std::span<const BinaryFormat> binary_formats();

void read_binary(Stream& stream, const BinaryFormat& format, RecordSink& sink);

}  // namespace arcsweep
