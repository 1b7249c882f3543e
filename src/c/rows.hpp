// The C++ views of a C caller's frames, and of its rows of poses or matrices.
#pragma once

#include "src/batch/checks.hpp"
#include "src/c/bridge.hpp"

namespace crowdblend::c {

/// A frame with the three active views alone, which names no tree.
inline CrowdFrame active_views_of(const crowdblend_frame& frame) {
  return {.active_clips = matrix_of<const std::uint32_t>(frame.active_clips),
          .active_weights = matrix_of<const float>(frame.active_weights),
          .active_times = matrix_of<const float>(frame.active_times)};
}

/// Checks that `rows` has `columns` floats for each of `characters`. Messages call it by `name`.
template <class CMatrix>
CallResult<> check_extent(const char* name, const CMatrix& rows, std::size_t columns, std::size_t characters) {
  if (rows.count != characters || rows.columns != columns) {
    return detail::call_error(ErrorCode::size_mismatch, "%s has %zu rows of %zu floats but needs %zu rows of %zu", name,
                              rows.count, rows.columns, characters, columns);
  }
  if (rows.data == nullptr && characters != 0) {
    return detail::call_error(ErrorCode::invalid_argument, "%s.data is NULL", name);
  }
  return Done{};
}

/// `rows` as a View, which is a CrowdPoses, a ConstCrowdPoses or a CrowdMatrices.
template <class View, class CMatrix>
CallResult<View> rows_in(const char* name, const CMatrix& rows, std::size_t columns, int32_t layout,
                         std::size_t characters) {
  if (const auto checked = check_extent(name, rows, columns, characters); !checked) return checked.error();
  View view{.layout = static_cast<decltype(View::layout)>(layout)};
  if (characters == 0) return view;
  // A single row has no use for its stride.
  const auto packed = static_cast<std::ptrdiff_t>(columns * sizeof(float));
  const std::ptrdiff_t stride = characters == 1 ? packed : rows.stride;
  if (rows.column_stride != sizeof(float) || stride < packed || stride % sizeof(float) != 0) {
    return detail::call_error(
        ErrorCode::invalid_argument,
        "%s must be rows: a column_stride of 4, and a stride that is a multiple of 4 and at least %td", name, packed);
  }
  view.stride = static_cast<std::size_t>(stride);
  view.floats = {static_cast<decltype(view.floats.data())>(rows.data),
                 (characters - 1) * (view.stride / sizeof(float)) + columns};
  return view;
}

inline bool is_pose_layout(int32_t layout) {
  return layout >= CROWDBLEND_POSE_PLANES && layout <= CROWDBLEND_POSE_FOURS;
}

/// `rows` must have a whole pose of `joints` joints for each of `characters`.
template <class View, class CMatrix>
CallResult<View> poses_in(const CMatrix& rows, std::size_t joints, int32_t layout, std::size_t characters) {
  if (!is_pose_layout(layout)) {
    return detail::call_error(ErrorCode::invalid_argument,
                              "the poses' layout is %d; it must be CROWDBLEND_POSE_PLANES, _JOINTS or _FOURS",
                              int{layout});
  }
  const std::size_t padded = layout == CROWDBLEND_POSE_FOURS ? (joints + 3) / 4 * 4 : joints;
  return rows_in<View>("poses", rows, padded * pose_components, layout, characters);
}

}  // namespace crowdblend::c
