#pragma once

#include <filesystem>
#include <optional>

#include "jobs/team.hpp"
#include "sweep/command.hpp"
#include "sweep/plan/shard.hpp"

namespace arcsweep {

// The command line of `sweep --grid`.
struct RunRequest {
  std::filesystem::path grid;
  std::optional<std::filesystem::path> output;
  std::optional<Shard> shard;
  TeamOptions team;
  bool share = true;
  bool dry_run = false;
  bool json = false;
  bool quiet = false;
};

// Nothing if it has answered --help or --version. Throws InputError.
std::optional<RunRequest> parse_run_request(const Arguments& arguments);

}  // namespace arcsweep
