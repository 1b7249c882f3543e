// Turning rows of four values into vectors, by 128-bit loads and shuffles. Much faster than gathers.
#if defined(CROWDBLEND_TRANSPOSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_TRANSPOSE_INL_H
#undef CROWDBLEND_TRANSPOSE_INL_H
#else
#define CROWDBLEND_TRANSPOSE_INL_H
#endif

#include "kernels/highway/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

/// Four values from each of rows `first`, `first + 4`, ..., side by side. `rows[i]` points at row i.
template <class Tag, class Rows>
HWY_INLINE hn::Vec<Tag> load_every_fourth(Tag tag, const Rows& rows, std::size_t first) {
  constexpr std::size_t width = hn::MaxLanes(Tag());
  if constexpr (width == 4) {
    return hn::LoadU(tag, rows[first]);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_every_fourth(half, rows, first + width / 2), load_every_fourth(half, rows, first));
  }
}

/// The reverse of that.
template <class Tag, class Rows>
HWY_INLINE void store_every_fourth(Tag tag, hn::Vec<Tag> values, const Rows& rows, std::size_t first) {
  constexpr std::size_t width = hn::MaxLanes(Tag());
  if constexpr (width == 4) {
    hn::StoreU(values, tag, rows[first]);
  } else {
    const hn::Half<Tag> half;
    store_every_fourth(half, hn::LowerHalf(half, values), rows, first);
    store_every_fourth(half, hn::UpperHalf(half, values), rows, first + width / 2);
  }
}

/// Transposes each four lanes of four vectors.
template <class Tag>
HWY_INLINE void shuffle_fours(Tag tag, hn::Vec<Tag> r0, hn::Vec<Tag> r1, hn::Vec<Tag> r2, hn::Vec<Tag> r3,
                              hn::Vec<Tag>* columns) {
  const hn::Repartition<std::uint64_t, Tag> pairs;
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(tag, r0, r1));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(tag, r2, r3));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(tag, r0, r1));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(tag, r2, r3));
  columns[0] = hn::BitCast(tag, hn::InterleaveLower(pairs, low01, low23));
  columns[1] = hn::BitCast(tag, hn::InterleaveUpper(pairs, low01, low23));
  columns[2] = hn::BitCast(tag, hn::InterleaveLower(pairs, high01, high23));
  columns[3] = hn::BitCast(tag, hn::InterleaveUpper(pairs, high01, high23));
}

#endif

/// Reads four values from as many rows as there are lanes. Lane i of `columns[j]` becomes value j of row i.
template <class Tag, class Rows>
HWY_INLINE void load_transposed(Tag tag, const Rows& rows, hn::Vec<Tag>* columns) {
  if constexpr (hn::MaxLanes(Tag()) == 1) {
    for (std::size_t j = 0; j < 4; ++j) columns[j] = hn::LoadU(tag, rows[0] + j);
  } else {
    shuffle_fours(tag, load_every_fourth(tag, rows, 0), load_every_fourth(tag, rows, 1),
                  load_every_fourth(tag, rows, 2), load_every_fourth(tag, rows, 3), columns);
  }
}

/// The reverse of load_transposed().
template <class Tag, class Rows>
HWY_INLINE void store_transposed(Tag tag, const hn::Vec<Tag>* columns, const Rows& rows) {
  if constexpr (hn::MaxLanes(Tag()) == 1) {
    for (std::size_t j = 0; j < 4; ++j) hn::StoreU(columns[j], tag, rows[0] + j);
  } else {
    hn::Vec<Tag> fours[4];
    shuffle_fours(tag, columns[0], columns[1], columns[2], columns[3], fours);
    CROWDBLEND_UNROLL(4)
    for (std::size_t j = 0; j < 4; ++j) store_every_fourth(tag, fours[j], rows, j);
  }
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
