#include "io/store/writer.hpp"

#include <arcsweep/errors.hpp>

#include "io/store/load.hpp"
#include "io/store/store_file.hpp"

namespace arcsweep {
namespace {

// A folder that cannot be made is reported by the lock, which cannot be written either.
std::filesystem::path with_folder_made(const std::filesystem::path& given) {
  std::filesystem::path path = real_store_path(given);
  std::error_code ignored;
  // Before the lock is made, which for a device would be in /dev.
  if (std::filesystem::is_other(given, ignored))
    throw InputError({given.string()}, "this is not a file", "Name the store's file, such as results.h5.");
  if (!path.has_filename() || std::filesystem::is_directory(path, ignored))
    throw InputError({path.string()}, "this is a folder", "Name the store's file, such as results.h5.");
  std::filesystem::create_directories(path.parent_path(), ignored);
  return path;
}

}  // namespace

StoreWriter::StoreWriter(const std::filesystem::path& path)
    : path_(with_folder_made(path)),
      lock_(path_),
      store_(read_store_if_any(path_)),
      journal_(path_, [this](std::string_view record) {
        apply_journal_record(record, store_, path_);
        recovered_ = true;
      }) {}

Superseded StoreWriter::save() {
  Superseded superseded = store_.mark_superseded();
  lock_.verify();
  write_store(store_, path_);
  journal_.discard();
  return superseded;
}

}  // namespace arcsweep
