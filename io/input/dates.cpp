#include "io/input/dates.hpp"

#include <algorithm>
#include <array>
#include <chrono>

#include "io/input/digits.hpp"
#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

// Takes a date apart from left to right. After a part that does not fit, there is no date.
class DateReader {
 public:
  explicit DateReader(std::string_view text) : rest_(text) {}

  bool take(char letter) {
    const bool found = rest_.starts_with(letter);
    if (found) rest_.remove_prefix(1);
    return found;
  }
  void expect(char letter) { valid_ = take(letter) && valid_; }

  unsigned number(std::size_t digits, unsigned most) {
    std::uint64_t value = 0;
    valid_ = valid_ && rest_.size() >= digits && read_digits(rest_.substr(0, digits), value) && value <= most;
    if (valid_) rest_.remove_prefix(digits);
    return static_cast<unsigned>(value);
  }

  unsigned month_name() {
    constexpr std::array<std::string_view, 12> names{"jan", "feb", "mar", "apr", "may", "jun",
                                                     "jul", "aug", "sep", "oct", "nov", "dec"};
    const std::string_view name = rest_.substr(0, 3);
    rest_.remove_prefix(name.size());
    return std::ranges::find_if(names, [&](std::string_view month) { return is_word(name, month); }) -
           names.begin() + 1;
  }

  void set_day(unsigned year, unsigned month, unsigned day) {
    const std::chrono::year_month_day date{std::chrono::year(static_cast<int>(year)),
                                           std::chrono::month(month), std::chrono::day(day)};
    valid_ = valid_ && date.ok();
    if (valid_) seconds_ = std::int64_t{std::chrono::sys_days(date).time_since_epoch().count()} * 86'400;
  }

  void read_clock() {
    seconds_ += number(2, 23) * 3600;
    take(':');
    seconds_ += number(2, 59) * 60;
    if (take(':') || at_digit()) seconds_ += number(2, 60);  // 60 is a leap second.
    if (take('.') || take(',')) {
      valid_ = valid_ && at_digit();
      for (std::uint64_t unit = second / 10; valid_ && at_digit(); unit /= 10)
        fraction_ns_ += number(1, 9) * unit;
    }
    read_zone();
  }

  [[nodiscard]] std::optional<std::uint64_t> time_ns() const {
    if (!valid_ || !rest_.empty() || seconds_ < 0) return std::nullopt;
    return static_cast<std::uint64_t>(seconds_) * second + fraction_ns_;
  }

  static constexpr unsigned last_year = 2500;  // Its nanoseconds fit in 64 bits.

 private:
  [[nodiscard]] bool at_digit() const { return !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9'; }

  void read_zone() {
    take(' ');
    if (is_one_of(rest_, "z|utc")) rest_ = {};
    const bool ahead = take('+');
    if (!ahead && !take('-')) return;
    std::int64_t shift = number(2, 23) * 3600;
    if (take(':') || at_digit()) shift += number(2, 59) * 60;
    seconds_ += ahead ? -shift : shift;
  }

  std::string_view rest_;
  bool valid_ = true;
  std::int64_t seconds_ = 0;
  std::uint64_t fraction_ns_ = 0;
};

}  // namespace

std::optional<std::uint64_t> iso_date_ns(std::string_view text) {
  DateReader date(text);
  const unsigned year = date.number(4, DateReader::last_year);
  const bool dashes = date.take('-');
  const unsigned month = date.number(2, 12);
  if (dashes) date.expect('-');
  date.set_day(year, month, date.number(2, 31));
  if (date.take('T') || date.take('t') || date.take(' ')) {
    date.read_clock();
  } else if (!dashes) {
    return std::nullopt;  // Eight digits alone are a number.
  }
  return date.time_ns();
}

std::optional<std::uint64_t> log_date_ns(std::string_view text) {
  DateReader date(text);
  const unsigned day = date.number(2, 31);
  date.expect('/');
  const unsigned month = date.month_name();
  date.expect('/');
  date.set_day(date.number(4, DateReader::last_year), month, day);
  date.expect(':');
  date.read_clock();
  return date.time_ns();
}

}  // namespace arcsweep
