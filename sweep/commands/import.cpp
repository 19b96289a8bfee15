// `sweep import`

#include "io/import.hpp"

#include <algorithm>
#include <iostream>

#include <fmt/format.h>

#include "io/generators/generate.hpp"
#include "io/import/settings.hpp"
#include "sweep/options.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view import_usage = R"(Usage: sweep import SOURCE... -o trace.h5 [OPTIONS]
       sweep import --generate PATTERN --accesses N -o trace.h5 [OPTIONS]

Turns raw traces into one HDF5 trace. A source may be compressed or an archive, and - is standard input.
A grid imports its own traces: each option here is also a key of a [[trace]] block, with _ for -.

  sweep import hm_0.csv.gz -o hm_0.h5
  sweep import day*.blkparse --ops reads --to-time 2h -o week.h5
  sweep import io.csv --columns offset=lbn,length=size,op=op --offset-unit 512 -o io.h5
  sweep import --generate zipf --objects 10000 --accesses 1000000 --alpha 0.8 -o zipf.h5

Formats:)";

std::string import_flag(std::string_view option) {
  std::string flag(option);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

std::string import_help() {
  std::string help(import_usage);
  std::size_t listed = 0;
  for (const std::string_view format : format_names())
    help += fmt::format("{} {}", listed++ % 10 == 0 ? "\n " : "", format);
  return help;
}

po::options_description import_flags(const std::vector<OptionHelp>& options) {
  po::options_description flags(110);
  flags.add_options()("output,o", po::value<std::string>()->required()->value_name("FILE"),
                      "the trace to write");
  for (const OptionHelp& option : options) {
    const std::string flag = import_flag(option.name);
    const std::string help(option.help);
    if (option.value.empty()) {
      flags.add_options()(flag.c_str(), help.c_str());
    } else {
      flags.add_options()(flag.c_str(), po::value<Arguments>()->value_name(std::string(option.value)),
                          help.c_str());
    }
  }
  return flags;
}

TraceSource source_given(const po::variables_map& given, const std::vector<OptionHelp>& options) {
  TraceSource source;
  const bool generated = given.count("generate") != 0;
  for (const std::string& file : operands(given, generated ? 0 : 1, SIZE_MAX, "the trace to import"))
    source.files.emplace_back(file);
  for (const OptionHelp& known : options) {
    const std::string flag = import_flag(known.name);
    if (given.count(flag) == 0) continue;
    Option option{std::string(known.name)};
    const Arguments values = known.value.empty() ? Arguments{"true"} : given[flag].as<Arguments>();
    if (values.size() == 1) {
      option.text = values.front();
    } else {
      for (const std::string& value : values) option.items.push_back({"", value});
    }
    source.options.push_back(std::move(option));
  }
  if (!generated && given.count("rate") != 0)
    throw InputError("--rate is for generators", "For a trace without times, give `rate` in the grid.");
  return source;
}

}  // namespace

int import_command(const Arguments& arguments) {
  std::vector<OptionHelp> options(import_options().begin(), import_options().end());
  options.insert(options.end(), generator_options().begin(), generator_options().end());
  const auto given = parse_options(arguments, import_help(), import_flags(options));
  if (!given) return 0;
  const auto output = (*given)["output"].as<std::string>();
  const TraceSummary summary = import_trace(source_given(*given, options), output);
  const auto format = summary.settings.find("format");
  std::cerr << fmt::format(
      "{}: {} accesses ({} writes) to {} {}{}; rows skipped: {}\n", output, summary.shape.accesses,
      summary.shape.writes, summary.shape.footprint, summary.shape.page_bytes == 0 ? "objects" : "pages",
      format == summary.settings.end() ? "" : ", read as " + format->second, describe_skipped(summary));
  return 0;
}

}  // namespace arcsweep
