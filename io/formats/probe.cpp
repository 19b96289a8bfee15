#include "io/formats/probe.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t longest_span_ns = second * 86'400 * 36'525;

std::string counted_as(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class LatestSkip final : public RecordSink {
 public:
  void begin(const std::string& /*file*/, std::string_view /*format*/, const Layout& /*layout*/) override {}
  void add(const Record& record) override { why = record.skip; }
  void skip(std::string_view /*why*/, std::uint64_t /*rows*/) override {}
  void reject(const InputError& error) override { throw error; }

  std::string_view why;
};

}  // namespace

void Probe::add(const Record& record) {
  const bool objects = layout_.addressing == Addressing::objects;
  if (!record.skip.empty() || record.deletes || (!objects && record.length == 0)) return;
  requests_ += record.count;
  writes_ += record.write ? record.count : 0;
  steps_back_ += record.time_ns < previous_ns_ ? 1 : 0;
  previous_ns_ = record.time_ns;
  earliest_ns_ = std::min(earliest_ns_, record.time_ns);
  latest_ns_ = std::max(latest_ns_, record.time_ns);
  sound_ = sound_ && latest_ns_ - earliest_ns_ <= longest_span_ns;
  if (objects) {
    sizes_[{record.address, std::string(record.text_key)}] = record.length;
    largest_key_ = std::max(largest_key_, record.address);
    sound_ = sound_ && record.length <= largest_object_bytes;
    return;
  }
  const std::uint64_t unit = layout_.addressing == Addressing::bytes ? layout_.page_bytes : 1;
  const std::uint64_t last = record.address + record.length - 1;
  sound_ = sound_ && last >= record.address && last / unit - record.address / unit < longest_request_pages;
  if (sound_)
    extents_.insert({fmt::format("{}:{}", record.host, record.device), record.address / unit, last / unit});
}

std::uint64_t Probe::distinct_pages() const {
  std::uint64_t pages = 0;
  const Extent* farthest = nullptr;
  for (const Extent& extent : extents_) {
    const bool overlaps =
        farthest != nullptr && farthest->device == extent.device && farthest->last_page >= extent.first_page;
    if (overlaps && extent.last_page <= farthest->last_page) continue;
    pages += overlaps ? extent.last_page - farthest->last_page : extent.last_page - extent.first_page + 1;
    farthest = &extent;
  }
  return pages;
}

std::string Probe::describe() const {
  std::string text = counted_as(requests_, "request");
  if (writes_ != 0) text += " (" + counted_as(writes_, "write") + ")";
  if (layout_.addressing != Addressing::objects) {
    text += fmt::format(" to {} of {} bytes", counted_as(distinct_pages(), "page"), layout_.page_bytes);
  } else if (layout_.sizes) {
    std::uint64_t bytes = 0;
    for (const auto& [key, size] : sizes_) bytes += size;
    text +=
        fmt::format(" to {} of {} in all", counted_as(sizes_.size(), "object"), counted_as(bytes, "byte"));
  } else {
    text += " to " + counted_as(sizes_.size(), "key");
    if (largest_key_ != 0) text += fmt::format(", the largest {}", largest_key_);
  }
  if (layout_.times)
    text += fmt::format(", over {:.6g} s", static_cast<double>(latest_ns_ - earliest_ns_) / second);
  return text;
}

RowTrial try_row(const Row& row, TextFormat& format) {
  LatestSkip latest;
  Remarks ignored;
  try {
    format.read_row(row, latest, ignored);
  } catch (const InputError& error) {
    return {error};
  }
  return {std::nullopt, latest.why == reason::other_event};
}

}  // namespace arcsweep
