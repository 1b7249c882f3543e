#include "src/space/delaunay.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <tuple>

#include "kernels/tables/exact.hpp"
#include "kernels/tables/geometry.hpp"

namespace crowdblend::detail {
namespace {

/// A sum of doubles without rounding, as parts that do not overlap, smallest first. A product of two floats is exact
/// in a double, and a product of four cannot underflow one.
class ExactSum {
 public:
  void add(double value) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const double sum = value + parts_[i];
      const double taken = sum - value;
      const double error = (value - (sum - taken)) + (parts_[i] - taken);
      if (error != 0) parts_[kept++] = error;
      value = sum;
    }
    if (value != 0) parts_[kept++] = value;
    size_ = kept;
  }

  void add_product(double a, double b) {
    add(a * b);
    add(product_error(a, b));
  }

  int sign() const { return size_ == 0 ? 0 : parts_[size_ - 1] > 0 ? 1 : -1; }

 private:
  std::array<double, 96> parts_{};  // One for each add() of in_circle.
  std::size_t size_ = 0;
};

/// Exact products whose sum is twice the signed area.
std::array<double, 6> area_terms(Point a, Point b, Point c) {
  return {a.x * b.y, -a.y * b.x, b.x * c.y, -b.y * c.x, c.x * a.y, -c.y * a.x};
}

double cross_size(Point a, Point b) { return std::abs(a.x * b.y) + std::abs(a.y * b.x); }

/// A result in double is trusted if it exceeds this share of its terms, which is ten times its worst rounding.
constexpr double trusted_share = 1e-14;

}  // namespace

int orientation(Vec2 a, Vec2 b, Vec2 c) {
  const Point u = Point(b) - a;
  const Point v = Point(c) - a;
  if (std::abs(cross(u, v)) > trusted_share * cross_size(u, v)) return cross(u, v) > 0 ? 1 : -1;
  if (cross_size(u, v) == 0) return 0;
  ExactSum sum;
  for (const double term : area_terms(a, b, c)) sum.add(term);
  return sum.sign();
}

int in_circle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  const Point u = Point(a) - d;
  const Point v = Point(b) - d;
  const Point w = Point(c) - d;
  const double value = dot(u, u) * cross(v, w) + dot(v, v) * cross(w, u) + dot(w, w) * cross(u, v);
  const double size = dot(u, u) * cross_size(v, w) + dot(v, v) * cross_size(w, u) + dot(w, w) * cross_size(u, v);
  if (std::abs(value) > trusted_share * size) return value > 0 ? 1 : -1;

  ExactSum sum;
  const auto add_lifted = [&](Point lifted, Point p, Point q, Point r) {
    for (const double term : area_terms(p, q, r)) {
      sum.add_product(lifted.x * lifted.x, term);
      sum.add_product(lifted.y * lifted.y, term);
    }
  };
  add_lifted(a, b, c, d);
  add_lifted(b, c, a, d);
  add_lifted(c, a, b, d);
  add_lifted(d, b, a, c);
  return sum.sign();
}

namespace {

using Index = std::uint32_t;

/// Grows the triangulation from an edge of the hull, one triangle for each open edge.
class Triangulator {
 public:
  Triangulator(std::span<const Vec2> positions, std::span<const Index> clips, Ties ties)
      : at_(positions), clips_(clips), ties_(ties), closed_(positions.size() * positions.size()) {}

  std::vector<Triangle> grow(Index from, Index to) {
    std::vector<Triangle> triangles;
    std::vector<std::pair<Index, Index>> open{{from, to}};
    while (!open.empty()) {
      const auto [a, b] = open.back();
      open.pop_back();
      if (closed_[edge(a, b)]) continue;
      const std::optional<Index> c = apex(a, b);
      if (!c) continue;
      triangles.push_back({a, b, *c});
      closed_[edge(a, b)] = closed_[edge(b, *c)] = closed_[edge(*c, a)] = true;
      open.emplace_back(*c, b);
      open.emplace_back(a, *c);
    }
    return triangles;
  }

 private:
  std::size_t edge(Index from, Index to) const { return from * at_.size() + to; }
  int turn(Index a, Index b, Index c) const { return orientation(at_[a], at_[b], at_[c]); }

  /// Breaks a tie as if the last listed of the four had moved a hair out of the circle (`earlier`) or into it. Such
  /// moves can all be made at once, so the answers never contradict each other.
  bool encloses(Index a, Index b, Index c, Index d) const {
    if (const int side = in_circle(at_[a], at_[b], at_[c], at_[d]); side != 0) return side > 0;
    const Index last = std::max({a, b, c, d});
    int if_moved_out = -1;
    if (last == a) if_moved_out = turn(b, c, d);
    if (last == b) if_moved_out = turn(c, a, d);
    if (last == c) if_moved_out = turn(a, b, d);
    return (if_moved_out > 0) == (ties_ == Ties::earlier);
  }

  /// The clip left of the edge whose circle through it holds no other.
  std::optional<Index> apex(Index a, Index b) const {
    std::optional<Index> best;
    for (const Index c : clips_) {
      if (c != a && c != b && turn(a, b, c) > 0 && (!best || encloses(a, b, *best, c))) best = c;
    }
    return best;
  }

  std::span<const Vec2> at_;
  std::span<const Index> clips_;
  Ties ties_;
  std::vector<bool> closed_;
};

}  // namespace

std::vector<Triangle> delaunay(std::span<const Vec2> positions, Ties ties) {
  std::vector<Index> clips = first_in_each_place(positions);
  std::sort(clips.begin(), clips.end(), [&](Index a, Index b) {
    return std::tie(positions[a].x, positions[a].y) < std::tie(positions[b].x, positions[b].y);
  });
  if (clips.size() == 1) return {};

  // The hull edge that leaves the leftmost clip. Of clips in line with it, the nearest comes first.
  Index next = clips[1];
  for (const Index clip : clips) {
    if (orientation(positions[clips[0]], positions[next], positions[clip]) < 0) next = clip;
  }
  return Triangulator(positions, clips, ties).grow(clips[0], next);
}

}  // namespace crowdblend::detail
