// FBR. J. T. Robinson and M. V. Devarakonda, "Data Cache Management Using Frequency-Based Replacement",
// SIGMETRICS 1990. An LRU stack in three sections: hits in the new one do not count, and the block with the
// least count in the old one is replaced.
#include <arcsweep/errors.hpp>
#include <arcsweep/policy.hpp>
#include <fmt/format.h>

namespace arcsweep {
namespace {

class Fbr {
 public:
  explicit Fbr(const Setup& setup)
      : c_(setup.size),
        new_size_(setup.settings.whole("new_section")),
        middle_size_(c_ - new_size_ - setup.settings.whole("old_section")),
        c_max_(static_cast<PageLists::List>(setup.settings.whole("c_max"))),
        a_max_(setup.settings.number("a_max")),
        stack_(setup, 3),
        chains_(setup, c_max_ + 1),
        counts_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    const PageLists::List section = stack_.list_of(access.page);
    if (section == PageLists::none) {
      if (resident() == c_) ledger.evict(replace());
      ledger.insert(access);
    } else {
      take_out(access.page);
      ledger.hit(access);
    }
    if (section != new_section) {
      ++counts_[access.page];
      ++count_sum_;
    }
    put_on_top(access.page);
    if (static_cast<double>(count_sum_) > a_max_ * static_cast<double>(resident())) age();
  }

 private:
  enum : PageLists::List { new_section, middle_section, old_section };

  [[nodiscard]] std::uint64_t resident() const {
    return stack_.size(new_section) + stack_.size(middle_section) + stack_.size(old_section);
  }

  void take_out(Page page) {
    stack_.remove(page);
    unchain(page);
  }

  void put_on_top(Page page) {
    stack_.push(new_section, page);
    if (stack_.size(new_section) > new_size_) stack_.push(middle_section, stack_.pop(new_section));
    if (stack_.size(middle_section) > middle_size_) {
      const Page sunk = stack_.pop(middle_section);
      stack_.push(old_section, sunk);
      chain(sunk);
    }
  }

  void chain(Page page) {
    if (counts_[page] <= c_max_) chains_.push(static_cast<PageLists::List>(counts_[page]), page);
  }

  void unchain(Page page) {
    if (chains_.list_of(page) != PageLists::none) chains_.remove(page);
  }

  Page replace() {
    PageLists::List count = 1;
    while (count <= c_max_ && chains_.empty(count)) ++count;
    const Page victim = count <= c_max_ ? chains_.oldest(count) : stack_.oldest(old_section);
    take_out(victim);
    count_sum_ -= counts_[victim];
    counts_[victim] = 0;
    return victim;
  }

  void age() {
    for (const PageLists::List section : {new_section, middle_section, old_section}) {
      for (Page page = stack_.oldest(section); page != no_page; page = stack_.newer(page)) {
        count_sum_ -= counts_[page] / 2;
        counts_[page] -= counts_[page] / 2;
        if (section != old_section) continue;
        unchain(page);
        chain(page);
      }
    }
  }

  std::uint64_t c_;
  std::uint64_t new_size_;
  std::uint64_t middle_size_;
  PageLists::List c_max_;
  double a_max_;
  PageLists stack_;
  PageLists chains_;  // The old section's blocks by count, up to Cmax, each chain in the stack's order.
  PageArray<std::uint64_t> counts_;
  std::uint64_t count_sum_ = 0;
};

void check_fbr(Settings& settings, const Scale& scale) {
  const std::uint64_t both = settings.whole("new_section") + settings.whole("old_section");
  if (both > scale.size) {
    throw ParameterError("old_section",
                         fmt::format("with new_section it takes {} pages, and c = {}", both, scale.size),
                         "Make one of the two smaller.");
  }
  // The victim comes from the old section, so that is served first.
  give_one_page(settings, "old_section");
  const double rest = static_cast<double>(scale.size) - settings.number("old_section");
  settings.set("new_section", std::min(std::max(1.0, settings.number("new_section")), rest));
}

}  // namespace

Policy fbr_policy() {
  return {
      .name = "fbr",
      .summary = "Of the least recent pages, evicts the least frequently used; bursts count once",
      .parameters = {{"new_section", Kind::pages, "c/4", "Top of the LRU stack, where hits do not count", "0",
                      "c"},
                     {"old_section", Kind::pages, "3c/8", "Bottom of the stack, where victims are chosen",
                      "0", "c"},
                     {"c_max", Kind::integer, "4", "Largest count by which a victim is chosen", "1", "1000"},
                     {"a_max", Kind::real, "100", "Mean count above which all counts are halved", "2"}},
      .rules = rules<Fbr>,
      .demand = per_access_demand<80, 2 * PageLists::bytes_per_page + 8>,
      .check = check_fbr};
}

}  // namespace arcsweep
