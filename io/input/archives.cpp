#include "io/input/archives.hpp"

#include <algorithm>
#include <clocale>
#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/input/digits.hpp"
#include "io/input/unpack.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t tar_block_bytes = 512;
constexpr std::size_t zip_lookahead_bytes = std::size_t{1} << 20;  // More than libarchive reads ahead.
constexpr std::size_t largest_zip_list_bytes = std::size_t{1} << 28;

std::string without_last_slash(std::string_view path) {
  return std::string(path.substr(0, path.find_last_not_of('/') + 1));
}

struct ListedMember {
  std::string path;
  std::uint32_t bytes;  // All ones if it needs more.
};

// The list that ends a zip file, given the file's last bytes and where they start.
std::optional<std::vector<ListedMember>> listed_in_zip(std::string_view tail, std::uint64_t tail_offset) {
  std::size_t end = tail.rfind("PK\5\6");
  if (end == std::string_view::npos || tail.size() - end < 22) return std::nullopt;
  std::uint64_t offset = number_at<std::uint32_t>(&tail[end + 16]);
  if (end >= 76 && tail.substr(end - 20).starts_with("PK\6\7")) {  // The form for large files.
    end = tail.rfind("PK\6\6", end - 76);
    if (end == std::string_view::npos) return std::nullopt;
    offset = number_at<std::uint64_t>(&tail[end + 48]);
  }
  if (offset < tail_offset || offset - tail_offset > end) return std::nullopt;
  std::vector<ListedMember> members;
  constexpr std::size_t fixed_bytes = 46;
  for (std::string_view list = tail.substr(0, end).substr(offset - tail_offset); !list.empty();) {
    if (list.size() < fixed_bytes || !list.starts_with("PK\1\2")) return std::nullopt;
    const auto length = [&](std::size_t at) -> std::size_t { return number_at<std::uint16_t>(&list[at]); };
    const std::size_t bytes = fixed_bytes + length(28) + length(30) + length(32);  // Path, extras, comment.
    if (bytes > list.size()) return std::nullopt;
    members.push_back(
        {without_last_slash(list.substr(fixed_bytes, length(28))), number_at<std::uint32_t>(&list[24])});
    list.remove_prefix(bytes);
  }
  return members;
}

// A zip file names its members in UTF-8, which libarchive drops unless the thread's locale can spell them.
class Utf8Locale {
 public:
  Utf8Locale() : utf8_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(uselocale(utf8_)) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    uselocale(before_);
    if (utf8_ != nullptr) freelocale(utf8_);
  }

 private:
  locale_t utf8_;
  locale_t before_;
};

class ArchiveReader {
 public:
  ArchiveReader(Stream& packed, Archive kind) : packed_(packed), kind_(kind) {
    if (kind == Archive::zip) {
      archive_read_support_format_zip_streamable(archive_.get());
    } else {
      archive_read_support_format_tar(archive_.get());
      // Or else whatever follows the first zeros would be left out.
      check(archive_read_set_options(archive_.get(), "tar:read_concatenated_archives"));
    }
    check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
  }

  // Moves to the next regular file and gives its path.
  std::optional<std::string> next() {
    archive_entry* entry = nullptr;
    while (true) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return std::nullopt;
      if (status != ARCHIVE_WARN) check(status);  // A warning is about a name that the locale cannot spell.
      const char* spelled = archive_entry_pathname(entry);
      std::string path = spelled != nullptr ? spelled : "unnamed";
      if (kind_ == Archive::zip) latest_ = &met_.emplace(without_last_slash(path), Met{})->second;
      if (archive_entry_filetype(entry) == AE_IFREG) return path;
    }
  }

  std::size_t read(char* buffer, std::size_t room) {
    const auto bytes = static_cast<std::size_t>(check(archive_read_data(archive_.get(), buffer, room)));
    if (latest_ != nullptr) *latest_ = {latest_->bytes + bytes, bytes == 0};
    return bytes;
  }

  void check_end() {
    if (failure_) std::rethrow_exception(failure_);
    if (kind_ == Archive::zip) return check_zip_list();
    if (supplied_ <
        static_cast<std::uint64_t>(archive_read_header_position(archive_.get())) + tar_block_bytes)
      refuse_damaged(packed_.name(), "the tar file lacks its closing block");
  }

 private:
  struct Met {
    std::uint64_t bytes = 0;
    bool read_whole = false;
  };

  std::string_view next_block() {
    const std::string_view bytes = packed_.peek().substr(0, 2 * Stream::block_bytes);
    packed_.consume(bytes.size());
    supplied_ += bytes.size();
    if (kind_ == Archive::zip) tail_ += bytes;
    return bytes;
  }

  // Exceptions must not pass through the library's C frames.
  static la_ssize_t supply(archive* /*archive*/, void* self, const void** block) {
    auto& reader = *static_cast<ArchiveReader*>(self);
    try {
      if (reader.tail_.size() > 4 * zip_lookahead_bytes)
        reader.tail_.erase(0, reader.tail_.size() - zip_lookahead_bytes);
      const std::string_view bytes = reader.next_block();
      *block = bytes.data();
      return static_cast<la_ssize_t>(bytes.size());
    } catch (...) {
      reader.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  // libarchive passes over a member whose header is damaged, and never reads this list.
  void check_zip_list() {
    while (tail_.size() < largest_zip_list_bytes && !next_block().empty()) continue;
    const auto listed = listed_in_zip(tail_, supplied_ - tail_.size());
    if (!listed) refuse_damaged(packed_.name(), "the zip file does not end with the list of its members");
    for (const ListedMember& member : *listed) {
      // libarchive respells other names.
      const bool plain = std::ranges::all_of(
          member.path, [](char letter) { return letter >= ' ' && letter <= '~' && letter != '\\'; });
      const auto [first, last] = met_.equal_range(member.path);
      const bool found = std::any_of(first, last, [&](const auto& met) {
        return !met.second.read_whole || member.bytes == UINT32_MAX ||
               member.bytes == static_cast<std::uint32_t>(met.second.bytes);
      });
      if (plain && !found)
        refuse_damaged(packed_.name(),
                       fmt::format("its member {} is missing or incomplete", in_quotes(member.path)));
    }
    if (listed->size() != met_.size()) {
      refuse_damaged(packed_.name(),
                     fmt::format("it lists {} members, but holds {}", listed->size(), met_.size()));
    }
  }

  la_ssize_t check(la_ssize_t result) {
    if (failure_) std::rethrow_exception(failure_);
    if (result >= 0) return result;
    const char* said = archive_error_string(archive_.get());
    const std::string cause(trim(said != nullptr ? said : "it ends too soon"));
    const std::string lower = lower_case(cause);
    const bool encrypted = lower.find("passphrase") != std::string::npos || lower.starts_with("encrypted");
    if (encrypted || lower.starts_with("unsupported zip compression")) {
      throw PackingError(
          {packed_.name()},
          encrypted ? "it is encrypted" : "it is packed by a method that cannot be read: " + cause,
          "Unpack it first.");
    }
    refuse_damaged(packed_.name(), cause);
  }

  Stream& packed_;
  Archive kind_;
  std::uint64_t supplied_ = 0;
  std::string tail_;                     // Of a zip file: the latest bytes supplied.
  std::multimap<std::string, Met> met_;  // Its members, by their paths.
  Met* latest_ = nullptr;
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

void for_each_member(Stream& packed, Archive kind,
                     const std::function<void(const std::string& member, Stream& contents)>& visit) {
  const Utf8Locale locale;
  ArchiveReader reader(packed, kind);
  while (const std::optional<std::string> member = reader.next()) {
    Stream contents(packed.name() + "/" + *member,
                    [&](char* buffer, std::size_t room) { return reader.read(buffer, room); });
    visit(*member, contents);
  }
  reader.check_end();
}

}  // namespace arcsweep
