// A joint's transform in double, for the reference kernels of poses.
#pragma once

#include <array>
#include <cmath>

#include "kernels/pose.hpp"

namespace crowdblend::detail::reference {

using Joint = std::array<double, pose_components>;

inline double rotation_dot(const Joint& a, const Joint& b) {
  double dot = 0;
  for (std::size_t c = first_rotation; is_rotation(c); ++c) dot += a[c] * b[c];
  return dot;
}

/// `sum` plus a multiple of `joint`, whose rotation has a factor of its own.
inline Joint add(Joint sum, const Joint& joint, double factor, double rotation_factor) {
  for (std::size_t c = 0; c < pose_components; ++c) sum[c] += joint[c] * (is_rotation(c) ? rotation_factor : factor);
  return sum;
}

inline double side_of(const Joint& pivot, const Joint& joint) { return rotation_dot(pivot, joint) < 0 ? -1 : 1; }

inline Joint normalized(Joint values) {
  const double squared = rotation_dot(values, values);
  const bool usable = squared > least_squared_rotation && squared < most_squared_rotation;
  for (std::size_t c = first_rotation; is_rotation(c); ++c) values[c] = usable ? values[c] / std::sqrt(squared) : 0;
  if (!usable) values[first_rotation + 3] = 1;
  return values;
}

}  // namespace crowdblend::detail::reference
