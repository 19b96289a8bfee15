#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "jobs/slice.hpp"

// What ranks tell each other, as bytes. All ranks run the same program on one kind of processor.
namespace arcsweep {

enum class Subject : std::uint8_t {
  slice,     // From rank 0.
  stop,      // From rank 0: abandon all slices.
  dismiss,   // From rank 0: its last message.
  report,    // To rank 0.
  farewell,  // To rank 0: a rank's last message.
};

std::string encode_assignment(const Assignment& assignment);
Assignment decode_assignment(std::string_view bytes);

std::string encode_report(const Report& report);
Report decode_report(std::string_view bytes);

}  // namespace arcsweep
