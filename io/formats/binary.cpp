#include "io/formats/binary.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include <fmt/format.h>

#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

template <std::size_t bytes, std::endian order = std::endian::little>
std::uint64_t unsigned_at(std::string_view record, std::size_t offset) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes; ++i)
    value = value << 8 |
            static_cast<unsigned char>(record[offset + (order == std::endian::big ? i : bytes - 1 - i)]);
  return value;
}

template <std::size_t bytes>
std::size_t always(std::string_view /*head*/) {
  return bytes;
}

template <std::size_t bytes, std::endian order>
constexpr BinaryFormat bare_keys(std::string_view name) {
  return {name, {}, always<bytes>, [](std::string_view record) {
            return Record{.address = unsigned_at<bytes, order>(record, 0)};
          }};
}

// VMware's vscsiStats. The versions have the same fields in different places.
struct VscsiVersion {
  char number;
  std::size_t record_bytes, version_at, command_at, length_at;
};
constexpr std::array<VscsiVersion, 2> vscsi_versions{{{1, 32, 15, 12, 4}, {2, 40, 3, 0, 8}}};

// How many of the first records have this version's number and a command of one byte.
std::size_t records_of(const VscsiVersion& version, std::string_view head) {
  std::size_t count = 0;
  for (; head.size() >= version.record_bytes; head.remove_prefix(version.record_bytes), ++count) {
    if (head[version.version_at] != version.number || head[version.command_at + 1] != 0) break;
  }
  return count;
}

std::size_t vscsi_record_bytes(std::string_view head) {
  const bool second_version = records_of(vscsi_versions[1], head) > records_of(vscsi_versions[0], head);
  return vscsi_versions[second_version ? 1 : 0].record_bytes;
}

Record parse_vscsi(std::string_view record) {
  const VscsiVersion& version =
      *std::ranges::find(vscsi_versions, record.size(), &VscsiVersion::record_bytes);
  if (records_of(version, record) == 0)
    refuse_field(std::to_string(unsigned_at<1>(record, version.version_at)), "version",
                 "that of a vscsi record");
  const std::uint64_t command = unsigned_at<2>(record, version.command_at);
  // READ and WRITE, in their forms of 6, 10, 12 and 16 bytes.
  const bool read = command == 0x08 || command == 0x28 || command == 0xa8 || command == 0x88;
  const bool write = command == 0x0a || command == 0x2a || command == 0xaa || command == 0x8a;
  if (!read && !write) return {.skip = reason::other_operation};
  return {.address = in_units(unsigned_at<8>(record, 16), sector_bytes, "sector"),
          .length = unsigned_at<4>(record, version.length_at),
          .time_ns = in_units(unsigned_at<8>(record, 24), microsecond, "time"),
          .write = write};
}

bool is_vscsi(std::string_view head) {
  return std::ranges::any_of(vscsi_versions, [&](const VscsiVersion& version) {
    const std::size_t records = std::min<std::size_t>(head.size() / version.record_bytes, 64);
    if (records == 0 || records_of(version, head) < records) return false;
    std::size_t transfers = 0;
    for (std::size_t at = 0; at < records * version.record_bytes; at += version.record_bytes) {
      const std::uint64_t length = unsigned_at<4>(head, at + version.length_at);
      const bool moves_data = (unsigned_at<1>(head, at + version.command_at) & 0x1d) == 0x08;
      transfers += moves_data && length % sector_bytes == 0 ? 1 : 0;
    }
    return 2 * transfers >= records;
  });
}

// libCacheSim's oracleGeneral: time, id, size, and the number of the object's next request.
constexpr std::size_t oracle_bytes = 24;

std::int64_t next_request(std::string_view record) {
  return static_cast<std::int64_t>(unsigned_at<8>(record, 16));
}

Record parse_oracle(std::string_view record) {
  if (next_request(record) < -2)
    refuse_field(std::to_string(next_request(record)), "next access", "a request's number or -1");
  return {.address = unsigned_at<8>(record, 4),
          .length = unsigned_at<4>(record, 12),
          .time_ns = unsigned_at<4>(record, 0) * second};
}

// Its links to the next requests, which count from 0 or from 1, must all hold.
bool is_oracle(std::string_view head) {
  const auto records = static_cast<std::int64_t>(head.size() / oracle_bytes);
  const auto record = [&](std::int64_t index) { return head.substr(index * oracle_bytes); };
  const auto same = [&](std::int64_t one, std::int64_t other) {
    return one != other && other < records && record(one).substr(4, 8) == record(other).substr(4, 8);
  };
  std::int64_t confirmed = 0;
  for (std::int64_t i = 0; i < records; ++i) {
    const std::int64_t next = next_request(record(i));
    const bool never = next == -1 || next == std::numeric_limits<std::int64_t>::max();
    if (!never && next > records) continue;
    const bool holds = never || (next > i && (same(i, next) || same(i, next - 1)));
    if (!holds && next != records) return false;
    confirmed += holds ? 1 : 0;
  }
  return confirmed >= 3;
}

constexpr std::array<BinaryFormat, 6> all_binary_formats{{
    {"vscsi", timed_blocks, vscsi_record_bytes, parse_vscsi, is_vscsi},
    {"oracle-general", timed_objects, always<oracle_bytes>, parse_oracle, is_oracle},
    bare_keys<4, std::endian::little>("u32le"),
    bare_keys<4, std::endian::big>("u32be"),
    bare_keys<8, std::endian::little>("u64le"),
    bare_keys<8, std::endian::big>("u64be"),
}};

}  // namespace

std::span<const BinaryFormat> binary_formats() { return all_binary_formats; }

void read_binary(Stream& stream, const BinaryFormat& format, RecordSink& sink) {
  sink.begin(stream.name(), format.name, format.layout);
  const std::size_t size = format.record_bytes(stream.peek(4096));
  for (std::uint64_t index = 0;; ++index) {
    const std::string_view record = stream.peek(size).substr(0, size);
    if (record.empty()) return;
    stream.consume(record.size());
    try {
      if (record.size() < size) {
        throw InputError(fmt::format("truncated: it has {} of the {} bytes of a record of {}", record.size(),
                                     size, format.name),
                         "Check the format. If it is right, download or copy the file again.");
      }
      sink.add(format.parse(record));
    } catch (const InputError& error) {
      sink.reject({{stream.name()},
                   fmt::format("record {}, at byte {}: {}", index + 1, index * size, error.cause()),
                   error.remedy()});
    }
  }
}

}  // namespace arcsweep
