#pragma once

#include <string>

namespace arcsweep {

// Where a user's policy came from.
struct PolicySource {
  std::string path;
  std::string text;     // The file, then each of the user's files that it includes.
  std::string hash;     // Of the text alone: another compiler or folder gives the same points.
  std::string library;  // The compiled policy, which other ranks load; absolute.
};

}  // namespace arcsweep
