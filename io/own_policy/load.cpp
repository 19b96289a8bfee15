#include <map>
#include <memory>
#include <mutex>

#include <arcsweep/policy.hpp>
#include <dlfcn.h>
#include <fmt/format.h>

#include "io/own_policy/declaration.hpp"
#include "io/own_policy/own_policy.hpp"

namespace arcsweep {
namespace {

struct LoadedPolicy {
  PolicySource source;
  Policy policy;
};

template <class Function>
Function* exported(void* library, const char* name) {
  void* symbol = ::dlsym(library, name);
  if (symbol != nullptr) return reinterpret_cast<Function*>(symbol);
  throw InputError("this file exports no policy",
                   "End it with ARCSWEEP_EXPORT(f), where f is the function that returns its Policy.");
}

// The library is never closed: points, and the exceptions that it throws, refer to its code.
Policy declared_in(const std::string& path) {
  void* library = ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    throw InputError(fmt::format("cannot load the compiled policy: {}", ::dlerror()),
                     "Set CXX to the compiler that built sweep, and import_folder to a folder that all nodes "
                     "share and may run programs from.");
  }
  if (const int version = exported<int()>(library, "arcsweep_policy_version")();
      version != ARCSWEEP_POLICY_VERSION) {
    throw InputError(
        fmt::format("it was compiled with version {} of the header, and this sweep has version {}", version,
                    ARCSWEEP_POLICY_VERSION),
        "Include <arcsweep/policy.hpp>, not a copy of it, and run one version of sweep on all nodes.");
  }
  if (exported<std::uint64_t()>(library, "arcsweep_policy_layout")() != detail::layout_stamp) {
    throw InputError("its compiler lays out the standard library's types unlike the one that built sweep",
                     "Set CXX to that compiler, and define no _GLIBCXX macro.");
  }
  auto* const declare = exported<void(Policy*)>(library, "arcsweep_declare_policy");
  Policy policy;
  try {
    declare(&policy);
  } catch (const std::exception& error) {
    throw InputError(fmt::format("the function that declares the policy threw: {}", error.what()),
                     "Mend it.");
  }
  check_declaration(policy);
  return completed(std::move(policy));
}

}  // namespace

const Policy& load_policy(const PolicySource& source) {
  static std::mutex mutex;
  static std::map<std::string, std::unique_ptr<LoadedPolicy>> by_library;
  const std::scoped_lock lock(mutex);
  std::unique_ptr<LoadedPolicy>& loaded = by_library[source.library];
  if (loaded) return loaded->policy;
  try {
    loaded = std::make_unique<LoadedPolicy>(LoadedPolicy{source, declared_in(source.library)});
  } catch (const InputError& error) {
    throw error.at({source.path});
  }
  loaded->policy.source = &loaded->source;
  return loaded->policy;
}

}  // namespace arcsweep
