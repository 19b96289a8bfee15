#include "sweep/run/imports.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <set>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/import/settings.hpp"
#include "sweep/plan/bad_traces.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/run/progress.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_imports_named = 5;

// Standard input and pipes are rank 0's.
bool any_rank_can_read(const TraceSource& source) {
  return std::ranges::all_of(source.files, [](const std::filesystem::path& file) {
    std::error_code ignored;
    const std::string text = file.string();
    return text != "-" && !text.starts_with("/dev/std") && !text.starts_with("/dev/fd/") &&
           !text.starts_with("/proc/") && std::filesystem::is_regular_file(file, ignored);
  });
}

std::string import_text(const TraceSet::Source& source) {
  const std::vector<std::filesystem::path>& files = source.source.files;
  if (source.grid_trace == nullptr) return "Sampling " + source.name;
  if (files.empty()) return "Generating " + source.name;
  const std::string more = files.size() > 1 ? fmt::format(" and {} more", files.size() - 1) : "";
  return "Importing " + files.front().string() + more;
}

// The imports that are lacking at one time.
class ImportStage {
 public:
  ImportStage(TraceSet& traces, Team& team, bool quiet)
      : traces_(traces), team_(team), quiet_(quiet), numbers_(traces.lacking()) {}

  int run() {
    if (numbers_.empty()) return 0;
    if (const auto warning = check_disk_space(traces_)) tell(*warning);
    if (!quiet_) announce();
    progress_.emplace(numbers_.size(), "traces", quiet_);
    // Whatever the first round passes over, rank 0 imports or waits for.
    int signal = run_round(false);
    if (signal == 0) signal = run_round(true);
    progress_.reset();
    if (signal == 0) return 0;
    tell(fmt::format("sweep: {}, with {} of {} done and saved\n  Run the same command again to go on.",
                     stop_text(signal), grouped(ended_), counted(numbers_.size(), "import")));
    return signal;
  }

 private:
  void announce() const {
    const auto bad = bad_sources(traces_);
    if (!bad.empty() && !traces_.grid().skip_bad_traces)
      tell(fmt::format("{} cannot be used; the rest are imported first, to name all faults at once",
                       bad[0].name));
    if (numbers_.size() > most_imports_named) {
      const bool samples = traces_.sources()[numbers_.front()].grid_trace == nullptr;
      return tell(fmt::format("{} {} on {}", samples ? "Sampling" : "Importing",
                              counted(numbers_.size(), "trace"), team_.describe()));
    }
    for (const std::size_t number : numbers_) tell(import_text(traces_.sources()[number]));
  }

  // Threads go by an import's part of the work, so that a lone or an outsize one gets several.
  [[nodiscard]] Work work_for(std::span<const std::size_t> numbers, bool insist) const {
    Work work{.rank_0_alone = insist};
    double total_ns = 0;
    for (const std::size_t number : numbers) {
      const ImportDemand demand = import_demand(traces_.sources()[number].source);
      work.tasks.push_back({work.tasks.size(), {.demand = {demand.nanoseconds + 1e6, demand.memory_bytes}}});
      total_ns += work.tasks.back().batch.demand.nanoseconds;
    }
    const auto workers = static_cast<double>(insist ? team_.threads() : team_.workers());
    for (const Task& task : work.tasks) {
      const double threads = std::max(1.0, std::round(workers * task.batch.demand.nanoseconds / total_ns));
      work.traces.emplace_back(ImportOrder{traces_.sources()[numbers[task.trace]].source,
                                           traces_.grid().import_folder.string(),
                                           static_cast<std::uint32_t>(threads), insist});
    }
    return work;
  }

  int run_round(bool insist) {
    std::vector<std::size_t> numbers = traces_.lacking();
    std::erase_if(numbers, [&](std::size_t number) {
      return !insist && !any_rank_can_read(traces_.sources()[number].source);
    });
    if (numbers.empty()) return 0;
    const auto tick = [&](std::uint64_t /*accesses*/, double share) { progress_->update(ended_, 0, share); };
    try {
      return team_.run(work_for(numbers, insist),
                       {.heard = [&](TraceNews news) { hear(numbers[news.trace], news); }, .tick = tick});
    } catch (const TaskCrash& crash) {
      throw std::runtime_error(fmt::format("the import of {} {}\n  Was its file changed meanwhile?",
                                           traces_.sources()[numbers[crash.task().trace]].name,
                                           crash.what()));
    }
  }

  void hear(std::size_t number, TraceNews& news) {
    if (!news.refusal.cause.empty()) {
      traces_.refuse(number, news.refusal);
    } else if (news.imported) {
      traces_.settle(number, std::move(*news.imported));
    } else {
      // Another rank's import counts only if it is of the files that this rank sees.
      traces_.look_again(number);
    }
    if (!traces_.sources()[number].lacking()) ++ended_;
  }

  TraceSet& traces_;
  Team& team_;
  bool quiet_;
  std::vector<std::size_t> numbers_;
  std::size_t ended_ = 0;
  std::optional<Progress> progress_;
};

// Bad rows and the readers' doubts bear on results, so they are told on every run.
void tell_import_notes(const TraceSet& traces, const std::set<std::size_t>& fresh) {
  std::vector<std::string> lines;
  for (std::size_t number = 0; number < traces.grid().traces.size(); ++number) {
    const TraceSet::Source& source = traces.sources()[number];
    if (!source.traces) continue;
    std::set<std::string> told;  // The devices of a source share what was said of its files.
    const auto add = [&](const ImportedTrace& trace, const std::string& text) {
      if (told.insert(text).second) lines.push_back(source.name_of(trace) + ": " + text);
    };
    for (const ImportedTrace& trace : *source.traces) {
      if (!trace.cached) continue;
      const auto& skipped = trace.summary.skipped;
      const bool just_named = fresh.size() <= most_imports_named && fresh.contains(number);
      if (just_named ? !skipped.empty() : skipped.contains(std::string(reason::bad_row)))
        add(trace, "rows skipped: " + describe_skipped(trace.summary));
      for (const std::string& note : trace.summary.notes) add(trace, note);
    }
  }
  tell_first_few(lines, "", "; the store keeps them with each trace's summary");
}

}  // namespace

int import_lacking(TraceSet& traces, Team& team, bool quiet) {
  const std::vector<std::size_t> fresh = traces.lacking();
  if (const int signal = ImportStage(traces, team, quiet).run()) return signal;
  if (!quiet) tell_import_notes(traces, {fresh.begin(), fresh.end()});
  traces.list_samples();
  return ImportStage(traces, team, quiet).run();
}

}  // namespace arcsweep
