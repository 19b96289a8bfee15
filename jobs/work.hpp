#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "core/replay/batch.hpp"
#include "io/import.hpp"

namespace arcsweep {

// An imported trace, and the content that the plan expects there.
struct TraceAddress {
  std::string path;
  std::string hash;

  bool operator==(const TraceAddress&) const = default;
};

// A source that is still to be imported.
struct ImportOrder {
  TraceSource source;
  std::string cache_folder;
  std::uint32_t threads = 1;  // If its rank has so many.
  // Otherwise it is passed over if another process is importing it, or its files are not on the node.
  bool insist = false;
};

using Origin = std::variant<TraceAddress, ImportOrder>;

// Replays a batch on an imported trace. On a source it imports that, and the batch has only a demand.
struct Task {
  std::size_t trace = 0;  // Index into Work::traces.
  Batch batch;
};

// What rank 0 wants done. Other ranks never see the grid: they are sent points and paths.
struct Work {
  std::vector<Origin> traces;
  std::vector<Task> tasks;
  std::function<Point(std::uint32_t)> point;  // Safe to call from several threads at once.
  bool rank_0_alone = false;
};

// An InputError in parts, so that it can be sent, and placed anew.
struct Refusal {
  std::string place;  // "P3.lis:7: ", or empty.
  std::string cause;  // Empty if nothing was refused.
  std::string remedy;

  static Refusal of(const InputError& error) {
    const std::string message = error.what();
    return {message.substr(0, message.rfind(error.cause() + "\n")), error.cause(), error.remedy()};
  }
};

// An import has ended, or a replay has found its trace damaged.
struct TraceNews {
  std::size_t trace = 0;
  Refusal refusal;
  std::optional<std::vector<ImportedTrace>> imported;  // Only from rank 0's own threads.
};

// Called on rank 0's main thread only. An exception stops all ranks and passes to the caller.
struct WorkObserver {
  std::function<void(std::uint32_t point, const Result& result)> finished;
  // The remaining tasks on a refused trace are dropped.
  std::function<void(TraceNews news)> heard;
  // At least ten times a second: the accesses replayed so far, summed over points, and the share of the
  // estimated time that is done.
  std::function<void(std::uint64_t accesses, double share_done)> tick;
};

// Ends the work, since the memory of the rank where it happened can no longer be trusted.
class TaskCrash : public std::runtime_error {
 public:
  TaskCrash(const std::string& how, Task task) : std::runtime_error(how), task_(std::move(task)) {}

  [[nodiscard]] const Task& task() const { return task_; }

 private:
  Task task_;
};

}  // namespace arcsweep
