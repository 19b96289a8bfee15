#include "sweep/commands/submit_site.hpp"

#include <cerrno>
#include <cstdio>
#include <stdexcept>
#include <system_error>

#include <sys/wait.h>

#include "core/quantity.hpp"
#include "core/text.hpp"
#include "sweep/commands/submit_script.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

struct ShellAnswer {
  int status = 0;
  std::string output;
};

ShellAnswer ask_shell(const std::string& command) {
  FILE* pipe = ::popen(command.c_str(), "r");
  if (pipe == nullptr) throw std::system_error(errno, std::generic_category(), "cannot start a shell");
  ShellAnswer answer;
  for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) answer.output += static_cast<char>(letter);
  const int status = ::pclose(pipe);
  answer.status = WIFEXITED(status) ? WEXITSTATUS(status) : 1;
  return answer;
}

// Only those that change what is asked for.
std::string long_sbatch_name(char letter) {
  switch (letter) {
    case 'a':
      return "array";
    case 'c':
      return "cpus-per-task";
    case 'N':
      return "nodes";
    case 'p':
      return "partition";
    default:
      return {letter};
  }
}

}  // namespace

SiteOptions::SiteOptions(std::span<const Option> table, std::span<const std::string> words) {
  for (const Option& entry : table) values_[sbatch_name(entry)] = entry.text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const std::string next = i + 1 < words.size() ? words[i + 1] : "";
    if (word.starts_with("--")) {
      const std::size_t equals = word.find('=');
      values_[word.substr(0, equals).substr(2)] =
          equals == std::string::npos ? next : word.substr(equals + 1);
    } else if (word.size() > 1 && word.front() == '-') {
      values_[long_sbatch_name(word[1])] = word.size() > 2 ? word.substr(2) : next;
    }
  }
}

std::string SiteOptions::text(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? "" : found->second;
}

std::optional<std::uint64_t> SiteOptions::count(std::string_view name) const {
  const std::string value = text(name);
  const std::optional<std::uint64_t> number = parse_whole(value.substr(0, value.find('-')));
  return number > 0U ? number : std::nullopt;
}

std::optional<NodeKind> usual_node(const std::string& partition) {
  std::vector<std::string> command{"sinfo", "--noheader", "--exact", "--format=%P %D %c %m"};
  if (!partition.empty()) command.push_back("--partition=" + partition);
  const ShellAnswer answer = ask_shell(shell_words(command) + " 2>/dev/null");
  std::optional<NodeKind> usual;
  std::uint64_t most_nodes = 0;
  for (const std::string_view line : split(answer.output, '\n')) {
    const std::vector<std::string_view> fields = split(line, ' ');
    if (fields.size() != 4 || (partition.empty() && !fields[0].ends_with('*'))) continue;
    const auto nodes = parse_whole(fields[1]);
    const auto cores = parse_whole(fields[2]);
    const auto mebibytes = parse_whole(fields[3]);
    if (!nodes || !cores || !mebibytes || *nodes <= most_nodes) continue;
    most_nodes = *nodes;
    // A node whose memory is not configured has 1 MiB.
    usual = {*cores, *mebibytes > 1 ? *mebibytes << 20 : 0};
  }
  return usual;
}

std::string run_sbatch(const std::string& script, const std::vector<std::string>& options) {
  constexpr int command_not_found = 127;
  const ShellAnswer answer =
      ask_shell("printf %s " + shell_word(script) + " | sbatch --parsable " + shell_words(options));
  if (answer.status == command_not_found) {
    throw InputError("cannot run sbatch",
                     "Submit from a node of a SLURM cluster, or see the script with --dry-run.");
  }
  if (answer.status != 0) throw std::runtime_error("sbatch failed, for the reason above");
  // "4711", or "4711;cluster". A site's wrapper may print lines before it.
  return std::string(split(split(trim(answer.output), '\n').back(), ';').front());
}

}  // namespace arcsweep
