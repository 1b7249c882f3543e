// Making a block's planes of raw weights sum to 1.
#if defined(CROWDBLEND_NORMALIZE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_NORMALIZE_INL_H
#undef CROWDBLEND_NORMALIZE_INL_H
#else
#define CROWDBLEND_NORMALIZE_INL_H
#endif

#include "kernels/highway/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// A sum over clips, taken in groups so that the rounding of hundreds of terms stays well under 1e-5.
class ClipSum {
 public:
  HWY_INLINE ClipSum() : groups_(0.0f), group_(0.0f) {}

  HWY_INLINE void add(std::size_t clip, const Floats& value) {
    group_ = group_ + value;
    if (HWY_UNLIKELY(clip % 32 == 31)) {
      groups_ = groups_ + group_;
      group_ = 0.0f;
    }
  }

  HWY_INLINE Floats total() const { return groups_ + group_; }

 private:
  Floats groups_;
  Floats group_;
};

HWY_INLINE void scale_planes(Planes<float> weights, std::size_t clip_count, const Floats& scale) {
  CROWDBLEND_UNROLL(2)
  for (std::size_t clip = 0; clip < clip_count; ++clip) store(weights[clip], load(weights[clip]) * scale);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
