// FIFO where c counts objects needs no queue: a page is resident until c more have been inserted. So each
// page is stamped with the insertion that will evict it, and the stamps of several sizes lie side by side.
#include "core/policies/queues/fifo_stamps.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include <arcsweep/large_vector.hpp>

#include "core/bits/dispatch.hpp"
#include "core/replay/course.hpp"
#include "core/replay/sharing.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t fifo_lanes = 8;

// Time goes in steps of 2 for each insertion, and an odd stamp is that of a dirty page.
template <class Stamp, std::size_t lanes>
class FifoStamps final : public Cache {
 public:
  FifoStamps(const Trace& trace, std::span<const Point> points)
      : points_(points.size()), has_writes_(trace.shape.writes > 0), stamps_(trace.shape.footprint) {
    now_.fill(1);
    for (std::size_t lane = 0; lane < points_; ++lane)
      stay_[lane] = static_cast<Stamp>(2 * std::min(points[lane].size, trace.shape.footprint) - 1);
  }

  void replay(const Segment& segment, HitLog log) override {
    if (has_writes_ || log != nullptr) {
      serve_closely(segment, log);
    } else {
      dispatch_bits(
          [&] { segment.runs == segment.accesses() ? serve_singles(segment) : serve_runs(segment); });
    }
    position_ = segment.end;
  }

  [[nodiscard]] std::size_t size() const override { return points_; }

  [[nodiscard]] std::vector<Reading> read() const override {
    Sums dirty_evictions = made_dirty_;
    for (std::size_t page = 0; page < stamps_.size() && has_writes_; ++page) {
      for (std::size_t lane = 0; lane < lanes; ++lane)
        dirty_evictions[lane] -= stamps_[page][lane] > now_[lane] ? stamps_[page][lane] % 2 : 0;
    }
    std::vector<Reading> readings;
    for (std::size_t lane = 0; lane < points_; ++lane) {
      const std::uint64_t resident = std::min<std::uint64_t>(insertions(lane), (stay_[lane] + 1) / 2);
      readings.push_back({{.hits = position_ - insertions(lane),
                           .write_hits = write_hits_[lane],
                           .insertions = insertions(lane),
                           .clean_evictions = insertions(lane) - resident - dirty_evictions[lane],
                           .dirty_evictions = dirty_evictions[lane]},
                          {missed_bytes_[lane], missed_bytes_[lane] + write_hit_bytes_[lane]}});
    }
    return readings;
  }

  void sample(std::span<Sample> samples) const override {
    for (std::size_t lane = 0; lane < points_; ++lane) samples[lane].hits = position_ - insertions(lane);
  }

 private:
  using Stamps = std::array<Stamp, lanes>;
  using Sums = std::array<std::uint64_t, lanes>;

  [[nodiscard]] std::uint64_t insertions(std::size_t lane) const {
    return static_cast<std::uint64_t>(now_[lane] / 2);
  }

  // Returns all ones for a miss, and 0 for a hit.
  static Stamp serve(Stamp& stamp, Stamp& now, Stamp stay) {
    const Stamp miss = (stamp - 1 - now) >> std::numeric_limits<Stamp>::digits;
    now -= 2 * miss;
    stamp += (now + stay - stamp) & miss;
    return miss;
  }

  // The copies stay in registers.
  void serve_singles(const Segment segment) {
    const Stamps stay = stay_;
    Stamps now = now_;
    Sums missed_bytes = missed_bytes_;
    Stamps* const stamps = stamps_.data();
    for (std::size_t run = 0; run < segment.runs; ++run) {
      __builtin_prefetch(stamps + segment.pages[run + Segment::look_ahead]);
      Stamps& page = stamps[segment.pages[run]];
      const std::uint64_t bytes = segment.bytes[run];
#pragma omp simd
      for (std::size_t lane = 0; lane < lanes; ++lane)
        missed_bytes[lane] += bytes & static_cast<std::uint64_t>(serve(page[lane], now[lane], stay[lane]));
    }
    now_ = now;
    missed_bytes_ = missed_bytes;
  }

  void serve_runs(const Segment segment) {
    const Stamps stay = stay_;
    Stamps now = now_;
    for (std::size_t run = 0; run < segment.runs; ++run) {
      __builtin_prefetch(stamps_.data() + segment.pages[run + 4]);
      const Stamps before = now;
      for (Stamps& page : std::span(&stamps_[segment.pages[run]], segment.lengths[run])) {
#pragma omp simd
        for (std::size_t lane = 0; lane < lanes; ++lane) serve(page[lane], now[lane], stay[lane]);
      }
      for (std::size_t lane = 0; lane < lanes; ++lane)
        missed_bytes_[lane] +=
            segment.bytes[run] * static_cast<std::uint64_t>((now[lane] - before[lane]) / 2);
    }
    now_ = now;
  }

  // With writes, or for a priced point, which is alone.
  void serve_closely(const Segment segment, HitLog log) {
    for (std::size_t run = 0; run < segment.runs; ++run) {
      __builtin_prefetch(stamps_.data() + segment.pages[run + Segment::look_ahead]);
      const Stamp write = segment.writes[run];
      for (Stamps& page : std::span(&stamps_[segment.pages[run]], segment.lengths[run])) {
        const Stamp before = now_[0];
#pragma omp simd
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          const auto miss = static_cast<std::uint64_t>(serve(page[lane], now_[lane], stay_[lane]));
          missed_bytes_[lane] += segment.bytes[run] & miss;
          write_hits_[lane] += static_cast<std::uint64_t>(write) & ~miss;
          write_hit_bytes_[lane] += segment.bytes[run] & ~miss & static_cast<std::uint64_t>(-write);
          made_dirty_[lane] += static_cast<std::uint64_t>(write & ~page[lane]);
          page[lane] |= write;
        }
        if (log != nullptr) *log++ = now_[0] == before ? 1 : 0;
      }
    }
  }

  std::size_t points_;
  bool has_writes_;
  LargeVector<Stamps> stamps_;
  Stamps now_{};   // Odd.
  Stamps stay_{};  // From then to a clean page's stamp.
  Sums missed_bytes_{};
  Sums write_hits_{};
  Sums write_hit_bytes_{};
  Sums made_dirty_{};
  Position position_ = 0;
};

bool has_narrow_stamps(const TraceShape& trace) {
  return 2 * (trace.accesses + trace.footprint) < std::numeric_limits<std::int32_t>::max();
}

template <class Stamp>
std::unique_ptr<Cache> make_stamps(const Trace& trace, std::span<const Point> points) {
  if (points.size() == 1) return std::make_unique<FifoStamps<Stamp, 1>>(trace, points);
  return std::make_unique<FifoStamps<Stamp, fifo_lanes>>(trace, points);
}

Demand stamps_demand(const TraceShape& trace, std::size_t lanes) {
  const double scale = lanes == 1 ? 1 : 4;
  return {scale * (3 * static_cast<double>(trace.runs) + 2 * static_cast<double>(trace.accesses)),
          large_block_bytes(trace.footprint * lanes * (has_narrow_stamps(trace) ? 4 : 8))};
}

const Sharing fifo_sharing{
    Method::lanes, fifo_lanes,
    [](const Point& point, const TraceShape& /*trace*/) {
      return point.cost ? "" : "fifo " + course_key(point);
    },
    [](const Point& /*largest*/, std::size_t /*points*/, const TraceShape& trace) {
      return stamps_demand(trace, fifo_lanes);
    },
    [](const Trace& trace, std::span<const Point> points, BatchHost& host) {
      run_course(trace, points, *make_fifo_stamps(trace, points, has_narrow_stamps(trace.shape)), host);
    }};

}  // namespace

std::unique_ptr<Cache> make_fifo_stamps(const Trace& trace, std::span<const Point> points, bool narrow) {
  return narrow ? make_stamps<std::int32_t>(trace, points) : make_stamps<std::int64_t>(trace, points);
}

const Shortcut fifo_by_stamps{
    [](const Trace& trace, const Point& point) {
      return make_fifo_stamps(trace, {&point, 1}, has_narrow_stamps(trace.shape));
    },
    [](const Settings& /*settings*/, const Scale& scale) { return stamps_demand(scale.trace, 1); },
    &fifo_sharing,
    {}};

}  // namespace arcsweep
