#include "sweep/run/progress.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <optional>

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr double redraw_seconds = 0.1;
constexpr double first_log_seconds = 5;
constexpr double longest_log_gap_seconds = 300;
constexpr std::size_t usual_columns = 80;

// mpirun gives its ranks a pipe for standard error, and passes on to its own what they write.
bool mpirun_has_terminal() {
  if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr) return false;
  std::error_code ignored;
  const std::string own = std::filesystem::read_symlink("/proc/self/fd/2", ignored);
  const std::string parents =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", ::getppid()), ignored);
  return own.starts_with("pipe:") && (parents.starts_with("/dev/pts/") || parents.starts_with("/dev/tty"));
}

std::size_t find_terminal_columns() {
  const char* terminal = std::getenv("TERM");
  if (terminal != nullptr && std::string_view(terminal) == "dumb") return 0;
  if (::isatty(STDERR_FILENO) == 0) return mpirun_has_terminal() ? usual_columns : 0;
  winsize window{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col
                                                                               : usual_columns;
}

std::string bar_line(const Pace& pace, std::size_t columns) {
  constexpr std::size_t room_for_text = 64;
  const std::size_t width =
      std::clamp<std::size_t>(columns, room_for_text + 8, room_for_text + 40) - room_for_text;
  const auto filled = static_cast<std::size_t>(pace.share_done * static_cast<double>(width));
  // A line that wrapped could not be redrawn.
  return fmt::format("[{:<{}}] {}", std::string(filled, '#'), width, pace.line()).substr(0, columns - 1);
}

// Progress is not worth failing a run for, so a closed log is ignored.
void write_progress(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

std::string Pace::rate() const {
  const double millions = static_cast<double>(accesses) / std::max(seconds, 1e-6) / 1e6;
  if (millions >= 1000) return fmt::format("{:.1f} G accesses/s", millions / 1000);
  return fmt::format("{:.{}f} M accesses/s", millions, millions < 10 ? 1 : 0);
}

std::string Pace::line() const {
  const std::string left =
      share_done > 0 ? "  " + seconds_text(std::max(1.0, seconds * (1 - share_done) / share_done)) + " left"
                     : "";
  return fmt::format("{:3}%  {}/{} {}{}{}", static_cast<int>(100 * share_done), grouped(finished),
                     grouped(all), noun, noun == "points" ? "  " + rate() : "", left);
}

Progress::Progress(std::size_t all, std::string_view noun, bool quiet, double delay_seconds)
    : pace_{.all = all, .noun = noun},
      quiet_(quiet),
      terminal_columns_(quiet ? 0 : find_terminal_columns()),
      next_seconds_(terminal_columns_ != 0 ? delay_seconds : first_log_seconds) {}

Progress::~Progress() {
  if (drawn_) std::fputs("\r\033[K", stderr);
}

void Progress::update(std::size_t finished, std::uint64_t accesses, double share_done) {
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  pace_ = {finished, pace_.all, pace_.noun, accesses, std::clamp(share_done, 0.0, 1.0), seconds};
  if (quiet_ || seconds < next_seconds_) return;
  drawn_ = terminal_columns_ != 0;
  write_progress(drawn_ ? "\r" + bar_line(pace_, terminal_columns_) + "\033[K" : pace_.line() + "\n");
  next_seconds_ = seconds + (drawn_ ? redraw_seconds : std::min(seconds, longest_log_gap_seconds));
}

std::function<void(std::size_t, std::size_t)> slow_progress(std::string_view noun, bool quiet) {
  static constexpr double delay_seconds = 0.5;
  return
      [noun, quiet, shown = std::make_shared<std::optional<Progress>>()](std::size_t done, std::size_t all) {
        if (!*shown) shown->emplace(all, noun, quiet, delay_seconds);
        (*shown)->update(done, 0, static_cast<double>(done) / static_cast<double>(all));
      };
}

}  // namespace arcsweep
