#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include <arcsweep/ledger.hpp>
#include <arcsweep/segment.hpp>
#include <arcsweep/setup.hpp>

// The loops that show a policy its accesses. They are compiled with it, so that it is inlined into them.
namespace arcsweep {
namespace detail {

// One policy at one or more points. There is one virtual call per segment.
class Driver {
 public:
  // Their states of a page fill one cache line.
  static constexpr std::size_t most_points = 32;
  // States are compared so many at a time, so Books::stride is a multiple of it wherever it is not 1.
  static constexpr std::size_t states_in_word = sizeof(std::uint64_t) / sizeof(PageState);

  virtual ~Driver() = default;

  // Unless it is null, `log` gets Books::served_by for each access of a single point.
  virtual void replay(const Segment& segment, std::uint8_t* log) = 0;
  [[nodiscard]] virtual std::vector<std::int64_t> extras(std::size_t point) const = 0;
  [[nodiscard]] virtual double target(std::size_t point) const = 0;
};

struct Rules {
  // Several setups only if the policy settles. With `screened`, a miss that is larger than c, or that the
  // gate refuses, is a bypass that the policy never sees.
  std::unique_ptr<Driver> (*make)(std::span<const Setup> setups, bool screened);
  bool settles;
  bool timed;
};

template <class P>
concept Settles = requires(const P& policy) {
  policy.settled();
};
template <class P>
concept Untimed = requires(P& policy, const Access& access, Ledger& ledger) {
  policy.access(access, ledger);
};

template <class P>
class DriverOf final : public Driver {
 public:
  DriverOf(std::span<const Setup> setups, bool screened)
      : priorities_(setups.front().priorities), rate_(setups.front().rate), screened_(screened) {
    for (const Setup& setup : setups) points_.push_back(std::make_unique<Point>(setup));
  }

  void replay(const Segment& segment, std::uint8_t* log) override {
    if constexpr (Settles<P>) {
      if (points_.size() > 1) return replay_in_lockstep(segment);
    }
    replay_alone(segment, log);
  }

  [[nodiscard]] std::vector<std::int64_t> extras(std::size_t point) const override {
    const P& policy = points_[point]->policy;
    if constexpr (requires { policy.extras(); }) return policy.extras();
    return {};
  }

  [[nodiscard]] double target(std::size_t point) const override {
    const P& policy = points_[point]->policy;
    if constexpr (requires { policy.target(); }) return policy.target();
    return std::numeric_limits<double>::quiet_NaN();
  }

 private:
  struct Point {
    explicit Point(const Setup& setup) : policy(setup), books(&setup.books) {
      if constexpr (Settles<P>) {
        require(policy.settled() <= 255, "its settled mark is above 255");
        settled = bits_of({Residence::dirty, static_cast<MarkByte>(policy.settled())});
      }
    }

    P policy;
    Books* books;
    std::uint16_t settled = 0;  // The state of a dirty page with the settled mark.
  };

  static constexpr std::uint16_t bits_of(PageState state) { return std::bit_cast<std::uint16_t>(state); }
  // Set in a state before it is compared: a page is settled whether it is dirty or not.
  static constexpr std::uint16_t dirty_bit =
      bits_of({Residence::dirty, {}}) ^ bits_of({Residence::clean, {}});

  // Once this is inlined, the compiler drops the fields that the policy does not read.
  [[nodiscard]] TimedAccess access_at(const Segment& segment, std::size_t run, Page page,
                                      Position position) const {
    TimedAccess access{{.page = page,
                        .write = segment.writes[run] != 0,
                        .priority = priorities_.empty() ? segment.priorities[run] : priorities_[page],
                        .size = 1,
                        .bytes = segment.bytes[run],
                        .position = position},
                       0};
    if constexpr (!Untimed<P>) {
      // Adding a half before truncating rounds, with no library call.
      access.time_ns = segment.times_ns != nullptr
                           ? segment.times_ns[run]
                           : static_cast<std::int64_t>(static_cast<double>(position) * 1e9 / rate_ + 0.5);
    }
    return access;
  }

  // Gives the access its size, and says whether the policy is to see it.
  bool passes(Books& books, Access& access) const {
    const bool resident = Ledger(books).holds(access.page);
    if (books.sizes != nullptr) {
      access.size =
          resident && screened_ ? books.sizes[access.page] : access.bytes + (access.bytes == 0 ? 1 : 0);
    }
    if (resident) return true;
    const bool refused =
        screened_ && (access.size > books.capacity ||
                      (books.gate != nullptr && !books.gate->admits(access.page, access.bytes)));
    if (!refused && books.sizes != nullptr) books.sizes[access.page] = access.size;
    return !refused;
  }

  void serve(Point& point, TimedAccess access) const {
    Books& books = *point.books;
    Ledger ledger(books);
    if ((books.sizes != nullptr || books.gate != nullptr) && !passes(books, access)) {
      ++books.turned_away;
      return ledger.bypass(access);
    }
    access.position -= books.turned_away;
    books.outcomes = 0;
    point.policy.access(access, ledger);
    require(books.outcomes != 0, "it reported no hit, insertion or bypass for an access");
    require(books.outcomes == 1, "it reported two outcomes for one access");
    require(books.used <= books.capacity, "it holds more than c after an access");
  }

  // A hit on a settled page never reaches the policy.
  void serve_unless_settled(Point& point, const TimedAccess& access) const {
    if constexpr (Settles<P>) {
      Books& books = *point.books;
      if ((bits_of(books.state(access.page)) | dirty_bit) == point.settled) return Ledger(books).hit(access);
    }
    serve(point, access);
  }

  [[gnu::flatten]] void replay_alone(const Segment segment, std::uint8_t* log) {
    Point& point = *points_.front();
    const Books& books = *point.books;
    Position position = segment.begin;
    for (std::size_t run = 0; run < segment.runs; ++run) {
      books.prefetcher.fetch(segment.pages[run + Segment::look_ahead]);
      Page page = segment.pages[run];
      const Page end = page + segment.lengths[run];
      do {
        serve_unless_settled(point, access_at(segment, run, page, position++));
        if (log != nullptr) *log++ = static_cast<std::uint8_t>(books.served_by);
      } while (++page != end);
    }
  }

  // A page's states at all points lie side by side, so one look tells which points have anything to do.
  [[gnu::flatten]] void replay_in_lockstep(const Segment segment) {
    constexpr std::uint64_t each = 0x0001'0001'0001'0001;
    const Books& first = *points_.front()->books;
    const std::size_t words = first.stride / states_in_word;
    std::array<std::uint64_t, most_points / states_in_word> settled{};
    std::array<Point*, 64> point_of_bit{};
    std::uint64_t all = 0;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const std::size_t place = i % states_in_word;
      const std::size_t shift = 16 * (std::endian::native == std::endian::little ? place : 3 - place);
      const std::size_t bit = shift + 15 - i / states_in_word;
      settled[i / states_in_word] |= std::uint64_t{points_[i]->settled} << shift;
      point_of_bit[bit] = points_[i].get();
      all |= std::uint64_t{1} << bit;
    }
    Position position = segment.begin;
    for (std::size_t run = 0; run < segment.runs; ++run) {
      __builtin_prefetch(&first.state(segment.pages[run + Segment::look_ahead]));
      Page page = segment.pages[run];
      const Page end = page + segment.lengths[run];
      do {
        std::uint64_t busy = 0;
        for (std::size_t i = 0; i < words; ++i) {
          std::uint64_t states = 0;
          __builtin_memcpy(&states, &first.state(page) + i * states_in_word, sizeof states);
          const std::uint64_t differences = (states | each * dirty_bit) ^ settled[i];
          // The top bit of each state that differs.
          busy |= ((((differences & each * 0x7fff) + each * 0x7fff) | differences) & each * 0x8000) >> i;
        }
        const TimedAccess access = access_at(segment, run, page, position++);
        for (std::uint64_t left = busy & all; left != 0; left &= left - 1)
          serve(*point_of_bit[std::countr_zero(left)], access);
        for (std::uint64_t left = access.write ? all & ~busy : 0; left != 0; left &= left - 1)
          Ledger(*point_of_bit[std::countr_zero(left)]->books).hit(access);
      } while (++page != end);
    }
  }

  std::vector<std::unique_ptr<Point>> points_;
  std::span<const std::uint8_t> priorities_;
  double rate_;
  bool screened_;
};

}  // namespace detail

// For Policy::rules.
template <class P>
detail::Rules rules(const Settings& /*settings*/) {
  return {[](std::span<const Setup> setups, bool screened) -> std::unique_ptr<detail::Driver> {
            return std::make_unique<detail::DriverOf<P>>(setups, screened);
          },
          detail::Settles<P>, !detail::Untimed<P>};
}

}  // namespace arcsweep
