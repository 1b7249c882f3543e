// The Delaunay triangulation, and its two predicates, which are exact for any floats within the coordinate limit.
#pragma once

#include <span>
#include <vector>

#include "crowdblend/description.hpp"
#include "kernels/kernel.hpp"

namespace crowdblend::detail {

/// 1 if a, b, c turn anticlockwise, -1 if clockwise, and 0 if they are on one line.
int orientation(Vec2 a, Vec2 b, Vec2 c);

/// For anticlockwise a, b, c: 1 if d is inside their circle, -1 if outside, and 0 if on it.
int in_circle(Vec2 a, Vec2 b, Vec2 c, Vec2 d);

/// The Delaunay triangles of the first clip in each place, anticlockwise. None if those are exactly on one line.
std::vector<Triangle> delaunay(std::span<const Vec2> positions, Ties ties);

}  // namespace crowdblend::detail
