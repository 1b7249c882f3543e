// Blending poses, with a joint in each lane.
#include "kernels/highway/pose/joints-inl.h"
#include "kernels/highway/pose/pose_layout-inl.h"
#include "kernels/highway/simd/angles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

struct Mean {
  std::span<const WeightedPose> terms;

  template <class Reader>
  HWY_INLINE Joints operator()(const Reader& read, std::size_t first) const {
    const Joints pivot = read(terms[0].pose, first);
    Joints sum = scaled(pivot, terms[0].weight, terms[0].weight);
    for (const WeightedPose& term : terms.subspan(1)) {
      const Joints joints = read(term.pose, first);
      sum = add(sum, joints, term.weight, toward(pivot, joints, term.weight));
    }
    return normalized(sum);
  }
};

/// sin(share * angle) / angle, which is `share` at 0. The Taylor series, within 4e-8 up to pi/2.
HWY_INLINE Floats sine_over_angle(const Floats& share, const Floats& angle) {
  const Floats x = share * angle;
  const Floats z = x * x;
  Floats p = mul_add(z, -1.0f / 39916800, 1.0f / 362880);
  p = mul_add(p, z, -1.0f / 5040);
  p = mul_add(p, z, 1.0f / 120);
  p = mul_add(p, z, -1.0f / 6);
  return share * mul_add(p, z, 1.0f);
}

/// The angle between the quaternions a and side * b, in [0, pi/2]. It comes from the two diagonals of their rhombus,
/// because the arccosine of a dot product loses small angles.
HWY_INLINE Floats angle_between(const Joints& a, const Joints& b, const Floats& side) {
  const Joints across = add(a, b, 0.0f, -side);
  const Joints along = add(a, b, 0.0f, side);
  return 2.0f * atan_of_ratio(sqrt(rotation_dot(across, across) / rotation_dot(along, along)));
}

/// Slerp's usual divisor, the sine of the angle, is left to the normalising.
struct Slerp {
  WeightedPose ends[2];

  template <class Reader>
  HWY_INLINE Joints operator()(const Reader& read, std::size_t first) const {
    const Joints a = read(ends[0].pose, first);
    const Joints b = read(ends[1].pose, first);
    const Floats side = toward(a, b, 1.0f);
    const Floats angle = angle_between(a, b, side);
    const Joints start = scaled(a, ends[0].weight, sine_over_angle(ends[0].weight, angle));
    return normalized(add(start, b, ends[1].weight, side * sine_over_angle(ends[1].weight, angle)));
  }
};

void blend(std::span<const WeightedPose> terms, std::size_t joints, const PoseOut& out) {
  write_pose(Mean{terms}, terms, joints, out);
}

void interpolate(const PoseIn& from, const PoseIn& to, float t, std::size_t joints, const PoseOut& out) {
  const Slerp slerp{{{from, 1 - t}, {to, t}}};
  write_pose(slerp, slerp.ends, joints, out);
}

/// A block's worth of packed poses, from `joint` on. Past this pose, they are usually the next one to be written.
HWY_INLINE void prefetch_joints(const float* pose, std::size_t joint) {
  constexpr std::size_t joint_bytes = pose_components * sizeof(float);
  for (std::size_t byte = 0; byte < block * joint_bytes; byte += 64) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the poses
    hwy::Prefetch(reinterpret_cast<const char*>(reinterpret_cast<std::uintptr_t>(pose) + joint * joint_bytes + byte));
  }
}

/// The last block ends at the last joint, so it may overlap the one before.
template <PoseLayout Layout>
HWY_NOINLINE void sample_blocks(std::span<const Frames> clips, std::size_t joints, float* out) {
  const std::size_t written = written_joints(Layout, joints);
  for (std::size_t next = 0; next < written; next += block) {
    const std::size_t first = std::min(next, written - std::min(written, block));
    prefetch_joints(out, written + next);
    store_packed<Layout>(sample_block(clips, frame_pitch(joints), first), written, first, out);
  }
}

void sample(std::span<const FramePair> pairs, std::size_t joints, PoseLayout layout, float* out) {
  Frames clips[max_active_clips];
  for (std::size_t i = 0; i < pairs.size(); ++i) clips[i] = frames_of(pairs[i], joints);
  if (layout == PoseLayout::planes) return sample_blocks<PoseLayout::planes>({clips, pairs.size()}, joints, out);
  if (layout == PoseLayout::joints) return sample_blocks<PoseLayout::joints>({clips, pairs.size()}, joints, out);
  sample_blocks<PoseLayout::fours>({clips, pairs.size()}, joints, out);
}

constexpr PoseKernels pose_entry{blend, interpolate, sample};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<PoseKernels> poses = CROWDBLEND_PER_TARGET(pose_entry);
}  // namespace crowdblend::detail::highway
#endif
