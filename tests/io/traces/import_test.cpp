#include <tuple>

#include <arcsweep/random.hpp>

#include "io/trace_layout.hpp"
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
  std::map<Position, Page> appearances;
  for (const auto& [address, positions] : uses) appearances[positions.front()] = 0;
  Page appeared = 0;
  for (auto& [position, number] : appearances) number = appeared++;
  std::uint64_t page = 0;
  std::uint64_t once = 0;
  std::uint64_t unique = 0;
  std::uint64_t active = 0;
  for (const auto& [address, positions] : uses) {
    Position previous = no_position;
    const Page number = accesses[positions.front()].page;
    ASSERT_EQ(number, file.summary().shape.has_short_runs() ? appearances[positions.front()] : page);
    for (const Position position : positions) {
      const ImportedAccess& access = accesses[position];
      ASSERT_TRUE(access.page == number && access.previous == previous &&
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

TEST_F(Import, KeysGiveTheTraceThatRequestsOfOnePageGive) {
  for (const std::uint64_t stretch : {1, 9}) {
    std::string keys = "key,device\n";
    std::string blocks = "offset,device,length\n";
    Random random(stretch);
    for (std::uint64_t row = 0, page = 0, device = 0; row < 20'000; ++row, ++page) {
      if (row % stretch == 0) std::tie(page, device) = std::pair{random.below(3000), random.below(3)};
      keys += fmt::format("{},{}\n", page, device);
      blocks += fmt::format("{},{},1\n", page * 4096, device);
    }
    const TraceSummary from_keys = imported(keys, "page_size=4096").summary();
    const TraceSummary from_blocks = imported(blocks, "").summary();
    EXPECT_EQ(from_keys.shape.has_short_runs(), stretch == 1);
    EXPECT_EQ(from_keys.hash, from_blocks.hash);
    EXPECT_EQ(from_keys.touched_once, from_blocks.touched_once);
    EXPECT_EQ(from_keys.active_pages.unique, from_blocks.active_pages.unique);
    EXPECT_EQ(from_keys.active_pages.active, from_blocks.active_pages.active);
  }
}

TEST_F(Import, FilesOfOtherDevicesDoNotMoveTheClock) {
  const auto hour = [&](int start, int device) {
    return file(fmt::format("{}-{}", start, device),
                fmt::format("key,time,device\n1,{0},{2}\n2,{1},{2}\n", start, start + 60, device));
  };
  const std::vector files{hour(100, 0), hour(100, 1), hour(200, 0), hour(200, 1)};
  for (const char* device : {"device=0", "device=1"})
    EXPECT_EQ(outcome({files, options_from(device)}), "1@0 2@60000000 1@100000000 2@160000000");
}

TEST_F(Import, AFaultOfTheWholeSourceIsNoBadRow) {
  std::string text;
  for (std::uint64_t i = 0; i < 70'000; ++i) text += fmt::format("{} {} 0 0\n", i << 24, 1 << 24);
  EXPECT_THAT(outcome(text, "skip_bad_rows=true"), HasSubstr("distinct pages"));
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

TEST(TraceName, DropsExtensionsButNotNumbers) {
  EXPECT_EQ(default_trace_name("traces/P3.lis.zst"), "P3");
  EXPECT_EQ(default_trace_name("homes.12.blkparse"), "homes.12");
  EXPECT_EQ(default_trace_name("zipf0.8.h5"), "zipf0.8");
}

}  // namespace
}  // namespace arcsweep::testing
