#pragma once

#include <span>
#include <vector>

#include "kernels/kernel.hpp"

namespace crowdblend::detail {

/// The Delaunay triangles of the first clip in each place, anticlockwise. If those are all on one line, the result
/// is the segments along it, in order, each as (from, to, to); for one place it is (clip, clip, clip).
std::vector<Triangle> delaunay(std::span<const Vec2> positions, Ties ties);

}  // namespace crowdblend::detail
