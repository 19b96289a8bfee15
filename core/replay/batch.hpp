#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "core/point.hpp"
#include "core/result.hpp"

namespace arcsweep {

// How the points of a batch share their work. Every method gives the same counts.
enum class Method : std::uint8_t {
  single,    // One replay; any further points of the batch behave as the first.
  stack,     // LRU at many sizes in one pass.
  lanes,     // ARC and FRC points, or FIFO points, side by side in vector lanes.
  branches,  // mARC points as one until they decide differently.
  lockstep,  // Points that go access by access, skipping together the hits that change nothing.
};

std::string_view method_name(Method method);

// Points on one trace that one thread replays together.
struct Batch {
  Method method = Method::single;
  std::vector<std::uint32_t> points;  // As given to plan_batches.
  Demand demand;
};

struct BatchLimits {
  bool share = true;                               // Off: one batch a point.
  std::size_t workers = 1;                         // Threads of all ranks; batches are cut to keep them busy.
  std::uint64_t memory_bytes = ~std::uint64_t{0};  // For the batches that one rank runs at once,
  std::size_t threads = 1;                         // which are so many at most.
};

// Groups the given points of one trace. `point` is called about once for each, so that a large grid need not
// be held in memory.
std::vector<Batch> plan_batches(const TraceShape& trace, std::span<const std::uint32_t> points,
                                const std::function<Point(std::uint32_t)>& point, const BatchLimits& limits);

// What a batch needs from whoever runs it. Its functions may be called from any thread.
class BatchHost {
 public:
  virtual ~BatchHost() = default;

  // Once for each point that finishes or fails; `index` counts within the batch.
  virtual void finish(std::size_t index, Result result) = 0;
  // Every few milliseconds, with the accesses replayed since, summed over points. False abandons the replay.
  virtual bool advance(std::uint64_t /*accesses*/) { return true; }
  // Offers work that needs so much more memory to another thread. If it is taken, the batch is finished only
  // once that work has returned too, and its trace, points and host must live until then.
  virtual bool offer(std::uint64_t /*memory_bytes*/, const std::function<void()>& /*work*/) { return false; }
};

// The columns of their trace that these points read.
Needs needs_of(std::span<const Point> points);

// Does not throw: a point that fails is finished with its error.
void replay_batch(const Trace& trace, Method method, std::span<const Point> points, BatchHost& host);

// One point, start to end.
Result replay_point(const Trace& trace, const Point& point);

}  // namespace arcsweep
