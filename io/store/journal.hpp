#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <future>
#include <string>
#include <string_view>

#include "io/descriptor.hpp"

namespace arcsweep {

// "results.h5.journal"
std::filesystem::path journal_path(const std::filesystem::path& store);

using RecordVisitor = std::function<void(std::string_view record)>;

// Visits the intact records of a store's journal, oldest first, up to the first that is torn. A missing
// journal has none. During a run, read the journal before the store, lest the records move between the two
// readings.
void read_journal(const std::filesystem::path& store, const RecordVisitor& visit);

// What has finished since the store was last written: an append-only file of checksummed records beside it.
// Hold the StoreLock. A failure to write, such as a full disk, is a std::system_error, and harms no earlier
// record.
class Journal {
 public:
  // Visits what earlier runs left, as read_journal does. New records follow the last intact one.
  Journal(const std::filesystem::path& store, const RecordVisitor& visit);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  // Saves what it can, silently.
  ~Journal();

  void append(std::string_view record);
  // Call several times a second. Records outlive the process a tenth of a second after they were appended,
  // and the machine after about two seconds; a run shorter than that pays for neither.
  void tick();
  // Returns once every record is on disk.
  void sync();
  // Removes the file, once the store holds all its records. Appending starts a new one.
  void discard();

 private:
  using Clock = std::chrono::steady_clock;

  void open();
  void write_pending();
  void await_sync();
  [[noreturn]] void fail(int error) const;

  std::filesystem::path path_;
  Descriptor file_;
  std::uint64_t written_bytes_ = 0;
  std::uint64_t synced_bytes_ = 0;
  std::string pending_;
  Clock::time_point last_write_ = Clock::now();
  Clock::time_point last_sync_ = Clock::now();
  std::future<int> syncing_;  // A busy file server must not hold up the ranks that wait for slices.
};

}  // namespace arcsweep
