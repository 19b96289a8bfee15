// Unpacks each file, and hands what is inside to the reader of its format.

#include "io/formats/read.hpp"

#include <algorithm>
#include <atomic>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>

#include "core/base/text.hpp"
#include "io/formats/binary.hpp"
#include "io/formats/dialects.hpp"
#include "io/formats/hdf5_columns.hpp"
#include "io/formats/recognise.hpp"
#include "io/hdf5.hpp"
#include "io/input/unpack.hpp"

namespace arcsweep {
namespace {

// A setting that the format ignores would leave the user believing that it had applied.
void check_settings_apply(const std::string& file, std::string_view format, bool takes_time_unit,
                          const ReadSettings& settings) {
  const bool for_csv = settings.offset_unit_bytes || settings.length_unit_bytes ||
                       !settings.read_ops.empty() || !settings.write_ops.empty() ||
                       !settings.delete_ops.empty() || (settings.time_unit_ns && !takes_time_unit);
  if (!for_csv || format == "csv" || std::ranges::count(dialects(), format, &Dialect::name) != 0) return;
  throw InputError({file}, fmt::format("the format {} fixes its own units and operations", format),
                   "Leave those settings out, or read the file as csv, with --columns.");
}

// One unpacked file, whose format is known.
class Contents {
 public:
  Contents(Stream& stream, const ReadSettings& settings) : stream_(stream) {
    const std::string_view head = stream.peek(8);
    if (head.empty())
      throw InputError({stream.name()}, "it is empty", "Check the path, or download it again.");
    if (head.starts_with("\x89HDF\r\n\x1a\n") || settings.format == "hdf5") {
      throw InputError({stream.name()}, "it is not a plain HDF5 file, and HDF5 cannot be read as a stream",
                       "Check the format. If the file is packed or piped, unpack it to a file first.");
    }
    binary_ = binary_format_of(stream, settings.format);
    if (binary_ != nullptr) {
      check_settings_apply(stream.name(), binary_->name, false, settings);
      return;
    }
    lines_.emplace(stream, settings.header_lines.value_or(0));
    if (lines_->sample().empty())
      throw InputError({stream.name()}, "it is empty: it has no rows", "Check the path.");
    table_ = table_of(SampledText(*lines_), settings);
    check_settings_apply(stream.name(), table_.format.name, table_.format.takes_time_unit, settings);
  }

  [[nodiscard]] bool starts_as_trace() const {
    return binary_ != nullptr || fit_of(table_, SampledText(*lines_)).good_rows > 0;
  }

  void read(RecordSink& sink, Remarks& remarks) {
    if (binary_ != nullptr) return binary_->read(stream_, binary_->name, sink);
    read_table(*lines_, table_, sink, remarks);
  }

 private:
  Stream& stream_;
  const BinaryFormat* binary_ = nullptr;
  std::optional<Lines> lines_;
  TableFormat table_;
};

bool matches_member(const std::string& pattern, const std::string& member) {
  return fnmatch(pattern.c_str(), member.c_str(), FNM_PERIOD | FNM_PATHNAME) == 0 ||
         fnmatch(pattern.c_str(), std::filesystem::path(member).filename().c_str(), FNM_PERIOD) == 0;
}

// As a pattern, and safe within a shell's single quotes.
std::string as_pattern(const std::string& name) {
  std::string pattern = name;
  std::ranges::replace_if(
      pattern, [](char letter) { return std::string_view("'\\[]*").find(letter) != std::string_view::npos; },
      '?');
  return pattern;
}

// Flags that pick all the traces, and not the stranger: one pattern if there is one, or else their names.
std::string members_flags(const std::vector<std::string>& traces, const std::string& stranger) {
  const auto file_name = [](const std::string& member) {
    return std::filesystem::path(member).filename().string();
  };
  std::string start = file_name(traces.front());
  std::string end = start;
  for (const std::string& trace : traces) {
    const std::string name = file_name(trace);
    while (!name.starts_with(start)) start.pop_back();
    while (!name.ends_with(end)) end.erase(0, 1);
  }
  const auto picks_traces = [&](const std::string& pattern) {
    return !matches_member(pattern, stranger) && std::ranges::all_of(traces, [&](const std::string& trace) {
      return matches_member(pattern, trace);
    });
  };
  for (const std::string& pattern : {as_pattern(start), as_pattern(start) + "*" + as_pattern(end),
                                     as_pattern(start) + "*", "*" + as_pattern(end)}) {
    if (picks_traces(pattern)) return fmt::format("--members '{}'", pattern);
  }
  std::vector<std::string> flags(traces.size());
  std::ranges::transform(traces, flags.begin(), [](const std::string& trace) {
    return fmt::format("--members '{}'", as_pattern(trace));
  });
  return fmt::to_string(fmt::join(flags, " "));
}

// Reads a file and all that is packed in it. After a member that is no trace it only looks at the heads of
// the others, so that the error can say how to pick those that are.
class PackedReader {
 public:
  PackedReader(const ReadSettings& settings, RecordSink& sink, Remarks& remarks, Stream& packed)
      : settings_(settings), sink_(sink), remarks_(remarks), packed_(packed) {}

  void read(const std::function<void()>& refilled) {
    const auto read_contents = [&](Stream& contents) {
      contents.watch(refilled);
      read_member(contents);
    };
    unpack(packed_, {[&](const std::string& member) { return wants(member); }, read_contents,
                     settings_.unpack_thread});
    if (!stranger_) return;
    const auto& [member, where, error] = *stranger_;
    if (traces_.empty()) throw error;
    throw InputError(
        where, error.cause(),
        fmt::format("If it is no part of the trace, pick the members that are: {}\n  If it is: {}",
                    members_flags(traces_, member), error.remedy()));
  }

 private:
  struct Stranger {
    std::string member;
    Location where;
    InputError error;
  };

  bool wants(const std::string& member) {
    if (member == "[Content_Types].xml") {
      throw PackingError({packed_.name()}, "it is an Excel workbook or another Office file",
                         "Save its table as CSV, with a header, and import that.");
    }
    member_ = member;
    const auto picks = [&](const std::string& pattern) { return matches_member(pattern, member); };
    if (settings_.members.empty() ? !is_note(member) : std::ranges::any_of(settings_.members, picks))
      return true;
    sink_.skip("archive_member", 1);
    return false;
  }

  void read_member(Stream& stream) {
    if (member_.empty()) return Contents(stream, settings_).read(sink_, remarks_);
    bool is_trace = false;
    try {
      Contents contents(stream, settings_);
      is_trace = contents.starts_as_trace();
      if (is_trace) traces_.push_back(member_);
      if (!stranger_) contents.read(sink_, remarks_);
    } catch (const PackingError&) {
      throw;
    } catch (const InputError& error) {
      if (is_trace) throw;
      if (!stranger_) stranger_ = {member_, {stream.name()}, error};
    }
  }

  const ReadSettings& settings_;
  RecordSink& sink_;
  Remarks& remarks_;
  Stream& packed_;
  std::string member_;  // The latest; empty outside an archive.
  std::vector<std::string> traces_;
  std::optional<Stranger> stranger_;
};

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

// Publishers pack notes and checksums with their traces, Alibaba a table of its disks, and macOS hidden
// files.
bool is_note(const std::filesystem::path& file) {
  const std::string lower = lower_case(file.filename().string());
  const std::string_view name = lower;
  return name.starts_with('.') || name.starts_with("readme") ||
         is_one_of(name.substr(0, name.find('.')),
                   "disclaimer|license|licence|copying|notice|citation|changelog|md5|md5sum|md5sums|sha1sums|"
                   "sha256sum|sha256sums|sha512sums|checksum|checksums|device_size") ||
         is_one_of(lower_case(file.extension().string()), ".md|.md5|.sha1|.sha256|.sha512|.pdf");
}

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names = text_format_names();
  for (const std::string_view name : binary_format_names()) names.push_back(name);
  names.emplace_back("hdf5");
  std::ranges::sort(names);
  return names;
}

void SourceReader::read(Stream& stream) { PackedReader(settings_, sink_, remarks_, stream).read({}); }

void SourceReader::read(const std::filesystem::path& file) {
  std::atomic<std::uint64_t> bytes_read = 0;  // Perhaps by the thread that unpacks.
  std::uint64_t bytes_told = 0;
  const auto advance = [&] {
    const std::uint64_t bytes = bytes_read;
    sink_.advance(bytes - bytes_told);
    bytes_told = bytes;
  };
  Stream stream = open_stream(file, bytes_read);
  // HDF5 looks for its signature at every power of two, and would find that of a tar file's first member.
  const bool tar = stream.peek(512).substr(0, 262).ends_with("ustar");
  if (tar || file == "-" || !hdf5::is_hdf5(file)) {
    PackedReader(settings_, sink_, remarks_, stream).read(advance);
    return advance();
  }
  if (!settings_.format.empty() && settings_.format != "hdf5")
    refuse_named_format({file.string()}, "HDF5", settings_.format);
  check_settings_apply(file.string(), "hdf5", true, settings_);
  read_hdf5_columns(file, settings_, sink_);
}

void SourceReader::finish() {
  remark_on_operations(settings_, remarks_);
  for (const auto& [topic, sentence] : remarks_.sentences()) sink_.note(sentence);
}

FileHead check_head(const std::filesystem::path& file, const ReadSettings& settings, bool skip_bad_rows) {
  HeadChecker checker(skip_bad_rows);
  try {
    SourceReader(settings, checker).read(file);
  } catch (const HeadChecker::Enough&) {
    // The rest is left to the import.
  }
  return checker.head;
}

}  // namespace arcsweep
