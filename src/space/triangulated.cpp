#include <algorithm>
#include <numeric>

#include "src/space/delaunay.hpp"
#include "src/space/mesh.hpp"
#include "src/space/outline.hpp"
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

/// Bit k of `swaps` asks for the swap TriangulatedTables::swaps[k].
Triangle swapped(Triangle corners, std::uint32_t swaps) {
  for (std::size_t k = 0; k < 3; ++k) {
    const std::size_t low = TriangulatedTables::swaps[k];
    if ((swaps >> k & 1) != 0) std::swap(corners[low], corners[low + 1]);
  }
  return corners;
}

/// Gives each corner of each region a slot, so that most clips have the same one in all their regions.
class SlotPlan {
 public:
  explicit SlotPlan(std::size_t clip_count) : slots_(clip_count) {}

  /// Returns the swaps that give the clips the fewest new slots. Only the first `count` corners can have weight.
  std::uint32_t place(const Triangle& corners, std::size_t count) {
    std::array<int, 8> costs{};
    for (std::uint32_t swaps = 0; swaps < costs.size(); ++swaps) costs[swaps] = new_slots(corners, count, swaps);
    const auto best = static_cast<std::uint32_t>(std::ranges::min_element(costs) - costs.begin());
    const Triangle order = swapped({0, 1, 2}, best);
    for (std::size_t slot = 0; slot < 3; ++slot) {
      if (order[slot] < count) slots_[corners[order[slot]]] |= 1U << slot;
    }
    return best;
  }

  /// Spreads from one triangle to its neighbours, so where one slot for each clip is enough, that is what they get.
  void spread_over(std::vector<Triangle> waiting) {
    while (!waiting.empty()) {
      place(waiting.back(), 3);
      waiting.pop_back();
      for (bool spreading = true; spreading;) spreading = place_neighbours(waiting);
    }
  }

  /// A bit for each slot that the clip has.
  std::uint32_t of(std::uint32_t clip) const { return slots_[clip]; }

 private:
  int new_slots(const Triangle& corners, std::size_t count, std::uint32_t swaps) const {
    const Triangle order = swapped({0, 1, 2}, swaps);
    int total = 0;
    for (std::size_t slot = 0; slot < 3; ++slot) {
      if (order[slot] < count && (slots_[corners[order[slot]]] >> slot & 1) == 0) ++total;
    }
    return total;
  }

  /// Places and removes the triangles that have two corners with slots. Returns whether there were any.
  bool place_neighbours(std::vector<Triangle>& waiting) {
    std::size_t left = 0;
    for (const Triangle& corners : waiting) {
      if (std::ranges::count_if(corners, [&](std::uint32_t clip) { return slots_[clip] != 0; }) >= 2) {
        place(corners, 3);
      } else {
        waiting[left++] = corners;
      }
    }
    const bool placed = left < waiting.size();
    waiting.resize(left);
    return placed;
  }

  std::vector<std::uint32_t> slots_;
};

/// Fills the table of regions. Each `add_` function adds one and returns its index.
class Regions {
 public:
  Regions(TriangulatedTables& tables, const std::vector<Triangle>& triangles)
      : tables_(tables), at_(tables.layout.positions), line_tolerance_(line_tolerance(at_)), slots_(at_.size()) {
    slots_.spread_over(triangles);
  }

  std::uint32_t add_careful(const Triangle& likely = {}) { return add({}, {}, {}, likely, 0, always); }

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
    return add(at_[corners[0]], Point(c.y, -c.x) / cross(b, c), Point(-b.y, b.x) / cross(b, c), corners,
               slots_.place(corners, 3), margin);
  }

  /// What lies to the right of an edge, or on both sides of it. Inputs are projected onto `direction`, which is that
  /// of the side that the edge is part of.
  std::uint32_t add_edge(std::uint32_t from, std::uint32_t to, Point direction, bool both_sides, float margin) {
    const Point start = at_[from];
    const Point step = Point(at_[to]) - start;
    const double size = dot(step, step);
    // Inputs near the origin see a short edge from afar, where rounding its position would show.
    const bool faces_origin =
        (both_sides || cross(step, start) >= 0) && std::abs(dot(start, step)) - size < length(start) * length(step) / 4;
    if (size < 1e-30 || (faces_origin && 0x1p-23 * length(start) > max_noise * length(step))) return add_careful();
    // An edge a few floats long can run across its side, and the terms of u would cancel.
    if (length(step) <= 4 * line_tolerance_) return add_careful();
    tables_.noise = std::max(tables_.noise, 0x1p-22f);
    const Triangle ends{from, to, to};
    return add(at_[from], direction / dot(step, direction), Point(step.y, -step.x) / size, ends,
               slots_.place(ends, 2) | TriangulatedTables::edge_flag, margin);
  }

  bool redoes_border(std::size_t region) const { return margins_[region] >= near_border; }

  /// Call this after the last region.
  void list_clips_by_slots() {
    for (std::uint32_t clip = 0; clip < at_.size(); ++clip) tables_.clips_by_slots[slots_.of(clip)].push_back(clip);
  }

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

  /// `flags` are the swaps, and the flag of an edge.
  std::uint32_t add(Vec2 origin, Point u, Point v, const Triangle& corners, std::uint32_t flags, float margin) {
    const Triangle by_slot = swapped(corners, flags);
    const float clips = clips_field(by_slot[0], by_slot[1], by_slot[2], flags);
    const auto narrow = [](double value) { return static_cast<float>(value); };
    tables_.regions.push_back({origin.x, origin.y, narrow(u.x), narrow(u.y), narrow(v.x), narrow(v.y), clips, margin});
    margins_.push_back(margin);
    return static_cast<std::uint32_t>(margins_.size() - 1);
  }

  TriangulatedTables& tables_;
  std::span<const Vec2> at_;
  double line_tolerance_;
  SlotPlan slots_;
  std::vector<float> margins_;
};

Point direction_of(std::span<const Vec2> at, const Side& side) { return Point(at[side.back()]) - at[side.front()]; }

/// Region i runs from the line's clip i to the next. One too short for a float search to find is widened by the
/// search's rounding, and done in double.
void build_line(TriangulatedTables& tables, const Side& line) {
  const std::vector<Vec2>& at = tables.layout.positions;
  const Point span = direction_of(at, line);
  const Point along = span / std::max({std::abs(span.x), std::abs(span.y), 1e-30});
  const Vec2 direction = tables.slabs.direction = {static_cast<float>(along.x), static_cast<float>(along.y)};
  const double rounding = line_tolerance(at);
  Regions regions(tables, {});
  std::vector<std::int32_t> last_keys;
  double widened_before = 0;
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    const double start = dot(direction, at[line[i]]);
    const bool is_short = dot(direction, at[line[i + 1]]) - start < 4 * rounding;
    const double widened = is_short ? rounding : 0;
    const std::uint32_t region =
        is_short ? regions.add_careful() : regions.add_edge(line[i], line[i + 1], span, true, never);
    if (region > 0) last_keys.push_back(ordered_key(static_cast<float>(start + widened_before - widened)) - 1);
    widened_before = widened;
  }
  regions.list_clips_by_slots();
  std::ranges::sort(last_keys);  // Rounding `direction` can swap clips that are all but level.
  tables.slabs.thresholds = Thresholds(last_keys);
}

/// For each clip on a convex outline, the direction of the side that leads on from it.
std::vector<Point> onward_directions(const Layout& layout) {
  std::vector<Point> directions(layout.positions.size());
  for (const Side& side : layout.sides) {
    for (std::size_t i = 0; i + 1 < side.size(); ++i) directions[side[i]] = direction_of(layout.positions, side);
  }
  return directions;
}

/// An edge of a convex outline, with the region beyond it.
struct OuterEdge {
  Point outward;
  std::uint32_t region;
};

/// Halfway from one unit vector anticlockwise to another, under a half turn away.
Point between(Point a, Point b) { return dot(a, b) > 0 ? a + b : Point(b.y - a.y, a.x - b.x); }

/// For each clip, whether a neighbour is so close that a float search could mistake one for the other.
std::vector<bool> find_crowded(std::span<const Vec2> at, const Mesh& mesh) {
  const double rounding = line_tolerance(at);
  std::vector<bool> crowded(at.size());
  for (const MeshEdge& edge : mesh.edges) {
    const Point step = Point(at[edge.to]) - at[edge.from];
    if (std::max(std::abs(step.x), std::abs(step.y)) <= rounding) crowded[edge.from] = crowded[edge.to] = true;
  }
  return crowded;
}

/// For each triangle. Inputs near its border are redone where weights may jump: at an outline that is not convex, and
/// at a corner with a very close neighbour.
std::vector<float> triangle_margins(std::span<const Vec2> at, const Mesh& mesh, bool convex) {
  const std::vector<bool> crowded = find_crowded(at, mesh);
  std::vector<float> margins;
  margins.reserve(mesh.triangles.size());
  for (const auto& [a, b, c] : mesh.triangles)
    margins.push_back(crowded[a] || crowded[b] || crowded[c] ? near_border : if_outside);
  for (const MeshEdge& edge : mesh.edges) {
    if (!edge.right && !convex) margins[edge.left] = near_border;
  }
  return margins;
}

/// Region t is triangle t. Beyond a convex outline, each edge has a region, parted from the next by a ray from the
/// corner between them. Beyond any other, and where triangles overlap, inputs are done in double.
void build_mesh(TriangulatedTables& tables, const Mesh& mesh, bool convex) {
  const std::vector<Vec2>& at = tables.layout.positions;
  const std::vector<float> margins = triangle_margins(at, mesh, convex);
  Regions regions(tables, mesh.triangles);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) regions.add_triangle(mesh.triangles[t], margins[t]);
  const std::uint32_t unknown = regions.add_careful();

  const std::vector<Point> onward = onward_directions(tables.layout);
  std::vector<Border> borders;
  std::vector<std::optional<OuterEdge>> leaving(at.size());
  std::vector<std::optional<OuterEdge>> arriving(at.size());
  for (const MeshEdge& edge : mesh.edges) {
    const Point step = Point(at[edge.to]) - at[edge.from];
    auto right = static_cast<std::uint32_t>(edge.right.value_or(unknown));
    if (!edge.right && convex) {
      const Point along = onward[edge.from];
      right =
          regions.add_edge(edge.from, edge.to, along, false, regions.redoes_border(edge.left) ? near_border : never);
      leaving[edge.from] = arriving[edge.to] = OuterEdge{Point(along.y, -along.x) / length(along), right};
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
  regions.list_clips_by_slots();
  tables.slabs = build_slabs(borders, unknown);
}

/// Those that the given triangles name, or all.
std::vector<std::uint32_t> clips_in_use(const BlendSpaceDesc& desc, std::size_t clip_count) {
  if (!desc.triangles.empty()) return corners_of(desc.triangles);
  std::vector<std::uint32_t> all(clip_count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void triangulate(const BlendSpaceDesc& desc, TriangulatedTables& tables) {
  Layout& layout = tables.layout;
  const bool given = !desc.triangles.empty();
  layout.triangles = without_slivers(layout.positions, given ? desc.triangles : delaunay(layout.positions, desc.ties));
  const Mesh mesh = connect(layout.positions.size(), given ? unobscured_triangles(layout) : layout.triangles);
  const std::optional<std::vector<Side>> outline = convex_outline(layout, mesh);
  layout.sides = outline ? *outline : every_edge(layout.triangles);
  build_mesh(tables, mesh, outline.has_value());
}

}  // namespace

Result<Tables> build_triangulated(const BlendSpaceDesc& desc, Layout& layout) {
  if (auto valid = validate_triangles(desc); !valid) return valid.error();
  auto tables = std::make_shared<TriangulatedTables>();
  tables->layout = layout;
  if (const std::optional<Side> line = as_one_line(layout.positions, clips_in_use(desc, layout.positions.size()))) {
    tables->layout.sides = {*line};
    build_line(*tables, *line);
  } else {
    triangulate(desc, *tables);
  }
  layout = tables->layout;
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
