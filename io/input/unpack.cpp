#include "io/input/unpack.hpp"

#include <array>
#include <variant>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/input/archives.hpp"
#include "io/input/decompress.hpp"
#include "io/input/digits.hpp"
#include "io/input/read_ahead.hpp"

namespace arcsweep {
namespace {

using namespace std::string_view_literals;

constexpr int deepest_packing = 8;

struct Packing {
  std::variant<Codec, Archive> kind;
  std::string_view extension;
  std::string_view signature;  // A question mark stands for any byte.
  std::size_t offset = 0;

  // As far as `head` goes.
  [[nodiscard]] std::size_t wrong_bytes(std::string_view head) const {
    std::size_t wrong = 0;
    for (std::size_t i = 0; i < signature.size() && offset + i < head.size(); ++i)
      wrong += signature[i] != '?' && signature[i] != head[offset + i] ? 1 : 0;
    return wrong;
  }

  [[nodiscard]] bool starts(std::string_view head) const {
    // Text may well have "mustard" where tar has its signature, but no zero bytes.
    return head.size() >= offset + signature.size() && wrong_bytes(head) == 0 &&
           (offset == 0 || head.find('\0') < offset);
  }
};

constexpr std::array<Packing, 8> packings{{
    {Codec::gzip, ".gz", "\x1f\x8b\x08"},
    {Codec::bzip2, ".bz2", "BZh?1AY&SY"},
    {Codec::bzip2, ".bz2", "BZh?\x17rE8P\x90"},  // Its first stream is empty.
    {Codec::xz, ".xz", "\xfd\x37zXZ\0"sv},
    {Codec::zstd, ".zst", "\x28\xb5\x2f\xfd"},
    {Codec::lz4, ".lz4", "\x04\x22\x4d\x18"},
    {Archive::zip, ".zip", "PK\x03\x04"},
    {Archive::tar, ".tar", "ustar", 257},
}};

// zstd and lz4 share a kind of frame that holds no data, so the first other frame tells which it is.
std::size_t skippable_bytes(Stream& packed) {
  constexpr std::size_t farthest = std::size_t{16} << 20;
  std::size_t bytes = 0;
  while (bytes < farthest) {
    const std::string_view head = packed.peek(bytes + 8);
    if (head.size() < bytes + 8 || number_at<std::uint32_t>(&head[bytes]) >> 4 != 0x184d2a5) return bytes;
    bytes += std::size_t{8} + number_at<std::uint32_t>(&head[bytes + 4]);
  }
  return 0;
}

const Packing* packing_of(Stream& packed, bool name_tells) {
  const std::size_t skipped = skippable_bytes(packed);
  std::string_view head = packed.peek(skipped + 512);
  head.remove_prefix(std::min(skipped, head.size()));
  for (const Packing& packing : packings) {
    if (packing.starts(head)) return &packing;
  }
  // Or else it might pass for keys. A name alone proves nothing: browsers unpack files and keep their names.
  for (const Packing& packing : packings) {
    const bool nearly = packing.wrong_bytes(head) <= (head.size() < packing.signature.size() ? 0 : 1);
    if (name_tells && !packed.peek().empty() && lower_case(packed.name()).ends_with(packing.extension) &&
        (nearly || skipped != 0))
      refuse_damaged(packed.name(), fmt::format("it does not start as a {} file should", packing.extension));
  }
  return nullptr;
}

// What is inside a compressed file has the same name, which then tells nothing more.
void unpack_layer(Stream& packed, const Unpacking& unpacking, int depth, bool name_tells) {
  if (depth > deepest_packing) {
    throw PackingError({packed.name()}, fmt::format("it is packed more than {} layers deep", deepest_packing),
                       "Unpack it first.");
  }
  const Packing* packing = packing_of(packed, name_tells);
  if (packing == nullptr && depth > 0 && unpacking.own_thread) {
    Stream ahead = read_ahead(packed);
    unpacking.read(ahead);
    ahead.drain();
  } else if (packing == nullptr) {
    unpacking.read(packed);
  } else if (const Codec* codec = std::get_if<Codec>(&packing->kind)) {
    Stream contents = decompressed(packed, *codec);
    unpack_layer(contents, unpacking, depth + 1, false);
  } else {
    for_each_member(packed, std::get<Archive>(packing->kind),
                    [&](const std::string& member, Stream& contents) {
                      if (unpacking.wanted(member)) unpack_layer(contents, unpacking, depth + 1, true);
                    });
  }
  packed.drain();  // The checksum of the layer around this one is at its very end.
}

}  // namespace

void refuse_damaged(const std::string& file, const std::string& cause) {
  throw PackingError({file}, "truncated or damaged archive: " + cause, "Download or copy the file again.");
}

void unpack(Stream& packed, const Unpacking& unpacking) { unpack_layer(packed, unpacking, 0, true); }

}  // namespace arcsweep
