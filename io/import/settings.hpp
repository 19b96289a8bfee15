#pragma once

#include <limits>
#include <optional>

#include "io/formats/read.hpp"
#include "io/import.hpp"

namespace arcsweep {

enum class Operations { all, reads, writes };
enum class Combine { join, listed, merge, alternate };

// From `first` up to, but not including, `end`.
template <class Number>
struct Interval {
  Number first = std::numeric_limits<Number>::min();
  Number end = std::numeric_limits<Number>::max();

  [[nodiscard]] bool is_everything() const { return *this == Interval{}; }
  bool operator==(const Interval&) const = default;
};

// A source's options, parsed.
struct ImportSettings {
  ReadSettings read;
  std::vector<Option> generator;  // Empty for files.
  std::optional<std::uint64_t> page_bytes;
  bool skip_bad_rows = false;

  Combine combine = Combine::join;
  bool separate_addresses = false;

  Operations operations = Operations::all;
  std::vector<std::string> devices;
  Interval<std::uint64_t> accesses;
  Interval<std::int64_t> times_ns;
  bool split = false;

  bool deletes_are_writes = false;
  bool expire = false;
  bool infer_sizes = true;

  double sampling = 1;
  std::uint64_t sampling_seed = 1;

  // Whether parts follow one another whole.
  [[nodiscard]] bool joins() const { return combine == Combine::join || combine == Combine::listed; }
  [[nodiscard]] bool has_ranges() const { return !accesses.is_everything() || !times_ns.is_everything(); }
};

std::span<const OptionHelp> import_options();

// Throws InputError.
ImportSettings parse_settings(const TraceSource& source);

// The options that bear on the trace, as they were spelled.
std::map<std::string, std::string> spelled_settings(const TraceSource& source);

}  // namespace arcsweep
