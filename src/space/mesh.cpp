#include "src/space/mesh.hpp"

#include <algorithm>

#include "src/space/delaunay.hpp"

namespace crowdblend::detail {
namespace {

/// Whether one edge of anticlockwise `a` has all of `b` on or beyond it.
bool separates(std::span<const Vec2> at, const Triangle& a, const Triangle& b) {
  for (std::size_t c = 0; c < 3; ++c) {
    const auto outside = [&](std::uint32_t clip) { return orientation(at[a[c]], at[a[(c + 1) % 3]], at[clip]) <= 0; };
    if (std::all_of(b.begin(), b.end(), outside)) return true;
  }
  return false;
}

/// Both are anticlockwise.
bool apart(std::span<const Vec2> at, const Triangle& a, const Triangle& b) {
  return separates(at, a, b) || separates(at, b, a);
}

/// False if the triangle has no area.
bool wind_anticlockwise(std::span<const Vec2> at, Triangle& triangle) {
  const int turn = orientation(at[triangle[0]], at[triangle[1]], at[triangle[2]]);
  if (turn < 0) std::swap(triangle[1], triangle[2]);
  return turn != 0;
}

}  // namespace

bool overlap(std::span<const Vec2> at, Triangle a, Triangle b) {
  return wind_anticlockwise(at, a) && wind_anticlockwise(at, b) && !apart(at, a, b);
}

std::vector<Triangle> unobscured_triangles(const Layout& layout) {
  std::vector<Triangle> earlier;
  std::vector<Triangle> unobscured;
  for (Triangle triangle : layout.triangles) {
    if (!wind_anticlockwise(layout.positions, triangle)) continue;
    const auto covers = [&](const Triangle& other) { return !apart(layout.positions, triangle, other); };
    if (std::none_of(earlier.begin(), earlier.end(), covers)) unobscured.push_back(triangle);
    earlier.push_back(triangle);
  }
  return unobscured;
}

std::vector<std::uint32_t> corners_of(std::span<const Triangle> triangles) {
  std::array<bool, max_clips> used{};
  for (const auto& [a, b, c] : triangles) used[a] = used[b] = used[c] = true;
  std::vector<std::uint32_t> corners;
  for (std::uint32_t clip = 0; clip < used.size(); ++clip) {
    if (used[clip]) corners.push_back(clip);
  }
  return corners;
}

Mesh connect(std::size_t clip_count, std::vector<Triangle> triangles) {
  Mesh mesh{std::move(triangles), {}};
  EdgeTable<std::uint16_t> numbers(clip_count);  // From 1, in the order of mesh.edges.
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    for (std::size_t c = 0; c < 3; ++c) {
      const std::uint32_t from = mesh.triangles[t][c];
      const std::uint32_t to = mesh.triangles[t][(c + 1) % 3];
      std::uint16_t& number = numbers(from, to);
      if (number == 0) {
        mesh.edges.push_back({from, to, t, std::nullopt});
        number = static_cast<std::uint16_t>(mesh.edges.size());
      } else {
        mesh.edges[number - 1].right = t;
      }
    }
  }
  return mesh;
}

}  // namespace crowdblend::detail
