#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

// A thin layer over HDF5's C API, which is not thread-safe. So a thread holds one lock for as long as it has
// any handle, and a handle must end on the thread that made it.
//
// A failure on a file being read is an InputError that names the file; on one being written it is a
// std::system_error, such as a full disk. A `Value` is std::uint8_t, std::int64_t, std::uint64_t, double or
// std::string. Text is written as UTF-8 of fixed length, since HDF5 keeps text of variable length in a heap
// without checksums; both are read.
namespace arcsweep::hdf5 {

using Id = std::int64_t;  // hid_t

// The library's lock. A thread may take it many times over.
class Lock {
 public:
  Lock();
  Lock(const Lock& /*other*/) : Lock() {}
  Lock& operator=(const Lock&) = default;
  ~Lock();
};

// Lets other threads in while this one, which has handles, does long work without them.
class Pause {
 public:
  Pause();
  Pause(const Pause&) = delete;
  Pause& operator=(const Pause&) = delete;
  ~Pause();

 private:
  unsigned depth_;
};

// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(Id id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  [[nodiscard]] Id id() const { return id_; }
  Id release() { return std::exchange(id_, -1); }

 private:
  Lock lock_;
  Id id_;
};

enum class Kind { integer, real, text, other };

// The file that an object belongs to, for messages.
struct Origin {
  std::string file;
  bool writing = false;
};

// A group or a dataset: anything with attributes.
class Object {
 public:
  Object(Handle handle, Origin origin) : handle_(std::move(handle)), origin_(std::move(origin)) {}

  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> attribute_names() const;  // Sorted.
  template <class Value>
  [[nodiscard]] Value attribute(const std::string& name) const;
  template <class Value>
  [[nodiscard]] std::vector<Value> attribute_list(const std::string& name) const;

  template <class Value>
  void set_attribute(const std::string& name, const Value& value);
  template <class Value>
  void set_attribute_list(const std::string& name, const std::vector<Value>& values);

  // For calls that this layer lacks: `check` passes on what they return, and throws if it is negative.
  [[nodiscard]] Id id() const { return handle_.id(); }
  Id check(Id result) const;
  [[nodiscard]] Handle own(Id result) const { return Handle(check(result)); }
  [[noreturn]] void refuse(const std::string& cause) const;

 protected:
  [[nodiscard]] const Origin& origin() const { return origin_; }
  Id release() { return handle_.release(); }

 private:
  Handle handle_;
  Origin origin_;
};

// One-dimensional.
class Dataset : public Object {
 public:
  using Object::Object;

  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] Kind kind() const;
  // Numbers are converted from any type and byte order.
  template <class Value>
  [[nodiscard]] std::vector<Value> read(std::uint64_t first, std::uint64_t count) const;
  template <class Value>
  [[nodiscard]] std::vector<Value> read() const {
    return read<Value>(0, size());
  }
};

class Group : public Object {
 public:
  using Object::Object;

  [[nodiscard]] bool contains(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names() const;  // Of its groups and datasets, sorted.
  [[nodiscard]] Group group(const std::string& name) const;
  [[nodiscard]] Dataset dataset(const std::string& name) const;

  Group create_group(const std::string& name);
  // With checksums, and compressed if there are many values.
  template <class Value>
  Dataset write(const std::string& name, const std::vector<Value>& values);
};

// In the file format of HDF5 1.10, whose metadata has checksums, and without HDF5's locks, which fail on
// network file systems. It is also its root group.
class File : public Group {
 public:
  static File open(const std::filesystem::path& path);
  // Messages name `shown_as`: the target, where `path` is its draft.
  static File create(const std::filesystem::path& path, const std::filesystem::path& shown_as);

  // Of the open file, which stays the same file if its path is replaced.
  [[nodiscard]] int descriptor() const;
  // A file being written is whole only after this. Its groups and datasets must have been destroyed.
  void close();

 private:
  using Group::Group;
};

// Throws the InputError for a file that is damaged or foreign.
[[noreturn]] void refuse_damaged(const std::string& file, const std::string& cause);

// Whether this is a regular file with HDF5's signature.
bool is_hdf5(const std::filesystem::path& path);

}  // namespace arcsweep::hdf5
