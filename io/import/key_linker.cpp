#include <algorithm>

#include <boost/sort/pdqsort/pdqsort.hpp>

#include "io/import/key_table.hpp"
#include "io/import/linker.hpp"
#include "io/import/relay.hpp"

namespace arcsweep {
namespace {

using KeyEntry = KeyTable::Entry;

struct NumberedRequest {
  std::uint64_t size_bytes;
  std::int64_t time_ns;
  std::uint32_t object;  // As objects first appear, so the popular ones lie together.
  std::uint8_t write;
  std::uint8_t size_unknown;
  std::uint16_t priority;
};

// All that linking needs of an object, within one cache line.
struct ObjectState {
  static constexpr std::uint64_t after_mask = (std::uint64_t{1} << 47) - 1;
  static constexpr std::uint64_t reused = std::uint64_t{1} << 47;
  static constexpr std::uint64_t sized = std::uint64_t{1} << 48;
  static constexpr int size_shift = 49;
  static_assert(largest_object_bytes >> 32 >> (64 - size_shift) == 0);

  std::uint64_t bits;  // From the lowest: its latest position + 1, two flags, and its size above 32 bits.
  std::uint32_t low_size;
  Page page;

  [[nodiscard]] Position latest() const { return (bits & after_mask) - 1; }  // no_position at first.
  [[nodiscard]] std::uint64_t size_bytes() const { return bits >> size_shift << 32 | low_size; }
  void set(std::uint64_t after_and_flags, std::uint64_t size) {
    bits = after_and_flags | size >> 32 << size_shift;
    low_size = static_cast<std::uint32_t>(size);
  }
};

void sort_by_address(std::span<KeyEntry> keys, ImportContext& context) {
  constexpr std::size_t worth_sharing = std::size_t{1} << 16;
  const auto before = [](const KeyEntry& left, const KeyEntry& right) {
    return (__uint128_t{left.space} << 64 | left.address) < (__uint128_t{right.space} << 64 | right.address);
  };
  const auto sort = [&](auto first, auto end) { boost::sort::pdqsort_branchless(first, end, before); };
  if (context.threads() < 2 || keys.size() < worth_sharing) return sort(keys.begin(), keys.end());
  // They lie in the order of their hashes, so the first few are a fair sample.
  sort(keys.begin(), keys.begin() + 1024);
  const KeyEntry median = keys[512];
  auto middle = keys.begin();
  for (KeyEntry& key : keys) {
    const bool low = before(key, median);  // Without a branch, which could not be predicted.
    std::swap(key, *middle);
    middle += low ? 1 : 0;
  }
  context.run_all({[&] { sort(keys.begin(), middle); }, [&] { sort(middle, keys.end()); }});
}

class KeyLinker final : public Linker {
 public:
  KeyLinker(const Layout& layout, ImportContext& context)
      : layout_(layout), context_(context), requests_(context.output()) {}

  [[gnu::flatten]] void add(const Requests& requests) override {
    const std::size_t count = requests.size();
    const PageRequest* const batch = requests.data();
    for (std::size_t i = 0; i < std::min(count, import_lookahead); ++i)
      keys_.prefetch(batch[i].space, batch[i].address);
    std::uint64_t unknown = 0;
    requests_.append(count, [&](std::size_t i) {
      if (const std::size_t ahead = i + import_lookahead; ahead < count)
        keys_.prefetch(batch[ahead].space, batch[ahead].address);
      const PageRequest& request = batch[i];
      const std::uint32_t object = keys_.number(request.space, request.address);
      unknown += request.size_unknown ? 1 : 0;
      return NumberedRequest{request.size_bytes,
                             static_cast<std::int64_t>(request.time_ns),
                             object,
                             request.write,
                             request.size_unknown,
                             request.priority};
    });
    unknown_sizes_ += unknown;
    check_footprint(keys_.size());
  }

  [[nodiscard]] std::uint64_t accesses() const override { return requests_.size(); }
  [[nodiscard]] std::int64_t inferred_bytes() const override { return static_cast<std::int64_t>(inferred_); }

  void link(std::span<const std::uint32_t> device_ranks, LinkedTrace& trace) override {
    number_pages(device_ranks, trace);
    if (unknown_sizes_ != 0) find_first_sizes();
    RunBuilder builder(layout_, accesses(), objects_.size(), trace);
    Relay<Piece> pieces(context_.threads() > 1, [&](std::vector<Piece>& batch) { builder.add(batch); });
    link_requests(pieces);
    pieces.finish();

    TraceSummary& summary = trace.summary;
    for (std::size_t object = 0; object < objects_.size(); ++object) {
      const ObjectState& state = objects_[object];
      builder.retire(state.latest());
      summary.touched_once += (state.bits & ObjectState::reused) == 0 ? 1 : 0;
      summary.shape.footprint_bytes += std::max(state.size_bytes(), size_changes_ == 0 ? 0 : larger_[object]);
    }
    builder.finish();
    summary.requests = accesses();
    if (unknown_sizes_ != 0) summary.settled["unknown_size"] = unknown_sizes_;
    if (size_changes_ != 0) summary.settled["changed_size"] = size_changes_;
    trace.sizes_change = size_changes_ != 0;
  }

 private:
  void number_pages(std::span<const std::uint32_t> device_ranks, LinkedTrace& trace) {
    const ZeroedArray<KeyEntry> keys = std::move(keys_).entries();
    for (KeyEntry& key : keys)
      key.space = key.space < device_ranks.size() ? device_ranks[key.space] : key.space;
    sort_by_address({keys.begin(), keys.end()}, context_);
    objects_ = ZeroedArray<ObjectState>(keys.size());
    larger_ = ZeroedArray<std::uint64_t>(keys.size());
    Page first = 0;  // Of the current extent.
    for (Page page = 0; page < keys.size(); ++page) {
      if (const std::size_t ahead = page + import_lookahead; ahead < keys.size())
        __builtin_prefetch(&objects_[keys[ahead].ordinal - 1]);
      const KeyEntry& key = keys[page];
      objects_[key.ordinal - 1].page = page;
      const Page next = page + 1;
      if (next < keys.size() && keys[next].space == key.space && keys[next].address == key.address + 1)
        continue;
      trace.add_keys(stored_key(key.space, keys[first].address), first, next - first);
      first = next;
    }
  }

  template <class Visit>
  void for_requests(Visit visit) {
    requests_.for_blocks([&](std::span<const NumberedRequest> block, std::uint64_t first) {
      context_.advance(first, requests_.size());
      ObjectState* const objects = objects_.begin();
      for (std::size_t i = 0; i < block.size(); ++i) {
        if (i + import_lookahead < block.size())
          __builtin_prefetch(&objects[block[i + import_lookahead].object]);
        visit(block[i], objects[block[i].object], first + i);
      }
    });
  }

  void find_first_sizes() {
    for_requests([](const NumberedRequest& request, ObjectState& state, Position /*position*/) {
      if (request.size_unknown == 0 && state.bits == 0) state.set(ObjectState::sized, request.size_bytes);
    });
  }

  void link_requests(Relay<Piece>& pieces) {
    for_requests([&](const NumberedRequest& request, ObjectState& state, Position position) {
      const Position previous = state.latest();
      const std::uint64_t sized = state.bits & ObjectState::sized;
      const std::uint64_t before = state.size_bytes();
      const std::uint64_t size = request.size_unknown != 0 && sized != 0 ? before : request.size_bytes;
      const bool seen = previous != no_position;
      if (size != request.size_bytes) inferred_ += size - request.size_bytes;
      if ((seen ? size ^ before : 0) != 0) {
        ++size_changes_;
        if (size < before) larger_[request.object] = std::max(larger_[request.object], before);
      }
      state.set((position + 1) | sized | seen * ObjectState::reused, size);
      pieces.push({previous, size, request.time_ns, state.page, 1, request.write,
                   static_cast<std::uint8_t>(request.priority)});
    });
  }

  Layout layout_;
  ImportContext& context_;
  KeyTable keys_;
  Spool<NumberedRequest> requests_;
  std::uint64_t unknown_sizes_ = 0;

  ZeroedArray<ObjectState> objects_{0};
  ZeroedArray<std::uint64_t> larger_{0};  // The largest size that an object has shrunk from.
  std::uint64_t size_changes_ = 0;
  std::uint64_t inferred_ = 0;  // Modulo 2^64.
};

}  // namespace

std::unique_ptr<Linker> make_key_linker(const Layout& layout, ImportContext& context) {
  return std::make_unique<KeyLinker>(layout, context);
}

}  // namespace arcsweep
