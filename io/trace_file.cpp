#include "io/trace_file.hpp"

#include <algorithm>
#include <system_error>

#include <fmt/format.h>
#include <hdf5.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "core/error.hpp"
#include "io/trace_layout.hpp"
#include "io/trace_summary.hpp"

namespace arcsweep {
namespace {

// Runs are checked and hashed in blocks that stay in the processor's cache between the two.
constexpr std::size_t checked_runs_at_once = 1024;

class FileMapping {
 public:
  FileMapping(int descriptor, const std::filesystem::path& path) {
    struct stat status {};
    if (::fstat(descriptor, &status) == 0) {
      size_ = static_cast<std::size_t>(status.st_size);
      // All of it is about to be read, and one call is far cheaper than a fault for every few pages.
      address_ = ::mmap(nullptr, size_, PROT_READ, MAP_SHARED | MAP_POPULATE, descriptor, 0);
    }
    if (address_ == MAP_FAILED)
      throw std::system_error(errno, std::generic_category(), "cannot map " + path.string());
  }
  FileMapping(const FileMapping&) = delete;
  FileMapping& operator=(const FileMapping&) = delete;
  ~FileMapping() { ::munmap(address_, size_); }

  [[nodiscard]] std::span<const std::byte> bytes() const {
    return {static_cast<const std::byte*>(address_), size_};
  }

 private:
  void* address_ = MAP_FAILED;
  std::size_t size_ = 0;
};

const hdf5::File& checked_format(const hdf5::File& file, const std::filesystem::path& path) {
  if (!file.has_attribute("format") || file.attribute<std::string>("format") != trace_format) {
    throw InputError({path.string()}, "this HDF5 file is not an imported trace",
                     "Check the path. To import a file of your own, give it a dataset named \"key\".");
  }
  if (const auto version = file.attribute<std::uint64_t>("format_version"); version != trace_format_version) {
    throw InputError({path.string()},
                     fmt::format("the trace is in format {}, and this program reads format {}", version,
                                 trace_format_version),
                     "Import its source again.");
  }
  return file;
}

template <class Element>
std::span<const Element> mapped_dataset(const hdf5::File& file, const FileMapping& mapping,
                                        const std::string& name) {
  const hdf5::Dataset dataset = file.dataset(name);
  const std::uint64_t count = dataset.size();
  if (count == 0) return {};
  const bool native =
      H5Tequal(file.own(H5Dget_type(dataset.id())).id(), element_type<Element>(file).id()) > 0;
  const std::uint64_t offset = H5Dget_offset(dataset.id());  // All ones unless it is contiguous.
  const std::span<const std::byte> bytes = mapping.bytes();
  if (!native || offset % alignof(Element) != 0 || offset > bytes.size() ||
      count > (bytes.size() - offset) / sizeof(Element))
    file.refuse("the dataset " + name + " is not laid out as import wrote it");
  return {reinterpret_cast<const Element*>(bytes.data() + offset), count};
}

struct Records {
  TraceShape shape;
  std::span<const Run> runs;
  std::span<const std::int64_t> times_ns;
  std::span<const std::uint64_t> sizes;
  std::span<const KeyExtent> keys;
};

template <class Record, class Field>
TraceColumn field_column(std::span<const Record> records, Field Record::*field) {
  return {&(records.front().*field), records.size(), sizeof(Field), sizeof(Record)};
}

Trace columns_of(const Records& records) {
  const TraceShape& shape = records.shape;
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

// Replay trusts these bounds. The loop has no branch: whether a run is new cannot be predicted.
bool runs_are_sound(const Records& trace, Digest& digest) {
  const TraceShape& shape = trace.shape;
  const std::uint64_t priorities = std::max(shape.priorities, 1U);
  Position position = 0;
  std::uint64_t writes = 0;
  std::uint64_t new_pages = 0;
  bool sound = true;
  for (std::size_t first = 0; first < trace.runs.size(); first += checked_runs_at_once) {
    const auto block = trace.runs.subspan(first, std::min(checked_runs_at_once, trace.runs.size() - first));
    digest.add_bytes(std::as_bytes(block));
    for (const Run& run : block) {
      const std::uint64_t length = run.length;
      const bool is_new = run.previous == no_position;
      sound &= (length != 0) & (run.page + length <= shape.footprint) & (run.write <= 1) &
               (run.priority < priorities) &
               (is_new | ((run.previous < position) & (run.previous + length <= position)));
      writes += run.write * length;
      new_pages += is_new * length;
      position += length;
    }
  }
  return sound && position == shape.accesses && writes == shape.writes && new_pages == shape.footprint;
}

bool keys_are_sound(const Records& trace) {
  std::uint64_t pages = 0;
  for (const KeyExtent& extent : trace.keys) {
    if (extent.page != pages || extent.length == 0) return false;
    pages += extent.length;
  }
  return pages == trace.shape.footprint;
}

bool shape_is_sound(const Records& trace) {
  const TraceShape& shape = trace.shape;
  return shape.runs != 0 && trace.runs.size() == shape.runs && shape.footprint <= largest_footprint &&
         shape.priorities <= 256 && trace.times_ns.size() == (shape.has_times ? shape.runs : 0) &&
         trace.sizes.size() == (shape.has_sizes ? shape.runs : 0);
}

void verify_trace(const hdf5::File& file, const TraceSummary& summary, const Records& trace) {
  Digest digest = begin_content_hash(trace.shape);
  const bool sound = runs_are_sound(trace, digest) && keys_are_sound(trace) && shape_is_sound(trace);
  digest.add_bytes(std::as_bytes(trace.times_ns));
  digest.add_bytes(std::as_bytes(trace.sizes));
  digest.add_bytes(std::as_bytes(trace.keys));
  if (!sound) file.refuse("its accesses are inconsistent");
  if (digest.hex() != summary.hash || summary_checksum(summary) != file.attribute<std::string>("checksum"))
    file.refuse("its contents do not match their checksum");
}

}  // namespace

struct TraceFile::Contents {
  Contents(const hdf5::File& file, std::filesystem::path opened)
      : path(std::move(opened)),
        summary(read_summary(checked_format(file, path))),
        source_stamp(file.attribute<std::string>("source_stamp")),
        mapping(file.descriptor(), path),
        records{summary.shape, mapped_dataset<Run>(file, mapping, "runs"),
                mapped_dataset<std::int64_t>(file, mapping, "times_ns"),
                mapped_dataset<std::uint64_t>(file, mapping, "sizes"),
                mapped_dataset<KeyExtent>(file, mapping, "keys")} {
    verify_trace(file, summary, records);
    trace = columns_of(records);
  }

  std::filesystem::path path;
  TraceSummary summary;
  std::string source_stamp;
  FileMapping mapping;
  Records records;
  Trace trace;
};

TraceFile::TraceFile(const std::filesystem::path& path)
    : contents_(std::make_unique<Contents>(hdf5::File::open(path), path)) {}
TraceFile::TraceFile(TraceFile&&) noexcept = default;
TraceFile& TraceFile::operator=(TraceFile&&) noexcept = default;
TraceFile::~TraceFile() = default;

const std::filesystem::path& TraceFile::path() const { return contents_->path; }
const TraceSummary& TraceFile::summary() const { return contents_->summary; }
const Trace& TraceFile::trace() const { return contents_->trace; }
const std::string& TraceFile::source_stamp() const { return contents_->source_stamp; }

}  // namespace arcsweep
