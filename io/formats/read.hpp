#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/record.hpp"
#include "io/input/stream.hpp"

namespace arcsweep {

// How to read a file, where its content does not tell.
struct ReadSettings {
  std::string format;  // Empty: recognise it.
  std::optional<std::uint64_t> header_lines;
  std::vector<std::string> members;  // Patterns for the files of an archive.

  std::map<std::string, std::string> columns;  // By role: a name, or a number from 1.
  std::optional<char> separator;
  std::optional<std::uint64_t> offset_unit_bytes;
  std::optional<std::uint64_t> length_unit_bytes;
  std::optional<std::uint64_t> time_unit_ns;
  std::vector<std::string> read_ops;  // In lower case.
  std::vector<std::string> write_ops;
};

std::vector<std::string_view> format_names();

// Give the sink every record of a file, packed or not, in any format. They throw InputError.
void read_file(const std::filesystem::path& file, const ReadSettings& settings, RecordSink& sink);
void read_stream(Stream& stream, const ReadSettings& settings, RecordSink& sink);

}  // namespace arcsweep
