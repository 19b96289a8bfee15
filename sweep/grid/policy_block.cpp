#include "sweep/grid/policy_block.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/own_policy/own_policy.hpp"
#include "sweep/grid/checks.hpp"
#include "sweep/grid/trace_block.hpp"

namespace arcsweep {
namespace {

constexpr std::array<std::string_view, 7> own_policy_keys{"name",  "source",    "sizes", "size_unit",
                                                          "draws", "draw_seed", "screen"};

std::vector<const Policy*> compiled_policies(const Node& source, const Grid& grid, const GridNotify& notify) {
  if (source.shape == Node::Shape::list && source.items.empty())
    source.refuse("the list is empty", "Give at least one file.");
  std::vector<const Policy*> compiled;
  for (const Node& file : source.listed())
    compiled.push_back(&compile_policy(grid_path(file, grid.folder), grid.import_folder, notify));
  return compiled;
}

std::vector<const Policy*> named_policies(const Node& block, const Grid& grid, const GridNotify& notify) {
  const Node* name = block.find("name");
  if (const Node* source = block.find("source")) {
    if (name == nullptr) return compiled_policies(*source, grid, notify);
    source->refuse("a block has either name or source", "Remove name: the file declares its policy's name.");
  }
  if (name == nullptr) {
    throw InputError(block.where, "this [[policy]] has no name",
                     R"(Add name = "arc"; `sweep policies` lists them all.)");
  }
  std::vector<const Policy*> named;
  Axis(*name, false).check([&](const std::string& text) {
    if (is_policy_file(text))
      throw InputError(in_quotes(text) + " is a file, not a name", "Write source = " + in_quotes(text) + ".");
    named.push_back(&find_policy(text));
  });
  return named;
}

std::optional<Draws> read_draws(const Node& block, const GridPolicy& policy) {
  const Node* draws = block.find("draws");
  const Node* seed = block.find("draw_seed");
  if (draws == nullptr) {
    if (seed != nullptr) seed->refuse("this block draws nothing", "Add draws = 100, or remove the key.");
    return std::nullopt;
  }
  return Draws(*policy.policy, policy.parameters, draws->as_option().whole(1, most_draws),
               seed == nullptr ? 1 : seed->as_option().whole(0, INT64_MAX), draws->where);
}

Screen read_screen(const Node& node) {
  const Node* sampling = node.shape == Node::Shape::table ? node.find("sampling") : nullptr;
  if (node.shape == Node::Shape::table) node.allow_keys(std::array<std::string_view, 2>{"sampling", "keep"});
  if (sampling == nullptr)
    node.refuse("it needs a share to sample", R"(Write screen = { sampling = "1%", keep = 10 }.)");
  Screen screen{.sampling = sampling->scalar(R"("1%")"), .where = node.where};
  if (sampling_share(screen.sampling, sampling->where) == 1)
    sampling->refuse("a screen on all of the keys saves nothing",
                     R"(Give a share such as "1%", or remove screen.)");
  if (const Node* keep = node.find("keep"))
    screen.keep = static_cast<std::uint32_t>(keep->as_option().whole(1, most_draws));
  return screen;
}

}  // namespace

bool is_policy_file(std::string_view word) { return word.find_first_of("./") != std::string_view::npos; }

std::span<const std::string_view> policy_block_keys() { return own_policy_keys; }

std::vector<Axis> parameter_axes(const Node& block, std::string_view owner,
                                 std::span<const Parameter> declared,
                                 std::span<const std::string_view> own_keys) {
  refuse_stray_keys(block, {"warmup"});
  const bool drawn = !own_keys.empty() && block.find("draws") != nullptr;
  std::vector<Axis> axes;
  for (const Node& item : block.items) {
    if (std::ranges::find(own_keys, item.name) != own_keys.end()) continue;
    const auto parameter = std::ranges::find(declared, item.name, &Parameter::name);
    if (parameter == declared.end()) {
      std::vector<std::string_view> valid(own_keys.begin(), own_keys.end());
      for (const Parameter& known : declared) valid.push_back(known.name);
      throw InputError(item.where, fmt::format("unknown parameter {} of {}", in_quotes(item.name), owner),
                       suggest(item.name, valid));
    }
    axes.push_back(parameter_axis(item, *parameter, drawn));
  }
  return axes;
}

std::vector<GridPolicy> read_policy_block(const Node& block, const Grid& grid, const GridNotify& notify) {
  std::vector<GridPolicy> policies;
  for (const Policy* named : named_policies(block, grid, notify)) {
    GridPolicy policy{.policy = named,
                      .parameters = parameter_axes(block, named->name, named->parameters, own_policy_keys),
                      .where = block.where};
    if (const Node* sizes = block.find("sizes")) policy.sizes = size_axis(*sizes);
    policy.shares_of_bytes = read_size_unit(block);
    if (const Node* screen = block.find("screen")) policy.screen = read_screen(*screen);
    policy.draws = read_draws(block, policy);
    policies.push_back(std::move(policy));
  }
  return policies;
}

}  // namespace arcsweep
