#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "core/text.hpp"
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
  std::size_t run;
};

inline std::vector<ImportedAccess> accesses_of(const Trace& trace) {
  std::vector<std::uint64_t> keys;
  for (const KeyExtent& extent : trace.keys) {
    for (std::uint32_t k = 0; k < extent.length; ++k) keys.push_back(extent.key + k);
  }
  std::vector<ImportedAccess> accesses;
  for (std::size_t index = 0; index < trace.runs.size(); ++index) {
    const Run& run = trace.runs[index];
    for (Page k = 0; k < run.length; ++k)
      accesses.push_back({keys[run.page + k], run.page + k,
                          run.previous == no_position ? no_position : run.previous + k, index});
  }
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
    if (trace.runs[access.run].write != 0) word += "w";
    if (trace.shape.has_sizes) word += fmt::format("/{}", trace.sizes[access.run]);
    if (trace.shape.priorities != 0) word += fmt::format("!{}", trace.runs[access.run].priority);
    if (trace.shape.has_times) word += fmt::format("@{}", trace.times_ns[access.run] / 1000);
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
