#include "sweep/slurm/script.hpp"

#include <algorithm>
#include <cctype>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view script_source =
#include "slurm/sweep.sbatch.inc"
    ;
constexpr std::string_view settings_begin = "# --- settings\n";
constexpr std::string_view settings_end = "# --- end of settings\n";

// The script's own settings, then those of sbatch's options that a site may need.
constexpr std::string_view slurm_keys =
    "launcher requeues setup account begin chdir clusters comment constraint cpus_per_task deadline error "
    "exclude exclusive export gres hint job_name licenses mail_type mail_user mem mem_per_cpu nice nodelist "
    "nodes ntasks ntasks_per_node output partition qos reservation signal threads_per_core time time_min tmp "
    "wckey";

// sbatch reads its lines itself: a backslash escapes anything, within quotes too, and nothing is expanded.
std::string sbatch_word(std::string_view word) {
  if (shell_word(word) == word) return std::string(word);
  std::string quoted = "\"";
  for (const char letter : word) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

[[noreturn]] void refuse_entry(const Option& entry, const std::string& cause, const std::string& remedy) {
  throw InputError(entry.where, fmt::format("[slurm] {}: {}", entry.name, cause), remedy);
}

const std::string& one_line(const Option& entry) {
  const auto is_control = [](unsigned char letter) { return std::iscntrl(letter) != 0; };
  if (entry.text.empty() || std::ranges::any_of(entry.text, is_control)) {
    refuse_entry(entry, "this is not one line of text or one number",
                 "Give it as you would to sbatch, in quotes.");
  }
  return entry.text;
}

}  // namespace

std::string shell_words(std::span<const std::string> words) {
  std::string line;
  for (const std::string& word : words) line += (line.empty() ? "" : " ") + shell_word(word);
  return line;
}

std::string sbatch_name(const Option& entry) {
  std::string name = lower_case(entry.name);
  std::ranges::replace(name, '_', '-');
  return name;
}

BatchScript::BatchScript()
    : head_(script_source.substr(0, script_source.find(settings_begin) + settings_begin.size())),
      tail_(script_source.substr(script_source.find(settings_end))) {
  const std::string_view settings =
      script_source.substr(head_.size(), script_source.find(settings_end) - head_.size());
  for (const std::string_view line : split(trim(settings), '\n')) {
    (line.starts_with("#SBATCH") ? options_ : variables_).emplace_back(line);
  }
}

void BatchScript::apply(std::span<const Option> table) {
  const std::vector<std::string_view> keys = split(slurm_keys, ' ');
  for (const Option& entry : table) {
    std::string key = sbatch_name(entry);
    std::ranges::replace(key, '-', '_');
    if (std::ranges::find(keys, key) == keys.end()) {
      throw InputError(entry.where, "unknown key " + in_quotes(entry.name) + " in [slurm]",
                       suggest(key, keys) + " Any other option of sbatch can follow `--`.");
    }
    apply(entry);
  }
}

void BatchScript::apply(const Option& entry) {
  const std::string name = sbatch_name(entry);
  if (name == "setup") {
    if (entry.items.empty()) setup_.push_back(entry.text);
    for (const Option& line : entry.items) setup_.push_back(line.text);
    return;
  }
  const std::string& value = one_line(entry);
  if (name == "launcher") {
    if (value != "mpirun" && value != "srun")
      refuse_entry(entry, in_quotes(value) + " is unknown", "Use mpirun or srun.");
    set_variable(name, value);
  } else if (name == "requeues") {
    const std::optional<std::uint64_t> count = parse_whole(value);
    if (!count || *count > 10'000) refuse_entry(entry, in_quotes(value) + " is no count", "Give 0 to 10000.");
    set_variable(name, std::to_string(*count));
  } else if (value == "false") {
    drop_option(name);
  } else {
    set_option(name, value == "true" ? "" : value);
  }
}

void BatchScript::set_option(std::string_view name, std::string_view value) {
  drop_option(name);
  options_.push_back(fmt::format("#SBATCH --{}{}", name, value.empty() ? "" : '=' + sbatch_word(value)));
}

void BatchScript::drop_option(std::string_view name) {
  const std::string start = fmt::format("#SBATCH --{}", name);
  std::erase_if(options_, [&](const std::string& line) { return line.substr(0, line.find('=')) == start; });
}

void BatchScript::set_variable(std::string_view name, std::string_view shell_text) {
  for (std::string& line : variables_) {
    if (line.substr(0, line.find('=')) == name) line = fmt::format("{}={}", name, shell_text);
  }
}

std::string BatchScript::text() const {
  std::string script(head_);
  for (const auto* lines : {&options_, &setup_, &variables_}) {
    for (const std::string& line : *lines) script.append(line).push_back('\n');
  }
  return script.append(tail_);
}

}  // namespace arcsweep
