#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/record.hpp"
#include "io/formats/remarks.hpp"
#include "io/input/stream.hpp"

namespace arcsweep {

// How to read a file, where its content does not tell.
struct ReadSettings {
  std::string format;  // Empty: recognise it.
  std::optional<std::uint64_t> header_lines;
  std::vector<std::string> members;  // Patterns for the files of an archive.

  std::map<std::string, std::string> columns;  // By role: a name, or a number from 1; "3+4" for several.
  std::optional<char> separator;
  std::optional<std::uint64_t> offset_unit_bytes;
  std::optional<std::uint64_t> length_unit_bytes;
  std::optional<std::uint64_t> time_unit_ns;
  std::vector<std::string> read_ops;  // In lower case.
  std::vector<std::string> write_ops;
  std::vector<std::string> delete_ops;

  bool unpack_thread = false;  // Whether a second thread may unpack while the caller's parses.
};

std::vector<std::string_view> format_names();

inline constexpr std::array<std::string_view, 10> column_roles{"key",  "offset", "length",   "op",    "time",
                                                               "size", "device", "priority", "count", "ttl"};
// Whether columns, by role, give a key, or an offset and a length.
bool roles_are_complete(const std::map<std::string, std::string>& names);

// Whether a file's name is that of a README, a licence, a list of checksums, a known side table or a hidden
// file.
bool is_note(const std::filesystem::path& file);

// Gives the sink every record of a source's files, packed or not, in any format. Throws InputError.
class SourceReader {
 public:
  SourceReader(const ReadSettings& settings, RecordSink& sink) : settings_(settings), sink_(sink) {}

  void read(const std::filesystem::path& file);
  void read(Stream& stream);
  // After the last file: gives the sink its notes, some of which only all files together can tell.
  void finish();

 private:
  const ReadSettings& settings_;
  RecordSink& sink_;
  Remarks remarks_;
};

struct FileHead {
  std::string format;
  Layout layout;
};

// Reads only the first rows of a file, which must be no pipe. Throws what importing them would.
FileHead check_head(const std::filesystem::path& file, const ReadSettings& settings, bool skip_bad_rows);

}  // namespace arcsweep
