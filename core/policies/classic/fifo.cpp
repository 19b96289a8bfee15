// FIFO. Pages leave in the order in which they came, so a page is resident while fewer than c have come
// since.
#include "core/policy.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {
namespace {

class Fifo final : public Cache {
 public:
  explicit Fifo(const Setup& setup) : c_(setup.size), entries_(setup.trace.shape.footprint) {}

  void replay(const Segment& segment, HitLog log) override {
    std::uint64_t insertions = insertions_;
    for (const Run run : segment.runs) {
      const std::uint64_t before = insertions;
      for (Entry& entry : std::span(entries_).subspan(run.page, run.length)) {
        const bool hit = entry.leaves_at > insertions;
        insertions += hit ? 0 : 1;
        const bool dirty = hit && entry.dirty;
        made_dirty_ += run.write & !dirty;
        entry = {hit ? entry.leaves_at : insertions + c_, dirty || run.write != 0};
        if (log != nullptr) *log++ = hit;
      }
      const std::uint64_t hits = run.length - (insertions - before);
      hits_ += hits;
      write_hits_ += hits * run.write;
    }
    insertions_ = insertions;
  }

  [[nodiscard]] Counters counters() const override {
    std::uint64_t dirty_evictions = made_dirty_;
    if (made_dirty_ > 0) {
      for (const Entry& entry : entries_)
        dirty_evictions -= entry.dirty && entry.leaves_at > insertions_ ? 1 : 0;
    }
    return {.hits = hits_,
            .write_hits = write_hits_,
            .insertions = insertions_,
            .clean_evictions = insertions_ - std::min(insertions_, c_) - dirty_evictions,
            .dirty_evictions = dirty_evictions};
  }

  void sample(Sample& sample) const override { sample.hits = hits_; }

 private:
  struct Entry {
    std::uint64_t leaves_at : 63;  // The number of the insertion that evicts the page.
    bool dirty : 1;
  };

  std::uint64_t c_;
  std::vector<Entry> entries_;
  std::uint64_t insertions_ = 0;
  std::uint64_t hits_ = 0;
  std::uint64_t write_hits_ = 0;
  std::uint64_t made_dirty_ = 0;
};

}  // namespace

Policy fifo_policy() {
  return {.name = "fifo",
          .summary = "First in, first out",
          .make = make_cache<Fifo>,
          .demand = per_access_demand<3, 8>};
}

}  // namespace arcsweep
