#include "io/formats/binary.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include <fmt/format.h>

#include "io/formats/foreign.hpp"
#include "io/formats/recognise.hpp"
#include "io/input/digits.hpp"
#include "io/input/encoding.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

template <class Number>
std::uint64_t unsigned_at(std::string_view record, std::size_t offset) {
  return number_at<Number>(record.data() + offset);
}

// Returns how many there were. `parse` throws an InputError without a location. It gets the record that it
// set the last time, since a new one would take longer to clear than to fill.
template <class Parse>
std::uint64_t read_records(Stream& stream, std::string_view format, std::size_t size, RecordSink& sink,
                           Parse parse, std::uint64_t first_byte = 0) {
  Record record;
  std::uint64_t index = 0;
  const auto reject = [&](const InputError& error) {
    sink.reject(
        {{stream.name()},
         fmt::format("record {}, at byte {}: {}", index + 1, first_byte + index * size, error.cause()),
         error.remedy()});
  };
  std::string_view bytes = stream.peek(size);
  for (; bytes.size() >= size; bytes = stream.peek(size)) {
    stream.consume(bytes.size() - bytes.size() % size);
    for (; bytes.size() >= size; bytes.remove_prefix(size), ++index) {
      try {
        parse(std::string_view(bytes.data(), size), record);
        sink.add(record);
      } catch (const InputError& error) {
        reject(error);
      }
    }
  }
  if (!bytes.empty()) {
    reject({fmt::format("truncated: it has {} of the {} bytes of a record of {}", bytes.size(), size, format),
            "Check the format. If it is right, download or copy the file again."});
  }
  return index;
}

template <class Key, std::endian order>
void read_keys(Stream& stream, std::string_view name, RecordSink& sink) {
  sink.begin(stream.name(), name, {});
  read_records(stream, name, sizeof(Key), sink, [](std::string_view bytes, Record& record) {
    record.address = number_at<Key, order>(bytes.data());
  });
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

Record parse_vscsi(const VscsiVersion& version, std::string_view record) {
  if (records_of(version, record) == 0)
    refuse_field(std::to_string(unsigned_at<std::uint8_t>(record, version.version_at)), "version",
                 "that of a vscsi record");
  const std::uint64_t command = unsigned_at<std::uint16_t>(record, version.command_at);
  // READ and WRITE, in their forms of 6, 10, 12 and 16 bytes.
  const bool read = command == 0x08 || command == 0x28 || command == 0xa8 || command == 0x88;
  const bool write = command == 0x0a || command == 0x2a || command == 0xaa || command == 0x8a;
  if (!read && !write) return {.skip = reason::other_operation};
  return {.address = in_units(unsigned_at<std::uint64_t>(record, 16), sector_bytes, "sector"),
          .length = unsigned_at<std::uint32_t>(record, version.length_at),
          .time_ns = in_units(unsigned_at<std::uint64_t>(record, 24), microsecond, "time"),
          .write = write};
}

void read_vscsi(Stream& stream, std::string_view name, RecordSink& sink) {
  const std::string_view head = stream.peek(4096);
  const bool second_version = records_of(vscsi_versions[1], head) > records_of(vscsi_versions[0], head);
  const VscsiVersion& version = vscsi_versions[second_version ? 1 : 0];
  sink.begin(stream.name(), name, timed_blocks);
  read_records(stream, name, version.record_bytes, sink,
               [&](std::string_view bytes, Record& record) { record = parse_vscsi(version, bytes); });
}

bool is_vscsi(std::string_view head) {
  return std::ranges::any_of(vscsi_versions, [&](const VscsiVersion& version) {
    const std::size_t records = std::min<std::size_t>(head.size() / version.record_bytes, 64);
    if (records == 0 || records_of(version, head) < records) return false;
    std::size_t transfers = 0;
    for (std::size_t at = 0; at < records * version.record_bytes; at += version.record_bytes) {
      const std::uint64_t length = unsigned_at<std::uint32_t>(head, at + version.length_at);
      const bool moves_data = (unsigned_at<std::uint8_t>(head, at + version.command_at) & 0x1d) == 0x08;
      transfers += moves_data && length % sector_bytes == 0 ? 1 : 0;
    }
    return 2 * transfers >= records;
  });
}

// libCacheSim's oracleGeneral: time, id, size, and the number of the object's next request.
constexpr std::size_t oracle_bytes = 24;

std::int64_t next_request(std::string_view record) {
  return static_cast<std::int64_t>(unsigned_at<std::uint64_t>(record, 16));
}

void check_next_request(std::int64_t next) {
  if (next < -2) refuse_field(std::to_string(next), "next access", "a request's number or -1");
}

constexpr auto parse_oracle = [](std::string_view bytes, Record& record) {
  check_next_request(next_request(bytes));
  record.time_ns = unsigned_at<std::uint32_t>(bytes, 0) * second;
  record.address = unsigned_at<std::uint64_t>(bytes, 4);
  record.length = unsigned_at<std::uint32_t>(bytes, 12);
};

void read_oracle(Stream& stream, std::string_view name, RecordSink& sink) {
  sink.begin(stream.name(), name, timed_objects);
  read_records(stream, name, oracle_bytes, sink, parse_oracle);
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

// libCacheSim's lcs: a header, and records that grow with the version.
constexpr std::size_t lcs_header_bytes = 8192;
constexpr std::array<std::size_t, 8> lcs_record_bytes{24, 28, 36, 40, 44, 52, 68, 100};

bool has_lcs_mark(std::string_view head) {
  return head.size() >= 8 && unsigned_at<std::uint64_t>(head, 0) == 0x123456789abcdef0;
}

// From version 2 on. Version 3 widens the size, and adds a time to live.
void parse_lcs(std::string_view bytes, Record& record) {
  enum Code { none, get, gets, remove = 9, read = 12, last = 14 };
  const bool wide = bytes.size() > lcs_record_bytes[1];
  const std::uint64_t code = unsigned_at<std::uint8_t>(bytes, wide ? 20 : 16);
  if (code > last) refuse_field(std::to_string(code), "operation", "one of libCacheSim's, from 0 to 14");
  check_next_request(static_cast<std::int64_t>(unsigned_at<std::uint64_t>(bytes, wide ? 28 : 20)));
  record.time_ns = unsigned_at<std::uint32_t>(bytes, 0) * second;
  record.address = unsigned_at<std::uint64_t>(bytes, 4);
  record.length = wide ? unsigned_at<std::uint64_t>(bytes, 12) : unsigned_at<std::uint32_t>(bytes, 12);
  record.ttl_seconds = wide ? unsigned_at<std::uint32_t>(bytes, 24) : 0;
  record.write = code > gets && code != read;
  record.deletes = code == remove;
  record.size_unknown = record.length == (wide ? UINT64_MAX : UINT32_MAX) ||
                        (record.length == 0 && (code == get || code == gets));
  if (record.size_unknown) record.length = 1;
}

void read_lcs(Stream& stream, std::string_view name, RecordSink& sink) {
  const std::string_view header = stream.peek(lcs_header_bytes);
  if (header.size() < lcs_header_bytes || !has_lcs_mark(header) ||
      !has_lcs_mark(header.substr(lcs_header_bytes - 8))) {
    throw InputError({stream.name()}, "it does not start with a whole header of lcs",
                     "Check the format. If it is right, download or copy the file again.");
  }
  const std::uint64_t version = unsigned_at<std::uint64_t>(header, 8);
  const std::uint64_t promised = unsigned_at<std::uint64_t>(header, 24);  // 0 if its writer did not count.
  if (version == 0 || version > lcs_record_bytes.size()) {
    throw InputError({stream.name()},
                     fmt::format("it is version {} of lcs, and only 1 to 8 are known", version),
                     "Use the same trace in another format, such as oracleGeneral.");
  }
  stream.consume(lcs_header_bytes);
  sink.begin(stream.name(), name, {.times = true, .sizes = true, .ttls = version >= 3});
  const auto read = [&](auto parse) {
    return read_records(stream, name, lcs_record_bytes[version - 1], sink, parse, lcs_header_bytes);
  };
  const std::uint64_t found = version == 1 ? read(parse_oracle) : read(parse_lcs);
  if (promised != 0 && found != promised) {
    sink.reject(
        {{stream.name()},
         fmt::format("truncated or damaged: its header counts {} records, but it has {}", promised, found),
         "Download or copy the file again."});
  }
}

constexpr std::array<BinaryFormat, 7> binary_formats{{
    {"lcs", read_lcs, has_lcs_mark},
    {"vscsi", read_vscsi, is_vscsi},
    {"oracle-general", read_oracle, is_oracle},
    {"u32le", read_keys<std::uint32_t, std::endian::little>},
    {"u32be", read_keys<std::uint32_t, std::endian::big>},
    {"u64le", read_keys<std::uint64_t, std::endian::little>},
    {"u64be", read_keys<std::uint64_t, std::endian::big>},
}};

const BinaryFormat* recognise_binary(std::string_view head) {
  for (const BinaryFormat& format : binary_formats) {
    if (format.recognises != nullptr && format.recognises(head)) return &format;
  }
  return nullptr;
}

[[noreturn]] void refuse_uncertain_binary(const std::string& file, std::string_view head) {
  constexpr std::size_t tried_bytes = 100 * 480;  // Whole records of every format.
  head = head.substr(0, head.size() < Stream::block_bytes ? head.size() : tried_bytes);
  std::vector<Candidate> candidates;
  for (const BinaryFormat& format : binary_formats) {
    if (format.recognises == has_lcs_mark) continue;
    Stream stream = stream_of(file, head);
    Probe probe;
    format.read(stream, format.name, probe);
    const std::string name(format.name);
    if (probe.is_sound() && probe.keeps_time())
      candidates.push_back({name, "--format " + name, probe.describe()});
  }
  refuse_to_guess({file}, "its binary data", fmt::format("first {} bytes", head.size()), candidates,
                  "Check that the file is whole, or convert it to CSV or HDF5.");
}

}  // namespace

std::vector<std::string_view> binary_format_names() {
  std::vector<std::string_view> names(binary_formats.size());
  std::ranges::transform(binary_formats, names.begin(), &BinaryFormat::name);
  return names;
}

const BinaryFormat* binary_format_of(Stream& stream, const std::string& named) {
  constexpr std::size_t telling_bytes = 32;  // Fewer may be text by chance.
  const std::string_view head = stream.peek(Stream::block_bytes).substr(0, Stream::block_bytes);
  const auto given = std::ranges::find(binary_formats, named, &BinaryFormat::name);
  const bool text = is_text(head);
  const BinaryFormat* found = text ? nullptr : recognise_binary(head);
  if (found == nullptr) refuse_foreign(stream.name(), head, given != binary_formats.end());
  if (found != nullptr && !named.empty() && named != found->name)
    refuse_named_format({stream.name()}, fmt::format("records of {}", found->name), named);
  if (given != binary_formats.end()) {
    if (text && head.size() >= telling_bytes && head.find('\n') != std::string_view::npos)
      refuse_named_format({stream.name(), 1}, "text", named);
    return &*given;
  }
  // Text with some damage near its top is better refused by its line.
  const bool starts_as_text = is_text(head.substr(0, telling_bytes));
  if (found != nullptr || starts_as_text) return found;
  if (!named.empty()) refuse_named_format({stream.name()}, "binary data", named);
  refuse_uncertain_binary(stream.name(), head);
}

}  // namespace arcsweep
