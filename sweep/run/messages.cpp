#include "sweep/run/messages.hpp"

#include <algorithm>
#include <csignal>
#include <cstdio>

#include <fmt/format.h>

#include "sweep/view/best.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_points_named = 10;
constexpr std::size_t longest_closing_table = 40;

template <class Item, class Describe>
void tell_first_few(const std::vector<Item>& items, Describe describe) {
  for (std::size_t i = 0; i < std::min(items.size(), most_points_named); ++i) tell("  " + describe(items[i]));
  if (items.size() > most_points_named)
    tell(fmt::format("  and {} more", grouped(items.size() - most_points_named)));
}

}  // namespace

void tell(const std::string& message) { std::fputs((message + "\n").c_str(), stderr); }

std::string misfit_error(const Agenda::Misfit& misfit, std::uint64_t memory_bytes) {
  return fmt::format("needs {} of memory, and a rank has {}", bytes_text(misfit.memory_bytes),
                     bytes_text(memory_bytes));
}

void tell_misfits(const Plan& plan, const Agenda& agenda, std::uint64_t memory_bytes) {
  if (agenda.misfits.empty()) return;
  tell(
      fmt::format("sweep: {} cannot fit in memory, and will fail:", counted(agenda.misfits.size(), "point")));
  tell_first_few(agenda.misfits, [&](const Agenda::Misfit& misfit) {
    return plan.describe(misfit.point) + " " + misfit_error(misfit, memory_bytes);
  });
  tell("  Raise --memory, or run fewer ranks on a node.");
}

void tell_stopped(int signal, std::size_t points_done, std::size_t points) {
  tell(fmt::format("sweep: {}, with {} of {} done and saved\n  Run the same command again to go on.",
                   signal == SIGINT ? "interrupted" : "told to stop", grouped(points_done),
                   counted(points, "point")));
}

void tell_failures(const Plan& plan, std::vector<Recorder::Failure> failures) {
  if (failures.empty()) return;
  std::ranges::sort(failures, {}, &Recorder::Failure::point);
  tell(fmt::format("sweep: {} failed; the next run tries again:", counted(failures.size(), "point")));
  tell_first_few(failures, [&](const Recorder::Failure& failure) {
    return plan.describe(failure.point) + ": " + failure.error;
  });
}

void print_closing_table(const Store& store, std::span<const RowIndex> rows,
                         const std::filesystem::path& output) {
  const std::vector<Contest> all = find_contests(store, rows);
  if (all.empty()) return;
  const std::size_t count = std::min(all.size(), longest_closing_table);
  std::vector<Contest> shown{all.front()};
  for (std::size_t i = 1; i < count; ++i) shown.push_back(all[i * (all.size() - 1) / (count - 1)]);
  fmt::print("\n");
  print_contests(store, shown);
  if (count < all.size()) {
    fmt::print("({} of {} lines; for all: sweep show {} --best)\n", count, grouped(all.size()),
               shell_word(output.string()));
  }
  fmt::print("\n");
  finish_output();
}

}  // namespace arcsweep
