#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <arcsweep/errors.hpp>

namespace arcsweep {

inline constexpr std::uint64_t longest_request_pages = std::uint64_t{1} << 24;
inline constexpr std::uint64_t largest_object_bytes = std::uint64_t{1} << 46;
inline constexpr std::uint32_t most_repeats = std::uint32_t{1} << 24;

enum class Addressing { bytes, pages, objects };

// What all the records of a file have in common.
struct Layout {
  Addressing addressing = Addressing::objects;
  bool times = false;
  bool sizes = false;
  bool priorities = false;
  bool clock_restarts = false;   // Each file counts time from 0.
  std::uint64_t page_bytes = 0;  // Unless the user gives a page size.
  bool ttls = false;

  bool operator==(const Layout&) const = default;
};

inline constexpr Layout timed_blocks{.addressing = Addressing::bytes, .times = true, .page_bytes = 4096};
inline constexpr Layout timed_objects{.times = true, .sizes = true};

// One row of a source. Its text points into the row, and lasts until the sink returns.
struct Record {
  std::uint64_t address = 0;  // The first byte or page, or an object's key.
  std::uint64_t length = 0;   // In bytes or pages; an object's size in bytes.
  std::uint64_t time_ns = 0;
  std::uint32_t count = 1;        // So many equal requests in a row: 1 to most_repeats.
  std::uint32_t ttl_seconds = 0;  // The object's time to live; 0 if it has none.
  bool write = false;
  bool deletes = false;       // The object is gone. Such a record is also marked as a write.
  bool size_unknown = false;  // `length` is then the last resort: the key's size, or 1.
  std::uint8_t priority = 0;
  // Of one I/O a file may log several steps. Only the records with its lowest `stand_in` count.
  std::uint8_t stand_in = 0;
  std::string_view text_key;  // In place of the address, if not empty.
  std::string_view host;      // Host and device together tell one address space from another.
  std::string_view device;
  std::string_view skip;  // If not empty, why the row is no request.
};

// Why rows are skipped. The names are stored in the trace.
namespace reason {
inline constexpr std::string_view bad_row = "bad_row";
inline constexpr std::string_view discard = "discard";
inline constexpr std::string_view header = "header";
inline constexpr std::string_view other_action = "other_action";
inline constexpr std::string_view other_event = "other_event";
inline constexpr std::string_view other_operation = "other_operation";
inline constexpr std::string_view zero_length = "zero_length";
}  // namespace reason

// Where readers and generators put what they find, always on the thread that called them.
class RecordSink {
 public:
  virtual ~RecordSink() = default;

  // Before the records of each file.
  virtual void begin(const std::string& file, std::string_view format, const Layout& layout) = 0;
  // Throws an InputError without a location if the record is beyond a limit.
  virtual void add(const Record& record) = 0;
  virtual void skip(std::string_view why, std::uint64_t rows) = 0;
  // Throws the error, unless bad rows are to be counted.
  virtual void reject(const InputError& error) = 0;
  // A sentence that the user should read, although the import goes on.
  virtual void note(const std::string& /*sentence*/) {}
  // So many more bytes of the file, as it lies on disk, have been read.
  virtual void advance(std::uint64_t /*bytes*/) {}
};

// Makes `text` the record's key: a number if it is spelled as numbers are printed, so "007" is not "7".
void set_key(Record& record, std::string_view text);
// "R", "Read", "W" or "Write", in any letter case.
bool is_write(std::string_view operation);
// Whole seconds, rounded up. One that is missing or negative is none: 0.
std::uint32_t ttl_field(std::string_view text);
std::uint8_t checked_priority(std::uint64_t priority);

}  // namespace arcsweep
