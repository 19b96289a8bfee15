#include "io/import/run_builder.hpp"

#include <numeric>

namespace arcsweep {
namespace {

std::uint64_t divide_up(std::uint64_t dividend, std::uint64_t divisor) {
  return (dividend + divisor - 1) / divisor;
}

// The predecessor of the access `steps` further along a run.
Position further(Position previous, std::uint64_t steps) {
  return previous == no_position ? no_position : previous + steps;
}

}  // namespace

RunBuilder::RunBuilder(const Layout& layout, std::uint64_t accesses, std::uint64_t footprint,
                       RunSpools& spools)
    : spools_(spools),
      shape_{.footprint = footprint,
             .page_bytes = layout.page_bytes,
             .priorities = layout.priorities ? 1U : 0U,
             .has_times = layout.times,
             .has_sizes = layout.sizes},
      latest_(footprint, no_position),
      reused_(footprint),
      largest_bytes_(layout.sizes ? footprint : 0),
      sample_step_(divide_up(accesses, ActivePages::most_samples)),
      new_pages_(divide_up(accesses, sample_step_)) {}

void RunBuilder::add(const PageRequest& request, Page page, std::int64_t time_ns) {
  if (requests_++ == 0) start_ns_ = earliest_ns_ = latest_ns_ = time_ns;
  earliest_ns_ = std::min(earliest_ns_, time_ns);
  latest_ns_ = std::max(latest_ns_, time_ns);
  const std::uint64_t size_bytes = request.size_bytes;
  const auto write = static_cast<std::uint8_t>(request.write);
  const auto priority = static_cast<std::uint8_t>(request.priority);
  if (shape_.has_sizes) largest_bytes_[page] = std::max(largest_bytes_[page], size_bytes);
  if (shape_.priorities != 0) shape_.priorities = std::max(shape_.priorities, priority + 1U);
  shape_.writes += write * std::uint64_t{request.pages};
  total_bytes_ += size_bytes + shape_.page_bytes * request.pages;

  for (const Page end = page + request.pages; page != end;) {
    Position* latest = &latest_[page];
    const Position previous = *latest;
    const Position position = shape_.accesses;
    Page length = 0;
    for (; length < end - page && latest[length] == further(previous, length); ++length)
      latest[length] = position + length;
    if (previous == no_position) {
      count_new_pages(length);
    } else {
      std::fill(reused_.begin() + page, reused_.begin() + page + length, true);
    }
    append({previous, page, 0, write, priority}, length, time_ns - start_ns_, size_bytes);
    shape_.accesses += length;
    page += length;
  }
}

bool RunBuilder::continues_last(const Run& run, std::int64_t time_ns, std::uint64_t size_bytes) {
  if (spools_.runs.size() == 0) return false;
  const Run& last = spools_.runs.back();
  return run.page == last.page + last.length && run.previous == further(last.previous, last.length) &&
         run.write == last.write && run.priority == last.priority && last.length < Run::longest &&
         (!shape_.has_times || time_ns == spools_.times_ns.back()) &&
         (!shape_.has_sizes || size_bytes == spools_.sizes.back());
}

void RunBuilder::append(Run run, std::uint64_t length, std::int64_t time_ns, std::uint64_t size_bytes) {
  while (length > 0) {
    if (!continues_last(run, time_ns, size_bytes)) {
      spools_.runs.push_back(run);
      if (shape_.has_times) spools_.times_ns.push_back(time_ns);
      if (shape_.has_sizes) spools_.sizes.push_back(size_bytes);
    }
    Run& last = spools_.runs.back();
    const auto added = static_cast<std::uint16_t>(std::min(length, Run::longest - last.length));
    last.length += added;
    run.page += added;
    run.previous = further(run.previous, added);
    length -= added;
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

ActivePages RunBuilder::active_pages() const {
  std::vector<std::uint64_t> retired(new_pages_.size());  // Pages last seen in each step.
  for (const Position latest : latest_) ++retired[latest / sample_step_];
  ActivePages pages;
  std::uint64_t unique = 0;
  std::uint64_t gone = 0;
  for (std::size_t step = 0; step < new_pages_.size(); ++step) {
    unique += new_pages_[step];
    gone += retired[step];
    pages.position.push_back(std::min((step + 1) * sample_step_, shape_.accesses));
    pages.unique.push_back(unique);
    pages.active.push_back(unique - gone);
  }
  return pages;
}

TraceSummary RunBuilder::summary() const {
  if (total_bytes_ >> 63 != 0)
    throw InputError("the trace's accesses add up to over 2^63 bytes",
                     "Check the unit of its sizes, or select a range.");
  TraceSummary summary{.shape = shape_, .requests = requests_, .span_ns = latest_ns_ - earliest_ns_};
  summary.shape.runs = spools_.runs.size();
  summary.shape.footprint_bytes =
      std::accumulate(largest_bytes_.begin(), largest_bytes_.end(), shape_.footprint * shape_.page_bytes);
  summary.touched_once = std::count(reused_.begin(), reused_.end(), false);
  summary.active_pages = active_pages();
  return summary;
}

}  // namespace arcsweep
