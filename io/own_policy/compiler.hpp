#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/own_policy/own_policy.hpp"

namespace arcsweep {

// The system's C++ compiler, set up for users' policies. Throws InputError with the compiler's own words.
class PolicyCompiler {
 public:
  // The public header is written into `folder` when it is first needed.
  PolicyCompiler(const std::filesystem::path& folder, PolicyBuild build);

  [[nodiscard]] bool found() const { return !command_.empty(); }
  // Hashes: of the header, the flags and the kind of machine; and of the compiler and its version.
  [[nodiscard]] const std::string& recipe() const { return recipe_; }
  [[nodiscard]] const std::string& identity() const { return identity_; }

  // The files that a source includes, directly or not, but for the system's and ours. Those that were found
  // from the source's folder are relative to it.
  [[nodiscard]] std::vector<std::string> includes(const std::filesystem::path& source) const;
  // Returns the warnings.
  [[nodiscard]] std::string compile(const std::filesystem::path& source,
                                    const std::filesystem::path& library) const;

 private:
  [[nodiscard]] std::string run(const std::filesystem::path& source,
                                const std::vector<std::string>& words) const;

  PolicyBuild build_;
  std::vector<std::string> flags_;
  std::vector<std::string> command_;
  bool is_clang_ = false;
  std::string recipe_;
  std::string identity_;
  std::filesystem::path header_folder_;
};

// Whole or not at all, making its folder if need be.
void write_cached_text(const std::filesystem::path& path, std::string_view text);

}  // namespace arcsweep
