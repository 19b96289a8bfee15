#include "io/import/split.hpp"

#include <fstream>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/text.hpp"
#include "io/atomic_file.hpp"
#include "io/import/importer.hpp"
#include "io/import/natural_order.hpp"
#include "io/import/source_files.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t longest_device_label = 100;
constexpr std::size_t most_left_out_listed = 10;

// The index has the source's stamp, then a line for each trace, and one for each note after this mark.
constexpr char note_mark = '#';

std::filesystem::path split_index(const std::filesystem::path& folder) { return folder / ".devices"; }

std::filesystem::path device_file(const std::filesystem::path& folder, const std::string& label) {
  return folder / (label + ".h5");
}

// "hm_0" for "hm:0". Some file systems ignore letter case, so `taken` is in lower case.
std::string device_label(const std::string& name, std::set<std::string>& taken) {
  std::string plain = name.substr(0, longest_device_label);
  for (char& letter : plain) {
    const bool inner = &letter != plain.data() && (letter == '-' || letter == '.');
    if (std::isalnum(static_cast<unsigned char>(letter)) == 0 && !inner) letter = '_';
  }
  std::string label = plain;
  for (int copy = 2; !taken.insert(lower_case(label)).second; ++copy)
    label = fmt::format("{}-{}", plain, copy);
  return label;
}

std::optional<TraceSummary> summary_if_stamped(const std::filesystem::path& file, const std::string& stamp) {
  try {
    TraceHeader header = read_trace_header(file);
    if (!stamp.empty() && header.source_stamp == stamp) return std::move(header.summary);
  } catch (const InputError&) {
    // Absent or damaged: the source is still there.
  }
  return std::nullopt;
}

std::string left_out_note(std::span<const std::string> devices) {
  const std::size_t listed = std::min(devices.size(), most_left_out_listed);
  return fmt::format("No access is left of these devices, so they make no trace: {}{}.",
                     fmt::join(devices.first(listed), ", "),
                     listed == devices.size() ? "" : fmt::format(" and {} more", devices.size() - listed));
}

void write_index(const std::filesystem::path& folder, const std::string& stamp,
                 const std::vector<ImportedTrace>& traces) {
  AtomicFile index(split_workfile(folder));
  std::ofstream text(index.draft());
  text << stamp << '\n';
  for (const ImportedTrace& trace : traces) text << trace.device << '\n';
  for (std::string note : traces.front().summary.notes) {
    std::ranges::replace(note, '\n', ' ');
    text << note_mark << note << '\n';
  }
  text.close();
  if (!text) throw std::system_error(errno, std::generic_category(), "cannot write in " + folder.string());
  index.commit();
  std::filesystem::rename(split_workfile(folder), split_index(folder));
}

}  // namespace

std::filesystem::path split_workfile(const std::filesystem::path& folder) { return folder / ".splitting"; }

std::optional<std::vector<ImportedTrace>> find_split(const std::filesystem::path& folder,
                                                     const std::vector<std::filesystem::path>& files) {
  std::ifstream index(split_index(folder));
  std::string stamp;
  if (!std::getline(index, stamp) || stamp != source_stamp(files)) return std::nullopt;
  std::vector<ImportedTrace> traces;
  for (std::string line; std::getline(index, line);) {
    if (line.starts_with(note_mark) && !traces.empty()) {
      traces.front().summary.notes.push_back(line.substr(1));
      continue;
    }
    std::optional<TraceSummary> summary = summary_if_stamped(device_file(folder, line), stamp);
    if (!summary) return std::nullopt;
    traces.push_back({line, device_file(folder, line), std::move(*summary)});
  }
  if (traces.empty()) return std::nullopt;
  return traces;
}

std::vector<ImportedTrace> write_split(const TraceSource& source, const std::filesystem::path& folder,
                                       bool resume, const ImportControl& control) {
  Importer importer(source, split_workfile(folder), control);
  importer.read();
  std::filesystem::remove(split_index(folder));

  const Collector& collected = importer.collected();
  std::vector<std::pair<std::string, std::uint32_t>> devices;
  for (std::uint32_t trace = 0; trace < collected.traces(); ++trace)
    devices.emplace_back(collected.devices().name_of(trace), trace);
  std::ranges::sort(devices, naturally_before,
                    [](const auto& device) { return std::string_view(device.first); });

  std::vector<ImportedTrace> traces;
  std::vector<std::string> left_out;
  std::set<std::string> labels;
  for (const auto& [name, trace] : devices) {
    const std::string label = device_label(name, labels);
    const std::filesystem::path file = device_file(folder, label);
    std::optional<TraceSummary> summary = resume ? summary_if_stamped(file, importer.stamp()) : std::nullopt;
    if (!summary) {
      check_replaceable(source, file);
      summary = importer.import_device(trace);
      if (summary) std::filesystem::rename(split_workfile(folder), file);
    }
    if (summary) {
      traces.push_back({label, file, std::move(*summary)});
    } else {
      left_out.push_back(label);
    }
  }
  if (traces.empty()) importer.refuse_empty();
  std::vector<std::string>& notes = traces.front().summary.notes;
  notes = collected.notes();
  if (!left_out.empty()) notes.push_back(left_out_note(left_out));
  write_index(folder, importer.stamp(), traces);
  return traces;
}

}  // namespace arcsweep
