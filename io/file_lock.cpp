#include "io/file_lock.hpp"

#include <array>
#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>
#include <thread>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>
#include <sys/stat.h>

namespace arcsweep {
namespace {

constexpr int renewals_per_lease = 10;

// The lines of a lock file.
struct Claim {
  std::string holder;
  std::string kernel;
  std::string token;
  std::string renewals;

  [[nodiscard]] std::string text() const { return fmt::format("{}\n{}\n{}\n", holder, kernel, token); }
  bool operator==(const Claim&) const = default;
};

std::filesystem::path lock_path(const std::filesystem::path& target) { return target.string() + ".lock"; }

// Tells machines apart where host names do not, as in containers. Empty if unknown.
std::string kernel_identity() {
  std::string identity;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> identity;
  return identity;
}

bool is_local(const Claim& claim) { return !claim.kernel.empty() && claim.kernel == kernel_identity(); }

Claim own_claim() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  return {fmt::format("process {} on {}", ::getpid(), host.data()), kernel_identity(),
          fmt::format("{:08x}", std::random_device{}())};
}

// Reading and writing open the file anew each time: NFS shows other nodes a change only from close to open.
Claim read_claim(const std::filesystem::path& path) {
  std::ifstream file(path);
  Claim claim;
  for (std::string* line : {&claim.holder, &claim.kernel, &claim.token, &claim.renewals})
    std::getline(file, *line);
  return claim;
}

bool write_claim(const std::filesystem::path& path, const std::string& claim, std::uint64_t renewals) {
  const std::string text = fmt::format("{}{}\n", claim, renewals);
  const Descriptor file(path, O_WRONLY);
  return file && ::pwrite(file.number(), text.data(), text.size(), 0) == std::ssize(text);
}

struct flock whole_file_lock() {
  struct flock lock {};
  lock.l_type = F_WRLCK;
  return lock;
}

// False if the last holder removed the file after it was opened here.
bool still_named(const Descriptor& file, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(file.number(), &opened) == 0 && ::stat(path.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

[[noreturn]] void refuse_unwritable(const std::filesystem::path& target) {
  const std::error_code error(errno, std::generic_category());
  if (error.value() == ENOSPC || error.value() == EDQUOT || error.value() == EFBIG) {
    throw std::system_error(error, "cannot write " + target.string());
  }
  throw InputError({target.string()}, "cannot write there: " + error.message(),
                   "Choose a folder that exists and that you may write to.");
}

bool changes_within(const std::filesystem::path& path, const Claim& claim, std::chrono::milliseconds lease) {
  for (int look = 0; look < renewals_per_lease; ++look) {
    std::this_thread::sleep_for(lease / renewals_per_lease);
    if (read_claim(path) != claim) return true;
  }
  return false;
}

// An AtomicFile's draft is "<target>.<8 hex digits>.tmp".
void remove_drafts(const std::filesystem::path& target) {
  const std::string prefix = target.filename().string() + '.';
  std::error_code ignored;
  for (const auto& entry :
       std::filesystem::directory_iterator(std::filesystem::absolute(target).parent_path(), ignored)) {
    const std::string name = entry.path().filename().string();
    const std::size_t end = prefix.size() + 8;
    if (name.starts_with(prefix) && name.find_first_not_of("0123456789abcdef", prefix.size()) == end &&
        name.substr(end) == ".tmp") {
      std::filesystem::remove(entry.path(), ignored);
    }
  }
}

}  // namespace

FileLock::FileLock(const std::filesystem::path& target, std::chrono::milliseconds lease)
    : path_(lock_path(target)), claim_(own_claim().text()) {
  const KernelLock kernel = lock_file(target);
  if (kernel == KernelLock::others) return;
  if (const Claim earlier = read_claim(path_); !earlier.holder.empty()) {
    if (!(kernel == KernelLock::ours && is_local(earlier)) && changes_within(path_, earlier, lease)) return;
    remove_drafts(target);
  }
  if (!write_claim(path_, claim_, 0)) {
    const int error = errno;
    ::unlink(path_.c_str());
    errno = error;
    refuse_unwritable(target);
  }
  renewing_ = std::async(std::launch::async, &FileLock::renew_until, this, release_.get_future(),
                         lease / renewals_per_lease);
}

FileLock::~FileLock() {
  if (!taken()) return;
  release_.set_value();
  renewing_.wait();
  if (held()) ::unlink(path_.c_str());
}

FileLock::KernelLock FileLock::lock_file(const std::filesystem::path& target) {
  for (;;) {
    Descriptor file(path_, O_RDWR | O_CREAT);
    if (!file) refuse_unwritable(target);
    struct flock lock = whole_file_lock();
    const bool locked = ::fcntl(file.number(), F_OFD_SETLK, &lock) == 0;
    if (!locked && (errno == EAGAIN || errno == EACCES)) return KernelLock::others;
    if (!still_named(file, path_)) continue;
    file_ = std::move(file);
    return locked ? KernelLock::ours : KernelLock::unsupported;
  }
}

bool FileLock::held() const { return read_claim(path_).text() == claim_; }

std::string FileLock::holder() const { return read_claim(path_).holder; }

void FileLock::renew_until(const std::future<void>& released, std::chrono::milliseconds interval) const {
  for (std::uint64_t renewals = 1; released.wait_for(interval) == std::future_status::timeout; ++renewals) {
    if (held()) write_claim(path_, claim_, renewals);
  }
}

std::optional<std::string> active_writer(const std::filesystem::path& target) {
  const std::filesystem::path path = lock_path(target);
  const Descriptor file(path, O_RDONLY);
  const Claim claim = read_claim(path);
  if (!file || claim.holder.empty()) return std::nullopt;
  struct flock lock = whole_file_lock();
  if (::fcntl(file.number(), F_OFD_GETLK, &lock) == 0) {
    if (lock.l_type != F_UNLCK) return claim.holder;
    if (is_local(claim)) return std::nullopt;
  }
  std::error_code error;
  const auto renewed = std::filesystem::last_write_time(path, error);
  if (error || std::filesystem::file_time_type::clock::now() - renewed > FileLock::default_lease)
    return std::nullopt;
  return claim.holder;
}

}  // namespace arcsweep
