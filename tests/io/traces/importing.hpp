#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "core/base/text.hpp"
#include "core/replay/segment.hpp"
#include "io/import.hpp"

namespace arcsweep::testing {

// "format=msr ops=reads"
inline std::vector<Option> options_from(std::string_view settings) {
  std::vector<Option> options;
  for (const std::string_view setting : split(settings, ' ')) {
    const std::size_t equals = setting.find('=');
    if (!setting.empty())
      options.push_back({std::string(setting.substr(0, equals)), std::string(setting.substr(equals + 1))});
  }
  return options;
}

struct ImportedAccess {
  std::uint64_t key;
  Page page;
  Position previous;
  bool write;
  unsigned priority;
  std::uint64_t bytes;
  std::int64_t time_ns;
};

inline std::vector<ImportedAccess> accesses_of(const Trace& trace) {
  const std::vector<std::uint64_t> keys = trace.keys_by_page();
  std::vector<ImportedAccess> accesses;
  for_each_segment(trace, Needs::all(), [&](const Segment& segment) {
    for (std::size_t run = 0; run < segment.runs; ++run) {
      const Position previous = segment.previous[run];
      for (Page k = 0, page = segment.pages[run]; k < segment.lengths[run]; ++k, ++page) {
        accesses.push_back({keys[page], page, previous == no_position ? no_position : previous + k,
                            segment.writes[run] != 0, segment.priorities[run], segment.bytes[run],
                            trace.shape.has_times ? segment.times_ns[run] : 0});
      }
    }
  });
  return accesses;
}

// Each access as key, "w" for a write, "/size", "!priority" and "@microseconds". Keys that are hashed, or of
// later devices, are "a", "b", ... as they appear.
inline std::string spelled_accesses(const Trace& trace) {
  std::vector<std::string> words;
  std::map<Page, char> letters;
  for (const ImportedAccess& access : accesses_of(trace)) {
    const bool hashed = access.key >> 48 != 0 && access.key != UINT64_MAX;
    if (hashed) letters.emplace(access.page, static_cast<char>('a' + letters.size()));
    std::string word = hashed ? std::string(1, letters[access.page]) : std::to_string(access.key);
    if (access.write) word += "w";
    if (trace.shape.has_sizes) word += fmt::format("/{}", access.bytes);
    if (trace.shape.priorities != 0) word += fmt::format("!{}", access.priority);
    if (trace.shape.has_times) word += fmt::format("@{}", access.time_ns / 1000);
    words.push_back(word);
  }
  return fmt::to_string(fmt::join(words, " "));
}

// Imports in a folder of its own.
class Importing : public ::testing::Test {
 protected:
  Importing() {
    std::string name = (std::filesystem::temp_directory_path() / "arcsweep-import-XXXXXX").string();
    folder_ = ::mkdtemp(name.data());
  }
  ~Importing() override { std::filesystem::remove_all(folder_); }

  std::filesystem::path file(const std::string& name, std::string_view contents) {
    std::ofstream(folder_ / name, std::ios::binary) << contents;
    return folder_ / name;
  }

  TraceFile imported(const TraceSource& source) {
    import_trace(source, folder_ / "trace.h5");
    return TraceFile(folder_ / "trace.h5");
  }
  TraceFile imported(std::string_view contents, std::string_view settings) {
    return imported({{file("source", contents)}, options_from(settings)});
  }

  // The accesses, or else the error without the folder's name.
  std::string outcome(const TraceSource& source) {
    std::filesystem::remove(folder_ / "trace.h5");
    try {
      return spelled_accesses(imported(source).trace());
    } catch (const InputError& error) {
      for (const auto& entry : std::filesystem::directory_iterator(folder_))
        EXPECT_THAT(entry.path().filename().string(), ::testing::Not(::testing::HasSubstr("trace.h5")));
      const std::string_view message = error.what();
      return std::string(
          message.substr(message.starts_with(folder_.string()) ? folder_.string().size() + 1 : 0));
    }
  }
  std::string outcome(std::string_view contents, std::string_view settings) {
    return outcome({{file("source", contents)}, options_from(settings)});
  }

  std::filesystem::path folder_;
};

}  // namespace arcsweep::testing
