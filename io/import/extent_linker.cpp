#include <algorithm>

#include "io/import/linker.hpp"
#include "io/import/page_map.hpp"
#include "io/import/relay.hpp"
#include "io/import/zeroed_array.hpp"

namespace arcsweep {
namespace {

struct ExtentRequest {
  std::uint64_t address;
  std::int64_t time_ns;
  std::uint64_t space;
  std::uint16_t write;
  std::uint16_t priority;
  std::uint32_t pages;
};

// Each page's latest position.
class LatestAccesses {
 public:
  explicit LatestAccesses(std::uint64_t footprint) : after_(footprint), reused_(footprint) {}

  [[gnu::always_inline]] void prefetch(Page page) const { __builtin_prefetch(&after_[page]); }

  void access(Page page, const ExtentRequest& request, Relay<Piece>& pieces) {
    for (const Page end = page + request.pages; page != end;) {
      Position* const after = &after_[page];
      const Position first = *after;
      const Position stride = first == 0 ? 0 : 1;
      const Position next = position_ + 1;
      Page length = 0;
      for (; length < end - page && after[length] == first + stride * length; ++length)
        after[length] = next + length;
      if (first != 0) std::fill(reused_.begin() + page, reused_.begin() + page + length, true);
      pieces.push({first - 1, 0, request.time_ns, page, length, static_cast<std::uint8_t>(request.write),
                   static_cast<std::uint8_t>(request.priority)});
      position_ += length;
      page += length;
    }
  }

  void retire_all(RunBuilder& builder) const {
    for (const Position after : after_) builder.retire(after - 1);
  }
  [[nodiscard]] std::uint64_t touched_once() const {
    return std::count(reused_.begin(), reused_.end(), false);
  }

 private:
  ZeroedArray<Position> after_;  // That position + 1, or 0.
  std::vector<bool> reused_;
  Position position_ = 0;
};

class ExtentLinker final : public Linker {
 public:
  ExtentLinker(const Layout& layout, ImportContext& context)
      : layout_(layout), context_(context), requests_(context.output()) {}

  void add(const Requests& requests) override {
    for (const PageRequest& request : requests) {
      extents_.add({request.address, request.space, request.pages});
      accesses_ += request.pages;
      requests_.push_back({request.address, static_cast<std::int64_t>(request.time_ns), request.space,
                           request.write, request.priority, request.pages});
    }
  }

  [[nodiscard]] std::uint64_t accesses() const override { return accesses_; }

  void link(std::span<const std::uint32_t> device_ranks, LinkedTrace& trace) override {
    const PageMap pages(std::move(extents_).finish(), device_ranks);
    pages.for_extents([&](const AddressExtent& extent, Page first) {
      trace.add_keys(stored_key(extent.space, extent.address), first, extent.length);
    });
    LatestAccesses latest(pages.footprint());
    RunBuilder builder(layout_, accesses_, pages.footprint(), trace);
    Relay<Piece> pieces(context_.threads() > 1, [&](std::vector<Piece>& batch) { builder.add(batch); });
    std::vector<Page> firsts;
    requests_.for_blocks([&](std::span<const ExtentRequest> block, std::uint64_t done) {
      firsts.clear();
      for (const ExtentRequest& request : block)
        firsts.push_back(pages.page_of(device_ranks[request.space], request.address));
      for (std::size_t i = 0; i < block.size(); ++i) {
        if (i == 0 || block[i].pages > longest_run) context_.advance(done + i, requests_.size());
        if (i + import_lookahead < block.size()) latest.prefetch(firsts[i + import_lookahead]);
        latest.access(firsts[i], block[i], pieces);
      }
    });
    pieces.finish();
    latest.retire_all(builder);
    builder.finish();
    trace.summary.touched_once = latest.touched_once();
    trace.summary.requests = requests_.size();
  }

 private:
  Layout layout_;
  ImportContext& context_;
  ExtentUnion extents_;
  Spool<ExtentRequest> requests_;
  std::uint64_t accesses_ = 0;
};

}  // namespace

std::unique_ptr<Linker> make_extent_linker(const Layout& layout, ImportContext& context) {
  return std::make_unique<ExtentLinker>(layout, context);
}

}  // namespace arcsweep
