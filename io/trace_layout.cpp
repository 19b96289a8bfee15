#include "io/trace_layout.hpp"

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

template <class Element>
hdf5::Handle element_type(const hdf5::Object& owner) {
  if constexpr (std::is_same_v<Element, Run>) {
    return compound_type(owner, sizeof(Run),
                         {{"previous", offsetof(Run, previous), H5T_NATIVE_UINT64},
                          {"page", offsetof(Run, page), H5T_NATIVE_UINT32},
                          {"length", offsetof(Run, length), H5T_NATIVE_UINT16},
                          {"write", offsetof(Run, write), H5T_NATIVE_UINT8},
                          {"priority", offsetof(Run, priority), H5T_NATIVE_UINT8}});
  } else if constexpr (std::is_same_v<Element, KeyExtent>) {
    return compound_type(owner, sizeof(KeyExtent),
                         {{"key", offsetof(KeyExtent, key), H5T_NATIVE_UINT64},
                          {"page", offsetof(KeyExtent, page), H5T_NATIVE_UINT32},
                          {"length", offsetof(KeyExtent, length), H5T_NATIVE_UINT32}});
  } else {
    return owner.own(H5Tcopy(std::is_signed_v<Element> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64));
  }
}

template hdf5::Handle element_type<Run>(const hdf5::Object&);
template hdf5::Handle element_type<KeyExtent>(const hdf5::Object&);
template hdf5::Handle element_type<std::int64_t>(const hdf5::Object&);
template hdf5::Handle element_type<std::uint64_t>(const hdf5::Object&);

Digest begin_content_hash(const TraceShape& shape) {
  Digest digest;
  for (const std::uint64_t number : std::initializer_list<std::uint64_t>{
           shape.accesses, shape.writes, shape.runs, shape.footprint, shape.footprint_bytes, shape.page_bytes,
           shape.priorities, shape.has_times, shape.has_sizes})
    digest.add(number);
  return digest;
}

std::string summary_checksum(const TraceSummary& summary) {
  Digest digest;
  digest.add(summary.hash);
  digest.add(summary.requests);
  digest.add(summary.touched_once);
  digest.add(static_cast<std::uint64_t>(summary.span_ns));
  for (const std::string& source : summary.sources) digest.add(source);
  for (const auto& [why, rows] : summary.skipped) {
    digest.add(why);
    digest.add(rows);
  }
  for (const auto& [name, value] : summary.settings) {
    digest.add(name);
    digest.add(value);
  }
  const ActivePages& pages = summary.active_pages;
  for (const auto* samples : {&pages.position, &pages.unique, &pages.active})
    digest.add_bytes(std::as_bytes(std::span(*samples)));
  return digest.hex();
}

}  // namespace arcsweep
