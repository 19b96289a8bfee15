#include "io/store/journal.hpp"

#include <algorithm>
#include <csignal>
#include <fstream>
#include <thread>

#include <arcsweep/errors.hpp>
#include <gtest/gtest.h>
#include <sys/resource.h>

#include "tests/io/store/scratch_store.hpp"

namespace arcsweep {
namespace {

using Records = std::vector<std::string>;

class JournalTest : public testing::ScratchStore {
 protected:
  [[nodiscard]] Records read() const {
    Records records;
    read_journal(store_, [&](std::string_view record) { records.emplace_back(record); });
    return records;
  }
  [[nodiscard]] Journal open() const {
    return {store_, [](std::string_view) {}};
  }
  void append(const Records& records) const {
    Journal journal = open();
    for (const std::string& record : records) journal.append(record);
  }
  [[nodiscard]] std::string bytes() const {
    std::ifstream file(journal_path(store_), std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }
  void overwrite(const std::string& text) const {
    std::ofstream(journal_path(store_), std::ios::binary) << text;
  }

  const Records records_{"first", "", std::string("a\0\n", 3), "last"};
};

TEST_F(JournalTest, ALaterRunSeesEarlierRecordsAndAddsToThem) {
  append(records_);
  Records seen;
  Journal(store_, [&](std::string_view record) { seen.emplace_back(record); }).append("more");
  EXPECT_EQ(seen, records_);
  seen.emplace_back("more");
  EXPECT_EQ(read(), seen);
}

TEST_F(JournalTest, TickingMakesRecordsReadableDuringTheRun) {
  Journal journal = open();
  journal.append("one");
  std::this_thread::sleep_for(std::chrono::milliseconds(110));
  journal.tick();
  EXPECT_EQ(read(), Records{"one"});
}

TEST_F(JournalTest, DiscardingLeavesNothing) {
  append(records_);
  {
    Journal journal = open();
    journal.append("pending");
    journal.discard();
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder_));
}

TEST_F(JournalTest, ATearAtAnyByteCostsOnlyTheRecordsBehindIt) {
  std::vector<std::size_t> ends;
  for (const std::string& record : records_) {
    append({record});
    ends.push_back(bytes().size());
  }
  const std::string whole = bytes();
  // After a crash, a file may be short, or long enough but filled with zeros.
  for (const std::size_t zeros : {0, 100}) {
    for (std::size_t length = 0; length < whole.size(); ++length) {
      if (zeros > 0 && whole[length] == '\0') continue;
      overwrite(whole.substr(0, length) + std::string(zeros, '\0'));
      Records expected(records_.begin(),
                       records_.begin() + (std::ranges::upper_bound(ends, length) - ends.begin()));
      expected.emplace_back("next");
      append({"next"});
      ASSERT_EQ(read(), expected) << "torn at " << length << " with " << zeros << " zeros";
    }
  }
}

TEST_F(JournalTest, AFlippedBitIsNeverReadAsARecord) {
  append({"first"});
  const std::size_t first_end = bytes().size();
  append({"second"});
  const std::string whole = bytes();
  for (std::size_t position = first_end; position < whole.size(); ++position) {
    std::string damaged = whole;
    damaged[position] ^= 0x10;
    overwrite(damaged);
    ASSERT_EQ(read(), Records{"first"}) << position;
  }
}

TEST_F(JournalTest, AForeignFileIsRefusedAndKept) {
  overwrite("my notes");
  EXPECT_THROW(append({"x"}), InputError);
  EXPECT_EQ(bytes(), "my notes");
}

TEST_F(JournalTest, AWriteThatFailsHalfwayCanBeCompleted) {
  append({"first"});
  Journal journal = open();
  journal.append(std::string(1000, 'x'));

  rlimit unlimited{};
  getrlimit(RLIMIT_FSIZE, &unlimited);
  const rlimit small{500, unlimited.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THROW(journal.sync(), std::system_error);
  setrlimit(RLIMIT_FSIZE, &unlimited);
  std::signal(SIGXFSZ, handler);

  EXPECT_EQ(read(), Records{"first"});
  journal.sync();
  EXPECT_EQ(read(), (Records{"first", std::string(1000, 'x')}));
}

}  // namespace
}  // namespace arcsweep
