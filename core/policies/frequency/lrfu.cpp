// LRFU. D. Lee, J. Choi, J.-H. Kim, S. H. Noh, S. L. Min, Y. Cho and C. S. Kim, "LRFU: A Spectrum of Policies
// that Subsumes the Least Recently Used and Least Frequently Used Policies", IEEE Trans. Computers 2001.
//
// A reference x accesses ago weighs F(x) = 2^(-lambda x), and the block with the least sum, its CRF, is
// replaced. All sums decay alike, so log2(CRF at the last reference) + lambda * (its time) orders the blocks
// at any later time, and never underflows.
#include <algorithm>
#include <cmath>
#include <utility>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class Lrfu {
 public:
  using Rank = std::pair<double, Position>;  // Of equals, the least recent goes first.

  explicit Lrfu(const Setup& setup)
      : free_(setup.size),
        lambda_(setup.settings.number("lambda")),
        correlated_(setup.settings.whole("correlated")),
        heap_(setup),
        pasts_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    if (heap_.contains(access.page)) {
      heap_.remove(access.page);
      ledger.hit(access);
    } else {
      if (free_ > 0) {
        --free_;
      } else {
        ledger.evict(heap_.pop());
      }
      ledger.insert(access);
    }
    Past& past = pasts_[access.page];
    const double log_crf = past.last == no_position ? 0 : reference_again(past, access.position - past.last);
    past.last = access.position;
    heap_.push(access.page, {log_crf + lambda_ * static_cast<double>(access.position), access.position});
  }

 private:
  struct Past {
    Position last = no_position;
    double earlier = 0;  // The CRF at that reference, less the 1 of the reference itself.
  };

  // The pages of a run mostly share their past, so the latest update is kept to spare exp2 and log2.
  struct Update {
    std::uint64_t gap = 0;
    double kept = 0;
    double decayed = 0;
    double log_crf = 0;
  };

  // Returns log2 of the new CRF. A correlated reference takes the place of the one before it.
  double reference_again(Past& past, std::uint64_t gap) {
    const double kept = past.earlier + (gap > correlated_ ? 1 : 0);
    if (gap != latest_.gap || kept != latest_.kept) {
      const double decayed = std::exp2(-lambda_ * static_cast<double>(gap)) * kept;
      latest_ = {gap, kept, decayed, std::log2(1 + decayed)};
    }
    past.earlier = latest_.decayed;
    return latest_.log_crf;
  }

  std::uint64_t free_;
  double lambda_;
  std::uint64_t correlated_;
  PageHeap<Rank> heap_;
  PageArray<Past> pasts_;
  Update latest_;
};

Value default_correlated_period(const Settings& /*earlier*/, const Scale& scale) {
  const std::uint64_t accesses = std::min<std::uint64_t>(3 * scale.size / 5, 2000);
  return static_cast<double>(accesses);
}

}  // namespace

Policy lrfu_policy() {
  return {.name = "lrfu",
          .summary = "Evicts the page whose uses, fading with age, weigh least",
          .parameters = {{"lambda", Kind::real, "1e-4", "A use weighs 2^(-lambda * age): 0 is LFU, 1 is LRU",
                          "0", "1"},
                         {.name = "correlated",
                          .kind = Kind::pages,
                          .fallback = "min(0.6c, 2000)",
                          .meaning = "Uses at most so many accesses apart count as one",
                          .derive = default_correlated_period}},
          .rules = rules<Lrfu>,
          .demand = per_access_demand<130, PageHeap<Lrfu::Rank>::bytes_per_page + 16>};
}

}  // namespace arcsweep
