#include "sweep/grid/trace_block.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <set>

#include <fmt/format.h>
#include <fnmatch.h>
#include <glob.h>

#include "core/base/text.hpp"
#include "core/point.hpp"
#include "io/formats/read.hpp"
#include "io/import/natural_order.hpp"
#include "sweep/grid/checks.hpp"

namespace arcsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t most_trace_samples = 1000;

// The keys that are the grid's business; all others are settings of the import.
constexpr std::array<std::string_view, 9> own_trace_keys{
    "name", "path", "exclude", "sizes", "size_unit", "warmup", "rate", "sampling", "sampling_seed"};

std::string without_wildcards(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("*?[\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::vector<fs::path> matching_files(const Node& node, const fs::path& folder) {
  if (node.text == "-") return {"-"};
  const fs::path literal = grid_path(node, folder);
  std::error_code ignored;
  if (node.text.find_first_of("*?[") == std::string::npos || fs::exists(literal, ignored)) return {literal};
  glob_t found{};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> owner(&found, globfree);
  ::glob(grid_path(node, without_wildcards(folder.string())).c_str(), 0, nullptr, &found);
  std::vector<fs::path> files(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  std::erase_if(files,
                [&](const fs::path& file) { return fs::is_directory(file, ignored) || is_note(file); });
  if (!files.empty()) return files;
  node.refuse("no file matches " + in_quotes(node.text),
              "Check the pattern; paths are relative to the grid file.");
}

std::vector<fs::path> block_files(const Node& path, const fs::path& folder) {
  if (path.shape != Node::Shape::list) return matching_files(path, folder);
  if (path.items.empty()) path.refuse("the list is empty", "Give at least one file.");
  std::vector<fs::path> files;
  for (const Node& item : path.items) {
    for (fs::path& file : matching_files(item, folder)) files.push_back(std::move(file));
  }
  return files;
}

// A pattern with a slash is a path, like those of `path`. Any other is matched against the file's name.
bool is_excluded(const fs::path& file, const Node& pattern, const fs::path& folder) {
  const std::string& text = pattern.scalar(R"(["*_old*"])");
  if (text.find('/') == std::string::npos)
    return file.filename() == text || ::fnmatch(text.c_str(), file.filename().c_str(), 0) == 0;
  const auto plain = [](const fs::path& path) { return path.lexically_normal().string(); };
  return ::fnmatch(plain(grid_path(pattern, without_wildcards(folder.string()))).c_str(), plain(file).c_str(),
                   0) == 0;
}

void drop_excluded(std::vector<fs::path>& files, const Node& exclude, const fs::path& folder) {
  for (const Node& pattern : exclude.listed())
    std::erase_if(files, [&](const fs::path& file) { return is_excluded(file, pattern, folder); });
  if (files.empty()) exclude.refuse("it drops every file of this block", "Narrow it, or remove the block.");
}

// All but the name and the files.
GridTrace trace_settings(const Node& block, bool generated) {
  GridTrace trace{.source = {.where = block.where}, .rate = {"rate", fmt::to_string(default_rate)}};
  if (const Node* sizes = block.find("sizes")) trace.sizes = size_axis(*sizes);
  trace.shares_of_bytes = read_size_unit(block);
  if (const Node* warmup = block.find("warmup")) trace.warmup = warmup_axis(*warmup);
  if (const Node* rate = block.find("rate")) {
    trace.rate = rate_axis(*rate);
    if (generated) trace.source.options.push_back({"rate", rate->scalar("1000"), {}, rate->where});
  }
  for (const Node& item : block.items) {
    if (std::ranges::find(own_trace_keys, item.name) != own_trace_keys.end()) continue;
    if (item.shape != Node::Shape::scalar && item.items.empty())
      item.refuse("it is empty", "Give a value, or remove the key.");
    trace.source.options.push_back(item.as_option());
  }
  return trace;
}

GridTrace generated_trace(const Node& block, const Node& generator) {
  for (const std::string key : {"path", "exclude"}) {
    if (const Node* node = block.find(key))
      node->refuse("a generated trace has no file",
                   "Remove either " + key + " or generate, or write two [[trace]] blocks.");
  }
  GridTrace trace = trace_settings(block, true);
  trace.name = generator.scalar(R"("zipf")");
  return trace;
}

std::vector<GridTrace> file_traces(const Node& block, const fs::path& folder) {
  std::vector<std::string_view> keys(own_trace_keys.begin(), own_trace_keys.end());
  for (const std::string_view key : import_option_names()) {
    if (std::ranges::find(keys, key) == keys.end()) keys.push_back(key);
  }
  const Node* path = block.find("path");
  if (path == nullptr && std::ranges::find(keys, "generate") == keys.end()) keys.emplace_back("generate");
  block.allow_keys(keys);
  if (path == nullptr) {
    throw InputError(block.where, "this [[trace]] has no source",
                     R"(Add path = "traces/P3.lis", or generate = "zipf".)");
  }
  GridTrace common = trace_settings(block, false);
  common.source.where = path->where;
  std::vector<fs::path> files = block_files(*path, folder);
  if (const Node* exclude = block.find("exclude")) drop_excluded(files, *exclude, folder);
  const bool combined = block.find("combine") != nullptr;
  if (!combined) std::ranges::stable_sort(files, naturally_before, default_trace_name);
  std::vector<GridTrace> traces;
  for (const fs::path& file : files) {
    if (traces.empty() || !combined) {
      traces.push_back(common);
      traces.back().name = default_trace_name(file);
    }
    traces.back().source.files.push_back(file);
  }
  return traces;
}

}  // namespace

fs::path grid_path(const Node& node, const fs::path& folder) {
  const std::string& text = node.scalar(R"("folder/file")");
  const char* home = std::getenv("HOME");
  if (text.starts_with("~/") && home != nullptr) return fs::path(home) / text.substr(2);
  return folder / text;
}

std::vector<GridTrace> read_trace_block(const Node& block, const fs::path& folder) {
  const Node* generator = block.find("generate");
  std::vector<GridTrace> traces =
      generator != nullptr ? std::vector{generated_trace(block, *generator)} : file_traces(block, folder);
  if (const Node* name = block.find("name")) {
    if (traces.size() > 1) {
      name->refuse(
          fmt::format("one name for {} files, each of which is a trace", traces.size()),
          R"(Remove it to name them after their files, or add combine = "join" to make them one trace.)");
    }
    traces.front().name = name->scalar(R"("web")");
  }
  for (const GridTrace& trace : traces) check_settings(trace.source);
  return traces;
}

std::vector<GridTrace> with_sampling(const GridTrace& trace, const Node& block) {
  const Node* sampling = block.find("sampling");
  const Node* seed = block.find("sampling_seed");
  if (sampling == nullptr) {
    if (seed != nullptr)
      seed->refuse("this trace is not sampled", R"(Add sampling = "1%", or remove the key.)");
    return {trace};
  }
  const Axis shares(*sampling, false);
  const Axis seeds = seed != nullptr ? Axis(*seed, true) : Axis("sampling_seed", "1");
  if (shares.size() * seeds.size() > most_trace_samples)
    sampling->refuse(fmt::format("this makes more than {} samples of a trace", most_trace_samples),
                     "Give fewer seeds.");
  std::vector<GridTrace> samples;
  std::set<std::pair<double, std::uint64_t>> seen;
  for (std::uint64_t i = 0; i < shares.size(); ++i) {
    const double share = sampling_share(shares[i], shares.where(i));
    for (std::uint64_t k = 0; k < seeds.size(); ++k) {
      const Option own_seed{"sampling_seed", seeds[k], {}, seeds.where(k)};
      const std::uint64_t number = own_seed.whole(0, INT64_MAX);
      if (!seen.emplace(share, share < 1 ? number : 0).second) continue;
      samples.push_back(share < 1 ? sample_of(trace, {.sampling = shares[i], .where = shares.where(i)})
                                  : trace);
      // The default stays unsaid, so that a screen finds the same import.
      if (share < 1 && number != 1) samples.back().source.options.push_back(own_seed);
    }
  }
  return samples;
}

GridTrace sample_of(const GridTrace& trace, const Screen& screen) {
  GridTrace sample = trace;
  sample.source.options.push_back({"sampling", screen.sampling, {}, screen.where});
  return sample;
}

}  // namespace arcsweep
