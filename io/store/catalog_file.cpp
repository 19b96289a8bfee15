#include "io/store/catalog_file.hpp"

#include "io/store/datasets.hpp"
#include "io/trace_summary.hpp"

namespace arcsweep {
namespace {

void write_spellings(hdf5::Group& group, const std::map<std::string, std::string>& spellings) {
  for (const auto& [parameter, spelling] : spellings) group.set_attribute(parameter, spelling);
}

std::map<std::string, std::string> read_spellings(const hdf5::Group& group) {
  std::map<std::string, std::string> spellings;
  for (const std::string& name : group.attribute_names())
    spellings[name] = group.attribute<std::string>(name);
  return spellings;
}

void write_policies(hdf5::Group& root, const Catalog& catalog) {
  hdf5::Group policies = root.create_group("policies");
  for (const auto& [name, defaults] : catalog.defaults) {
    hdf5::Group policy = policies.create_group(name);
    write_spellings(policy, defaults);
    const auto followers = catalog.follows.find(name);
    if (followers == catalog.follows.end() || followers->second.empty()) continue;
    hdf5::Group follows = policy.create_group("follows");
    write_spellings(follows, followers->second);
  }
  if (catalog.sources.empty()) return;
  hdf5::Group sources = root.create_group("sources");
  for (const auto& [hash, text] : catalog.sources) sources.write(hash, std::vector{text});
}

void read_policies(const hdf5::Group& root, Catalog& catalog) {
  const hdf5::Group policies = root.group("policies");
  for (const std::string& name : policies.names()) {
    const hdf5::Group policy = policies.group(name);
    catalog.defaults[name] = read_spellings(policy);
    if (policy.contains("follows")) catalog.follows[name] = read_spellings(policy.group("follows"));
  }
  if (!root.contains("sources")) return;
  const hdf5::Group sources = root.group("sources");
  for (const std::string& hash : sources.names())
    catalog.sources[hash] = read_exactly<std::string>(sources.dataset(hash), 1).front();
}

void write_grids(hdf5::Group& root, const Catalog& catalog) {
  hdf5::Group grids = root.create_group("grids");
  write_each<std::string>(grids, "id", catalog.grids, &GridRecord::id);
  write_each<std::string>(grids, "text", catalog.grids, &GridRecord::text);
  write_each<std::int64_t>(grids, "points", catalog.grids, &GridRecord::points);
  write_each<std::int64_t>(grids, "done", catalog.grids, &GridRecord::done);
  if (catalog.rank_by != Measure::misses)
    root.set_attribute("rank_by", std::string(measure_name(catalog.rank_by)));
  if (catalog.left_out.empty()) return;
  hdf5::Group left_out = root.create_group("left_out");
  write_each<std::string>(left_out, "trace", catalog.left_out, &LeftOut::trace);
  write_each<std::string>(left_out, "size", catalog.left_out, &LeftOut::size);
  write_each<std::string>(left_out, "reason", catalog.left_out, &LeftOut::reason);
}

void read_grids(const hdf5::Group& root, Catalog& catalog) {
  const hdf5::Group grids = root.group("grids");
  const auto ids = grids.dataset("id").read<std::string>();
  const auto texts = read_exactly<std::string>(grids.dataset("text"), ids.size());
  const auto points = read_exactly<std::uint64_t>(grids.dataset("points"), ids.size());
  const auto done = read_exactly<std::uint64_t>(grids.dataset("done"), ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i)
    catalog.grids.push_back({ids[i], texts[i], points[i], done[i]});
  if (root.has_attribute("rank_by")) catalog.rank_by = parse_measure(root.attribute<std::string>("rank_by"));
  if (!root.contains("left_out")) return;
  const hdf5::Group left_out = root.group("left_out");
  const auto traces = left_out.dataset("trace").read<std::string>();
  const auto sizes = read_exactly<std::string>(left_out.dataset("size"), traces.size());
  const auto reasons = read_exactly<std::string>(left_out.dataset("reason"), traces.size());
  for (std::size_t i = 0; i < traces.size(); ++i)
    catalog.left_out.push_back({traces[i], sizes[i], reasons[i]});
}

}  // namespace

void write_catalog(hdf5::Group& root, const Catalog& catalog) {
  hdf5::Group traces = root.create_group("traces");
  for (const auto& [hash, summary] : catalog.traces) {
    hdf5::Group trace = traces.create_group(hash);
    write_summary(trace, summary);
  }
  write_policies(root, catalog);
  write_grids(root, catalog);
}

Catalog read_catalog(const hdf5::Group& root) {
  Catalog catalog;
  const hdf5::Group traces = root.group("traces");
  for (const std::string& hash : traces.names()) catalog.traces[hash] = read_summary(traces.group(hash));
  read_policies(root, catalog);
  read_grids(root, catalog);
  return catalog;
}

}  // namespace arcsweep
