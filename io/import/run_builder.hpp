#pragma once

#include <optional>

#include "io/formats/record.hpp"
#include "io/import/spool.hpp"
#include "io/trace_layout.hpp"

namespace arcsweep {

// A trace in its canonical form, which is what its hash covers: pages numbered in address order, and the
// longest runs possible. So it depends on the accesses alone, not on how requests divided them.
struct LinkedTrace {
  explicit LinkedTrace(const std::filesystem::path& neighbour)
      : runs(neighbour), times_ns(neighbour), sizes(neighbour), keys(neighbour) {}

  void add_keys(std::uint64_t key, Page page, std::uint32_t length) {
    keys.push_back({key, page, length});
    largest_key = std::max(largest_key, key + (length - 1) < key ? UINT64_MAX : key + (length - 1));
    longest_keys = std::max(longest_keys, length);
  }

  void drop_spools(const std::filesystem::path& neighbour) {
    LinkedTrace empty(neighbour);
    empty.summary = std::move(summary);
    *this = std::move(empty);
  }

  TraceSummary summary;  // Only what follows from the accesses, without the hash.
  Spool<Run> runs;
  Spool<std::int64_t> times_ns;  // By run, as are the sizes.
  Spool<std::uint64_t> sizes;
  Spool<KeyExtent> keys;

  // For choosing its columns.
  std::uint64_t length_bits = 0;     // Those that are set in any run's length.
  std::uint64_t size_bits = 0;       // Likewise.
  std::uint64_t distinct_times = 0;  // How many runs have another time than the one before, the first too.
  std::uint64_t largest_key = 0;
  std::uint32_t longest_keys = 0;
  bool sizes_change = false;
};

// Accesses of one request to consecutive pages whose previous accesses were consecutive too.
struct Piece {
  Position previous;
  std::uint64_t size_bytes;
  std::int64_t time_ns;
  Page page;
  std::uint32_t length;
  std::uint8_t write;
  std::uint8_t priority;
};

// Joins pieces into runs, and sums them up.
class RunBuilder {
 public:
  RunBuilder(const Layout& layout, std::uint64_t accesses, std::uint64_t footprint, LinkedTrace& trace);

  // It uses the pieces as its workspace.
  void add(std::span<Piece> pieces);
  // After all pieces, for each page.
  void retire(Position latest) {
    // Exact below 2^53, and much quicker than dividing whole numbers.
    ++retired_[static_cast<std::size_t>(static_cast<double>(latest) / static_cast<double>(sample_step_))];
  }
  // Throws an InputError without a location if the bytes cannot be counted.
  void finish();

 private:
  void count_accesses(std::span<const Piece> pieces);
  void count_new_pages(std::uint64_t count);
  void cut_to_length(Piece& run);
  void write(std::span<const Piece> runs);
  void write_sizes(std::span<const Piece> runs);
  void write_times(std::span<const Piece> runs);

  LinkedTrace& trace_;
  TraceShape& shape_;
  std::optional<Piece> open_;  // The latest run, which the next piece may continue.
  __uint128_t sized_bytes_ = 0;
  std::int64_t start_ns_ = 0;
  std::int64_t earliest_ns_ = 0;
  std::int64_t latest_ns_ = 0;
  std::int64_t closed_ns_ = 0;

  // In each step of the plot of active pages: those first seen, and those last seen.
  std::uint64_t sample_step_;
  std::vector<std::uint64_t> new_pages_;
  std::vector<std::uint64_t> retired_;
};

// Throws an InputError without a location if a trace cannot have so many distinct pages.
void check_footprint(std::uint64_t pages);

}  // namespace arcsweep
