#include <array>

#include <arcsweep/random.hpp>

#include "io/import/key_table.hpp"
#include "io/import/relay.hpp"
#include "io/import/spool.hpp"
#include "tests/io/traces/importing.hpp"

namespace arcsweep::testing {
namespace {

using ImportStages = Importing;

// In reads of random lengths, which start anywhere in a block.
template <class Words>
void expect_rows_back(const Spool<Words>& spool, const std::vector<Words>& rows, std::size_t block,
                      Random& random) {
  std::vector<Words> buffer;
  for (std::size_t first = 0; first < rows.size();) {
    const std::span<const Words> read = spool.read(first, 1 + random.below(2 * block), buffer);
    ASSERT_TRUE(std::ranges::equal(read, std::span(rows).subspan(first, read.size()))) << first;
    first += read.size();
  }
}

TEST_F(ImportStages, ASpoolGivesBackWordsOfEveryWidthFromAnyPlace) {
  using Words = std::array<std::uint64_t, 3>;
  constexpr std::size_t block = 16;
  Spool<Words> spool(std::make_shared<ScratchFile>(folder_ / "trace.h5"), block);
  std::vector<Words> rows;
  Random random(1);
  for (unsigned bits = 1; bits <= 64; ++bits) {
    for (unsigned shift = 0; shift < 64; ++shift) {
      const std::uint64_t base = random.next();
      for (std::size_t row = 0; row < block; ++row) {
        const std::uint64_t varying = random.next() >> (64 - bits) << shift;
        rows.push_back({base + varying, base, row % 2 == 0 ? UINT64_MAX : varying});
        spool.push_back(rows.back());
      }
    }
  }
  expect_rows_back(spool, rows, block, random);
  EXPECT_TRUE(std::filesystem::is_empty(folder_));
}

TEST_F(ImportStages, ASpoolGivesBackWordsThatChangeAtAnyPace) {
  using Words = std::array<std::uint64_t, 2>;
  constexpr std::size_t block = 1001;
  Spool<Words> spool(std::make_shared<ScratchFile>(folder_ / "trace.h5"), block);
  std::vector<Words> rows;
  Random random(1);
  Words words{};
  for (std::size_t row = 0; row < 100 * block; ++row) {
    if (random.below(1 + row / block * 2) == 0) words[0] = random.next();
    if (random.below(row % block < 900 ? 300 : 1 + row / block % 4) == 0) ++words[1];
    spool.push_back(rows.emplace_back(words));
  }
  expect_rows_back(spool, rows, block, random);
}

TEST_F(ImportStages, AKeyTableKeepsItsNumbersWhileItGrows) {
  constexpr std::uint32_t keys = 400'000;  // Enough to release huge pages on the way.
  KeyTable table;
  for (int round = 0; round < 2; ++round) {
    for (std::uint32_t key = 0; key < keys; ++key)
      ASSERT_EQ(table.number(key % 3, std::uint64_t{key / 3} << 20), key);
  }
  EXPECT_EQ(table.find(0, 0), 0);
  EXPECT_EQ(table.find(3, 0), std::nullopt);
  const ZeroedArray<KeyTable::Entry> entries = std::move(table).entries();
  ASSERT_EQ(entries.size(), keys);
  for (const KeyTable::Entry& entry : entries)
    ASSERT_EQ((entry.address >> 20) * 3 + entry.space + 1, entry.ordinal);
}

TEST_F(ImportStages, ARelayKeepsOrderAndPassesOnAFailure) {
  for (const bool own_thread : {false, true}) {
    for (const int failing : {0, 100'000, 299'999, -1}) {
      int next = 0;
      const auto relay_all = [&] {
        Relay<int> relay(own_thread, [&](std::vector<int>& batch) {
          for (const int item : batch) {
            if (item == failing) throw std::range_error("failed");
            next += item == next ? 1 : 0;
          }
        });
        for (int item = 0; item < 300'000; ++item) relay.push(item);
        relay.finish();
      };
      if (failing >= 0) {
        EXPECT_THROW(relay_all(), std::range_error);
      } else {
        relay_all();
      }
      EXPECT_EQ(next, failing >= 0 ? failing : 300'000);
    }
  }
}

}  // namespace
}  // namespace arcsweep::testing
