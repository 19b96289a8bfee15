#include "core/error.hpp"

namespace arcsweep {
namespace {

std::string place_prefix(const Location& where) {
  if (where.file.empty()) return {};
  return where.file + (where.line == 0 ? "" : ":" + std::to_string(where.line)) + ": ";
}

}  // namespace

InputError::InputError(const Location& where, const std::string& cause, const std::string& remedy)
    : std::runtime_error(place_prefix(where) + cause + "\n  " + remedy), cause_(cause), remedy_(remedy) {}

}  // namespace arcsweep
