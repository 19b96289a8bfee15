#include "jobs/resources.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <string_view>

#include <sched.h>
#include <unistd.h>

#include "core/base/text.hpp"
#include "jobs/launcher.hpp"

namespace arcsweep {
namespace {

using Cores = decltype(Place::cores);
using Limit = std::optional<std::uint64_t>;

// SLURM writes 0 for "all there is".
void tighten(Limit& limit, Limit other) {
  if (other > 0U && (!limit || other < limit)) limit = other;
}

// The number in a file's given field. No limit is spelled "max" or -1.
Limit read_limit(const std::filesystem::path& path, int field = 0) {
  std::ifstream file(path);
  std::int64_t number = 0;
  for (int i = 0; i <= field; ++i) file >> number;
  return file && number > 0 ? Limit(number) : std::nullopt;
}

Limit quota_cores(Limit quota, Limit period) {
  return quota && period ? Limit((*quota + *period - 1) / *period) : std::nullopt;
}

void read_group(const std::filesystem::path& group, bool unified, CgroupLimits& limits) {
  if (unified) {
    tighten(limits.memory_bytes, read_limit(group / "memory.max"));
    tighten(limits.cores, quota_cores(read_limit(group / "cpu.max"), read_limit(group / "cpu.max", 1)));
  } else {
    tighten(limits.memory_bytes, read_limit(group / "memory.limit_in_bytes"));
    tighten(limits.cores,
            quota_cores(read_limit(group / "cpu.cfs_quota_us"), read_limit(group / "cpu.cfs_period_us")));
  }
}

Cores allowed_cores(pid_t process) {
  Cores cores;
  std::array<cpu_set_t, Cores().size() / CPU_SETSIZE> sets{};
  if (::sched_getaffinity(process, sizeof sets, sets.data()) != 0) return cores.set(0);
  for (std::size_t core = 0; core < cores.size(); ++core) {
    cores[core] = CPU_ISSET_S(core, sizeof sets, sets.data());
  }
  return cores;
}

Limit slurm_memory_bytes(Limit slurm_cores) {
  constexpr std::uint64_t mebibyte = 1 << 20;
  if (const Limit per_node = environment_number("SLURM_MEM_PER_NODE")) return *per_node * mebibyte;
  return environment_number("SLURM_MEM_PER_CPU").value_or(0) * slurm_cores.value_or(0) * mebibyte;
}

// Gives each core to the rank that has fewest, of those that may run on it. Returns how many were given.
std::size_t deal_cores(std::span<const Place> places, std::span<const std::size_t> ranks,
                       std::span<Share> shares) {
  std::size_t dealt = 0;
  for (std::size_t core = 0; core < Cores().size() && dealt < places[ranks.front()].node_cores; ++core) {
    Share* poorest = nullptr;
    for (const std::size_t rank : ranks) {
      if (places[rank].cores[core] && (poorest == nullptr || shares[rank].threads < poorest->threads)) {
        poorest = &shares[rank];
      }
    }
    if (poorest == nullptr) continue;
    ++poorest->threads;
    ++dealt;
  }
  return dealt;
}

}  // namespace

CgroupLimits read_cgroup_limits(const std::filesystem::path& membership, const std::filesystem::path& mount) {
  CgroupLimits limits;
  std::ifstream file(membership);
  // "0::/job/step" in version 2, "4:cpu,cpuacct:/job/step" in version 1.
  for (std::string line; std::getline(file, line);) {
    const std::vector<std::string_view> fields = split(line, ':');
    if (fields.size() < 3) continue;
    const bool unified = fields[1].empty();
    if (!unified && fields[1] != "memory" && !fields[1].starts_with("cpu")) continue;
    std::filesystem::path group = mount / fields[1];
    read_group(group, unified, limits);
    for (const auto& part : std::filesystem::path(fields[2]).relative_path()) {
      read_group(group /= part, unified, limits);
    }
  }
  return limits;
}

Place find_place() {
  Place place;
  ::gethostname(place.host.data(), place.host.size() - 1);
  place.cores = allowed_cores(0);
  if (detect_launch().by_mpirun) place.launcher_cores = allowed_cores(::getppid()).count();

  CgroupLimits limits = read_cgroup_limits();
  const Limit slurm_cores = environment_number("SLURM_CPUS_ON_NODE");
  tighten(limits.cores, slurm_cores);
  tighten(limits.memory_bytes, slurm_memory_bytes(slurm_cores));
  tighten(limits.memory_bytes, ::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE));
  place.node_cores = limits.cores.value_or(place.cores.size());
  place.node_memory_bytes = static_cast<std::uint64_t>(static_cast<double>(limits.memory_bytes.value_or(0)) *
                                                       points_share_of_memory);
  return place;
}

Shares share_nodes(std::span<const Place> places, const TeamOptions& options) {
  std::map<std::string_view, std::vector<std::size_t>> nodes;
  for (std::size_t rank = 0; rank < places.size(); ++rank) nodes[places[rank].host.data()].push_back(rank);

  Shares shares{std::vector<Share>(places.size(), {.threads = 0})};
  for (const auto& [host, ranks] : nodes) {
    const Place& node = places[ranks.front()];
    std::size_t wanted_cores = std::min(node.launcher_cores, node.node_cores);
    if (options.threads) wanted_cores = std::min(wanted_cores, *options.threads * ranks.size());
    if (deal_cores(places, ranks, shares.ranks) < wanted_cores) shares.binding_idles_cores = true;
    for (const std::size_t rank : ranks) {
      Share& share = shares.ranks[rank];
      share.threads = std::max<std::size_t>(options.threads.value_or(share.threads), 1);
      share.memory_bytes = options.memory_bytes.value_or(node.node_memory_bytes) / ranks.size();
    }
  }
  return shares;
}

Share share_alone(const TeamOptions& options) {
  const Place place = find_place();
  return share_nodes({&place, 1}, options).ranks.front();
}

}  // namespace arcsweep
