#include "io/store/journal.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>

#include <arcsweep/errors.hpp>
#include <xxhash.h>

namespace arcsweep {
namespace {

// The file is this line, then for each record a frame and its bytes.
constexpr std::string_view journal_magic = "arcsweep journal 1\n";

struct Frame {
  std::uint64_t length_bytes;
  std::uint64_t checksum;
};

constexpr std::chrono::milliseconds write_interval{100};
constexpr std::chrono::seconds sync_interval{2};
constexpr std::size_t most_pending_bytes = 1 << 20;

std::uint64_t record_checksum(std::string_view record) { return XXH3_64bits(record.data(), record.size()); }

// False if a crash left the first line short, or as zeros.
bool has_magic(std::istream& file, const std::filesystem::path& path) {
  std::string magic(journal_magic.size(), '\0');
  file.read(magic.data(), std::ssize(magic));
  if (magic == journal_magic) return true;
  if (journal_magic.starts_with(magic.substr(0, magic.find('\0')))) return false;
  throw InputError({path.string()}, "this is not a journal that this version of sweep can read",
                   "Move it away, or choose another output.");
}

// Returns the length of the intact part.
std::uint64_t visit_records(const std::filesystem::path& path, const RecordVisitor& visit) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  if (!file) {
    if (errno == ENOENT || errno == ENOTDIR) return 0;
    throw std::system_error(errno, std::generic_category(), "cannot read " + path.string());
  }
  const auto file_bytes = static_cast<std::uint64_t>(file.tellg());
  if (!has_magic(file.seekg(0), path)) return 0;
  std::uint64_t intact_bytes = journal_magic.size();
  std::string record;
  for (Frame frame{}; intact_bytes + sizeof frame <= file_bytes;) {
    if (!file.read(reinterpret_cast<char*>(&frame), sizeof frame)) break;
    if (frame.length_bytes > file_bytes - intact_bytes - sizeof frame) break;
    record.resize(frame.length_bytes);
    if (!file.read(record.data(), std::ssize(record)) || record_checksum(record) != frame.checksum) break;
    visit(record);
    intact_bytes += sizeof frame + record.size();
  }
  // An error of the disk is no torn tail: the writer would cut off good records.
  if (file.bad()) throw std::system_error(EIO, std::generic_category(), "cannot read " + path.string());
  return intact_bytes;
}

// Returns the error number, or 0.
int sync_with_name(int file, const std::filesystem::path& path) {
  if (::fdatasync(file) != 0) return errno;
  // Some network file systems cannot sync a folder, and need not.
  if (const Descriptor folder{std::filesystem::absolute(path).parent_path(), O_RDONLY})
    ::fsync(folder.number());
  return 0;
}

}  // namespace

std::filesystem::path journal_path(const std::filesystem::path& store) { return store.string() + ".journal"; }

void read_journal(const std::filesystem::path& store, const RecordVisitor& visit) {
  visit_records(journal_path(store), visit);
}

Journal::Journal(const std::filesystem::path& store, const RecordVisitor& visit)
    : path_(journal_path(store)),
      written_bytes_(visit_records(path_, visit)),
      synced_bytes_(written_bytes_) {}

Journal::~Journal() {
  try {
    sync();
  } catch (const std::exception&) {
    // The error that is unwinding the stack is the one to report.
    return;
  }
}

void Journal::append(std::string_view record) {
  if (written_bytes_ == 0 && pending_.empty()) pending_ = journal_magic;
  const Frame frame{record.size(), record_checksum(record)};
  pending_.append(reinterpret_cast<const char*>(&frame), sizeof frame).append(record);
  if (pending_.size() >= most_pending_bytes) write_pending();
}

void Journal::tick() {
  const Clock::time_point now = Clock::now();
  if (now - last_write_ >= write_interval) write_pending();
  if (syncing_.valid() && syncing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
  await_sync();
  if (synced_bytes_ == written_bytes_ || now - last_sync_ < sync_interval) return;
  synced_bytes_ = written_bytes_;
  last_sync_ = now;
  syncing_ = std::async(std::launch::async, sync_with_name, file_.number(), path_);
}

void Journal::sync() {
  await_sync();
  write_pending();
  if (synced_bytes_ == written_bytes_) return;
  if (const int error = sync_with_name(file_.number(), path_)) fail(error);
  synced_bytes_ = written_bytes_;
}

void Journal::discard() {
  syncing_ = {};
  file_ = {};
  pending_.clear();
  written_bytes_ = synced_bytes_ = 0;
  std::filesystem::remove(path_);
}

void Journal::open() {
  Descriptor file(path_, O_WRONLY | O_CREAT);
  if (!file || ::ftruncate(file.number(), static_cast<off_t>(written_bytes_)) != 0) fail(errno);
  file_ = std::move(file);
}

void Journal::write_pending() {
  if (pending_.empty()) return;
  if (!file_) open();
  last_write_ = Clock::now();
  while (!pending_.empty()) {
    const ssize_t bytes =
        ::pwrite(file_.number(), pending_.data(), pending_.size(), static_cast<off_t>(written_bytes_));
    if (bytes < 0 && errno == EINTR) continue;
    if (bytes < 0) fail(errno);
    written_bytes_ += static_cast<std::uint64_t>(bytes);
    pending_.erase(0, static_cast<std::size_t>(bytes));
  }
}

void Journal::await_sync() {
  if (const int error = syncing_.valid() ? syncing_.get() : 0) fail(error);
}

void Journal::fail(int error) const {
  throw std::system_error(error, std::generic_category(), "cannot write " + path_.string());
}

}  // namespace arcsweep
