#include "io/generators/workload.hpp"

#include <limits>
#include <optional>

#include <fmt/format.h>

#include "io/formats/record.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t most_generated = 100'000'000'000;  // Accesses, or objects.
constexpr int deepest_parts = 16;
constexpr std::uint64_t scan_keys_from = std::uint64_t{1} << 62;
constexpr std::uint64_t keys_a_scan = std::uint64_t{1} << 40;

bool has_parts(Pattern pattern) { return pattern == Pattern::phases || pattern == Pattern::mixture; }

void parse_object_size(const Option& option, RequestTraits& traits) {
  traits.sizes_bytes.clear();
  traits.sizes_are_range = !option.items.empty() && !option.items.front().name.empty();
  if (!traits.sizes_are_range) {
    for (const Option& item : option.list()) traits.sizes_bytes.push_back(item.bytes(largest_object_bytes));
    return;
  }
  const std::vector<std::string_view> ends{"from", "to"};
  refuse_unknown_options(option.items, ends);
  for (const std::string_view end : ends) {
    if (const Option* size = find_option(option.items, end))
      traits.sizes_bytes.push_back(size->bytes(largest_object_bytes));
  }
  if (traits.sizes_bytes.size() != 2 || traits.sizes_bytes[0] > traits.sizes_bytes[1])
    option.refuse("this is no range", R"(Write it like { from = "4KiB", to = "1MiB" }.)");
}

void set_workload(const Option& option, Workload& workload) {
  const std::string& name = option.name;
  if (name == "accesses") workload.accesses = option.whole(1, most_generated);
  if (name == "weight") workload.weight = option.real(1e-9, 1e9);
  if (name == "objects") workload.objects = option.whole(1, most_generated);
  if (name == "alpha") workload.alpha = option.real(0, 10);
  if (name == "first") workload.first_key = option.whole(0, std::numeric_limits<std::int64_t>::max());
  if (name == "drift") workload.drift_accesses = option.whole(1, most_generated);
  RequestTraits& traits = workload.traits;
  if (name == "write_share") traits.write_share = option.real(0, 1);
  if (name == "priority") traits.priority = static_cast<int>(option.whole(0, 255));
  if (name == "rate") traits.rate = option.real(1e-3, 1e9);
  if (name == "request_pages") traits.request_pages = option.whole(1, longest_request_pages);
  if (name == "object_size") parse_object_size(option, traits);
}

std::vector<std::string_view> valid_names(Pattern pattern, const Workload* parent) {
  std::vector<std::string_view> names{"generate", "write_share",   "priority",
                                      "rate",     "request_pages", "object_size"};
  names.emplace_back(parent != nullptr && parent->pattern == Pattern::mixture ? "weight" : "accesses");
  if (parent == nullptr) names.emplace_back("seed");
  names.emplace_back(has_parts(pattern) ? "parts" : "first");
  if (!has_parts(pattern) && pattern != Pattern::scan) names.insert(names.end(), {"objects", "drift"});
  if (pattern == Pattern::zipf) names.emplace_back("alpha");
  if (pattern == Pattern::phases) names.emplace_back("repeat");
  return names;
}

class WorkloadParser {
 public:
  Workload parse(std::span<const Option> options, std::span<const std::string_view> others,
                 const Workload* parent, int depth) {
    const Option& kind = *find_option(options, "generate");
    if (depth > deepest_parts)
      kind.refuse(fmt::format("parts nest over {} deep", deepest_parts), "Flatten them.");
    Workload workload{
        static_cast<Pattern>(kind.choice({"zipf", "uniform", "loop", "scan", "phases", "mixture"}))};
    std::vector<std::string_view> valid = valid_names(workload.pattern, parent);
    valid.insert(valid.end(), others.begin(), others.end());
    refuse_unknown_options(options, valid);

    if (parent != nullptr) workload.traits = parent->traits;
    if (workload.pattern == Pattern::scan) workload.first_key = scan_keys_from + keys_a_scan * scans_++;
    for (const Option& option : options) set_workload(option, workload);
    if (has_parts(workload.pattern)) {
      parse_parts(options, workload, depth);
    } else {
      check_leaf(kind, workload);
    }
    if (workload.accesses == 0 && (parent == nullptr || parent->pattern == Pattern::phases))
      kind.refuse(kind.text + " needs a length", "Give `accesses`.");
    return workload;
  }

 private:
  void parse_parts(std::span<const Option> options, Workload& workload, int depth) {
    const std::string example =
        R"(Give a list like parts = [{ generate = "scan", ... }, { generate = "zipf", ... }].)";
    const Option* parts = find_option(options, "parts");
    if (parts == nullptr) find_option(options, "generate")->refuse("it has no parts", example);
    __uint128_t total = 0;
    for (const Option& part : parts->list()) {
      if (find_option(part.items, "generate") == nullptr) part.refuse("a part has no `generate`", example);
      workload.parts.push_back(parse(part.items, {}, &workload, depth + 1));
      total += workload.parts.back().accesses;
    }
    if (workload.pattern != Pattern::phases) return;
    if (const Option* repeat = find_option(options, "repeat")) {
      if (workload.accesses != 0)
        repeat->refuse("`accesses` already gives the length", "Keep one of the two.");
      total *= repeat->whole(1, most_generated);
    }
    if (total > most_generated)
      parts->refuse(fmt::format("they have over {} accesses", most_generated), "Shorten them.");
    if (workload.accesses == 0) workload.accesses = static_cast<std::uint64_t>(total);
  }

  void check_leaf(const Option& kind, const Workload& workload) {
    const RequestTraits& traits = workload.traits;
    if (workload.objects == 0 && workload.pattern != Pattern::scan)
      kind.refuse(kind.text + " needs objects to draw from", "Give `objects`.");
    if (!traits.sizes_bytes.empty() && traits.request_pages != 1)
      kind.refuse("objects with sizes have no pages", "Give either `object_size` or `request_pages`.");
    if (!first_traits_) first_traits_ = traits;
    if ((traits.rate == 0) != (first_traits_->rate == 0) ||
        (traits.priority < 0) != (first_traits_->priority < 0) ||
        traits.sizes_bytes.empty() != first_traits_->sizes_bytes.empty()) {
      kind.refuse("only some parts have a rate, a priority or an object size",
                  "Give it to all of them, or once beside `parts` for them to inherit.");
    }
  }

  std::uint64_t scans_ = 0;
  std::optional<RequestTraits> first_traits_;
};

}  // namespace

Workload parse_workload(std::span<const Option> options, std::span<const std::string_view> others) {
  return WorkloadParser().parse(options, others, nullptr, 0);
}

}  // namespace arcsweep
