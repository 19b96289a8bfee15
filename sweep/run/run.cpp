#include <fmt/format.h>

#include "io/store/load.hpp"
#include "sweep/command.hpp"
#include "sweep/plan/forecast.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/run/progress.hpp"
#include "sweep/run/request.hpp"
#include "sweep/view/json.hpp"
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
        grid_(read_grid(request.grid)),
        output_(
            request.output.value_or(request.shard ? shard_path(grid_.output, *request.shard) : grid_.output)),
        limits_{.share = request.share,
                .workers = team.workers(),
                .memory_bytes = team.memory_bytes(),
                .threads = team.threads()} {
    if (request.shard && output_ != grid_.output) whole_store_ = load_store_if_any(grid_.output);
  }

  [[nodiscard]] int forecast() const {
    const Store store = load_store_if_any(output_);
    const Plan plan = make_plan();
    const Forecast forecast = make_forecast(plan, agenda_for(plan, store), limits_, output_.string());
    request_.json ? print_json(forecast) : print_forecast(forecast);
    return 0;
  }

  int run() {
    StoreWriter writer(output_);
    const Plan plan = make_plan();
    Agenda agenda = agenda_for(plan, writer.store());
    Recorder recorder(plan, agenda, writer);
    for (const Agenda::Misfit& misfit : agenda.misfits)
      recorder.finish(misfit.point, {.error = misfit_error(misfit, limits_.memory_bytes)});
    const int signal = replay(plan, agenda, recorder);
    if (signal != 0 && recorder.finished() < agenda.to_run()) {
      recorder.sync();
      tell_stopped(signal, agenda.done + recorder.finished() - recorder.failures().size(),
                   agenda.points.size());
      if (writer.store().rows().size() <= most_rows_saved_on_signal) recorder.save();
      return 1;
    }
    recorder.save();
    if (!request_.quiet) print_closing_table(writer.store(), recorder.rows(), output_);
    note(fmt::format("Results are in {}; for every row: sweep show {}", output_.string(),
                     shell_word(output_.string())));
    tell_failures(plan, recorder.failures());
    return recorder.failures().empty() ? 0 : 1;
  }

 private:
  void note(const std::string& message) const {
    if (!request_.quiet) tell(message);
  }

  [[nodiscard]] Plan make_plan() const {
    Plan plan(grid_, [this](const std::string& message) { note(message); });
    if (plan.partly_priced())
      note("Note: only points with tiers are priced; a line [cost] in the grid prices all");
    return plan;
  }

  [[nodiscard]] Agenda agenda_for(const Plan& plan, const Store& store) const {
    Agenda agenda = make_agenda(plan, store, {limits_, request_.shard.value_or(Shard{}), &whole_store_});
    tell_misfits(plan, agenda, limits_.memory_bytes);
    return agenda;
  }

  // Takes the agenda's tasks. Returns the signal that stopped them, or 0.
  int replay(const Plan& plan, Agenda& agenda, Recorder& recorder) {
    const std::string all = counted(agenda.points.size(), "point");
    if (agenda.to_run() == 0)
      note(fmt::format("Nothing to run: {} of {} done already", grouped(agenda.done), all));
    if (agenda.tasks.empty()) return 0;
    note(fmt::format("Running {}{} on {}",
                     agenda.done == 0 ? "" : "the remaining " + grouped(agenda.to_run()) + " of ", all,
                     team_.describe()));
    Work work{.tasks = std::move(agenda.tasks),
              .point = [&](std::uint32_t number) { return plan.point(number); }};
    for (const TraceFile& trace : plan.traces()) work.traces.push_back(&trace);
    std::optional<Progress> progress(std::in_place, agenda.to_run(), request_.quiet);
    const int signal = team_.run(
        work, {.finished = [&](std::uint32_t point, const Result& result) { recorder.finish(point, result); },
               .tick =
                   [&](std::uint64_t accesses, double share_done) {
                     recorder.tick();
                     progress->update(recorder.finished(), accesses, share_done);
                   }});
    const Pace pace = progress->pace();
    progress.reset();
    if (signal == 0) note(fmt::format("Finished in {}, at {}", seconds_text(pace.seconds), pace.rate()));
    return signal;
  }

  const RunRequest& request_;
  Team& team_;
  Grid grid_;
  std::filesystem::path output_;
  BatchLimits limits_;
  Store whole_store_;  // For a shard: the grid's own, whose points need not run again.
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
