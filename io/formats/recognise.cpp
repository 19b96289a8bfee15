#include "io/formats/recognise.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/text.hpp"
#include "io/formats/csv.hpp"
#include "io/formats/dialects.hpp"
#include "io/formats/keys.hpp"

namespace arcsweep {
namespace {

std::vector<TextFormat> fixed_formats() {
  std::vector<TextFormat> formats{ms_etw_format(), blkparse_format(), hash_ids_format()};
  for (const auto& family : {block_formats(), object_formats(), log_formats()})
    formats.insert(formats.end(), family.begin(), family.end());
  return formats;
}

std::vector<Fit> plausible_fits(const SampledText& sample, const ReadSettings& settings) {
  const std::string name = lower_case(std::filesystem::path(sample.lines().name()).filename().string()) + ".";
  std::vector<Fit> fits;
  for (const TextFormat& format : fixed_formats()) {
    Fit fit = fit_of(format, sample, settings);
    if (!fit.plausible()) continue;
    // A comment that names a key and other roles outweighs numbers that happen to suit a format.
    const Header above = cells_of(sample.lines().heading(), fit.table.separator);
    if (format.is_certain != nullptr && roles_in(above).contains("key") && is_foreign_header(above, format))
      fit.certain = false;
    fit.certain = fit.certain || (format.name == "arc" && name.find(".lis.") != std::string::npos);
    fits.push_back(std::move(fit));
  }
  return fits;
}

// A column named id may only number the rows.
bool is_row_number(const std::string& name, const Header& header, const SampledText& sample, char separator) {
  const std::size_t column = columns_named(header, name).front();
  std::vector<std::uint64_t> numbers;
  for (std::size_t row = 0; row < sample.rows().size(); ++row) {
    const Header& cells = sample.shape(separator).cells(row);
    if (const auto number = column < cells.size() ? digits_value(cells[column]) : std::nullopt)
      numbers.push_back(*number);
  }
  return numbers.size() >= 3 && std::ranges::adjacent_find(numbers, [](auto one, auto next) {
                                  return next != one + 1;
                                }) == numbers.end();
}

// Whether the columns that no role names can be left out without changing what the trace means.
bool roles_suffice(const Header& header, const std::vector<Fit>& fits, const SampledText& sample,
                   char separator) {
  const ColumnNames names = roles_in(header);
  if (names.empty() || header.size() < 2) return false;
  if (names.contains("key") && names.at("key") == "id" && header.size() > names.size() &&
      is_row_number("id", header, sample, separator))
    return false;
  const ColumnNames likely = likely_roles(header, names, sample.shape(separator));
  // The fixed formats of blocks have units of their own.
  const bool rivalled = names.contains("offset") && std::ranges::any_of(fits, [](const Fit& fit) {
                          return fit.table.format.layout.addressing != Addressing::objects;
                        });
  return std::ranges::all_of(likely, [&](const auto& named) {
    const bool beside_real_key = named.first == "offset" && names.at("key") == "key";
    return beside_real_key || (!rivalled && is_one_of(named.first, "time|size"));
  });
}

// The columns that the header's names suggest, with offsets as bytes and as sectors.
void add_csv_candidates(const Header& header, const SampledText& sample, char separator,
                        ReadSettings settings, std::vector<Candidate>& candidates) {
  settings.columns = likely_roles(header, {}, sample.shape(separator));
  if (!roles_are_complete(settings.columns)) return;
  const auto add = [&](const std::string& units) {
    try {
      const Probe probe = probe_of(csv_table(sample, settings), sample);
      if (probe.is_sound())
        candidates.push_back(
            {"csv", "--columns " + spelled_columns(settings.columns) + units, probe.describe()});
    } catch (const InputError&) {
      // Then it is no candidate.
    }
  };
  add("");
  if (!settings.columns.contains("offset") || settings.offset_unit_bytes) return;
  settings.offset_unit_bytes = sector_bytes;
  add(" --offset-unit 512");
}

[[noreturn]] void refuse_uncertain(const std::vector<Fit>& fits, const Header& header,
                                   const SampledText& sample, const ReadSettings& settings) {
  refuse_rounded_sample(sample.lines());
  std::vector<Candidate> candidates;
  const auto add = [&](const TableFormat& table, const Probe& probe) {
    const std::string name(table.format.name);
    if (probe.is_sound())
      candidates.push_back({name, "--format " + name, probe.describe() + table.format.describe_fields()});
  };
  for (const Fit& fit : fits) add(fit.table, probe_of(fit.table, sample));
  add_csv_candidates(header, sample, likely_separator(sample, settings), settings, candidates);
  if (candidates.empty() && header.empty()) {
    // Whole lines make sense as keys only if some come again.
    const TableFormat keys = keys_table(sample.lines(), settings);
    if (const Probe probe = probe_of(keys, sample); probe.repeats_keys()) add(keys, probe);
  }
  refuse_to_guess(sample.where(0), in_quotes(sample.rows().front().text),
                  fmt::format("first {} row(s)", sample.rows().size()), candidates, map_the_columns);
}

// Empty if the file may be keys. `fits` gets the formats that its rows suit.
std::optional<TableFormat> certain_table(const SampledText& sample, const ReadSettings& settings,
                                         std::vector<Fit>& fits) {
  const char separator = likely_separator(sample, settings);
  if (has_header_of_roles(sample, separator)) return csv_table(sample, settings);
  if (std::optional<TableFormat> table = dialect_table(sample, settings, "")) return table;
  fits = plausible_fits(sample, settings);
  const auto certain = std::ranges::count(fits, true, &Fit::certain);
  if (certain == 1) return std::ranges::find(fits, true, &Fit::certain)->table;
  if (certain == 0 && roles_suffice(likely_header(sample, separator), fits, sample, separator))
    return csv_table(sample, settings);
  return std::nullopt;
}

TableFormat recognised_table(const SampledText& sample, const ReadSettings& settings) {
  std::vector<Fit> fits;
  if (std::optional<TableFormat> table = certain_table(sample, settings, fits)) return *table;
  if (fits.empty() && looks_like_keys(sample.lines())) return keys_table(sample.lines(), settings);
  refuse_uncertain(fits, likely_header(sample, likely_separator(sample, settings)), sample, settings);
}

// Any text parses as keys, so the wrong format would go unnoticed.
TableFormat named_keys_table(const SampledText& sample, const ReadSettings& settings) {
  std::vector<Fit> fits;
  const bool plain = settings.header_lines || looks_like_keys(sample.lines());
  if (const auto other = plain ? std::nullopt : certain_table(sample, settings, fits))
    refuse_named_format(sample.where(0), fmt::format("rows of {}", other->format.name), settings.format);
  return keys_table(sample.lines(), settings);
}

}  // namespace

void refuse_to_guess(const Location& where, const std::string& what, const std::string& tried_on,
                     const std::vector<Candidate>& candidates, std::string_view otherwise) {
  if (candidates.empty())
    throw InputError(where, fmt::format("{} is in no known format", what), std::string(otherwise));
  std::vector<std::string> names;
  std::string remedy = fmt::format("Say how to read it, here or in the grid. Its {} give, with", tried_on);
  for (const Candidate& candidate : candidates) {
    if (names.empty() || names.back() != candidate.format) names.push_back(candidate.format);
    remedy += fmt::format("\n    {}: {}", candidate.flags, candidate.reading);
  }
  throw InputError(
      where,
      fmt::format("the format of {} is not certain; the candidates are {}", what, fmt::join(names, ", ")),
      fmt::format("{}\n  If none is right: {}", remedy, otherwise));
}

void refuse_named_format(const Location& where, std::string_view found, const std::string& named) {
  throw InputError(where, fmt::format("it holds {}, not the format {}", found, named),
                   "Correct the format, or leave it out to have it recognised.");
}

std::vector<std::string_view> text_format_names() {
  std::vector<std::string_view> names{"csv", "keys"};
  for (const TextFormat& format : fixed_formats()) names.push_back(format.name);
  for (const Dialect& dialect : dialects()) {
    if (names.back() != dialect.name) names.push_back(dialect.name);
  }
  return names;
}

TableFormat table_of(const SampledText& sample, const ReadSettings& settings) {
  if (settings.format.empty()) return recognised_table(sample, settings);
  if (settings.format == "csv") return csv_table(sample, settings);
  if (settings.format == "keys") return named_keys_table(sample, settings);
  for (const TextFormat& format : fixed_formats()) {
    if (format.name != settings.format) continue;
    const Fit fit = fit_of(format, sample, settings);
    if (fit.good_rows == 0) refuse_rounded_sample(sample.lines());
    return fit.table;
  }
  return *dialect_table(sample, settings, settings.format);
}

}  // namespace arcsweep
