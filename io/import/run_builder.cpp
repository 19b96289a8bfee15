#include "io/import/run_builder.hpp"

#include <utility>

#include <fmt/format.h>

namespace arcsweep {
namespace {

std::uint64_t divide_up(std::uint64_t dividend, std::uint64_t divisor) {
  return (dividend + divisor - 1) / divisor;
}

// The predecessor of the access `steps` further along a run.
Position further(Position previous, std::uint64_t steps) {
  return previous == no_position ? no_position : previous + steps;
}

// Without times or sizes, all of them are 0.
inline bool continues(const Piece& run, const Piece& piece) {
  return piece.page == run.page + run.length && piece.previous == further(run.previous, run.length) &&
         piece.write == run.write && piece.priority == run.priority && piece.time_ns == run.time_ns &&
         piece.size_bytes == run.size_bytes;
}

}  // namespace

void check_footprint(std::uint64_t pages) {
  if (pages <= largest_footprint) return;
  throw InputError(fmt::format("the trace has more than {} distinct pages", largest_footprint),
                   "Select a device or a range, or use a larger page size.");
}

RunBuilder::RunBuilder(const Layout& layout, std::uint64_t accesses, std::uint64_t footprint,
                       LinkedTrace& trace)
    : trace_(trace),
      shape_(trace.summary.shape),
      sample_step_(divide_up(accesses, ActivePages::most_samples)),
      new_pages_(divide_up(accesses, sample_step_)),
      retired_(new_pages_.size()) {
  shape_ = {.footprint = footprint,
            .footprint_bytes = footprint * layout.page_bytes,
            .page_bytes = layout.page_bytes,
            .priorities = layout.priorities ? 1U : 0U,
            .has_times = layout.times,
            .has_sizes = layout.sizes};
}

void RunBuilder::add(std::span<Piece> pieces) {
  if (pieces.empty()) return;
  count_accesses(pieces);
  if (open_ && continues(*open_, pieces.front())) {
    open_->length += pieces.front().length;
    pieces.front() = *open_;
  } else if (open_) {
    write({&*open_, 1});
  }
  Piece* unwritten = pieces.data();
  Piece* run = pieces.data();
  for (const Piece* next = run + 1;; ++next) {
    if (run->length > longest_run) {
      write({std::exchange(unwritten, run), run});
      cut_to_length(*run);
    }
    if (next == pieces.data() + pieces.size()) break;
    if (continues(*run, *next)) {
      run->length += next->length;
    } else if (++run != next) {
      *run = *next;
    }
  }
  write({unwritten, run});
  open_ = *run;
}

// Writes runs of the longest length from its start, and leaves the rest.
void RunBuilder::cut_to_length(Piece& run) {
  while (run.length > longest_run) {
    const std::uint32_t rest = std::exchange(run.length, longest_run) - longest_run;
    write({&run, 1});
    run.page += longest_run;
    run.previous = further(run.previous, longest_run);
    run.length = rest;
  }
}

void RunBuilder::write(std::span<const Piece> runs) {
  if (runs.empty()) return;
  std::uint32_t lengths = 0;
  std::uint8_t any_write = 0;
  trace_.runs.append(runs.size(), [&](std::size_t index) {
    const Piece& run = runs[index];
    lengths |= run.length;
    any_write |= run.write;
    return Run{run.previous, run.page, static_cast<std::uint16_t>(run.length), run.write, run.priority};
  });
  trace_.length_bits |= lengths;
  for (const Piece& run : runs.first(any_write != 0 ? runs.size() : 0))
    shape_.writes += run.write * std::uint64_t{run.length};
  for (const Piece& run : runs.first(shape_.priorities != 0 ? runs.size() : 0))
    shape_.priorities = std::max(shape_.priorities, run.priority + 1U);
  if (shape_.has_sizes) write_sizes(runs);
  if (shape_.has_times) write_times(runs);
  shape_.runs += runs.size();
}

void RunBuilder::write_sizes(std::span<const Piece> runs) {
  std::uint64_t bits = 0;
  __uint128_t bytes = 0;
  trace_.sizes.append(runs.size(), [&](std::size_t index) {
    const std::uint64_t size = runs[index].size_bytes;
    bits |= size;
    bytes += size * runs[index].length;
    return size;
  });
  trace_.size_bits |= bits;
  sized_bytes_ += bytes;
}

void RunBuilder::write_times(std::span<const Piece> runs) {
  if (shape_.runs == 0) {
    start_ns_ = earliest_ns_ = latest_ns_ = closed_ns_ = runs.front().time_ns;
    trace_.distinct_times = 1;
  }
  const std::int64_t start = start_ns_;
  trace_.times_ns.append(runs.size(), [&](std::size_t index) {
    const std::int64_t time = runs[index].time_ns;
    if (time != closed_ns_) {
      closed_ns_ = time;
      ++trace_.distinct_times;
      earliest_ns_ = std::min(earliest_ns_, time);
      latest_ns_ = std::max(latest_ns_, time);
    }
    return time - start;
  });
}

void RunBuilder::count_accesses(std::span<const Piece> pieces) {
  std::uint64_t accesses = 0;
  std::uint64_t new_pages = 0;
  for (const Piece& piece : pieces) {
    accesses += piece.length;
    new_pages += std::uint64_t{piece.previous == no_position} * piece.length;
  }
  if (const std::uint64_t step = shape_.accesses / sample_step_;
      shape_.accesses + accesses <= (step + 1) * sample_step_) {
    new_pages_[step] += new_pages;
    shape_.accesses += accesses;
  } else if (pieces.size() > 1) {
    count_accesses(pieces.first(pieces.size() / 2));
    count_accesses(pieces.subspan(pieces.size() / 2));
  } else {
    count_new_pages(new_pages);
    shape_.accesses += accesses;
  }
}

void RunBuilder::count_new_pages(std::uint64_t count) {
  for (Position position = shape_.accesses; count > 0;) {
    const std::uint64_t in_step = std::min(count, sample_step_ - position % sample_step_);
    new_pages_[position / sample_step_] += in_step;
    position += in_step;
    count -= in_step;
  }
}

void RunBuilder::finish() {
  write({&*open_, 1});
  if ((sized_bytes_ + __uint128_t{shape_.accesses} * shape_.page_bytes) >> 63 != 0)
    throw InputError("the trace's accesses add up to over 2^63 bytes",
                     "Check the unit of its sizes, or select a range.");
  trace_.summary.span_ns = latest_ns_ - earliest_ns_;
  ActivePages& pages = trace_.summary.active_pages;
  std::uint64_t unique = 0;
  std::uint64_t gone = 0;
  for (std::size_t step = 0; step < new_pages_.size(); ++step) {
    unique += new_pages_[step];
    gone += retired_[step];
    pages.position.push_back(std::min((step + 1) * sample_step_, shape_.accesses));
    pages.unique.push_back(unique);
    pages.active.push_back(unique - gone);
  }
}

}  // namespace arcsweep
