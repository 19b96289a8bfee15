#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace arcsweep {

inline constexpr std::uint64_t longest_request_pages = std::uint64_t{1} << 24;
inline constexpr std::uint64_t largest_object_bytes = std::uint64_t{1} << 46;

enum class Addressing { bytes, pages, objects };

// What all the records of a file have in common.
struct Layout {
  Addressing addressing = Addressing::objects;
  bool times = false;
  bool sizes = false;
  bool priorities = false;
  bool clock_restarts = false;   // Each file counts time from 0.
  std::uint64_t page_bytes = 0;  // Unless the user gives a page size.

  bool operator==(const Layout&) const = default;
};

inline constexpr Layout timed_blocks{.addressing = Addressing::bytes, .times = true, .page_bytes = 4096};
inline constexpr Layout timed_objects{.times = true, .sizes = true};

// One row of a source. Its text points into the row.
struct Record {
  std::uint64_t address = 0;  // The first byte or page, or an object's key.
  std::uint64_t length = 0;   // In bytes or pages; an object's size in bytes.
  std::uint64_t time_ns = 0;
  bool write = false;
  std::uint8_t priority = 0;
  std::string_view text_key;  // In place of the address, if not empty.
  std::string_view host;      // Host and device together tell one address space from another.
  std::string_view device;
  std::string_view skip;  // If not empty, why the row is no request.
  bool stand_in = false;  // Counts only in a file that has nothing but stand-ins.
};

// Why rows are skipped. The names are stored in the trace.
namespace reason {
inline constexpr std::string_view bad_row = "bad_row";
inline constexpr std::string_view header = "header";
inline constexpr std::string_view other_action = "other_action";
inline constexpr std::string_view other_event = "other_event";
inline constexpr std::string_view other_operation = "other_operation";
inline constexpr std::string_view zero_length = "zero_length";
}  // namespace reason

// Where readers and generators put what they find.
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
};

// Makes `text` the record's key: a number if it is spelled as numbers are printed, so "007" is not "7".
void set_key(Record& record, std::string_view text);
// "R", "Read", "W" or "Write", in any letter case.
bool is_write(std::string_view operation);
std::uint8_t checked_priority(std::uint64_t priority);

}  // namespace arcsweep
