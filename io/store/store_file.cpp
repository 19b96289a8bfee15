#include "io/store/store_file.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "io/atomic_file.hpp"
#include "io/hdf5.hpp"
#include "io/store/columns.hpp"
#include "io/trace_summary.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view store_format = "arcsweep-results";

using Timelines = std::map<RowIndex, std::vector<Sample>>;

template <class Value, class Items, class Get>
hdf5::Dataset write_each(hdf5::Group& group, const std::string& name, const Items& items, Get get) {
  std::vector<Value> values;
  values.reserve(items.size());
  for (const auto& item : items) values.emplace_back(std::invoke(get, item));
  return group.write(name, values);
}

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

void write_catalog(hdf5::Group& root, const Catalog& catalog) {
  hdf5::Group traces = root.create_group("traces");
  for (const auto& [hash, summary] : catalog.traces) {
    hdf5::Group trace = traces.create_group(hash);
    write_summary(trace, summary);
  }
  hdf5::Group policies = root.create_group("policies");
  for (const auto& [name, defaults] : catalog.defaults) {
    hdf5::Group policy = policies.create_group(name);
    for (const auto& [parameter, spelling] : defaults) policy.set_attribute(parameter, spelling);
  }
  hdf5::Group grids = root.create_group("grids");
  write_each<std::string>(grids, "id", catalog.grids, &GridRecord::id);
  write_each<std::string>(grids, "text", catalog.grids, &GridRecord::text);
  write_each<std::int64_t>(grids, "points", catalog.grids, &GridRecord::points);
  write_each<std::int64_t>(grids, "done", catalog.grids, &GridRecord::done);
}

template <class Value>
std::vector<Value> read_exactly(const hdf5::Dataset& dataset, std::uint64_t count) {
  if (dataset.size() != count) dataset.refuse("its columns differ in length");
  return dataset.read<Value>();
}

template <class Value, class Viewed = Value>
void fill_column(Column& column, const hdf5::Dataset& dataset, RowIndex rows) {
  RowIndex row = 0;
  for (const Value& value : read_exactly<Value>(dataset, rows)) column.set(row++, Viewed(value));
}

void read_column(const hdf5::Dataset& dataset, std::string_view name, Table& table) {
  const auto* const named = std::ranges::find(role_names, dataset.attribute<std::string>("role"));
  if (named == role_names.end()) dataset.refuse("the column " + in_quotes(name) + " has an unknown role");
  const auto role = static_cast<Role>(named - role_names.begin());
  if (dataset.kind() == hdf5::Kind::integer) {
    fill_column<std::int64_t>(table.column(name, role, Column::Type::integer), dataset, table.size());
  } else if (dataset.kind() == hdf5::Kind::real) {
    fill_column<double>(table.column(name, role, Column::Type::real), dataset, table.size());
  } else {
    fill_column<std::string, std::string_view>(table.column(name, role, Column::Type::text), dataset,
                                               table.size());
  }
}

Table read_results(const hdf5::Group& group) {
  Table table;
  const std::uint64_t rows = group.dataset("point_id").size();
  if (rows >= ~RowIndex{0}) group.refuse("it has too many rows");
  table.resize(static_cast<RowIndex>(rows));
  const auto names = group.attribute<std::string>("columns");
  for (const std::string_view name : split(names, ','))
    read_column(group.dataset(std::string(name)), name, table);
  for (const CommonColumn& column : common_columns()) {
    if (table.find(column.name) == nullptr) group.refuse("it lacks the column " + in_quotes(column.name));
  }
  return table;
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

Catalog read_catalog(const hdf5::Group& root) {
  Catalog catalog;
  const hdf5::Group traces = root.group("traces");
  for (const std::string& hash : traces.names()) catalog.traces[hash] = read_summary(traces.group(hash));
  const hdf5::Group policies = root.group("policies");
  for (const std::string& name : policies.names()) {
    const hdf5::Group policy = policies.group(name);
    auto& defaults = catalog.defaults[name];
    for (const std::string& key : policy.attribute_names())
      defaults[key] = policy.attribute<std::string>(key);
  }
  const hdf5::Group grids = root.group("grids");
  const auto ids = grids.dataset("id").read<std::string>();
  const auto texts = read_exactly<std::string>(grids.dataset("text"), ids.size());
  const auto points = read_exactly<std::uint64_t>(grids.dataset("points"), ids.size());
  const auto done = read_exactly<std::uint64_t>(grids.dataset("done"), ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i)
    catalog.grids.push_back({ids[i], texts[i], points[i], done[i]});
  return catalog;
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
    Table rows = read_results(file.group("results"));
    Timelines timelines;
    if (file.contains("timeline")) timelines = read_timelines(file.group("timeline"), rows.size());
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
  const std::vector<RowIndex> rows = ordered_rows(store.rows());
  write_results(file.create_group("results"), store.rows(), rows);
  write_timelines(file, store, rows);
  write_catalog(file, store.catalog());
  file.close();
  target.commit();
}

}  // namespace arcsweep
