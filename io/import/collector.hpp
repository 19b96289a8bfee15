#pragma once

#include <deque>
#include <set>

#include "io/import/context.hpp"
#include "io/import/devices.hpp"
#include "io/import/sequence.hpp"

namespace arcsweep {

// Reads once what may be a pipe: checks records, selects by device and operation, and gives each trace's
// requests to its Sequence.
class Collector final : public RecordSink {
 public:
  // Requests go to `out` as soon as their turn is known; those of a split source wait for `release`. Progress
  // is measured against `work`: the files' bytes, or a generator's accesses.
  Collector(const ImportSettings& settings, ImportContext& context, std::uint64_t work,
            Relay<PageRequest>& out);

  // Around the records of each of the source's files.
  void begin_file(const std::filesystem::path& file);
  void end_file();
  void finish();  // After the last.
  // Then passes on those of a trace's requests that still wait.
  void release(std::uint32_t trace, Relay<PageRequest>& out);

  void begin(const std::string& file, std::string_view format, const Layout& layout) override;
  void add(const Record& record) override;
  void skip(std::string_view why, std::uint64_t rows) override;
  void reject(const InputError& error) override;
  void note(const std::string& sentence) override;
  void advance(std::uint64_t bytes) override;

  [[nodiscard]] const Layout& layout() const { return layout_; }  // With the page size in effect.
  [[nodiscard]] const std::set<std::string>& formats() const { return formats_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  [[nodiscard]] const Devices& devices() const { return devices_; }

  [[nodiscard]] std::size_t traces() const { return traces_.size(); }
  [[nodiscard]] std::uint64_t waiting(std::uint32_t trace) const { return traces_[trace].sequence.held(); }
  [[nodiscard]] std::vector<std::string> sources() const;
  [[nodiscard]] std::vector<std::uint32_t> device_ranks(std::uint32_t trace) const;
  [[nodiscard]] std::map<std::string, std::uint64_t> skipped(std::uint32_t trace) const;

 private:
  using Tally = std::map<std::string, std::uint64_t, std::less<>>;
  struct Selection {
    Sequence sequence;
    Tally skipped;
  };

  // What the latest record has shown to hold for plain ones like it: most rows of a key-value trace.
  struct Routine {
    std::uint64_t start_ns;   // On the part's clock.
    std::uint64_t shift_ns;   // To the sequence's, modulo 2^64.
    std::uint64_t time_mask;  // 0 if the layout has no times.
    std::uint64_t size_mask;  // Likewise.
    std::uint64_t seed;
    std::uint32_t space;
    bool infers_sizes;
  };

  [[gnu::noinline]] void add_any(const Record& record);
  [[gnu::noinline]] void push_with_care(const Record& record, std::uint64_t seed);
  void learn_routine(const Record& record, const Devices::Device& device, const Sequence& sequence);
  void check_layout(const std::string& file, const Layout& layout) const;
  bool gives_way(const Record& record);
  // These four are part of `add_any`, so that a request stays in registers until it is passed on.
  [[gnu::always_inline]] inline void put_in_pages(const Record& record, PageRequest& request) const;
  [[gnu::always_inline]] inline void note_time(std::uint64_t time_ns);
  [[gnu::always_inline]] inline bool is_kept(const Record& record, PageRequest& request,
                                             Tally& skipped) const;
  [[gnu::always_inline]] inline void pass_on(const PageRequest& request, Sequence& sequence);
  void add_trace();
  void place_parts();
  [[nodiscard]] Spool<PageRequest> new_spool() const;

  const ImportSettings& settings_;
  ImportContext& context_;
  Relay<PageRequest>& out_;
  Layout layout_;
  std::set<std::string> formats_;
  std::vector<std::string> notes_;
  Devices devices_;
  std::shared_ptr<ScratchFile> shared_scratch_;  // Of a split source.
  std::vector<Selection> traces_;
  Tally skipped_;  // Rows of no one trace.

  std::deque<SourcePart> parts_;  // As they were read.
  SourcePart* part_ = nullptr;    // The last of them.
  std::vector<std::size_t> part_ranks_;
  const SourcePart* latest_placed_ = nullptr;  // Of those with requests.
  std::string file_;                           // Empty for a generator.
  bool holding_ = false;                       // Whether the requests of the current part must wait.
  std::optional<std::uint8_t> lowest_stand_in_;
  std::optional<Routine> routine_;

  std::uint64_t work_;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t requests_ = 0;
};

}  // namespace arcsweep
