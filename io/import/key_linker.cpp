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
    hashes_.resize(count + import_lookahead);
    std::uint64_t* const hashes = hashes_.data();
    for (std::size_t i = 0; i < count; ++i) hashes[i] = KeyTable::hash(batch[i].space, batch[i].address);
    for (std::size_t i = 0; i < import_lookahead; ++i) keys_.prefetch(hashes[i]);
    std::uint64_t unknown = 0;
    requests_.append(count, [&](std::size_t i) {
      keys_.prefetch(hashes[i + import_lookahead]);
      const PageRequest& request = batch[i];
      const std::uint32_t object = keys_.number(request.space, request.address, hashes[i]);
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
  void for_blocks(Visit visit) {
    requests_.for_blocks([&](std::span<const NumberedRequest> block, std::uint64_t first) {
      context_.advance(first, requests_.size());
      visit(block, first);
    });
  }

  // Calls `visit(index, its object's state)` for `count` requests at the start of `rest`.
  template <class Visit>
  void for_requests(std::span<const NumberedRequest> rest, std::size_t count, Visit visit) {
    ObjectState* const objects = objects_.begin();
    const std::size_t foreseen = std::min(count, rest.size() - std::min(rest.size(), import_lookahead));
    for (std::size_t i = 0; i < foreseen; ++i) {
      __builtin_prefetch(&objects[rest[i + import_lookahead].object]);
      visit(i, objects[rest[i].object]);
    }
    for (std::size_t i = foreseen; i < count; ++i) visit(i, objects[rest[i].object]);
  }

  void find_first_sizes() {
    for_blocks([&](std::span<const NumberedRequest> block, Position /*first*/) {
      for_requests(block, block.size(), [&](std::size_t i, ObjectState& state) {
        if (block[i].size_unknown == 0 && state.bits == 0) state.set(ObjectState::sized, block[i].size_bytes);
      });
    });
  }

  void link_requests(Relay<Piece>& pieces) {
    for_blocks([&](std::span<const NumberedRequest> rest, Position first) {
      while (!rest.empty()) {
        const std::size_t count = std::min(rest.size(), pieces.room());
        link_some(rest, first, {&pieces.next(), count});
        pieces.push_next(count);
        rest = rest.subspan(count);
        first += count;
      }
    });
  }

  [[gnu::flatten, gnu::noinline]] void link_some(std::span<const NumberedRequest> rest, Position first,
                                                 std::span<Piece> pieces) {
    for_requests(rest, pieces.size(), [=, this](std::size_t i, ObjectState& state) {
      const NumberedRequest& request = rest[i];
      const Position previous = state.latest();
      const std::uint64_t seen = previous != no_position ? 1 : 0;
      std::uint64_t size = request.size_bytes;
      // Whether an object is new cannot be predicted, so that takes no branch.
      if ((((size ^ state.size_bytes()) & (0 - seen)) | request.size_unknown) != 0) [[unlikely]]
        size = settle_size(request, state);
      state.set((first + i + 1) | (state.bits & ObjectState::sized) | seen * ObjectState::reused, size);
      pieces[i] = {previous,
                   size,
                   request.time_ns,
                   state.page,
                   1,
                   request.write,
                   static_cast<std::uint8_t>(request.priority)};
    });
  }

  // For a request whose size is unknown, or another than before.
  std::uint64_t settle_size(const NumberedRequest& request, const ObjectState& state) {
    const std::uint64_t before = state.size_bytes();
    const bool inferred = request.size_unknown != 0 && (state.bits & ObjectState::sized) != 0;
    const std::uint64_t size = inferred ? before : request.size_bytes;
    inferred_ += size - request.size_bytes;
    if (state.latest() == no_position || size == before) return size;
    ++size_changes_;
    if (size < before) larger_[request.object] = std::max(larger_[request.object], before);
    return size;
  }

  Layout layout_;
  ImportContext& context_;
  KeyTable keys_;
  std::vector<std::uint64_t> hashes_;  // Of the current batch.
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
