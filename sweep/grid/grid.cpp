#include "sweep/grid/grid.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "core/policy_source.hpp"
#include "core/replay/cost_model.hpp"
#include "sweep/grid/block.hpp"
#include "sweep/grid/checks.hpp"
#include "sweep/grid/grid_text.hpp"
#include "sweep/grid/policy_block.hpp"
#include "sweep/grid/trace_block.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t most_samples = 100'000;
constexpr std::array<std::string_view, 12> grid_keys{"output",   "sizes",         "size_unit",    "warmup",
                                                     "timeline", "import_folder", "on_bad_trace", "rank_by",
                                                     "trace",    "policy",        "cost",         "slurm"};

// [trace] serves as well as a single [[trace]].
std::span<const Node> grid_blocks(const Node& root, std::string_view key, std::string_view example) {
  const Node* node = root.find(key);
  const std::string remedy = fmt::format("Write a line [[{}]], and under it {}.", key, example);
  if (node == nullptr) throw InputError({root.where.file}, fmt::format("the grid has no {}", key), remedy);
  const std::span<const Node> blocks = node->listed();
  if (blocks.empty()) node->refuse("the list is empty", remedy);
  for (const Node& block : blocks) {
    if (block.shape != Node::Shape::table) block.refuse("it must be a block", remedy);
  }
  return blocks;
}

const Node* grid_table(const Node& root, std::string_view key) {
  const Node* node = root.find(key);
  if (node == nullptr || node->shape == Node::Shape::table) return node;
  node->refuse("it must be a table", fmt::format("Write a line [{}], and its keys under it.", key));
}

std::string origin_text(const GridTrace& trace) {
  const std::string what = trace.source.files.empty() ? "a generator" : trace.source.files.front().string();
  return trace.source.where.file.empty() ? what : fmt::format("{} (line {})", what, trace.source.where.line);
}

std::vector<GridTrace> read_traces(const Node& root, const std::filesystem::path& folder) {
  std::vector<GridTrace> traces;
  std::map<std::string, std::string> origins_by_name;
  for (const Node& block : grid_blocks(root, "trace", R"(path = "traces/P3.lis")")) {
    refuse_stray_keys(block, {});
    for (const GridTrace& trace : read_trace_block(block, folder)) {
      const auto [first, is_new] = origins_by_name.emplace(trace.name, origin_text(trace));
      if (!is_new) {
        throw InputError(block.where,
                         fmt::format("two traces are named {}: {} and {}", in_quotes(trace.name),
                                     first->second, origin_text(trace)),
                         R"(Give one of them a [[trace]] block with a name of its own: name = "...".)");
      }
      for (GridTrace& sample : with_sampling(trace, block)) traces.push_back(std::move(sample));
    }
  }
  return traces;
}

Measure read_rank_by(const Node& node) {
  const std::string& name = node.scalar(R"("byte_misses")");
  try {
    return parse_measure(name);
  } catch (const InputError& error) {
    node.refuse(error.cause(), error.remedy());
  }
}

// A grid from a pipe or from standard input lies nowhere, so its paths start at the working folder.
std::filesystem::path grid_folder(const std::filesystem::path& path) {
  const std::filesystem::path folder = path.parent_path();
  std::error_code ignored;
  const std::filesystem::path real = std::filesystem::canonical(folder, ignored);
  const bool descriptor = real == "/dev" || (real.string().starts_with("/proc/") && real.filename() == "fd");
  return descriptor ? std::filesystem::path() : folder;
}

std::uint32_t read_timeline(const Node& node) {
  const auto samples = parse_whole(node.scalar("200"));
  if (samples && *samples <= most_samples) return static_cast<std::uint32_t>(*samples);
  node.refuse(in_quotes(node.text) + " is not a number of samples",
              fmt::format("Give a whole number up to {}, or 0 for none.", most_samples));
}

// Of two sources under one name, each would supersede the other's rows.
void check_policy_names(const std::vector<GridPolicy>& policies) {
  std::map<std::string_view, const PolicySource*> sources;
  for (const GridPolicy& block : policies) {
    const PolicySource* source = block.policy->source;
    const PolicySource* first = sources.emplace(block.policy->name, source).first->second;
    if (source == nullptr || first == nullptr || first->hash == source->hash) continue;
    throw InputError(block.where,
                     fmt::format("two policies are named {}: {} and {}", in_quotes(block.policy->name),
                                 first->path, source->path),
                     "Change the name that one of them declares.");
  }
}

void check_grid_size(const Grid& grid) {
  double points = 0;
  for (const GridPolicy& policy : grid.policies) {
    for (const GridTrace& trace : grid.traces) points += Block(grid, trace, policy).count();
    check_point_count(points, policy.where);
  }
}

}  // namespace

Grid read_grid(const std::filesystem::path& path, const GridNotify& notify) {
  const std::filesystem::path file = path == "-" ? "/dev/stdin" : path;
  return parse_grid(read_grid_text(file), file, notify);
}

Grid parse_grid(std::string text, const std::filesystem::path& path, const GridNotify& notify) {
  const std::filesystem::path folder = grid_folder(path);
  Grid grid{.path = path,
            .folder = folder,
            .text = std::move(text),
            .output = folder / "results.h5",
            .import_folder = folder / default_import_folder};
  const Node root = parse_document(grid.text, path.string());
  root.allow_keys(grid_keys);
  if (const Node* output = root.find("output")) grid.output = grid_path(*output, folder);
  if (const Node* imports = root.find("import_folder")) grid.import_folder = grid_path(*imports, folder);
  if (const Node* sizes = root.find("sizes")) grid.sizes = size_axis(*sizes);
  grid.shares_of_bytes = read_size_unit(root).value_or(false);
  if (const Node* warmup = root.find("warmup")) grid.warmup = warmup_axis(*warmup);
  if (const Node* timeline = root.find("timeline")) grid.timeline = read_timeline(*timeline);
  if (const Node* bad = root.find("on_bad_trace"))
    grid.skip_bad_traces = bad->as_option().choice({"stop", "skip"}) == 1;
  if (const Node* measure = root.find("rank_by")) grid.rank_by = read_rank_by(*measure);
  if (const Node* cost = grid_table(root, "cost"))
    grid.cost = parameter_axes(*cost, "the cost model", cost_parameters(), {});
  if (const Node* slurm = grid_table(root, "slurm")) grid.slurm = slurm->as_option().items;
  for (const Node& block : grid_blocks(root, "policy", R"(name = "arc")")) {
    for (GridPolicy& policy : read_policy_block(block, grid, notify))
      grid.policies.push_back(std::move(policy));
  }
  check_policy_names(grid.policies);
  grid.traces = read_traces(root, folder);
  check_grid_size(grid);
  return grid;
}

}  // namespace arcsweep
