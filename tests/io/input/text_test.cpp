#include <charconv>
#include <random>

#include <gmock/gmock.h>

#include "io/input/dates.hpp"
#include "io/input/lines.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep::testing {
namespace {

TEST(Text, DigitsAreReadAsFromCharsReadsThem) {
  std::mt19937_64 random(3);
  std::vector<std::string> texts{"", "18446744073709551615", "18446744073709551616", "99999999999999999999",
                                 "0000000000000000000000000000007"};
  for (int i = 0; i < 20'000; ++i) {
    std::string& text = texts.emplace_back(1 + random() % 22, '0');
    for (char& digit : text) digit = static_cast<char>('0' + random() % 10);
    if (i % 2 == 0) text[random() % text.size()] = static_cast<char>(random());
  }
  for (const std::string& text : texts) {
    std::uint64_t value = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool valid = error == std::errc{} && stop == text.data() + text.size();
    ASSERT_EQ(digits_value(text), valid ? std::optional(value) : std::nullopt) << text;
  }
}

// All lines, each with its number and its fields.
std::vector<std::string> split_lines(std::string_view text, char separator, bool at_once) {
  Stream stream = stream_of("text", text);
  Lines lines(stream, 0);
  std::vector<std::string> found;
  Row row;
  for (std::string_view line; !(line = at_once ? lines.next(row, separator) : lines.next()).empty();) {
    if (!at_once) row.split(line, separator);
    std::string& spelled = found.emplace_back(std::to_string(lines.where().line) + ":" + std::string(line));
    for (std::size_t i = 0; i < row.size(); ++i) spelled.append("\n").append(row[i]);
    if (row.size() > 1) spelled.append("\n").append(row.between(0, row.size() - 1));
  }
  return found;
}

TEST(Text, TheFastSplitOfPlainLinesChangesNothing) {
  std::mt19937_64 random(5);
  const std::vector<std::string> usual{"7", "12345678", "key", ",", ",", ";", "|", " ", "/", "-", "#", "`"};
  const std::vector<std::string> rare{"\t", "\t", "\"", "\xc2\xa0", "ü", "\x1a", "\xef\xbb\xbf"};
  const std::vector<std::string> ends{"\n", "\n", "\r\n", "\r"};
  std::string text;
  while (text.size() < 3 * Stream::block_bytes) {
    for (std::uint64_t parts = random() % (random() % 50 == 0 ? 700 : 50); parts > 0; --parts)
      text += random() % 100 == 0 ? rare[random() % rare.size()] : usual[random() % usual.size()];
    text += ends[random() % ends.size()];
  }
  for (const char separator : {',', '\t', ';', '|', blanks, no_separator}) {
    const std::vector<std::string> expected = split_lines(text, separator, false);
    EXPECT_GT(expected.size(), 1000);
    EXPECT_EQ(split_lines(text, separator, true), expected);
  }
}

TEST(Text, TimesKeepEveryNanosecond) {
  EXPECT_EQ(time_field("1705305600.015989780", second), 1'705'305'600'015'989'780);
  EXPECT_EQ(time_field("1705305600.01598978099999", second), 1'705'305'600'015'989'780);
  EXPECT_EQ(time_field("0.0015", microsecond), 1);
  EXPECT_EQ(time_field("1e-30", second), 0);
}

TEST(Text, DatesCountFrom1970) {
  constexpr std::uint64_t noon = 1'582'977'600 * second;  // Of 29 February 2020.
  for (const char* text :
       {"2020-02-29T12:00:00Z", "2020-02-29 12:00", "20200229T120000Z", "2020-02-29T13:30:00+01:30",
        "2020-02-29T04:00:00-0800", "2020-03-01 00:00:00+12", "2020-02-29 12:00:00 UTC"})
    EXPECT_EQ(iso_date_ns(text), noon) << text;
  EXPECT_EQ(iso_date_ns("2020-02-29"), noon - 12 * 3600 * second);
  EXPECT_EQ(iso_date_ns("2020-02-29T12:00:01.250"), noon + 1250 * millisecond);
  EXPECT_EQ(log_date_ns("29/Feb/2020:07:00:00 -0500"), noon);
  for (const char* text : {"2021-02-29", "2020-13-01", "2020-02-29T24:00", "20200229", "1969-12-31",
                           "01/02/2020", "2020-02-29T12:00:00 CET", "2020-02-29T12:00:00.", "9999-01-01", ""})
    EXPECT_EQ(iso_date_ns(text), std::nullopt) << text;
  EXPECT_EQ(log_date_ns("29/Fev/2020:07:00:00 -0500"), std::nullopt);
}

}  // namespace
}  // namespace arcsweep::testing
