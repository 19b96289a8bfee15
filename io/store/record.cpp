#include "io/store/record.hpp"

#include <stdexcept>
#include <type_traits>

#include <arcsweep/errors.hpp>

#include "io/bytes.hpp"

namespace arcsweep {
namespace {

// A record's first byte. A release that changes a layout takes a new value for it.
enum class RecordKind : std::uint8_t { first_catalog = 1, rows = 2, catalog = 3 };

// Neighbouring rows mostly have the same fields, and many of the same values.
enum class FieldChange : std::uint8_t { none, value, all };

// The bindings name every member, so a new one does not compile until it is recorded too.
template <RecordKind kind>
struct RecordedMembers {
  template <class Archive, class Part>
  static void transfer(Archive& archive, Part& part) {
    using Type = std::remove_const_t<Part>;
    if constexpr (std::is_same_v<Type, Sample>) {
      auto& [end, accesses, hits, p, state] = part;
      archive(end, accesses, hits, p, state);
    } else if constexpr (std::is_same_v<Type, GridRecord>) {
      auto& [id, text, points, done] = part;
      archive(id, text, points, done);
    } else if constexpr (std::is_same_v<Type, TraceShape>) {
      auto& [accesses, writes, runs, footprint, footprint_bytes, page_bytes, priorities, times, sizes] = part;
      archive(accesses, writes, runs, footprint, footprint_bytes, page_bytes, priorities, times, sizes);
    } else if constexpr (std::is_same_v<Type, ActivePages>) {
      auto& [position, unique, active] = part;
      archive(position, unique, active);
    } else if constexpr (std::is_same_v<Type, Sampling>) {
      auto& [share, seed, accesses, writes, bytes, footprint, footprint_bytes] = part;
      archive(share, seed, accesses, writes, bytes, footprint, footprint_bytes);
    } else if constexpr (std::is_same_v<Type, LeftOut>) {
      auto& [trace, size, reason] = part;
      archive(trace, size, reason);
    } else if constexpr (std::is_same_v<Type, SampleName>) {
      auto& [trace, share, seed] = part;
      archive(trace, share, seed);
    } else if constexpr (std::is_same_v<Type, TraceSummary>) {
      auto& [hash, shape, requests, once, span_ns, skipped, sources, settings, active, settled, notes,
             sampling] = part;
      archive(hash, shape, requests, once, span_ns, skipped, sources, settings, active);
      if (kind == RecordKind::catalog) archive(settled, notes, sampling);
    } else {
      static_assert(std::is_same_v<Type, Catalog>);
      auto& [traces, hashes, defaults, grids, samples, follows, sources, source_hashes, left_out, rank_by] =
          part;
      archive(traces, hashes, defaults, grids);
      if (kind == RecordKind::catalog) archive(samples, follows, sources, source_hashes, left_out, rank_by);
    }
  }
};

using RecordWriter = ByteWriter<RecordedMembers<RecordKind::catalog>>;
using RecordReader = ByteReader<RecordedMembers<RecordKind::catalog>>;

void write_fields(RecordWriter& writer, std::span<const Field> fields, std::span<const Field> before) {
  writer(static_cast<std::uint32_t>(fields.size()));
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Field& field = fields[i];
    if (i >= before.size() || before[i].name != field.name) {
      writer(FieldChange::all, field.name, field.role, field.cell);
    } else if (before[i].cell != field.cell) {
      writer(FieldChange::value, field.cell);
    } else {
      writer(FieldChange::none);
    }
  }
}

// Turns the fields of the row before into those of the next.
void read_fields(RecordReader& reader, std::vector<Field>& fields) {
  const auto count = reader.next<std::uint32_t>();
  for (std::size_t i = 0; i < count; ++i) {
    const auto change = reader.next<FieldChange>();
    if (i == fields.size()) fields.emplace_back();
    if (change == FieldChange::all) reader(fields[i].name, fields[i].role);
    if (change != FieldChange::none) reader(fields[i].cell);
  }
  fields.resize(count);
}

void apply_rows(RecordReader& reader, Store& store) {
  const auto grid_id = reader.next<std::string_view>();
  store.raise_done(grid_id, reader.next<std::uint64_t>());
  std::vector<Field> fields;
  for (auto count = reader.next<std::uint64_t>(); count > 0; --count) {
    read_fields(reader, fields);
    store.put(fields, reader.next<std::vector<Sample>>());
  }
}

}  // namespace

std::string catalog_record(const Catalog& catalog) {
  RecordWriter writer;
  writer(RecordKind::catalog, catalog);
  return writer.take();
}

std::string rows_record(const Store& store, std::span<const RowIndex> rows) {
  const GridRecord& grid = store.catalog().grids.back();
  RecordWriter writer;
  writer(RecordKind::rows, grid.id, grid.done, std::uint64_t{rows.size()});
  std::vector<Field> before;
  for (const RowIndex row : rows) {
    std::vector<Field> fields = store.rows().fields(row);
    write_fields(writer, fields, before);
    writer(store.timeline(row));
    before = std::move(fields);
  }
  return writer.take();
}

void apply_record(std::string_view record, Store& store) {
  try {
    RecordReader reader(record);
    const auto kind = reader.next<RecordKind>();
    if (kind == RecordKind::catalog) {
      store.adopt(reader.next<Catalog>());
    } else if (kind == RecordKind::first_catalog) {
      store.adopt(ByteReader<RecordedMembers<RecordKind::first_catalog>>(record.substr(1)).next<Catalog>());
    } else if (kind == RecordKind::rows) {
      apply_rows(reader, store);
    } else {
      throw std::invalid_argument("a record is of an unknown kind");
    }
  } catch (const std::invalid_argument& error) {
    throw InputError(std::string("another release wrote this journal: ") + error.what(),
                     "Finish the run with that release, or remove the journal to run its points again.");
  }
}

}  // namespace arcsweep
