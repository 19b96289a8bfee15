#include "io/store/lock.hpp"

#include <atomic>
#include <csignal>
#include <fstream>
#include <thread>

#include <arcsweep/errors.hpp>
#include <gtest/gtest.h>

#include "io/atomic_file.hpp"
#include "tests/io/store/scratch_store.hpp"

namespace arcsweep {
namespace {

class StoreLockTest : public testing::ScratchStore {
 protected:
  // What is seen here of a writer on another node, where the file system's locks hold on one node only.
  void claim_from_afar(int renewals) const {
    const std::string text = "process 7 on far\nother kernel\ntoken\n" + std::to_string(renewals) + "\n";
    const Descriptor file(lock_file_, O_WRONLY | O_CREAT);
    ASSERT_EQ(::write(file.number(), text.data(), text.size()), std::ssize(text));
  }
  [[nodiscard]] std::string claim() const {
    std::ifstream file(lock_file_);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  const std::filesystem::path lock_file_ = folder_ / "results.h5.lock";
  const std::chrono::milliseconds short_lease_{50};
};

TEST_F(StoreLockTest, OneWriterAtATime) {
  {
    const StoreLock first(store_);
    EXPECT_THROW(StoreLock{store_}, InputError);
    EXPECT_TRUE(active_writer(store_));
    EXPECT_NO_THROW(first.verify());
  }
  EXPECT_FALSE(active_writer(store_));
  EXPECT_TRUE(std::filesystem::is_empty(folder_));
  EXPECT_NO_THROW(StoreLock{store_});
}

TEST_F(StoreLockTest, AKilledWriterLeavesNothingToRemoveByHand) {
  const auto write_and_die = [this] {
    const StoreLock lock(store_);
    const AtomicFile draft(store_);
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(write_and_die(), ::testing::KilledBySignal(SIGKILL), "");
  ASSERT_TRUE(std::filesystem::exists(lock_file_));
  EXPECT_FALSE(active_writer(store_));

  const std::filesystem::path bystander = folder_ / "results.h5.my-notes.tmp";
  std::ofstream(bystander).close();
  EXPECT_NO_THROW(StoreLock{store_});
  EXPECT_TRUE(std::filesystem::remove(bystander));
  EXPECT_TRUE(std::filesystem::is_empty(folder_));
}

TEST_F(StoreLockTest, AWriterOnAnotherNodeIsRespectedWhileItRenewsItsClaim) {
  claim_from_afar(0);
  EXPECT_EQ(active_writer(store_), "process 7 on far");
  std::atomic<bool> alive = true;
  std::thread far([&] {
    for (int renewals = 1; alive; ++renewals) {
      claim_from_afar(renewals);
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  });
  EXPECT_THROW(StoreLock(store_, std::chrono::seconds(5)), InputError);
  alive = false;
  far.join();
  EXPECT_NO_THROW(StoreLock(store_, short_lease_));
}

TEST_F(StoreLockTest, TheHolderRenewsItsClaim) {
  const StoreLock lock(store_, short_lease_);
  const std::string first = claim();
  for (int look = 0; look < 10'000 && claim() == first; ++look)
    std::this_thread::sleep_for(short_lease_ / 10);
  EXPECT_NE(claim(), first);
  EXPECT_NO_THROW(lock.verify());
}

TEST_F(StoreLockTest, AHolderThatWasTakenOverNoticesAndLeavesTheNewClaim) {
  {
    const StoreLock lock(store_, std::chrono::hours(1));
    claim_from_afar(0);
    EXPECT_THROW(lock.verify(), std::runtime_error);
  }
  EXPECT_EQ(active_writer(store_), "process 7 on far");
}

TEST_F(StoreLockTest, AMissingFolderIsBadInput) {
  EXPECT_THROW(StoreLock{folder_ / "no/results.h5"}, InputError);
}

}  // namespace
}  // namespace arcsweep
