#include "io/formats/header.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "io/formats/probe.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

// Empty unless each field is named exactly once.
std::vector<std::size_t> columns_of(const std::vector<std::string_view>& fields,
                                    const std::vector<std::string>& names) {
  std::vector<std::size_t> columns;
  for (const std::string_view field : fields) {
    const auto names_it = [&](const std::string& name) { return is_one_of(name, field); };
    if (std::ranges::count_if(names, names_it) != 1) return {};
    columns.push_back(std::ranges::find_if(names, names_it) - names.begin());
  }
  return columns;
}

// Sets all of `top` but its rows and names.
void read_header(const std::vector<std::string>& header, const TextFormat& format, Top& top) {
  if (format.fields.empty()) return;
  const std::vector<std::string_view> fields = split(format.fields, ',');
  std::vector<std::string> names(header.size());
  std::ranges::transform(header, names.begin(), plain_name);
  if (std::vector<std::size_t> columns = columns_of(fields, names); !columns.empty()) {
    if (names.size() != fields.size() || !std::ranges::is_sorted(columns))
      top.order = {std::move(columns), names.size()};
    return;
  }
  if (names.size() < format.least_fields || names.size() > format.most_fields) return;
  std::size_t known = 0;
  std::string misplaced;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto is_named = [&](std::string_view field) { return is_one_of(names[i], field); };
    const bool is_field = std::ranges::any_of(fields, is_named);
    known += is_field ? 1 : 0;
    if (i < fields.size() && is_named(fields[i])) continue;
    if (is_field) misplaced = header[i];
    top.foreign = top.foreign || std::ranges::any_of(column_roles, is_named);
  }
  if (known >= 2 && !misplaced.empty())
    top.misplaced = misplaced;  // A title may have one such word by chance.
}

bool parses(const Row& row, TextFormat format) {
  return format.has_field_count(row) && !try_row(row, format).error;
}

// Unless a header announces it, only a format that its rows prove can be told from the same behind an index.
bool has_index(const SampledText& sample, char separator, const TextFormat& format, const Top& top) {
  if (format.fields.empty() || top.rows == sample.rows().size()) return false;
  const bool announced = !top.names.empty() && is_one_of(plain_name(top.names[0]), "|index|unnamed0");
  const bool counts = format.is_certain == nullptr && sample.shape(separator).rises_from(top.rows) &&
                      (top.rows > 0 || sample.rows().size() > 1);
  if (!announced && !counts) return false;
  std::size_t with = 0;
  std::size_t without = 0;
  Row row;
  for (std::size_t i = top.rows; i < std::min(sample.rows().size(), top.rows + most_header_rows); ++i) {
    row.split(sample.rows()[i].text, separator);
    without += parses(row, format) ? 1 : 0;
    row.drop_first();
    with += parses(row, format) ? 1 : 0;
  }
  return with > 0 && with >= without;
}

// A third of a title are seldom numbers.
bool is_damaged_row(const Row& row, const TextFormat& format) {
  std::size_t numbers = 0;
  for (std::size_t i = 0; i < row.size(); ++i) numbers += is_number(row[i]) ? 1 : 0;
  return format.least_fields > 1 && row.filled() >= format.least_fields &&
         row.filled() <= format.most_fields && 3 * numbers >= row.filled();
}

Top titles_and_header(const SampledText& sample, char separator, const TextFormat& format) {
  using Kind = Shape::Kind;
  Top top;
  bool past_header = false;
  for (std::size_t i = 0; i < std::min(sample.rows().size(), most_header_rows); ++i) {
    const Row row(sample.rows()[i].text, separator);
    const bool passes = parses(row, format);
    if (passes && !format.parses_header) break;
    const Shape& shape = sample.shape(format.whole_lines ? blanks : separator);
    const Kind kind = shape.numbers_the_columns(i) && (!passes || row[0].empty()) ? Kind::header
                      : is_damaged_row(row, format)                               ? Kind::data
                                                                                  : shape.kind_of(i);
    if (kind == Kind::data || (passes && past_header && kind != Kind::ruler)) break;
    if (passes && kind != Kind::header && !past_header) continue;  // It is no data only if a header follows.
    top.rows = i + 1;
    const bool plain = shape.numbers_the_columns(i) || (kind == Kind::header && shape.has_familiar_name(i));
    if (kind != Kind::ruler) top.doubtful = plain ? std::nullopt : std::optional(i);
    if (kind == Kind::header) {
      top.names = shape.cells(i);
      // With blanks, its names may be the parts of a title.
      past_header =
          std::ranges::none_of(top.names, [](const auto& name) { return name.find(' ') != name.npos; });
    }
  }
  return top;
}

}  // namespace

void ColumnOrder::pick(Row& row) const {
  const bool matches = row.filled() <= width && row.size() > std::ranges::max(columns);
  row.pick(matches ? columns : std::vector<std::size_t>{});
}

Top top_of(const SampledText& sample, char separator, const TextFormat& format, bool settled) {
  Top top = settled ? Top{} : titles_and_header(sample, separator, format);
  const bool indexed = has_index(sample, separator, format, top);
  for (std::size_t i = 0; i < top.rows && top.order.columns.empty(); ++i) {
    std::vector<std::string> header = cells_of(sample.rows()[i].text, separator);
    if (indexed && !header.empty() && header.size() == sample.shape(separator).usual_width(top.rows))
      header.erase(header.begin());
    read_header(header, format, top);
  }
  top.order.indexed = indexed;
  return top;
}

bool is_foreign_header(const std::vector<std::string>& header, const TextFormat& format) {
  Top top;
  read_header(header, format, top);
  return top.foreign;
}

}  // namespace arcsweep
