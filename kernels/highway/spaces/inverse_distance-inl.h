// Inverse distance weighting, from any source of clip positions.
#if defined(CROWDBLEND_INVERSE_DISTANCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_INVERSE_DISTANCE_INL_H
#undef CROWDBLEND_INVERSE_DISTANCE_INL_H
#else
#define CROWDBLEND_INVERSE_DISTANCE_INL_H
#endif

#include "kernels/highway/simd/inputs-inl.h"
#include "kernels/highway/simd/normalize-inl.h"
#include "kernels/tables/geometry.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The raw weight from which a clip plays alone.
constexpr float hit_weight = 1.0f / (near_distance * near_distance);

/// Finite on the clip too.
HWY_INLINE Floats raw_weight(const Points& p, const Points& clip) {
  const Floats dx = p.x - clip.x;
  const Floats dy = p.y - clip.y;
  return 1.0f / mul_add(dx, dx, mul_add(dy, dy, 1e-30f));
}

/// The characters of a block that are on a clip. Standing characters are on idle, so most blocks have some.
class Hits {
 public:
  /// Finds each character's first hit among the raw weights, and returns what to scale those by: 0 where there is one.
  HWY_INLINE Floats find(Planes<float> raw, std::size_t clip_count, const Floats& sum) {
    Floats scale = 1.0f / sum;
    Mask suspects = sum >= hit_weight;
    count_ = 0;
    for (std::size_t clip = 0; clip < clip_count; ++clip) {
      if (!any(suspects)) break;
      const Mask hit = suspects & (load(raw[clip]) >= hit_weight);
      if (!any(hit)) continue;
      clips_[count_] = clip;
      lanes_[count_++] = hit;
      scale = drop(hit, scale);
      suspects = except(suspects, hit);
    }
    return scale;
  }

  /// Once the planes are scaled, writes each hit's 1.
  HWY_INLINE void store_ones(Planes<float> weights) const {
    for (std::size_t i = 0; i < count_; ++i) {
      float* plane = weights[clips_[i]];
      store(plane, select(lanes_[i], 1.0f, load(plane)));
    }
  }

 private:
  // Each entry has a character of its own.
  Mask lanes_[block];
  std::size_t clips_[block];
  std::size_t count_ = 0;
};

template <class Clips>
HWY_INLINE void add_raw_weight(Clips& clips, std::size_t clip, const Points& p, Planes<float> weights, ClipSum& sum) {
  const Floats raw = raw_weight(p, clips.position(clip));
  store(weights[clip], raw);
  sum.add(clip, raw);
}

/// Writes a block's raw weights, and returns their sum. `clips.position(i)` gives the Points of clip i.
template <class Clips>
HWY_INLINE Floats store_raw_weights(Clips& clips, std::size_t clip_count, const Points& p, Planes<float> weights) {
  ClipSum sum;
  // Hardware prefetchers learn a stride for each instruction. Unrolled, each plane has instructions of its own, which
  // nearly halves the time beyond the caches. With more planes than copies, it is slower than the loop.
  if (clip_count <= 16) {
    CROWDBLEND_UNROLL(16)
    for (std::size_t clip = 0; clip < clip_count; ++clip) add_raw_weight(clips, clip, p, weights, sum);
  } else {
    for (std::size_t clip = 0; clip < clip_count; ++clip) add_raw_weight(clips, clip, p, weights, sum);
  }
  return sum.total();
}

/// Writes a block's weights, with the raw ones waiting in the same planes.
template <class Clips>
HWY_INLINE void weigh_in_place(Clips& clips, std::size_t clip_count, const Points& p, Planes<float> weights) {
  const Floats sum = store_raw_weights(clips, clip_count, p, weights);
  Hits hits;
  scale_planes(weights, clip_count, hits.find(weights, clip_count, sum));
  hits.store_ones(weights);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
