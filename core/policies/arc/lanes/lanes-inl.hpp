// A vector of 32-bit counts with the operators that ArcLengths needs. Like every -inl file, this is compiled
// once for each of Highway's targets, so its guard toggles.
#if defined(ARCSWEEP_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ARCSWEEP_LANES_INL
#undef ARCSWEEP_LANES_INL
#else
#define ARCSWEEP_LANES_INL
#endif

#include <cstdint>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace arcsweep::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<std::int32_t> counts_tag;
inline constexpr hn::ScalableTag<std::uint32_t> bits_tag;
inline constexpr std::size_t width = hn::MaxLanes(counts_tag);

using Mask = hn::Mask<hn::ScalableTag<std::int32_t>>;

struct Lanes {
  hn::Vec<hn::ScalableTag<std::int32_t>> raw;
};

inline Lanes all(std::int64_t value) { return {hn::Set(counts_tag, static_cast<std::int32_t>(value))}; }
inline Lanes load(const std::int32_t* from) { return {hn::Load(counts_tag, from)}; }
inline void store(Lanes lanes, std::int32_t* to) { hn::Store(lanes.raw, counts_tag, to); }

inline Lanes operator+(Lanes a, Lanes b) { return {hn::Add(a.raw, b.raw)}; }
inline Lanes operator-(Lanes a, Lanes b) { return {hn::Sub(a.raw, b.raw)}; }
inline Lanes operator+(Lanes a, int b) { return a + all(b); }
inline Lanes operator-(Lanes a, int b) { return a - all(b); }
inline Lanes operator&(Lanes a, Lanes b) { return {hn::And(a.raw, b.raw)}; }
inline Lanes operator|(Lanes a, Lanes b) { return {hn::Or(a.raw, b.raw)}; }
inline Lanes operator^(Lanes a, Lanes b) { return {hn::Xor(a.raw, b.raw)}; }
inline Lanes without(Lanes a, Lanes b) { return {hn::AndNot(b.raw, a.raw)}; }
inline Lanes min(Lanes a, Lanes b) { return {hn::Min(a.raw, b.raw)}; }
inline Lanes max(Lanes a, Lanes b) { return {hn::Max(a.raw, b.raw)}; }

inline Mask operator>(Lanes a, Lanes b) { return hn::Gt(a.raw, b.raw); }
inline Mask is_zero(Lanes a) { return hn::Eq(a.raw, hn::Zero(counts_tag)); }
inline Lanes choose(Mask mask, Lanes yes, Lanes no) { return {hn::IfThenElse(mask, yes.raw, no.raw)}; }
inline Lanes only(Mask mask, Lanes a) { return {hn::IfThenElseZero(mask, a.raw)}; }
inline Lanes unless(Mask mask, Lanes a) { return {hn::IfThenZeroElse(mask, a.raw)}; }

// Bit i is lane i.
inline std::uint64_t lane_bits(Mask mask) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(counts_tag, mask, bytes);
  return width > 8 ? bytes[0] | bytes[1] << 8 : bytes[0];
}

inline Mask lane_mask(std::uint64_t bits) {
  const std::uint8_t bytes[8] = {static_cast<std::uint8_t>(bits), static_cast<std::uint8_t>(bits >> 8)};
  return hn::LoadMaskBits(counts_tag, bytes);
}

// The same lanes as sets of 32 positions.
inline hn::Vec<hn::ScalableTag<std::uint32_t>> as_bits(Lanes a) { return hn::BitCast(bits_tag, a.raw); }
inline Lanes from_bits(hn::Vec<hn::ScalableTag<std::uint32_t>> bits) {
  return {hn::BitCast(counts_tag, bits)};
}

inline Lanes operator<<(Lanes a, int shift) { return from_bits(hn::ShiftLeftSame(as_bits(a), shift)); }
inline Lanes operator>>(Lanes a, int shift) { return from_bits(hn::ShiftRightSame(as_bits(a), shift)); }
inline Lanes popcount(Lanes a) { return from_bits(hn::PopulationCount(as_bits(a))); }

// `count`, which is at most 32, or `most` where that is positive and less. As unsigned numbers, the others
// lie above every count.
inline Lanes limit(Lanes count, Lanes most) {
  return min(count, from_bits(hn::Min(as_bits(most - 1), as_bits(all(32)))) + 1);
}

// `count` is from 1 to 32.
inline Lanes first_bits(Lanes count) { return from_bits(hn::Shl(as_bits(all(2)), as_bits(count - 1))) - 1; }

// The index of the lowest set bit, read from its exponent as a float; above 32 if there is none.
inline Lanes lowest_bit(Lanes a) {
  const auto as_float = hn::ConvertTo(hn::ScalableTag<float>(), (a & (all(0) - a)).raw);
  return (from_bits(hn::ShiftRight<23>(hn::BitCast(bits_tag, as_float))) - 127) & all(0xff);
}

}  // namespace arcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
