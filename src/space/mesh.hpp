// How triangles fit together.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/kernel.hpp"

namespace crowdblend::detail {

/// An edge with a triangle on its left.
struct MeshEdge {
  std::uint32_t from;
  std::uint32_t to;
  /// Indices into Mesh::triangles.
  std::size_t left;
  std::optional<std::size_t> right;
};

struct Mesh {
  /// Anticlockwise, and no two overlap.
  std::vector<Triangle> triangles;
  /// Each edge once.
  std::vector<MeshEdge> edges;
  /// The triangles cover the convex hull of all that were given, and meet edge to edge.
  bool convex = false;
};

/// Whether two triangles, wound either way, have an area in common.
bool overlap(std::span<const Vec2> at, Triangle a, Triangle b);

/// Those of the triangles that have an area and overlap no earlier one, anticlockwise.
std::vector<Triangle> unobscured_triangles(const Layout& layout);

/// `triangles` are anticlockwise and disjoint, and some or all of the layout's.
Mesh connect(const Layout& layout, std::vector<Triangle> triangles);

}  // namespace crowdblend::detail
