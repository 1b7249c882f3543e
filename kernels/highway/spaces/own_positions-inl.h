// What the kernels with positions for each character share.
#if defined(CROWDBLEND_OWN_POSITIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_OWN_POSITIONS_INL_H
#undef CROWDBLEND_OWN_POSITIONS_INL_H
#else
#define CROWDBLEND_OWN_POSITIONS_INL_H
#endif

#include "kernels/highway/simd/inputs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// One block's clip positions.
class OwnClips {
 public:
  HWY_INLINE OwnClips(const PositionPlanes& planes, std::size_t first)
      : x_(planes.x.from(first)), y_(planes.y.from(first)), count_(planes.clip_count) {}

  HWY_INLINE std::size_t count() const { return count_; }
  HWY_INLINE const float* x(std::size_t clip) const { return x_[clip]; }
  HWY_INLINE const float* y(std::size_t clip) const { return y_[clip]; }

  HWY_INLINE Points position(std::size_t clip) const { return {load(x_[clip]), load(y_[clip])}; }

  /// Of a clip that differs from lane to lane. Selecting is faster than gathering.
  HWY_INLINE Points position_of(const Ints& wanted) const {
    Points found{load(x_[0]), load(y_[0])};
    Ints index = 1;
    for (std::size_t clip = 1; clip < count_; ++clip, index = index + 1) {
      found = select(equal(wanted, index), Points{load(x_[clip]), load(y_[clip])}, found);
    }
    return found;
  }

  /// Exact but for one rounding of a double.
  HWY_INLINE double squared_radius(std::size_t clip, std::size_t lane) const {
    const double across = x_[clip][lane];
    const double along = y_[clip][lane];
    return across * across + along * along;
  }

  /// The characters that have an invalid coordinate.
  HWY_INLINE Mask invalid() const {
    Ints largest = 0;
    for (std::size_t clip = 0; clip < count_; ++clip) largest = max(largest, magnitude_bits(position(clip)));
    return beyond(largest, max_coordinate);
  }

 private:
  Planes<const float> x_;
  Planes<const float> y_;
  std::size_t count_;
};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
