#include <algorithm>
#include <array>
#include <csignal>
#include <iostream>
#include <string_view>
#include <system_error>

#include <arcsweep/errors.hpp>

#include "core/base/text.hpp"
#include "jobs/team.hpp"
#include "sweep/command.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

struct Command {
  std::string_view name;
  int (*run)(const Arguments&);
};

const std::array<Command, 7> commands{{{"import", import_command},
                                       {"info", info_command},
                                       {"show", show_command},
                                       {"policies", policies_command},
                                       {"submit", submit_command},
                                       {"merge", merge_command},
                                       {"check-policy", check_policy_command}}};

int dispatch(const Arguments& words) {
  if (words.empty() || words.front().starts_with('-')) return run_command(words);
  if (!is_first_rank()) return 0;
  std::vector<std::string_view> names;
  for (const Command& command : commands) {
    if (command.name == words.front()) return command.run({words.begin() + 1, words.end()});
    names.push_back(command.name);
  }
  if (words.front() == "help") return run_command({"--help"});
  if (words.front().ends_with(".toml"))
    throw InputError("a grid needs --grid before it", "Run: sweep --grid " + shell_word(words.front()));
  throw InputError("unknown command " + in_quotes(words.front()), suggest(words.front(), names));
}

}  // namespace
}  // namespace arcsweep

int main(int argc, char** argv) {
  // A write past the limit on file size then fails like any other, where the signal would kill in silence.
  // Unlike SIG_IGN, a handler is not passed on to the programs that this one starts.
  std::signal(SIGXFSZ, [](int) {});
  try {
    const int status = arcsweep::dispatch({argv + 1, argv + argc});
    arcsweep::finish_output();
    return status;
  } catch (const arcsweep::InputError& error) {
    // Rank 0 has met the same error. Were another to fail first, mpirun would kill rank 0 before it spoke.
    if (!arcsweep::is_first_rank()) return 0;
    std::cerr << "sweep: " << error.what() << '\n';
    return 2;
  } catch (const std::system_error& error) {
    std::cerr << "sweep: " << error.what() << '\n';
    if (error.code() == std::errc::file_too_large)
      std::cerr << "  Raise the limit on the size of files (`ulimit -f`), and run the same command again.\n";
    return 1;
  } catch (const std::exception& error) {
    std::cerr << "sweep: " << error.what() << '\n';
    return 1;
  }
}
