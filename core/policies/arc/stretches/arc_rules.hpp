#pragma once

#include <algorithm>
#include <cstdint>

#include "core/policies/arc/arc_parameters.hpp"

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
    replace_from_t1(min(n, max(t1, t1_kept) - t1_kept));
  }

  [[gnu::always_inline]] void replace_from_t1(Count n) {
    t1 = t1 - n;
    t2 = t2 + n;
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

// p, which ghost hits move, and what REPLACE makes of it.
class ArcTarget {
 public:
  using Lengths = ArcLengths<std::int64_t>;

  explicit ArcTarget(const ArcLimits& limits)
      : p_(limits.p_init),
        p_max_(limits.p_max),
        c_(limits.c),
        t1_kept_(kept<true>(p_)),
        delta_(limits.delta) {}

  [[nodiscard]] double p() const { return p_; }
  // For a miss.
  [[nodiscard]] std::int64_t t1_kept() const { return t1_kept_; }

  template <bool in_b1>
  void ghost_hit(Lengths& arc) {
    const std::int64_t b1 = arc.l1 - arc.t1;
    const std::int64_t b2 = arc.l2 - arc.t2;
    p_ = moved<in_b1>(p_, delta_(in_b1 ? b1 : b2, in_b1 ? b2 : b1, {p_, arc.t1, arc.t2, b1, b2}));
    t1_kept_ = kept<true>(p_);
    arc.replace_from_t1(arc.t1 > kept<in_b1>(p_) ? 1 : 0);
    if (in_b1) arc.leave_l1(1);
  }

  template <bool in_b1>
  void ghost_hits(Lengths& lengths, std::int64_t n) {
    if (n == 1) return ghost_hit<in_b1>(lengths);
    if (!ghost_hits_at_once<in_b1>(lengths, n)) ghost_hits_one_by_one<in_b1>(lengths, n);
    t1_kept_ = kept<true>(p_);
  }

 private:
  // The longest T1 that REPLACE leaves alone: not over p, or under p for a page in B2, and leaving T2 a page.
  template <bool in_b1>
  [[nodiscard]] std::int64_t kept(double p) const {
    const auto whole = static_cast<std::int64_t>(p);
    return std::min(!in_b1 && whole > 0 && static_cast<double>(whole) == p ? whole - 1 : whole, c_ - 1);
  }

  template <bool in_b1>
  [[nodiscard]] double moved(double p, double step) const {
    return in_b1 ? std::min(p_max_, p + step) : std::max(0.0, p - step);
  }

  template <bool in_b1>
  void ghost_hits_one_by_one(Lengths& lengths, std::int64_t n) {
    Lengths arc = lengths;
    double p = p_;
    while (n > 0) {
      const std::int64_t b1 = arc.l1 - arc.t1;
      const std::int64_t b2 = arc.l2 - arc.t2;
      const double step = delta_(in_b1 ? b1 : b2, in_b1 ? b2 : b1, {p, arc.t1, arc.t2, b1, b2});
      bool from_own_side = false;
      // While REPLACE refills the ghost list that was hit, d stays as it is.
      do {
        p = moved<in_b1>(p, step);
        const bool from_t1 = arc.t1 > kept<in_b1>(p);
        if (from_t1) arc.replace_from_t1(1);
        if (in_b1) arc.leave_l1(1);
        from_own_side = from_t1 == in_b1;
      } while (--n > 0 && from_own_side && delta_.is_named());
      if (n > 0 && delta_.is_named()) n -= ghost_hits_across<in_b1>(arc, p, n);
    }
    lengths = arc;
    p_ = p;
  }

  // Once REPLACE has taken from the other side it goes on so, since p moves at least as fast as T1. The
  // exceptions are an empty T1, and a fall of p that c hides. Returns how many of the n hits it served.
  template <bool in_b1>
  std::int64_t ghost_hits_across(Lengths& arc, double& p, std::int64_t n) const {
    if (!in_b1) n = p <= static_cast<double>(c_ - 1) ? std::min(n, arc.t1) : 0;
    const std::int64_t b1 = arc.l1 - arc.t1;
    const std::int64_t b2 = arc.l2 - arc.t2;
    for (std::int64_t i = 0; i < n && (in_b1 ? p < p_max_ : p > 0); ++i)
      p += in_b1 ? delta_.named_step(b1 - i, b2 + i) : -delta_.named_step(b2 - i, b1 + i);
    p = moved<in_b1>(p, 0);
    in_b1 ? arc.leave_l1(n) : arc.replace_from_t1(n);
    return n;
  }

  // Possible if every step is the same whole number, the sum has no rounding, and T1 does not cross p midway.
  template <bool in_b1>
  bool ghost_hits_at_once(Lengths& arc, std::int64_t n) {
    const std::int64_t own = in_b1 ? arc.l1 - arc.t1 : arc.l2 - arc.t2;
    const std::int64_t other = in_b1 ? arc.l2 - arc.t2 : arc.l1 - arc.t1;
    // A hit moves at most one page from its own ghost list to the other. A formula must be asked, as it may
    // fail.
    const bool at_bound = p_ == (in_b1 ? p_max_ : 0) && delta_.shape() != StepFunction::Shape::formula;
    const double step = at_bound ? 0 : delta_.steady_step(own - n + 1, other + n - 1);
    if (step < 0) return false;
    const double distance = step * static_cast<double>(n);
    if (in_b1 && p_ + distance - distance != p_) return false;
    const double last = moved<in_b1>(p_, distance);
    const std::int64_t first_kept = kept<in_b1>(moved<in_b1>(p_, step));
    const std::int64_t last_kept = kept<in_b1>(last);
    // A falling p stays ahead of a falling T1, unless c hides its fall.
    const bool all_from_t1 =
        in_b1 ? arc.t1 - n >= last_kept : arc.t1 > first_kept && p_ <= static_cast<double>(c_);
    if (first_kept != last_kept && !all_from_t1 && arc.t1 > std::min(first_kept, last_kept)) return false;
    arc.replace(n, last_kept);
    if (in_b1) arc.leave_l1(n);
    p_ = last;
    return true;
  }

  double p_;
  double p_max_;
  std::int64_t c_;
  std::int64_t t1_kept_;
  StepFunction delta_;
};

}  // namespace arcsweep
