// Moving values between the caller's layouts and dense planes.
#include <cstring>

#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

void split_pairs(const float* pairs, std::size_t count, float* x, float* y) {
  std::size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
  for (; i + lanes <= count; i += lanes) {
    const auto low = hn::LoadU(df, pairs + 2 * i);
    const auto high = hn::LoadU(df, pairs + 2 * i + lanes);
    hn::StoreU(hn::ConcatEven(df, high, low), df, x + i);
    hn::StoreU(hn::ConcatOdd(df, high, low), df, y + i);
  }
#endif
  for (; i < count; ++i) {
    x[i] = pairs[2 * i];
    y[i] = pairs[2 * i + 1];
  }
}

/// Ends with a vector that overlaps the one before, and is short enough to beat a call of memcpy.
void copy_planes(Planes<const float> from, std::size_t columns, std::size_t count, Planes<float> to) {
  for (std::size_t column = 0; column < columns; ++column) {
    if (count < lanes) {
      for (std::size_t i = 0; i < count; ++i) std::memcpy(to[column] + i, from[column] + i, sizeof(float));
      continue;
    }
    for (std::size_t i = 0; i < count; i += lanes) {
      const std::size_t at = std::min(i, count - lanes);
      hn::StoreU(hn::LoadU(df, from[column] + at), df, to[column] + at);
    }
  }
}

/// Copies columns from `first` on, as many at a time as `Tag` has lanes, for `count` characters: a multiple of 4.
/// Returns the first column that is left.
template <class Tag>
HWY_INLINE std::size_t write_column_groups(Tag tag, Planes<const float> planes, std::size_t first, std::size_t columns,
                                           std::size_t count, Planes<float> rows) {
  constexpr std::size_t width = hn::MaxLanes(Tag());
  for (; first + width <= columns; first += width) {
    const Planes<const float> group{planes[first], planes.stride};
    for (std::size_t i = 0; i < count; i += 4) {
      hn::Vec<Tag> transposed[4];
      load_transposed(tag, group.from(i), transposed);
      CROWDBLEND_UNROLL(4)
      for (std::size_t j = 0; j < 4; ++j) hn::StoreU(transposed[j], tag, rows[i + j] + first);
    }
  }
  return first;
}

void write_rows(Planes<const float> planes, std::size_t columns, std::size_t count, float* data,
                std::ptrdiff_t stride) {
  const Planes<float> rows{data, stride};
  const std::size_t whole = count - count % 4;
  std::size_t done = write_column_groups(hn::CappedTag<float, 8>(), planes, 0, columns, whole, rows);
  done = write_column_groups(hn::CappedTag<float, 4>(), planes, done, columns, whole, rows);
  write_column_groups(hn::CappedTag<float, 1>(), planes, done, columns, whole, rows);
  for (std::size_t i = whole; i < count; ++i) {
    for (std::size_t column = 0; column < columns; ++column) std::memcpy(rows[i] + column, planes[column] + i, 4);
  }
}

constexpr LayoutKernels layouts_entry{split_pairs, copy_planes, write_rows};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<LayoutKernels> layouts = CROWDBLEND_PER_TARGET(layouts_entry);
}  // namespace crowdblend::detail::highway
#endif
