#include "io/import/collector.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t century_ns = second * 86'400 * 36'525;

}  // namespace

void Collector::begin(const std::string& file, std::string_view format, const Layout& layout) {
  Layout effective = layout;
  effective.page_bytes = settings_.page_bytes.value_or(layout.page_bytes);
  check_layout(file, effective);
  layout_ = effective;
  formats_.emplace(format);
  parts_.push_back({file, file_, requests_.size()});
  only_stand_ins_ = true;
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
}

void Collector::add(const Record& record) {
  if (gives_way(record)) return skip(reason::other_action, 1);
  if (!record.skip.empty()) return skip(record.skip, 1);
  PageRequest request = in_pages(record);
  const std::size_t group = settings_.separate_addresses ? parts_.size() - 1 : 0;
  const Devices::Device& device = devices_.find(group, record.host, record.device);
  note_time(record.time_ns);
  if (request.pages == 0) return skip(reason::zero_length, 1);
  if (!device.kept) return skip("other_device", 1);
  if (settings_.operations == (record.write ? Operations::reads : Operations::writes))
    return skip(record.write ? "write" : "read", 1);
  request.space = device.number;
  if (!record.text_key.empty()) {
    const XXH128_hash_t hash =
        XXH3_128bits_withSeed(record.text_key.data(), record.text_key.size(), device.seed);
    request.address = hash.low64;
    request.space = static_cast<std::uint32_t>(hash.high64) | PageRequest::text_space;
  }
  requests_.push_back(request);
  ++parts_.back().count;
}

// The first record of a device that is no stand-in takes back the stand-ins before it.
bool Collector::gives_way(const Record& record) {
  if (record.stand_in) return !only_stand_ins_;
  if (only_stand_ins_ && !record.device.empty()) {
    SourcePart& part = parts_.back();
    skip(reason::other_action, part.count);
    requests_.truncate(part.first);
    part = {part.name, part.file, part.first};
    only_stand_ins_ = false;
  }
  return false;
}

PageRequest Collector::in_pages(const Record& record) const {
  PageRequest request{
      record.address, 0, record.write, record.priority, layout_.times ? record.time_ns : 0, 0, 1};
  if (layout_.addressing == Addressing::objects) {
    if (record.length > largest_object_bytes)
      refuse_field(std::to_string(record.length), "size",
                   fmt::format("within the limit of {} TiB", largest_object_bytes >> 40));
    request.size_bytes = record.length;
    return request;
  }
  const std::uint64_t unit = layout_.addressing == Addressing::bytes ? layout_.page_bytes : 1;
  const std::uint64_t last = record.address + record.length - 1;
  request.address = record.address / unit;
  const std::uint64_t pages = record.length == 0 ? 0 : last / unit - request.address + 1;
  if (pages > longest_request_pages || (record.length != 0 && last < record.address)) {
    refuse_field(std::to_string(record.length), "length",
                 fmt::format("within the limits: a request has at most {} pages, and ends below 2^64",
                             longest_request_pages));
  }
  request.pages = static_cast<std::uint32_t>(pages);
  return request;
}

void Collector::note_time(std::uint64_t time_ns) {
  SourcePart& part = parts_.back();
  if (!part.start_ns) part.start_ns = time_ns;
  if (std::max(time_ns, *part.start_ns) - std::min(time_ns, *part.start_ns) > century_ns)
    throw InputError("its time is over a century from that of the file's first request",
                     "Check both, and their unit.");
  part.end_ns = time_ns;
}

void Collector::skip(std::string_view why, std::uint64_t rows) {
  if (rows == 0) return;
  auto found = skipped_.find(why);
  if (found == skipped_.end()) found = skipped_.emplace(why, 0).first;
  found->second += rows;
}

void Collector::reject(const InputError& error) {
  if (!settings_.skip_bad_rows) throw error;
  skip(reason::bad_row, 1);
}

}  // namespace arcsweep
