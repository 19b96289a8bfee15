// Many ARC caches replaying one trace, compiled once for each of Highway's targets.
#include <algorithm>
#include <bit>
#include <vector>

#include "core/policies/arc/lanes/arc_lanes.hpp"
#include "core/policies/arc/stretches/arc_rules.hpp"
#include "core/replay/course.hpp"

// SSSE3 gains nothing over plain integers here, and vectors of unknown size cannot be members of a struct.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_DISABLE_PCLMUL_AES
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/policies/arc/lanes/lane_caches.cpp"
#include <hwy/foreach_target.h>

#include "core/policies/arc/lanes/lane_lists-inl.hpp"
#include "core/policies/arc/lanes/scattered_caches-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace arcsweep::HWY_NAMESPACE {
namespace {

class LaneCaches final : public Cache {
 public:
  LaneCaches(const Trace& trace, std::span<const Point> points)
      : arcs_(points),
        lists_(trace.shape, arcs_.lanes,
               most_lane_rows(trace.shape, points.size(), std::ranges::max(points, {}, &Point::size).size)),
        trace_(trace),
        lanes_(arcs_.lanes),
        totals_(points.size()) {}

  HWY_FLATTEN void replay(const Segment& segment, HitLog /*log*/) override {
    for (std::size_t run = 0; run < segment.runs; ++run) {
      lists_.prefetch(segment.previous[run + 16], segment.previous[run + 6]);
      serve_run(segment, run);
    }
    settle_misses();
    move_counts_to_totals();
    position_ = segment.end;
  }

  [[nodiscard]] std::size_t size() const override { return totals_.size(); }

  [[nodiscard]] std::vector<Reading> read() const override {
    std::vector<Reading> readings = totals_;
    for (std::size_t lane = 0; lane < readings.size(); ++lane) {
      Counters& counters = readings[lane].counters;
      const int t1 = arcs_.t1.lane[lane];
      const int t2 = arcs_.t2.lane[lane];
      readings[lane].weights = {bytes_ - hit_bytes_[lane],
                                bytes_ - hit_bytes_[lane] + write_hit_bytes_[lane]};
      // Every write is overwritten in the cache, or is there still, or was evicted.
      if (writes_ > 0)
        counters.dirty_evictions = writes_ - overwrites_[lane] - lists_.count_dirty(lane, t1, t2);
      counters.insertions = position_ - counters.hits;
      counters.clean_evictions =
          counters.insertions - static_cast<std::uint64_t>(t1 + t2) - counters.dirty_evictions;
    }
    return readings;
  }

  void sample(std::span<Sample> samples) const override {
    for (std::size_t lane = 0; lane < samples.size(); ++lane) {
      samples[lane].hits = totals_[lane].counters.hits;
      samples[lane].p = arcs_.targets[lane].p();
    }
  }

 private:
  // A run has two pieces of one access at most, so a segment's sum of such sizes fits a lane.
  static constexpr std::uint64_t largest_light_bytes = (1U << 29) / Segment::most_runs;

  // Accesses of a run whose previous accesses lie in one row.
  struct Piece {
    std::uint32_t row;
    int bit;
    int count;
    bool write;
    std::uint64_t distance;  // Back to those accesses.

    [[nodiscard]] std::uint32_t bits() const { return ~0U >> (row_length - count) << bit; }
  };

  // Which stretch of a piece the lanes serve. Knowing more spares work, and changes nothing else.
  enum class Turn : std::uint8_t { only_page, first, later };

  void serve_run(const Segment& segment, std::size_t run) {
    const bool is_new = segment.previous[run] == no_position;
    const bool write = segment.writes[run] != 0;
    const int length = segment.lengths[run];
    writes_ += write ? length : 0;
    bytes_ += segment.bytes[run] * length;
    depth_ = 0;
    for (int done = 0, count = 0; done < length; done += count) {
      if (lists_.crowded()) drop_forgotten();
      const Position previous = is_new ? 0 : segment.previous[run] + static_cast<Position>(done);
      const int bit = static_cast<int>(previous % row_length);
      count = std::min(length - done, row_length - bit);
      const std::uint32_t row = is_new ? LaneLists::no_row : lists_.row_of(previous);
      row == LaneLists::no_row
          ? miss_everywhere(count, write)
          : serve({row, bit, count, write, lists_.position() - previous}, segment.bytes[run]);
    }
  }

  // The rule takes any number of misses at once, so it waits until the lengths are needed.
  void miss_everywhere(int count, bool write) {
    const LaneLists::Entering entering{first_bits(all(count)), all(count),
                                       write ? first_bits(all(count)) : all(0)};
    lists_.push(count, true, [&](std::size_t) { return entering; });
    misses_owed_ += count;
    depth_ = 0;
  }

  void settle_misses() {
    if (misses_owed_ == 0) return;
    arcs_.miss_everywhere(misses_owed_);
    misses_owed_ = 0;
  }

  void drop_forgotten() {
    settle_misses();
    lists_.drop_forgotten(arcs_.l1, arcs_.l2);
    depth_ = 0;
  }

  void serve(const Piece& piece, std::uint64_t bytes) {
    settle_misses();
    any_missed_ = false;
    if (in_t2_everywhere(piece)) {
      hits_everywhere_ += static_cast<std::uint64_t>(piece.count);
      if (trace_.shape.writes > 0) hit_everywhere(piece);
      weight_everywhere_ += bytes * piece.count;
      if (piece.write) written_everywhere_ += bytes * piece.count;
    } else {
      if (!knows_l1_depth_) lists_.count_l1_from(piece.row, piece.bit, l1_depth_);
      knows_l1_depth_ = piece.count > 1;
      std::uint64_t unfinished = piece.count == 1 ? serve_stretches<Turn::only_page>(piece, 0)
                                                  : serve_stretches<Turn::first>(piece, 0);
      while (unfinished != 0) unfinished = serve_stretches<Turn::later>(piece, unfinished);
      if (trace_.shape.has_sizes) weigh_hits(piece, bytes);
    }
    if (trace_.shape.writes > 0) follow_writes(piece);
    lists_.remove(piece.row, piece.bits(), left_l1_);
    const ByLane& missed_bits = piece.count == 1 ? missed_ : missed_bits_;
    lists_.push(piece.count, any_missed_, [&](std::size_t i) {
      return LaneLists::Entering{missed_bits.at(i), missed_.at(i), dirty_bits_.at(i)};
    });
  }

  // The fate of hot pages, which changes no length. A page's depth in L2 is at most that in both lists, which
  // is at most the distance back to it. Unless that distance settles it, this leaves depth_ counted.
  bool in_t2_everywhere(const Piece& piece) {
    const bool in_l2 = !lists_.maybe_in_l1(piece.row, piece.bits());
    Lanes shortest = arcs_.t2.at(0);
    for (std::size_t i = width; i < lanes_; i += width) shortest = min(shortest, arcs_.t2.at(i));
    const auto within_t2 = [&](std::uint64_t depth) HWY_ATTR {
      return in_l2 && lane_bits(all(static_cast<std::int64_t>(std::min<std::uint64_t>(depth, 1U << 30))) >
                                shortest) == 0;
    };
    if (depth_ != 0) return within_t2(depth_);
    if (within_t2(piece.distance)) return true;
    depth_ = lists_.count_from(piece.row, piece.bit);
    knows_l1_depth_ = false;
    return within_t2(depth_);
  }

  void hit_everywhere(const Piece& piece) {
    for (std::size_t i = 0; i < lanes_; i += width) {
      hit_bits_.set(i, first_bits(all(piece.count)));
      missed_.set(i, all(0));
      missed_bits_.set(i, all(0));
    }
  }

  // Each lane serves its next stretch of the piece. Returns the lanes that have more to serve.
  template <Turn turn>
  std::uint64_t serve_stretches(const Piece& piece, std::uint64_t lanes) {
    constexpr bool several = turn != Turn::only_page;
    constexpr bool later = turn == Turn::later;
    std::uint64_t unfinished = 0;
    std::uint64_t ghosts = 0;
    Lanes any_missed = all(0);
    for (std::size_t i = 0; i < lanes_; i += width) {
      if (later && (lanes >> i & ((1U << width) - 1)) == 0) continue;
      const auto add = [i](ByLane& column, Lanes more) { column.set(i, later ? column.at(i) + more : more); };
      const Lanes begin = later ? served_.at(i) : all(0);
      const Lanes served_bits = later ? first_bits(begin) : all(0);
      const Lanes l1_bits = load(lists_.in_l1(piece.row) + i) >> piece.bit;
      const Mask in_l2 = is_zero(l1_bits & (served_bits + 1));

      // A page's depth counts from 1 at the MRU end. Its successors in the piece lie nearer that end.
      ArcLengths<Lanes> arc = arcs_.at(i);
      const Lanes l1_depth = l1_depth_.at(i);
      const Lanes depth = choose(in_l2, all(depth_) - l1_depth, l1_depth);
      const Lanes forgotten = depth - choose(in_l2, arc.l2, arc.l1);
      const Lanes evicted = depth - choose(in_l2, arc.t2, arc.t1);
      const Mask not_resident = evicted > all(0);
      const Mask nowhere = forgotten > all(0);
      Lanes n = all(1);
      if (several) {
        n = min(lowest_bit(without(l1_bits ^ unless(in_l2, all(-1)), served_bits)), all(piece.count)) - begin;
        n = limit(limit(n, forgotten), evicted);
      }
      const Lanes hits = unless(not_resident, n);
      const Lanes misses = only(nowhere, n);
      const Lanes ghost_count = n - hits - misses;

      arc.hit_in_t1(unless(in_l2, hits));
      arc.miss(misses, arcs_.t1_kept.at(i));
      arcs_.set(i, arc);
      ghost_hits_.set(i, ghost_count ^ only(in_l2, all(-1)));
      ghosts |= lane_bits(ghost_count > all(0)) << i;

      const Lanes bits = several ? without(first_bits(begin + n), served_bits) : n;
      hits_.set(i, hits_.at(i) + hits);
      add(hit_bits_, unless(not_resident, bits));
      add(missed_, misses);
      add(left_l1_, unless(in_l2, n));
      any_missed = any_missed | misses;
      if (!several) continue;
      add(missed_bits_, only(nowhere, bits));
      served_.set(i, begin + n);
      l1_depth_.set(i, l1_depth + misses - unless(in_l2, n));
      unfinished |= lane_bits(all(piece.count) > begin + n) << i;
    }
    any_missed_ |= lane_bits(any_missed > all(0)) != 0;
    for (; ghosts != 0; ghosts &= ghosts - 1)
      serve_ghosts(static_cast<std::size_t>(std::countr_zero(ghosts)));
    return unfinished;
  }

  void weigh_hits(const Piece& piece, std::uint64_t bytes) {
    if (piece.count == 1 && !piece.write && bytes <= largest_light_bytes) {
      for (std::size_t i = 0; i < lanes_; i += width)
        light_hit_bytes_.set(i, light_hit_bytes_.at(i) +
                                    unless(is_zero(hit_bits_.at(i)), all(static_cast<std::int64_t>(bytes))));
      return;
    }
    for (std::size_t lane = 0; lane < totals_.size(); ++lane) {
      const std::uint64_t weight = bytes * std::popcount(static_cast<std::uint32_t>(hit_bits_.lane[lane]));
      hit_bytes_[lane] += weight;
      if (piece.write) write_hit_bytes_[lane] += weight;
    }
  }

  void serve_ghosts(std::size_t lane) {
    ArcTarget::Lengths arc = arcs_.of_lane(lane);
    const std::int64_t n = ghost_hits_.lane[lane];
    n > 0 ? arcs_.targets[lane].ghost_hits<true>(arc, n) : arcs_.targets[lane].ghost_hits<false>(arc, ~n);
    arcs_.set_lane(lane, arc);
  }

  void follow_writes(const Piece& piece) {
    for (std::size_t i = 0; i < lanes_; i += width) {
      const Lanes dirty = load(lists_.dirty(piece.row) + i) >> piece.bit & hit_bits_.at(i);
      dirty_bits_.set(i, piece.write ? first_bits(all(piece.count)) : dirty);
      if (!piece.write) continue;
      write_hits_.set(i, write_hits_.at(i) + popcount(hit_bits_.at(i)));
      overwritten_.set(i, overwritten_.at(i) + popcount(dirty));
    }
  }

  // 32 bits hold the counts of one segment.
  void move_counts_to_totals() {
    for (std::size_t lane = 0; lane < totals_.size(); ++lane) {
      totals_[lane].counters.hits += hits_everywhere_ + static_cast<std::uint64_t>(hits_.lane[lane]);
      totals_[lane].counters.write_hits += static_cast<std::uint64_t>(write_hits_.lane[lane]);
      overwrites_[lane] += static_cast<std::uint64_t>(overwritten_.lane[lane]);
      hit_bytes_[lane] += weight_everywhere_ + static_cast<std::uint64_t>(light_hit_bytes_.lane[lane]);
      write_hit_bytes_[lane] += written_everywhere_;
    }
    hits_ = write_hits_ = overwritten_ = light_hit_bytes_ = {};
    hits_everywhere_ = weight_everywhere_ = written_everywhere_ = 0;
  }

  LaneArcs arcs_;
  LaneLists lists_;
  // Of the current segment.
  ByLane hits_, write_hits_, overwritten_, light_hit_bytes_;
  // Of the current piece. Ghost hits are those of the current stretch: n in B1, or ~n in B2.
  ByLane served_, l1_depth_, left_l1_, hit_bits_, missed_, missed_bits_, dirty_bits_, ghost_hits_;

  Trace trace_;
  std::size_t lanes_;
  std::int64_t misses_owed_ = 0;
  std::uint64_t hits_everywhere_ = 0;
  std::uint64_t weight_everywhere_ = 0;   // Their bytes,
  std::uint64_t written_everywhere_ = 0;  // and those of the writes among them.
  // The depth of the run's next page in both lists together, or 0 if it must be counted. It holds through a
  // run: each page is one nearer the top than the one before, which then moves above it.
  std::int64_t depth_ = 0;
  bool knows_l1_depth_ = false;
  bool any_missed_ = false;
  Position position_ = 0;
  std::uint64_t writes_ = 0;
  std::uint64_t bytes_ = 0;
  std::vector<Reading> totals_;
  std::array<std::uint64_t, most_lanes> overwrites_{}, hit_bytes_{}, write_hit_bytes_{};
};

void replay_in_lanes(const Trace& trace, std::span<const Point> points, BatchHost& host) {
  if (is_scattered(trace.shape)) {
    ScatteredCaches caches(trace, points);
    return run_course(trace, points, caches, host);
  }
  LaneCaches caches(trace, points);
  run_course(trace, points, caches, host);
}

}  // namespace

extern const LaneKernel kernel;
const LaneKernel kernel{hwy::TargetName(HWY_TARGET), width, replay_in_lanes};

}  // namespace arcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace arcsweep {

// Highway's own dispatch lives in its shared library, and merely loading version 1.0.3 of that spends 6 ms
// timing the clock: a third of a short sweep. Its headers need no library.
std::vector<LaneKernel> lane_kernels() {
  std::vector<LaneKernel> kernels;
#if HWY_ARCH_X86
  const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd");
  // A kernel is null if the compiler's flags rule its target out.
  const auto add = [&](bool supported, const LaneKernel* kernel) {
    if (supported && kernel != nullptr) kernels.push_back(*kernel);
  };
  add(avx512, HWY_CHOOSE_AVX3(kernel));
  add(avx2, HWY_CHOOSE_AVX2(kernel));
  add(sse4, HWY_CHOOSE_SSE4(kernel));
#endif
  // What the compiler's flags guarantee: NEON on ARM64.
  kernels.push_back(HWY_STATIC_DISPATCH(kernel));
  std::ranges::stable_sort(kernels, std::greater{}, &LaneKernel::width);
  return kernels;
}

}  // namespace arcsweep
#endif
