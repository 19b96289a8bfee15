#include <map>
#include <random>

#include <archive.h>
#include <archive_entry.h>
#include <gmock/gmock.h>
#include <zstd.h>

#include "io/input/unpack.hpp"

namespace arcsweep::testing {
namespace {

using ::testing::HasSubstr;
using Members = std::vector<std::pair<std::string, std::string>>;

std::string written_by_libarchive(int format, int filter, const Members& members) {
  std::string bytes;
  archive* writer = archive_write_new();
  archive_write_set_format(writer, format);
  archive_write_add_filter(writer, filter);
  if (filter == ARCHIVE_FILTER_XZ || filter == ARCHIVE_FILTER_BZIP2)
    archive_write_set_options(writer, "compression-level=1");  // Others take long to start.
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive* /*writer*/, void* to, const void* from, std::size_t size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(from), size);
    return static_cast<la_ssize_t>(size);
  };
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const auto& [name, contents] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(contents));
    archive_write_header(writer, entry);
    archive_write_data(writer, contents.data(), contents.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes;
}

std::string compressed_as(const std::string& extension, const std::string& contents) {
  const std::map<std::string, int> filters{{".gz", ARCHIVE_FILTER_GZIP},
                                           {".bz2", ARCHIVE_FILTER_BZIP2},
                                           {".xz", ARCHIVE_FILTER_XZ},
                                           {".lz4", ARCHIVE_FILTER_LZ4}};
  if (extension != ".zst")
    return written_by_libarchive(ARCHIVE_FORMAT_RAW, filters.at(extension), {{"raw", contents}});
  // With a checksum, as the program zstd writes it and libarchive does not.
  std::string bytes(ZSTD_compressBound(contents.size()), '\0');
  ZSTD_CCtx* context = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  bytes.resize(ZSTD_compress2(context, bytes.data(), bytes.size(), contents.data(), contents.size()));
  ZSTD_freeCCtx(context);
  return bytes;
}

std::string tar_of(const Members& members) {
  return written_by_libarchive(ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_NONE, members);
}
std::string zip_of(const Members& members) {
  return written_by_libarchive(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, members);
}

// Each file inside as "name=contents;", or else "refused: cause".
std::string unpacked(const std::string& name, std::string_view bytes, bool own_thread = false) {
  std::string found;
  const auto read = [&](Stream& contents) {
    found += contents.name() + "=";
    for (std::string_view some; !(some = contents.peek()).empty(); contents.consume(some.size()))
      found += some;
    found += ";";
  };
  Stream stream = stream_of(name, bytes);
  try {
    unpack(stream, {[](const std::string& /*member*/) { return true; }, read, own_thread});
  } catch (const PackingError& error) {
    return "refused: " + error.cause();
  }
  return found;
}

std::string random_keys(std::mt19937_64& random, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += std::to_string(random() % 1000) + "\n";
  return text;
}

const std::vector<std::string> codec_extensions{".gz", ".bz2", ".xz", ".zst", ".lz4"};

struct Container {
  std::string name;
  std::string bytes;
  std::string whole;
  std::size_t joint = 0;  // Where two files were joined with cat: what is before it is whole too.
};

std::vector<Container> containers_of(const std::string& one, const std::string& other) {
  const Members members{{"day1", one}, {"day2", other}, {"day3", one}};
  const auto archive = [&](const std::string& name, const std::string& bytes) {
    std::string whole;
    for (const auto& [member, contents] : members)
      whole.append(name).append("/" + member).append("=" + contents + ";");
    return Container{name, bytes, whole};
  };
  std::vector<Container> containers{archive("t.tar", tar_of(members)), archive("t.zip", zip_of(members)),
                                    archive("t.tar.gz", compressed_as(".gz", tar_of(members))),
                                    archive("t.zip.zst", compressed_as(".zst", zip_of(members)))};
  const std::string both = "=" + one + other + ";";
  for (const std::string& extension : codec_extensions) {
    const std::string first = compressed_as(extension, one);
    const std::string name = "t" + extension;
    containers.push_back({name, first + compressed_as(extension, other), name + both, first.size()});
  }
  return containers;
}

TEST(Packing, ACutOrAFlipGivesTheWholeOrARefusal) {
  std::mt19937_64 random(12);
  const std::string one = random_keys(random, 40);
  const std::string other = random_keys(random, 60);
  for (const Container& container : containers_of(one, other)) {
    ASSERT_EQ(unpacked(container.name, container.bytes), container.whole);
    const auto whole_or_refused = ::testing::AnyOf(container.whole, ::testing::StartsWith("refused: "));
    for (std::size_t at = 0; at < container.bytes.size(); ++at) {
      if (at != 0 && at != container.joint) {
        EXPECT_THAT(unpacked(container.name, container.bytes.substr(0, at)), whole_or_refused)
            << container.name << " cut at " << at;
      }
      // tar has no checksum for its members' data.
      const std::string_view block = std::string_view(container.bytes).substr(at - at % 512);
      if (container.name == "t.tar" && (block.starts_with(one) || block.starts_with(other))) continue;
      std::string flipped = container.bytes;
      flipped[at] = static_cast<char>(flipped[at] ^ (at % 2 == 0 ? 1 << random() % 8 : 1 + random() % 255));
      EXPECT_THAT(unpacked(container.name, flipped), whole_or_refused)
          << container.name << " flipped at " << at;
    }
  }
}

TEST(Packing, NothingButZerosMayFollowTheEnd) {
  for (const Container& container : containers_of("1\n", "2\n")) {
    EXPECT_EQ(unpacked(container.name, container.bytes + std::string(1024, '\0')), container.whole);
    if (container.name == "t.zip") continue;  // Its list has proved its members.
    EXPECT_THAT(unpacked(container.name, container.bytes + std::string(1024, 'x')), HasSubstr("refused"));
  }
}

TEST(Packing, ArchivesJoinedWithCatAreReadWholeOrRefused) {
  EXPECT_EQ(unpacked("t", tar_of({{"a", "1"}}) + tar_of({{"b", "2"}})), "t/a=1;t/b=2;");
  EXPECT_THAT(unpacked("t", zip_of({{"a", "1"}}) + zip_of({{"a", "2"}})), HasSubstr("refused"));
}

TEST(Packing, SkippableFramesMayLeadZstdAndLz4) {
  const std::string skippable("\x5e\x2a\x4d\x18\3\0\0\0abc", 11);
  for (const std::string extension : {".zst", ".lz4"})
    EXPECT_EQ(unpacked("t", compressed_as(extension, "1\n").insert(0, skippable).append(skippable)),
              "t=1\n;");
}

TEST(Packing, ANameAloneMakesNoArchive) { EXPECT_EQ(unpacked("t.gz", "1\n2\n"), "t.gz=1\n2\n;"); }

TEST(Packing, ASecondThreadGivesTheSameBytesAndErrors) {
  std::mt19937_64 random(1);
  const std::string part = random_keys(random, 10'000);
  std::string text;
  while (text.size() < 3'000'000) text += part;  // More than the thread holds at once.
  const std::string bytes = compressed_as(".zst", tar_of({{"a", text}, {"b", part}}));
  EXPECT_TRUE(unpacked("t", bytes, true) == "t/a=" + text + ";t/b=" + part + ";");
  EXPECT_THAT(unpacked("t", bytes.substr(0, bytes.size() - 100), true), HasSubstr("ends too soon"));

  Stream stream = stream_of("t", bytes);
  const auto give_up = [](Stream& /*contents*/) { throw std::runtime_error("enough"); };
  EXPECT_THROW(unpack(stream, {[](const std::string& /*member*/) { return true; }, give_up, true}),
               std::runtime_error);
}

}  // namespace
}  // namespace arcsweep::testing
