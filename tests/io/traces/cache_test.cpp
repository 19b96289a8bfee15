#include <future>
#include <thread>

#include <sys/stat.h>

#include "io/digest.hpp"
#include "io/file_lock.hpp"
#include "io/import/source_files.hpp"
#include "tests/io/traces/importing.hpp"

namespace arcsweep::testing {
namespace {

class ImportCache : public Importing {
 protected:
  ImportedTrace cached(const TraceSource& source) {
    return import_into_cache(source, cache_).value().front();
  }

  std::size_t files_in_cache() const {
    return std::ranges::count_if(std::filesystem::recursive_directory_iterator(cache_),
                                 [](const auto& entry) { return entry.is_regular_file(); });
  }

  std::filesystem::path cache_ = folder_ / "cache";
};

TEST_F(ImportCache, KeepsAnImportUntilSourceOrSettingsChange) {
  const std::filesystem::path path = file("keys.txt", "1\n2\n");
  const TraceSource source{{path}};
  const auto accesses = [&](const TraceSource& wanted) {
    return spelled_accesses(TraceFile(cached(wanted).path).trace());
  };
  EXPECT_FALSE(find_imported(source, cache_));
  const std::filesystem::path trace = cached(source).path;
  EXPECT_TRUE(find_imported({{path}, options_from("rate=5 sampling=100%")}, cache_));

  const auto modified = std::filesystem::last_write_time(path);
  std::filesystem::last_write_time(file("keys.txt", "1\n3\n"), modified);
  EXPECT_EQ(accesses(source), "1 3");
  EXPECT_EQ(files_in_cache(), 1);
  EXPECT_EQ(accesses({{path}, options_from("to_access=1")}), "1");
  std::filesystem::resize_file(trace, 100);
  EXPECT_EQ(accesses(source), "1 3");

  EXPECT_EQ(cached({{trace}}).path, trace);
  EXPECT_FALSE(cached({{trace}}).cached);
  EXPECT_THAT(outcome({{trace}, options_from("ops=reads")}), ::testing::HasSubstr("already imported"));
}

TEST_F(ImportCache, MakesTheFirstReleasesImportsAgain) {
  const std::string_view contents = "1 1 0 0\n";
  const std::filesystem::path path = file("source", contents);
  struct stat status {};
  ::stat(path.c_str(), &status);
  Digest stamp;  // As that release took it.
  stamp.add("0.1.0");
  for (const std::int64_t number : {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
                                    status.st_ctim.tv_sec, status.st_ctim.tv_nsec})
    stamp.add(static_cast<std::uint64_t>(number));
  stamp.add(contents);
  stamp.add(contents);
  EXPECT_FALSE(is_current({1, {}, stamp.hex()}, {path}));
  EXPECT_TRUE(is_current({2, {}, source_stamp({path})}, {path}));
}

TEST_F(ImportCache, ImportsOnceForManyThreads) {
  const TraceSource source{{}, options_from("generate=zipf objects=1000 accesses=20000")};
  std::vector<std::future<ino_t>> inodes(4);
  for (auto& inode : inodes) {
    inode = std::async(std::launch::async, [&] {
      const TraceFile trace(cached(source).path);
      EXPECT_EQ(accesses_of(trace.trace()).size(), 20'000);
      struct stat status {};
      ::stat(trace.path().c_str(), &status);
      return status.st_ino;
    });
  }
  std::vector<ino_t> found;
  found.reserve(inodes.size());
  for (auto& inode : inodes) found.push_back(inode.get());
  EXPECT_THAT(found, ::testing::Each(found.front()));
  EXPECT_EQ(files_in_cache(), 1);
}

TEST_F(ImportCache, GivesWayToAnotherImporterAndClearsUpAfterADeadOne) {
  const TraceSource source{{file("keys", "1\n")}};
  const std::filesystem::path trace = cached(source).path;
  std::filesystem::remove(trace);
  const std::string lock_file = trace.string() + ".lock";
  {
    const FileLock other(trace);
    EXPECT_FALSE(import_into_cache(source, cache_, {.wait = false}));
    EXPECT_THROW(import_into_cache(source, cache_, {.advance = [](double) { return false; }}),
                 ImportCancelled);
    std::filesystem::copy_file(lock_file, folder_ / "claim");
  }
  std::filesystem::rename(folder_ / "claim", lock_file);
  std::ofstream(trace.string() + ".0123abcd.tmp") << "half a trace";
  EXPECT_EQ(cached(source).path, trace);
  EXPECT_EQ(files_in_cache(), 1);
}

TEST_F(ImportCache, ACancelledImportLeavesNothingAtAnyStage) {
  const TraceSource source{{},
                           options_from("generate=uniform objects=50000 accesses=100000 object_size=100")};
  for (const unsigned threads : {1, 2}) {
    for (const double last : {0.0, 0.55, 0.8}) {
      double done = 0;
      const auto advance = [&](double share) {
        EXPECT_GE(share, std::exchange(done, share));
        // Long enough that it is asked again at its very next step.
        std::this_thread::sleep_for(std::chrono::milliseconds(6));
        return share < last;
      };
      EXPECT_THROW(import_into_cache(source, cache_, {threads, true, advance}), ImportCancelled) << last;
      EXPECT_EQ(files_in_cache(), 0);
    }
  }
}

TEST_F(ImportCache, SplitsAsSelectingEachDeviceDoes) {
  std::vector<std::filesystem::path> files;
  for (int day = 1; day <= 3; ++day) {
    std::string text = "time,device,offset,length,op\n";
    for (int row = 0; row < 3000; ++row) {
      const int device = row % (day + 1) * 5;  // 0 and 5 on every day, 10 from the second, 15 on the third.
      text += fmt::format("{},{},{},9000,{}\n", row, device, row * row % 97 * 4096,
                          device == 15 || row % 7 == 0 ? "W" : "R");
    }
    files.push_back(file(fmt::format("day{}", day), text));
  }
  for (const std::string settings :
       {"", "combine=merge", "addresses=separate from_time=9s", "sampling=50%"}) {
    const TraceSource source{files, options_from(settings + " ops=reads split=device")};
    const std::vector<ImportedTrace> traces = import_into_cache(source, cache_).value();
    std::vector<std::string> devices;
    for (const ImportedTrace& trace : traces) {
      devices.push_back(trace.device);
      EXPECT_EQ(
          TraceFile(trace.path).summary().hash,
          imported({files, options_from(settings + " ops=reads device=" + trace.device)}).summary().hash)
          << settings << trace.device;
    }
    EXPECT_THAT(devices, ::testing::ElementsAre("0", "5", "10"));
    EXPECT_THAT(find_imported(source, cache_).value().front().summary.notes,
                ::testing::ElementsAre(::testing::HasSubstr("no trace: 15.")));

    const auto written = std::filesystem::last_write_time(traces[0].path);
    std::filesystem::remove(traces[1].path);
    EXPECT_FALSE(find_imported(source, cache_));
    EXPECT_EQ(import_into_cache(source, cache_).value()[1].summary.hash, traces[1].summary.hash);
    EXPECT_EQ(std::filesystem::last_write_time(traces[0].path), written);
  }
}

TEST_F(ImportCache, GivesEachDeviceASafeNameOfItsOwn) {
  const TraceSource source{{file("keys", "key,device\n1,../a\n1,a:b\n1,A_b\n")},
                           options_from("split=device")};
  std::vector<std::string> names;
  for (const ImportedTrace& trace : import_devices(source, cache_))
    names.push_back(trace.path.lexically_relative(cache_));
  EXPECT_THAT(names, ::testing::ElementsAre("_._a.h5", "a_b.h5", "A_b-2.h5"));
  EXPECT_THROW(import_devices({{file("plain", "1\n")}, source.options}, folder_ / "none"), InputError);
  EXPECT_FALSE(std::filesystem::exists(folder_ / "none"));
}

}  // namespace
}  // namespace arcsweep::testing
