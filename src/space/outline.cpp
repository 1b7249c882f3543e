#include "src/space/outline.hpp"

#include <algorithm>
#include <cassert>
#include <set>
#include <tuple>
#include <utility>

#include "kernels/tables/geometry.hpp"
#include "src/space/delaunay.hpp"

namespace crowdblend::detail {
namespace {

using ClipPair = std::pair<std::uint32_t, std::uint32_t>;

ClipPair edge_of(const Triangle& triangle, std::size_t corner) {
  return std::minmax(triangle[corner], triangle[(corner + 1) % 3]);
}

bool is_further_left(Vec2 a, Vec2 b) { return std::tie(a.x, a.y) < std::tie(b.x, b.y); }

/// The line through two clips.
struct Chord {
  Point start;
  Point end;

  /// Positive if `to` is further along than `from`.
  double advance(Point from, Point to) const { return dot(to - from, end - start); }
  /// The same bits whichever end is the start.
  bool holds(Point p, double tolerance) const {
    return std::abs(cross(start - p, end - p)) <= tolerance * length(end - start);
  }
};

/// Between the two ends of clips that are in line, from left to right.
Chord end_to_end(std::span<const Vec2> at, std::span<const std::uint32_t> clips) {
  const auto furthest_from = [&](Point p) {
    return at[std::ranges::max(clips, {}, [&](std::uint32_t clip) { return dot(at[clip] - p, at[clip] - p); })];
  };
  const Vec2 one = furthest_from(at[clips[0]]);
  const Vec2 other = furthest_from(one);
  return is_further_left(one, other) ? Chord{one, other} : Chord{other, one};
}

/// Takes slivers off a set of triangles, from the outside in.
class SliverPeeler {
 public:
  SliverPeeler(std::span<const Vec2> at, std::span<const Triangle> triangles)
      : at_(at),
        triangles_(triangles),
        tolerance_(line_tolerance(at)),
        users_(at.size()),
        outer_(at.size()),
        peeled_(triangles.size()) {
    for (std::size_t t = 0; t < triangles.size(); ++t) count_edges(t, 1);
  }

  std::vector<Triangle> peel() {
    std::vector<ClipPair> outer_edges;
    for (const Triangle& triangle : triangles_) {
      for (std::size_t c = 0; c < 3; ++c) {
        const auto [from, to] = edge_of(triangle, c);
        if (users_(from, to).count != 1) continue;
        outer_edges.emplace_back(from, to);
        outer_[from] = outer_[to] = true;
      }
    }
    for (const ClipPair& edge : outer_edges) peel_behind(edge);
    std::vector<Triangle> kept;
    kept.reserve(triangles_.size());
    for (std::size_t t = 0; t < triangles_.size(); ++t) {
      if (!peeled_[t]) kept.push_back(triangles_[t]);
    }
    return kept;
  }

 private:
  /// The triangles left that have an edge.
  struct Users {
    std::int16_t count;
    /// The exclusive or of their indices, which is the index if there is one.
    std::uint16_t index;
  };

  /// Every clip is measured from the first edge, so that tolerances do not add up.
  void peel_behind(ClipPair edge) {
    const Chord chord{at_[edge.first], at_[edge.second]};
    std::vector<ClipPair> exposed{edge};
    while (!exposed.empty()) {
      const auto [from, to] = exposed.back();
      exposed.pop_back();
      const Users users = users_(from, to);
      if (users.count != 1) continue;
      const Triangle& corners = triangles_[users.index];
      const std::uint32_t middle = corners[0] + corners[1] + corners[2] - from - to;
      const bool between = chord.advance(at_[from], at_[middle]) > 0 && chord.advance(at_[middle], at_[to]) > 0;
      // A clip that is on the outline already would be cut off, or be all that joins two parts.
      if (outer_[middle] || !between || !chord.holds(at_[middle], tolerance_)) continue;
      peeled_[users.index] = true;
      count_edges(users.index, -1);
      outer_[middle] = true;
      exposed.insert(exposed.end(), {{from, middle}, {middle, to}});
    }
  }

  void count_edges(std::size_t triangle, int change) {
    for (std::size_t c = 0; c < 3; ++c) {
      Users& users = users_(triangles_[triangle][c], triangles_[triangle][(c + 1) % 3]);
      users = {static_cast<std::int16_t>(users.count + change), static_cast<std::uint16_t>(users.index ^ triangle)};
    }
  }

  std::span<const Vec2> at_;
  std::span<const Triangle> triangles_;
  double tolerance_;
  EdgeTable<Users> users_;
  /// For each clip, whether it is on the outline.
  std::vector<bool> outer_;
  std::vector<bool> peeled_;
};

/// The outer edges as one anticlockwise loop, from the leftmost clip back to it. Empty if they make no single loop.
std::vector<std::uint32_t> outer_loop(std::span<const Vec2> at, const Mesh& mesh) {
  std::vector<std::optional<std::uint32_t>> next(at.size());
  std::optional<std::uint32_t> leftmost;
  std::size_t edge_count = 0;
  for (const MeshEdge& edge : mesh.edges) {
    if (edge.right) continue;
    next[edge.from] = edge.to;
    ++edge_count;
    if (!leftmost || is_further_left(at[edge.from], at[*leftmost])) leftmost = edge.from;
  }
  std::vector<std::uint32_t> loop;
  for (auto clip = leftmost; clip; clip = std::exchange(next[*clip], std::nullopt)) loop.push_back(*clip);
  if (loop.size() != edge_count + 1 || loop.back() != loop.front()) return {};
  return loop;
}

bool is_on_hull(std::span<const Vec2> at, std::span<const std::uint32_t> clips, std::uint32_t from, std::uint32_t to) {
  return std::ranges::all_of(clips, [&](std::uint32_t clip) { return orientation(at[from], at[to], at[clip]) >= 0; });
}

bool is_straight(std::span<const Vec2> at, const Side& side, double tolerance) {
  const Chord chord{at[side.front()], at[side.back()]};
  for (std::size_t i = 1; i < side.size(); ++i) {
    if (chord.advance(at[side[i - 1]], at[side[i]]) <= 0 || !chord.holds(at[side[i]], tolerance)) return false;
  }
  return true;
}

}  // namespace

double line_tolerance(std::span<const Vec2> at) {
  float largest = 0;
  for (const Vec2 p : at) largest = std::max({largest, std::abs(p.x), std::abs(p.y)});
  return 5e-7 * largest;
}

std::optional<Side> as_one_line(std::span<const Vec2> at, std::span<const std::uint32_t> clips) {
  assert(!clips.empty() && std::is_sorted(clips.begin(), clips.end()));
  const Chord chord = end_to_end(at, clips);
  const double tolerance = line_tolerance(at);
  Side line;
  for (const std::uint32_t clip : clips) {
    if (!chord.holds(at[clip], tolerance)) return std::nullopt;
    const auto lead = [&](std::uint32_t other) { return chord.advance(at[clip], at[other]); };
    const auto next = std::ranges::find_if(line, [&](std::uint32_t other) { return lead(other) >= 0; });
    if (next == line.end() || lead(*next) > 0) line.insert(next, clip);
  }
  if (line.size() == 1) line.push_back(line[0]);
  return line;
}

std::vector<Triangle> without_slivers(std::span<const Vec2> at, std::span<const Triangle> triangles) {
  return SliverPeeler(at, triangles).peel();
}

std::optional<std::vector<Side>> convex_outline(const Layout& layout, const Mesh& mesh) {
  const std::vector<std::uint32_t> loop = outer_loop(layout.positions, mesh);
  if (loop.empty()) return std::nullopt;
  const double tolerance = line_tolerance(layout.positions);
  const std::vector<std::uint32_t> corners = corners_of(layout.triangles);
  std::vector<Side> sides;
  Side side;
  for (const std::uint32_t clip : loop) {
    side.push_back(clip);
    if (side.size() == 1 || !is_on_hull(layout.positions, corners, side.front(), clip)) continue;
    if (!is_straight(layout.positions, side, tolerance)) return std::nullopt;
    sides.push_back(side);
    side = {clip};
  }
  if (side.size() > 1) return std::nullopt;
  return sides;
}

std::vector<Side> every_edge(std::span<const Triangle> triangles) {
  std::set<ClipPair> seen;
  std::vector<Side> sides;
  for (const Triangle& triangle : triangles) {
    for (std::size_t c = 0; c < 3; ++c) {
      const ClipPair edge = edge_of(triangle, c);
      if (seen.insert(edge).second) sides.push_back({edge.first, edge.second});
    }
  }
  return sides;
}

}  // namespace crowdblend::detail
