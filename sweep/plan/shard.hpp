#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

#include "sweep/plan/plan.hpp"

namespace arcsweep {

inline constexpr std::uint32_t most_shards = 100'000;

// One of `count` parts of a grid, numbered from 1.
struct Shard {
  std::uint32_t number = 1;
  std::uint32_t count = 1;
};

// "2/8". Throws InputError.
Shard parse_shard(std::string_view text);

// "results.shard-2-of-8.h5" for "results.h5".
std::filesystem::path shard_path(const std::filesystem::path& output, Shard shard);

// The numbers of a shard's points, ascending. Which they are depends on nothing but the set of the grid's
// points: not on their order, the machine or what is done.
std::vector<std::uint32_t> shard_points(const Plan& plan, Shard shard);

}  // namespace arcsweep
