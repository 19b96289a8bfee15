#include "io/import/context.hpp"

#include <algorithm>
#include <future>

namespace arcsweep {
namespace {

constexpr std::chrono::milliseconds import_report_interval{5};

}  // namespace

void ImportContext::begin_stage(double share) {
  stage_start_ += stage_share_;
  stage_share_ = share * portion_;
}

void ImportContext::advance(std::uint64_t done, std::uint64_t of_stage) {
  if (control_.advance && std::this_thread::get_id() == caller_) {
    if (const auto now = std::chrono::steady_clock::now(); now >= next_report_) {
      next_report_ = now + import_report_interval;
      const double share =
          of_stage == 0 ? 0 : static_cast<double>(std::min(done, of_stage)) / static_cast<double>(of_stage);
      reported_ = std::clamp(stage_start_ + stage_share_ * share, reported_, 1.0);
      if (!control_.advance(reported_)) cancelled_ = true;
    }
  }
  if (cancelled_) throw ImportCancelled();
}

void ImportContext::run_all(const std::vector<std::function<void()>>& jobs) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t job = next++; job < jobs.size(); job = next++) jobs[job]();
  };
  if (threads() < 2) return work();
  std::future<void> helper = std::async(std::launch::async, work);
  try {
    work();
    while (helper.wait_for(import_report_interval) == std::future_status::timeout) advance(0, 1);
  } catch (...) {
    cancelled_ = true;  // Ends the helper, which the future waits for.
    throw;
  }
  helper.get();
}

}  // namespace arcsweep
