// Arithmetic on joints' transforms, and sampling an exact bank. Needs CROWDBLEND_VECTORS to be 1.
#if defined(CROWDBLEND_JOINTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_JOINTS_INL_H
#undef CROWDBLEND_JOINTS_INL_H
#else
#define CROWDBLEND_JOINTS_INL_H
#endif

#include "kernels/highway/simd/simd-inl.h"
#include "kernels/pose.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

static_assert(vectors == 1);

#ifndef CROWDBLEND_EACH_COMPONENT
/// Runs the next statement for each component `c`. Unrolled, so that a Joints stays in registers.
#define CROWDBLEND_EACH_COMPONENT \
  CROWDBLEND_UNROLL(10)           \
  for (std::size_t c = 0; c < pose_components; ++c)
#endif

/// A transform in each lane: several joints of one character, or one joint of several.
using Joints = std::array<Floats, pose_components>;

/// Three runs of four components cover a joint without leaving it.
constexpr std::size_t component_runs[] = {0, 3, 6};

HWY_INLINE Floats rotation_dot(const Joints& a, const Joints& b) {
  constexpr std::size_t x = first_rotation;
  return mul_add(a[x], b[x], a[x + 1] * b[x + 1]) + mul_add(a[x + 2], b[x + 2], a[x + 3] * b[x + 3]);
}

/// A multiple of `joints`, whose rotations have a factor of their own.
HWY_INLINE Joints scaled(const Joints& joints, const Floats& factor, const Floats& rotation_factor) {
  Joints product;
  CROWDBLEND_EACH_COMPONENT product[c] = joints[c] * (is_rotation(c) ? rotation_factor : factor);
  return product;
}

/// `sum` plus scaled().
HWY_INLINE Joints add(const Joints& sum, const Joints& joints, const Floats& factor, const Floats& rotation_factor) {
  Joints total;
  CROWDBLEND_EACH_COMPONENT total[c] = mul_add(joints[c], is_rotation(c) ? rotation_factor : factor, sum[c]);
  return total;
}

/// `factor`, negated where the rotations are in opposite hemispheres.
HWY_INLINE Floats toward(const Joints& pivot, const Joints& joints, const Floats& factor) {
  return select(rotation_dot(pivot, joints) < 0.0f, -factor, factor);
}

HWY_INLINE Joints normalized(const Joints& joints) {
  const Floats squared = rotation_dot(joints, joints);
  const Mask usable = (squared > least_squared_rotation) & (squared < most_squared_rotation);
  const Floats inverse = 1.0f / sqrt(squared);
  Joints unit;
  CROWDBLEND_EACH_COMPONENT {
    const float identity = c == first_rotation + 3 ? 1.0f : 0.0f;
    unit[c] = is_rotation(c) ? select(usable, joints[c] * inverse, identity) : joints[c];
  }
  return unit;
}

/// A FramePair, with a factor for each of its frames.
struct Frames {
  const float* first;
  const float* second;
  float factors[2];

  HWY_INLINE Floats at(std::size_t place) const {
    return mul_add(load(second + place), factors[1], load(first + place) * factors[0]);
  }
  HWY_INLINE Floats added_to(const Floats& sum, std::size_t place) const {
    return mul_add(load(second + place), factors[1], mul_add(load(first + place), factors[0], sum));
  }
};

HWY_INLINE Frames frames_of(const FramePair& pair, std::size_t joints) {
  return {pair.frames, pair.frames + frame_floats(joints), {pair.weight * (1 - pair.share), pair.weight * pair.share}};
}

/// The blend of a block of joints. Rotations have a pass of their own, since with the rest they would need more than
/// the 16 registers of AVX2.
HWY_INLINE Joints sample_block(std::span<const Frames> clips, std::size_t pitch, std::size_t first) {
  Joints pivot;
  CROWDBLEND_EACH_COMPONENT pivot[c] = is_rotation(c) ? clips[0].at(c * pitch + first) : 0.0f;
  Joints sum = pivot;
  for (const Frames& clip : clips.subspan(1)) {
    Joints turned;
    CROWDBLEND_EACH_COMPONENT turned[c] = is_rotation(c) ? clip.at(c * pitch + first) : 0.0f;
    const Floats side = toward(pivot, turned, 1.0f);
    CROWDBLEND_EACH_COMPONENT if (is_rotation(c)) sum[c] = mul_add(turned[c], side, sum[c]);
  }
  // Every term is in the pivot's hemisphere, so the sum is no shorter than the pivot.
  const Floats inverse = 1.0f / sqrt(rotation_dot(sum, sum));
  for (const Frames& clip : clips) {
    CROWDBLEND_EACH_COMPONENT if (!is_rotation(c)) sum[c] = clip.added_to(sum[c], c * pitch + first);
  }
  CROWDBLEND_EACH_COMPONENT if (is_rotation(c)) sum[c] = sum[c] * inverse;
  return sum;
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
