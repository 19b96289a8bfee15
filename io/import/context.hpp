#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <functional>
#include <thread>
#include <vector>

#include "io/import.hpp"

namespace arcsweep {

// An InputError of the source as a whole, on its way through a reader, which would take it for a row's.
struct SourceFault : std::runtime_error {
  explicit SourceFault(const InputError& fault) : std::runtime_error(fault.what()), error(fault) {}
  InputError error;
};

// What the stages of one import share: a place for scratch files, its threads and its progress.
class ImportContext {
 public:
  ImportContext(std::filesystem::path output, ImportControl control)
      : output_(std::move(output)), control_(std::move(control)) {}

  [[nodiscard]] const std::filesystem::path& output() const { return output_; }
  [[nodiscard]] unsigned threads() const { return control_.threads; }

  // The next stage is this share of the work on a trace, which is `portion` of all the traces.
  void begin_stage(double share);
  void set_portion(double portion) { portion_ = portion; }
  // From any thread. Throws ImportCancelled if the import is to stop.
  void advance(std::uint64_t done, std::uint64_t of_stage);

  // Runs the jobs, two at once if it may, and throws what the first to fail threw.
  void run_all(const std::vector<std::function<void()>>& jobs);

 private:
  std::filesystem::path output_;
  ImportControl control_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::atomic<bool> cancelled_ = false;

  double portion_ = 1;
  double stage_start_ = 0;
  double stage_share_ = 0;
  double reported_ = 0;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace arcsweep
