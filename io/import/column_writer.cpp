#include "io/import/column_writer.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <hdf5.h>

#include "io/import/scratch_file.hpp"
#include "io/trace_layout.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t column_buffer_bytes = std::uint64_t{1} << 17;
constexpr std::uint64_t bytes_between_syncs = std::uint64_t{2} << 20;

}  // namespace

ColumnWriter::ColumnWriter(hdf5::File& file, std::string shown_as, std::string name, std::uint64_t size,
                           std::size_t width)
    : shown_as_(std::move(shown_as)),
      name_(std::move(name)),
      descriptor_(file.descriptor()),
      width_(width),
      is_large_(size * width > bytes_between_syncs),
      digest_(begin_column_checksum(name_, size, width)),
      buffer_(std::min(size * width, column_buffer_bytes) + sizeof(std::uint64_t)),
      next_(buffer_.data()),
      end_(next_ + buffer_.size() - sizeof(std::uint64_t)) {
  const hsize_t rows = size;
  const hdf5::Handle space = file.own(H5Screate_simple(1, &rows, nullptr));
  const hdf5::Handle properties = file.own(H5Pcreate(H5P_DATASET_CREATE));
  file.check(H5Pset_obj_track_times(properties.id(), false));
  file.check(H5Pset_alloc_time(properties.id(), H5D_ALLOC_TIME_EARLY));
  file.check(H5Pset_fill_time(properties.id(), H5D_FILL_TIME_NEVER));
  const hdf5::Handle dataset =
      file.own(H5Dcreate2(file.id(), name_.c_str(), column_type(file, name_, width).id(), space.id(),
                          H5P_DEFAULT, properties.id(), H5P_DEFAULT));
  synced_offset_ = offset_ = file.check(static_cast<hdf5::Id>(H5Dget_offset(dataset.id())));
  end_offset_ = offset_ + size * width;
}

std::byte* ColumnWriter::flush(const std::byte* end) {
  const auto bytes = std::span(buffer_).first(end - buffer_.data());
  digest_.add_bytes(bytes);
  if (!write_fully(descriptor_, offset_, bytes))
    throw std::system_error(errno, std::generic_category(), "cannot write " + shown_as_);
  offset_ += bytes.size();
  if (offset_ - synced_offset_ < bytes_between_syncs && (offset_ != end_offset_ || !is_large_))
    return buffer_.data();
  // The disk may as well start now, so that the final sync has little to wait for.
  ::sync_file_range(descriptor_, static_cast<off_t>(synced_offset_),
                    static_cast<off_t>(offset_ - synced_offset_), SYNC_FILE_RANGE_WRITE);
  synced_offset_ = offset_;
  return buffer_.data();
}

std::string ColumnWriter::finish() {
  if (next_ != buffer_.data()) next_ = flush(next_);
  if (offset_ != end_offset_) throw std::logic_error("the column " + name_ + " is not as long as planned");
  return digest_.hex();
}

}  // namespace arcsweep
