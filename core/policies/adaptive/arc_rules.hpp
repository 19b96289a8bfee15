#pragma once

#include <algorithm>
#include <cstdint>

#include "core/policies/adaptive/arc_parameters.hpp"

// ARC: Megiddo and Modha, "ARC: A Self-Tuning, Low Overhead Replacement Cache", FAST 2003.
//
// T1 is the newest part of the recency list L1 and B1 the rest, and likewise for L2. So once a page's place
// is known, the rules are arithmetic on four lengths and p. They are written here once, for n accesses at a
// time and with no branch: n is a stretch of a run, or 1, or in vector lanes 1 where a rule applies and 0
// elsewhere.
namespace arcsweep {

// Count is an integer, or a vector of them. The rules are always inlined, so that they are compiled for their
// caller's instruction set.
template <class Count>
struct ArcLengths {
  Count c;
  Count l1_max;
  Count t1;
  Count t2;
  Count l1;  // T1 + B1
  Count l2;  // T2 + B2

  // A hit in T2 changes no length.
  [[gnu::always_inline]] void hit_in_t1(Count n) {
    t1 = t1 - n;
    t2 = t2 + n;
    leave_l1(n);
  }

  // A hit in B1 also leaves L1; one in B2 stays in L2.
  [[gnu::always_inline]] void leave_l1(Count n) {
    l1 = l1 - n;
    l2 = l2 + n;
  }

  // Ghost hits: each enters T2, and REPLACE takes from T1 while T1 is over `t1_kept`, and then from T2.
  [[gnu::always_inline]] void replace(Count n, Count t1_kept) {
    using std::max, std::min;
    const Count from_t1 = min(n, max(t1, t1_kept) - t1_kept);
    t1 = t1 - from_t1;
    t2 = t2 + from_t1;
  }

  // Pages found nowhere. T1 grows into free space, then at T2's cost until it is over `t1_kept`. L1 grows
  // with them, at B2's cost once there are 2c pages; B1 pays when B2 is empty, as it is before the last
  // REPLACE.
  [[gnu::always_inline]] void miss(Count n, Count t1_kept) {
    using std::max, std::min;
    const Count t1_most = min(l1_max, max(c - t2, t1_kept + 1));
    const Count t2_before_last = min(t2, c - min(t1 + n - 1, t1_most));
    t1 = min(t1 + n, t1_most);
    t2 = min(t2, c - t1);
    l1 = min(min(l1 + n, l1_max), c + c - t2_before_last);
    l2 = min(l2, c + c - l1);
  }
};

// p, and what REPLACE makes of it.
class ArcTarget {
 public:
  explicit ArcTarget(const ArcLimits& limits)
      : p_(limits.p_init), p_max_(limits.p_max), t1_kept_most_(limits.c - 1), delta_(limits.delta) {}

  [[nodiscard]] double p() const { return p_; }

  // The longest T1 that REPLACE leaves alone: not over p, and leaving T2 a page to give.
  [[nodiscard]] std::int64_t t1_kept() const {
    return std::min(static_cast<std::int64_t>(p_), t1_kept_most_);
  }

  // For a page in B2, T1 must be under p.
  [[nodiscard]] std::int64_t t1_kept_for_b2() const {
    const auto whole = static_cast<std::int64_t>(p_);
    return std::clamp<std::int64_t>(static_cast<double>(whole) == p_ ? whole - 1 : whole, 0, t1_kept_most_);
  }

  // Whether no hit in that ghost list can move p. A formula must be asked all the same, as it may fail.
  [[nodiscard]] bool at_bound(bool in_b1) const {
    return delta_.shape() == StepFunction::Shape::none ||
           (p_ == (in_b1 ? p_max_ : 0) && delta_.shape() != StepFunction::Shape::formula);
  }

  void adapt(bool in_b1, const ArcLengths<std::int64_t>& lengths) {
    const StepInputs in{p_, lengths.t1, lengths.t2, lengths.l1 - lengths.t1, lengths.l2 - lengths.t2};
    p_ = in_b1 ? std::min(p_max_, p_ + delta_(in.b1, in.b2, in))
               : std::max(0.0, p_ - delta_(in.b2, in.b1, in));
  }

 private:
  double p_;
  double p_max_;
  std::int64_t t1_kept_most_;
  StepFunction delta_;
};

// n hits in one ghost list: one at a time while p moves, and the rest at once.
template <bool in_b1>
void ghost_hits(ArcLengths<std::int64_t>& lengths, ArcTarget& target, std::int64_t n) {
  const auto take = [&](std::int64_t count) {
    lengths.replace(count, in_b1 ? target.t1_kept() : target.t1_kept_for_b2());
    if (in_b1) lengths.leave_l1(count);
  };
  for (; n > 0 && !target.at_bound(in_b1); --n) {
    target.adapt(in_b1, lengths);
    take(1);
  }
  take(n);
}

}  // namespace arcsweep
