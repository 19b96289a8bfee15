// Deletes, expiry, unknown sizes and samples, against models written from the manual.

#include <set>

#include <arcsweep/random.hpp>

#include "tests/io/traces/importing.hpp"

namespace arcsweep::testing {
namespace {

using Settling = Importing;

struct CacheRow {
  std::uint64_t seconds, key, value_bytes;
  std::string operation;
  std::uint64_t ttl;
};
constexpr std::uint64_t logged_key_bytes = 3;

std::vector<CacheRow> random_cache_rows(std::uint64_t count, std::uint64_t keys) {
  Random random(count + keys);
  std::vector<CacheRow> rows;
  for (std::uint64_t row = 0; row < count; ++row) {
    const std::uint64_t kind = random.below(10);
    const std::uint64_t value = 1 + (random.below(3) << 31);
    rows.push_back({row / 4, 100 + random.below(keys), value, "get", 0});
    if (kind < 3) rows.back().value_bytes = 0;
    if (kind == 3) rows.back() = {row / 4, rows.back().key, 0, "delete", 0};
    if (kind > 7) rows.back() = {row / 4, rows.back().key, value, "set", random.below(4) * keys / 4};
  }
  return rows;
}

std::string as_twitter(const std::vector<CacheRow>& rows) {
  std::string text;
  for (const CacheRow& row : rows) {
    text += fmt::format("{},{},{},{},1,{},{}\n", row.seconds, row.key, logged_key_bytes, row.value_bytes,
                        row.operation, row.ttl);
  }
  return text;
}

struct SettledAccess {
  std::size_t object;  // As they first appear.
  std::uint64_t key;
  std::uint64_t bytes;  // 0 while unknown.

  bool operator==(const SettledAccess&) const = default;
};

std::vector<SettledAccess> settled_by_model(const std::vector<CacheRow>& rows, bool expire, bool reads_only,
                                            std::uint64_t from_seconds) {
  std::map<std::uint64_t, std::size_t> objects;
  std::map<std::uint64_t, std::uint64_t> ends;
  std::size_t made = 0;
  std::vector<SettledAccess> accesses;
  for (const CacheRow& row : rows) {
    if (row.operation == "delete" || (ends.contains(row.key) && row.seconds > ends[row.key])) {
      objects.erase(row.key);
      ends.erase(row.key);
    }
    if (row.operation == "set") ends.erase(row.key);
    if (expire && row.ttl != 0) ends[row.key] = row.seconds + row.ttl;
    if (row.operation == "delete" || (reads_only && row.operation == "set") || row.seconds < from_seconds)
      continue;
    if (!objects.contains(row.key)) objects[row.key] = made++;
    accesses.push_back(
        {objects[row.key], row.key, row.value_bytes == 0 ? 0 : logged_key_bytes + row.value_bytes});
  }
  std::map<std::size_t, std::uint64_t> known;
  for (const SettledAccess& access : accesses) {
    if (access.bytes != 0) known.emplace(access.object, access.bytes);
  }
  for (SettledAccess& access : accesses) {
    if (access.bytes == 0)
      access.bytes = known.contains(access.object) ? known[access.object] : logged_key_bytes;
    known[access.object] = access.bytes;
  }
  return accesses;
}

std::vector<SettledAccess> settled_in(const TraceFile& file) {
  std::map<Page, std::size_t> objects;
  std::vector<SettledAccess> accesses;
  for (const ImportedAccess& access : accesses_of(file.trace()))
    accesses.push_back(
        {objects.emplace(access.page, objects.size()).first->second, access.key, access.bytes});
  return accesses;
}

TEST_F(Settling, DeletesExpiryAndUnknownSizesFollowTheModel) {
  for (const auto& rows : {random_cache_rows(200, 4), random_cache_rows(10'000, 500)}) {
    for (unsigned choice = 0; choice < 8; ++choice) {
      const bool expire = (choice & 1) != 0;
      const bool reads_only = (choice & 2) != 0;
      const std::uint64_t from_seconds = (choice & 4) != 0 ? 20 : 0;
      const std::string settings = fmt::format("format=twitter expire={} ops={} from_time={}s", expire,
                                               reads_only ? "reads" : "all", from_seconds);
      const std::vector<SettledAccess> expected = settled_by_model(rows, expire, reads_only, from_seconds);
      const TraceFile trace = imported(as_twitter(rows), settings);
      ASSERT_TRUE(settled_in(trace) == expected) << settings;

      std::map<std::size_t, std::uint64_t> latest;
      std::map<std::size_t, std::uint64_t> largest;
      std::uint64_t changes = 0;
      for (const auto& [object, key, bytes] : expected) {
        changes += latest.contains(object) && latest[object] != bytes ? 1 : 0;
        latest[object] = bytes;
        largest[object] = std::max(largest[object], bytes);
      }
      std::uint64_t footprint_bytes = 0;
      for (const auto& [object, bytes] : largest) footprint_bytes += bytes;
      EXPECT_EQ(trace.summary().shape.footprint_bytes, footprint_bytes) << settings;
      EXPECT_EQ(trace.summary().settled.at("changed_size"), changes) << settings;
      EXPECT_EQ(trace.summary().settled.contains("expired"), expire) << settings;
    }
  }
}

TEST_F(Settling, TheFirstReleasesReadingCanBeAskedFor) {
  const std::string text = "0,7,2,10,1,set,60\n1,7,2,0,1,delete,0\n2,7,2,0,1,get,0\n";
  EXPECT_EQ(outcome(text, "deletes=write unknown_sizes=logged"), "7w/12@0 7w/2@1000000 7/2@2000000");
  EXPECT_THAT(outcome("1\n2\n", "expire=true"), ::testing::HasSubstr("nothing in it can expire"));
}

TEST_F(Settling, ASampleIsEveryAccessToItsKeysWhicheverWayItIsDrawn) {
  const std::vector<std::pair<TraceSource, std::string>> sources{
      {{{file("objects", as_twitter(random_cache_rows(20'000, 2000)))}, options_from("expire=true")},
       "objects"},
      {{{}, options_from("generate=zipf objects=500 accesses=20000 request_pages=8 write_share=0.3")},
       "blocks"}};
  for (const auto& [source, name] : sources) {
    const std::filesystem::path whole_path = folder_ / (name + ".h5");
    const TraceSummary whole = import_trace(source, whole_path);
    const auto sampled = [&](TraceSource from, std::string_view settings) {
      for (Option& option : options_from(settings)) from.options.push_back(std::move(option));
      return imported(from);
    };
    EXPECT_EQ(sampled(source, "sampling=100% sampling_seed=5").summary().hash, whole.hash);

    const TraceFile sample = sampled(source, "sampling=25%");
    std::set<std::uint64_t> keys;
    for (const ImportedAccess& access : accesses_of(sample.trace())) keys.insert(access.key);
    std::vector<SettledAccess> expected;
    std::map<std::size_t, std::size_t> objects;
    std::uint64_t bytes = 0;
    for (const auto& [object, key, size] : settled_in(TraceFile(whole_path))) {
      bytes += size;
      if (keys.contains(key))
        expected.push_back({objects.emplace(object, objects.size()).first->second, key, size});
    }
    EXPECT_TRUE(settled_in(sample) == expected) << name;
    const Sampling& drawn = sample.summary().sampling;
    EXPECT_EQ(std::tie(drawn.accesses, drawn.writes), std::tie(whole.shape.accesses, whole.shape.writes));
    EXPECT_NEAR(drawn.footprint, whole.shape.footprint, 0.15 * whole.shape.footprint) << name;
    EXPECT_NEAR(drawn.bytes, bytes, whole.settled.empty() ? 0 : 0.1 * bytes) << name;

    const TraceFile again = sampled({{whole_path}}, "sampling=25%");
    EXPECT_EQ(spelled_accesses(again.trace()), spelled_accesses(sample.trace())) << name;
    EXPECT_EQ(again.summary().sampling, (Sampling{0.25, 1, whole.shape.accesses, whole.shape.writes, bytes,
                                                  whole.shape.footprint, whole.shape.footprint_bytes}));
    EXPECT_FALSE(settled_in(sampled(source, "sampling=25% sampling_seed=2")) == expected) << name;
  }
}

TEST_F(Settling, ASampleNeverPassesForTheWholeTrace) {
  const std::string exact = imported("1\n2\n1\n", "").summary().hash;
  const TraceFile sample = imported("1\n2\n1\n", "sampling=99.99%");
  EXPECT_EQ(spelled_accesses(sample.trace()), "1 2 1");
  EXPECT_NE(sample.summary().hash, exact);
  std::filesystem::rename(sample.path(), folder_ / "sample.h5");
  EXPECT_THAT(outcome({{folder_ / "sample.h5"}, options_from("sampling=50%")}),
              ::testing::HasSubstr("a sample already"));
  EXPECT_THAT(outcome("1\n", "sampling=0.0001%"), ::testing::HasSubstr("the sample is empty"));
  for (const char* bad : {"sampling=1", "sampling=0", "sampling=101%", "sampling=some"})
    EXPECT_THAT(outcome("1\n", bad), ::testing::HasSubstr("Give a share"));
}

}  // namespace
}  // namespace arcsweep::testing
