#include "io/import/collector.hpp"

#include <algorithm>
#include <bit>

#include <fmt/format.h>
#include <xxhash.h>

#include "io/import/natural_order.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t century_ns = second * 86'400 * 36'525;
constexpr std::uint64_t requests_between_reports = 4096;
constexpr std::size_t split_block_items = 1024;  // Each device has a block in memory.
constexpr std::size_t most_notes = 100;

void count_rows(std::map<std::string, std::uint64_t, std::less<>>& tally, std::string_view why,
                std::uint64_t rows = 1) {
  if (rows == 0) return;
  auto found = tally.find(why);
  if (found == tally.end()) found = tally.emplace(why, 0).first;
  found->second += rows;
}

[[gnu::always_inline]] inline void hash_text_key(const Record& record, std::uint64_t seed,
                                                 PageRequest& request) {
  if (record.text_key.empty()) return;
  const XXH128_hash_t hash = XXH3_128bits_withSeed(record.text_key.data(), record.text_key.size(), seed);
  request.address = hash.low64;
  request.space = static_cast<std::uint32_t>(hash.high64) | PageRequest::text_space;
}

// One access, on no device.
inline bool is_plain(const Record& record) {
  return (record.skip.size() | record.host.size() | record.device.size() | record.stand_in) == 0 &&
         record.count == 1 && !record.deletes && record.length <= largest_object_bytes;
}

}  // namespace

Collector::Collector(const ImportSettings& settings, ImportContext& context, std::uint64_t work,
                     Relay<PageRequest>& out)
    : settings_(settings),
      context_(context),
      out_(out),
      devices_(settings.devices, settings.split),
      shared_scratch_(std::make_shared<ScratchFile>(context.output())),
      work_(work) {
  if (!settings.split) add_trace();
}

void Collector::add_trace() { traces_.push_back({Sequence(settings_, layout_, new_spool()), {}}); }

Spool<PageRequest> Collector::new_spool() const {
  return settings_.split ? Spool<PageRequest>(shared_scratch_, split_block_items)
                         : Spool<PageRequest>(context_.output());
}

void Collector::begin_file(const std::filesystem::path& file) {
  file_ = file == "-" ? "standard input" : file.string();
}

void Collector::begin(const std::string& file, std::string_view format, const Layout& layout) {
  Layout effective = layout;
  effective.page_bytes = settings_.page_bytes.value_or(layout.page_bytes);
  check_layout(file, effective);
  if (parts_.empty()) layout_ = effective;
  formats_.emplace(format);
  part_ = &parts_.emplace_back(SourcePart{file});
  lowest_stand_in_.reset();
  routine_.reset();
  // An archive's members come in any order.
  const bool member = !file_.empty() && file != file_;
  holding_ = member || settings_.split || !settings_.joins();
}

void Collector::check_layout(const std::string& file, const Layout& layout) const {
  if (!parts_.empty() && layout != layout_) {
    throw InputError({file}, "it is another kind of trace than " + parts_.front().name,
                     "Import them apart; in an archive, pick the files with --members.");
  }
  if (layout.sizes && settings_.page_bytes)
    throw InputError({file}, "its objects have their own sizes, so it has no pages",
                     "Leave out the page size.");
  if (!layout.times && !settings_.times_ns.is_everything())
    throw InputError({file}, "it has no times to select by", "Select with --from-access and --to-access.");
  if (!layout.times && settings_.combine == Combine::merge)
    throw InputError({file}, "it has no times to merge by",
                     "Use --combine alternate: a request from each file in turn.");
  if (settings_.expire && !(layout.ttls && layout.times && layout.addressing == Addressing::objects))
    throw InputError({file}, "nothing in it can expire: that takes objects with times and times to live",
                     "Leave out `expire`.");
}

// Its common case calls nothing, and so saves no registers.
void Collector::add(const Record& record) {
  if (!routine_ || !is_plain(record)) return add_any(record);
  const Routine& routine = *routine_;
  const std::uint64_t time_ns = record.time_ns & routine.time_mask;
  if (time_ns < routine.start_ns || time_ns - routine.start_ns > century_ns) return add_any(record);
  part_->end_ns = time_ns;
  out_.next() = {.address = record.address,
                 .size_bytes = record.length & routine.size_mask,
                 .time_ns = time_ns + routine.shift_ns,
                 .space = routine.space,
                 .pages = 1,
                 .priority = record.priority,
                 .write = record.write,
                 .size_unknown = (record.size_unknown & routine.infers_sizes) != 0};
  if (++requests_ % requests_between_reports == 0 || !record.text_key.empty() || out_.room() == 1)
    return push_with_care(record, routine.seed);
  out_.push_next(1);
}

void Collector::push_with_care(const Record& record, std::uint64_t seed) {
  hash_text_key(record, seed, out_.next());
  try {
    out_.push_next(1);
  } catch (const InputError& error) {
    throw SourceFault(error);
  }
  if (requests_ % requests_between_reports == 0) advance(0);
}

void Collector::learn_routine(const Record& record, const Devices::Device& device, const Sequence& sequence) {
  if (!is_plain(record) || settings_.operations != Operations::all || settings_.expire ||
      settings_.has_ranges())
    return;
  // So that a century more is still within the range of times.
  const __int128_t start_ns = *part_->start_ns + sequence.shift_ns();
  if (start_ns < -__int128_t{century_ns} || start_ns > century_ns / 4) return;
  routine_ = {*part_->start_ns,
              static_cast<std::uint64_t>(sequence.shift_ns()),
              layout_.times ? UINT64_MAX : 0,
              layout_.sizes ? UINT64_MAX : 0,
              device.seed,
              device.space,
              layout_.sizes && settings_.infer_sizes};
}

void Collector::add_any(const Record& record) {
  if (lowest_stand_in_ != record.stand_in && gives_way(record)) return skip(reason::other_action, 1);
  if (!record.skip.empty()) return skip(record.skip, 1);
  PageRequest request;
  put_in_pages(record, request);
  const auto group = static_cast<std::uint32_t>(settings_.separate_addresses ? parts_.size() - 1 : 0);
  const Devices::Device& device = devices_.find(group, record.host, record.device);
  note_time(request.time_ns);
  if (!device.kept) return skip(request.pages == 0 ? reason::zero_length : "other_device", 1);
  while (settings_.split && device.trace >= traces_.size()) add_trace();
  Selection& trace = traces_[device.trace];
  trace.sequence.enter(*part_);
  if (!is_kept(record, request, trace.skipped)) return;
  request.space = device.space;
  if (layout_.addressing == Addressing::objects) hash_text_key(record, device.seed, request);
  for (std::uint32_t left = request.pages == 0 ? 1 : record.count; left > 0; --left)
    pass_on(request, trace.sequence);
  if (!routine_ && !holding_ && layout_.addressing == Addressing::objects)
    learn_routine(record, device, trace.sequence);
}

// The first record of a lower rank takes back those before it. Rows that are no device's have no rank.
bool Collector::gives_way(const Record& record) {
  if (record.stand_in == 0 && record.device.empty() && !record.skip.empty()) return false;
  if (lowest_stand_in_ && record.stand_in > *lowest_stand_in_) return true;
  if (lowest_stand_in_) {
    for (Selection& trace : traces_)
      count_rows(trace.skipped, reason::other_action, trace.sequence.take_back(*part_));
    part_->start_ns.reset();
  }
  lowest_stand_in_ = record.stand_in;
  holding_ = holding_ || record.stand_in != 0;
  return false;
}

void Collector::put_in_pages(const Record& record, PageRequest& request) const {
  request.time_ns = layout_.times ? record.time_ns : 0;
  request.priority = record.priority;
  request.write = record.write;
  if (layout_.addressing == Addressing::objects) {
    if (record.length > largest_object_bytes)
      refuse_field(std::to_string(record.length), "size",
                   fmt::format("within the limit of {} TiB", largest_object_bytes >> 40));
    request.address = record.address;
    request.pages = 1;
    request.size_bytes = layout_.sizes ? record.length : 0;
    request.size_unknown = record.size_unknown && layout_.sizes && settings_.infer_sizes;
    request.ttl_seconds = settings_.expire ? record.ttl_seconds : 0;
    return;
  }
  const std::uint64_t unit = layout_.addressing == Addressing::bytes ? layout_.page_bytes : 1;
  const auto page_at = [&](std::uint64_t address) {
    return (unit & (unit - 1)) == 0 ? address >> std::countr_zero(unit)
                                    : address / unit;  // Dividing is slow.
  };
  const std::uint64_t last = record.address + record.length - 1;
  request.address = page_at(record.address);
  const std::uint64_t pages = record.length == 0 ? 0 : page_at(last) - request.address + 1;
  if (pages > longest_request_pages || (record.length != 0 && last < record.address)) {
    refuse_field(std::to_string(record.length), "length",
                 fmt::format("within the limits: a request has at most {} pages, and ends below 2^64",
                             longest_request_pages));
  }
  request.pages = static_cast<std::uint32_t>(pages);
}

void Collector::note_time(std::uint64_t time_ns) {
  SourcePart& part = *part_;
  if (!part.start_ns) {
    part.start_ns = time_ns;
    if (!holding_) place_parts();
  }
  if (std::max(time_ns, *part.start_ns) - std::min(time_ns, *part.start_ns) > century_ns)
    throw InputError("its time is over a century from that of the file's first request",
                     "Check both, and their unit.");
  part.end_ns = time_ns;
}

// A request that is no access is still kept, without pages, if it bears on its object's lifetime.
bool Collector::is_kept(const Record& record, PageRequest& request, Tally& skipped) const {
  std::string_view why;
  if (request.pages == 0) {
    why = reason::zero_length;
  } else if (record.deletes && !settings_.deletes_are_writes) {
    why = "delete";
    request.deletes = layout_.addressing == Addressing::objects;
  } else if (settings_.operations == (record.write ? Operations::reads : Operations::writes)) {
    why = record.write ? "write" : "read";
  } else {
    return true;
  }
  count_rows(skipped, why);
  request.pages = 0;
  return request.deletes || settings_.expire;
}

void Collector::pass_on(const PageRequest& request, Sequence& sequence) {
  if (++requests_ % requests_between_reports == 0) advance(0);
  if (holding_) return sequence.hold(request);
  try {
    sequence.pass(request, out_);
  } catch (const InputError& error) {
    throw SourceFault(error);
  }
}

// Gives the parts that lack them a rank and a clock. Files are read in their order.
void Collector::place_parts() {
  const std::size_t placed = part_ranks_.size();
  std::vector<SourcePart*> order;
  for (std::size_t index = placed; index < parts_.size(); ++index) order.push_back(&parts_[index]);
  if (settings_.combine != Combine::listed)
    std::ranges::stable_sort(order, naturally_before, &SourcePart::name);
  std::size_t rank = placed;
  for (SourcePart* part : order) {
    part->rank = rank++;
    if (!part->start_ns) continue;
    if (latest_placed_ == nullptr || settings_.combine == Combine::alternate) {
      part->shift_ns = -__int128_t{*part->start_ns};
    } else {
      part->shift_ns = latest_placed_->shift_ns + (layout_.clock_restarts ? latest_placed_->end_ns : 0);
    }
    latest_placed_ = part;
  }
  for (std::size_t index = placed; index < parts_.size(); ++index) part_ranks_.push_back(parts_[index].rank);
}

void Collector::end_file() {
  place_parts();
  if (settings_.split || !settings_.joins()) return;
  try {
    traces_.front().sequence.release(out_, new_spool(), [&](std::uint64_t, std::uint64_t) { advance(0); });
  } catch (const InputError& error) {
    throw SourceFault(error);
  }
}

void Collector::finish() {
  place_parts();
  if (settings_.combine != Combine::merge) return;
  std::uint64_t earliest = UINT64_MAX;
  for (const SourcePart& part : parts_) earliest = std::min(earliest, part.start_ns.value_or(UINT64_MAX));
  for (SourcePart& part : parts_) part.shift_ns = -__int128_t{earliest};
}

void Collector::release(std::uint32_t trace, Relay<PageRequest>& out) {
  traces_[trace].sequence.release(
      out, new_spool(), [&](std::uint64_t done, std::uint64_t all) { context_.advance(done, all); });
}

void Collector::skip(std::string_view why, std::uint64_t rows) { count_rows(skipped_, why, rows); }

void Collector::reject(const InputError& error) {
  if (!settings_.skip_bad_rows) throw error;
  skip(reason::bad_row, 1);
}

void Collector::note(const std::string& sentence) {
  if (notes_.size() < most_notes && std::ranges::find(notes_, sentence) == notes_.end())
    notes_.push_back(sentence);
}

void Collector::advance(std::uint64_t bytes) {
  bytes_read_ += bytes;
  context_.advance(file_.empty() ? requests_ : bytes_read_, work_);
}

std::vector<std::string> Collector::sources() const {
  std::vector<std::string> names;
  for (const SourcePart& part : parts_) names.push_back(part.name);
  return names;
}

std::vector<std::uint32_t> Collector::device_ranks(std::uint32_t trace) const {
  return devices_.ranks(trace, part_ranks_);
}

std::map<std::string, std::uint64_t> Collector::skipped(std::uint32_t trace) const {
  Tally all = skipped_;
  if (trace < traces_.size()) {
    for (const auto& [why, rows] : traces_[trace].skipped) count_rows(all, why, rows);
    count_rows(all, "outside_range", traces_[trace].sequence.outside_ranges());
  }
  return {all.begin(), all.end()};
}

}  // namespace arcsweep
