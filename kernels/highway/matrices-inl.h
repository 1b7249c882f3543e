// From a block's local transforms to its matrices. Each lane is a character, so no lane waits for another.
#if defined(CROWDBLEND_MATRICES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_MATRICES_INL_H
#undef CROWDBLEND_MATRICES_INL_H
#else
#define CROWDBLEND_MATRICES_INL_H
#endif

#include "kernels/highway/block_clips-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// An Affine for each lane.
using Affines = std::array<FourFloats, 3>;

/// The stack of matrices that kernels/tables/hierarchy.hpp describes.
using MatrixStack = std::array<Affines, matrix_levels>;

HWY_INLINE void fill_identity(Affines& matrix) {
  CROWDBLEND_EACH_OF(row, 3) CROWDBLEND_EACH_OF(column, 4) matrix[row][column] = row == column ? 1.0f : 0.0f;
}

/// Returns the lanes whose placement is not finite.
HWY_NOINLINE Mask read_placements(Strided<const Affine> placements, const Block& characters, Affines& matrix) {
  Affine copies[lanes];
  for (std::size_t lane = 0; lane < lanes; ++lane) copies[lane] = value_at(placements, characters.characters[lane]);
  LaneRows<const float> rows;
  for (std::size_t lane = 0; lane < lanes; ++lane) rows.rows[lane] = copies[lane].data();
  Mask invalid = no_lanes();
  CROWDBLEND_EACH_OF(row, 3) {
    const FourFloats four = load_four(rows_from(rows, 4 * row));
    CROWDBLEND_EACH_OF(column, 4) {
      matrix[row][column] = four[column];
      invalid = invalid | ~is_finite(four[column]);
    }
  }
  return invalid;
}

/// 2 / |q|², with which a quaternion of any length gives a rotation matrix. A quaternion of 0 gives the identity.
HWY_INLINE Floats rotation_factor(const Joints& local) {
  constexpr std::size_t x = first_rotation;
  Floats squared = least_squared_rotation;
  CROWDBLEND_EACH_OF(i, 4) squared = mul_add(local[x + i], local[x + i], squared);
  return 2.0f / squared;
}

using Matrices3x3 = std::array<std::array<Floats, 3>, 3>;

HWY_INLINE Matrices3x3 rotation_matrix(const Joints& local, const Floats& factor) {
  const Floats x = local[first_rotation];
  const Floats y = local[first_rotation + 1];
  const Floats z = local[first_rotation + 2];
  const Floats w = local[first_rotation + 3];
  const Floats x2 = x * factor;
  const Floats y2 = y * factor;
  const Floats z2 = z * factor;
  const Floats xy = x * y2;
  const Floats xz = x * z2;
  const Floats yz = y * z2;
  const Floats less_yy = neg_mul_add(y, y2, 1.0f);
  const Floats less_xx = neg_mul_add(x, x2, 1.0f);
  return {{{neg_mul_add(z, z2, less_yy), neg_mul_add(w, z2, xy), mul_add(w, y2, xz)},
           {mul_add(w, z2, xy), neg_mul_add(z, z2, less_xx), neg_mul_add(w, x2, yz)},
           {neg_mul_add(w, y2, xz), mul_add(w, x2, yz), neg_mul_add(x, x2, less_yy)}}};
}

/// The first three values of a row, times a column.
HWY_INLINE Floats turned(const FourFloats& row, const Floats& x, const Floats& y, const Floats& z) {
  return mul_add(row[2], z, mul_add(row[1], y, row[0] * x));
}

/// A whole row, times a point.
HWY_INLINE Floats moved(const FourFloats& row, const Floats& x, const Floats& y, const Floats& z) {
  return mul_add(row[2], z, mul_add(row[1], y, mul_add(row[0], x, row[3])));
}

/// `model` may be `parent`.
HWY_INLINE void apply_local(const Affines& parent, const Joints& local, const Floats& factor, bool is_scaled,
                            Affines& model) {
  Matrices3x3 basis = rotation_matrix(local, factor);
  if (is_scaled) {
    CROWDBLEND_EACH_OF(row, 3) CROWDBLEND_EACH_OF(i, 3) basis[row][i] = basis[row][i] * local[first_scale + i];
  }
  CROWDBLEND_EACH_OF(row, 3) {
    const FourFloats above{parent[row][0], parent[row][1], parent[row][2], parent[row][3]};
    model[row][3] = moved(above, local[0], local[1], local[2]);
    CROWDBLEND_EACH_OF(i, 3) model[row][i] = turned(above, basis[0][i], basis[1][i], basis[2][i]);
  }
}

/// One value of a model matrix times an offset.
HWY_INLINE Floats with_offset(const FourFloats& row, const Affine& offset, std::size_t column) {
  if (column == 3) return moved(row, offset[3], offset[7], offset[11]);
  return turned(row, offset[column], offset[4 + column], offset[8 + column]);
}

template <MatrixLayout Layout, class Rows>
HWY_INLINE void write_output(const Affines& model, const Affine& offset, const Rows& out) {
  if constexpr (Layout == MatrixLayout::rows_3x4) {
    CROWDBLEND_EACH_OF(row, 3) {
      FourFloats values;
      CROWDBLEND_EACH_OF(column, 4) values[column] = with_offset(model[row], offset, column);
      store_four(rows_from(out, 4 * row), values);
    }
  } else {
    CROWDBLEND_EACH_OF(column, 4) {
      FourFloats values;
      CROWDBLEND_EACH_OF(row, 3) values[row] = with_offset(model[row], offset, column);
      values[3] = column == 3 ? 1.0f : 0.0f;
      store_four(rows_from(out, 4 * column), values);
    }
  }
}

/// Walks a pass's joints, and writes their outputs to `out`. It also asks for the same places in `next`, which the next
/// block writes.
template <MatrixLayout Layout>
HWY_NOINLINE void walk_pass(const Pass& pass, const Locals& locals, MatrixStack& stack, LaneRows<float> out,
                            LaneRows<float> next) {
  const std::span<const JointStep> steps = pass.steps;
  // A loop of their own, since the walk's is too long for the processor to overlap their divisions.
  Floats factors[max_pass_joints];
  for (std::size_t i = 0; i < steps.size(); ++i) factors[i] = rotation_factor(locals.joints[steps[i].local]);

  const Pass::Output* output = pass.outputs.data();
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const JointStep step = steps[i];
    const bool is_scaled = has_joint(locals.scaled[step.local / group_joints], step.local % group_joints);
    apply_local(stack[step.parent_level], locals.joints[step.local], factors[i], is_scaled, stack[step.level]);
    for (const Pass::Output* end = output + step.outputs; output != end; ++output) {
      const std::size_t place = output->index * matrix_floats(Layout);
      CROWDBLEND_UNROLL(8)
      for (std::size_t lane = 0; lane < lanes; ++lane) hwy::Prefetch(next[lane] + place);
      write_output<Layout>(stack[step.level], output->offset, rows_from(out, place));
    }
  }
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
