#include "io/store/load.hpp"

#include <arcsweep/errors.hpp>

#include "io/store/journal.hpp"
#include "io/store/lock.hpp"
#include "io/store/record.hpp"
#include "io/store/store_file.hpp"

namespace arcsweep {

std::filesystem::path real_store_path(const std::filesystem::path& path) {
  constexpr int most_links = 40;
  std::filesystem::path real = path;
  std::error_code ignored;
  for (int links = 0; links < most_links && std::filesystem::is_symlink(real, ignored); ++links)
    real = real.parent_path() / std::filesystem::read_symlink(real);
  return real;
}

bool store_exists(const std::filesystem::path& path) {
  const std::filesystem::path real = real_store_path(path);
  std::error_code ignored;
  // In the order in which a run makes them, lest it move on between two looks.
  return active_writer(real) || std::filesystem::exists(journal_path(real), ignored) ||
         std::filesystem::exists(real, ignored);
}

bool is_store(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_store_file(path) || (!std::filesystem::exists(path, ignored) && store_exists(path));
}

Store read_store_if_any(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored)) return {};
  if (!std::filesystem::is_regular_file(path, ignored))
    throw InputError({path.string()}, "this is not a file", "Name the store's file, such as results.h5.");
  return read_store(path);
}

void apply_journal_record(std::string_view record, Store& store, const std::filesystem::path& path) {
  try {
    apply_record(record, store);
  } catch (const InputError& error) {
    throw error.at({journal_path(path).string()});
  }
}

Store load_store_if_any(const std::filesystem::path& path) {
  const std::filesystem::path real = real_store_path(path);
  std::vector<std::string> records;
  read_journal(real, [&](std::string_view record) { records.emplace_back(record); });
  Store store = read_store_if_any(real);
  for (const std::string& record : records) apply_journal_record(record, store, real);
  if (!records.empty()) store.mark_superseded();
  return store;
}

Store load_store(const std::filesystem::path& path) {
  if (store_exists(path)) return load_store_if_any(path);
  throw InputError({path.string()}, "there is no such store",
                   "Check the path; `sweep --grid` writes stores.");
}

}  // namespace arcsweep
