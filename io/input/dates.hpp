#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

// Dates as nanoseconds since 1970. One without a zone is in UTC.
namespace arcsweep {

// "2020-01-31", "2020-01-31 12:00:05.25", "2020-01-31T12:00+01:00" or "20200131T120005Z".
std::optional<std::uint64_t> iso_date_ns(std::string_view text);
// "31/Jan/2020:12:00:05 +0100", as web servers write it.
std::optional<std::uint64_t> log_date_ns(std::string_view text);

}  // namespace arcsweep
