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

/// One block's clip positions. Remembers which characters had a bad one.
class OwnClips {
 public:
  HWY_INLINE OwnClips(const PositionPlanes& planes, std::size_t first)
      : x_(planes.x.from(first)), y_(planes.y.from(first)), count_(planes.clip_count), largest_(0) {}

  HWY_INLINE std::size_t count() const { return count_; }

  HWY_INLINE Points position(std::size_t clip) {
    const Points p{load(x_[clip]), load(y_[clip])};
    prefetch_ahead(x_[clip]);
    prefetch_ahead(y_[clip]);
    largest_ = max(largest_, magnitude_bits(p));
    return p;
  }

  /// Of two clips that differ from lane to lane. Selecting is faster than gathering.
  HWY_INLINE std::array<Points, 2> positions_of(const Ints& a, const Ints& b) const {
    std::array<Points, 2> found{Points{load(x_[0]), load(y_[0])}, Points{load(x_[0]), load(y_[0])}};
    Ints index = 1;
    for (std::size_t clip = 1; clip < count_; ++clip, index = index + 1) {
      const Points p{load(x_[clip]), load(y_[clip])};
      found = {select(equal(a, index), p, found[0]), select(equal(b, index), p, found[1])};
    }
    return found;
  }

  /// Exact but for one rounding of a double.
  HWY_INLINE double squared_radius(std::size_t clip, std::size_t lane) const {
    const double x = x_[clip][lane];
    const double y = y_[clip][lane];
    return x * x + y * y;
  }

  /// The lanes in which position() has read an invalid coordinate.
  HWY_INLINE Mask invalid() const { return beyond(largest_, max_coordinate); }

 private:
  Planes<const float> x_;
  Planes<const float> y_;
  std::size_t count_;
  Ints largest_;
};

/// Runs `Blend` on each block, then gives the first clip to characters with invalid positions.
template <void Blend(OwnClips&, const Points&, Planes<float>)>
std::size_t with_own_positions(PositionPlanes positions, Batch batch, Planes<float> weights) {
  assert(batch.count % block == 0);
  std::size_t invalid_count = 0;
  for (std::size_t i = 0; i < batch.count; i += block) {
    Points p = load_points(batch, i);
    const Mask invalid_input = zero_invalid(p);
    OwnClips clips(positions, i);
    Blend(clips, p, weights.from(i));

    const Mask invalid_clips = clips.invalid();
    invalid_count += count_lanes(invalid_input | invalid_clips);
    if (HWY_LIKELY(!any(invalid_clips))) continue;
    for (std::size_t clip = 0; clip < positions.clip_count; ++clip) {
      store(weights[clip] + i, select(invalid_clips, clip == 0 ? 1.0f : 0.0f, load(weights[clip] + i)));
    }
  }
  return invalid_count;
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
