#include "jobs/coordinator.hpp"

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <stdexcept>
#include <thread>

#include <fmt/format.h>

#include "jobs/launcher.hpp"
#include "jobs/pool.hpp"
#include "jobs/scheduler.hpp"

namespace arcsweep {
namespace {

constexpr std::chrono::milliseconds tick_interval{50};
// How long results are awaited after a signal. mpirun kills a second after it has warned.
constexpr std::chrono::milliseconds stopping_grace{300};

double thread_cpu_seconds() {
  timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

class Coordinator {
 public:
  Coordinator(const Work& work, const WorkObserver& observer, std::span<const Share> shares, Network* network)
      : work_(work),
        observer_(observer),
        network_(network),
        scheduler_(work.tasks, work.rank_0_alone ? shares.first(1) : shares),
        pool_(Pool::start(shares.front())) {}

  int run(const StopSignals& signals) {
    for (;;) {
      const double start_seconds = thread_cpu_seconds();
      const std::uint64_t traffic = slices_ + points_;
      collect();
      stop(signals.received());
      if (!give_up_) scheduler_.deal([this](std::size_t rank, Slice slice) { send(rank, std::move(slice)); });
      if (ended()) break;
      if (Clock::now() >= next_tick_) tick();
      if (slices_ + points_ != traffic) busy_seconds_ += thread_cpu_seconds() - start_seconds;
      pool_->wait(network_ == nullptr ? tick_interval : network_->patience());
    }
    tick();
    if (crash_) throw TaskCrash(*crash_);
    if (environment_number("ARCSWEEP_COORDINATOR_LOAD") > 0U) {
      fmt::print(
          stderr,
          "coordinator: {:.6f} s busy, {} points, {} slices, {} of them to other ranks, {} traces mapped\n",
          busy_seconds_, points_, slices_, remote_slices_, traces_mapped_);
    }
    return signal_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void tell_others(Subject subject) {
    if (network_ == nullptr) return;
    for (std::size_t rank = 1; rank < network_->ranks(); ++rank) network_->send(rank, subject);
  }

  void send(std::size_t rank, Slice slice) {
    ++slices_;
    Assignment assignment{.slice = std::move(slice), .point = std::cref(work_.point)};
    for (const Task& task : assignment.slice.tasks)
      assignment.traces.try_emplace(task.trace, work_.traces[task.trace]);
    if (rank == 0) {
      pool_->submit(std::move(assignment));
    } else {
      ++remote_slices_;
      network_->send(rank, Subject::slice, encode_assignment(assignment));
    }
  }

  void collect() {
    accept(0, pool_->take_report());
    // Bounded, so that a flood of reports cannot keep ranks waiting for slices.
    for (std::size_t count = 0; network_ != nullptr && count < 2 * network_->ranks(); ++count) {
      const std::optional<Message> message = network_->receive();
      if (!message) return;
      accept(message->sender, decode_report(message->bytes));
    }
  }

  void accept(std::size_t rank, Report report) {
    for (const FinishedPoint& finished : report.points) observer_.finished(finished.point, finished.result);
    if (!report.crashed.empty()) {
      // Not at once: other ranks have results to hand in.
      if (!crash_) crash_.emplace(report.failure, report.crashed.front());
      wind_down();
    } else if (!report.failure.empty()) {
      throw std::runtime_error(report.failure);
    }
    for (TraceNews& news : report.traces) {
      scheduler_.drop(news.trace);
      observer_.heard(std::move(news));
    }
    traces_mapped_ += report.traces_mapped;
    scheduler_.take_back(rank, report.ended);
    points_ += report.points.size();
    accesses_ += report.accesses;
    done_nanoseconds_ += report.nanoseconds;
    stop(report.signal);
  }

  void stop(int signal) {
    if (signal == 0 || signal_ != 0) return;
    signal_ = signal;
    wind_down();
  }

  void wind_down() {
    if (give_up_) return;
    give_up_ = Clock::now() + stopping_grace;
    pool_->abandon();
    tell_others(Subject::stop);
  }

  [[nodiscard]] bool ended() const {
    return scheduler_.slices_out() == 0 || (give_up_ && Clock::now() >= *give_up_);
  }

  void tick() {
    next_tick_ = Clock::now() + tick_interval / 2;
    const double total = scheduler_.total_nanoseconds();
    observer_.tick(accesses_, total > 0 ? std::clamp(done_nanoseconds_ / total, 0.0, 1.0) : 1.0);
  }

  const Work& work_;
  const WorkObserver& observer_;
  Network* network_;
  Scheduler scheduler_;
  Pool::Owner pool_;

  int signal_ = 0;
  std::optional<TaskCrash> crash_;
  std::optional<Clock::time_point> give_up_;
  Clock::time_point next_tick_;
  std::uint64_t accesses_ = 0;
  double done_nanoseconds_ = 0;

  std::uint64_t points_ = 0;
  std::uint64_t slices_ = 0;
  std::uint64_t remote_slices_ = 0;
  std::uint64_t traces_mapped_ = 0;
  double busy_seconds_ = 0;
};

}  // namespace

int coordinate(const Work& work, const WorkObserver& observer, std::span<const Share> shares,
               Network* network, const StopSignals& signals) {
  return Coordinator(work, observer, shares, network).run(signals);
}

void dismiss_ranks(Network& network) {
  for (std::size_t rank = 1; rank < network.ranks(); ++rank) network.send(rank, Subject::dismiss);
  // Reports that are still on their way must be received, or their senders could not end.
  for (std::size_t present = network.ranks() - 1; present > 0;) {
    const std::optional<Message> message = network.receive();
    if (!message) {
      std::this_thread::sleep_for(network.patience());
    } else if (message->subject == Subject::farewell) {
      --present;
    }
  }
}

}  // namespace arcsweep
