// Top k: keeping each character's k heaviest clips, and writing them out.
//
// insert_key() is the one insertion network. Its three users differ in what a key is:
//
//   ranking-inl.h          A weight, with its clip carried beside it. It serves any number of clips and slots.
//   packed_ranking-inl.h   A weight and its clip in one integer, for few clips.
//   routing-inl.h          A weight in fixed point and its leaf in one integer, kept in memory between a tree's spaces.
#if defined(CROWDBLEND_TOP_K_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_TOP_K_INL_H
#undef CROWDBLEND_TOP_K_INL_H
#else
#define CROWDBLEND_TOP_K_INL_H
#endif

#include "kernels/highway/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// For keys that have nothing beside them.
struct CarryNothing {
  HWY_INLINE void operator()(std::size_t /*place*/) const {}
};

/// Puts `key` among `places`, which are in falling order, and drops the least. Each place becomes the median of the
/// key, itself and the place above, so there is no branch. With `Unsigned`, integers compare as unsigned.
/// `carry(place)` moves whatever is kept beside a key. It is called before that place or any above it changes.
template <bool Unsigned = false, class Key, std::size_t Size, class Carry = CarryNothing>
HWY_INLINE void insert_key(std::array<Key, Size>& places, const Key& key, const Carry& carry = {}) {
  CROWDBLEND_UNROLL(9)
  for (std::size_t step = 1; step <= Size; ++step) {
    const std::size_t s = Size - step;
    carry(s);
    if constexpr (Unsigned) {
      places[s] = max_unsigned(places[s], s == 0 ? key : min_unsigned(places[s - 1], key));
    } else {
      places[s] = max(places[s], s == 0 ? key : min(places[s - 1], key));
    }
  }
}

/// `Size` clips and weights, heaviest first.
template <std::size_t Size>
struct TopK {
  std::array<Floats, Size> weight;
  std::array<Ints, Size> clip;
};

/// Writes the first `Slots`, renormalised. A place beyond those is what `continuous` subtracts.
/// `Thresholded` says that weights under lightest_active are 0 already.
template <std::size_t Slots, bool Thresholded = false, std::size_t Size>
HWY_INLINE void store_top_k(TopK<Size> top, ClipWeights out) {
  if constexpr (!Thresholded) {
    CROWDBLEND_UNROLL(9)
    for (std::size_t s = 0; s < Size; ++s) top.weight[s] = keep(top.weight[s] >= lightest_active, top.weight[s]);
  }
  Floats sum = 0.0f;
  if constexpr (Size > Slots) {
    const Floats cut = keep(top.weight[0] > top.weight[Slots], top.weight[Slots]);
    CROWDBLEND_UNROLL(8)
    for (std::size_t s = 0; s < Slots; ++s) top.weight[s] = top.weight[s] - cut;
  }
  CROWDBLEND_UNROLL(8)
  for (std::size_t s = 0; s < Slots; ++s) sum = s == 0 ? top.weight[0] : sum + top.weight[s];
  sum = max(sum, 0x1p-126f);  // A direct space can give nothing any weight.
  CROWDBLEND_UNROLL(8)
  for (std::size_t s = 0; s < Slots; ++s) {
    const Floats weight = top.weight[s] / sum;
    store_output(out.weights[s], weight);
    prefetch_ahead(reinterpret_cast<const float*>(out.clips[s]));
    store(out.clips[s], keep(weight > 0.0f, top.clip[s]));
  }
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
