#include "io/import/settings.hpp"

#include <algorithm>
#include <array>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "io/generators/generate.hpp"
#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t largest_unit_bytes = std::uint64_t{1} << 30;
constexpr double least_sampling = 0.999e-6;
constexpr std::uint64_t any_count = std::numeric_limits<std::uint64_t>::max();

// Those that generators share come first.
constexpr std::size_t shared_options = 8;
constexpr std::array<OptionHelp, 27> all_import_options{{
    {"page_size", "BYTES", "the size of a page (4KiB; 512 for arc)"},
    {"ops", "WHICH", "keep all (the default), reads or writes"},
    {"from_access", "N", "keep the accesses from this one on, counted from 0"},
    {"to_access", "N", "keep the accesses before this one"},
    {"from_time", "TIME", "keep the requests from this long after the first, such as 10min"},
    {"to_time", "TIME", "keep the requests before this long after the first"},
    {"sampling", "SHARE", "keep this share of the keys, such as 1%: results are then estimates"},
    {"sampling_seed", "N", "which keys those are (1)"},
    {"device", "NAME", "keep only this device; may be repeated"},
    {"split", "device", "make a trace of each device; the output is then a folder"},
    {"deletes", "HOW", "a delete makes the key's next request a miss (remove, the default), or is a write"},
    {"expire", "", "a request after an object's time to live is to a new object"},
    {"unknown_sizes", "HOW", "take the object's known size (infer, the default), or the key's (logged)"},
    {"format", "NAME", "needed only where the content does not tell"},
    {"header_lines", "N", "the lines above the data, if they are not told apart by themselves"},
    {"skip_bad_rows", "", "count malformed rows and go on"},
    {"members", "PATTERN", "read only these files of an archive; may be repeated"},
    {"combine", "HOW",
     "several files: join in natural order (the default), listed, merge by time, alternate"},
    {"addresses", "HOW", "between files: shared (the default) or separate"},
    {"columns", "MAP", "csv: roles and their columns, such as offset=lbn,length=4,op=3"},
    {"separator", "NAME", "csv: comma, tab, semicolon, bar or blanks, where the content does not tell"},
    {"offset_unit", "BYTES", "csv: what an offset counts (1)"},
    {"length_unit", "BYTES", "csv: what a length or size counts (1)"},
    {"time_unit", "TIME", "csv, hdf5: what a time counts, such as us or 100ns (s)"},
    {"write_ops", "WORDS", "csv: the spellings of a write; the rest are reads"},
    {"read_ops", "WORDS", "csv: the spellings of a read; with both lists, the rest are skipped"},
    {"delete_ops", "WORDS", "csv: the spellings of a delete (delete, del)"},
}};

std::vector<std::string> texts_in(const Option& option) {
  std::vector<std::string> texts;
  for (const Option& item : option.list()) texts.emplace_back(trim(item.scalar()));
  return texts;
}

std::vector<std::string> words_in(const Option& option) {
  std::vector<std::string> words;
  for (const std::string& text : texts_in(option)) {
    for (const std::string_view word : split(text, ',')) words.push_back(lower_case(word));
  }
  return words;
}

// A table, or "role=column,role=column".
std::vector<Option> column_pairs(const Option& option) {
  if (!option.items.empty() && !option.items.front().name.empty()) return option.items;
  std::vector<Option> pairs;
  for (const std::string& text : texts_in(option)) {
    for (const std::string_view pair : split(text, ',')) {
      const std::vector<std::string_view> sides = split(pair, '=');
      if (sides.size() != 2)
        option.refuse(in_quotes(pair) + " is not role=column", "Write it like key=id,op=3.");
      pairs.push_back({lower_case(sides[0]), std::string(sides[1]), {}, option.where});
    }
  }
  return pairs;
}

std::map<std::string, std::string> parse_columns(const Option& option) {
  const std::vector<Option> pairs = column_pairs(option);
  refuse_unknown_options(pairs, column_roles);
  std::map<std::string, std::string> columns;
  for (const Option& pair : pairs) {
    const std::string column(trim(pair.scalar()));
    if (digits_value(column) && (*digits_value(column) == 0 || *digits_value(column) >= Row::most_fields))
      pair.refuse("there is no column " + column, "Count columns from 1.");
    if (!columns.emplace(pair.name, column).second) pair.refuse("it is mapped twice", "Keep one.");
  }
  if (!roles_are_complete(columns))
    option.refuse("they do not describe a request",
                  "Map either key (and perhaps size), or offset and length.");
  return columns;
}

std::uint64_t parse_time_unit(Option option) {
  option.text = trim(option.scalar());
  if (std::isalpha(static_cast<unsigned char>(option.text.front())) != 0) option.text.insert(0, "1");
  const std::int64_t unit_ns = option.duration_ns();
  if (unit_ns == 0) option.refuse("it is less than a nanosecond", "Give a unit such as s, ms, us or 100ns.");
  return unit_ns;
}

void set_reading(const Option& option, ReadSettings& read) {
  const std::string& name = option.name;
  if (name == "format") read.format = format_names()[option.choice(format_names())];
  if (name == "header_lines") read.header_lines = option.whole(0, any_count);
  if (name == "members") read.members = texts_in(option);
  if (name == "columns") read.columns = parse_columns(option);
  if (name == "separator")
    read.separator = separators[option.choice({"comma", "tab", "semicolon", "bar", "blanks"})];
  if (name == "offset_unit") read.offset_unit_bytes = option.bytes(largest_unit_bytes);
  if (name == "length_unit") read.length_unit_bytes = option.bytes(largest_unit_bytes);
  if (name == "time_unit") read.time_unit_ns = parse_time_unit(option);
  if (name == "read_ops") read.read_ops = words_in(option);
  if (name == "write_ops") read.write_ops = words_in(option);
  if (name == "delete_ops") read.delete_ops = words_in(option);
}

// A bare "1" could be all of the keys or one in a hundred.
double parse_sampling(const Option& option) {
  const std::optional<Ratio> percent = parse_percent(option.scalar());
  const std::optional<double> plain = parse_real(option.text);
  const double share = percent ? percent->of(1) : plain && *plain < 1 ? *plain : 0;
  if (!(share >= least_sampling && share <= 1))
    option.refuse(in_quotes(option.text) + " is not valid",
                  "Give a share from 0.0001% to 100%, such as \"1%\".");
  return share;
}

void set_importing(const Option& option, ImportSettings& settings) {
  const std::string& name = option.name;
  if (name == "page_size") settings.page_bytes = option.bytes(largest_unit_bytes);
  if (name == "skip_bad_rows") settings.skip_bad_rows = option.choice({"false", "true"}) == 1;
  if (name == "combine")
    settings.combine = static_cast<Combine>(option.choice({"join", "listed", "merge", "alternate"}));
  if (name == "addresses") settings.separate_addresses = option.choice({"shared", "separate"}) == 1;
  if (name == "ops") settings.operations = static_cast<Operations>(option.choice({"all", "reads", "writes"}));
  if (name == "device") settings.devices = texts_in(option);
  if (name == "split") settings.split = option.choice({"device"}) == 0;
  if (name == "deletes") settings.deletes_are_writes = option.choice({"remove", "write"}) == 1;
  if (name == "expire") settings.expire = option.choice({"false", "true"}) == 1;
  if (name == "unknown_sizes") settings.infer_sizes = option.choice({"infer", "logged"}) == 0;
  if (name == "sampling") settings.sampling = parse_sampling(option);
  if (name == "sampling_seed") settings.sampling_seed = option.whole(0, any_count);
  if (name == "from_access") settings.accesses.first = option.whole(0, any_count);
  if (name == "to_access") settings.accesses.end = option.whole(1, any_count);
  if (name == "from_time") settings.times_ns.first = option.duration_ns();
  if (name == "to_time") settings.times_ns.end = option.duration_ns();
  if (settings.accesses.first >= settings.accesses.end || settings.times_ns.first >= settings.times_ns.end)
    option.refuse("the range is empty", "Let it end after it begins.");
}

std::vector<std::string_view> names_of(std::span<const OptionHelp> options) {
  std::vector<std::string_view> names;
  for (const OptionHelp& option : options) names.push_back(option.name);
  return names;
}

}  // namespace

std::span<const OptionHelp> import_options() { return all_import_options; }

std::vector<std::string_view> import_option_names() {
  std::vector<std::string_view> names = names_of(all_import_options);
  names.insert(names.end(), {"generate", "rate"});
  return names;
}

ImportSettings parse_settings(const TraceSource& source) {
  ImportSettings settings;
  if (find_option(source.options, "generate") != nullptr) {
    settings.generator = source.options;
    check_generator(source.options, names_of(import_options().first(shared_options)));
  } else {
    refuse_unknown_options(source.options, import_option_names());
  }
  for (const Option& option : source.options) {
    set_reading(option, settings.read);
    set_importing(option, settings);
  }
  if (const Option* seed = find_option(source.options, "sampling_seed");
      seed != nullptr && find_option(source.options, "sampling") == nullptr)
    seed->refuse("nothing is sampled", "Give a sampling too, or leave the seed out.");
  if (const Option* columns = find_option(source.options, "columns")) {
    if (settings.read.format.empty()) settings.read.format = "csv";
    if (settings.read.format != "csv")
      columns->refuse("the format " + settings.read.format + " has fixed columns",
                      "Leave out one of the two.");
  }
  return settings;
}

std::map<std::string, std::string> spelled_settings(const TraceSource& source) {
  std::map<std::string, std::string> spelled;
  for (const Option& option : source.options) spelled[option.name] = option.spelling();
  if (!spelled.contains("generate")) spelled.erase("rate");  // For files it applies at replay.
  if (const Option* sampling = find_option(source.options, "sampling");
      sampling != nullptr && parse_sampling(*sampling) == 1) {
    spelled.erase("sampling");
    spelled.erase("sampling_seed");
  }
  return spelled;
}

}  // namespace arcsweep
