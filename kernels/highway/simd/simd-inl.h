// A block of characters as one value: several Highway vectors that every operation treats alike.
//
// A kernel's chain of divides, searches and polynomials is bound by latency. Writing it once over Floats keeps
// several independent vectors in flight. A file in units/ sets how many by defining CROWDBLEND_VECTORS before it
// includes its kernels; everything here has internal linkage, so units may differ.
//
// For the same bits everywhere: fuse only through mul_add, never let a NaN reach min or max in a lane that is kept,
// and clamp with at_least_zero, which turns -0 into +0 on every target.
#if defined(CROWDBLEND_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_SIMD_INL_H
#undef CROWDBLEND_SIMD_INL_H
#else
#define CROWDBLEND_SIMD_INL_H
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>

#include "kernels/kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using FloatVec = hn::Vec<FloatTag>;
using IntVec = hn::Vec<IntTag>;
constexpr FloatTag df{};
constexpr IntTag di{};
constexpr hn::RebindToUnsigned<FloatTag> du{};

constexpr std::size_t lanes = hn::MaxLanes(df);
#ifdef CROWDBLEND_VECTORS
constexpr std::size_t vectors = CROWDBLEND_VECTORS;
#else
constexpr std::size_t vectors = lanes == 1 ? 1 : 4;
#endif
/// Characters in a Floats, Ints or Mask.
constexpr std::size_t block = lanes * vectors;
static_assert(max_block % block == 0 && vectors <= 4);

#ifndef CROWDBLEND_EACH
/// Runs the next statement for each vector `k` of a block.
#define CROWDBLEND_EACH \
  CROWDBLEND_UNROLL(4)  \
  for (std::size_t k = 0; k < vectors; ++k)
/// A function body that returns the `Type` whose vector `k` is the expression. It is written out, because compilers
/// inline it thousands of times before they unroll a loop, and GCC then takes far longer.
#define CROWDBLEND_MAP(Type, ...)      \
  {                                    \
    Type result;                       \
    CROWDBLEND_MAP_ONE(0, __VA_ARGS__) \
    CROWDBLEND_MAP_ONE(1, __VA_ARGS__) \
    CROWDBLEND_MAP_ONE(2, __VA_ARGS__) \
    CROWDBLEND_MAP_ONE(3, __VA_ARGS__) \
    return result;                     \
  }
#define CROWDBLEND_MAP_ONE(index, ...) \
  if constexpr (constexpr std::size_t k = (index) % vectors; k == (index)) result.v[k] = (__VA_ARGS__);
#endif

struct Floats {
  Floats() = default;
  HWY_INLINE Floats(float value) { CROWDBLEND_EACH v[k] = hn::Set(df, value); }
  FloatVec v[vectors];
};

struct Ints {
  Ints() = default;
  HWY_INLINE Ints(std::int32_t value) { CROWDBLEND_EACH v[k] = hn::Set(di, value); }
  IntVec v[vectors];
};

struct Mask {
  hn::Mask<FloatTag> v[vectors];
};

// clang-format off
HWY_INLINE Floats load(const float* from) CROWDBLEND_MAP(Floats, hn::LoadU(df, from + k * lanes))
HWY_INLINE Ints load(const std::int32_t* from) CROWDBLEND_MAP(Ints, hn::LoadU(di, from + k * lanes))
HWY_INLINE Ints load(const std::uint32_t* from) { return load(reinterpret_cast<const std::int32_t*>(from)); }
HWY_INLINE void store(float* to, const Floats& a) { CROWDBLEND_EACH hn::StoreU(a.v[k], df, to + k * lanes); }
HWY_INLINE void store(std::int32_t* to, const Ints& a) { CROWDBLEND_EACH hn::StoreU(a.v[k], di, to + k * lanes); }
HWY_INLINE void store(std::uint32_t* to, const Ints& a) { store(reinterpret_cast<std::int32_t*>(to), a); }

HWY_INLINE Ints bits_of(const Floats& a) CROWDBLEND_MAP(Ints, hn::BitCast(di, a.v[k]))
HWY_INLINE Floats from_bits(const Ints& a) CROWDBLEND_MAP(Floats, hn::BitCast(df, a.v[k]))
HWY_INLINE Floats to_floats(const Ints& a) CROWDBLEND_MAP(Floats, hn::ConvertTo(df, a.v[k]))
HWY_INLINE Ints truncated_ints(const Floats& a) CROWDBLEND_MAP(Ints, hn::ConvertTo(di, a.v[k]))
HWY_INLINE Ints nearest_ints(const Floats& a) CROWDBLEND_MAP(Ints, hn::NearestInt(a.v[k]))

HWY_INLINE Floats operator+(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, hn::Add(a.v[k], b.v[k]))
HWY_INLINE Floats operator-(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, hn::Sub(a.v[k], b.v[k]))
HWY_INLINE Floats operator*(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, hn::Mul(a.v[k], b.v[k]))
HWY_INLINE Floats operator/(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, hn::Div(a.v[k], b.v[k]))
HWY_INLINE Floats operator-(const Floats& a) CROWDBLEND_MAP(Floats, hn::Neg(a.v[k]))
HWY_INLINE Floats abs(const Floats& a) CROWDBLEND_MAP(Floats, hn::Abs(a.v[k]))
HWY_INLINE Floats sqrt(const Floats& a) CROWDBLEND_MAP(Floats, hn::Sqrt(a.v[k]))
HWY_INLINE Floats floor(const Floats& a) CROWDBLEND_MAP(Floats, hn::Floor(a.v[k]))
/// `size` must not be negative.
HWY_INLINE Floats with_sign_of(const Floats& sign, const Floats& size)
    CROWDBLEND_MAP(Floats, hn::CopySignToAbs(size.v[k], sign.v[k]))
/// a * b + c
HWY_INLINE Floats mul_add(const Floats& a, const Floats& b, const Floats& c)
    CROWDBLEND_MAP(Floats, hn::MulAdd(a.v[k], b.v[k], c.v[k]))
/// c - a * b
HWY_INLINE Floats neg_mul_add(const Floats& a, const Floats& b, const Floats& c)
    CROWDBLEND_MAP(Floats, hn::NegMulAdd(a.v[k], b.v[k], c.v[k]))

// Sums, differences and products of Ints wrap.
HWY_INLINE Ints operator+(const Ints& a, const Ints& b) CROWDBLEND_MAP(Ints, hn::Add(a.v[k], b.v[k]))
HWY_INLINE Ints operator-(const Ints& a, const Ints& b) CROWDBLEND_MAP(Ints, hn::Sub(a.v[k], b.v[k]))
HWY_INLINE Ints operator*(const Ints& a, const Ints& b)
    CROWDBLEND_MAP(Ints, hn::BitCast(di, hn::Mul(hn::BitCast(du, a.v[k]), hn::BitCast(du, b.v[k]))))
HWY_INLINE Ints operator&(const Ints& a, const Ints& b) CROWDBLEND_MAP(Ints, hn::And(a.v[k], b.v[k]))
HWY_INLINE Ints operator|(const Ints& a, const Ints& b) CROWDBLEND_MAP(Ints, hn::Or(a.v[k], b.v[k]))
HWY_INLINE Ints operator^(const Ints& a, const Ints& b) CROWDBLEND_MAP(Ints, hn::Xor(a.v[k], b.v[k]))
HWY_INLINE Ints min(const Ints& a, const Ints& b) CROWDBLEND_MAP(Ints, hn::Min(a.v[k], b.v[k]))
HWY_INLINE Ints max(const Ints& a, const Ints& b) CROWDBLEND_MAP(Ints, hn::Max(a.v[k], b.v[k]))
HWY_INLINE Ints min_unsigned(const Ints& a, const Ints& b)
    CROWDBLEND_MAP(Ints, hn::BitCast(di, hn::Min(hn::BitCast(du, a.v[k]), hn::BitCast(du, b.v[k]))))
HWY_INLINE Ints max_unsigned(const Ints& a, const Ints& b)
    CROWDBLEND_MAP(Ints, hn::BitCast(di, hn::Max(hn::BitCast(du, a.v[k]), hn::BitCast(du, b.v[k]))))
template <int Bits> HWY_INLINE Ints shift_right_unsigned(const Ints& a)
    CROWDBLEND_MAP(Ints, hn::BitCast(di, hn::ShiftRight<Bits>(hn::BitCast(du, a.v[k]))))
template <int Bits> HWY_INLINE Ints shift_left(const Ints& a) CROWDBLEND_MAP(Ints, hn::ShiftLeft<Bits>(a.v[k]))
template <int Bits> HWY_INLINE Ints shift_right(const Ints& a) CROWDBLEND_MAP(Ints, hn::ShiftRight<Bits>(a.v[k]))

HWY_INLINE Mask operator<(const Floats& a, const Floats& b) CROWDBLEND_MAP(Mask, hn::Lt(a.v[k], b.v[k]))
HWY_INLINE Mask operator<=(const Floats& a, const Floats& b) CROWDBLEND_MAP(Mask, hn::Le(a.v[k], b.v[k]))
HWY_INLINE Mask operator>(const Floats& a, const Floats& b) { return b < a; }
HWY_INLINE Mask operator>=(const Floats& a, const Floats& b) { return b <= a; }
HWY_INLINE Mask equal(const Floats& a, const Floats& b) CROWDBLEND_MAP(Mask, hn::Eq(a.v[k], b.v[k]))
HWY_INLINE Mask operator>(const Ints& a, const Ints& b) CROWDBLEND_MAP(Mask, hn::RebindMask(df, hn::Gt(a.v[k], b.v[k])))
HWY_INLINE Mask equal(const Ints& a, const Ints& b) CROWDBLEND_MAP(Mask, hn::RebindMask(df, hn::Eq(a.v[k], b.v[k])))

HWY_INLINE Mask no_lanes() CROWDBLEND_MAP(Mask, hn::FirstN(df, 0))
HWY_INLINE Mask operator&(const Mask& a, const Mask& b) CROWDBLEND_MAP(Mask, hn::And(a.v[k], b.v[k]))
HWY_INLINE Mask operator|(const Mask& a, const Mask& b) CROWDBLEND_MAP(Mask, hn::Or(a.v[k], b.v[k]))
HWY_INLINE Mask operator~(const Mask& a) CROWDBLEND_MAP(Mask, hn::Not(a.v[k]))
/// The lanes of `a` that are not in `b`.
HWY_INLINE Mask except(const Mask& a, const Mask& b) CROWDBLEND_MAP(Mask, hn::AndNot(b.v[k], a.v[k]))
/// -1 in the lanes of the mask and 0 elsewhere.
HWY_INLINE Ints to_ints(const Mask& m) CROWDBLEND_MAP(Ints, hn::BitCast(di, hn::VecFromMask(df, m.v[k])))

#if HWY_TARGET == HWY_SCALAR
// Highway's forms of these branch, which no processor can predict in a crowd.
HWY_INLINE Floats min(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, FloatVec(a.v[k].raw < b.v[k].raw ? a.v[k].raw : b.v[k].raw))
HWY_INLINE Floats max(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, FloatVec(a.v[k].raw > b.v[k].raw ? a.v[k].raw : b.v[k].raw))
HWY_INLINE Floats keep(const Mask& m, const Floats& a) { return from_bits(to_ints(m) & bits_of(a)); }
HWY_INLINE Floats drop(const Mask& m, const Floats& a) { return keep(~m, a); }
HWY_INLINE Floats select(const Mask& m, const Floats& yes, const Floats& no) {
  return from_bits(bits_of(no) ^ (to_ints(m) & (bits_of(yes) ^ bits_of(no))));
}
#else
HWY_INLINE Floats min(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, hn::Min(a.v[k], b.v[k]))
HWY_INLINE Floats max(const Floats& a, const Floats& b) CROWDBLEND_MAP(Floats, hn::Max(a.v[k], b.v[k]))
/// `a` in the lanes of the mask and 0 elsewhere.
HWY_INLINE Floats keep(const Mask& m, const Floats& a) CROWDBLEND_MAP(Floats, hn::IfThenElseZero(m.v[k], a.v[k]))
/// 0 in the lanes of the mask and `a` elsewhere.
HWY_INLINE Floats drop(const Mask& m, const Floats& a) CROWDBLEND_MAP(Floats, hn::IfThenZeroElse(m.v[k], a.v[k]))
HWY_INLINE Floats select(const Mask& m, const Floats& yes, const Floats& no)
    CROWDBLEND_MAP(Floats, hn::IfThenElse(m.v[k], yes.v[k], no.v[k]))
#endif
/// By the sign bit, so -0 is negative.
HWY_INLINE Ints select_negative(const Floats& sign, const Ints& yes, const Ints& no)
    CROWDBLEND_MAP(Ints, hn::IfNegativeThenElse(hn::BitCast(di, sign.v[k]), yes.v[k], no.v[k]))
HWY_INLINE Ints select(const Mask& m, const Ints& yes, const Ints& no) {
  return bits_of(select(m, from_bits(yes), from_bits(no)));
}
// clang-format on

HWY_INLINE Floats select_negative(const Floats& sign, const Floats& yes, const Floats& no) {
  return from_bits(select_negative(sign, bits_of(yes), bits_of(no)));
}
HWY_INLINE Ints keep(const Mask& m, const Ints& a) { return bits_of(keep(m, from_bits(a))); }
HWY_INLINE Ints drop(const Mask& m, const Ints& a) { return bits_of(drop(m, from_bits(a))); }

/// `a + 1` in the lanes of the mask, and `a` elsewhere. One instruction, by whichever way the target has.
HWY_INLINE Ints count_up(const Mask& m, const Ints& a) {
  if (HWY_TARGET != HWY_AVX3) return a - to_ints(m);
  const Ints next = a + 1;
  CROWDBLEND_MAP(Ints, hn::IfThenElse(hn::RebindMask(di, m.v[k]), next.v[k], a.v[k]))
}

/// Asks for the cache lines of a later block of this plane. A kernel walks more planes at once than the hardware
/// prefetcher follows well. A prefetch past the plane's end is harmless.
HWY_INLINE void prefetch_ahead(const float* at) {
  constexpr std::size_t distance = block == 64 ? 512 : 256;  // Bytes; further ahead is slower.
  for (std::size_t line = 0; line < (block + 8) / 16; ++line) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the plane
    hwy::Prefetch(reinterpret_cast<const char*>(reinterpret_cast<std::uintptr_t>(at) + distance + 64 * line));
  }
}

/// The first store to a block of an output plane.
HWY_INLINE void store_output(float* to, const Floats& a) {
  prefetch_ahead(to);
  store(to, a);
}

// As integers, which is quicker on some targets and needs no branch on the scalar one.
HWY_INLINE Floats at_least_zero(const Floats& a) { return from_bits(max(bits_of(a), 0)); }
/// `a` must not be negative.
HWY_INLINE Floats at_most_one(const Floats& a) { return from_bits(min(bits_of(a), bits_of(1.0f))); }
HWY_INLINE Floats clamp_to_unit(const Floats& a) { return at_most_one(at_least_zero(a)); }
HWY_INLINE Floats squared_length(const Floats& x, const Floats& y) { return mul_add(x, x, y * y); }

/// A clip's or a row's index in every lane.
HWY_INLINE Ints index_of(std::size_t index) { return static_cast<std::int32_t>(index); }

HWY_INLINE bool any(const Mask& m) {
  auto merged = m.v[0];
  CROWDBLEND_EACH merged = hn::Or(merged, m.v[k]);
  return !hn::AllFalse(df, merged);
}

HWY_INLINE std::size_t count_lanes(const Mask& m) {
  std::size_t count = 0;
  CROWDBLEND_EACH count += hn::CountTrue(df, m.v[k]);
  return count;
}

/// The characters of a mask, for the rare cases that are finished one at a time. The block starts at `first`.
class Lanes {
 public:
  HWY_INLINE explicit Lanes(const Mask& m, std::size_t first = 0) : first_(first) {
    CROWDBLEND_EACH {
      std::uint8_t bytes[8] = {};
      hn::StoreMaskBits(df, m.v[k], bytes);
      bits_ |= (std::uint64_t{bytes[0]} | std::uint64_t{bytes[1]} << 8) << (k * lanes);
    }
  }

  HWY_INLINE Lanes begin() const { return *this; }
  HWY_INLINE std::nullptr_t end() const { return nullptr; }
  HWY_INLINE bool operator!=(std::nullptr_t) const { return bits_ != 0; }
  HWY_INLINE std::size_t operator*() const { return first_ + static_cast<std::size_t>(std::countr_zero(bits_)); }
  HWY_INLINE void operator++() { bits_ &= bits_ - 1; }

 private:
  std::size_t first_;
  std::uint64_t bits_ = 0;
};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
