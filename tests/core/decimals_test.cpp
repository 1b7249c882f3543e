// Clips typed in decimals, which rounding moves a hair off the lines that they were meant to be on.
#include <algorithm>
#include <cmath>

#include "kernels/tables/triangulated.hpp"
#include "src/space/delaunay.hpp"
#include "src/space/registry.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"

using namespace test;

namespace {

void check_at(const cb::BlendSpaceDesc& desc, cb::Vec2 input, const Weights& expected) {
  CHECK_THAT(mismatch(build(desc), input, expected), Catch::Matchers::Equals(""));
}

cb::BlendSpaceDesc triangulated(const Points& layout) { return describe(cb::Algorithm::triangulated, layout); }

/// From -limit to limit.
int whole_number(Random& random, int limit) { return static_cast<int>(random.below(2 * limit + 1)) - limit; }

/// A point or a step in hundredths, which is exact.
struct Hundredths {
  int x;
  int y;

  Hundredths plus(int times, Hundredths step) const { return {x + times * step.x, y + times * step.y}; }
  cb::Vec2 typed() const { return {static_cast<float>(x / 100.0), static_cast<float>(y / 100.0)}; }
};

Hundredths draw_step(Random& random) {
  const Hundredths step{whole_number(random, 3), whole_number(random, 3)};
  const int size = 10 + static_cast<int>(random.below(10));
  return step.x == 0 && step.y == 0 ? draw_step(random) : Hundredths{0, 0}.plus(size, step);
}

/// 3 to 8 clips on a line. Unless `line`, that is one edge of a triangle with as many clips on each of the others.
Points decimal_layout(bool line, Random& random) {
  const Hundredths corner{whole_number(random, 100), whole_number(random, 100)};
  const Hundredths along = draw_step(random);
  const Hundredths across = Hundredths{-along.y, along.x}.plus(whole_number(random, 1), along);
  const int steps = 2 + static_cast<int>(random.below(6));
  Points layout;
  for (int i = 0; i <= steps; ++i) layout.push_back(corner.plus(i, along).typed());
  if (!line) {
    for (int i = 1; i <= steps; ++i) {
      layout.push_back(corner.plus(i, across).typed());
      if (i < steps) layout.push_back(corner.plus(i, across).plus(steps - i, along).typed());
    }
  }
  // As if computed, not typed: this is what bends an upright or a level line.
  for (cb::Vec2& p : layout) {
    if (random.below(4) == 0) p.x = std::nextafter(p.x, 9.0f);
    if (random.below(4) == 0) p.y = std::nextafter(p.y, 9.0f);
  }
  for (std::size_t i = layout.size(); i > 1; --i) std::swap(layout[i - 1], layout[random.below(i)]);
  return layout;
}

/// The least weight that any clip has on itself, or 1e-4 away in any of eight directions.
float least_weight_around_clips(const cb::BlendSpace& space, const Points& layout, const cb::Kernel& kernel) {
  Crowd crowd;
  for (const cb::Vec2 p : layout) {
    for (const cb::Vec2 step : square()) crowd.add({p.x + 1e-4f * step.x, p.y + 1e-4f * step.y});
  }
  const cb::WeightBuffer weights = weigh(space, crowd, kernel);
  float least = 1;
  for (std::size_t i = 0; i < crowd.size(); ++i) least = std::min(least, weights.view()(i / square().size(), i));
  return least;
}

/// The edges beyond which the Highway kernels never fall back on doubles.
std::size_t fast_edges(const cb::BlendSpaceDesc& desc) {
  cb::detail::Layout layout;
  for (const cb::ClipDesc& clip : desc.clips) layout.positions.push_back(clip.position);
  const cb::detail::Tables tables = *cb::detail::build_triangulated(desc, layout);
  const auto& regions = static_cast<const cb::detail::TriangulatedTables*>(tables.get())->regions;
  const float* margins = regions.column(7);
  return static_cast<std::size_t>(std::count(margins, margins + regions.size(), -INFINITY));
}

}  // namespace

TEST_CASE("triangulated takes decimals on a line as a line") {
  const cb::BlendSpaceDesc sloping = triangulated({{0.1f, 0.3f}, {0.2f, 0.6f}, {0.3f, 0.9f}});
  check_at(sloping, {0.201f, 0.6f}, {0, 0.999f, 0.001f});
  check_at(sloping, {0.199f, 0.6f}, {0.001f, 0.999f, 0});
  SECTION("upright, so that the order by x is noise") {
    const cb::BlendSpaceDesc desc = triangulated({{0.3f, 0}, {0.29999998f, 2}, {0.30000004f, 1}, {0.3f, 3}});
    check_at(desc, {5, 1.25f}, {0, 0.25f, 0.75f, 0});
    check_at(desc, {-5, 2.5f}, {0, 0.5f, 0, 0.5f});
  }
  SECTION("from afar, where the nearest of the bent segments would be another") {
    check_at(triangulated({{0, 0}, {1, 4e-7f}, {2, 0}}), {0.5f, -1e7f}, {0.5f, 0.5f, 0});
  }
  SECTION("of clips level with each other, the first") {
    check_at(triangulated({{0, 0}, {1, 1e-7f}, {1, 0}, {2, 0}}), {1, 0}, {0, 1, 0, 0});
  }
  SECTION("clips one float apart each play on themselves") {
    const cb::BlendSpaceDesc desc = triangulated({{0.1f, 0.3f}, {0.2f, 0.6f}, {0.20000002f, 0.6f}, {0.3f, 0.9f}});
    check_at(desc, {0.2f, 0.6f}, {0, 1, 0, 0});
    check_at(desc, {0.20000002f, 0.6f}, {0, 0, 1, 0});
  }
  SECTION("given as a triangle") {
    cb::BlendSpaceDesc desc = sloping;
    desc.triangles = {{0, 2, 1}};
    check_at(desc, {0.201f, 0.6f}, {0, 0.999f, 0.001f});
    check_at(desc, {0.199f, 0.6f}, {0.001f, 0.999f, 0});
  }
}

TEST_CASE("triangulated takes a decimal on an outer edge as on it") {
  using Triangles = std::vector<cb::detail::Triangle>;
  // As floats, these are inside the edge, on it and outside it.
  const cb::Vec2 veer = GENERATE(cb::Vec2{0.1f, 0.9f}, cb::Vec2{0.25f, 0.75f}, cb::Vec2{0.2f, 0.8f});
  cb::BlendSpaceDesc desc = triangulated({{0, 0}, {0, 1}, {1, 0}, veer});
  desc.triangles = GENERATE(Triangles{}, Triangles{{0, 1, 3}, {0, 3, 2}}, Triangles{{1, 2, 3}, {0, 1, 3}, {0, 3, 2}});
  check_at(desc, veer, {0, 0, 0, 1});
  check_at(desc, {veer.x / 2 + 1, (veer.y + 1) / 2 + 1}, {0, 0.5f, 0, 0.5f});
  check_at(desc, {(veer.x + 1) / 2 + 1e-4f, veer.y / 2 + 1e-4f}, {0, 0, 0.5f, 0.5f});
  check_at(desc, {veer.x / 2, veer.y / 2}, {0.5f, 0, 0, 0.5f});
}

TEST_CASE("the tolerance for lines is 5e-7 of the largest coordinate") {
  const float size = GENERATE(0x1p-10f, 1.0f, 0x1p10f);
  const cb::Vec2 below{0, -size};
  check_at(triangulated({{-size, 0}, {size, 0}, {0, 4.9e-7f * size}}), below, {0, 0, 1});
  check_at(triangulated({{-size, 0}, {size, 0}, {0, 5.1e-7f * size}}), below, {0.5f, 0.5f, 0});
  check_at(triangulated({{-size, 0}, {size, 0}, {0, 4.9e-7f * size}, {0, size}}), below, {0, 0, 1, 0});
  check_at(triangulated({{-size, 0}, {size, 0}, {0, 5.1e-7f * size}, {0, size}}), below, {0.5f, 0.5f, 0, 0});
}

TEST_CASE("clips a float apart on the outline each play on themselves") {
  const Points layout{{0.099999994f, -0.6f}, {0.10000001f, -0.6f}, {0.1f, -0.6f}, {0.1f, 0},
                      {-0.2f, -1.2000002f},  {-0.2f, -0.3f},       {-1.1f, -0.3f}};
  for (std::size_t clip = 0; clip < layout.size(); ++clip) {
    Weights alone(layout.size());
    alone[clip] = 1;
    check_at(triangulated(layout), layout[clip], alone);
  }
}

TEST_CASE("no input falls between two triangles") {
  const cb::BlendSpaceDesc desc = triangulated({{0.7f, 0.1f}, {-0.3f, 0.9f}, {-0.6f, -0.7f}, {0, 0}, {0x1p-60f, 0}});
  check_at(desc, {0x1p-61f, 0}, {0, 0, 0, 0.5f, 0.5f});
}

TEST_CASE("triangulated is continuous around clips typed in decimals") {
  Random random(5);
  for (int round = 0; round < 240; ++round) {
    const Points layout = decimal_layout(round % 2 == 0, random);
    cb::BlendSpaceDesc desc = triangulated(layout);
    desc.normalize_axes = round % 3 == 1;
    if (round % 3 == 2) desc.triangles = cb::detail::delaunay(layout, desc.ties);
    // The clips' extent would stretch the rounding of an upright line to the whole axis.
    if (desc.normalize_axes) desc.axes = {cb::Axis{-13, 13}, cb::Axis{-17, 17}};
    const cb::BlendSpace space = build(desc);
    const Crowd crowd = probing_inputs(layout, 40, random);
    for (const cb::Kernel& kernel : kernels_for(desc.algorithm)) {
      CAPTURE(round, kernel.name(), to_text(layout));
      REQUIRE(least_weight_around_clips(space, layout, kernel) > 0.99f);
      REQUIRE_THAT(broken_promise(space, crowd, weigh(space, crowd, kernel).view()), Catch::Matchers::Equals(""));
    }
  }
}

TEST_CASE("a dent made by rounding sends no input to the slow path") {
  CHECK(fast_edges(triangulated({{0.1f, 0.3f}, {0.2f, 0.6f}, {0.3f, 0.9f}})) == 2);
  cb::BlendSpaceDesc desc = triangulated({{0, 0}, {0, 1}, {1, 0}, {0.1f, 0.9f}, {0.2f, 0.8f}, {0.7f, 0.3f}});
  CHECK(fast_edges(desc) == 6);
  desc.triangles = {{0, 1, 3}, {0, 3, 4}, {0, 4, 5}, {0, 5, 2}};
  CHECK(fast_edges(desc) == 6);
}

TEST_CASE("simple_directional is exact on a clip that is nearly in line with the end of a gap") {
  const Points layout{{1, 0.9f}, {0.5f, 1.6f}, {3, 2.7f}, {-1.8f, 0.4f}};
  const cb::BlendSpace space = build(cb::Algorithm::simple_directional, layout);
  for (const cb::Kernel& kernel : kernels_for(cb::Algorithm::simple_directional)) {
    CAPTURE(kernel.name());
    CHECK(weights_at(space, layout[2], kernel)[0] > 1 - tolerance);
    CHECK(weights_at(space, layout[0], kernel) == Weights(4, 0.25f));
  }
}

TEST_CASE("simple_directional is exact on every clip of a decimal layout") {
  Random random(6);
  for (int round = 0; round < 300; ++round) {
    Points layout(random.below(2));
    for (std::size_t directions = 2 + random.below(2); directions > 0; --directions) {
      const Hundredths step{1 + static_cast<int>(random.below(99)), whole_number(random, 99)};
      const int sign = random.below(2) == 0 ? 1 : -1;
      for (const int times : {1, 3, 7, random.below(4) == 0 ? -3 : 5})
        layout.push_back(Hundredths{0, 0}.plus(sign * times, step).typed());
    }
    const cb::BlendSpace space = build(cb::Algorithm::simple_directional, layout);
    CAPTURE(to_text(layout));
    for (const cb::Vec2 clip : layout) {
      const Weights formula = weights_at(space, clip, *cb::find_kernel("reference"));
      REQUIRE_THAT(mismatch(space, clip, formula), Catch::Matchers::Equals(""));
    }
  }
}

TEST_CASE("freeform_directional is exact on an axis between two clips a hair apart") {
  const auto space = build(cb::Algorithm::freeform_directional,
                           {{1.00002003f, 1e-5f}, {1.00002003f, -1e-5f}, {1.91954923f, 0.810684681f}});
  CHECK(mismatch(space, {1.3317523f, 0}, {0.4060654f, 0.4060654f, 0.1878692f}).empty());
}
