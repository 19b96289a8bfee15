#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>

#include "core/policy.hpp"
#include "core/policy_source.hpp"

// A user's policy, from its C++ file. A policy that is loaded stays so until the process ends. Any thread may
// call these; what is wrong with the file, or with the compiler, is an InputError.
namespace arcsweep {

enum class PolicyBuild : std::uint8_t {
  fast,
  sanitized,  // Loads only into a process that was started with the sanitizers' runtime.
};

// Compiles a file into `folder`, unless it is there already. Processes that share the folder compile it once.
// `notify` is told of a compilation and its warnings.
PolicySource build_policy(const std::filesystem::path& source, const std::filesystem::path& folder,
                          PolicyBuild build, const std::function<void(const std::string&)>& notify);

// Runs the library's code, and checks its declaration.
const Policy& load_policy(const PolicySource& source);

// For ranks other than the first, which need no more of the source than this.
inline const Policy& load_policy(const std::filesystem::path& library) {
  return load_policy(PolicySource{.path = library, .library = library});
}

inline const Policy& compile_policy(const std::filesystem::path& source, const std::filesystem::path& folder,
                                    const std::function<void(const std::string&)>& notify = {}) {
  return load_policy(build_policy(source, folder, PolicyBuild::fast, notify));
}

}  // namespace arcsweep
