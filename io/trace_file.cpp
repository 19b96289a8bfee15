#include "io/trace_file.hpp"

#include <array>
#include <mutex>
#include <optional>
#include <system_error>

#include <arcsweep/errors.hpp>
#include <fcntl.h>
#include <hdf5.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/trace_checks.hpp"
#include "io/trace_header.hpp"
#include "io/trace_layout.hpp"

namespace arcsweep {
namespace {

// It keeps a descriptor, since only that follows the file itself when its path is replaced.
class FileMapping {
 public:
  FileMapping(int descriptor, const std::filesystem::path& path)
      : descriptor_(::fcntl(descriptor, F_DUPFD_CLOEXEC, 0)) {
    if (descriptor_ >= 0 && ::fstat(descriptor_, &opened_) == 0)
      address_ = ::mmap(nullptr, size(), PROT_READ, MAP_SHARED, descriptor_, 0);
    if (address_ != MAP_FAILED) return;
    const int error = errno;
    if (descriptor_ >= 0) ::close(descriptor_);
    throw std::system_error(error, std::generic_category(), "cannot map " + path.string());
  }
  FileMapping(const FileMapping&) = delete;
  FileMapping& operator=(const FileMapping&) = delete;
  ~FileMapping() {
    ::munmap(address_, size());
    ::close(descriptor_);
  }

  [[nodiscard]] std::span<const std::byte> bytes() const {
    return {static_cast<const std::byte*>(address_), size()};
  }

  // `cp -p` can keep the time of modification, but not that of the change of status. That one also moves when
  // the file loses its name, which harms no mapping.
  [[nodiscard]] bool changed() const {
    struct stat now {};
    const auto differ = [](const timespec& left, const timespec& right) {
      return left.tv_sec != right.tv_sec || left.tv_nsec != right.tv_nsec;
    };
    return ::fstat(descriptor_, &now) != 0 || now.st_size != opened_.st_size ||
           differ(now.st_mtim, opened_.st_mtim) ||
           (differ(now.st_ctim, opened_.st_ctim) && now.st_nlink == opened_.st_nlink);
  }

 private:
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(opened_.st_size); }

  int descriptor_;
  struct stat opened_ {};
  void* address_ = MAP_FAILED;
};

// `type_for(width)` is the type that import gives a dataset of that width.
template <class TypeFor>
TraceColumn mapped_dataset(const hdf5::File& file, const FileMapping& mapping, const std::string& name,
                           TypeFor type_for) {
  const hdf5::Dataset dataset = file.dataset(name);
  const std::uint64_t count = dataset.size();
  if (count == 0) return {};
  const hdf5::Handle type = file.own(H5Dget_type(dataset.id()));
  const std::size_t width = H5Tget_size(type.id());
  const std::uint64_t offset = H5Dget_offset(dataset.id());  // All ones unless it is contiguous.
  const std::span<const std::byte> bytes = mapping.bytes();
  if (H5Tequal(type.id(), type_for(width).id()) <= 0 || offset % std::min<std::size_t>(width, 8) != 0 ||
      offset > bytes.size() || count > (bytes.size() - offset) / width)
    file.refuse("the dataset " + name + " is not laid out as import wrote it");
  return {bytes.data() + offset, count, width, width};
}

template <class Record>
std::span<const Record> mapped_records(const hdf5::File& file, const FileMapping& mapping,
                                       const std::string& name) {
  const TraceColumn records =
      mapped_dataset(file, mapping, name, [&](std::size_t /*width*/) { return record_type<Record>(file); });
  return {reinterpret_cast<const Record*>(records.data()), records.size()};
}

template <class Record, class Field>
TraceColumn field_column(std::span<const Record> records, Field Record::*field) {
  if (records.empty()) return {};
  return {&(records.front().*field), records.size(), sizeof(Field), sizeof(Record)};
}

Trace columns_of_records(const TraceRecords& records, const TraceShape& shape) {
  return {.shape = shape,
          .pages = field_column(records.runs, &Run::page),
          .previous = field_column(records.runs, &Run::previous),
          .lengths = shape.runs == shape.accesses ? TraceColumn() : field_column(records.runs, &Run::length),
          .writes = shape.writes == 0 ? TraceColumn() : field_column(records.runs, &Run::write),
          .priorities = shape.priorities == 0 ? TraceColumn() : field_column(records.runs, &Run::priority),
          .sizes = TraceColumn(records.sizes),
          .times_ns = TraceColumn(records.times_ns),
          .keys = field_column(records.keys, &KeyExtent::key),
          .key_lengths = field_column(records.keys, &KeyExtent::length)};
}

Trace mapped_columns(const hdf5::File& file, const FileMapping& mapping, const TraceHeader& header) {
  const auto mapped = [&](std::string_view wanted) {
    const std::string name(wanted);
    if (!header.checksums.contains(name)) return TraceColumn();
    const TraceColumn stored = mapped_dataset(
        file, mapping, name, [&](std::size_t width) { return column_type(file, name, width); });
    if (stored.empty()) file.refuse("the dataset " + name + " is empty");
    return stored;
  };
  const bool by_page = header.checksums.contains(std::string(trace_column::page_sizes));
  return {.shape = header.summary.shape,
          .pages = mapped(trace_column::pages),
          .previous = mapped(trace_column::previous),
          .lengths = mapped(trace_column::lengths),
          .writes = mapped(trace_column::writes),
          .priorities = mapped(trace_column::priorities),
          .sizes = mapped(by_page ? trace_column::page_sizes : trace_column::sizes),
          .sizes_by_page = by_page,
          .times_ns = mapped(trace_column::times_ns),
          .time_starts = mapped(trace_column::time_starts),
          .keys = mapped(trace_column::keys),
          .key_lengths = mapped(trace_column::key_lengths)};
}

// A replay cannot read what was not checked for it.
Trace only_needed(Trace trace, Needs needs) {
  if (!needs.previous) trace.previous = {};
  if (!needs.sizes) trace.sizes = {};
  if (!needs.times) trace.times_ns = trace.time_starts = {};
  if (!needs.keys) trace.keys = trace.key_lengths = {};
  trace.sizes_by_page = trace.sizes_by_page && needs.sizes;
  return trace;
}

}  // namespace

struct TraceFile::Contents {
  Contents(const hdf5::File& file, std::filesystem::path opened)
      : path(std::move(opened)), mapping(file.descriptor(), path), header(read_trace_header(file, path)) {
    if (header.version == 1) {
      records = {mapped_records<Run>(file, mapping, "runs"),
                 mapped_records<std::int64_t>(file, mapping, "times_ns"),
                 mapped_records<std::uint64_t>(file, mapping, "sizes"),
                 mapped_records<KeyExtent>(file, mapping, "keys")};
    }
    whole = header.version == 1 ? columns_of_records(records, header.summary.shape)
                                : mapped_columns(file, mapping, header);
    if (!layout_is_sound(whole)) file.refuse("its columns do not fit its summary");
  }

  void check(TracePart part) {
    Verdict& verdict = verdicts[static_cast<std::size_t>(part)];
    const std::lock_guard lock(verdict.mutex);
    if (!verdict.sound) {
      // Reading a mapped file that has been cut short would end the process.
      if (mapping.changed())
        throw InputError({path.string()}, "it has changed since it was opened",
                         "Run again once it is left alone.");
      verdict.sound = header.version == 1 ? records_are_sound(records, whole.shape, header.summary.hash)
                                          : part_is_sound(whole, part, header.checksums);
    }
    if (!*verdict.sound) hdf5::refuse_damaged(path.string(), "its contents do not match their checksum");
  }

  struct Verdict {
    std::mutex mutex;
    std::optional<bool> sound;
  };

  std::filesystem::path path;
  FileMapping mapping;
  TraceHeader header;
  TraceRecords records;  // Of format 1.
  Trace whole;
  std::array<Verdict, static_cast<std::size_t>(TracePart::keys) + 1> verdicts;
  std::mutex views_mutex;
  std::map<std::array<bool, 4>, Trace> views;  // By needs.
};

TraceFile::TraceFile(const std::filesystem::path& path)
    : contents_(std::make_unique<Contents>(hdf5::File::open(path), path)) {}
TraceFile::TraceFile(TraceFile&&) noexcept = default;
TraceFile& TraceFile::operator=(TraceFile&&) noexcept = default;
TraceFile::~TraceFile() = default;

const std::filesystem::path& TraceFile::path() const { return contents_->path; }
const TraceSummary& TraceFile::summary() const { return contents_->header.summary; }
bool TraceFile::changed() const { return contents_->mapping.changed(); }
std::span<const std::byte> TraceFile::mapping() const { return contents_->mapping.bytes(); }

const Trace& TraceFile::trace(Needs needs) const {
  Contents& contents = *contents_;
  contents.check(TracePart::runs);
  if (contents.header.version != 1) {
    if (needs.previous) contents.check(TracePart::previous);
    if (needs.sizes) contents.check(TracePart::sizes);
    if (needs.times) contents.check(TracePart::times);
    if (needs.keys) contents.check(TracePart::keys);
  }
  const std::lock_guard lock(contents.views_mutex);
  const std::array key{needs.previous, needs.sizes, needs.times, needs.keys};
  return contents.views.try_emplace(key, only_needed(contents.whole, needs)).first->second;
}

std::uint64_t mapped_bytes(const TraceSummary& summary, Needs needs) {
  const TraceShape& shape = summary.shape;
  const bool by_access = shape.has_short_runs();
  const std::uint64_t runs = by_access ? shape.accesses : shape.runs;
  std::uint64_t each =
      sizeof(Page) + (by_access ? 0 : 2) + (shape.writes != 0 ? 1 : 0) + (shape.priorities > 1 ? 1 : 0);
  if (needs.previous) each += shape.accesses > UINT32_MAX ? 8 : 4;
  if (needs.sizes && shape.has_sizes) each += 4;
  if (needs.times && shape.has_times) each += 8;
  return runs * each + (needs.keys ? 8 * std::min(shape.footprint, runs) : 0);
}

}  // namespace arcsweep
