// The first line of an input is its settings, such as "format=csv columns=key=1"; the rest is the file.

#include <cstdlib>

#include "core/text.hpp"
#include "io/import/pipeline.hpp"

namespace arcsweep {
namespace {

// Keeps requests short: long ones are legal, and would only make the fuzzer slow.
class ShortRequests final : public RecordSink {
 public:
  explicit ShortRequests(Collector& collector) : collector_(collector) {}

  void begin(const std::string& file, std::string_view format, const Layout& layout) override {
    collector_.begin(file, format, layout);
  }
  void add(const Record& record) override {
    collector_.add(record);
    const Layout& layout = collector_.layout();
    if (layout.addressing == Addressing::objects) return;
    long_ =
        long_ || record.length / (layout.addressing == Addressing::bytes ? layout.page_bytes : 1) > 100'000;
  }
  void skip(std::string_view why, std::uint64_t rows) override { collector_.skip(why, rows); }
  void reject(const InputError& error) override { collector_.reject(error); }

  [[nodiscard]] bool all_short() const { return !long_; }

 private:
  Collector& collector_;
  bool long_ = false;
};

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
  Stream stream("input", [&](char* buffer, std::size_t room) {
    const std::size_t bytes = input.copy(buffer, room);
    input.remove_prefix(bytes);
    return bytes;
  });
  const std::filesystem::path neighbour = std::filesystem::temp_directory_path() / "fuzz.h5";
  Collector collector(settings, neighbour);
  ShortRequests sink(collector);
  read_stream(stream, settings.read, sink);
  if (!sink.all_short()) return;
  RunSpools spools(neighbour);
  const TraceSummary summary = build_trace(collector, settings, {}, spools).summary;
  if (summary.active_pages.unique.back() != summary.shape.footprint ||
      summary.active_pages.active.back() != 0)
    std::abort();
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
