// Every kernel against the reference, on random awkward layouts.
#include <rapidcheck.h>

#include <cmath>
#include <numbers>
#include <set>

#include "kernels/tables/geometry.hpp"
#include "src/space/delaunay.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"

using namespace test;

namespace {

/// Draws a layout inside a property. Most are small; some pass the sizes where tables outgrow a register.
Points draw_layout(cb::Algorithm algorithm, Random& random) {
  const int kind = *rc::gen::resize(100, rc::gen::inRange(0, layout_kinds));
  const std::size_t count =
      *rc::gen::weightedOneOf<std::size_t>({{24, rc::gen::resize(100, rc::gen::inRange<std::size_t>(1, 13))},
                                            {8, rc::gen::element<std::size_t>(16, 17, 18, 26, 32, 33, 34)},
                                            {1, rc::gen::element<std::size_t>(65, 129, 256)}});
  return awkward_layout(algorithm, kind, count, random);
}

Random draw_random() { return Random(*rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()))); }

void require_promises(const cb::BlendSpace& space, const Points& layout, const Crowd& crowd, const cb::Kernel& kernel,
                      const cb::Matrix<const float>& weights) {
  const std::string fault = broken_promise(space, crowd, weights);
  if (!fault.empty()) RC_FAIL(std::string(kernel.name()) + ' ' + fault + "\nlayout " + to_text(layout));
}

/// Position planes in which character i has `layouts[i % layouts.size()]`.
struct OwnPositions {
  OwnPositions(const std::vector<Points>& layouts, std::size_t size)
      : x(layouts[0].size(), size), y(layouts[0].size(), size) {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t clip = 0; clip < x.clip_count(); ++clip) {
        x.view()(clip, i) = layouts[i % layouts.size()][clip].x;
        y.view()(clip, i) = layouts[i % layouts.size()][clip].y;
      }
    }
  }
  cb::ClipPositions view() const { return {x.view(), y.view()}; }

  cb::WeightBuffer x;
  cb::WeightBuffer y;
};

std::vector<cb::Kernel> own_position_kernels() {
  std::vector<cb::Kernel> all(cb::kernels().begin(), cb::kernels().end());
  std::erase_if(all, [](const cb::Kernel& kernel) { return kernel.name().starts_with("xsimd"); });
  return all;
}

}  // namespace

TEST_CASE("every kernel keeps the promises on awkward layouts") {
  const cb::Algorithm algorithm = GENERATE(from_range(space_algorithms()));
  CHECK(rc::check(std::string(cb::to_string(algorithm)), [&] {
    Random random = draw_random();
    const Points layout = draw_layout(algorithm, random);
    const cb::BlendSpace space = build(algorithm, layout);
    const Crowd crowd = probing_inputs(layout, layout.size() > 64 ? 20 : 130, random);
    for (const cb::Kernel& kernel : kernels_for(algorithm)) {
      require_promises(space, layout, crowd, kernel, weigh(space, crowd, kernel).view());
    }
  }));
}

TEST_CASE("rings of every shape keep the promises, as weights and as active clips") {
  const cb::Algorithm algorithm = GENERATE(cb::Algorithm::angular, cb::Algorithm::simple_directional);
  // The short arcs crowd one octant, where the search has the most steps.
  const auto [directions, arc] = GENERATE(table<int, double>(
      {{1, 360}, {2, 360}, {3, 360}, {4, 360}, {7, 360}, {8, 360}, {16, 360}, {31, 360}, {5, 225}, {8, 40}, {70, 44}}));
  const double start = GENERATE(0, 13, 180);
  const bool has_idle = GENERATE(true, false);
  Points layout(has_idle ? 1 : 0);
  for (int i = 0; i < directions; ++i) {
    const double angle = (start + arc * i / directions) * std::numbers::pi / 180;
    const auto typed = [&](double value) {
      return static_cast<float>(std::round(value * (1000 + 150 * (i % 3))) / 1000);
    };
    layout.push_back({typed(std::cos(angle)), typed(std::sin(angle))});
  }
  Random random(23);
  Crowd crowd = probing_inputs(layout, 60, random);
  for (const cb::Vec2 clip : layout) crowd.add(clip);
  const cb::BlendSpace space = build(algorithm, layout);
  for (const cb::Kernel& kernel : kernels_for(algorithm)) {
    CAPTURE(cb::to_string(algorithm), directions, arc, start, has_idle, kernel.name());
    const cb::WeightBuffer weights = weigh(space, crowd, kernel);
    cb::ActiveBuffer active(3, crowd.size());
    REQUIRE(cb::evaluate_active(space, crowd.inputs(), active.view(), {}, {kernel}));
    CHECK_THAT(broken_promise(space, crowd, weights.view()) +
                   misranked(weights.view(), active.view().clips, active.view().weights, {}),
               Catch::Matchers::Equals(""));
  }
}

TEST_CASE("reproducible kernels give the same bits on awkward layouts, in one call or in pieces") {
  const cb::Algorithm algorithm = GENERATE(from_range(space_algorithms()));
  CHECK(rc::check(std::string(cb::to_string(algorithm)), [&] {
    Random random = draw_random();
    const Points layout = draw_layout(algorithm, random);
    const cb::BlendSpace space = build(algorithm, layout);
    const Crowd crowd = probing_inputs(layout, 300, random);
    const cb::WeightBuffer whole = weigh(space, crowd);
    for (const cb::Kernel& kernel : cb::kernels()) {
      if (kernel.name() != cb::Kernel().name() && !kernel.reproducible()) continue;
      cb::WeightBuffer pieces(space.clip_count(), crowd.size());
      for (std::size_t first = 0, count = 0; first < crowd.size(); first += count) {
        count = 1 + random.below(90);
        RC_ASSERT(static_cast<bool>(
            cb::evaluate(space, crowd.inputs().slice(first, count), pieces.view().slice(first, count), {kernel})));
      }
      if (!same_bits(pieces.view(), whole.view())) RC_FAIL(std::string(kernel.name()) + "\nlayout " + to_text(layout));
    }
  }));
}

TEST_CASE("every kernel keeps the promises with axes") {
  const cb::Algorithm algorithm = GENERATE(cb::Algorithm::idw, cb::Algorithm::bilinear);
  CHECK(rc::check("axes", [&] {
    Random random = draw_random();
    const Points layout = awkward_layout(algorithm, 5, 9, random);
    cb::BlendSpaceDesc desc = describe(algorithm, layout);
    desc.axes = {cb::Axis{-180, 180, random.below(2) == 0}, cb::Axis{0, random.between(100, 700)}};
    desc.normalize_axes = random.below(2) == 0;
    const cb::BlendSpace space = build(desc);
    Crowd crowd;
    while (crowd.size() < 70) crowd.add({random.between(-2000, 2000), random.between(-100, 800)});
    for (const cb::Kernel& kernel : kernels_for(algorithm)) {
      require_promises(space, layout, crowd, kernel, weigh(space, crowd, kernel).view());
    }
  }));
}

TEST_CASE("given triangles may overlap, and leave holes") {
  CHECK(rc::check("given triangles", [&] {
    Random random = draw_random();
    const std::size_t count = 3 + random.below(8);
    const Points layout = awkward_layout(cb::Algorithm::triangulated, 10, count, random);
    cb::BlendSpaceDesc desc = describe(cb::Algorithm::triangulated, layout);
    desc.triangles = cb::detail::delaunay(layout, cb::Ties::earlier);
    std::erase_if(desc.triangles, [&](const auto&) { return random.below(4) == 0; });
    for (std::size_t extra = random.below(3); extra > 0; --extra) {
      const auto first = static_cast<std::uint32_t>(random.below(count - 2));
      desc.triangles.insert(
          desc.triangles.begin() + static_cast<std::ptrdiff_t>(random.below(desc.triangles.size() + 1)),
          {first + 2, first, first + 1});
    }
    const cb::BlendSpace space = build(desc);
    const Crowd crowd = probing_inputs(layout, 100, random);
    for (const cb::Kernel& kernel : kernels_for(desc.algorithm)) {
      require_promises(space, layout, crowd, kernel, weigh(space, crowd, kernel).view());
    }
  }));
}

TEST_CASE("the triangulation is Delaunay, and covers the hull") {
  CHECK(rc::check("delaunay", [&] {
    Random random = draw_random();
    const Points at = draw_layout(cb::Algorithm::triangulated, random);
    const auto triangles = cb::detail::delaunay(at, random.below(2) == 0 ? cb::Ties::earlier : cb::Ties::later);
    if (triangles.empty()) {
      const cb::Vec2 other = at[cb::detail::first_in_each_place(at).back()];
      for (const cb::Vec2 p : at) RC_ASSERT(cb::detail::orientation(at[0], other, p) == 0);
      return;
    }
    std::set<std::pair<std::uint32_t, std::uint32_t>> edges;
    for (const auto [a, b, c] : triangles) {
      RC_ASSERT(cb::detail::orientation(at[a], at[b], at[c]) == 1);
      RC_ASSERT(edges.insert({a, b}).second && edges.insert({b, c}).second && edges.insert({c, a}).second);
      for (const cb::Vec2 p : at) RC_ASSERT(cb::detail::in_circle(at[a], at[b], at[c], p) <= 0);
    }
    std::size_t hull = 0;
    for (const auto& [a, b] : edges) {
      if (edges.contains({b, a})) continue;
      ++hull;
      for (const cb::Vec2 p : at) RC_ASSERT(cb::detail::orientation(at[a], at[b], p) >= 0);
    }
    // Euler's formula, which fails if a clip is left out.
    RC_ASSERT(triangles.size() + hull + 2 == 2 * cb::detail::first_in_each_place(at).size());
  }));
}

TEST_CASE("the predicates are exact where doubles are not") {
  using cb::detail::in_circle;
  using cb::detail::orientation;
  CHECK(orientation({1e-30f, 0}, {1, 1}, {1e6f, 1e6f}) == -1);
  CHECK(orientation({0, 1e-30f}, {1, 1}, {1e6f, 1e6f}) == 1);
  CHECK(orientation({1e-30f, 1e-30f}, {1, 1}, {1e6f, 1e6f}) == 0);
  CHECK(in_circle({1e6f, 0}, {1e6f, 1e6f}, {0, 1e6f}, {0, 0}) == 0);
  CHECK(in_circle({1e6f, 0}, {1e6f, 1e6f}, {0, 1e6f}, {1e-30f, 0}) == 1);
  CHECK(in_circle({1e6f, 0}, {1e6f, 1e6f}, {0, 1e6f}, {0, -1e-30f}) == -1);
}

TEST_CASE("active clips are the heaviest of the same kernel's weights") {
  const cb::Algorithm algorithm = GENERATE(from_range(space_algorithms()));
  CHECK(rc::check("active clips", [&] {
    Random random = draw_random();
    const Points layout = draw_layout(algorithm, random);
    const cb::BlendSpace space = build(algorithm, layout);
    const Crowd crowd = probing_inputs(layout, layout.size() > 64 ? 5 : 1 + random.below(70), random);
    const std::size_t slots = 1 + random.below(8);
    const auto truncation = static_cast<cb::Truncation>(random.below(2));
    for (const cb::Kernel& kernel : kernels_for(algorithm)) {
      cb::ActiveBuffer active(slots, crowd.size());
      RC_ASSERT(bool(cb::evaluate_active(space, crowd.inputs(), active.view(), truncation, {kernel})));
      const std::string fault =
          misranked(weigh(space, crowd, kernel).view(), active.view().clips, active.view().weights, truncation);
      if (!fault.empty()) RC_FAIL(std::string(kernel.name()) + ' ' + fault + "\nlayout " + to_text(layout));
    }
  }));
}

TEST_CASE("a character's own positions give what a space of those positions gives") {
  const cb::Algorithm algorithm = GENERATE(cb::Algorithm::angular, cb::Algorithm::idw);
  CHECK(rc::check("own positions", [&] {
    Random random = draw_random();
    const Points first = draw_layout(algorithm, random);
    const std::vector<Points> layouts{first, awkward_layout(algorithm, 10, first.size(), random)};
    const Crowd crowd = probing_inputs(first, first.size() > 64 ? 20 : 70, random);
    const OwnPositions own(layouts, crowd.size());
    for (const cb::Kernel& kernel : own_position_kernels()) {
      cb::WeightBuffer weights(first.size(), crowd.size());
      RC_ASSERT(
          cb::evaluate(build(algorithm, first), crowd.inputs(), own.view(), weights.view(), {kernel})->invalid_inputs ==
          0U);
      for (std::size_t half = 0; half < 2; ++half) {
        Crowd alternate;
        for (std::size_t i = half; i < crowd.size(); i += 2) alternate.add(crowd[i]);
        const cb::Matrix<const float> theirs({&weights.view()(0, half), alternate.size(), 2 * sizeof(float)},
                                             first.size(), weights.view().column_stride());
        require_promises(build(algorithm, layouts[half]), layouts[half], alternate, kernel, theirs);
      }
    }
  }));
}

TEST_CASE("own positions are exact on an axis in narrow sectors, between unlike radii, and whichever clip is idle") {
  const std::vector<Points> layouts{
      {{0, 0}, {1, 0.0007f}, {1, -0.0003f}, {-1, 0.5f}},  // A thousandth of a radian wide.
      {{900, 0.2f}, {0, 0}, {0.01f, -0.01f}, {-1, 0.5f}},
      {{1, 0.3f}, {2, 0.6f}, {0, 0}, {1, -0.2f}},  // The second shares the direction of the first.
      {{1, 0.3f}, {0, 0}, {1, -0.2f}, {0, 0}},
      {{1, 0.3f}, {0.5f, 0.5f}, {1, -0.2f}, {-1, 0}},
  };
  const cb::Vec2 input = GENERATE(cb::Vec2{0.5f, 0}, cb::Vec2{0, -0.5f}, cb::Vec2{0, 0});
  Crowd crowd;
  for (std::size_t i = 0; i < 150; ++i) crowd.add(input);  // More than a run.
  const OwnPositions own(layouts, crowd.size());
  const cb::BlendSpace space = build(cb::Algorithm::angular, layouts[0]);
  cb::WeightBuffer expected(4, crowd.size());
  REQUIRE(cb::evaluate(space, crowd.inputs(), own.view(), expected.view(), {*cb::find_kernel("reference")}));
  for (const cb::Kernel& kernel : own_position_kernels()) {
    cb::WeightBuffer weights(4, crowd.size());
    REQUIRE(cb::evaluate(space, crowd.inputs(), own.view(), weights.view(), {kernel}));
    float worst = 0;
    for (std::size_t i = 0; i < crowd.size(); ++i) {
      for (std::size_t clip = 0; clip < 4; ++clip) {
        const float error = std::abs(weights.clip(clip)[i] - expected.clip(clip)[i]);
        if (std::isnan(error) || error > worst) worst = error;
      }
    }
    CAPTURE(kernel.name(), input.x, input.y);
    CHECK(worst <= tolerance);
  }
}

TEST_CASE("invalid positions give that character the first clip and harm no other") {
  const cb::Algorithm algorithm = GENERATE(cb::Algorithm::angular, cb::Algorithm::idw);
  const float bad = GENERATE(NAN, -INFINITY, 1.1e6f);
  const cb::BlendSpace space = build(algorithm, square());
  Random random(1);
  const Crowd crowd = mixed_inputs(40, random);  // Characters 5, 18 and 31 have invalid inputs.
  for (const cb::Kernel& kernel : own_position_kernels()) {
    CAPTURE(kernel.name(), bad);
    OwnPositions own({square()}, crowd.size());
    cb::WeightBuffer expected(9, crowd.size());
    REQUIRE(cb::evaluate(space, crowd.inputs(), own.view(), expected.view(), {kernel})->invalid_inputs == 3);
    for (const std::size_t victim : {2, 5, 39}) {
      (victim == 2 ? own.x : own.y).view()(victim % 9, victim) = bad;
      for (std::size_t clip = 0; clip < 9; ++clip) expected.view()(clip, victim) = clip == 0 ? 1 : 0;
    }
    cb::WeightBuffer weights(9, crowd.size());
    CHECK(cb::evaluate_parallel(space, crowd.inputs(), own.view(), weights.view(), {kernel})->invalid_inputs == 5);
    CHECK(same_bits(weights.view(), expected.view()));
  }
}
