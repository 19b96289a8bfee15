#include "io/trace_summary.hpp"

namespace arcsweep {
namespace {

// Calls `visit(name, number)` for each number of a summary, whether const or not.
template <class Summary, class Visit>
void visit_numbers(Summary& summary, Visit visit) {
  visit("accesses", summary.shape.accesses);
  visit("writes", summary.shape.writes);
  visit("runs", summary.shape.runs);
  visit("footprint", summary.shape.footprint);
  visit("footprint_bytes", summary.shape.footprint_bytes);
  visit("page_bytes", summary.shape.page_bytes);
  visit("priorities", summary.shape.priorities);
  visit("has_times", summary.shape.has_times);
  visit("has_sizes", summary.shape.has_sizes);
  visit("requests", summary.requests);
  visit("touched_once", summary.touched_once);
  visit("span_ns", summary.span_ns);
}

template <class Fields, class Visit>
void visit_sampling(Fields& sampling, Visit visit) {
  visit("share", sampling.share);
  visit("seed", sampling.seed);
  visit("accesses", sampling.accesses);
  visit("writes", sampling.writes);
  visit("bytes", sampling.bytes);
  visit("footprint", sampling.footprint);
  visit("footprint_bytes", sampling.footprint_bytes);
}

template <class Value>
void write_table(hdf5::Group group, const std::map<std::string, Value>& table) {
  for (const auto& [name, value] : table) group.set_attribute(name, value);
}

template <class Value>
std::map<std::string, Value> read_table(const hdf5::Group& group) {
  std::map<std::string, Value> table;
  for (const std::string& name : group.attribute_names()) table[name] = group.attribute<Value>(name);
  return table;
}

std::vector<std::uint64_t> read_samples(const hdf5::Group& group, const std::string& name) {
  const hdf5::Dataset dataset = group.dataset(name);
  if (dataset.size() > ActivePages::most_samples) group.refuse("the dataset " + name + " is too long");
  return dataset.read<std::uint64_t>();
}

}  // namespace

void write_summary(hdf5::Group& group, const TraceSummary& summary) {
  group.set_attribute("hash", summary.hash);
  visit_numbers(summary, [&](const char* name, auto number) {
    group.set_attribute(name, static_cast<std::uint64_t>(number));
  });
  group.set_attribute("reads", summary.shape.accesses - summary.shape.writes);
  group.set_attribute_list("sources", summary.sources);
  write_table(group.create_group("settings"), summary.settings);
  write_table(group.create_group("skipped"), summary.skipped);
  if (!summary.settled.empty()) write_table(group.create_group("settled"), summary.settled);
  if (!summary.notes.empty()) group.set_attribute_list("notes", summary.notes);
  if (summary.sampling.sampled()) {
    hdf5::Group sampling = group.create_group("sampling");
    visit_sampling(summary.sampling,
                   [&](const char* name, auto number) { sampling.set_attribute(name, number); });
  }
  group.write("position", summary.active_pages.position);
  group.write("unique", summary.active_pages.unique);
  group.write("active", summary.active_pages.active);
}

TraceSummary read_summary(const hdf5::Group& group) {
  TraceSummary summary;
  summary.hash = group.attribute<std::string>("hash");
  visit_numbers(summary, [&]<class Number>(const char* name, Number& number) {
    number = static_cast<Number>(group.attribute<std::uint64_t>(name));
  });
  summary.sources = group.attribute_list<std::string>("sources");
  summary.settings = read_table<std::string>(group.group("settings"));
  summary.skipped = read_table<std::uint64_t>(group.group("skipped"));
  if (group.contains("settled")) summary.settled = read_table<std::uint64_t>(group.group("settled"));
  if (group.has_attribute("notes")) summary.notes = group.attribute_list<std::string>("notes");
  if (group.contains("sampling")) {
    const hdf5::Group sampling = group.group("sampling");
    visit_sampling(summary.sampling, [&]<class Number>(const char* name, Number& number) {
      number = sampling.attribute<Number>(name);
    });
  }
  summary.active_pages = {read_samples(group, "position"), read_samples(group, "unique"),
                          read_samples(group, "active")};
  return summary;
}

}  // namespace arcsweep
