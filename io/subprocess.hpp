#pragma once

#include <optional>
#include <string>
#include <vector>

namespace arcsweep {

struct ProgramCall {
  std::vector<std::string> words;  // The program, which is looked for in PATH, and its arguments.
  std::string input;
  std::vector<std::string> environment;  // "NAME=value", in place of this process's own.
  bool take_errors = true;               // Standard error joins the output; otherwise it is ours.
};

struct ProgramAnswer {
  int status = 0;  // As a shell gives it: 128 and the signal's number if one ended the program.
  std::string output;
};

// Waits for the program to end. Nothing if there is no such program, or it may not be run.
std::optional<ProgramAnswer> run_program(const ProgramCall& call);

}  // namespace arcsweep
