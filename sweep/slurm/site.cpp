#include "sweep/slurm/site.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <string_view>
#include <utility>

#include <arcsweep/errors.hpp>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "io/subprocess.hpp"

namespace arcsweep {
namespace {

// A line for each node or partition, of fields such as "RealMemory=4096".
std::string slurm_listing(const std::string& entity, const SbatchOptions& options) {
  ProgramCall call{.words = {"scontrol", "--all", "--oneliner"}};
  if (options.has("clusters")) call.words.push_back("--clusters=" + options.text("clusters"));
  call.words.insert(call.words.end(), {"show", entity});
  const std::optional<ProgramAnswer> answer = run_program(call);
  return answer && answer->status == 0 ? answer->output : "";
}

std::string_view slurm_field(std::string_view line, const std::string& name) {
  for (const std::string_view field : split(line, ' ')) {
    if (field.starts_with(name + '=')) return field.substr(name.size() + 1);
  }
  return "";
}

bool lists(std::string_view list, std::string_view name) {
  const std::vector<std::string_view> names = split(list, ',');
  return std::ranges::find(names, name) != names.end();
}

// SLURM accepts a request for the memory that a node sets aside for itself, but never grants it.
std::uint64_t grantable_mebibytes(std::string_view node, std::string_view partition, std::uint64_t cores) {
  std::uint64_t mebibytes = parse_whole(slurm_field(node, "RealMemory")).value_or(0);
  if (mebibytes == 1) return 0;  // What a node has whose memory is not configured.
  mebibytes -= std::min(mebibytes, parse_whole(slurm_field(node, "MemSpecLimit")).value_or(0));
  if (const auto most = parse_whole(slurm_field(partition, "MaxMemPerNode")); most > 0U)
    mebibytes = std::min(mebibytes, *most);
  if (const auto most = parse_whole(slurm_field(partition, "MaxMemPerCPU")); most > 0U)
    mebibytes = std::min(mebibytes, *most * cores);
  return mebibytes;
}

}  // namespace

std::optional<Partition> find_partition(const SbatchOptions& options) {
  const std::string partitions = slurm_listing("partitions", options);
  const std::string nodes = slurm_listing("nodes", options);
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::size_t> counts;  // By memory and cores.
  for (const std::string_view partition : split(partitions, '\n')) {
    const std::string_view name = slurm_field(partition, "PartitionName");
    const bool chosen = options.has("partition") ? lists(options.text("partition"), name)
                                                 : slurm_field(partition, "Default") == "YES";
    if (name.empty() || !chosen) continue;
    for (const std::string_view node : split(nodes, '\n')) {
      const std::string_view effective = slurm_field(node, "CPUEfctv");  // Since SLURM 22.05.
      const auto cores = parse_whole(effective.empty() ? slurm_field(node, "CPUTot") : effective);
      if (cores > 0U && lists(slurm_field(node, "Partitions"), name))
        ++counts[{grantable_mebibytes(node, partition, *cores) << 20, *cores}];
    }
  }
  if (counts.empty()) return std::nullopt;
  const auto usual =
      std::ranges::max_element(counts, {}, [](const auto& kind) { return kind.second; })->first;
  return Partition{usual.second, usual.first, counts.rbegin()->first.first};
}

std::string run_sbatch(const std::string& script, const std::vector<std::string>& words) {
  ProgramCall call{.words = {"sbatch", "--parsable"}, .input = script, .take_errors = false};
  call.words.insert(call.words.end(), words.begin(), words.end());
  const std::optional<ProgramAnswer> answer = run_program(call);
  if (!answer) {
    throw InputError("cannot run sbatch",
                     "Submit from a node of a SLURM cluster, or see the script with --dry-run.");
  }
  // "4711", or "4711;cluster". A site's wrapper may print lines before it.
  std::string job(split(split(trim(answer->output), '\n').back(), ';').front());
  if (!parse_whole(job)) job.clear();
  if (answer->status == 0) return job;
  // With --wait, sbatch has the job's status.
  throw std::runtime_error(job.empty() ? "sbatch failed, for the reason above"
                                       : "job " + job + " failed; its log says why");
}

}  // namespace arcsweep
