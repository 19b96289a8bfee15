#include "sweep/slurm/sbatch_options.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/base/quantity.hpp"
#include "sweep/slurm/script.hpp"

namespace arcsweep {
namespace {

struct SbatchOption {
  std::string_view name;
  char letter = 0;
  bool takes_value = true;
};

// Those that change what `submit` does.
constexpr std::array<SbatchOption, 14> heeded_options{{{"array", 'a'},
                                                       {"clusters", 'M'},
                                                       {"cpus-per-task", 'c'},
                                                       {"exclusive", 0, false},
                                                       {"mem"},
                                                       {"mem-per-cpu"},
                                                       {"mem-per-gpu"},
                                                       {"nodes", 'N'},
                                                       {"ntasks", 'n'},
                                                       {"ntasks-per-node"},
                                                       {"partition", 'p'},
                                                       {"quiet", 'Q', false},
                                                       {"test-only", 0, false},
                                                       {"wait", 'W', false}}};

// All of sbatch's letters that take no value, and so may stand together, as in -HQ.
constexpr std::string_view sbatch_flag_letters = "hHOQsvVW";

// sbatch takes any start of a name that no other option has, and refuses the rest itself.
const SbatchOption* heeded_option(std::string_view start) {
  const auto* const found = std::ranges::find_if(
      heeded_options, [&](const auto& option) { return option.name.starts_with(start); });
  return found == heeded_options.end() || start.empty() ? nullptr : found;
}

bool is_held_back(const SbatchOption* option) {
  return option != nullptr && (option->name == "quiet" || option->name == "wait");
}

}  // namespace

SbatchOptions::SbatchOptions(std::span<const Option> table, std::span<const std::string> words) {
  for (const Option& entry : table) {
    if (entry.text == "false") {
      refused_.push_back(sbatch_name(entry));
    } else {
      values_[sbatch_name(entry)] = entry.text;
    }
  }
  // sbatch lets this variable override the script, where the table's options are.
  if (const char* partition = std::getenv("SBATCH_PARTITION")) values_["partition"] = partition;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string* next = i + 1 < words.size() ? &words[i + 1] : nullptr;
    if (words[i].size() < 2 || words[i].front() != '-') {
      words_.push_back(words[i]);
    } else if (words[i][1] == '-' ? add_long(words[i], next) : add_short(words[i], next)) {
      words_.push_back(words[++i]);
    }
  }
}

bool SbatchOptions::add_long(const std::string& word, const std::string* next) {
  const std::size_t equals = word.find('=');
  const SbatchOption* option = heeded_option(std::string_view(word).substr(0, equals).substr(2));
  if (!is_held_back(option)) words_.push_back(word);
  if (option == nullptr) return false;
  const bool takes_next = option->takes_value && equals == std::string::npos && next != nullptr;
  values_[std::string(option->name)] = takes_next                    ? *next
                                       : equals == std::string::npos ? ""
                                                                     : word.substr(equals + 1);
  return takes_next;
}

bool SbatchOptions::add_short(const std::string& word, const std::string* next) {
  std::string kept = "-";
  bool takes_next = false;
  for (std::size_t i = 1; i < word.size(); ++i) {
    const auto* const found = std::ranges::find(heeded_options, word[i], &SbatchOption::letter);
    const SbatchOption* option = found == heeded_options.end() ? nullptr : found;
    const bool is_flag = sbatch_flag_letters.find(word[i]) != std::string_view::npos;
    const std::string rest = is_flag ? "" : word.substr(i + 1);
    // The value of -k is optional, and never a word of its own.
    takes_next = !is_flag && word[i] != 'k' && rest.empty() && next != nullptr;
    if (option != nullptr) values_[std::string(option->name)] = takes_next ? *next : rest;
    if (!is_held_back(option)) kept.append(1, word[i]).append(rest);
    if (!is_flag) break;
  }
  if (kept != "-") words_.push_back(kept);
  return takes_next;
}

std::string SbatchOptions::text(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? "" : found->second;
}

std::optional<std::uint64_t> SbatchOptions::count(std::string_view name) const {
  const std::string value = text(name);
  const std::optional<std::uint64_t> number = parse_whole(value.substr(0, value.find('-')));
  return number > 0U ? number : std::nullopt;
}

bool SbatchOptions::refuses(std::string_view name) const {
  return !has(name) && std::ranges::find(refused_, name) != refused_.end();
}

}  // namespace arcsweep
