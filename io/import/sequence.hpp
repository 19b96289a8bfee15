#pragma once

#include <optional>
#include <string>

#include "io/import/relay.hpp"
#include "io/import/request.hpp"
#include "io/import/settings.hpp"
#include "io/import/spool.hpp"

namespace arcsweep {

// One file, or one member of an archive.
struct SourcePart {
  std::string name;
  std::optional<std::uint64_t> start_ns;  // Of its first and last requests, kept or not.
  std::uint64_t end_ns = 0;

  // Known once its place among the parts is.
  std::size_t rank = 0;
  __int128_t shift_ns = 0;  // From its clock to the source's, if both are taken at their word.
};

// Puts one trace's requests in replay order and on one clock, and keeps those within the ranges. Requests
// whose turn is not yet known wait in a spool.
class Sequence {
 public:
  Sequence(const ImportSettings& settings, const Layout& layout, Spool<PageRequest> spool)
      : settings_(settings), layout_(layout), held_(std::move(spool)) {}

  // Before each request, even one that is left out: the part then counts for the clock.
  void enter(const SourcePart& part) {
    if (&part == entered_) return;
    entered_ = &part;
    legs_.push_back({&part, held_.size()});
  }

  // For a part whose place is known, when nothing is held.
  [[gnu::always_inline]] void pass(const PageRequest& request, Relay<PageRequest>& out) {
    if (legs_.back().count++ == 0) align_clocks();
    select(request, time_of(request, legs_.back()), out);
  }

  // From the clock of the part that was last passed.
  [[nodiscard]] __int128_t shift_ns() const { return legs_.back().shift_ns; }

  [[gnu::always_inline]] void hold(const PageRequest& request) {
    held_.push_back(request);
    ++legs_.back().count;
  }
  [[nodiscard]] std::uint64_t held() const { return held_.size(); }
  // Forgets what is held of the part, and returns how many requests that was.
  std::uint64_t take_back(const SourcePart& part);
  // Passes on all that is held. Its parts must know their places. `on_block` is told how far it is.
  void release(Relay<PageRequest>& out, Spool<PageRequest> fresh,
               const std::function<void(std::uint64_t done, std::uint64_t all)>& on_block);

  [[nodiscard]] std::uint64_t outside_ranges() const { return outside_; }

 private:
  struct Leg {
    const SourcePart* part;
    std::uint64_t first;  // In the spool.
    std::uint64_t count = 0;
    __int128_t shift_ns = 0;
  };
  struct Cut {
    bool kept;
    std::uint32_t skipped = 0;
    std::uint32_t pages = 0;
  };
  class Cursor;

  void align_clocks();
  template <class Take>
  void combine(std::span<const Leg> legs, Take take) const;
  [[noreturn]] static void refuse_time(const Leg& leg);

  static std::int64_t time_of(const PageRequest& request, const Leg& leg) {
    constexpr std::int64_t farthest_ns = (std::int64_t{1} << 62) - 1;  // Any two can be subtracted.
    const __int128_t time = request.time_ns + leg.shift_ns;
    if (time > farthest_ns || time < -farthest_ns) refuse_time(leg);
    return static_cast<std::int64_t>(time);
  }

  [[gnu::always_inline]] void select(PageRequest request, std::int64_t time_ns, Relay<PageRequest>& out) {
    request.time_ns = static_cast<std::uint64_t>(time_ns);
    if (has_ranges_) {
      const Cut cut = cut_to_ranges(request.pages, time_ns);
      if (!cut.kept) return;
      request.address += cut.skipped;
      request.pages = cut.pages;
    }
    out.push(request);
  }
  Cut cut_to_ranges(std::uint32_t pages, std::int64_t time_ns);

  const ImportSettings& settings_;
  const Layout& layout_;
  bool has_ranges_ = settings_.has_ranges();
  Spool<PageRequest> held_;
  std::vector<Leg> legs_;
  const SourcePart* entered_ = nullptr;
  std::size_t aligned_ = 0;  // The legs before it are in order, and on the clock.
  __int128_t delay_ns_ = 0;
  std::uint64_t position_ = 0;
  std::uint64_t outside_ = 0;
};

}  // namespace arcsweep
