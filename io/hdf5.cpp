#include "io/hdf5.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <mutex>
#include <system_error>
#include <type_traits>

#include <arcsweep/errors.hpp>
#include <hdf5.h>
#include <unistd.h>

#include "core/base/text.hpp"

namespace arcsweep::hdf5 {
namespace {

static_assert(std::is_same_v<Id, hid_t>);

constexpr hsize_t chunk_bytes = hsize_t{1} << 18;
constexpr std::size_t chunk_cache_bytes = std::size_t{64} << 20;
constexpr hsize_t compress_from_bytes = hsize_t{1} << 14;

std::mutex library_mutex;
thread_local unsigned library_lock_depth = 0;

template <class Value>
constexpr bool is_text = std::is_same_v<Value, std::string>;

void prepare_library() {
  // The library's exit handler crashes on a file that it failed to close, as on a full disk.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

// The innermost message of the latest failure.
std::string library_message() {
  std::string message;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(kept) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &message);
  return message;
}

// The library's clean-up may overwrite errno, but its message holds the first one.
int error_number_in(const std::string& message) {
  constexpr std::string_view label = "errno = ";
  const std::size_t found = message.rfind(label);
  return found == std::string::npos ? 0 : std::atoi(message.c_str() + found + label.size());
}

Id checked(Id result, const Origin& origin) {
  if (result >= 0) return result;
  const std::string message = library_message();
  if (message.find("already open for write") != std::string::npos) {
    throw InputError({origin.file},
                     "another program has it open for writing, as h5py does in the modes r+ and a",
                     "Close it there. If that program has died, `h5clear -s` on the file clears the mark.");
  }
  if (!origin.writing) refuse_damaged(origin.file, message);
  const int number = error_number_in(message);
  if (number != 0) throw std::system_error(number, std::generic_category(), "cannot write " + origin.file);
  throw std::system_error(EIO, std::generic_category(), "cannot write " + origin.file + ": " + message);
}

Handle access_properties(const Origin& origin) {
  const Lock lock;
  prepare_library();
  Handle properties(checked(H5Pcreate(H5P_FILE_ACCESS), origin));
  checked(H5Pset_fapl_sec2(properties.id()), origin);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  checked(H5Pset_file_locking(properties.id(), false, true), origin);
#endif
  return properties;
}

// Without times of creation, equal contents give equal files.
Handle creation_properties(Id kind, const Origin& origin) {
  Handle properties(checked(H5Pcreate(kind), origin));
  checked(H5Pset_obj_track_times(properties.id(), false), origin);
  return properties;
}

template <class Value>
Handle type_for(const Object& owner, const std::vector<Value>& values) {
  if constexpr (is_text<Value>) {
    std::size_t width = 1;
    for (const std::string& text : values) width = std::max(width, text.size());
    Handle type = owner.own(H5Tcopy(H5T_C_S1));
    owner.check(H5Tset_size(type.id(), width));
    owner.check(H5Tset_strpad(type.id(), H5T_STR_NULLPAD));
    owner.check(H5Tset_cset(type.id(), H5T_CSET_UTF8));
    return type;
  }
  if (std::is_same_v<Value, double>) return owner.own(H5Tcopy(H5T_NATIVE_DOUBLE));
  if (std::is_same_v<Value, std::uint8_t>) return owner.own(H5Tcopy(H5T_NATIVE_UINT8));
  return owner.own(H5Tcopy(std::is_signed_v<Value> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64));
}

// Values as HDF5 takes them, `width` bytes each.
template <class Value>
std::vector<char> packed(const Value* values, std::size_t count, std::size_t width) {
  std::vector<char> bytes(count * width + 1);
  if constexpr (is_text<Value>) {
    for (std::size_t i = 0; i < count; ++i) values[i].copy(&bytes[i * width], width);
  } else if (count != 0) {
    std::memcpy(bytes.data(), values, count * width);
  }
  return bytes;
}

// `fetch(type, buffer)` reads `count` values that are stored as `stored`.
template <class Value, class Fetch>
std::vector<Value> unpacked(const Object& owner, const Handle& stored, std::size_t count, Fetch fetch) {
  std::vector<Value> values(count);
  if (count == 0) return values;
  if constexpr (!is_text<Value>) {
    owner.check(fetch(type_for(owner, values).id(), values.data()));
  } else if (H5Tget_class(stored.id()) != H5T_STRING) {
    owner.refuse("it has numbers in place of text");
  } else if (owner.check(H5Tis_variable_str(stored.id())) != 0) {
    std::vector<char*> texts(count);
    owner.check(fetch(stored.id(), texts.data()));
    for (std::size_t i = 0; i < count; ++i) {
      if (texts[i] != nullptr) values[i] = texts[i];
      H5free_memory(texts[i]);
    }
  } else {
    const std::size_t width = H5Tget_size(stored.id());
    std::vector<char> bytes(count * width);
    owner.check(fetch(stored.id(), bytes.data()));
    for (std::size_t i = 0; i < count; ++i)
      values[i].assign(&bytes[i * width], strnlen(&bytes[i * width], width));
  }
  return values;
}

template <class Value>
void write_attribute(Object& owner, const std::string& name, const std::vector<Value>& values,
                     const Handle& space) {
  const Handle type = type_for(owner, values);
  const Handle attribute =
      owner.own(H5Acreate2(owner.id(), name.c_str(), type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT));
  owner.check(H5Awrite(attribute.id(), type.id(),
                       packed(values.data(), values.size(), H5Tget_size(type.id())).data()));
}

Handle line_space(const Object& owner, hsize_t size) {
  return owner.own(H5Screate_simple(1, &size, nullptr));
}

Handle part_of(const Dataset& dataset, hsize_t first, hsize_t count) {
  Handle space = dataset.own(H5Dget_space(dataset.id()));
  dataset.check(H5Sselect_hyperslab(space.id(), H5S_SELECT_SET, &first, nullptr, &count, nullptr));
  return space;
}

template <class Info>
herr_t collect_name(hid_t /*parent*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

Lock::Lock() {
  if (library_lock_depth++ == 0) library_mutex.lock();
}

Lock::~Lock() {
  if (--library_lock_depth == 0) library_mutex.unlock();
}

Pause::Pause() : depth_(std::exchange(library_lock_depth, 0)) {
  if (depth_ != 0) library_mutex.unlock();
}

Pause::~Pause() {
  if (depth_ != 0) library_mutex.lock();
  library_lock_depth = depth_;
}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

Id Object::check(Id result) const { return checked(result, origin_); }

void Object::refuse(const std::string& cause) const { refuse_damaged(origin_.file, cause); }

bool Object::has_attribute(const std::string& name) const {
  return check(H5Aexists(id(), name.c_str())) != 0;
}

std::vector<std::string> Object::attribute_names() const {
  std::vector<std::string> names;
  // In any other order the library first builds a table, and crashes freeing it if an entry is damaged.
  check(H5Aiterate2(id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect_name<H5A_info_t>, &names));
  std::ranges::sort(names);
  return names;
}

template <class Value>
std::vector<Value> Object::attribute_list(const std::string& name) const {
  if (!has_attribute(name)) refuse("it lacks the attribute " + in_quotes(name));
  const Handle attribute = own(H5Aopen(id(), name.c_str(), H5P_DEFAULT));
  const Id count = check(H5Sget_simple_extent_npoints(own(H5Aget_space(attribute.id())).id()));
  return unpacked<Value>(*this, own(H5Aget_type(attribute.id())), count,
                         [&](Id type, void* buffer) { return H5Aread(attribute.id(), type, buffer); });
}

template <class Value>
Value Object::attribute(const std::string& name) const {
  std::vector<Value> values = attribute_list<Value>(name);
  if (values.size() != 1) refuse("the attribute " + in_quotes(name) + " is not a single value");
  return std::move(values.front());
}

template <class Value>
void Object::set_attribute(const std::string& name, const Value& value) {
  write_attribute(*this, name, std::vector<Value>{value}, own(H5Screate(H5S_SCALAR)));
}

template <class Value>
void Object::set_attribute_list(const std::string& name, const std::vector<Value>& values) {
  write_attribute(*this, name, values, line_space(*this, values.size()));
}

std::uint64_t Dataset::size() const {
  const Handle space = own(H5Dget_space(id()));
  if (H5Sget_simple_extent_ndims(space.id()) != 1) refuse("a dataset is not one-dimensional");
  return check(H5Sget_simple_extent_npoints(space.id()));
}

Kind Dataset::kind() const {
  const H5T_class_t kind = H5Tget_class(own(H5Dget_type(id())).id());
  if (kind == H5T_INTEGER || kind == H5T_ENUM) return Kind::integer;  // h5py writes bool as an enum.
  if (kind == H5T_FLOAT) return Kind::real;
  return kind == H5T_STRING ? Kind::text : Kind::other;
}

template <class Value>
std::vector<Value> Dataset::read(std::uint64_t first, std::uint64_t count) const {
  const Handle stored = own(H5Dget_type(id()));
  // In pieces, since one long text makes every row as wide.
  const hsize_t piece =
      std::max<hsize_t>(1, 16 * chunk_bytes / std::max<hsize_t>(1, H5Tget_size(stored.id())));
  std::vector<Value> values;
  for (hsize_t done = 0; done < count; done += piece) {
    const hsize_t rows = std::min<hsize_t>(piece, count - done);
    const Handle memory = line_space(*this, rows);
    const Handle part = part_of(*this, first + done, rows);
    std::vector<Value> more = unpacked<Value>(*this, stored, rows, [&](Id type, void* buffer) {
      return H5Dread(id(), type, memory.id(), part.id(), H5P_DEFAULT, buffer);
    });
    values.insert(values.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
  }
  return values;
}

bool Group::contains(const std::string& name) const {
  return check(H5Lexists(id(), name.c_str(), H5P_DEFAULT)) != 0;
}

std::vector<std::string> Group::names() const {
  std::vector<std::string> names;
  check(H5Literate(id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect_name<H5L_info_t>, &names));
  std::ranges::sort(names);
  return names;
}

Group Group::group(const std::string& name) const {
  return {own(H5Gopen2(id(), name.c_str(), H5P_DEFAULT)), origin()};
}

Dataset Group::dataset(const std::string& name) const {
  return {own(H5Dopen2(id(), name.c_str(), H5P_DEFAULT)), origin()};
}

Group Group::create_group(const std::string& name) {
  const Handle properties = creation_properties(H5P_GROUP_CREATE, origin());
  return {own(H5Gcreate2(id(), name.c_str(), H5P_DEFAULT, properties.id(), H5P_DEFAULT)), origin()};
}

template <class Value>
Dataset Group::write(const std::string& name, const std::vector<Value>& values) {
  const Handle type = type_for(*this, values);
  const hsize_t width = H5Tget_size(type.id());
  if (!values.empty() && values.size() * width < compress_from_bytes) {
    // In the dataset's header, which has a checksum of its own, and is much quicker to write than a chunk.
    const Handle compact = creation_properties(H5P_DATASET_CREATE, origin());
    check(H5Pset_layout(compact.id(), H5D_COMPACT));
    Dataset small(own(H5Dcreate2(id(), name.c_str(), type.id(), line_space(*this, values.size()).id(),
                                 H5P_DEFAULT, compact.id(), H5P_DEFAULT)),
                  origin());
    check(H5Dwrite(small.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT,
                   packed(values.data(), values.size(), width).data()));
    return small;
  }
  const hsize_t chunk = std::min<hsize_t>(values.size(), std::max<hsize_t>(1, chunk_bytes / width));
  const Handle properties = creation_properties(H5P_DATASET_CREATE, origin());
  if (chunk != 0) {
    check(H5Pset_chunk(properties.id(), 1, &chunk));
    if (values.size() * width >= compress_from_bytes && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
      if (!is_text<Value>) check(H5Pset_shuffle(properties.id()));
      check(H5Pset_deflate(properties.id(), 1));
    }
    check(H5Pset_fletcher32(properties.id()));
  }
  // Without a chunk cache a full disk fails the write, which can be reported, and not the closing.
  const Handle access = own(H5Pcreate(H5P_DATASET_ACCESS));
  check(H5Pset_chunk_cache(access.id(), 0, 0, 1));
  Dataset dataset(own(H5Dcreate2(id(), name.c_str(), type.id(), line_space(*this, values.size()).id(),
                                 H5P_DEFAULT, properties.id(), access.id())),
                  origin());
  for (hsize_t first = 0; first < values.size(); first += chunk) {
    const hsize_t rows = std::min<hsize_t>(chunk, values.size() - first);
    const Handle memory = line_space(*this, rows);
    const Handle part = part_of(dataset, first, rows);
    check(H5Dwrite(dataset.id(), type.id(), memory.id(), part.id(), H5P_DEFAULT,
                   packed(&values[first], rows, width).data()));
  }
  return dataset;
}

File File::open(const std::filesystem::path& path) {
  const Origin origin{path.string()};
  if (::access(path.c_str(), R_OK) != 0) {
    throw InputError({origin.file}, "cannot read it: " + std::generic_category().message(errno),
                     "Check the path and the file's permissions.");
  }
  const Handle access = access_properties(origin);
  // A chunk larger than the cache would be decompressed again for each piece that is read of it.
  checked(H5Pset_cache(access.id(), 0, 521, chunk_cache_bytes, 1), origin);
  return {Handle(checked(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()), origin)), origin};
}

File File::create(const std::filesystem::path& path, const std::filesystem::path& shown_as) {
  const Origin origin{shown_as.string(), true};
  const Handle access = access_properties(origin);
  checked(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110), origin);
  // Mapping needs aligned data. Without a buffer, a full disk fails the write that meets it.
  checked(H5Pset_alignment(access.id(), 1, 16), origin);
  checked(H5Pset_sieve_buf_size(access.id(), 0), origin);
  const Handle creation = creation_properties(H5P_FILE_CREATE, origin);
  return {Handle(checked(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation.id(), access.id()), origin)),
          origin};
}

int File::descriptor() const {
  void* descriptor = nullptr;
  check(H5Fget_vfd_handle(id(), H5P_DEFAULT, &descriptor));
  return *static_cast<int*>(descriptor);
}

void File::close() {
  check(H5Fflush(id(), H5F_SCOPE_LOCAL));
  check(H5Fclose(release()));
}

void refuse_damaged(const std::string& file, const std::string& cause) {
  throw InputError({file}, "damaged or foreign HDF5 file: " + cause,
                   "Check the path. If it is the right one, restore the file or make it again.");
}

bool is_hdf5(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  const Lock lock;
  prepare_library();
  return H5Fis_hdf5(path.c_str()) > 0;
}

#define ARCSWEEP_HDF5_VALUE(Value)                                                         \
  template Value Object::attribute(const std::string&) const;                              \
  template std::vector<Value> Object::attribute_list(const std::string&) const;            \
  template void Object::set_attribute(const std::string&, const Value&);                   \
  template void Object::set_attribute_list(const std::string&, const std::vector<Value>&); \
  template std::vector<Value> Dataset::read(std::uint64_t, std::uint64_t) const;           \
  template Dataset Group::write(const std::string&, const std::vector<Value>&);
ARCSWEEP_HDF5_VALUE(std::uint8_t)
ARCSWEEP_HDF5_VALUE(std::int64_t)
ARCSWEEP_HDF5_VALUE(std::uint64_t)
ARCSWEEP_HDF5_VALUE(double)
ARCSWEEP_HDF5_VALUE(std::string)
#undef ARCSWEEP_HDF5_VALUE

}  // namespace arcsweep::hdf5
