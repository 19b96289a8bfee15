#include "sweep/slurm/receipt.hpp"

#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "io/atomic_file.hpp"

namespace arcsweep {
namespace {

std::filesystem::path receipt_path(const std::filesystem::path& store) { return store.string() + ".job"; }

}  // namespace

void leave_receipt(const std::filesystem::path& store, const Catalog& catalog) {
  const char* array_job = std::getenv("SLURM_ARRAY_JOB_ID");
  if (array_job == nullptr) return;
  AtomicFile file(receipt_path(store));
  std::ofstream text(file.draft());
  text << array_job << '\n';
  for (const auto& [name, hash] : catalog.current_hashes) text << name << '\0';
  text.close();
  if (!text) throw std::runtime_error("cannot write " + receipt_path(store).string());
  file.commit();
}

std::optional<Receipt> read_receipt(const std::filesystem::path& store) {
  std::ifstream text(receipt_path(store));
  Receipt receipt;
  if (!std::getline(text, receipt.array_job)) return std::nullopt;
  for (std::string name; std::getline(text, name, '\0');) receipt.trace_names.insert(name);
  return receipt;
}

void remove_receipt(const std::filesystem::path& store) {
  std::error_code ignored;
  std::filesystem::remove(receipt_path(store), ignored);
}

}  // namespace arcsweep
