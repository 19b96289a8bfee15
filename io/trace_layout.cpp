#include "io/trace_layout.hpp"

#include <bit>
#include <cstddef>

#include <hdf5.h>

namespace arcsweep {
namespace {

struct CompoundMember {
  const char* name;
  std::size_t offset;
  hdf5::Id type;
};

hdf5::Handle compound_type(const hdf5::Object& owner, std::size_t bytes,
                           std::initializer_list<CompoundMember> members) {
  hdf5::Handle type = owner.own(H5Tcreate(H5T_COMPOUND, bytes));
  for (const CompoundMember& member : members)
    owner.check(H5Tinsert(type.id(), member.name, member.offset, member.type));
  return type;
}

}  // namespace

template <class Record>
hdf5::Handle record_type(const hdf5::Object& owner) {
  if constexpr (std::is_same_v<Record, Run>) {
    return compound_type(owner, sizeof(Run),
                         {{"previous", offsetof(Run, previous), H5T_NATIVE_UINT64},
                          {"page", offsetof(Run, page), H5T_NATIVE_UINT32},
                          {"length", offsetof(Run, length), H5T_NATIVE_UINT16},
                          {"write", offsetof(Run, write), H5T_NATIVE_UINT8},
                          {"priority", offsetof(Run, priority), H5T_NATIVE_UINT8}});
  } else if constexpr (std::is_same_v<Record, KeyExtent>) {
    return compound_type(owner, sizeof(KeyExtent),
                         {{"key", offsetof(KeyExtent, key), H5T_NATIVE_UINT64},
                          {"page", offsetof(KeyExtent, page), H5T_NATIVE_UINT32},
                          {"length", offsetof(KeyExtent, length), H5T_NATIVE_UINT32}});
  } else {
    return owner.own(H5Tcopy(std::is_signed_v<Record> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64));
  }
}

template hdf5::Handle record_type<Run>(const hdf5::Object&);
template hdf5::Handle record_type<KeyExtent>(const hdf5::Object&);
template hdf5::Handle record_type<std::int64_t>(const hdf5::Object&);
template hdf5::Handle record_type<std::uint64_t>(const hdf5::Object&);

Digest begin_content_hash(const TraceShape& shape) {
  Digest digest;
  for (const std::uint64_t number : std::initializer_list<std::uint64_t>{
           shape.accesses, shape.writes, shape.runs, shape.footprint, shape.footprint_bytes, shape.page_bytes,
           shape.priorities, shape.has_times, shape.has_sizes})
    digest.add(number);
  return digest;
}

void add_sampling(Digest& digest, const Sampling& sampling) {
  if (!sampling.sampled()) return;
  for (const std::uint64_t number :
       {std::bit_cast<std::uint64_t>(sampling.share), sampling.seed, sampling.accesses, sampling.writes,
        sampling.bytes, sampling.footprint, sampling.footprint_bytes})
    digest.add(number);
}

hdf5::Handle column_type(const hdf5::Object& owner, std::string_view name, std::size_t width) {
  if (name == trace_column::times_ns) return owner.own(H5Tcopy(H5T_NATIVE_INT64));
  if (width <= 2) return owner.own(H5Tcopy(width == 1 ? H5T_NATIVE_UINT8 : H5T_NATIVE_UINT16));
  return owner.own(H5Tcopy(width == 4 ? H5T_NATIVE_UINT32 : H5T_NATIVE_UINT64));
}

Digest begin_column_checksum(std::string_view name, std::uint64_t size, std::size_t width) {
  Digest digest;
  digest.add(name);
  digest.add(size);
  digest.add(width);
  return digest;
}

}  // namespace arcsweep
