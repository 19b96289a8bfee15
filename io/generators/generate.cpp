#include "io/generators/generate.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <arcsweep/random.hpp>

#include "core/base/text.hpp"
#include "core/trace.hpp"
#include "io/generators/workload.hpp"
#include "io/generators/zipf.hpp"

namespace arcsweep {
namespace {

constexpr int tick_bits = 40;  // The clock counts fractions of a nanosecond, so that no rate drifts.

constexpr std::array<OptionHelp, 12> all_generator_options{{
    {"generate", "PATTERN", "zipf, uniform, loop or scan; in a grid also phases and mixture"},
    {"accesses", "N", "the trace's length"},
    {"objects", "N", "how many there are to draw from"},
    {"alpha", "X", "zipf's skew (1)"},
    {"first", "KEY", "the first object's key (0)"},
    {"drift", "N", "move on by one object every N accesses"},
    {"write_share", "X", "the share of writes (0)"},
    {"request_pages", "N", "consecutive pages a request (1)"},
    {"object_size", "BYTES", "make objects of this size, not pages; repeat it for several sizes"},
    {"priority", "N", "of every access"},
    {"rate", "X", "accesses a second, which gives the trace times"},
    {"seed", "N", "(1)"},
}};

struct Draw {
  std::uint64_t key;
  std::uint64_t pages;
  bool write;
  const RequestTraits* traits;
};

// A workload in progress. It never ends: phases start over, and each part goes on where it stopped.
class Drawer {
 public:
  Drawer(const Workload& workload, Random& seeds)
      : workload_(&workload),
        keys_(seeds.next()),
        writes_(seeds.next()),
        zipf_(std::max<std::uint64_t>(workload.objects, 1), workload.alpha) {
    for (const Workload& part : workload.parts) {
      parts_.emplace_back(part, seeds);
      weights_to_.push_back((weights_to_.empty() ? 0 : weights_to_.back()) + part.weight);
    }
  }

  Draw next(std::uint64_t most_pages) {
    if (workload_->pattern == Pattern::phases) return next_of_phase(most_pages);
    if (workload_->pattern == Pattern::mixture) {
      const auto part =
          std::upper_bound(weights_to_.begin(), weights_to_.end() - 1, keys_.fraction() * weights_to_.back());
      return parts_[part - weights_to_.begin()].next(most_pages);
    }
    const RequestTraits& traits = workload_->traits;
    const std::uint64_t drift = workload_->drift_accesses == 0 ? 0 : accesses_ / workload_->drift_accesses;
    const Draw draw{workload_->first_key + (next_object() + drift) * traits.request_pages,
                    std::min(traits.request_pages, most_pages), writes_.fraction() < traits.write_share,
                    &traits};
    accesses_ += draw.pages;
    ++requests_;
    return draw;
  }

 private:
  std::uint64_t next_object() {
    if (workload_->pattern == Pattern::zipf) return zipf_.draw(keys_);
    if (workload_->pattern == Pattern::uniform) return keys_.below(workload_->objects);
    return workload_->pattern == Pattern::loop ? requests_ % workload_->objects : requests_;
  }

  Draw next_of_phase(std::uint64_t most_pages) {
    const std::uint64_t length = workload_->parts[phase_].accesses;
    const Draw draw = parts_[phase_].next(std::min(most_pages, length - accesses_));
    accesses_ += draw.pages;
    if (accesses_ == length) {
      accesses_ = 0;
      phase_ = (phase_ + 1) % parts_.size();
    }
    return draw;
  }

  const Workload* workload_;
  Random keys_;
  Random writes_;  // Apart, so that the share of writes leaves the keys as they are.
  Zipf zipf_;
  std::vector<Drawer> parts_;
  std::vector<double> weights_to_;
  std::size_t phase_ = 0;
  std::uint64_t accesses_ = 0;  // For phases, in the current one.
  std::uint64_t requests_ = 0;
};

std::uint64_t object_bytes(const Draw& draw, std::uint64_t seed) {
  const std::vector<std::uint64_t>& sizes = draw.traits->sizes_bytes;
  Random random(seed ^ Random(draw.key).next());
  if (draw.traits->sizes_are_range) return sizes[0] + random.below(sizes[1] - sizes[0] + 1);
  return sizes[random.below(sizes.size())];
}

Layout layout_of(const Workload& workload) {
  if (!workload.parts.empty()) return layout_of(workload.parts.front());
  const RequestTraits& traits = workload.traits;
  const bool sizes = !traits.sizes_bytes.empty();
  return {.addressing = sizes ? Addressing::objects : Addressing::pages,
          .times = traits.rate != 0,
          .sizes = sizes,
          .priorities = traits.priority >= 0,
          .page_bytes = sizes ? 0 : default_access_bytes};
}

std::uint64_t seed_in(std::span<const Option> options) {
  const Option* seed = find_option(options, "seed");
  return seed == nullptr ? 1 : seed->whole(0, std::numeric_limits<std::uint64_t>::max());
}

Workload checked_workload(std::span<const Option> options) {
  std::vector<std::string_view> checked;
  for (const Option& option : options) checked.emplace_back(option.name);
  return parse_workload(options, checked);
}

void draw_all(const Workload& workload, std::uint64_t seed, RecordSink& sink) {
  Random seeds(seed);
  const std::uint64_t size_seed = seeds.next();
  Drawer drawer(workload, seeds);
  __uint128_t clock = 0;
  for (std::uint64_t left = workload.accesses; left > 0;) {
    const Draw draw = drawer.next(left);
    const RequestTraits& traits = *draw.traits;
    sink.add({.address = draw.key,
              .length = traits.sizes_bytes.empty() ? draw.pages : object_bytes(draw, size_seed),
              .time_ns = static_cast<std::uint64_t>(std::min<__uint128_t>(clock >> tick_bits, UINT64_MAX)),
              .write = draw.write,
              .priority = static_cast<std::uint8_t>(std::max(traits.priority, 0))});
    if (traits.rate != 0)
      clock += draw.pages * static_cast<__uint128_t>(std::ceil(std::ldexp(1e9, tick_bits) / traits.rate));
    left -= draw.pages;
  }
}

}  // namespace

std::span<const OptionHelp> generator_options() { return all_generator_options; }

void check_generator(std::span<const Option> options, std::span<const std::string_view> others) {
  parse_workload(options, others);
  seed_in(options);
}

std::uint64_t generated_accesses(std::span<const Option> options) {
  return checked_workload(options).accesses;
}

void generate(std::span<const Option> options, RecordSink& sink) {
  const Workload workload = checked_workload(options);
  const Option& kind = *find_option(options, "generate");
  try {
    sink.begin("generated: " + lower_case(trim(kind.text)), "", layout_of(workload));
    draw_all(workload, seed_in(options), sink);
  } catch (const InputError& error) {
    throw error.at(kind.where);
  }
}

}  // namespace arcsweep
