#include "jobs/worker.hpp"

#include <map>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "core/error.hpp"
#include "jobs/pool.hpp"

namespace arcsweep {
namespace {

// Between the ends of slices, for finished points and the progress bar.
constexpr std::chrono::milliseconds report_interval{250};

TraceFile open_same_trace(const TraceAddress& address) {
  try {
    TraceFile file(address.path);
    if (file.summary().hash == address.hash) return file;
  } catch (const InputError& error) {
    throw InputError({address.path}, error.cause(), "Keep traces in a folder that all nodes share.");
  }
  throw InputError({address.path}, "its content is not what rank 0 read",
                   "Keep traces in a folder that all nodes share, and leave them alone during a run.");
}

class Worker {
 public:
  Worker(Network& network, const Share& share) : network_(network), pool_(share) {}

  void run(const StopSignals& signals) {
    while (!dismissed_) {
      const bool slice_ended = pool_.wait(network_.patience());
      const int signal = signal_told_ ? 0 : signals.received();
      try {
        if (slice_ended || signal != 0 || Clock::now() >= next_report_) report(signal);
        while (const std::optional<Message> message = network_.receive()) obey(*message);
      } catch (const std::exception& error) {
        pool_.abandon();
        const std::string failure =
            fmt::format("rank {} on {}: {}", network_.rank(), find_place().host.data(), error.what());
        network_.send(0, Subject::report, encode_report({.failure = failure}));
      }
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  void report(int signal) {
    Report news = pool_.take_report();
    news.signal = signal;
    signal_told_ = signal_told_ || signal != 0;
    next_report_ = Clock::now() + report_interval;
    if (!news.empty()) network_.send(0, Subject::report, encode_report(news));
  }

  void obey(const Message& message) {
    if (message.subject == Subject::traces) addresses_ = decode_traces(message.bytes);
    if (message.subject == Subject::slice) submit(decode_slice(message.bytes));
    if (message.subject == Subject::stop) pool_.abandon();
    if (message.subject == Subject::dismiss) dismissed_ = true;
  }

  void submit(SliceWithPoints sent) {
    std::map<std::size_t, const Trace*> traces;
    for (const Task& task : sent.slice.tasks) traces[task.trace] = &trace(addresses_.at(task.trace));
    pool_.submit(
        {std::move(sent.slice),
         [traces = std::move(traces)](std::size_t index) -> const Trace& { return *traces.at(index); },
         [points = std::move(sent.points)](std::uint32_t index) { return points.at(index); }});
  }

  // Opened at its first use, and on this thread, the only one that calls HDF5.
  const Trace& trace(const TraceAddress& address) {
    auto found = files_.find(address.hash);
    if (found == files_.end()) found = files_.emplace(address.hash, open_same_trace(address)).first;
    return found->second.trace();
  }

  Network& network_;
  std::vector<TraceAddress> addresses_;
  std::map<std::string, TraceFile> files_;
  Pool pool_;  // After the files: its threads must end before they are unmapped.
  Clock::time_point next_report_;
  bool signal_told_ = false;
  bool dismissed_ = false;
};

}  // namespace

void serve_slices(Network& network, const Share& share, const StopSignals& signals) {
  Worker(network, share).run(signals);
}

}  // namespace arcsweep
