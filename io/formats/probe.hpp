#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "io/formats/text_format.hpp"

namespace arcsweep {

// A sink for trying a reading on the head of a file. It keeps only enough to say what that reading gives.
class Probe final : public RecordSink {
 public:
  void begin(const std::string& /*file*/, std::string_view /*format*/, const Layout& layout) override {
    layout_ = layout;
  }
  void add(const Record& record) override;
  void skip(std::string_view /*why*/, std::uint64_t /*rows*/) override {}
  void reject(const InputError& /*error*/) override { sound_ = false; }

  // Whether there were requests, and an import would take them all.
  [[nodiscard]] bool is_sound() const { return sound_ && requests_ > 0; }
  // Whether times, if there are any, seldom go back.
  [[nodiscard]] bool keeps_time() const { return 4 * steps_back_ <= requests_; }
  [[nodiscard]] bool repeats_keys() const { return sizes_.size() < requests_; }
  // "3 requests, 1 of them writes, to 2 objects of 300 bytes in all, over 2 s"
  [[nodiscard]] std::string describe() const;

 private:
  struct Extent {
    std::string device;
    std::uint64_t first_page;
    std::uint64_t last_page;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the comparison that this generates.
    auto operator<=>(const Extent&) const = default;
  };

  [[nodiscard]] std::uint64_t distinct_pages() const;

  Layout layout_;
  bool sound_ = true;
  std::uint64_t requests_ = 0;
  std::uint64_t writes_ = 0;
  std::uint64_t previous_ns_ = 0;
  std::uint64_t steps_back_ = 0;
  std::uint64_t earliest_ns_ = UINT64_MAX;
  std::uint64_t latest_ns_ = 0;
  std::uint64_t largest_key_ = 0;
  std::map<std::pair<std::uint64_t, std::string>, std::uint64_t> sizes_;  // By key.
  std::set<Extent> extents_;
};

struct RowTrial {
  std::optional<InputError> error;
  bool other_event = false;  // The row says nothing for or against the format.
};

// Moves the format's parser on, as a reading would.
RowTrial try_row(const Row& row, TextFormat& format);

}  // namespace arcsweep
