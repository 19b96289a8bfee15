#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include <arcsweep/random.hpp>

#include "tests/support/model_result.hpp"
#include "tests/support/random_trace.hpp"

namespace arcsweep::testing {

// The spellings to try for each parameter, besides its default.
using Choices = std::map<std::string, std::vector<std::string>>;

struct PropertyOptions {
  std::uint64_t cases = 200;
  std::uint64_t smallest_size = 1;
  std::uint64_t largest_size = 400;
  std::uint64_t accesses = 3000;  // Of the longest trace.
  unsigned priorities = 2;
  Spellings fixed;       // Given to every case, unless a choice replaces them.
  model::Factory model;  // In place of the one registered under the policy's name.
};

// Replays random traces at random sizes and settings, in each unit that the policy has and behind random
// admissions, and fails the test unless the policy counts what its model counts, holds at most c, and does
// not beat the optimum. Settings that a size refuses are skipped, but every spelling and half of the cases
// must run.
void expect_matches_model(std::string_view policy, const Choices& choices = {},
                          const PropertyOptions& options = {});

// Fails the test unless a cache of n * z bytes, with objects of z bytes each, counts what one of n objects
// does. n is a multiple of `whole_sections`, and settings whose amounts do not come to whole objects are
// skipped.
void expect_equal_sizes_change_nothing(std::string_view policy, const Choices& choices = {},
                                       std::uint64_t whole_sections = 10);

// The check of expect_matches_model, returning its first failure; empty if there is none.
std::string first_mismatch(std::string_view policy, const Choices& choices, const PropertyOptions& options);

// For each parameter, one of its spellings or none.
Spellings pick_spellings(const Choices& choices, Random& random);

// `cases` times the environment's ARCSWEEP_SOAK, if that is set.
std::uint64_t soak(std::uint64_t cases);

}  // namespace arcsweep::testing
