#include "io/store/store_file.hpp"

#include <algorithm>
#include <stdexcept>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "io/atomic_file.hpp"
#include "io/hdf5.hpp"
#include "io/store/catalog_file.hpp"
#include "io/store/columns.hpp"
#include "io/store/datasets.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view store_format = "arcsweep-results";

using Timelines = std::map<RowIndex, std::vector<Sample>>;

hdf5::Dataset write_column(hdf5::Group& group, const Column& column, std::span<const RowIndex> rows) {
  if (column.type() == Column::Type::integer)
    return write_each<std::int64_t>(group, column.name(), rows,
                                    [&](RowIndex row) { return column.integer(row); });
  if (column.type() == Column::Type::real)
    return write_each<double>(group, column.name(), rows, [&](RowIndex row) { return column.real(row); });
  return write_each<std::string>(group, column.name(), rows, [&](RowIndex row) { return column.text(row); });
}

void write_results(hdf5::Group group, const Table& table, std::span<const RowIndex> rows) {
  std::vector<std::string_view> names;
  for (const Column* column : ordered_columns(table, rows)) {
    const std::string role(role_names.at(static_cast<std::size_t>(column->role())));
    write_column(group, *column, rows).set_attribute("role", role);
    names.push_back(column->name());
  }
  group.set_attribute("columns", fmt::format("{}", fmt::join(names, ",")));
}

void write_timelines(hdf5::Group& root, const Store& store, std::span<const RowIndex> rows) {
  std::vector<std::int64_t> owners;
  std::vector<const Sample*> samples;
  for (std::size_t place = 0; place < rows.size(); ++place) {
    for (const Sample& sample : store.timeline(rows[place])) {
      owners.push_back(static_cast<std::int64_t>(place));
      samples.push_back(&sample);
    }
  }
  if (samples.empty()) return;
  hdf5::Group group = root.create_group("timeline");
  group.write("row", owners);
  write_each<std::int64_t>(group, "end", samples, &Sample::end);
  write_each<std::int64_t>(group, "accesses", samples, &Sample::accesses);
  write_each<std::int64_t>(group, "hits", samples, &Sample::hits);
  write_each<double>(group, "p", samples, &Sample::p);
  write_each<std::int64_t>(group, "state", samples, &Sample::state);
}

// The dataset's values go to the table's last rows, from `first` on.
template <class Value, class Viewed = Value>
void fill_column(Table& table, Column& column, const hdf5::Dataset& dataset, RowIndex first) {
  for (const Value& value : read_exactly<Value>(dataset, table.size() - first))
    column.set(first++, Viewed(value));
}

void read_column(const hdf5::Dataset& dataset, std::string_view name, Table& table, RowIndex first) {
  using Type = Column::Type;
  const auto* const named = std::ranges::find(role_names, dataset.attribute<std::string>("role"));
  if (named == role_names.end()) dataset.refuse("the column " + in_quotes(name) + " has an unknown role");
  const auto role = static_cast<Role>(named - role_names.begin());
  if (dataset.kind() == hdf5::Kind::integer) {
    fill_column<std::int64_t>(table, table.column(name, role, Type::integer), dataset, first);
  } else if (dataset.kind() == hdf5::Kind::real) {
    fill_column<double>(table, table.column(name, role, Type::real), dataset, first);
  } else {
    fill_column<std::string, std::string_view>(table, table.column(name, role, Type::text), dataset, first);
  }
}

// Adds the group's rows to the table.
void read_results(const hdf5::Group& group, Table& table) {
  const RowIndex first = table.size();
  const std::uint64_t rows = group.dataset("point_id").size();
  if (rows >= ~RowIndex{0} - first) group.refuse("it has too many rows");
  table.resize(first + static_cast<RowIndex>(rows));
  const auto listed = group.attribute<std::string>("columns");
  const std::vector<std::string_view> names = split(listed, ',');
  for (const std::string_view name : names) read_column(group.dataset(std::string(name)), name, table, first);
  for (const CommonColumn& column : common_columns()) {
    if (column.role != Role::derived && std::ranges::find(names, column.name) == names.end())
      group.refuse("it lacks the column " + in_quotes(column.name));
  }
}

Timelines read_timelines(const hdf5::Group& group, RowIndex rows) {
  const auto owners = group.dataset("row").read<std::uint64_t>();
  const auto ends = read_exactly<std::uint64_t>(group.dataset("end"), owners.size());
  const auto accesses = read_exactly<std::uint64_t>(group.dataset("accesses"), owners.size());
  const auto hits = read_exactly<std::uint64_t>(group.dataset("hits"), owners.size());
  const auto targets = read_exactly<double>(group.dataset("p"), owners.size());
  const auto states = read_exactly<std::int64_t>(group.dataset("state"), owners.size());
  Timelines timelines;
  for (std::size_t i = 0; i < owners.size(); ++i) {
    if (owners[i] >= rows) group.refuse("a timeline belongs to no row");
    timelines[static_cast<RowIndex>(owners[i])].push_back(
        {ends[i], accesses[i], hits[i], targets[i], static_cast<std::int8_t>(states[i])});
  }
  return timelines;
}

bool calls_itself_store(const hdf5::File& file) {
  return file.has_attribute("format") && file.attribute<std::string>("format") == store_format;
}

void check_store_format(const hdf5::File& file, const std::filesystem::path& path) {
  if (!calls_itself_store(file)) {
    throw InputError({path.string()}, "this HDF5 file is not a results store",
                     "Check the path; `sweep info` tells what a file is.");
  }
  const auto version = file.attribute<std::int64_t>("format_version");
  if (version <= store_format_version) return;
  throw InputError({path.string()},
                   fmt::format("this store has format {}, and arcsweep {} knows formats up to {}", version,
                               program_version(), store_format_version),
                   "Use a newer arcsweep, or another store.");
}

}  // namespace

bool is_store_file(const std::filesystem::path& path) {
  try {
    return hdf5::is_hdf5(path) && calls_itself_store(hdf5::File::open(path));
  } catch (const InputError&) {
    return false;
  }
}

Store read_store(const std::filesystem::path& path) {
  const hdf5::File file = hdf5::File::open(path);
  check_store_format(file, path);
  try {
    Table rows;
    read_results(file.group("results"), rows);
    Timelines timelines;
    if (file.contains("timeline")) timelines = read_timelines(file.group("timeline"), rows.size());
    if (file.contains("estimates")) read_results(file.group("estimates"), rows);
    return {std::move(rows), std::move(timelines), read_catalog(file)};
  } catch (const std::invalid_argument& error) {
    file.refuse(error.what());
  }
}

void write_store(const Store& store, const std::filesystem::path& path) {
  AtomicFile target(path);
  hdf5::File file = hdf5::File::create(target.draft(), path);
  file.set_attribute("format", std::string(store_format));
  file.set_attribute("format_version", store_format_version);
  file.set_attribute("program_version", std::string(program_version()));
  std::vector<RowIndex> rows;
  std::vector<RowIndex> estimates;
  for (const RowIndex row : ordered_rows(store.rows()))
    (store.estimated(row) ? estimates : rows).push_back(row);
  write_results(file.create_group("results"), store.rows(), rows);
  if (!estimates.empty()) write_results(file.create_group("estimates"), store.rows(), estimates);
  write_timelines(file, store, rows);
  write_catalog(file, store.catalog());
  file.close();
  target.commit();
}

}  // namespace arcsweep
