#include "jobs/worker.hpp"

#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "jobs/pool.hpp"

namespace arcsweep {
namespace {

// Between the ends of slices, for finished points and the progress bar.
constexpr std::chrono::milliseconds report_interval{250};

class Worker {
 public:
  Worker(Network& network, const Share& share) : network_(network), pool_(Pool::start(share)) {}

  void run(const StopSignals& signals) {
    while (!dismissed_) {
      const bool slice_ended = pool_->wait(network_.patience());
      const int signal = signal_told_ ? 0 : signals.received();
      try {
        if (slice_ended || signal != 0 || Clock::now() >= next_report_) report(signal);
        while (const std::optional<Message> message = network_.receive()) obey(*message);
      } catch (const std::exception& error) {
        pool_->abandon();
        send({.failure = error.what()});
      }
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  void report(int signal) {
    Report news = pool_->take_report();
    news.signal = signal;
    signal_told_ = signal_told_ || signal != 0;
    next_report_ = Clock::now() + report_interval;
    if (!news.empty()) send(std::move(news));
  }

  void send(Report report) {
    if (!report.failure.empty()) {
      const std::string here = fmt::format("rank {} on {}", network_.rank(), find_place().host.data());
      report.failure = report.crashed.empty() ? here + ": " + report.failure : report.failure + " in " + here;
    }
    network_.send(0, Subject::report, encode_report(report));
  }

  void obey(const Message& message) {
    if (message.subject == Subject::slice) pool_->submit(decode_assignment(message.bytes));
    if (message.subject == Subject::stop) pool_->abandon();
    if (message.subject == Subject::dismiss) dismissed_ = true;
  }

  Network& network_;
  Pool::Owner pool_;
  Clock::time_point next_report_;
  bool signal_told_ = false;
  bool dismissed_ = false;
};

}  // namespace

void serve_slices(Network& network, const Share& share, const StopSignals& signals) {
  Worker(network, share).run(signals);
}

}  // namespace arcsweep
