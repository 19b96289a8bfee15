#include "io/formats/hdf5_columns.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <hdf5.h>

#include "io/formats/lzf.hpp"
#include "io/hdf5.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t block_rows = std::uint64_t{1} << 16;
// No compression comes near this: a dataset that claims more rows was never filled.
constexpr std::uint64_t most_rows_a_byte = std::uint64_t{1} << 16;

// A dataset, one block of rows at a time, each kind in a type that holds it exactly.
class UserColumn {
 public:
  UserColumn(const hdf5::File& file, std::string name)
      : name_(std::move(name)), dataset_(file.dataset(name_)) {
    const hdf5::Handle type = dataset_.own(H5Dget_type(dataset_.id()));
    signed_ = kind_ == hdf5::Kind::integer && H5Tget_sign(type.id()) == H5T_SGN_2;
    const bool suits = (kind_ == hdf5::Kind::integer && H5Tget_size(type.id()) <= sizeof(std::uint64_t)) ||
                       (kind_ == hdf5::Kind::real && name_ == "time") ||
                       (kind_ == hdf5::Kind::text && name_ == "key");
    if (!suits) file.refuse("the dataset " + name_ + " does not hold integers");
  }

  [[nodiscard]] const hdf5::Dataset& dataset() const { return dataset_; }

  void load(std::uint64_t first, std::uint64_t count) {
    if (kind_ == hdf5::Kind::text) {
      texts_ = dataset_.read<std::string>(first, count);
    } else if (kind_ == hdf5::Kind::real) {
      reals_ = dataset_.read<double>(first, count);
    } else if (signed_) {
      const std::vector<std::int64_t> values = dataset_.read<std::int64_t>(first, count);
      bits_.assign(values.begin(), values.end());
    } else {
      bits_ = dataset_.read<std::uint64_t>(first, count);
    }
  }

  // A negative key is as good as any other.
  void put_key(std::size_t row, Record& record) const {
    if (kind_ == hdf5::Kind::text) {
      set_key(record, texts_[row]);
    } else {
      record.address = bits_[row];
    }
  }

  [[nodiscard]] std::uint64_t whole(std::size_t row) const {
    const auto value = static_cast<std::int64_t>(bits_[row]);
    if (signed_ && value < 0) refuse_field(std::to_string(value), name_, "0 or more");
    return bits_[row];
  }

  [[nodiscard]] std::uint64_t time_ns(std::size_t row, std::uint64_t unit_ns) const {
    if (kind_ != hdf5::Kind::real) return in_units(whole(row), unit_ns, name_);
    const double time = reals_[row];
    const auto unit = static_cast<double>(unit_ns);
    if (!(time >= 0 && time * unit < 0x1.fp63)) refuse_field(fmt::to_string(time), name_, "within range");
    // Apart, since the nanoseconds of a date need more digits than a double has.
    const double units = std::floor(time);
    return static_cast<std::uint64_t>(units) * unit_ns + std::llround((time - units) * unit);
  }

 private:
  std::string name_;
  hdf5::Dataset dataset_;
  hdf5::Kind kind_ = dataset_.kind();
  bool signed_ = false;
  std::vector<std::uint64_t> bits_;
  std::vector<double> reals_;
  std::vector<std::string> texts_;
};

struct UserColumns {
  std::optional<UserColumn> key, write, time, size, priority;

  [[nodiscard]] Record record(std::size_t row, std::uint64_t time_unit_ns) const {
    Record record;
    key->put_key(row, record);
    if (write && write->whole(row) > 1) refuse_field(std::to_string(write->whole(row)), "write", "0 or 1");
    if (write) record.write = write->whole(row) == 1;
    if (time) record.time_ns = time->time_ns(row, time_unit_ns);
    if (size) record.length = size->whole(row);
    if (priority) record.priority = checked_priority(priority->whole(row));
    return record;
  }
};

UserColumns open_columns(const hdf5::File& file) {
  if (!file.contains("key")) file.refuse("it is no imported trace, and has no dataset \"key\" to import");
  const std::uint64_t rows = file.dataset("key").size();
  if (rows / most_rows_a_byte > H5Dget_storage_size(file.dataset("key").id()))
    file.refuse(fmt::format("the dataset key claims {} rows, but they were never written", rows));
  const auto column = [&](const std::string& name) -> std::optional<UserColumn> {
    if (!file.contains(name)) return std::nullopt;
    if (const std::uint64_t size = file.dataset(name).size(); size != rows)
      file.refuse(fmt::format("the dataset {} has {} rows, but key has {}", name, size, rows));
    return UserColumn(file, name);
  };
  return {column("key"), column("write"), column("time"), column("size"), column("priority")};
}

}  // namespace

void read_hdf5_columns(const std::filesystem::path& file, const ReadSettings& settings, RecordSink& sink) {
  const hdf5::File opened = hdf5::File::open(file);
  register_lzf_filter();
  UserColumns columns = open_columns(opened);
  sink.begin(file.string(), "hdf5",
             {.times = columns.time.has_value(),
              .sizes = columns.size.has_value(),
              .priorities = columns.priority.has_value()});
  const std::uint64_t rows = columns.key->dataset().size();
  const double bytes_a_row = static_cast<double>(std::filesystem::file_size(file)) /
                             static_cast<double>(std::max<std::uint64_t>(rows, 1));
  for (std::uint64_t first = 0; first < rows; first += block_rows) {
    const std::uint64_t count = std::min(block_rows, rows - first);
    for (auto* column : {&columns.key, &columns.write, &columns.time, &columns.size, &columns.priority}) {
      if (*column) (*column)->load(first, count);
    }
    const hdf5::Pause pause;
    sink.advance(static_cast<std::uint64_t>(bytes_a_row * static_cast<double>(count)));
    for (std::size_t row = 0; row < count; ++row) {
      try {
        sink.add(columns.record(row, settings.time_unit_ns.value_or(second)));
      } catch (const InputError& error) {
        sink.reject(
            {{file.string()}, fmt::format("at index {}: {}", first + row, error.cause()), error.remedy()});
      }
    }
  }
}

}  // namespace arcsweep
