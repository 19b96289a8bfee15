#include "io/store/merge.hpp"

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/store/load.hpp"
#include "io/store/writer.hpp"
#include "sweep/options.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/slurm/receipt.hpp"
#include "sweep/view/overview.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view merge_usage = R"(Usage: sweep merge PART.h5... -o results.h5

Joins stores, such as those of a grid's shards, into the store that one run would
have given. Rows that the output has already stay. If two stores have different
counts for one point, nothing is written.

Example:
  sweep merge results.shard-*.h5 -o results.h5)";

struct MergePart {
  std::string path;
  std::optional<Receipt> receipt;
};

// Names those that are left out.
std::vector<MergePart> parts_of_array(const std::vector<std::string>& paths, const std::string& array_job) {
  std::vector<MergePart> parts;
  for (const std::string& path : paths) {
    std::optional<Receipt> receipt = read_receipt(path);
    if (!store_exists(path)) {
      tell(fmt::format("Left out {}: job {} did not get as far as to write it", path, array_job));
    } else if (!receipt || receipt->array_job != array_job) {
      tell(fmt::format("Left out {}: job {} did not get to it, so it is an earlier run's", path, array_job));
    } else {
      parts.push_back({path, std::move(receipt)});
    }
  }
  return parts;
}

// A shard may remember traces and policies of earlier grids. Of those the whole store knows better.
Catalog without_outdated_names(Catalog catalog, const Catalog& present, const Catalog& whole) {
  const auto knows_trace = [](const Catalog& other, const std::string& name) {
    const auto sample = other.current_samples.lower_bound({name, 0});
    return other.current_hashes.contains(name) ||
           (sample != other.current_samples.end() && sample->first.trace == name);
  };
  std::erase_if(catalog.current_hashes, [&](const auto& entry) {
    return !present.current_hashes.contains(entry.first) && knows_trace(whole, entry.first);
  });
  std::erase_if(catalog.current_samples, [&](const auto& entry) {
    return !present.current_samples.contains(entry.first) && knows_trace(whole, entry.first.trace);
  });
  std::erase_if(catalog.current_sources, [&](const auto& entry) {
    return !present.current_sources.contains(entry.first) && whole.current_sources.contains(entry.first);
  });
  return catalog;
}

// `settled` has what each name stands for in the parts so far. Parts are of one age, so nothing would tell
// which of two contents is the one to keep current.
void check_same_names(const Catalog& part, Catalog& settled) {
  const auto require = [](bool same, std::string_view what, const std::string& name) {
    if (same) return;
    throw InputError(fmt::format("the stores disagree on the {} {}", what, in_quotes(name)),
                     "Run the grid again into the older part, or merge one part at a time, the newest last.");
  };
  for (const auto& [name, hash] : part.current_hashes)
    require(settled.current_hashes.emplace(name, hash).first->second == hash, "content of the trace", name);
  for (const auto& [sample, hash] : part.current_samples)
    require(settled.current_samples.emplace(sample, hash).first->second == hash, "sample of the trace",
            sample.trace);
  for (const auto& [name, hash] : part.current_sources)
    require(settled.current_sources.emplace(name, hash).first->second == hash, "source of the policy", name);
}

void merge_part(Store& whole, const MergePart& part, Catalog& settled) {
  const Store store = load_store(part.path);
  try {
    const Catalog catalog =
        part.receipt ? without_outdated_names(store.catalog(), part.receipt->catalog, whole.catalog())
                     : store.catalog();
    check_same_names(catalog, settled);
    merge_store(whole, store, catalog);
  } catch (const InputError& error) {
    throw error.at({part.path});
  }
}

void merge_parts(const std::vector<MergePart>& parts, const std::string& output) {
  StoreWriter writer(output);
  Catalog settled;
  for (const MergePart& part : parts) merge_part(writer.store(), part, settled);
  if (const std::string news = superseded_text(writer.save()); !news.empty()) tell(news);
  for (const MergePart& part : parts) {
    if (part.receipt) remove_receipt(part.path);
  }
  StoreOverview overview = survey_store(writer.store(), output);
  overview.writer.reset();
  tell(fmt::format("Merged {} into {}, which has {}{}.\nLatest grid: {}.", counted(parts.size(), "store"),
                   output, counted(overview.rows, "row"),
                   overview.failed == 0 ? "" : ", " + grouped(overview.failed) + " of them failed",
                   overview.progress()));
}

}  // namespace

int merge_command(const Arguments& arguments) {
  po::options_description options;
  options.add_options()("output,o", po::value<std::string>()->value_name("FILE")->required(),
                        "the store to write or to add to");
  options.add_options()("array-job", po::value<std::string>()->value_name("ID"),
                        "merge only the stores that this SLURM array made, and name the rest");
  const auto given = parse_options(arguments, merge_usage, options);
  if (!given) return 0;
  const std::vector<std::string> paths = operands(*given, 1, SIZE_MAX, "the stores to merge");
  std::vector<MergePart> parts;
  if (given->contains("array-job")) {
    parts = parts_of_array(paths, (*given)["array-job"].as<std::string>());
  } else {
    for (const std::string& path : paths) parts.push_back({path});
  }
  if (!parts.empty()) merge_parts(parts, (*given)["output"].as<std::string>());
  if (parts.size() == paths.size()) return 0;
  tell(fmt::format("Left out {} of {}. Submit the array again for the rest.",
                   grouped(paths.size() - parts.size()), counted(paths.size(), "shard")));
  return 1;
}

}  // namespace arcsweep
