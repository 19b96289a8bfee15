#include "io/import/pipeline.hpp"

namespace arcsweep {

Pipeline::Pipeline(const Layout& layout, const ImportSettings& settings, ImportContext& context)
    : context_(context), lifetimes_(settings.expire) {
  if (settings.sampling < 1)
    sampler_.emplace(settings.sampling, settings.sampling_seed, layout.page_bytes,
                     [this](Requests& requests) { keep(requests); });
  const bool single = layout.addressing == Addressing::objects || sampler_;
  linker_ = single ? make_key_linker(layout, context) : make_extent_linker(layout, context);
}

void Pipeline::add(Requests& requests) { sampler_ ? sampler_->add(requests) : keep(requests); }

void Pipeline::keep(Requests& requests) {
  lifetimes_.settle(requests);
  linker_->add(requests);
}

std::optional<LinkedTrace> Pipeline::finish(std::span<const std::uint32_t> device_ranks) {
  if (sampler_) sampler_->finish();
  if (linker_->accesses() == 0) return std::nullopt;
  LinkedTrace trace(context_.output());
  linker_->link(device_ranks, trace);
  TraceSummary& summary = trace.summary;
  if (lifetimes_.expired() != 0) summary.settled["expired"] = lifetimes_.expired();
  if (sampler_) summary.sampling = sampler_->sampling(summary.shape, linker_->inferred_bytes());
  linker_.reset();  // Frees its memory and disk space for the writer.
  return trace;
}

}  // namespace arcsweep
