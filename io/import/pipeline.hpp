#pragma once

#include <memory>
#include <optional>

#include "io/import/lifetimes.hpp"
#include "io/import/linker.hpp"
#include "io/import/sampler.hpp"
#include "io/import/settings.hpp"

namespace arcsweep {

// Makes one trace of requests in replay order: samples them, settles lifetimes, and links them. Errors are
// InputErrors without a location.
class Pipeline {
 public:
  Pipeline(const Layout& layout, const ImportSettings& settings, ImportContext& context);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  void add(Requests& requests);
  // In place of `add`, if the settings ask for a sample.
  void sample(const Trace& trace) { sampler_->add_all(trace, context_); }

  // Nothing if there are no accesses.
  std::optional<LinkedTrace> finish(std::span<const std::uint32_t> device_ranks);

 private:
  void keep(Requests& requests);

  ImportContext& context_;
  std::optional<Sampler> sampler_;
  Lifetimes lifetimes_;
  std::unique_ptr<Linker> linker_;
};

}  // namespace arcsweep
