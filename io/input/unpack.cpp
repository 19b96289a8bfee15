#include "io/input/unpack.hpp"

#include <array>
#include <clocale>
#include <exception>
#include <memory>

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>

#include "core/error.hpp"

namespace arcsweep {
namespace {

using namespace std::string_view_literals;

constexpr int deepest_packing = 8;
constexpr std::string_view gzip_signature = "\x1f\x8b\x08";

[[noreturn]] void refuse_packed(const Stream& packed, const std::string& cause) {
  throw InputError({packed.name()}, "truncated or damaged archive: " + cause,
                   "Download or copy the file again.");
}

// libarchive reads gzip too, but does not verify its checksum.
class Inflater {
 public:
  explicit Inflater(Stream& packed) : packed_(packed) {
    constexpr int gzip_wrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&state_); }

  std::size_t read(char* buffer) {
    state_.next_out = reinterpret_cast<Bytef*>(buffer);
    state_.avail_out = Stream::block_bytes;
    while (state_.avail_out == Stream::block_bytes && (within_member_ || start_member())) {
      const std::string_view input = packed_.peek();
      state_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
      state_.avail_in = static_cast<uInt>(input.size());
      const int status = inflate(&state_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END)
        refuse_packed(packed_, state_.msg != nullptr ? state_.msg : "the gzip data ends too soon");
      packed_.consume(input.size() - state_.avail_in);
      within_member_ = status == Z_OK;
    }
    return Stream::block_bytes - state_.avail_out;
  }

 private:
  // Files joined with cat are one gzip file, and tapes pad it with zeros.
  bool start_member() {
    while (packed_.peek().starts_with('\0')) packed_.consume(1);
    inflateReset(&state_);
    return !packed_.peek().empty();
  }

  Stream& packed_;
  z_stream state_{};
  bool within_member_ = false;
};

struct Packing {
  std::size_t offset;
  std::string_view signature;
  int (*support)(archive*);
  bool has_members = false;
};

constexpr std::array<Packing, 6> packings{{
    {0, "\xfd\x37zXZ\0"sv, archive_read_support_filter_xz},
    {0, "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd},
    {0, "\x50\x2a\x4d\x18\x04\0\0\0"sv, archive_read_support_filter_zstd},  // As pzstd writes it.
    {4, "1AY&SY", archive_read_support_filter_bzip2},
    {0, "PK\x03\x04", archive_read_support_format_zip_streamable, true},
    {257, "ustar", archive_read_support_format_tar, true},
}};

const Packing* packing_of(std::string_view head) {
  for (const Packing& packing : packings) {
    if (head.size() < packing.offset || !head.substr(packing.offset).starts_with(packing.signature)) continue;
    // Text may well have "mustard" where tar has its signature, but no zero bytes.
    if (packing.offset == 0 || head.starts_with("BZh") || head.find('\0') < packing.offset) return &packing;
  }
  return nullptr;
}

// One layer of packing. Without members it is read as an archive of one.
class ArchiveReader {
 public:
  ArchiveReader(Stream& packed, const Packing& packing) : packed_(packed) {
    packing.support(archive_.get());
    if (!packing.has_members) {
      archive_read_support_format_raw(archive_.get());
      archive_read_support_format_empty(archive_.get());
    }
    check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
    if (!packing.has_members && archive_filter_count(archive_.get()) < 2)
      refuse_packed(packed_, "its header is incomplete");
  }

  // Moves to the next regular file and gives its name.
  bool next(std::string& name) {
    archive_entry* entry = nullptr;
    while (true) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return false;
      if (status != ARCHIVE_WARN) check(status);  // A warning is about a name that the locale cannot spell.
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      const char* path = archive_entry_pathname(entry);
      name = path != nullptr ? path : "unnamed";
      return true;
    }
  }

  Stream contents(const std::string& name) {
    return {name, [this](char* buffer, std::size_t room) {
              return static_cast<std::size_t>(check(archive_read_data(archive_.get(), buffer, room)));
            }};
  }

 private:
  // Exceptions must not pass through the library's C frames.
  static la_ssize_t supply(archive* /*archive*/, void* self, const void** block) {
    auto& reader = *static_cast<ArchiveReader*>(self);
    try {
      const std::string_view bytes = reader.packed_.peek();
      reader.packed_.consume(bytes.size());
      *block = bytes.data();
      return static_cast<la_ssize_t>(bytes.size());
    } catch (...) {
      reader.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  la_ssize_t check(la_ssize_t result) {
    if (failure_) std::rethrow_exception(failure_);
    if (result >= 0) return result;
    const char* cause = archive_error_string(archive_.get());
    refuse_packed(packed_, cause != nullptr ? cause : "it ends too soon");
  }

  Stream& packed_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
  std::exception_ptr failure_;
};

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

void unpack_layer(Stream& packed, const Unpacking& unpacking, int depth);

void unpack_members(Stream& packed, const Packing& packing, const Unpacking& unpacking, int depth) {
  const Utf8Locale locale;
  ArchiveReader reader(packed, packing);
  for (std::string member; reader.next(member);) {
    if (packing.has_members && !unpacking.wanted(member)) continue;
    Stream contents = reader.contents(packing.has_members ? packed.name() + "/" + member : packed.name());
    unpack_layer(contents, unpacking, depth + 1);
  }
}

void unpack_layer(Stream& packed, const Unpacking& unpacking, int depth) {
  if (depth > deepest_packing) {
    throw InputError({packed.name()}, fmt::format("it is packed more than {} layers deep", deepest_packing),
                     "Unpack it first.");
  }
  const std::string_view head = packed.peek(512);
  if (head.starts_with(gzip_signature)) {
    Inflater inflater(packed);
    Stream contents(packed.name(), [&](char* buffer, std::size_t /*room*/) { return inflater.read(buffer); });
    unpack_layer(contents, unpacking, depth + 1);
  } else if (const Packing* packing = packing_of(head)) {
    unpack_members(packed, *packing, unpacking, depth);
  } else {
    unpacking.read(packed);
  }
  // The checksum of the layer around this one is at its very end.
  while (!packed.peek().empty()) packed.consume(packed.peek().size());
}

}  // namespace

void unpack(Stream& packed, const Unpacking& unpacking) { unpack_layer(packed, unpacking, 0); }

}  // namespace arcsweep
