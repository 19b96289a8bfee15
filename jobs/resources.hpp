#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "jobs/team.hpp"

namespace arcsweep {

// Of a limit that the system enforces, points get this share; the rest is for traces, results and MPI.
inline constexpr double points_share_of_memory = 0.8;

// What one rank finds on its node. Plain bytes, since ranks send it.
struct Place {
  std::array<char, 256> host{};
  std::bitset<4096> cores;         // That it may run on.
  std::size_t launcher_cores = 0;  // That it could run on, had mpirun not bound it.
  std::size_t node_cores = 0;  // That all ranks of the node may keep busy, by the cgroup's quota and SLURM's.
  std::uint64_t node_memory_bytes = 0;  // For points.
};

Place find_place();

// What one rank may use.
struct Share {
  std::size_t threads = 1;
  std::uint64_t memory_bytes = 0;

  bool operator==(const Share&) const = default;
};

struct Shares {
  std::vector<Share> ranks;
  bool binding_idles_cores = false;
};

// Divides each node's cores and memory among its ranks.
Shares share_nodes(std::span<const Place> places, const TeamOptions& options);

// What this process would have if it ran alone.
Share share_alone(const TeamOptions& options);

struct CgroupLimits {
  std::optional<std::uint64_t> memory_bytes;
  std::optional<std::uint64_t> cores;
};

// The tightest limits on this process's control groups and their ancestors, in version 1 or 2.
CgroupLimits read_cgroup_limits(const std::filesystem::path& membership = "/proc/self/cgroup",
                                const std::filesystem::path& mount = "/sys/fs/cgroup");

}  // namespace arcsweep
