#include "jobs/resources.hpp"

#include <fstream>

#include <gtest/gtest.h>

#include "tests/io/store/scratch_store.hpp"

namespace arcsweep {
namespace {

// A rank on a node with 8 cores and 1,200 bytes.
Place place_on(char host, std::uint64_t cores, std::size_t node_cores = 8) {
  return {.host = {host},
          .cores = cores,
          .launcher_cores = 8,
          .node_cores = node_cores,
          .node_memory_bytes = 1200};
}

TEST(ShareNodes, DividesEachNodeAmongItsRanks) {
  struct Case {
    const char* name;
    std::vector<Place> places;
    TeamOptions options;
    std::vector<Share> shares;
    bool idle = false;
  };
  const Place unbound = place_on('a', 0xff);
  const std::vector<Case> cases{
      {"a rank a node", {unbound, place_on('b', 0xff)}, {}, {{8, 1200}, {8, 1200}}},
      {"unbound", {unbound, unbound, unbound}, {}, {{3, 400}, {3, 400}, {2, 400}}},
      {"bound to sockets", {place_on('a', 0x0f), place_on('a', 0xf0)}, {}, {{4, 600}, {4, 600}}},
      {"bound to cores", {place_on('a', 1), place_on('a', 2)}, {}, {{1, 600}, {1, 600}}, true},
      {"bound, as asked", {place_on('a', 1), place_on('a', 2)}, {.threads = 1}, {{1, 600}, {1, 600}}},
      {"threads on one core", {place_on('a', 1)}, {.threads = 4}, {{4, 1200}}, true},
      {"a quota", {place_on('a', 0xff, 3)}, {}, {{3, 1200}}},
      {"oversubscribed", {place_on('a', 0xff, 1), place_on('a', 0xff, 1)}, {}, {{1, 600}, {1, 600}}},
      {"given memory", {unbound, unbound}, {.memory_bytes = 100}, {{4, 50}, {4, 50}}},
  };
  for (const Case& test : cases) {
    const Shares shares = share_nodes(test.places, test.options);
    EXPECT_EQ(shares.ranks, test.shares) << test.name;
    EXPECT_EQ(shares.binding_idles_cores, test.idle) << test.name;
  }
}

class CgroupTest : public testing::ScratchStore {
 protected:
  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name) << text << '\n';
  }
  [[nodiscard]] CgroupLimits limits() const { return read_cgroup_limits(folder_ / "membership", folder_); }
};

TEST_F(CgroupTest, Version2TakesTheTightestAncestor) {
  write("membership", "0::/job/step");
  write("job/step/memory.max", "max");
  write("job/step/cpu.max", "max 100000");
  EXPECT_FALSE(limits().memory_bytes);
  EXPECT_FALSE(limits().cores);
  write("memory.max", "9000");
  write("job/memory.max", "5000");
  write("job/cpu.max", "250000 100000");
  EXPECT_EQ(limits().memory_bytes, 5000U);
  EXPECT_EQ(limits().cores, 3U);
}

TEST_F(CgroupTest, Version1HasATreeForEachController) {
  write("membership", "5:memory:/job\n4:cpu,cpuacct:/other\n1:name=systemd:/x");
  write("memory/memory.limit_in_bytes", "9223372036854771712");
  write("memory/job/memory.limit_in_bytes", "7000");
  write("cpu,cpuacct/cpu.cfs_quota_us", "-1");
  write("cpu,cpuacct/cpu.cfs_period_us", "100000");
  write("cpu,cpuacct/other/cpu.cfs_quota_us", "200000");
  write("cpu,cpuacct/other/cpu.cfs_period_us", "100000");
  EXPECT_EQ(limits().memory_bytes, 7000U);
  EXPECT_EQ(limits().cores, 2U);
}

}  // namespace
}  // namespace arcsweep
