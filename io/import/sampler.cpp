#include "io/import/sampler.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_map>

#include "core/replay/segment.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t sampled_at_once = 2048;

// Some pages of an imported trace, each with a name that no other has.
class ChosenPages {
 public:
  struct Name {
    std::uint64_t address;
    std::uint32_t space;
  };

  explicit ChosenPages(std::uint64_t footprint) : words_(footprint / 64 + 1) {}

  // In page order.
  void choose(std::uint64_t page, std::uint64_t key) {
    Word& word = words_[page / 64];
    if (word.bits == 0) word.first = names_.size();
    word.bits |= std::uint64_t{1} << page % 64;
    const std::uint32_t namesakes = uses_[key]++;  // As after a delete.
    names_.push_back({key, namesakes == 0 ? 0 : PageRequest::text_space | namesakes});
  }

  // Null unless it is chosen.
  [[nodiscard]] const Name* find(std::uint64_t page) const {
    const Word& word = words_[page / 64];
    const std::uint64_t bit = std::uint64_t{1} << page % 64;
    return (word.bits & bit) == 0 ? nullptr : &names_[word.first + std::popcount(word.bits & (bit - 1))];
  }

 private:
  struct Word {
    std::uint64_t bits = 0;
    std::size_t first = 0;
  };

  std::vector<Word> words_;
  std::vector<Name> names_;
  std::unordered_map<std::uint64_t, std::uint32_t> uses_;
};

std::uint64_t scaled_up(double count, double share) {
  return static_cast<std::uint64_t>(std::min(std::round(count / share), 0x1p63));
}

}  // namespace

Sampler::Sampler(double share, std::uint64_t seed, std::uint64_t page_bytes, Consumer keep)
    : whole_{.share = share, .seed = seed},
      salt_(Random(seed).next()),
      threshold_(static_cast<std::uint64_t>(std::ldexp(share, 64))),
      page_bytes_(page_bytes),
      keep_(std::move(keep)) {}

void Sampler::push(const PageRequest& request) {
  kept_.push_back(request);
  if (kept_.size() == sampled_at_once) finish();
}

void Sampler::finish() {
  keep_(kept_);
  kept_.clear();
}

void Sampler::add(const Requests& requests) {
  for (const PageRequest& request : requests) {
    const std::uint64_t key = stored_key(request.space, request.address);
    if (request.pages == 0) {
      if (keeps(key)) push(request);
      continue;
    }
    whole_.accesses += request.pages;
    whole_.writes += request.write ? request.pages : 0;
    bytes_ += request.size_bytes + page_bytes_ * request.pages;
    for (std::uint32_t page = 0; page < request.pages; ++page) {
      if (!keeps(key + page)) continue;
      PageRequest access = request;
      access.address += page;
      access.pages = 1;
      push(access);
    }
  }
}

void Sampler::add_all(const Trace& trace, ImportContext& context) {
  const TraceShape& shape = trace.shape;
  ChosenPages chosen(shape.footprint);
  std::uint64_t next_page = 0;
  for (std::size_t extent = 0; extent < trace.keys.size(); ++extent) {
    const std::uint64_t end = next_page + (trace.key_lengths.empty() ? 1 : trace.key_lengths[extent]);
    for (std::uint64_t key = trace.keys[extent]; next_page < end; ++next_page, ++key) {
      if (keeps(key)) chosen.choose(next_page, key);
    }
  }
  std::uint64_t position = 0;
  for_each_segment(trace, needs, [&](const Segment& segment) {
    context.advance(position, shape.accesses);
    for (std::size_t run = 0; run < segment.runs; ++run) {
      const std::uint64_t length = segment.lengths[run];
      const std::uint64_t size = shape.has_sizes ? segment.bytes[run] : 0;
      position += length;
      bytes_ += (size + page_bytes_) * length;
      for (std::uint64_t step = 0; step < length; ++step) {
        const ChosenPages::Name* name = chosen.find(segment.pages[run] + step);
        if (name == nullptr) continue;
        push({.address = name->address,
              .size_bytes = size,
              .time_ns = static_cast<std::uint64_t>(shape.has_times ? segment.times_ns[run] : 0),
              .space = name->space,
              .pages = 1,
              .priority = segment.priorities[run],
              .write = segment.writes[run] != 0});
      }
    }
  });
  whole_ = {whole_.share,    whole_.seed,          shape.accesses, shape.writes, 0,
            shape.footprint, shape.footprint_bytes};
}

Sampling Sampler::sampling(const TraceShape& sample, std::int64_t inferred_bytes) const {
  Sampling whole = whole_;
  const __int128_t bytes = static_cast<__int128_t>(bytes_) +
                           static_cast<__int128_t>(static_cast<double>(inferred_bytes) / whole.share);
  if (bytes >> 63 > 0)
    throw InputError("the trace's accesses add up to over 2^63 bytes",
                     "Check the unit of its sizes, or select a range.");
  whole.bytes = static_cast<std::uint64_t>(std::max<__int128_t>(bytes, 0));
  if (whole.footprint != 0) return whole;
  whole.footprint = std::min(scaled_up(static_cast<double>(sample.footprint), whole.share), whole.accesses);
  whole.footprint_bytes = page_bytes_ != 0
                              ? whole.footprint * page_bytes_
                              : scaled_up(static_cast<double>(sample.footprint_bytes), whole.share);
  return whole;
}

}  // namespace arcsweep
