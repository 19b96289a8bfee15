#include "io/formats/table.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/formats/bad_rows.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

// Files joined with cat repeat their header.
bool repeats_top(std::string_view line, const Lines& lines, const Top& top) {
  for (std::size_t i = 0; i < top.rows; ++i) {
    if (lines.sample()[i].text == line) return true;
  }
  return false;
}

// Visits the sample's rows of data while `visit` returns true.
template <class Visit>
void for_each_sample_row(const TableFormat& table, const SampledText& sample, Visit visit) {
  Row row;
  for (const SampleLine& line : sample.rows()) {
    if (repeats_top(line.text, sample.lines(), table.top)) continue;
    row.split(line.text, table.separator);
    table.top.order.apply(row);
    if (!visit(row)) return;
  }
}

void check_top(const Lines& lines, const TableFormat& table) {
  const TextFormat& format = table.format;
  if (!table.top.misplaced.empty()) {
    throw InputError(
        {lines.name(), lines.sample()[table.top.rows - 1].number},
        fmt::format("the header has {} where {} has another field{}", in_quotes(table.top.misplaced),
                    format.name, format.describe_fields()),
        "Read the file as csv, and name its columns with --columns. Offsets and lengths are then "
        "bytes, unless you give --offset-unit and --length-unit.");
  }
  if (table.top.rows > 1 && table.top.rows == lines.sample().size() && table.top.names.empty()) {
    const SampleLine& first = lines.sample().front();
    throw InputError({lines.name(), first.number},
                     fmt::format("no row of the format {}{} follows {}", format.name,
                                 format.describe_fields(), in_quotes(first.text)),
                     "Check the format.");
  }
}

// It reads with a copy of the format, whose parser changes as it goes.
void read_rows(Lines& lines, const TableFormat& table, RecordSink& sink, Remarks& remarks) {
  const TextFormat format = table.format;
  Row row;
  bool rejected_any = false;
  bool wider_any = false;
  for (std::string_view line; !(line = lines.next(row, table.separator)).empty();) {
    if (repeats_top(line, lines, table.top)) {
      sink.skip(reason::header, 1);
      continue;
    }
    table.top.order.apply(row);
    try {
      format.read_row(row, sink, remarks);
    } catch (const InputError& fault) {
      const InputError error = fault.at(lines.where());
      try {
        sink.reject(error);
      } catch (const InputError&) {
        throw with_advice(error, line, lines, table);
      }
      if (!std::exchange(rejected_any, true)) {
        remarks.add("bad rows", fmt::format("Bad rows were skipped. The first is {}:{}: {}.", lines.name(),
                                            lines.where().line, error.cause()));
      }
      continue;
    }
    if (row.size() > table.usual_width && row.filled() > table.usual_width &&
        !std::exchange(wider_any, true)) {
      remarks.add("wide rows",
                  fmt::format("Some rows, first {}:{}, have more than the usual {} fields. If a value "
                              "holds the separator, it needs quotes, or the columns after it shift.",
                              lines.name(), lines.where().line, table.usual_width));
    }
  }
}

}  // namespace

Fit fit_of(TableFormat table, const SampledText& sample) {
  constexpr std::size_t fields_kept = 16;
  Fit fit{std::move(table)};
  TextFormat format = fit.table.format;
  SampleRows good;
  for_each_sample_row(fit.table, sample, [&](const Row& row) {
    const bool wide_enough = format.has_field_count(row);
    const RowTrial trial = wide_enough ? try_row(row, format) : RowTrial{};
    if (!wide_enough || trial.error) {
      ++fit.bad_rows;
    } else if (!trial.other_event) {
      good.emplace_back();
      for (std::size_t i = 0; i < std::min(row.size(), fields_kept); ++i) good.back().emplace_back(row[i]);
    }
    return !good.empty() || fit.bad_rows <= most_header_rows;
  });
  fit.good_rows = good.size();
  // A format that its rows alone do not prove needs a header that is its own.
  const Top& top = fit.table.top;
  fit.certain = fit.plausible() && top.misplaced.empty() &&
                (format.is_certain == nullptr ||
                 (!top.foreign && top.order.columns.empty() && format.is_certain(good)));
  return fit;
}

Fit fit_of(TextFormat format, const SampledText& sample, const ReadSettings& settings) {
  if (format.adapt != nullptr) format.adapt(format, sample.lines(), settings);
  const auto with = [&](char separator) {
    return fit_of({format, separator, top_of(sample, separator, format, settings.header_lines.has_value())},
                  sample);
  };
  if (format.whole_lines) return with(no_separator);
  std::optional<Fit> best;
  for (const char separator : separators) {
    if (sample.shape(separator).widest() < std::max<std::size_t>(format.least_fields, 2)) continue;
    Fit fit = with(separator);
    if (fit.good_rows > (best ? best->good_rows : 0)) best = std::move(fit);
  }
  if (best) return *best;
  // Where nothing parses, the separator that splits the rows most gives the most helpful error.
  return with(std::ranges::max(
      separators, {}, [&](char separator) { return Row(sample.rows().back().text, separator).size(); }));
}

Probe probe_of(const TableFormat& table, const SampledText& sample) {
  Probe probe;
  Remarks ignored;
  const TextFormat format = table.format;
  probe.begin({}, format.name, format.layout);
  try {
    check_top(sample.lines(), table);
    for_each_sample_row(table, sample, [&](const Row& row) {
      format.read_row(row, probe, ignored);
      return true;
    });
  } catch (const InputError& error) {
    probe.reject(error);
  }
  return probe;
}

void read_table(Lines& lines, const TableFormat& table, RecordSink& sink, Remarks& remarks) {
  check_top(lines, table);
  sink.begin(lines.name(), table.format.name, table.format.layout);
  for (const std::string& sentence : table.format.remarks) remarks.add(sentence, sentence);
  if (table.top.doubtful) {
    const SampleLine& line = lines.sample()[*table.top.doubtful];
    remarks.add("title",
                fmt::format("{}:{}, {}, was taken for a title or a header. --header-lines {} confirms that; "
                            "with {} it is data.",
                            lines.name(), line.number, in_quotes(line.text), line.number, line.number - 1));
  }
  read_rows(lines, table, sink, remarks);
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

}  // namespace arcsweep
