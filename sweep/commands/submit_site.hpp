#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/import.hpp"

// What `sweep submit` learns from SLURM and from the user's settings, and how it talks to SLURM.
namespace arcsweep {

// The user's options for sbatch, by long name: the [slurm] table's, overridden by the words after "--".
class SiteOptions {
 public:
  SiteOptions(std::span<const Option> table, std::span<const std::string> words);

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] std::string text(std::string_view name) const;
  // Of a range such as "2-4", the first.
  [[nodiscard]] std::optional<std::uint64_t> count(std::string_view name) const;

 private:
  std::map<std::string, std::string, std::less<>> values_;
};

struct NodeKind {
  std::uint64_t cores = 0;
  std::uint64_t memory_bytes = 0;  // 0 where SLURM does not keep account of memory.
};

// The commonest in a partition, or in the default one. Nothing if sinfo cannot tell.
std::optional<NodeKind> usual_node(const std::string& partition);

// Returns the job's number, or "" if sbatch printed none, as with --test-only. Throws if sbatch refuses.
std::string run_sbatch(const std::string& script, const std::vector<std::string>& options);

}  // namespace arcsweep
