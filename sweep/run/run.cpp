#include <array>
#include <map>

#include <fmt/format.h>

#include "io/store/load.hpp"
#include "sweep/command.hpp"
#include "sweep/plan/forecast.hpp"
#include "sweep/run/imports.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/run/progress.hpp"
#include "sweep/run/request.hpp"
#include "sweep/slurm/receipt.hpp"
#include "sweep/view/closing.hpp"
#include "sweep/view/overview.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

// Writing a larger store takes too long for someone who wants to stop; the journal keeps its results.
constexpr RowIndex most_rows_saved_on_signal = 100'000;

// Rank 0's part in `sweep --grid`.
class GridRun {
 public:
  GridRun(const RunRequest& request, Team& team)
      : request_(request),
        team_(team),
        grid_(load_grid(request)),
        output_(
            request.output.value_or(request.shard ? shard_path(grid_.output, *request.shard) : grid_.output)),
        limits_{.share = request.share,
                .workers = team.workers(),
                .memory_bytes = team.memory_bytes(),
                .threads = team.threads()} {
    if (request.shard && output_ != grid_.output) whole_store_ = load_store_if_any(grid_.output);
  }

  int forecast() {
    const Store store = load_store_if_any(output_);
    TraceSet traces(grid_, slow_progress("traces found", request_.quiet));
    if (import_lacking(traces, team_, request_.quiet) != 0) return 1;
    const Plan plan = make_plan(traces, store);
    const Forecast forecast =
        make_forecast(plan, agenda_for(plan, store, 0), store, limits_, output_.string());
    request_.json ? print_json(forecast) : print_forecast(forecast);
    return 0;
  }

  int run() {
    StoreWriter writer(output_);
    TraceSet traces(grid_, slow_progress("traces found", request_.quiet));
    // Only a replay finds a trace damaged. It is then imported again, or is a bad trace of the next plan.
    for (;;) {
      if (import_lacking(traces, team_, request_.quiet) != 0) return 1;
      Plan plan = make_plan(traces, writer.store());
      Recorder recorder(plan, writer);
      if (const int signal = run_stages(plan, writer.store(), recorder)) {
        recorder.sync();
        tell_stopped(signal, recorder.done(), recorder.points());
        if (writer.store().rows().size() <= most_rows_saved_on_signal) save(recorder);
        return 1;
      }
      save(recorder);
      if (damaged_.empty()) return close(plan, writer.store(), recorder);
      for (const auto& [number, refusal] : std::exchange(damaged_, {})) {
        const PlanTrace& trace = plan.traces()[number];
        if (trace.file.cached) note(refusal.place + refusal.cause);
        traces.mark_damaged(trace.source, trace.file, refusal);
      }
    }
  }

 private:
  void note(const std::string& message) const {
    if (!request_.quiet) tell(message);
  }

  // A shard cannot try another's failed points again, so it goes on without them.
  void add_finalists(Plan& plan, const Store& store, bool all_have_run) const {
    plan.add_finalists(std::array{&store, &whole_store_}, all_have_run || request_.shard);
  }

  [[nodiscard]] Plan make_plan(const TraceSet& traces, const Store& store) const {
    Plan plan(grid_, traces, slow_progress("traces planned", request_.quiet));
    add_finalists(plan, store, false);
    tell_plan(plan, request_.quiet);
    return plan;
  }

  [[nodiscard]] Agenda agenda_for(const Plan& plan, const Store& store, std::uint32_t first_point) const {
    Agenda agenda =
        make_agenda(plan, store, {limits_, request_.shard.value_or(Shard{}), &whole_store_, first_point});
    tell_misfits(plan, agenda, limits_.memory_bytes);
    return agenda;
  }

  // These two return the signal that stopped them, or 0.
  int run_stages(Plan& plan, const Store& store, Recorder& recorder) {
    if (plan.awaits_finalists()) note("Screening on samples first; the finalists then run exactly");
    const int signal = run_stage(plan, agenda_for(plan, store, 0), recorder, "point");
    if (signal != 0 || !plan.awaits_finalists() || !damaged_.empty()) return signal;
    add_finalists(plan, store, true);
    if (plan.awaits_finalists()) return 0;
    recorder.sync();
    return run_stage(plan, agenda_for(plan, store, plan.first_finalist()), recorder, "finalist");
  }

  int run_stage(const Plan& plan, Agenda agenda, Recorder& recorder, std::string_view noun) {
    recorder.begin(agenda);
    if (request_.shard) {
      recorder.sync();
      leave_receipt(output_, plan.catalog());
    }
    for (const Agenda::Misfit& misfit : agenda.misfits)
      recorder.finish(misfit.point, {.error = misfit_error(misfit, limits_.memory_bytes)});
    const std::string all = counted(agenda.points.size(), noun);
    if (agenda.to_run() == 0)
      note(fmt::format("Nothing to run: {} of {} done already", grouped(agenda.done), all));
    if (agenda.tasks.empty()) return 0;
    note(fmt::format("Running {}{} on {}",
                     agenda.done == 0 ? "" : "the remaining " + grouped(agenda.to_run()) + " of ", all,
                     team_.describe()));
    Work work{.tasks = std::move(agenda.tasks),
              .point = [&](std::uint32_t number) { return plan.point(number); }};
    for (const PlanTrace& trace : plan.traces())
      work.traces.emplace_back(TraceAddress{absolute(trace.file.path).string(), trace.file.summary.hash});
    try {
      const int signal = replay(work, agenda.to_run(), recorder);
      const bool all_done = recorder.finished() == agenda.to_run() && !plan.awaits_finalists();
      return all_done ? 0 : signal;
    } catch (const TaskCrash& crash) {
      // The store stays as it is: what this process holds of it may be corrupt.
      recorder.sync();
      throw std::runtime_error(crash_text(plan, crash));
    }
  }

  int replay(const Work& work, std::size_t points, Recorder& recorder) {
    std::optional<Progress> progress(std::in_place, points, "points", request_.quiet);
    const int signal = team_.run(
        work, {.finished = [&](std::uint32_t point, const Result& result) { recorder.finish(point, result); },
               .heard = [&](const TraceNews& news) { damaged_.emplace(news.trace, news.refusal); },
               .tick =
                   [&](std::uint64_t accesses, double share_done) {
                     recorder.tick();
                     progress->update(recorder.finished(), accesses, share_done);
                   }});
    const Pace pace = progress->pace();
    progress.reset();
    if (signal == 0 && damaged_.empty())
      note(fmt::format("Finished in {}, at {}", seconds_text(pace.seconds), pace.rate()));
    return signal;
  }

  static void save(Recorder& recorder) {
    if (const std::string text = superseded_text(recorder.save()); !text.empty()) tell(text);
  }

  [[nodiscard]] int close(const Plan& plan, const Store& store, const Recorder& recorder) const {
    print_closing(store, recorder.rows(),
                  {.output = output_, .rank_by = grid_.rank_by, .style = request_.closing});
    note(fmt::format("Results are in {}; for every row: sweep show {}", output_.string(),
                     shell_word(output_.string())));
    if (plan.awaits_finalists())
      tell("The finalists are chosen from all shards' estimates: merge the shards, then run them again");
    tell_failures(plan, recorder.failures());
    return recorder.failures().empty() ? 0 : 1;
  }

  const RunRequest& request_;
  Team& team_;
  Grid grid_;
  std::filesystem::path output_;
  BatchLimits limits_;
  Store whole_store_;                       // For a shard: the grid's own, whose points need not run again.
  std::map<std::size_t, Refusal> damaged_;  // By the plan's number for the trace.
};

}  // namespace

int run_command(const Arguments& arguments) {
  const std::optional<RunRequest> request = parse_run_request(arguments);
  if (!request) return 0;
  Team team(request->team);
  if (!team.leads()) return team.serve();
  GridRun run(*request, team);
  return request->dry_run ? run.forecast() : run.run();
}

}  // namespace arcsweep
