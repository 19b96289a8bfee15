#include "sweep/grid/grid.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>

#include "core/quantity.hpp"
#include "core/replay/cost_model.hpp"
#include "core/text.hpp"
#include "sweep/grid/checks.hpp"
#include "sweep/grid/grid_text.hpp"
#include "sweep/grid/trace_block.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t most_samples = 100'000;
constexpr std::array<std::string_view, 9> grid_keys{"output", "sizes",  "warmup", "timeline", "import_folder",
                                                    "trace",  "policy", "cost",   "slurm"};

// [trace] serves as well as a single [[trace]].
std::span<const Node> grid_blocks(const Node& root, std::string_view key, std::string_view example) {
  const Node* node = root.find(key);
  const std::string remedy = fmt::format("Write a line [[{}]], and under it {}.", key, example);
  if (node == nullptr) throw InputError({root.where.file}, fmt::format("the grid has no {}", key), remedy);
  const std::span<const Node> blocks =
      node->shape == Node::Shape::list ? std::span(node->items) : std::span(node, 1);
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

// In TOML every key after a block's first line belongs to the block, which is easy to forget.
void refuse_stray_keys(const Node& block, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (const Node* stray = block.find(key))
      stray->refuse("it applies to the whole grid", "Move it to the top of the file, above the first block.");
  }
}

// One for each key but the block's `own_keys`.
std::vector<Axis> parameter_axes(const Node& block, std::string_view owner,
                                 std::span<const Parameter> declared,
                                 const std::vector<std::string_view>& own_keys) {
  refuse_stray_keys(block, {"output", "warmup", "timeline", "import_folder"});
  std::vector<Axis> axes;
  for (const Node& item : block.items) {
    if (std::ranges::find(own_keys, item.name) != own_keys.end()) continue;
    const auto parameter = std::ranges::find(declared, item.name, &Parameter::name);
    if (parameter == declared.end()) {
      std::vector<std::string_view> valid = own_keys;
      for (const Parameter& known : declared) valid.push_back(known.name);
      throw InputError(item.where, fmt::format("unknown parameter {} of {}", in_quotes(item.name), owner),
                       suggest(item.name, valid));
    }
    axes.push_back(parameter_axis(item, *parameter));
  }
  return axes;
}

void read_policy_block(const Node& block, std::vector<GridPolicy>& policies) {
  const Node* name = block.find("name");
  if (name == nullptr) {
    throw InputError(block.where, "this [[policy]] has no name",
                     R"(Add name = "arc"; `sweep policies` lists them all.)");
  }
  const Axis names(*name, false);
  names.check([](const std::string& text) { find_policy(text); });
  for (std::uint64_t i = 0; i < names.size(); ++i) {
    const Policy& policy = find_policy(names[i]);
    policies.push_back(
        {.policy = &policy,
         .parameters = parameter_axes(block, policy.name, policy.parameters, {"name", "sizes"}),
         .where = block.where});
    if (const Node* sizes = block.find("sizes")) policies.back().sizes = size_axis(*sizes);
  }
}

std::vector<GridTrace> read_traces(const Node& root, const std::filesystem::path& folder) {
  std::vector<GridTrace> traces;
  std::map<std::string, std::uint64_t> lines_by_name;
  for (const Node& block : grid_blocks(root, "trace", R"(path = "traces/P3.lis")")) {
    refuse_stray_keys(block, {"output", "timeline", "import_folder"});
    for (GridTrace& trace : read_trace_block(block, folder)) {
      const auto [first, is_new] = lines_by_name.emplace(trace.name, block.where.line);
      if (!is_new) {
        throw InputError(block.where,
                         fmt::format("two traces are named {}; the first is from line {}",
                                     in_quotes(trace.name), first->second),
                         R"(Give one of them a [[trace]] block with a name of its own: name = "...".)");
      }
      traces.push_back(std::move(trace));
    }
  }
  return traces;
}

std::uint32_t read_timeline(const Node& node) {
  const auto samples = parse_whole(node.scalar("200"));
  if (samples && *samples <= most_samples) return static_cast<std::uint32_t>(*samples);
  node.refuse(in_quotes(node.text) + " is not a number of samples",
              fmt::format("Give a whole number up to {}, or 0 for none.", most_samples));
}

void check_grid_size(const Grid& grid) {
  double points = 0;
  for (const GridPolicy& policy : grid.policies) {
    for (const GridTrace& trace : grid.traces) {
      double product = 1;
      for (const Axis* axis : grid.axes(trace, policy)) product *= static_cast<double>(axis->size());
      points += product;
    }
    check_point_count(points, policy.where);
  }
}

}  // namespace

std::vector<const Axis*> Grid::axes(const GridTrace& trace, const GridPolicy& policy) const {
  const std::optional<Axis>& own_sizes = policy.sizes ? policy.sizes : trace.sizes ? trace.sizes : sizes;
  if (!own_sizes) {
    throw InputError(
        policy.where,
        fmt::format("no cache sizes are given for {} on {}", policy.policy->name, in_quotes(trace.name)),
        R"(Add sizes = [1000, "256MiB", "5%"] at the top of the file, above the first block.)");
  }
  std::vector<const Axis*> all{&*own_sizes, trace.warmup ? &*trace.warmup : &warmup, &trace.rate};
  for (const Axis& axis : policy.parameters) all.push_back(&axis);
  if (cost) {
    for (const Axis& axis : *cost) all.push_back(&axis);
  }
  return all;
}

Grid read_grid(const std::filesystem::path& path) {
  const std::filesystem::path folder = path.parent_path();
  Grid grid{.path = path,
            .text = read_grid_text(path),
            .output = folder / "results.h5",
            .import_folder = folder / ".arcsweep"};
  const Node root = parse_document(grid.text, path.string());
  root.allow_keys(grid_keys);
  if (const Node* output = root.find("output")) grid.output = grid_path(*output, folder);
  if (const Node* imports = root.find("import_folder")) grid.import_folder = grid_path(*imports, folder);
  if (const Node* sizes = root.find("sizes")) grid.sizes = size_axis(*sizes);
  if (const Node* warmup = root.find("warmup")) grid.warmup = warmup_axis(*warmup);
  if (const Node* timeline = root.find("timeline")) grid.timeline = read_timeline(*timeline);
  if (const Node* cost = grid_table(root, "cost"))
    grid.cost = parameter_axes(*cost, "the cost model", cost_parameters(), {});
  if (const Node* slurm = grid_table(root, "slurm")) grid.slurm = slurm->as_option().items;
  for (const Node& block : grid_blocks(root, "policy", R"(name = "arc")"))
    read_policy_block(block, grid.policies);
  grid.traces = read_traces(root, folder);
  check_grid_size(grid);
  return grid;
}

}  // namespace arcsweep
