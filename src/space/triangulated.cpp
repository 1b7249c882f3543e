#include <algorithm>

#include "src/space/delaunay.hpp"
#include "src/space/mesh.hpp"
#include "src/space/registry.hpp"
#include "src/space/slabs.hpp"
#include "src/space/validate.hpp"

namespace crowdblend::detail {
namespace {

/// The most rounding that the weights of a region may have in float. Regions with more are done in double.
constexpr float max_noise = 3e-6f;
/// Margins: inputs are redone always, if they are near the region's border, if they are clearly outside it, or never.
constexpr float always = infinity;
constexpr float near_border = 2 * max_noise;
constexpr float if_outside = -max_noise;
constexpr float never = -infinity;

Result<Done> validate_triangles(const BlendSpaceDesc& desc) {
  if (desc.triangles.size() > max_triangles) {
    return space_error(desc, "there are " + std::to_string(desc.triangles.size()) + " triangles and the limit is 1,024",
                       ErrorCode::limit_exceeded);
  }
  for (std::size_t t = 0; t < desc.triangles.size(); ++t) {
    const Triangle& corners = desc.triangles[t];
    for (std::size_t c = 0; c < 3; ++c) {
      if (corners[c] >= desc.clips.size()) {
        return space_error(desc, "triangle " + std::to_string(t) + " names clip " + std::to_string(corners[c]) +
                                     ", but clips are numbered 0 to " + std::to_string(desc.clips.size() - 1));
      }
      if (corners[c] == corners[(c + 1) % 3]) {
        return space_error(desc, "triangle " + std::to_string(t) + " names " + clip_label(desc, corners[c]) +
                                     " twice; give three different clips, or leave the triangles out");
      }
    }
  }
  return Done{};
}

/// Fills the table of regions. Each function adds one and returns its index.
class Regions {
 public:
  explicit Regions(TriangulatedTables& tables) : tables_(tables), at_(tables.layout.positions) {}

  std::uint32_t add_careful(const Triangle& likely = {}) {
    return add({}, {}, {}, clips_field(likely[0], likely[1], likely[2]), always);
  }

  /// Starts from the corner that gives the least rounding.
  std::uint32_t add_triangle(Triangle corners, float margin) {
    Triangle turned = corners;
    for (int turn = 0; turn < 2; ++turn) {
      std::rotate(turned.begin(), turned.begin() + 1, turned.end());
      if (noise_of(turned) < noise_of(corners)) corners = turned;
    }
    if (!(noise_of(corners) <= max_noise)) return add_careful(corners);
    tables_.noise = std::max(tables_.noise, static_cast<float>(noise_of(corners)));
    const auto [b, c] = sides_of(corners);
    return add(at_[corners[0]], Point(c.y, -c.x) / cross(b, c), Point(-b.y, b.x) / cross(b, c),
               clips_field(corners[0], corners[1], corners[2]), margin);
  }

  /// What lies to the right of an edge, or on both sides of it.
  std::uint32_t add_edge(std::uint32_t from, std::uint32_t to, bool both_sides, float margin) {
    const Point start = at_[from];
    const Point step = Point(at_[to]) - start;
    const double size = dot(step, step);
    // Inputs near the origin see a short edge from afar, where rounding its position would show.
    const bool faces_origin =
        (both_sides || cross(step, start) >= 0) && std::abs(dot(start, step)) - size < length(start) * length(step) / 4;
    if (size < 1e-30 || (faces_origin && 0x1p-23 * length(start) > max_noise * length(step))) return add_careful();
    tables_.noise = std::max(tables_.noise, 0x1p-22f);
    return add(at_[from], step / size, Point(step.y, -step.x) / size,
               clips_field(from, to, to, TriangulatedTables::edge_flag), margin);
  }

  bool is_careful(std::size_t region) const { return margins_[region] == always; }

 private:
  std::pair<Point, Point> sides_of(const Triangle& corners) const {
    return {Point(at_[corners[1]]) - at_[corners[0]], Point(at_[corners[2]]) - at_[corners[0]]};
  }

  /// A bound on the rounding of the weights inside a triangle: three roundings of each term of u and v, at a corner.
  double noise_of(const Triangle& corners) const {
    const auto [b, c] = sides_of(corners);
    if (std::abs(cross(b, c)) < 1e-20) return infinity;
    const double mixed = std::abs(b.x * c.y) + std::abs(b.y * c.x);
    const double own = 2 * std::max(std::abs(b.x * b.y), std::abs(c.x * c.y));
    return 0x1p-24 * (1 + 3 * (mixed + own) / std::abs(cross(b, c)));
  }

  std::uint32_t add(Vec2 origin, Point u, Point v, float clips, float margin) {
    const auto narrow = [](double value) { return static_cast<float>(value); };
    tables_.regions.push_back({origin.x, origin.y, narrow(u.x), narrow(u.y), narrow(v.x), narrow(v.y), clips, margin});
    margins_.push_back(margin);
    return static_cast<std::uint32_t>(margins_.size() - 1);
  }

  TriangulatedTables& tables_;
  std::span<const Vec2> at_;
  std::vector<float> margins_;
};

/// For the segments that delaunay() gives for clips on one line.
void build_line(TriangulatedTables& tables) {
  const std::vector<Vec2>& at = tables.layout.positions;
  const std::vector<Triangle>& segments = tables.layout.triangles;
  const Point span = Point(at[segments.back()[1]]) - at[segments[0][0]];
  const Point along = span / std::max({std::abs(span.x), std::abs(span.y), 1e-30});
  const Vec2 direction = tables.slabs.direction = {static_cast<float>(along.x), static_cast<float>(along.y)};
  Regions regions(tables);
  std::vector<std::int32_t> last_keys;
  for (const Triangle& segment : segments) {
    if (regions.add_edge(segment[0], segment[1], true, never) == 0) continue;
    last_keys.push_back(ordered_key(static_cast<float>(dot(direction, at[segment[0]]))) - 1);
  }
  tables.slabs.thresholds = Thresholds(last_keys);
}

/// An edge of a convex outline, with the region beyond it.
struct OuterEdge {
  Point outward;
  std::uint32_t region;
};

/// Halfway from one unit vector anticlockwise to another, under a half turn away.
Point between(Point a, Point b) { return dot(a, b) > 0 ? a + b : Point(b.y - a.y, a.x - b.x); }

/// Region t is triangle t. Beyond a convex outline, each edge has a region, parted from the next by a ray from the
/// corner between them. Beyond any other, and where triangles overlap, inputs are done in double.
void build_mesh(TriangulatedTables& tables, const Mesh& mesh) {
  const std::vector<Vec2>& at = tables.layout.positions;
  std::vector<float> margins(mesh.triangles.size(), if_outside);
  for (const MeshEdge& edge : mesh.edges) {
    if (!edge.right && !mesh.convex) margins[edge.left] = near_border;
  }
  Regions regions(tables);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) regions.add_triangle(mesh.triangles[t], margins[t]);
  const std::uint32_t unknown = regions.add_careful();

  std::vector<Border> borders;
  std::vector<std::optional<OuterEdge>> leaving(at.size());
  std::vector<std::optional<OuterEdge>> arriving(at.size());
  for (const MeshEdge& edge : mesh.edges) {
    const Point step = Point(at[edge.to]) - at[edge.from];
    auto right = static_cast<std::uint32_t>(edge.right.value_or(unknown));
    if (!edge.right && mesh.convex) {
      right = regions.add_edge(edge.from, edge.to, false, regions.is_careful(edge.left) ? near_border : never);
      leaving[edge.from] = arriving[edge.to] = OuterEdge{Point(step.y, -step.x) / length(step), right};
    }
    borders.push_back({at[edge.from], step, at[edge.to].x, static_cast<std::uint32_t>(edge.left), right});
  }
  for (std::size_t clip = 0; clip < at.size(); ++clip) {
    if (!leaving[clip] || !arriving[clip]) continue;
    const Point ray = between(arriving[clip]->outward, leaving[clip]->outward);
    if (ray.x != 0)
      borders.push_back(
          {at[clip], ray, ray.x > 0 ? infinity : -infinity, leaving[clip]->region, arriving[clip]->region});
  }
  tables.slabs = build_slabs(borders, unknown);
}

}  // namespace

Result<Tables> build_triangulated(const BlendSpaceDesc& desc, Layout& layout) {
  if (auto valid = validate_triangles(desc); !valid) return valid.error();
  layout.triangles = desc.triangles.empty() ? delaunay(layout.positions, desc.ties) : desc.triangles;
  auto tables = std::make_shared<TriangulatedTables>();
  tables->layout = layout;
  tables->clip_count = layout.positions.size();
  if (layout.triangles[0][1] == layout.triangles[0][2]) {
    build_line(*tables);
  } else {
    build_mesh(*tables, connect(layout, desc.triangles.empty() ? layout.triangles : unobscured_triangles(layout)));
  }
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
