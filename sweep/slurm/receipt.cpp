#include "sweep/slurm/receipt.hpp"

#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>

#include <arcsweep/errors.hpp>

#include "io/atomic_file.hpp"
#include "io/store/record.hpp"

namespace arcsweep {
namespace {

std::filesystem::path receipt_path(const std::filesystem::path& store) { return store.string() + ".job"; }

}  // namespace

void leave_receipt(const std::filesystem::path& store, const Catalog& catalog) {
  const char* array_job = std::getenv("SLURM_ARRAY_JOB_ID");
  if (array_job == nullptr) return;
  const Catalog names{.current_hashes = catalog.current_hashes,
                      .current_samples = catalog.current_samples,
                      .current_sources = catalog.current_sources};
  AtomicFile file(receipt_path(store));
  std::ofstream text(file.draft());
  text << array_job << '\n' << catalog_record(names);
  text.close();
  if (!text) throw std::runtime_error("cannot write " + receipt_path(store).string());
  file.commit();
}

std::optional<Receipt> read_receipt(const std::filesystem::path& store) {
  std::ifstream text(receipt_path(store));
  Receipt receipt;
  if (!std::getline(text, receipt.array_job)) return std::nullopt;
  Store store_of_names;
  try {
    apply_record(std::string(std::istreambuf_iterator<char>(text), {}), store_of_names);
  } catch (const InputError& error) {
    throw error.at({receipt_path(store).string()});
  }
  receipt.catalog = store_of_names.catalog();
  return receipt;
}

void remove_receipt(const std::filesystem::path& store) {
  std::error_code ignored;
  std::filesystem::remove(receipt_path(store), ignored);
}

}  // namespace arcsweep
