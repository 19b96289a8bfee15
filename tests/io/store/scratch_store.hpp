#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include <gtest/gtest.h>

namespace arcsweep::testing {

// A fixture with the path of a store in an empty folder.
class ScratchStore : public ::testing::Test {
 protected:
  ~ScratchStore() override { std::filesystem::remove_all(folder_); }

  std::string pattern_ = ::testing::TempDir() + "arcsweep-XXXXXX";
  const std::filesystem::path folder_ = ::mkdtemp(pattern_.data());
  const std::filesystem::path store_ = folder_ / "results.h5";
};

}  // namespace arcsweep::testing
