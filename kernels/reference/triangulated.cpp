#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

/// Fills the weights if the triangle contains the input.
bool weigh_inside(const Clips& clips, const Triangle& triangle, Point input, std::span<double> weights) {
  const Point a = clips.at[triangle[0]];
  const Point b = clips.at[triangle[1]];
  const Point c = clips.at[triangle[2]];
  const double area = cross(b - a, c - a);
  if (area == 0) return false;
  const double on_a = cross(c - b, input - b) / area;
  const double on_b = cross(a - c, input - c) / area;
  const double on_c = cross(b - a, input - a) / area;
  if (on_a < 0 || on_b < 0 || on_c < 0 || on_a + on_b + on_c == 0) return false;
  weights[triangle[0]] = on_a;
  weights[triangle[1]] = on_b;
  weights[triangle[2]] = on_c;
  normalize(weights);
  return true;
}

/// A point on an edge, `t` of the way along.
struct EdgePoint {
  std::uint32_t from;
  std::uint32_t to;
  double t;
  Point at;
};

EdgePoint project(const Clips& clips, std::uint32_t from, std::uint32_t to, Point input) {
  const Point a = clips.at[from];
  const Point b = clips.at[to];
  const double t = is_zero(b - a) ? 0 : std::clamp(dot(input - a, b - a) / dot(b - a, b - a), 0.0, 1.0);
  return {from, to, t, {(1 - t) * a.x + t * b.x, (1 - t) * a.y + t * b.y}};
}

/// Clips on one line come as triangles without area, so only their edges count.
void triangulated_formula(const Clips& clips, Point input, std::span<double> weights) {
  for (const Triangle& triangle : clips.triangles) {
    if (weigh_inside(clips, triangle, input, weights)) return;
  }
  EdgePoint best = project(clips, clips.triangles[0][0], clips.triangles[0][1], input);
  for (const Triangle& triangle : clips.triangles) {
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const EdgePoint point = project(clips, triangle[corner], triangle[(corner + 1) % 3], input);
      if (is_nearer(point.at, best.at, input)) best = point;
    }
  }
  weights[best.from] += 1 - best.t;
  weights[best.to] += best.t;
}

}  // namespace

const AlgorithmKernels triangulated{.dense = with_layout<triangulated_formula>};

}  // namespace crowdblend::detail::reference
