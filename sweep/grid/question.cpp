#include "sweep/grid/question.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "core/policy.hpp"
#include "core/replay/cost_model.hpp"
#include "io/own_policy/own_policy.hpp"
#include "sweep/grid/policy_block.hpp"

namespace arcsweep {
namespace {

// The keys whose commas part the values of an axis. Those of --columns, say, do not.
constexpr std::array<std::string_view, 6> listed_keys{"sizes",    "warmup",        "rate",
                                                      "sampling", "sampling_seed", "exclude"};

// At the commas outside brackets, so that "min(d,10)" and a range stay whole.
std::vector<std::string> listed_values(std::string_view text) {
  std::vector<std::string> values(1);
  int depth = 0;
  for (const char letter : text) {
    if (letter == '(' || letter == '[' || letter == '{') ++depth;
    if (letter == ')' || letter == ']' || letter == '}') --depth;
    if (letter == ',' && depth == 0) {
      values.emplace_back();
    } else {
      values.back() += letter;
    }
  }
  for (std::string& value : values) value = std::string(trim(value));
  return values;
}

std::string toml_text(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    const auto byte = static_cast<unsigned char>(letter);
    quoted += byte < ' ' || byte == 0x7f ? fmt::format("\\u{:04x}", byte) : std::string(1, letter);
  }
  return quoted + '"';
}

// Without quotes only where TOML gives back the same text.
std::string toml_scalar(std::string_view text) {
  const std::optional<double> value = parse_real(text);
  const bool number = value && *value >= 0 && *value < 1e15 && fmt::to_string(*value) == text;
  return number || text == "true" || text == "false" ? std::string(text) : toml_text(text);
}

std::string toml_list(const std::vector<std::string>& values) {
  return values.size() == 1 ? values.front() : fmt::format("[{}]", fmt::join(values, ", "));
}

// A table, such as {from=0,to=c,steps=5}, needs no quotes inside.
std::string toml_value(std::string_view text) {
  if (!text.starts_with('{') || !text.ends_with('}')) return toml_scalar(text);
  std::vector<std::string> entries;
  for (const std::string_view entry : split(text.substr(1, text.size() - 2), ',')) {
    const std::vector<std::string_view> sides = split(entry, '=');
    if (sides.size() != 2 ||
        sides[0].find_first_not_of("abcdefghijklmnopqrstuvwxyz_") != std::string_view::npos)
      throw InputError(in_quotes(text) + " is not a range", "Write one as '{from=0,to=c,steps=5}'.");
    const bool quoted = sides[1].starts_with('"');
    entries.push_back(
        fmt::format("{} = {}", sides[0], quoted ? std::string(sides[1]) : toml_scalar(sides[1])));
  }
  return fmt::format("{{ {} }}", fmt::join(entries, ", "));
}

std::string toml_axis(std::string_view text) {
  std::vector<std::string> values = listed_values(text);
  for (std::string& value : values) value = toml_value(value);
  return toml_list(values);
}

std::string toml_lines(const std::vector<Option>& keys) {
  std::string lines;
  for (const Option& key : keys) {
    std::vector<std::string> values;
    for (const Option& item : key.list()) {
      if (std::ranges::find(listed_keys, key.name) == listed_keys.end()) {
        values.push_back(toml_scalar(item.text));
        continue;
      }
      for (const std::string& value : listed_values(item.text)) values.push_back(toml_value(value));
    }
    lines += fmt::format("{} = {}\n", key.name, toml_list(values));
  }
  return lines;
}

// A [[policy]] block in the making, or the [cost] table.
struct AskedBlock {
  std::string name;
  std::vector<std::string_view> parameters;
  std::string text;
  std::vector<std::string> keys_set;

  [[nodiscard]] bool has(std::string_view key) const {
    return std::ranges::find(parameters, key) != parameters.end();
  }
};

AskedBlock asked_block(std::string_view name, std::span<const Parameter> declared, std::string text) {
  AskedBlock block{.name = std::string(name), .text = std::move(text)};
  for (const Parameter& parameter : declared) block.parameters.push_back(parameter.name);
  return block;
}

AskedBlock asked_policy(const std::string& word, const Question& question, const GridNotify& notify) {
  if (is_policy_file(word)) {
    const Option* folder = find_option(question.top_keys, "import_folder");
    const Policy& own =
        compile_policy(word, folder != nullptr ? folder->text : default_import_folder, notify);
    return asked_block(own.name, own.parameters, "\n[[policy]]\nsource = " + toml_text(word) + "\n");
  }
  const Policy& policy = find_policy(word);
  return asked_block(policy.name, policy.parameters, "\n[[policy]]\nname = " + toml_text(policy.name) + "\n");
}

struct AskedSetting {
  std::string owner;  // Empty for all that have the key.
  std::string key;
  std::string values;
};

AskedSetting parse_asked_setting(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos)
    throw InputError("--set " + in_quotes(text) + " gives no value", "Write --set p_max=c/3,c.");
  const std::string name(trim(text.substr(0, equals)));
  const std::size_t dot = name.rfind('.');
  if (dot == std::string::npos) return {"", name, text.substr(equals + 1)};
  return {lower_case(name.substr(0, dot)), name.substr(dot + 1), text.substr(equals + 1)};
}

void apply_setting(const AskedSetting& setting, bool of_block, std::vector<AskedBlock>& blocks) {
  std::vector<std::string_view> owners;
  std::vector<std::string_view> keys;
  bool applied = false;
  for (AskedBlock& block : blocks) {
    owners.push_back(block.name);
    if (!setting.owner.empty() && setting.owner != block.name) continue;
    const bool is_cost = &block == &blocks.back();
    if (!is_cost || !setting.owner.empty())
      keys.insert(keys.end(), block.parameters.begin(), block.parameters.end());
    // Draws and a screen make sense only where some parameter is set.
    const bool suits = !setting.owner.empty() || !block.keys_set.empty() || setting.key.starts_with("size");
    if (of_block ? is_cost || !suits : !block.has(setting.key)) continue;
    if (std::ranges::find(block.keys_set, setting.key) != block.keys_set.end()) {
      throw InputError(fmt::format("--set gives {} of {} twice", setting.key, block.name),
                       "Give it once, with commas between its values.");
    }
    block.keys_set.push_back(setting.key);
    block.text += fmt::format("{} = {}\n", setting.key, toml_axis(setting.values));
    applied = true;
  }
  if (applied) return;
  if (!setting.owner.empty() && std::ranges::find(owners, setting.owner) == owners.end())
    throw InputError("--set: " + in_quotes(setting.owner) + " is not among the policies",
                     suggest(setting.owner, owners));
  if (of_block)
    throw InputError("--set " + setting.key + ": no parameter is varied",
                     "Add --set 'p_max={from=0,to=2c}'.");
  throw InputError("--set: none of these policies has the parameter " + in_quotes(setting.key),
                   keys.empty() ? "They have no parameters." : suggest(setting.key, keys));
}

}  // namespace

std::string grid_text_for(const Question& question, const GridNotify& notify) {
  std::vector<AskedBlock> blocks;
  for (const std::string& list : question.policies) {
    for (const std::string& word : listed_values(list))
      blocks.push_back(asked_policy(word, question, notify));
  }
  blocks.push_back(asked_block("cost", cost_parameters(), "\n[cost]\n"));
  // Parameters first, then keys such as draws.
  for (const bool of_block : {false, true}) {
    for (const std::string& text : question.settings) {
      const AskedSetting setting = parse_asked_setting(text);
      if (of_block == (std::ranges::count(policy_block_keys(), setting.key) != 0))
        apply_setting(setting, of_block, blocks);
    }
  }
  const Option* rank_by = find_option(question.top_keys, "rank_by");
  if (blocks.back().keys_set.empty() && (rank_by == nullptr || rank_by->text != "penalty")) blocks.pop_back();

  std::string text = toml_lines(question.top_keys) + "\n[[trace]]\n";
  std::vector<std::string> paths;
  paths.reserve(question.traces.size());
  for (const std::string& path : question.traces) paths.push_back(toml_text(path));
  if (!paths.empty()) text += "path = " + toml_list(paths) + "\n";
  text += toml_lines(question.trace_keys);
  for (const AskedBlock& block : blocks) text += block.text;
  return text;
}

}  // namespace arcsweep
