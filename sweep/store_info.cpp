#include "sweep/store_info.hpp"

#include <fmt/format.h>

#include "io/store/store_file.hpp"
#include "sweep/stored.hpp"
#include "sweep/view/json.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

std::string names_with_rows(const std::map<std::string, std::size_t>& rows_by_name) {
  std::vector<std::string> texts;
  texts.reserve(rows_by_name.size());
  for (const auto& [name, rows] : rows_by_name) texts.push_back(fmt::format("{} ({})", name, grouped(rows)));
  return fmt::format("{}", fmt::join(texts, ", "));
}

}  // namespace

bool is_store(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_store_file(path) || (!std::filesystem::exists(path, ignored) && store_exists(path));
}

int store_info(const std::filesystem::path& path, bool json) {
  const StoreOverview overview = survey_store(load_store(path), path);
  if (json) {
    print_json(overview);
    return 0;
  }
  print_facts({{"results store", path.string()},
               {"rows", grouped(overview.rows)},
               {"failed", grouped(overview.failed)},
               {"superseded", grouped(overview.superseded)},
               {"traces", names_with_rows(overview.rows_by_trace)},
               {"policies", names_with_rows(overview.rows_by_policy)},
               {"grids", grouped(overview.grids)},
               {"latest grid", overview.progress()}});
  return 0;
}

}  // namespace arcsweep
