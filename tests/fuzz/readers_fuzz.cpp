// The first line of an input is its settings, such as "format=csv columns=key=1"; the rest is the file.

#include <cstdlib>
#include <fstream>

#include "core/base/text.hpp"
#include "io/import/settings.hpp"

namespace arcsweep {
namespace {

// Holds the readers to what they promise a sink, and adds up roughly how many accesses they give.
class CheckingSink final : public RecordSink {
 public:
  explicit CheckingSink(const ImportSettings& settings) : settings_(settings) {}

  void begin(const std::string& /*file*/, std::string_view /*format*/, const Layout& layout) override {
    layout_ = layout;
  }
  void add(const Record& record) override {
    if (!layout_ || record.count == 0 || record.count > most_repeats || (record.deletes && !record.write))
      std::abort();
    for (const std::string_view text : {record.text_key, record.host, record.device, record.skip})
      copied_ = text;  // For the sanitizer to check.
    const std::uint64_t unit =
        layout_->addressing == Addressing::bytes ? settings_.page_bytes.value_or(layout_->page_bytes) : 1;
    const std::uint64_t pages = layout_->addressing == Addressing::objects ? 0 : record.length / unit;
    accesses += (static_cast<double>(pages) + 1) * record.count;
  }
  void skip(std::string_view /*why*/, std::uint64_t /*rows*/) override {}
  void reject(const InputError& error) override {
    if (!settings_.skip_bad_rows) throw error;
  }

  double accesses = 0;

 private:
  const ImportSettings& settings_;
  std::optional<Layout> layout_;
  std::string copied_;
};

void import_whole(TraceSource source, std::string_view contents) {
  const std::filesystem::path folder = std::filesystem::temp_directory_path();
  source.files = {folder / "fuzzed"};
  std::ofstream(source.files.front(), std::ios::binary) << contents;
  std::filesystem::remove(folder / "fuzzed.h5");
  const TraceSummary summary = import_trace(source, folder / "fuzzed.h5");
  if (summary.active_pages.unique.back() != summary.shape.footprint ||
      summary.active_pages.active.back() != 0)
    std::abort();
}

void import_bytes(std::string_view input) {
  const std::string_view first_line = input.substr(0, input.find('\n'));
  input.remove_prefix(std::min(first_line.size() + 1, input.size()));
  TraceSource source;
  for (const std::string_view setting : split(first_line, ' ')) {
    const std::size_t equals = setting.find('=');
    if (equals != std::string_view::npos)
      source.options.push_back(
          {std::string(setting.substr(0, equals)), std::string(setting.substr(equals + 1))});
  }
  const ImportSettings settings = parse_settings(source);
  if (!settings.generator.empty()) return;
  Stream stream = stream_of("input", input);
  CheckingSink sink(settings);
  SourceReader reader(settings.read, sink);
  reader.read(stream);
  reader.finish();
  // Long traces are legal, and would only make the fuzzer slow. So would writing every one to disk.
  if (sink.accesses < 100'000 && input.size() % 4 == 0) import_whole(source, input);
}

}  // namespace
}  // namespace arcsweep

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    arcsweep::import_bytes({reinterpret_cast<const char*>(data), size});
  } catch (const arcsweep::InputError&) {
    // Refusal is the right answer to most inputs.
  }
  return 0;
}
