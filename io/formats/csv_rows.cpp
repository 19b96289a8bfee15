#include "io/formats/csv_rows.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/input/digits.hpp"

namespace arcsweep {
namespace {

// With blanks, "2020-01-31 12:00:05" is two fields.
bool clock_follows(const Row& row, std::size_t field) {
  return row[field].size() == 10 && row[field][4] == '-' && row[field + 1].size() >= 5 &&
         row[field + 1][2] == ':';
}

class CsvParser {
 public:
  CsvParser(const ColumnIndexes& columns, char separator, const Dialect& dialect,
            const ReadSettings& settings)
      : words_(settings, dialect.operations, columns.contains("key")),
        offset_unit_(settings.offset_unit_bytes.value_or(1)),
        length_unit_(settings.length_unit_bytes.value_or(1)),
        time_unit_ns_(settings.time_unit_ns.value_or(dialect.time_unit_ns)),
        empty_read_misses_(dialect.empty_read_misses) {
    const auto all = [&](const std::string& role) {
      return columns.contains(role) ? columns.at(role) : std::vector<std::size_t>{};
    };
    const auto one = [&](const std::string& role) {
      return columns.contains(role) ? std::optional(columns.at(role).front()) : std::nullopt;
    };
    key_ = all("key");
    length_ = all(columns.contains("length") ? "length" : "size");
    offset_ = one("offset");
    operation_ = one("op");
    time_ = one("time");
    device_ = one("device");
    priority_ = one("priority");
    count_ = one("count");
    ttl_ = offset_ ? std::nullopt : one("ttl");
    for (const auto& [role, indexes] : columns) {
      // Between blanks, a size that is left out leaves no empty field.
      const bool may_lack = role == "ttl" || (!offset_ && separator == blanks && indexes == length_);
      if (!may_lack) needed_ = std::max(needed_, std::ranges::max(indexes) + 1);
    }
  }

  [[nodiscard]] Layout layout() const {
    Layout layout = offset_ ? timed_blocks : Layout{.sizes = !length_.empty(), .ttls = ttl_.has_value()};
    layout.times = time_.has_value();
    layout.priorities = priority_.has_value();
    return layout;
  }

  // A row that is no read or write may end after its operation.
  [[nodiscard]] std::size_t least_fields() const { return operation_ ? *operation_ + 1 : needed_; }

  void operator()(const Row& row, RecordSink& sink, Remarks& remarks) {
    if (row.has_open_quote()) refuse_field(row.between(0, row.size() - 1), "row", "whole: a quote is open");
    Record& record = clear_record();
    if (time_) record.time_ns = read_time(row);
    if (operation_) set_operation(words_.meaning(row[*operation_], remarks), record);
    if (record.skip.empty()) read_request(row, record);
    sink.add(record);
  }

 private:
  // A new one would take as long to clear as the row takes to read. What every row sets is left.
  Record& clear_record() {
    record_.skip = record_.text_key = record_.device = {};
    record_.address = record_.length = 0;
    record_.size_unknown = false;
    return record_;
  }

  [[nodiscard]] std::uint64_t read_time(const Row& row) const {
    const std::string_view text = row[*time_];
    if (std::uint64_t count = 0; read_digits(text, count)) return in_units(count, time_unit_ns_, "time");
    return time_field(clock_follows(row, *time_) ? row.between(*time_, *time_ + 1) : text, time_unit_ns_);
  }

  static void set_operation(Operation operation, Record& record) {
    record.deletes = operation == Operation::remove;
    record.write = record.deletes || operation == Operation::write;
    if (operation == Operation::discard) record.skip = reason::discard;
    if (operation == Operation::other) record.skip = reason::other_operation;
  }

  void read_request(const Row& row, Record& record) {
    if (row.size() < needed_ && !record.deletes) {
      throw InputError(fmt::format("the row has {} field(s), but its columns need {}", row.size(), needed_),
                       std::string(mend_the_row));
    }
    if (offset_) {
      record.address = whole_field(row[*offset_], "offset", offset_unit_);
      record.length = whole_field(row[length_.front()], "length", length_unit_);
    } else {
      set_key(record, key_.size() == 1 ? row[key_.front()] : joined_key(row));
      read_size(row, record);
    }
    if (priority_) record.priority = checked_priority(whole_field(row[*priority_], "priority"));
    if (device_) record.device = row[*device_];
    if (device_ && record.device.empty()) refuse_field("", "device", "a name or a number");
    if (ttl_) record.ttl_seconds = ttl_field(row[*ttl_]);
    if (count_) read_count(row[*count_], record);
  }

  // No field holds a line's end, so "a" and "bc" stay apart from "ab" and "c".
  std::string_view joined_key(const Row& row) {
    joined_.clear();
    for (const std::size_t column : key_) {
      refuse_if_rounded(row[column], "key");
      joined_.append(row[column]).push_back('\n');
    }
    if (joined_.size() == key_.size()) joined_.clear();
    return joined_;
  }

  void read_size(const Row& row, Record& record) const {
    for (const std::size_t column : length_) {
      std::uint64_t part = 0;
      if (!read_digits(row[column], part)) {
        const bool missing = is_missing(row[column]);
        record.size_unknown = record.size_unknown || missing;
        part = missing ? 0 : whole_field(row[column], "size");
      }
      if (empty_read_misses_ && part == 0 && !record.write && column == length_.front())
        record.size_unknown = true;
      if (__builtin_add_overflow(record.length, in_units(part, length_unit_, "size"), &record.length))
        refuse_count(part, "size");
    }
    if (record.size_unknown && record.length == 0) record.length = 1;
  }

  static void read_count(std::string_view text, Record& record) {
    const std::uint64_t count = whole_field(text, "count");
    if (count > most_repeats)
      refuse_field(text, "count", fmt::format("within the limit of {}", most_repeats));
    if (count == 0) record.skip = reason::zero_length;
    record.count = std::max<std::uint32_t>(count, 1);
  }

  OperationWords words_;
  std::uint64_t offset_unit_, length_unit_, time_unit_ns_;
  bool empty_read_misses_;
  std::vector<std::size_t> key_, length_;
  std::optional<std::size_t> offset_, operation_, time_, device_, priority_, count_, ttl_;
  std::size_t needed_ = 1;
  std::string joined_;
  Record record_;
};

}  // namespace

TextFormat csv_format(const ColumnIndexes& columns, char separator, const Dialect& dialect,
                      const ReadSettings& settings) {
  const CsvParser parser(columns, separator, dialect, settings);
  return {.name = dialect.name,
          .layout = parser.layout(),
          .least_fields = parser.least_fields(),
          .parse = parser,
          .takes_time_unit = true,
          .parses_header = true};
}

}  // namespace arcsweep
