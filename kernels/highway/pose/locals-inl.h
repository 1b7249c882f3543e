// A block of characters' local transforms, with a character in each lane, and how packed poses become them and back.
#if defined(CROWDBLEND_LOCALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_LOCALS_INL_H
#undef CROWDBLEND_LOCALS_INL_H
#else
#define CROWDBLEND_LOCALS_INL_H
#endif

#include "kernels/highway/pose/joints-inl.h"
#include "kernels/highway/simd/transpose-inl.h"
#include "kernels/posing.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The character in each lane. Lanes may repeat one, and then write the same bytes to its place.
struct Block {
  std::array<std::size_t, lanes> characters;
  /// Each lane has the character after that of the lane before.
  bool is_consecutive;
};

/// A pointer for each lane, as load_transposed() and store_transposed() take them.
template <class T>
struct LaneRows {
  std::array<T*, lanes> rows;

  HWY_INLINE T* operator[](std::size_t lane) const { return rows[lane]; }
};

/// The same rows, from a later value on.
template <class Rows>
struct RowsFrom {
  const Rows& rows;
  std::size_t first;

  HWY_INLINE auto* operator[](std::size_t lane) const { return rows[lane] + first; }
};

template <class Rows>
HWY_INLINE RowsFrom<Rows> rows_from(const Rows& rows, std::size_t first) {
  return {rows, first};
}

template <class Float>
HWY_INLINE LaneRows<Float> rows_of(const CharacterRows<Float>& rows, const Block& characters) {
  LaneRows<Float> of_lanes;
  for (std::size_t lane = 0; lane < lanes; ++lane) of_lanes.rows[lane] = rows[characters.characters[lane]];
  return of_lanes;
}

#ifndef CROWDBLEND_EACH_OF
/// Runs the next statement for each `i` below `count`, which is at most 4. Unrolled, so that arrays stay in registers.
#define CROWDBLEND_EACH_OF(i, count) \
  CROWDBLEND_UNROLL(4)               \
  for (std::size_t i = 0; (i) < (count); ++(i))
#endif

using FourFloats = std::array<Floats, 4>;

/// Four values of each lane's row.
template <class Rows>
HWY_INLINE FourFloats load_four(const Rows& rows) {
  FloatVec columns[4];
  load_transposed(df, rows, columns);
  FourFloats four;
  CROWDBLEND_EACH_OF(i, 4) four[i].v[0] = columns[i];
  return four;
}

template <class Rows>
HWY_INLINE void store_four(const Rows& rows, const FourFloats& four) {
  const FloatVec columns[] = {four[0].v[0], four[1].v[0], four[2].v[0], four[3].v[0]};
  store_transposed(df, columns, rows);
}

HWY_INLINE bool has_joint(JointBits bits, std::size_t joint) { return (bits >> joint & 1) != 0; }

/// The local transforms of a pass, for one group after another. Only the joints that the pass needs are filled.
struct Locals {
  /// A rotation need not have length 1.
  Joints joints[max_pass_joints];
  /// Whether each joint's scale is filled. If not, it is 1.
  bool scaled[max_pass_joints];

  HWY_INLINE Joints* group(std::size_t place) { return joints + place * group_joints; }

  HWY_INLINE void set_scaled(std::size_t place, JointBits bits) {
    for (std::size_t j = 0; j < group_joints; ++j) scaled[place * group_joints + j] = has_joint(bits, j);
  }
};

/// Where a group's joints lie in a packed pose.
struct PackedGroup {
  PoseLayout layout;
  /// Of the whole pose, and the first of the group.
  std::size_t joints;
  std::size_t first;

  HWY_INLINE std::size_t place(std::size_t component, std::size_t joint) const {
    return place_in(layout, joints, component, first + joint);
  }
};

/// Visits the values of the needed joints. Where four lie together in the packed pose it calls `four(place, at)`, whose
/// `at(i)` is the local value that goes with `place + i`. For each of the rest it calls `one(place, value)`.
template <class Four, class One>
HWY_INLINE void match_packed(const PackedGroup& packed, JointBits needed, Joints* joints, const Four& four,
                             const One& one) {
  for (std::size_t first = 0; first < group_joints; first += 4) {
    if ((needed >> first & 0xF) == 0) continue;
    if (packed.layout != PoseLayout::joints && packed.first + first + 4 <= packed.joints) {
      for (std::size_t c = 0; c < pose_components; ++c) {
        four(packed.place(c, first), [&](std::size_t i) { return &joints[first + i][c]; });
      }
      continue;
    }
    for (std::size_t j = first; j < first + 4; ++j) {
      if (!has_joint(needed, j)) continue;
      if (packed.layout == PoseLayout::joints) {
        for (const std::size_t c : component_runs)
          four(packed.place(c, j), [&](std::size_t i) { return &joints[j][c + i]; });
      } else {
        for (std::size_t c = 0; c < pose_components; ++c) one(packed.place(c, j), joints[j][c]);
      }
    }
  }
}

/// Fills every component of the needed joints from each lane's packed pose.
HWY_NOINLINE void read_packed(LaneRows<const float> poses, PackedGroup packed, JointBits needed, Joints* joints) {
  const auto four = [&](std::size_t place, const auto& at) HWY_ATTR {
    const FourFloats values = load_four(rows_from(poses, place));
    CROWDBLEND_EACH_OF(i, 4) * at(i) = values[i];
  };
  const auto one = [&](std::size_t place, Floats& value) HWY_ATTR {
    float values[lanes];
    for (std::size_t lane = 0; lane < lanes; ++lane) values[lane] = poses[lane][place];
    value = load(values);
  };
  match_packed(packed, needed, joints, four, one);
}

/// The reverse of that.
HWY_NOINLINE void write_packed(Joints* joints, JointBits needed, PackedGroup packed, LaneRows<float> poses) {
  const auto four = [&](std::size_t place, const auto& at) HWY_ATTR {
    store_four(rows_from(poses, place), {*at(0), *at(1), *at(2), *at(3)});
  };
  const auto one = [&](std::size_t place, const Floats& value) HWY_ATTR {
    float values[lanes];
    store(values, value);
    for (std::size_t lane = 0; lane < lanes; ++lane) poses[lane][place] = values[lane];
  };
  match_packed(packed, needed, joints, four, one);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
