#pragma once

#include <string>
#include <vector>

#include "core/point.hpp"
#include "core/result.hpp"
#include "tests/models/model.hpp"

namespace arcsweep::testing {

// What the policy's model, or `factory`, counts for a point on the trace made of `requests`: all of a Result
// but penalties and latency. Its `error` is set if the model evicts what it lacks or holds more than c.
Result model_result(const std::vector<model::Request>& requests, const Trace& trace, const Point& point,
                    const model::Factory& factory = {});

// A line for each thing that `expected` has and `actual` does not match; empty if they agree.
std::string differences(const Result& actual, const Result& expected);

// Enough to replay a failure: EXPECT_EQ(differences(actual, expected), "") << describe(seed, point);
std::string describe(std::uint64_t seed, const Point& point);

}  // namespace arcsweep::testing
