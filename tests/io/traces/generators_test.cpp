#include <cmath>

#include "io/generators/zipf.hpp"
#include "tests/io/traces/importing.hpp"

namespace arcsweep::testing {
namespace {

using Generators = Importing;
using ::testing::HasSubstr;

TraceSource workload(std::string_view settings, const std::vector<std::string>& parts = {}) {
  TraceSource source{{}, options_from(settings)};
  if (!parts.empty()) source.options.push_back({"parts"});
  for (const std::string& part : parts) source.options.back().items.push_back({"", "", options_from(part)});
  return source;
}

TEST(ZipfDraws, FollowTheirLaw) {
  constexpr int objects = 30;
  constexpr int draws = 100'000;
  for (const double alpha : {0.0, 0.8, 0.999999, 1.0, 1.3, 2.5}) {
    const Zipf zipf(objects, alpha);
    Random random(1);
    std::vector<double> counts(objects);
    for (int i = 0; i < draws; ++i) ++counts.at(zipf.draw(random));
    double total = 0;
    for (int rank = 1; rank <= objects; ++rank) total += std::pow(rank, -alpha);
    double chi_square = 0;
    for (int rank = 1; rank <= objects; ++rank) {
      const double expected = draws * std::pow(rank, -alpha) / total;
      chi_square += std::pow(counts[rank - 1] - expected, 2) / expected;
    }
    EXPECT_LT(chi_square, 58.3) << alpha;  // The 99.9th percentile, with 29 degrees of freedom.
  }
}

// The published method with the C library's functions, leaving out the rare draws that it rejects.
TEST(ZipfDraws, InvertTheAreaUnderTheWeights) {
  const Zipf zipf(1'000'000'000, 0.5);
  const auto area = [](double x) { return 2 * (std::sqrt(x) - 1); };
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const double drawn = std::lerp(area(1e9 + 0.5), area(1.5) - 1, Random(seed).fraction());
    EXPECT_EQ(zipf.draw(random) + 1, std::llround(std::pow(drawn / 2 + 1, 2)));
  }
}

TEST_F(Generators, MakeTheirPatterns) {
  EXPECT_EQ(outcome(workload("generate=loop objects=3 accesses=5 first=10")), "10 11 12 10 11");
  EXPECT_EQ(outcome(workload("generate=loop objects=2 accesses=6 drift=2")), "0 1 1 2 2 3");
  EXPECT_EQ(outcome(workload("generate=loop objects=2 accesses=5 request_pages=2 rate=1000")),
            "0@0 1@0 2@2000 3@2000 0@4000");
  EXPECT_EQ(outcome(workload("generate=scan accesses=2 write_share=100% priority=1 object_size=1KiB")),
            "aw/1024!1 bw/1024!1");
  EXPECT_EQ(outcome(workload("generate=phases repeat=2", {"generate=loop objects=3 accesses=2",
                                                          "generate=scan accesses=1 write_share=1"})),
            "0 1 aw 2 0 bw");
}

TEST_F(Generators, DrawFromTheSeedAlone) {
  Random seeds(7);
  seeds.next();  // For sizes.
  Random keys(seeds.next());
  const TraceFile trace =
      imported(workload("generate=uniform objects=1000 accesses=50 seed=7 write_share=0.5"));
  for (const ImportedAccess& access : accesses_of(trace.trace())) EXPECT_EQ(access.key, keys.below(1000));
}

TEST_F(Generators, KeepSharesAndSizes) {
  TraceSource source = workload("generate=mixture accesses=20000",
                                {"generate=uniform objects=50 weight=3 write_share=0.4", "generate=scan"});
  source.options.push_back({"object_size", "", options_from("from=100 to=199")});
  const TraceFile file = imported(source);
  const TraceShape& shape = file.summary().shape;
  EXPECT_NEAR(shape.footprint, 50 + 5000, 250);
  EXPECT_NEAR(shape.writes, 6000, 250);
  EXPECT_NEAR(shape.footprint_bytes, 149.5 * shape.footprint, 2 * shape.footprint);
  std::map<Page, std::uint64_t> sizes;
  for (const ImportedAccess& access : accesses_of(file.trace()))
    ASSERT_EQ(sizes.emplace(access.page, access.bytes).first->second, access.bytes);
}

TEST_F(Generators, RefuseWhatTheyCannotMake) {
  TraceSource nested = workload("generate=scan accesses=1");
  for (int depth = 0; depth < 20; ++depth)
    nested.options = {{"generate", "phases"}, {"parts", "", {{"", "", nested.options}}}};
  const std::vector<std::pair<TraceSource, std::string>> cases{
      {workload("generate=zipff"), "Did you mean \"zipf\"?"},
      {workload("generate=zipf objects=5"), "Give `accesses`"},
      {workload("generate=zipf accesses=5"), "Give `objects`"},
      {workload("generate=zipf objects=5 accesses=1152921504606846976"), "accesses: "},
      {workload("generate=zipf objects=5 accesses=5 alpha=-1"), "alpha: "},
      {workload("generate=loop objects=5 accesses=5 alpha=1"), "unknown setting \"alpha\""},
      {workload("generate=phases"), "no parts"},
      {workload("generate=phases", {"generate=scan accesses=1 rate=5", "generate=scan accesses=1"}),
       "only some parts"},
      {nested, "nest over 16 deep"},
  };
  for (const auto& [source, message] : cases) EXPECT_THAT(outcome(source), HasSubstr(message));
}

}  // namespace
}  // namespace arcsweep::testing
