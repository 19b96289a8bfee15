#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "jobs/slice.hpp"

// What ranks tell each other, as bytes. All ranks run the same program on one kind of processor.
namespace arcsweep {

enum class Subject : std::uint8_t {
  traces,    // From rank 0: what the indices in the slices that follow refer to.
  slice,     // From rank 0.
  stop,      // From rank 0: abandon all slices.
  dismiss,   // From rank 0: its last message.
  report,    // To rank 0.
  farewell,  // To rank 0: a rank's last message.
};

struct TraceAddress {
  std::string path;
  std::string hash;
};

struct SliceWithPoints {
  Slice slice;
  std::unordered_map<std::uint32_t, Point> points;
};

std::string encode_traces(const std::vector<TraceAddress>& traces);
std::vector<TraceAddress> decode_traces(std::string_view bytes);

std::string encode_slice(const Slice& slice, const std::function<Point(std::uint32_t)>& point);
SliceWithPoints decode_slice(std::string_view bytes);

std::string encode_report(const Report& report);
Report decode_report(std::string_view bytes);

}  // namespace arcsweep
