#include "io/store/lock.hpp"

#include <stdexcept>

#include <arcsweep/errors.hpp>

namespace arcsweep {

StoreLock::StoreLock(const std::filesystem::path& store, std::chrono::milliseconds lease)
    : lock_(store, lease) {
  if (lock_.taken()) return;
  const std::string holder = lock_.holder();
  throw InputError({store.string()},
                   "another sweep is writing this store" + (holder.empty() ? "" : " (" + holder + ")"),
                   "Wait for it to end, or choose another output.");
}

void StoreLock::verify() const {
  if (lock_.held()) return;
  throw std::runtime_error(lock_.path().string() +
                           ": removed, or taken over by another sweep; the store is left as it is");
}

}  // namespace arcsweep
