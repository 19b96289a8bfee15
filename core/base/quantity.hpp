#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

// How users spell numbers. Every parser ignores padding and letter case. Those that return no optional
// throw an InputError without a location.
namespace arcsweep {

// An exact fraction: "0.29c" of 100 must be 29, which 0.29 * 100 is not.
struct Ratio {
  std::uint64_t numerator = 0;
  std::uint64_t denominator = 1;

  // The double nearest to this fraction of `whole`.
  [[nodiscard]] double of(std::uint64_t whole) const;
};

// "12", "10_000"
std::optional<std::uint64_t> parse_whole(std::string_view text);
// "0.5", "3e-4"; finite.
std::optional<double> parse_real(std::string_view text);
// "10%", "0.5%"
std::optional<Ratio> parse_percent(std::string_view text);
// "c", "c/3", "2c/3", "0.1c", "10%"
std::optional<Ratio> parse_share(std::string_view text);

// "4096", "512B", "4KiB", "1.5GB". KB is 1,000 bytes; a bare K is refused as ambiguous.
std::uint64_t parse_bytes(std::string_view text);
// "0", "100ns", "62ms", "1.5s", "10min", "2h", "1d"
std::int64_t parse_duration_ns(std::string_view text);

}  // namespace arcsweep
