// Finds each file's format, and hands the file to its reader.

#include "io/formats/read.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fnmatch.h>

#include "core/text.hpp"
#include "io/formats/binary.hpp"
#include "io/formats/hdf5_columns.hpp"
#include "io/formats/text_formats.hpp"
#include "io/hdf5.hpp"
#include "io/input/encoding.hpp"
#include "io/input/separator.hpp"
#include "io/input/unpack.hpp"

namespace arcsweep {
namespace {

std::vector<TextFormat> fixed_formats() {
  std::vector<TextFormat> formats = block_formats();
  formats.push_back(ms_etw_format());
  formats.push_back(blkparse_format());
  for (TextFormat& format : object_formats()) formats.push_back(std::move(format));
  return formats;
}

[[noreturn]] void refuse_to_guess(const Location& where, const std::string& what,
                                  const std::vector<std::string_view>& candidates) {
  throw InputError(where,
                   fmt::format("the format of {} is not certain; the candidates are {}", what,
                               fmt::join(candidates, ", ")),
                   "Name it with --format, or with `format` in a grid.");
}

[[noreturn]] void refuse_named_format(const Location& where, std::string_view found,
                                      const std::string& named) {
  throw InputError(where, fmt::format("it holds {}, not the format {}", found, named),
                   "Correct the format, or leave it out to have it recognised.");
}

struct Recognition {
  std::vector<TableFormat> certain;
  std::vector<std::string_view> candidates;
};

Recognition recognise_fixed(const Lines& lines) {
  Recognition found;
  const std::string name = lower_case(std::filesystem::path(lines.name()).filename().string()) + ".";
  for (const TextFormat& format : fixed_formats()) {
    const Fit fit = fit_of(format, lines);
    if (!fit.plausible()) continue;
    found.candidates.push_back(format.name);
    const bool named_so = format.name == "arc" && name.find(".lis.") != std::string::npos;
    if (fit.certain || named_so) found.certain.push_back({format, fit.separator});
  }
  return found;
}

std::vector<TextFormat> formats_as_wide_as(const Lines& lines) {
  const std::size_t width = Row(lines.sample().back().text, likely_separators(lines).front()).size();
  std::vector<TextFormat> formats = fixed_formats();
  std::erase_if(formats, [&](const TextFormat& format) {
    return format.fields.empty() || width != format.least_fields;
  });
  return formats;
}

TableFormat recognise_text(const Lines& lines, const ReadSettings& settings) {
  if (has_header_of_roles(lines)) return csv_table(lines, settings);
  Recognition found = recognise_fixed(lines);
  if (found.certain.size() == 1) return found.certain.front();
  if (found.candidates.empty() && looks_like_keys(lines)) return keys_table(lines, settings);
  refuse_rounded_sample(lines);
  found.candidates.emplace_back("csv (with --columns)");
  if (found.candidates.size() == 1) {
    // Naming the format gets the user the fault in its rows.
    for (const TextFormat& format : formats_as_wide_as(lines)) found.candidates.push_back(format.name);
    found.candidates.emplace_back("keys (each whole line a key)");
  }
  const SampleLine& first = lines.sample().front();
  refuse_to_guess({lines.name(), first.number}, in_quotes(first.text), found.candidates);
}

TableFormat named_table(const Lines& lines, const ReadSettings& settings) {
  if (settings.format == "csv") return csv_table(lines, settings);
  if (settings.format == "keys") {
    // Any text parses as keys, so the wrong format would go unnoticed.
    const Recognition other = settings.header_lines ? Recognition{} : recognise_fixed(lines);
    if (other.certain.empty()) return keys_table(lines, settings);
    refuse_named_format({lines.name(), lines.sample().front().number},
                        fmt::format("rows of {}", other.certain.front().format.name), settings.format);
  }
  const std::vector<TextFormat> formats = fixed_formats();
  const TextFormat& format = *std::ranges::find(formats, settings.format, &TextFormat::name);
  const Fit fit = fit_of(format, lines);
  if (fit.good_rows == 0) refuse_rounded_sample(lines);
  return {format, fit.separator};
}

// A setting that the format ignores would leave the user believing that it had applied.
void check_settings_apply(const std::string& file, std::string_view format, const ReadSettings& settings) {
  const bool for_csv = settings.offset_unit_bytes || settings.length_unit_bytes ||
                       !settings.read_ops.empty() || !settings.write_ops.empty() ||
                       (settings.time_unit_ns && format != "hdf5");
  if (format == "csv" || !for_csv) return;
  throw InputError({file}, fmt::format("the format {} fixes its own units and operations", format),
                   "Leave those settings out, or read the file as csv, with --columns.");
}

void read_text(Stream& stream, const ReadSettings& settings, RecordSink& sink) {
  Lines lines(stream, settings.header_lines.value_or(0));
  if (lines.sample().empty())
    throw InputError({stream.name()}, "it is empty: it has no rows", "Check the path.");
  TableFormat table =
      settings.format.empty() ? recognise_text(lines, settings) : named_table(lines, settings);
  if (settings.header_lines && !table.header_rows) table.header_rows = 0;
  check_settings_apply(stream.name(), table.format.name, settings);
  read_table(lines, table, sink);
}

const BinaryFormat* recognise_binary(std::string_view head) {
  for (const BinaryFormat& format : binary_formats()) {
    if (format.recognises != nullptr && format.recognises(head)) return &format;
  }
  return nullptr;
}

// Null if the file is to be read as text.
const BinaryFormat* binary_format_of(Stream& stream, const std::string& named) {
  constexpr std::size_t telling_bytes = 32;  // Fewer may be text by chance.
  const std::string_view head = stream.peek(Stream::block_bytes).substr(0, Stream::block_bytes);
  const auto formats = binary_formats();
  const auto given = std::ranges::find(formats, named, &BinaryFormat::name);
  const bool text = is_text(head);
  const BinaryFormat* found = text ? nullptr : recognise_binary(head);
  if (found != nullptr && !named.empty() && named != found->name)
    refuse_named_format({stream.name()}, fmt::format("records of {}", found->name), named);
  if (given != formats.end()) {
    if (text && head.size() >= telling_bytes && head.find('\n') != std::string_view::npos)
      refuse_named_format({stream.name(), 1}, "text", named);
    return &*given;
  }
  // Text with some damage near its top is better refused by its line.
  const bool starts_as_text = is_text(head.substr(0, telling_bytes));
  if (found != nullptr || starts_as_text) return found;
  if (!named.empty()) refuse_named_format({stream.name()}, "binary data", named);
  std::vector<std::string_view> names;
  for (const BinaryFormat& format : formats) names.push_back(format.name);
  refuse_to_guess({stream.name()}, "its binary data", names);
}

void read_contents(Stream& stream, const ReadSettings& settings, RecordSink& sink) {
  const std::string_view head = stream.peek(8);
  if (head.empty()) throw InputError({stream.name()}, "it is empty", "Check the path, or download it again.");
  if (head.starts_with("\x89HDF\r\n\x1a\n") || settings.format == "hdf5") {
    throw InputError({stream.name()}, "it is not a plain HDF5 file, and HDF5 cannot be read as a stream",
                     "Check the format. If the file is packed or piped, unpack it to a file first.");
  }
  if (const BinaryFormat* format = binary_format_of(stream, settings.format)) {
    check_settings_apply(stream.name(), format->name, settings);
    read_binary(stream, *format, sink);
  } else {
    read_text(stream, settings, sink);
  }
}

bool is_wanted(const std::string& member, const std::vector<std::string>& patterns) {
  const std::string file_name = std::filesystem::path(member).filename().string();
  if (patterns.empty()) return !is_note(file_name);
  return std::ranges::any_of(patterns, [&](const std::string& pattern) {
    return fnmatch(pattern.c_str(), member.c_str(), FNM_PERIOD | FNM_PATHNAME) == 0 ||
           fnmatch(pattern.c_str(), file_name.c_str(), FNM_PERIOD) == 0;
  });
}

class HeadChecker final : public RecordSink {
 public:
  struct Enough {};

  explicit HeadChecker(bool skip_bad_rows) : skip_bad_rows_(skip_bad_rows) {}

  void begin(const std::string& /*file*/, std::string_view format, const Layout& layout) override {
    head = {std::string(format), layout};
  }
  void add(const Record& /*record*/) override {
    if (++rows_ == 256) throw Enough();
  }
  void skip(std::string_view /*why*/, std::uint64_t /*rows*/) override {}
  void reject(const InputError& error) override {
    if (!skip_bad_rows_) throw error;
    add({});
  }

  FileHead head;

 private:
  bool skip_bad_rows_;
  std::size_t rows_ = 0;
};

}  // namespace

// Publishers pack notes and checksums with their traces, and macOS adds hidden files.
bool is_note(const std::filesystem::path& file) {
  const std::string lower = lower_case(file.filename().string());
  return lower.starts_with('.') ||
         is_one_of(lower.substr(0, lower.find('.')),
                   "readme|disclaimer|license|licence|copying|md5|md5sum|md5sums|sha256sums");
}

void SourceReader::read(const std::filesystem::path& file) { read_file(file, settings_, sink_); }
void SourceReader::read(Stream& stream) { read_stream(stream, settings_, sink_); }
void SourceReader::finish() { operations_.clear(); }

FileHead check_head(const std::filesystem::path& file, const ReadSettings& settings, bool skip_bad_rows) {
  HeadChecker checker(skip_bad_rows);
  try {
    SourceReader(settings, checker).read(file);
  } catch (const HeadChecker::Enough&) {
    // The rest is left to the import.
  }
  return checker.head;
}

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names{"csv", "hdf5", "keys"};
  for (const TextFormat& format : fixed_formats()) names.push_back(format.name);
  for (const BinaryFormat& format : binary_formats()) names.push_back(format.name);
  std::ranges::sort(names);
  return names;
}

void read_stream(Stream& stream, const ReadSettings& settings, RecordSink& sink) {
  const auto wanted = [&](const std::string& member) {
    if (is_wanted(member, settings.members)) return true;
    sink.skip("archive_member", 1);
    return false;
  };
  unpack(stream, {wanted, [&](Stream& contents) { read_contents(contents, settings, sink); }});
}

void read_file(const std::filesystem::path& file, const ReadSettings& settings, RecordSink& sink) {
  Stream stream = open_stream(file);
  // HDF5 looks for its signature at every power of two, and would find that of a tar file's first member.
  const bool tar = stream.peek(512).substr(0, 262).ends_with("ustar");
  if (tar || file == "-" || !hdf5::is_hdf5(file)) return read_stream(stream, settings, sink);
  if (!settings.format.empty() && settings.format != "hdf5")
    refuse_named_format({file.string()}, "HDF5", settings.format);
  check_settings_apply(file.string(), "hdf5", settings);
  read_hdf5_columns(file, settings, sink);
}

}  // namespace arcsweep
