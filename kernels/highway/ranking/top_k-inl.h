// The heaviest clips of a block, and writing them out.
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

/// `Size` clips and weights, heaviest first.
template <std::size_t Size>
struct TopK {
  Floats weight[Size];
  Ints clip[Size];
};

/// Writes the first `Slots`, renormalised. A place beyond those is what `continuous` subtracts.
/// `Thresholded` says that weights under lightest_active are 0 already.
template <std::size_t Slots, bool Thresholded = false, std::size_t Size>
HWY_INLINE void store_top_k(TopK<Size> top, ClipWeights out) {
  CROWDBLEND_UNROLL(9)
  for (std::size_t s = 0; s < Size && !Thresholded; ++s)
    top.weight[s] = keep(top.weight[s] >= lightest_active, top.weight[s]);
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
