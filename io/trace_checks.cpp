#include "io/trace_checks.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>

#include "core/bits/dispatch.hpp"
#include "io/trace_layout.hpp"

namespace arcsweep {
namespace {

// Numbers are hashed and checked in blocks that stay in the processor's cache between the two.
constexpr std::size_t checked_at_once = 2048;

// The loop has no branch: whether a run is new cannot be predicted.
bool runs_are_sound(std::span<const Run> runs, const TraceShape& shape, Digest& digest) {
  const std::uint64_t priorities = std::max(shape.priorities, 1U);
  Position position = 0;
  std::uint64_t writes = 0;
  std::uint64_t new_pages = 0;
  bool sound = true;
  for (std::size_t first = 0; first < runs.size(); first += checked_at_once) {
    const auto block = runs.subspan(first, std::min(checked_at_once, runs.size() - first));
    digest.add_bytes(std::as_bytes(block));
    for (const Run& run : block) {
      const std::uint64_t length = run.length;
      const bool is_new = run.previous == no_position;
      sound &= (length != 0) & (run.page + length <= shape.footprint) & (run.write <= 1) &
               (run.priority < priorities) &
               (is_new | ((run.previous < position) & (run.previous + length <= position)));
      writes += run.write * length;
      new_pages += is_new * length;
      position += length;
    }
  }
  return sound && position == shape.accesses && writes == shape.writes && new_pages == shape.footprint;
}

bool extents_are_sound(std::span<const KeyExtent> keys, const TraceShape& shape) {
  std::uint64_t pages = 0;
  for (const KeyExtent& extent : keys) {
    if (extent.page != pages || extent.length == 0) return false;
    pages += extent.length;
  }
  return pages == shape.footprint;
}

// The lengths of a block of runs.
class BlockLengths {
 public:
  explicit BlockLengths(const TraceColumn& stored) : stored_(stored) {
    lengths_.fill(1);
    std::iota(before_.begin(), before_.end(), 0);
  }

  std::span<const std::uint16_t> read(std::size_t first, std::size_t count) {
    if (!stored_.empty()) stored_.read(first, std::span(lengths_).first(count));
    return lengths_;
  }

  // The accesses before each of the runs that were read, and before the next.
  std::span<const std::uint32_t> sum_up(std::size_t count) {
    if (!stored_.empty())
      std::inclusive_scan(lengths_.begin(), lengths_.begin() + count, before_.begin() + 1, std::plus(), 0U);
    return before_;
  }

 private:
  TraceColumn stored_;
  std::array<std::uint16_t, checked_at_once> lengths_{};
  std::array<std::uint32_t, checked_at_once + 1> before_{};
};

class ColumnChecker {
 public:
  ColumnChecker(const Trace& trace, const std::map<std::string, std::string>& checksums)
      : trace_(trace), shape_(trace.shape), checksums_(checksums), lengths_(trace.lengths) {}

  [[nodiscard]] bool runs() const {
    std::uint64_t accesses = 0;
    std::uint64_t writes = 0;
    const auto count_accesses = [&](auto lengths, std::size_t /*first*/) {
      return add_lengths(lengths, accesses);
    };
    const auto within_footprint = [&](auto pages, std::size_t first) {
      if (trace_.lengths.empty()) return largest_of(pages) < shape_.footprint;
      return sum_with_lengths(pages, first,
                              [footprint = shape_.footprint](std::uint64_t page, std::uint64_t length) {
                                return page + length > footprint ? 1 : 0;
                              }) == 0;
    };
    const auto count_writes = [&](auto flags, std::size_t first) {
      writes += sum_with_lengths(flags, first,
                                 [](std::uint64_t write, std::uint64_t length) { return write * length; });
      return largest_of(flags) <= 1;
    };
    return holds(trace_column::lengths, trace_.lengths, count_accesses) &&
           (trace_.lengths.empty() ? trace_.runs() : accesses) == shape_.accesses &&
           holds(trace_column::pages, trace_.pages, within_footprint) &&
           holds(trace_column::writes, trace_.writes, count_writes) && writes == shape_.writes &&
           holds(trace_column::priorities, trace_.priorities,
                 [&](auto priorities, std::size_t) { return largest_of(priorities) < shape_.priorities; });
  }

  [[nodiscard]] bool previous() const {
    Position position = 0;
    std::uint64_t new_pages = 0;
    const auto links_back = [&]<class Number>(std::span<const Number> links, std::size_t first) {
      const std::span<const std::uint16_t> lengths = lengths_.read(first, links.size());
      const std::span<const std::uint32_t> before = lengths_.sum_up(links.size());
      Number ahead = 0;
      Number fresh = 0;
      // A column's width holds every position, and the sum of a block's lengths.
#pragma omp simd reduction(| : ahead) reduction(+ : fresh)
      for (std::size_t i = 0; i < links.size(); ++i) {
        const auto start = static_cast<Number>(position + before[i]);
        const auto length = static_cast<Number>(lengths[i]);
        const bool is_new = links[i] == std::numeric_limits<Number>::max();
        const Number back = links[i] < start ? start - links[i] : 0;
        ahead |= is_new ? 0 : static_cast<Number>(back < length);
        fresh += is_new ? length : 0;
      }
      position += before[links.size()];
      new_pages += fresh;
      return ahead == 0;
    };
    return holds(trace_column::previous, trace_.previous, links_back) && new_pages == shape_.footprint;
  }

  [[nodiscard]] bool sizes() const {
    return intact(trace_.sizes_by_page ? trace_column::page_sizes : trace_column::sizes, trace_.sizes);
  }

  [[nodiscard]] bool times() const {
    std::uint64_t least = 0;
    const auto ascending = [&](auto starts, std::size_t first) {
      bool sound = first != 0 || starts.front() == 0;
      for (const std::uint64_t start : starts) {
        sound &= (start >= least) & (start < trace_.runs());
        least = start + 1;
      }
      return sound;
    };
    return intact(trace_column::times_ns, trace_.times_ns) &&
           holds(trace_column::time_starts, trace_.time_starts, ascending);
  }

  [[nodiscard]] bool keys() const {
    std::uint64_t pages = 0;
    const auto count_pages = [&](auto lengths, std::size_t /*first*/) { return add_lengths(lengths, pages); };
    return intact(trace_column::keys, trace_.keys) &&
           holds(trace_column::key_lengths, trace_.key_lengths, count_pages) &&
           (trace_.key_lengths.empty() ? trace_.keys.size() : pages) == shape_.footprint;
  }

 private:
  template <class Number>
  static std::uint64_t largest_of(std::span<const Number> numbers) {
    Number largest = 0;
#pragma omp simd reduction(max : largest)
    for (std::size_t i = 0; i < numbers.size(); ++i) largest = numbers[i] > largest ? numbers[i] : largest;
    return largest;
  }

  // False if one is 0.
  template <class Number>
  static bool add_lengths(std::span<const Number> lengths, std::uint64_t& total) {
    std::uint64_t sum = 0;
    Number empty = 0;
#pragma omp simd reduction(+ : sum) reduction(| : empty)
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      sum += lengths[i];
      empty |= lengths[i] == 0 ? 1 : 0;
    }
    total += sum;
    return empty == 0;
  }

  template <class Number, class Term>
  std::uint64_t sum_with_lengths(std::span<const Number> numbers, std::size_t first, Term term) const {
    const std::span<const std::uint16_t> lengths = lengths_.read(first, numbers.size());
    std::uint64_t sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < numbers.size(); ++i) sum += term(numbers[i], lengths[i]);
    return sum;
  }

  template <class Number, class Check>
  bool holds_as(std::string_view name, const TraceColumn& stored, Check check) const {
    Digest digest = begin_column_checksum(name, stored.size(), stored.width());
    const std::span numbers(reinterpret_cast<const Number*>(stored.data()), stored.size());
    for (std::size_t first = 0; first < numbers.size(); first += checked_at_once) {
      const auto block = numbers.subspan(first, std::min(checked_at_once, numbers.size() - first));
      digest.add_bytes(std::as_bytes(block));
      bool sound = false;
      dispatch_bits([&] { sound = check(block, first); });
      if (!sound) return false;
    }
    return digest.hex() == checksums_.at(std::string(name));
  }

  // Whether it matches its checksum, and `check(block, index of its first)` holds throughout.
  template <class Check>
  bool holds(std::string_view name, const TraceColumn& stored, Check check) const {
    if (stored.empty()) return true;
    if (stored.width() == 1) return holds_as<std::uint8_t>(name, stored, check);
    if (stored.width() == 2) return holds_as<std::uint16_t>(name, stored, check);
    return stored.width() == 4 ? holds_as<std::uint32_t>(name, stored, check)
                               : holds_as<std::uint64_t>(name, stored, check);
  }

  [[nodiscard]] bool intact(std::string_view name, const TraceColumn& stored) const {
    return holds(name, stored, [](auto /*block*/, std::size_t /*first*/) { return true; });
  }

  const Trace& trace_;
  const TraceShape& shape_;
  const std::map<std::string, std::string>& checksums_;
  mutable BlockLengths lengths_;
};

}  // namespace

bool records_are_sound(const TraceRecords& records, const TraceShape& shape, const std::string& hash) {
  Digest digest = begin_content_hash(shape);
  const bool sound = runs_are_sound(records.runs, shape, digest) && extents_are_sound(records.keys, shape);
  digest.add_bytes(std::as_bytes(records.times_ns));
  digest.add_bytes(std::as_bytes(records.sizes));
  digest.add_bytes(std::as_bytes(records.keys));
  return sound && digest.hex() == hash;
}

bool layout_is_sound(const Trace& trace) {
  const TraceShape& shape = trace.shape;
  const std::uint64_t runs = trace.runs();
  const auto fits = [](const TraceColumn& stored, std::uint64_t size, std::size_t widest) {
    return stored.empty() || (stored.size() == size && stored.width() <= widest);
  };
  const std::uint64_t sizes = trace.sizes_by_page ? shape.footprint : runs;
  const std::uint64_t times = trace.time_starts.empty() ? runs : trace.time_starts.size();
  return runs != 0 && (runs == shape.runs || runs == shape.accesses) &&
         shape.footprint <= largest_footprint && shape.priorities <= 256 && fits(trace.pages, runs, 4) &&
         trace.previous.size() == runs && trace.previous.width() >= (shape.accesses > UINT32_MAX ? 8 : 4) &&
         fits(trace.lengths, runs, 2) && fits(trace.writes, runs, 1) && fits(trace.priorities, runs, 1) &&
         trace.sizes.size() == (shape.has_sizes ? sizes : 0) &&
         trace.times_ns.size() == (shape.has_times ? times : 0) &&
         (trace.times_ns.empty() || trace.times_ns.width() == 8) && !trace.keys.empty() &&
         fits(trace.key_lengths, trace.keys.size(), 4);
}

bool part_is_sound(const Trace& trace, TracePart part, const std::map<std::string, std::string>& checksums) {
  const ColumnChecker checker(trace, checksums);
  switch (part) {
    case TracePart::runs:
      return checker.runs();
    case TracePart::previous:
      return checker.previous();
    case TracePart::sizes:
      return checker.sizes();
    case TracePart::times:
      return checker.times();
    case TracePart::keys:
      return checker.keys();
  }
  return false;
}

}  // namespace arcsweep
