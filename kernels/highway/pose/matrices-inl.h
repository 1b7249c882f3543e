// From a block's local transforms to its matrices. Each lane is a character, so no lane waits for another.
#if defined(CROWDBLEND_MATRICES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_MATRICES_INL_H
#undef CROWDBLEND_MATRICES_INL_H
#else
#define CROWDBLEND_MATRICES_INL_H
#endif

#include <cassert>

#include "kernels/highway/pose/block_clips-inl.h"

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

template <class Rows>
HWY_INLINE void write_rows_3x4(const Affines& model, const Affine& offset, const Rows& out) {
  // Nine values stay in registers for all three rows. With the other three there would be none left to transpose in.
  Matrices3x3 basis;
  CROWDBLEND_EACH_OF(row, 3) CROWDBLEND_EACH_OF(i, 3) basis[row][i] = offset[4 * row + i];
  CROWDBLEND_EACH_OF(row, 3) {
    FourFloats values;
    values[3] = moved(model[row], offset[3], offset[7], offset[11]);
    CROWDBLEND_EACH_OF(i, 3) values[i] = turned(model[row], basis[0][i], basis[1][i], basis[2][i]);
    store_four(rows_from(out, 4 * row), values);
  }
}

template <class Rows>
HWY_INLINE void write_columns_4x4(const Affines& model, const Affine& offset, const Rows& out) {
  FourFloats values;
  CROWDBLEND_EACH_OF(i, 3) {
    CROWDBLEND_EACH_OF(row, 3) values[row] = turned(model[row], offset[i], offset[4 + i], offset[8 + i]);
    values[3] = 0.0f;
    store_four(rows_from(out, 4 * i), values);
  }
  CROWDBLEND_EACH_OF(row, 3) values[row] = moved(model[row], offset[3], offset[7], offset[11]);
  values[3] = 1.0f;
  store_four(rows_from(out, 12), values);
}

/// The memory that the next block will write. The walk is bound by arithmetic, so it asks for a little of it at each
/// step. Doing the same for the bank's frames gains nothing, even for a bank that is larger than the cache.
class Prefetcher {
 public:
  HWY_INLINE void clear() {
    count_ = 0;
    next_ = 0;
    left_ = {};
  }

  HWY_INLINE void add(const void* start, std::size_t bytes) {
    const auto address = reinterpret_cast<std::uintptr_t>(start);
    if (count_ > 0 && spans_[count_ - 1].end == address) {
      spans_[count_ - 1].end += bytes;
    } else {
      assert(count_ < lanes);
      spans_[count_++] = {address / line * line, address + bytes};
    }
  }

  /// May ask for lines past the end of a span, which is harmless.
  template <std::size_t Lines>
  HWY_INLINE void advance() {
    if (left_.start >= left_.end) {
      if (next_ == count_) return;
      left_ = spans_[next_++];
    }
    const std::uintptr_t start = left_.start;
    CROWDBLEND_UNROLL(8)
    for (std::size_t i = 0; i < Lines; ++i) {
      // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the span
      hwy::Prefetch(reinterpret_cast<const char*>(start + i * line));
    }
    left_.start = start + Lines * line;
  }

 private:
  static constexpr std::size_t line = 64;
  struct Span {
    std::uintptr_t start;
    std::uintptr_t end;
  };

  Span spans_[lanes];
  Span left_{};
  std::size_t count_ = 0;
  std::size_t next_ = 0;
};

/// Walks a pass's joints, and writes their outputs.
template <MatrixLayout Layout>
HWY_NOINLINE void walk_pass(const Pass& pass, const Locals& locals, MatrixStack& stack, LaneRows<float> out,
                            Prefetcher& ahead) {
  // A loop of their own, since the walk's is too long for the processor to overlap their divisions.
  Floats factors[max_pass_joints];
  Floats* factor = factors;
  for (const JointStep& step : pass.steps) *factor++ = rotation_factor(locals.joints[step.local]);

  factor = factors;
  const Pass::Output* output = pass.outputs.data();
  for (const JointStep& step : pass.steps) {
    Affines& model = stack[step.level];
    apply_local(stack[step.parent_level], locals.joints[step.local], *factor++, locals.scaled[step.local], model);
    for (const Pass::Output* end = output + step.outputs; output != end; ++output) {
      const auto rows = rows_from(out, output->index * matrix_floats(Layout));
      // The lines that one output takes in all lanes.
      ahead.advance<(lanes * matrix_floats(Layout) + 15) / 16>();
      if constexpr (Layout == MatrixLayout::rows_3x4) {
        write_rows_3x4(model, output->offset, rows);
      } else {
        write_columns_4x4(model, output->offset, rows);
      }
    }
  }
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
