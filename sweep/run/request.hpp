#pragma once

#include <filesystem>
#include <optional>

#include "jobs/team.hpp"
#include "sweep/command.hpp"
#include "sweep/grid/grid.hpp"
#include "sweep/grid/question.hpp"
#include "sweep/plan/shard.hpp"
#include "sweep/view/closing.hpp"

namespace arcsweep {

// The command line of `sweep --grid` and `sweep --trace`.
struct RunRequest {
  std::filesystem::path grid;
  std::optional<std::filesystem::path> output;
  std::optional<Shard> shard;
  TeamOptions team;
  bool share = true;
  bool dry_run = false;
  bool json = false;
  bool quiet = false;
  std::optional<Question> question;  // In place of the grid's file.
  ClosingStyle closing = ClosingStyle::best;
};

// Nothing if it has answered --help, --version or --print-grid. Throws InputError.
std::optional<RunRequest> parse_run_request(const Arguments& arguments);

// Throws InputError.
Grid load_grid(const RunRequest& request);

}  // namespace arcsweep
