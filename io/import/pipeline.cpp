#include "io/import/pipeline.hpp"

#include "io/import/sequence.hpp"

namespace arcsweep {
namespace {

struct Census {
  std::vector<AddressExtent> extents;
  std::uint64_t accesses = 0;
  std::uint64_t requests_outside = 0;
};

Census take_census(const RequestSequence& sequence, std::uint64_t requests) {
  Census census;
  ExtentUnion extents(requests);
  census.requests_outside = sequence.visit([&](const PageRequest& request, std::int64_t /*time_ns*/) {
    extents.add({request.address, request.space, request.pages});
    census.accesses += request.pages;
  });
  census.extents = std::move(extents).finish();
  return census;
}

BuiltTrace build_from(const Collector& collected, const RequestSequence& sequence, RunSpools& spools) {
  Census census = take_census(sequence, collected.requests().size());
  auto skipped = collected.skipped();
  if (census.requests_outside != 0) skipped["outside_range"] = census.requests_outside;
  if (census.accesses == 0) {
    throw InputError("the trace is empty: it has no accesses (rows skipped: " +
                         describe_skipped({.skipped = skipped}) + ")",
                     "Check the format, and what the settings select.");
  }
  PageMap pages(std::move(census.extents));
  RunBuilder builder(collected.layout(), census.accesses, pages.footprint(), spools);
  sequence.visit([&](const PageRequest& request, std::int64_t time_ns) {
    builder.add(request, pages.page_of(request.space, request.address), time_ns);
  });
  BuiltTrace built{std::move(pages), builder.summary()};
  built.summary.skipped = std::move(skipped);
  return built;
}

}  // namespace

BuiltTrace build_trace(const Collector& collected, const ImportSettings& settings, const Location& where,
                       RunSpools& spools) {
  collected.devices().check_all_found(where);
  try {
    return build_from(collected, RequestSequence(collected, settings), spools);
  } catch (const InputError& error) {
    throw error.at(where);
  }
}

}  // namespace arcsweep
