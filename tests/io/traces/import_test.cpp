#include <sstream>

#include "core/random.hpp"
#include "tests/io/traces/importing.hpp"

namespace arcsweep::testing {
namespace {

using Import = Importing;
using ::testing::HasSubstr;
using DiskPage = std::pair<std::uint64_t, std::uint64_t>;

// Random requests as CSV, and the pages that they touch.
struct RandomRequests {
  std::string text = "device,offset,length,op\n";
  std::vector<DiskPage> pages;
  std::vector<bool> writes;

  RandomRequests(std::uint64_t count, std::uint64_t disk_bytes, std::uint64_t longest_bytes) {
    Random random(count);
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::uint64_t disk = random.below(3);
      const std::uint64_t offset = random.below(disk_bytes);
      const std::uint64_t length = 1 + random.below(longest_bytes);
      const bool write = random.below(4) == 0;
      text += fmt::format("{},{},{},{}\n", disk, offset, length, write ? "W" : "R");
      for (std::uint64_t page = offset / 4096; page * 4096 < offset + length; ++page)
        pages.emplace_back(disk, page);
      writes.resize(pages.size(), write);
    }
  }
};

void expect_same_accesses(const TraceFile& file, const RandomRequests& requests) {
  std::map<DiskPage, std::vector<Position>> uses;
  for (Position position = 0; position < requests.pages.size(); ++position)
    uses[requests.pages[position]].push_back(position);
  const std::vector<ImportedAccess> accesses = accesses_of(file.trace());
  ASSERT_EQ(accesses.size(), requests.pages.size());
  const ActivePages& plot = file.summary().active_pages;
  const Position middle = plot.position[plot.position.size() / 2];
  std::uint64_t page = 0;
  std::uint64_t once = 0;
  std::uint64_t unique = 0;
  std::uint64_t active = 0;
  for (const auto& [address, positions] : uses) {
    Position previous = no_position;
    for (const Position position : positions) {
      const ImportedAccess& access = accesses[position];
      ASSERT_TRUE(access.page == page && access.previous == previous &&
                  (address.first != 0 || access.key == address.second) &&
                  access.write == requests.writes[position])
          << "at " << position;
      previous = position;
    }
    ++page;
    once += positions.size() == 1 ? 1 : 0;
    unique += positions.front() < middle ? 1 : 0;
    active += positions.front() < middle && positions.back() >= middle ? 1 : 0;
  }
  EXPECT_EQ(file.summary().shape.footprint, page);
  EXPECT_EQ(file.summary().touched_once, once);
  EXPECT_EQ(plot.unique[plot.position.size() / 2], unique);
  EXPECT_EQ(plot.active[plot.position.size() / 2], active);
}

TEST_F(Import, NumbersAndLinksPagesAsAMapDoes) {
  // Tiny, overlapping, sparse, and enough to fill several spool blocks and batches of extents.
  for (const RandomRequests& requests :
       {RandomRequests(1, 1, 1), RandomRequests(500, 1 << 20, 1 << 16),
        RandomRequests(300, 1ULL << 62, 1 << 14), RandomRequests(70'000, 1 << 29, 4096)})
    expect_same_accesses(imported(requests.text, ""), requests);
}

TEST_F(Import, HashIgnoresHowRequestsDivideTheAccesses) {
  const TraceFile whole = imported("0 100000 0 0\n0 100000 0 0\n", "");
  EXPECT_EQ(whole.trace().runs(), 4);
  EXPECT_EQ(imported("0 7 0 0\n7 99993 0 0\n0 70000 0 0\n70000 30000 0 0\n", "").summary().hash,
            whole.summary().hash);
  EXPECT_NE(imported("1 100000 0 0\n1 100000 0 0\n", "").summary().hash, whole.summary().hash);
}

TEST_F(Import, RefusesAFootprintBeyondPageNumbersWithoutExpandingIt) {
  std::string text;
  for (std::uint64_t i = 0; i < 256; ++i) text += fmt::format("{} {} 0 0\n", i << 24, 1 << 24);
  EXPECT_THAT(outcome(text, ""), HasSubstr("more than 4294901760 distinct pages"));
}

TEST_F(Import, CombinesAndSelects) {
  const std::vector files{file("day10", "key,time\n3,100\n1,102\n"),
                          file("day2", "key,time\n1,101\n2,102\n4,130\n")};
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "1@0 2@1 4@29 3@-1 1@1"},
      {"combine=listed", "3@0 1@2 1@1 2@2 4@30"},
      {"combine=merge", "3@0 1@1 2@2 1@2 4@30"},
      {"combine=alternate", "1@0 3@0 2@1 1@2 4@29"},
      {"combine=merge addresses=separate", "a@0 1@1 2@2 b@2 4@30"},
      {"combine=merge from_time=1us to_time=30us", "1@0 2@1 1@1"},
      {"combine=merge from_time=1us from_access=2", "1@0 4@28"},
  };
  for (const auto& [settings, accesses] : cases)
    EXPECT_EQ(outcome({files, options_from(settings + " time_unit=us")}), accesses) << settings;
  EXPECT_EQ(outcome({files, {}}),
            "1@0 2@1000000 4@29000000 3@29000000 1@31000000");  // The second clock restarts.

  EXPECT_EQ(outcome("10 4 0 0\n20 4 0 0\n", "from_access=3 to_access=6"), "13 20 21");
  EXPECT_THAT(outcome("1\n", "to_time=1s"), HasSubstr("no times"));
  EXPECT_THAT(outcome("key,device\n1,sda\n", "device=sdb"), HasSubstr("include \"sda\""));
  EXPECT_THAT(outcome({{files[0], file("keys", "1\n")}, {}}), HasSubstr("another kind of trace"));
}

TEST_F(Import, EachEtwFileContinuesTheClockOfTheLast) {
  const std::string text = "DiskRead,10,a,1,0x1,0x0,0x1,3,0\nDiskRead,30,a,1,0x1,0x0,0x1,3,0\n";
  EXPECT_EQ(outcome({{file("1", text), file("2", text)}, {}}), "0@0 0@20 0@30 0@50");
}

TEST_F(Import, NeverReplacesItsSource) {
  const std::filesystem::path source = file("keys", "1\n");
  EXPECT_THROW(import_trace({{source}, {}}, source), InputError);
  EXPECT_EQ(outcome({{source}, {}}), "1");
}

TEST_F(Import, CachesUntilSourceOrSettingsChange) {
  const std::filesystem::path source = file("keys.txt", "1\n2\n");
  const std::filesystem::path cache = folder_ / "cache";
  int imports = 0;
  const auto opened = [&](std::string_view settings) {
    return open_source({{source}, options_from(settings)}, cache,
                       [&](const std::string& news) { imports += news.starts_with("Importing") ? 1 : 0; });
  };
  const std::filesystem::path cached = opened("").path();
  opened("rate=5");
  EXPECT_EQ(imports, 1);

  const auto modified = std::filesystem::last_write_time(source);
  std::filesystem::last_write_time(file("keys.txt", "1\n3\n"), modified);
  EXPECT_EQ(spelled_accesses(opened("").trace()), "1 3");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(cache), {}), 1);
  EXPECT_EQ(spelled_accesses(opened("to_access=1").trace()), "1");
  std::filesystem::resize_file(cached, 100);
  EXPECT_EQ(spelled_accesses(opened("").trace()), "1 3");
  EXPECT_EQ(imports, 4);

  EXPECT_EQ(open_source({{cached}, {}}, cache, {}).path(), cached);
  EXPECT_THAT(outcome({{cached}, options_from("ops=reads")}), HasSubstr("already imported"));
}

TEST_F(Import, ADamagedTraceIsRefusedOrUnharmed) {
  const TraceFile sound = imported("key,size,time,priority\n1,5,0,0\n2,6,1,1\n1,7,2,0\n", "");
  const std::string bytes =
      (std::ostringstream() << std::ifstream(sound.path(), std::ios::binary).rdbuf()).str();
  std::size_t refused = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 13) {
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << at % 8));
    EXPECT_THROW(TraceFile(file("cut.h5", bytes.substr(0, at))), InputError);
    try {
      const TraceFile opened(file(fmt::format("{}.h5", at), damaged));  // The byte was padding.
      EXPECT_EQ(spelled_accesses(opened.trace()), spelled_accesses(sound.trace())) << at;
      EXPECT_EQ(opened.summary().shape, sound.summary().shape) << at;
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, bytes.size() / 13 / 4);
}

TEST(TraceName, DropsExtensionsButNotNumbers) {
  EXPECT_EQ(default_trace_name("traces/P3.lis.zst"), "P3");
  EXPECT_EQ(default_trace_name("homes.12.blkparse"), "homes.12");
  EXPECT_EQ(default_trace_name("zipf0.8.h5"), "zipf0.8");
}

}  // namespace
}  // namespace arcsweep::testing
