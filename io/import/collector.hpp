#pragma once

#include <set>

#include "io/import/devices.hpp"
#include "io/import/settings.hpp"
#include "io/import/spool.hpp"

namespace arcsweep {

// A record, checked and in pages. Space and address together identify a page.
struct PageRequest {
  // A text key is 95 bits of its hash: the address, and a space with this bit. Other spaces are devices.
  static constexpr std::uint32_t text_space = std::uint32_t{1} << 31;

  std::uint64_t address;
  std::uint64_t size_bytes : 48;  // Of an object that has a size.
  std::uint64_t write : 8;
  std::uint64_t priority : 8;
  std::uint64_t time_ns;
  std::uint32_t space;
  std::uint32_t pages;
};
static_assert(sizeof(PageRequest) == 32);

// The requests of one file, or of one member of an archive.
struct SourcePart {
  std::string name;
  std::size_t file = 0;     // Which of the source's files it is, or is in.
  std::uint64_t first = 0;  // In the spool.
  std::uint64_t count = 0;
  std::optional<std::uint64_t> start_ns;  // Of its first and last requests, kept or not.
  std::uint64_t end_ns = 0;
};

// Reads once what may be a pipe: checks records, selects by device and operation, and spools the rest.
class Collector final : public RecordSink {
 public:
  Collector(const ImportSettings& settings, const std::filesystem::path& output)
      : settings_(settings), requests_(output), devices_(settings.devices) {}

  void next_file() { ++file_; }
  void begin(const std::string& file, std::string_view format, const Layout& layout) override;
  void add(const Record& record) override;
  void skip(std::string_view why, std::uint64_t rows) override;
  void reject(const InputError& error) override;

  [[nodiscard]] const Layout& layout() const { return layout_; }  // With the page size in effect.
  [[nodiscard]] const std::set<std::string>& formats() const { return formats_; }
  [[nodiscard]] const Spool<PageRequest>& requests() const { return requests_; }
  [[nodiscard]] const std::vector<SourcePart>& parts() const { return parts_; }
  [[nodiscard]] const Devices& devices() const { return devices_; }
  [[nodiscard]] std::map<std::string, std::uint64_t> skipped() const {
    return {skipped_.begin(), skipped_.end()};
  }

 private:
  void check_layout(const std::string& file, const Layout& layout) const;
  bool gives_way(const Record& record);
  [[nodiscard]] PageRequest in_pages(const Record& record) const;
  void note_time(std::uint64_t time_ns);

  const ImportSettings& settings_;
  Layout layout_;
  std::set<std::string> formats_;
  Spool<PageRequest> requests_;
  std::vector<SourcePart> parts_;
  std::size_t file_ = 0;
  bool only_stand_ins_ = true;  // In the current part, so far.
  Devices devices_;
  std::map<std::string, std::uint64_t, std::less<>> skipped_;
};

}  // namespace arcsweep
