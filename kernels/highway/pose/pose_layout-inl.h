// Walking poses of any layout, a vector of joints at a time. Needs CROWDBLEND_VECTORS to be 1.
#if defined(CROWDBLEND_POSE_LAYOUT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_POSE_LAYOUT_INL_H
#undef CROWDBLEND_POSE_LAYOUT_INL_H
#else
#define CROWDBLEND_POSE_LAYOUT_INL_H
#endif

#include "kernels/highway/pose/joints-inl.h"
#include "kernels/highway/simd/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// A block of joints in memory, a plane for each component.
struct JointScratch {
  alignas(64) float values[pose_components * block];

  Planes<float> planes() { return {values, block}; }
};

constexpr std::ptrdiff_t float_size = sizeof(float);

/// For a stride of whole floats. A signed division would spend instructions on rounding.
HWY_INLINE std::ptrdiff_t in_floats(std::ptrdiff_t bytes) { return bytes >> 2; }

template <class Byte>
HWY_INLINE bool is_float_aligned(const PoseBytes<Byte>& pose) {
  const auto strides = static_cast<std::uintptr_t>(pose.joint_stride | pose.component_stride);
  return (reinterpret_cast<std::uintptr_t>(pose.data) | strides) % sizeof(float) == 0;
}

template <class Byte>
HWY_INLINE bool is_planes(const PoseBytes<Byte>& pose) {
  return pose.joint_stride == float_size && is_float_aligned(pose);
}

template <class Byte>
HWY_INLINE bool is_rows(const PoseBytes<Byte>& pose) {
  return pose.component_stride == float_size && is_float_aligned(pose);
}

HWY_INLINE Joints load_planes(Planes<const float> planes) {
  Joints joints;
  CROWDBLEND_EACH_COMPONENT joints[c] = load(planes[c]);
  return joints;
}

HWY_INLINE void store_planes(Planes<float> planes, const Joints& joints) {
  CROWDBLEND_EACH_COMPONENT store(planes[c], joints[c]);
}

/// Reads whole blocks of poses that are planes.
struct PlaneReader {
  HWY_INLINE Joints operator()(const PoseIn& pose, std::size_t first) const {
    return load_planes({reinterpret_cast<const float*>(pose.data) + first, in_floats(pose.component_stride)});
  }
};

/// Reads whole blocks of poses that are rows.
struct RowReader {
  HWY_INLINE Joints operator()(const PoseIn& pose, std::size_t first) const {
    const Planes<const float> rows{reinterpret_cast<const float*>(pose.at(0, first)), in_floats(pose.joint_stride)};
    Joints joints;
    CROWDBLEND_UNROLL(3)
    for (const std::size_t run : component_runs) {
      FloatVec columns[4];
      load_transposed(df, rows.from(run), columns);
      CROWDBLEND_UNROLL(4)
      for (std::size_t i = 0; i < 4; ++i) joints[run + i].v[0] = columns[i];
    }
    return joints;
  }
};

/// Reads `count` joints, at most a block, of any pose. The other lanes are 0.
struct AnyReader {
  std::size_t count;

  HWY_NOINLINE Joints operator()(const PoseIn& pose, std::size_t first) const {
    if (count == block && is_planes(pose)) return PlaneReader()(pose, first);
    if (count == block && is_rows(pose)) return RowReader()(pose, first);
    JointScratch scratch{};
    for (std::size_t j = 0; j < count; ++j) {
      CROWDBLEND_EACH_COMPONENT scratch.planes()[c][j] = pose.read(c, first + j);
    }
    return load_planes(scratch.planes());
  }
};

/// Writes a whole block to rows.
HWY_INLINE void store_rows(Planes<float> rows, const Joints& joints) {
  CROWDBLEND_UNROLL(3)
  for (const std::size_t run : component_runs) {
    const FloatVec columns[] = {joints[run].v[0], joints[run + 1].v[0], joints[run + 2].v[0], joints[run + 3].v[0]};
    store_transposed(df, columns, rows.from(run));
  }
}

/// Writes the block that starts at joint `first` to a pose of `count` joints, or as much of it as there are joints.
template <PoseLayout Layout>
HWY_INLINE void store_packed(const Joints& joints, std::size_t count, std::size_t first, float* out) {
  if (HWY_UNLIKELY(count < block) || lanes < 4) {
    JointScratch scratch;
    store_planes(scratch.planes(), joints);
    for (std::size_t j = 0; j < std::min(count, block); ++j) {
      CROWDBLEND_EACH_COMPONENT out[place_in(Layout, count, c, first + j)] = scratch.planes()[c][j];
    }
    return;
  }
  const Planes<float> rows{out + first * pose_components, pose_components};
  if (Layout == PoseLayout::planes) return store_planes({out + first, static_cast<std::ptrdiff_t>(count)}, joints);
  if (Layout == PoseLayout::joints) return store_rows(rows, joints);
#if HWY_TARGET != HWY_SCALAR
  CROWDBLEND_EACH_COMPONENT store_every_fourth(df, joints[c].v[0], rows.from(4 * c), 0);
#endif
}

HWY_INLINE Planes<float> planes_at(const PoseOut& out, std::size_t first) {
  return {reinterpret_cast<float*>(out.data) + first, in_floats(out.component_stride)};
}

/// Writes `count` joints, at most a block, to any pose.
HWY_NOINLINE void write_joints(JointScratch& from, std::size_t count, PoseOut out, std::size_t first) {
  if (count == block && is_planes(out)) return store_planes(planes_at(out, first), load_planes(from.planes()));
  if (count == block && is_rows(out)) {
    return store_rows({reinterpret_cast<float*>(out.at(0, first)), in_floats(out.joint_stride)},
                      load_planes(from.planes()));
  }
  for (std::size_t j = 0; j < count; ++j) {
    CROWDBLEND_EACH_COMPONENT out.write(c, first + j, from.planes()[c][j]);
  }
}

/// Writes `formula(read, first)` for every block. The last block ends at the last joint, so it may overlap the one
/// before. It is computed first and written last, which lets the output be an input.
template <class Formula, class Reader>
HWY_NOINLINE void write_blocks(Formula formula, Reader read, std::size_t joints, PoseOut out) {
  const std::size_t last = joints - std::min(joints, block);
  JointScratch last_block;
  store_planes(last_block.planes(), formula(read, last));
  const bool direct = is_planes(out);
  for (std::size_t first = 0; first < last; first += block) {
    JointScratch scratch;
    store_planes(direct ? planes_at(out, first) : scratch.planes(), formula(read, first));
    if (!direct) write_joints(scratch, block, out, first);
  }
  write_joints(last_block, joints - last, out, last);
}

/// As write_blocks(), with the fastest reader that suits all of `poses`.
template <class Formula>
HWY_INLINE void write_pose(const Formula& formula, std::span<const WeightedPose> poses, std::size_t joints,
                           const PoseOut& out) {
  if (joints == 0) return;
  bool planes = joints >= block;
  bool rows = joints >= block;
  for (const WeightedPose& term : poses) {
    planes = planes && is_planes(term.pose);
    rows = rows && is_rows(term.pose);
  }
  if (planes) return write_blocks(formula, PlaneReader(), joints, out);
  if (rows) return write_blocks(formula, RowReader(), joints, out);
  write_blocks(formula, AnyReader{std::min(joints, block)}, joints, out);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
