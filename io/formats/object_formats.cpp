// Object traces with one request a row, in fixed fields.

#include <algorithm>

#include "io/formats/text_format.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

// Eytan et al., HotStorage 2020. A request for a range of bytes counts as one for its object.
Record parse_ibm(const Row& row) {
  const std::uint64_t time_ns = time_field(row[0], millisecond);
  const std::string_view request = row[1];
  if (!is_word(request.substr(0, 5), "rest.")) refuse_field(request, "request", "like REST.GET.OBJECT");
  const std::optional<std::uint64_t> key = digits_value(row[2], 16);
  if (!key) refuse_field(row[2], "object", "16 hexadecimal digits");
  const bool put = is_word(request, "rest.put.object");
  if (!put && !is_word(request, "rest.get.object")) return {.skip = reason::other_operation};
  return {.address = *key, .length = whole_field(row[3], "size"), .time_ns = time_ns, .write = put};
}

// Sabnis and Sitaraman, IMC 2022.
Record parse_jedi(const Row& row) {
  return {.address = whole_field(row[1], "id"),
          .length = whole_field(row[2], "size", 1000),
          .time_ns = time_field(row[0], second)};
}

// webcachesim, AdaptSize and LRB.
RowParser time_id_size_parser(std::uint64_t time_unit_ns) {
  return one_record([time_unit_ns](const Row& row) {
    Record record{.time_ns = time_field(row[0], time_unit_ns), .size_unknown = is_missing(row[2])};
    record.length = record.size_unknown ? 1 : whole_field(row[2], "size");
    set_key(record, row[1]);
    return record;
  });
}

void adapt_time_id_size(TextFormat& format, const Lines& /*lines*/, const ReadSettings& settings) {
  format.parse = time_id_size_parser(settings.time_unit_ns.value_or(second));
}

// Yang, Yue and Rashmi, OSDI 2020. A key may have commas, so the fields after it count from the right.
Record parse_twitter(const Row& row) {
  const std::size_t end = std::max<std::size_t>(row.filled(), 7);
  const std::string_view operation = row[end - 2];
  const bool read = is_one_of(operation, "get|gets");
  if (!read && !is_one_of(operation, "set|add|replace|cas|append|prepend|delete|incr|decr"))
    refuse_field(operation, "operation", "one of memcached's, such as get or set");
  const std::uint64_t key_bytes = whole_field(row[end - 5], "key size");
  const std::uint64_t value_bytes = whole_field(row[end - 4], "value size");
  if (key_bytes + value_bytes < key_bytes) refuse_field(row[end - 4], "value size", "within range");
  Record record{.length = key_bytes + value_bytes,
                .time_ns = time_field(row[0], second),
                .ttl_seconds = ttl_field(row[end - 1]),
                .write = !read,
                .deletes = !read && is_word(operation, "delete"),
                .size_unknown = read && value_bytes == 0};  // A miss.
  set_key(record, row.between(1, end - 6));
  return record;
}

}  // namespace

std::vector<TextFormat> object_formats() {
  return {
      {"ibm-object-store", timed_objects,
       "time|timestamp, request|op|type, object|id|key, size, first|firstbyte, last|lastbyte", 3, 6,
       one_record(parse_ibm)},
      {"jedi", timed_objects, "time|timestamp, id|objectid|key, size", 3, 3, one_record(parse_jedi),
       never_certain},
      {.name = "time-id-size",
       .layout = timed_objects,
       .fields = "time|timestamp, id|objectid|key, size|bytes",
       .least_fields = 3,
       .is_certain = never_certain,
       .adapt = adapt_time_id_size,
       .takes_time_unit = true},
      {"twitter", Layout{.times = true, .sizes = true, .ttls = true},
       "time|timestamp, key, keysize, valuesize, client|clientid, op|operation, ttl", 7, Row::most_fields,
       one_record(parse_twitter)},
  };
}

}  // namespace arcsweep
