#pragma once

#include <filesystem>

#include "io/store/journal.hpp"
#include "io/store/lock.hpp"
#include "io/store/store.hpp"

namespace arcsweep {

// A store that this process alone may change, with what killed runs left in its journal.
class StoreWriter {
 public:
  // Makes the folder if need be. Throws InputError.
  explicit StoreWriter(const std::filesystem::path& path);

  [[nodiscard]] Store& store() { return store_; }
  [[nodiscard]] Journal& journal() { return journal_; }
  // Whether the journal had records, which the file then lacks.
  [[nodiscard]] bool recovered() const { return recovered_; }

  // Replaces the file, then removes the journal.
  Superseded save();

 private:
  std::filesystem::path path_;
  StoreLock lock_;
  Store store_;
  bool recovered_ = false;
  Journal journal_;
};

}  // namespace arcsweep
