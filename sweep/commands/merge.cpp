#include "io/store/merge.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/store/load.hpp"
#include "io/store/writer.hpp"
#include "sweep/options.hpp"
#include "sweep/run/messages.hpp"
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

// Parts are of one age, so nothing would tell which content is the one to keep current.
void check_same_traces(const Catalog& part, std::map<std::string, std::string>& hashes_by_name) {
  for (const auto& [name, hash] : part.current_hashes) {
    if (hashes_by_name.emplace(name, hash).first->second == hash) continue;
    throw InputError(fmt::format("the stores disagree on the content of the trace {}", in_quotes(name)),
                     "Run the grid again into the older part, or merge one part at a time, the newest last.");
  }
}

}  // namespace

int merge_command(const Arguments& arguments) {
  po::options_description options;
  options.add_options()("output,o", po::value<std::string>()->value_name("FILE")->required(),
                        "the store to write or to add to");
  const auto given = parse_options(arguments, merge_usage, options);
  if (!given) return 0;
  const std::vector<std::string> parts = operands(*given, 1, SIZE_MAX, "the stores to merge");
  const auto& output = (*given)["output"].as<std::string>();
  StoreWriter writer(output);
  std::map<std::string, std::string> hashes_by_name;
  for (const std::string& path : parts) {
    const Store part = load_store(path);
    try {
      check_same_traces(part.catalog(), hashes_by_name);
      merge_store(writer.store(), part);
    } catch (const InputError& error) {
      throw error.at({path});
    }
  }
  writer.save();
  StoreOverview overview = survey_store(writer.store(), output);
  overview.writer.reset();
  tell(fmt::format("Merged {} into {}, which has {}{}.\nLatest grid: {}.", counted(parts.size(), "store"),
                   output, counted(overview.rows, "row"),
                   overview.failed == 0 ? "" : ", " + grouped(overview.failed) + " of them failed",
                   overview.progress()));
  return 0;
}

}  // namespace arcsweep
