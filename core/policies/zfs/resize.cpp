#include "core/policies/zfs/resize.hpp"

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep::zfs {
namespace {

constexpr const char* resize_form =
    R"(Write steps such as "30%:c/2, 60%:c": a share of the trace or a number of accesses, a colon, and a )"
    R"(share of c or bytes with a unit.)";

// Not yet rounded down, so that its order and bounds are judged as they were written.
struct ExactResize {
  double position;
  double size_bytes;
};

double resize_position(std::string_view text, std::uint64_t accesses) {
  if (const auto share = parse_percent(text)) return share->of(accesses);
  if (const auto whole = parse_whole(text)) return static_cast<double>(*whole);
  throw InputError(in_quotes(text) + " is not a point of the trace", resize_form);
}

double resize_bytes(std::string_view text, std::uint64_t c_bytes) {
  if (const auto share = parse_share(text)) return share->of(c_bytes);
  // A bare number could be meant as pages or as bytes.
  if (!lower_case(text).ends_with('b')) throw InputError(in_quotes(text) + " is not a size", resize_form);
  return static_cast<double>(parse_bytes(text));
}

ExactResize parse_resize(std::string_view step, std::uint64_t accesses, std::uint64_t c_bytes) {
  const std::vector<std::string_view> parts = split(step, ':');
  if (parts.size() != 2) throw InputError(in_quotes(step) + " is not a step", resize_form);
  return {resize_position(parts[0], accesses), resize_bytes(parts[1], c_bytes)};
}

}  // namespace

std::string normalise_resizes(std::string_view text) {
  if (trim(text).empty() || lower_case(trim(text)) == "none") return "none";
  for (const std::string_view step : split(text, ',')) parse_resize(step, 1, 1);
  std::string compact(trim(text));
  std::erase_if(compact, [](char letter) { return letter == ' ' || letter == '\t' || letter == '\n'; });
  return compact;
}

std::vector<Resize> resolve_resizes(std::string_view text, std::uint64_t accesses, std::uint64_t c_bytes) {
  std::vector<Resize> resizes;
  if (text == "none") return resizes;
  double previous = -1;
  for (const std::string_view step : split(text, ',')) {
    const auto [position, size_bytes] = parse_resize(step, accesses, c_bytes);
    if (position <= previous) {
      throw ParameterError("resize", in_quotes(step) + " does not come after the step before it",
                           "List the steps in the order of the trace.");
    }
    if (position >= static_cast<double>(accesses)) {
      throw ParameterError("resize",
                           fmt::format("{} is past the trace's {} accesses", in_quotes(step), accesses),
                           "Give an earlier point.");
    }
    if (size_bytes > static_cast<double>(c_bytes)) {
      throw ParameterError("resize", fmt::format("{} is larger than c, {} bytes", in_quotes(step), c_bytes),
                           R"(Make c the largest size. To grow, start small: "0%:c/2, 50%:c".)");
    }
    resizes.push_back({static_cast<Position>(position), static_cast<std::uint64_t>(size_bytes)});
    previous = position;
  }
  return resizes;
}

}  // namespace arcsweep::zfs
