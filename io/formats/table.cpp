#include "io/formats/table.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/quantity.hpp"
#include "core/text.hpp"
#include "io/formats/header.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_header_rows = 64;

bool has_field_count(const Row& row, const TextFormat& format) {
  return row.size() >= format.least_fields && row.filled() <= format.most_fields;
}

Record parse_row(const Row& row, const TextFormat& format, const RowParser& parse) {
  if (has_field_count(row, format)) return parse(row);
  if (row.size() == 0)
    throw InputError("the row is not as wide as the header", "Mend it, or go on with --skip-bad-rows.");
  const bool few = row.size() < format.least_fields;
  throw InputError(fmt::format("the row has {} field(s), but {} needs {} {}{}",
                               few ? row.size() : row.filled(), format.name, few ? "at least" : "at most",
                               few ? format.least_fields : format.most_fields, describe_fields(format)),
                   "Check the format. Mend the row, or go on without such rows with --skip-bad-rows.");
}

std::optional<Record> try_row(const Row& row, const TextFormat& format, const RowParser& parse) {
  if (!has_field_count(row, format)) return std::nullopt;
  try {
    return parse(row);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Fit fit_with(char separator, const TextFormat& format, const Lines& lines) {
  Fit fit{separator};
  const RowParser parse = format.parse;  // A copy, so that what it remembers is forgotten.
  SampleRows good;
  ColumnOrder order;
  bool doubtful = false;
  Row row;
  std::size_t failures = 0;
  for (const SampleLine& line : lines.sample()) {
    row.split(line.text, separator);
    order.apply(row);
    if (const std::optional<Record> record = try_row(row, format, parse)) {
      if (record->skip == reason::other_event) continue;  // Says nothing for or against.
      good.emplace_back();
      for (std::size_t i = 0; i < std::min<std::size_t>(row.size(), 16); ++i)
        good.back().emplace_back(row[i]);
    } else if (good.empty() && ++failures > most_header_rows) {
      break;
    } else if (good.empty() && order.columns.empty() && !looks_like_data(row, format)) {
      const HeaderReading header = read_header(row, format);
      order = header.order;
      // A format that its rows alone do not prove needs a header that is its own.
      doubtful = doubtful || !header.misplaced.empty() ||
                 (format.is_certain && (header.foreign || !order.columns.empty()));
    } else {
      ++fit.bad_rows;
    }
  }
  fit.good_rows = good.size();
  fit.certain = fit.plausible() && !doubtful && (!format.is_certain || format.is_certain(good));
  return fit;
}

class TableReader {
 public:
  TableReader(Lines& lines, const TableFormat& table, RecordSink& sink)
      : lines_(lines), table_(table), sink_(sink) {}

  void read() {
    while (const std::optional<std::string_view> line = lines_.next()) {
      row_.split(*line, table_.separator);
      order_.apply(row_);
      if (above_data_ && is_header()) {
        add_header(*line);
      } else {
        above_data_ = false;
        add_row(*line);
      }
    }
    if (above_data_ && headers_.size() > 1 && !table_.header_rows) refuse_format();
  }

 private:
  bool is_header() {
    if (table_.header_rows) return headers_.size() < *table_.header_rows;
    if (!order_.columns.empty()) return false;
    const RowParser trial = parse_;
    return !try_row(row_, table_.format, trial) && !looks_like_data(row_, table_.format);
  }

  void add_header(std::string_view line) {
    if (!table_.header_rows && headers_.size() == most_header_rows) refuse_format();
    const HeaderReading header = read_header(row_, table_.format);
    order_ = header.order;
    if (!header.misplaced.empty()) {
      throw InputError(
          lines_.where(),
          fmt::format("the header has {} where {} has another field{}", in_quotes(header.misplaced),
                      table_.format.name, describe_fields(table_.format)),
          "Read the file as csv, and name its columns with --columns.");
    }
    headers_.push_back(std::hash<std::string_view>{}(line));
    sink_.skip(reason::header, 1);
  }

  void add_row(std::string_view line) {
    // Files joined with cat repeat their header.
    if (!headers_.empty() && std::ranges::count(headers_, std::hash<std::string_view>{}(line)) != 0) {
      sink_.skip(reason::header, 1);
      return;
    }
    try {
      sink_.add(parse_row(row_, table_.format, parse_));
    } catch (const InputError& error) {
      sink_.reject(error.at(lines_.where()));
    }
  }

  [[noreturn]] void refuse_format() const {
    const SampleLine& first = lines_.sample().front();
    throw InputError({lines_.name(), first.number},
                     fmt::format("no row of the format {}{} follows {}", table_.format.name,
                                 describe_fields(table_.format), in_quotes(first.text)),
                     "Check the format, or pass over a long preamble with --header-lines.");
  }

  Lines& lines_;
  const TableFormat& table_;
  RecordSink& sink_;
  RowParser parse_ = table_.format.parse;
  ColumnOrder order_;
  Row row_;
  bool above_data_ = true;
  std::vector<std::size_t> headers_;  // Hashes, since a line may be very long.
};

}  // namespace

Fit fit_of(const TextFormat& format, const Lines& lines) {
  Fit best;
  std::size_t widest = 0;
  for (const char separator : separators) {
    const Fit fit = fit_with(separator, format, lines);
    // Where nothing parses, the separator that splits the rows most gives the most helpful error.
    const std::size_t width = lines.sample().empty() ? 0 : Row(lines.sample().back().text, separator).size();
    if (fit.good_rows > best.good_rows || (best.good_rows == 0 && width > widest)) {
      best = fit;
      widest = width;
    }
  }
  return best;
}

void read_table(Lines& lines, const TableFormat& table, RecordSink& sink) {
  sink.begin(lines.name(), table.format.name, table.format.layout);
  TableReader(lines, table, sink).read();
  sink.skip(reason::header, lines.passed().header);
  sink.skip("blank", lines.passed().blank);
  sink.skip("comment", lines.passed().comment);
}

void refuse_rounded_sample(const Lines& lines) {
  Row row;
  for (const SampleLine& line : lines.sample()) {
    for (const char separator : {';', blanks, ','}) {
      row.split(line.text, separator);
      try {
        for (std::size_t i = 0; i < row.size(); ++i) refuse_if_rounded(row[i], "number");
      } catch (const InputError& error) {
        throw error.at({lines.name(), line.number});
      }
    }
  }
}

bool mostly_rises(const SampleRows& rows, std::size_t field, double step) {
  const auto number = [&](std::size_t row) {
    std::string text = rows[row][field];
    std::ranges::replace(text, ',', '.');
    return parse_real(text).value_or(0);
  };
  std::size_t exceptions = 0;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const double rise = number(row) - number(row - 1);
    exceptions += rise < 0 || rise > step ? 1 : 0;
  }
  return 4 * exceptions <= rows.size();
}

}  // namespace arcsweep
