#pragma once

#include <string>
#include <vector>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "core/base/text.hpp"
#include "io/formats/read.hpp"
#include "io/import/settings.hpp"

namespace arcsweep::testing {

// Spells each record as [device:]key, "w" for a write or "d" for a delete, "/length" with "?" if it is
// unknown,
// "*count", "~ttl" and "@microseconds" since the first.
class SpellingSink final : public RecordSink {
 public:
  explicit SpellingSink(bool skip_bad_rows) : skip_bad_rows_(skip_bad_rows) {}

  void begin(const std::string& /*file*/, std::string_view format, const Layout& layout) override {
    text += fmt::format("{}:", format);
    layout_ = layout;
  }
  void add(const Record& record) override {
    if (!record.skip.empty()) return;
    if (!first_ns_) first_ns_ = record.time_ns;
    std::string word = record.device.empty() ? " " : fmt::format(" {}:", record.device);
    word += record.text_key.empty() ? std::to_string(record.address) : std::string(record.text_key);
    if (record.write) word += record.deletes ? "d" : "w";
    if (layout_.sizes || layout_.addressing != Addressing::objects)
      word += fmt::format("/{}{}", record.length, record.size_unknown ? "?" : "");
    if (record.count != 1) word += fmt::format("*{}", record.count);
    if (layout_.ttls && record.ttl_seconds != 0) word += fmt::format("~{}", record.ttl_seconds);
    if (layout_.times) word += fmt::format("@{}", (record.time_ns - *first_ns_) / 1000);
    text += word;
  }
  void skip(std::string_view /*why*/, std::uint64_t /*rows*/) override {}
  void reject(const InputError& error) override {
    if (!skip_bad_rows_) throw error;
  }
  void note(const std::string& sentence) override { notes += sentence + "\n"; }

  std::string text;
  std::string notes;

 private:
  bool skip_bad_rows_;
  Layout layout_;
  std::optional<std::uint64_t> first_ns_;
};

struct ReadOutcome {
  std::string text;  // "format: records", or the error.
  std::string notes;
};

// `settings` are like "format=msr time_unit=ms".
inline ReadOutcome read_as(std::string_view contents, std::string_view settings) {
  TraceSource source;
  for (const std::string_view setting : split(settings, ' ')) {
    const std::size_t equals = setting.find('=');
    if (!setting.empty())
      source.options.push_back(
          {std::string(setting.substr(0, equals)), std::string(setting.substr(equals + 1))});
  }
  const ImportSettings parsed = parse_settings(source);
  SpellingSink sink(parsed.skip_bad_rows);
  Stream stream = stream_of("source", contents);
  try {
    SourceReader reader(parsed.read, sink);
    reader.read(stream);
    reader.finish();
  } catch (const InputError& error) {
    return {error.what()};
  }
  return {sink.text, sink.notes};
}

struct ReadingCase {
  std::string contents;
  std::string settings;
  std::string expected;
};

inline void expect_readings(const std::vector<ReadingCase>& cases) {
  for (const ReadingCase& test : cases)
    EXPECT_EQ(read_as(test.contents, test.settings).text, test.expected) << test.contents;
}

inline void expect_refusals(const std::vector<ReadingCase>& cases) {
  for (const ReadingCase& test : cases) {
    EXPECT_THAT(read_as(test.contents, test.settings).text,
                ::testing::AllOf(::testing::StartsWith("source"), ::testing::HasSubstr(test.expected)))
        << test.contents;
  }
}

}  // namespace arcsweep::testing
