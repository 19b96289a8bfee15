#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/sampling.hpp"
#include "core/trace.hpp"

namespace arcsweep {

// The A-U plot of the mARC paper, at evenly spaced positions.
struct ActivePages {
  static constexpr std::uint64_t most_samples = 256;

  std::vector<std::uint64_t> position;
  std::vector<std::uint64_t> unique;  // Pages seen before the position,
  std::vector<std::uint64_t> active;  // and those of them that will be seen again.
};

// All that an imported trace says about itself. A results store keeps a copy.
struct TraceSummary {
  std::string hash;  // 32 hex digits, of the content alone: not of its source's name, format or spelling.
  TraceShape shape;
  std::uint64_t requests = 0;
  std::uint64_t touched_once = 0;
  std::int64_t span_ns = 0;
  std::map<std::string, std::uint64_t> skipped;  // Rows by reason.
  std::vector<std::string> sources;
  std::map<std::string, std::string> settings;  // Of the import.
  ActivePages active_pages;
  std::map<std::string, std::uint64_t> settled;  // Requests with an unknown size and the like, by kind.
  std::vector<std::string> notes;                // Sentences that the user should read.
  Sampling sampling;
};

// An imported trace, mapped read-only. Opening reads none of its columns. Any number of threads may use it at
// once. A damaged or foreign file is an InputError.
class TraceFile {
 public:
  explicit TraceFile(const std::filesystem::path& path);
  TraceFile(TraceFile&&) noexcept;
  TraceFile& operator=(TraceFile&&) noexcept;
  ~TraceFile();

  [[nodiscard]] const std::filesystem::path& path() const;
  [[nodiscard]] const TraceSummary& summary() const;
  // With only those columns, each of which is checked when it is first asked for.
  [[nodiscard]] const Trace& trace(Needs needs = Needs::all()) const;

  // Whether the file has been written or cut since it was opened, so that nothing read from it can be
  // trusted. Removing it, or renaming another over it, is no change. It costs one system call.
  [[nodiscard]] bool changed() const;
  // All of the file.
  [[nodiscard]] std::span<const std::byte> mapping() const;

 private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
};

// About how much of its file a replay reads.
std::uint64_t mapped_bytes(const TraceSummary& summary, Needs needs);

}  // namespace arcsweep
