#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace arcsweep {

// Where bad input was found. Line 0 means the file as a whole.
struct Location {
  std::string file;
  std::uint64_t line = 0;
};

// Input that the user can mend: exit status 2. Any other exception is a failure: exit status 1.
class InputError : public std::runtime_error {
 public:
  InputError(const Location& where, const std::string& cause, const std::string& remedy)
      : std::runtime_error(prefix(where) + cause + "\n  " + remedy), cause_(cause), remedy_(remedy) {}
  InputError(const std::string& cause, const std::string& remedy) : InputError({}, cause, remedy) {}

  // For callers that know the place which the thrower did not.
  [[nodiscard]] InputError at(const Location& where) const { return {where, cause_, remedy_}; }
  [[nodiscard]] const std::string& cause() const { return cause_; }
  [[nodiscard]] const std::string& remedy() const { return remedy_; }

 private:
  static std::string prefix(const Location& where) {
    if (where.file.empty()) return {};
    return where.file + (where.line == 0 ? "" : ":" + std::to_string(where.line)) + ": ";
  }

  std::string cause_;
  std::string remedy_;
};

// Names the parameter at fault, so that the grid can point at its line.
class ParameterError : public InputError {
 public:
  ParameterError(const std::string& parameter, const std::string& cause, const std::string& remedy)
      : InputError(parameter + ": " + cause, remedy), parameter_(parameter) {}

  [[nodiscard]] const std::string& parameter() const { return parameter_; }

 private:
  std::string parameter_;
};

// A policy did what no cache can. Its point fails.
class BrokenRule : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

namespace detail {

[[noreturn, gnu::cold, gnu::noinline]] inline void broke(const char* rule) { throw BrokenRule(rule); }

inline void require(bool kept, const char* rule) {
  if (!kept) [[unlikely]]
    broke(rule);
}

}  // namespace detail
}  // namespace arcsweep
