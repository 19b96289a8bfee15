#include "io/import/trace_writer.hpp"

#include <hdf5.h>

#include "core/version.hpp"
#include "io/atomic_file.hpp"
#include "io/trace_layout.hpp"
#include "io/trace_summary.hpp"

namespace arcsweep {
namespace {

// Contiguous, so that it can be mapped. `block_from(first, buffer)` gives some of its elements.
template <class Element, class BlockFrom>
void write_mappable(hdf5::File& file, const char* name, hsize_t size, Digest& digest, BlockFrom block_from) {
  const hdf5::Handle type = element_type<Element>(file);
  const hdf5::Handle space = file.own(H5Screate_simple(1, &size, nullptr));
  const hdf5::Handle properties = file.own(H5Pcreate(H5P_DATASET_CREATE));
  file.check(H5Pset_obj_track_times(properties.id(), false));
  const hdf5::Handle dataset =
      file.own(H5Dcreate2(file.id(), name, type.id(), space.id(), H5P_DEFAULT, properties.id(), H5P_DEFAULT));
  std::vector<Element> buffer;
  for (hsize_t first = 0, count = 0; first < size; first += count) {
    const std::span<const Element> block = block_from(first, buffer);
    count = block.size();
    digest.add_bytes(std::as_bytes(block));
    const hdf5::Handle memory = file.own(H5Screate_simple(1, &count, nullptr));
    file.check(H5Sselect_hyperslab(space.id(), H5S_SELECT_SET, &first, nullptr, &count, nullptr));
    file.check(H5Dwrite(dataset.id(), type.id(), memory.id(), space.id(), H5P_DEFAULT, block.data()));
  }
}

template <class Element>
void write_spooled(hdf5::File& file, const char* name, const Spool<Element>& spool, Digest& digest) {
  write_mappable<Element>(file, name, spool.size(), digest,
                          [&](std::uint64_t first, std::vector<Element>& buffer) {
                            return spool.read(first, spool.size(), buffer);
                          });
}

void write_keys(hdf5::File& file, const PageMap& pages, Digest& digest) {
  const auto block_from = [&](std::size_t first, std::vector<KeyExtent>& buffer) {
    buffer.resize(std::min(Spool<KeyExtent>::block_items, pages.extent_count() - first));
    for (KeyExtent& extent : buffer) extent = pages.key_extent(first++);
    return std::span(buffer);
  };
  write_mappable<KeyExtent>(file, "keys", pages.extent_count(), digest, block_from);
}

}  // namespace

void write_trace(const std::filesystem::path& output, const RunSpools& spools, const PageMap& pages,
                 const std::string& source_stamp, TraceSummary& summary) {
  AtomicFile atomic(output);
  hdf5::File file = hdf5::File::create(atomic.draft(), output);
  Digest digest = begin_content_hash(summary.shape);
  write_spooled(file, "runs", spools.runs, digest);
  write_spooled(file, "times_ns", spools.times_ns, digest);
  write_spooled(file, "sizes", spools.sizes, digest);
  write_keys(file, pages, digest);
  summary.hash = digest.hex();

  write_summary(file, summary);
  file.set_attribute("format", std::string(trace_format));
  file.set_attribute("format_version", trace_format_version);
  file.set_attribute("program_version", std::string(program_version()));
  file.set_attribute("checksum", summary_checksum(summary));
  file.set_attribute("source_stamp", source_stamp);
  file.close();
  atomic.commit();
}

}  // namespace arcsweep
