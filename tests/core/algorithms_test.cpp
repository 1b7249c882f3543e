// Known weights of each algorithm, on every kernel. The values are worked from the formulas, and
// engines_test.cpp has recorded ones.
#include <cmath>

#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"

using namespace test;
using cb::Algorithm;

namespace {

const Points four_way{{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
const Points idle_and_four{{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}};

struct Case {
  cb::Vec2 input;
  Weights expected;
};

void check_cases(const cb::BlendSpaceDesc& desc, const std::vector<Case>& cases) {
  const cb::BlendSpace space = build(desc);
  for (const Case& known : cases) CHECK_THAT(mismatch(space, known.input, known.expected), Catch::Matchers::Equals(""));
}

void check_cases(Algorithm algorithm, const Points& layout, const std::vector<Case>& cases) {
  check_cases(describe(algorithm, layout), cases);
}

}  // namespace

TEST_CASE("angular") {
  const auto check = [](const Points& layout, const std::vector<Case>& cases) {
    check_cases(Algorithm::angular, layout, cases);
  };
  SECTION("idle takes what the length leaves") {
    check(idle_and_four, {{{0, 0.25f}, {0.75f, 0, 0.25f, 0, 0}}, {{3, 3}, {0, 0.5f, 0.5f, 0, 0}}});
  }
  SECTION("either side of a half turn") {
    check(idle_and_four, {{{-1, 0}, {0, 0, 0, 1, 0}},
                          {{-1, -0.0f}, {0, 0, 0, 1, 0}},
                          {{-2, 1e-7f}, {0, 0, 3e-8f, 1, 0}},
                          {{-2, -1e-7f}, {0, 0, 0, 1, 3e-8f}}});
  }
  SECTION("across a wide gap") { check({{1, 0}, {0, 1}}, {{{-1, 0}, {1 / 3.0f, 2 / 3.0f}}}); }
  SECTION("one direction") { check({{0, 0}, {2, 0}}, {{{0, -1}, {0.5f, 0.5f}}}); }
  SECTION("only idle clips") { check({{0, 0}, {0, 0}}, {{{0, 0}, {1, 0}}, {{1, 1}, {1, 0}}}); }
  SECTION("the first of one direction plays") { check({{0, 0}, {2, 0}, {1, 0}}, {{{1, 0}, {0.5f, 0.5f, 0}}}); }
  SECTION("standing with no idle plays the slowest") {
    check({{2, 0}, {0, 1}, {0, -1}}, {{{0, 0}, {0, 1, 0}}, {{1e-4f, 0}, {0, 1, 0}}, {{1.01e-4f, 0}, {1, 0, 0}}});
  }
}

TEST_CASE("idw") {
  check_cases(Algorithm::idw, {{0, 0}, {3, 0}}, {{{1, 0}, {0.8f, 0.2f}}, {{3.00005f, 0}, {0, 1}}});
  SECTION("far outside, still normalised") {
    check_cases(Algorithm::idw, four_way, {{{1e12f, -1e12f}, {0.25f, 0.25f, 0.25f, 0.25f}}});
  }
  SECTION("two clips in one place") {
    check_cases(Algorithm::idw, {{1, 0}, {1, 0}, {0, 0}},
                {{{1, 0}, {1, 0, 0}}, {{2, 0}, {4 / 9.0f, 4 / 9.0f, 1 / 9.0f}}});
  }
}

TEST_CASE("simple_directional") {
  const auto check = [](const Points& layout, const std::vector<Case>& cases) {
    check_cases(Algorithm::simple_directional, layout, cases);
  };
  SECTION("inside and outside the ring") {
    check(idle_and_four, {{{0.25f, -0.5f}, {0.25f, 0.25f, 0, 0, 0.5f}}, {{-3, 1}, {0, 0, 0.25f, 0.75f, 0}}});
  }
  SECTION("with no centre, all share the rest") { check(four_way, {{{0.2f, 0}, {0.4f, 0.2f, 0.2f, 0.2f}}}); }
  SECTION("the two edges of a wide gap differ") {
    check({{0, 0}, {1, 0}, {0, 1}}, {{{0, 1}, {0, 0, 1}}, {{1, 0}, {1, 0, 0}}, {{-1, -1}, {1, 0, 0}}});
  }
  SECTION("either zero on the edge of a gap at a half turn") {
    check({{0, 0}, {0, 1}, {-1, 0}}, {{{-1, 0}, {0, 0, 1}}, {{-1, -0.0f}, {0, 0, 1}}});
    check({{0, 0}, {0, -1}, {-1, -0.0f}}, {{{-1, 0}, {1, 0, 0}}, {{-1, -0.0f}, {1, 0, 0}}});
  }
  SECTION("a hair outside a narrow sector") {
    const cb::BlendSpace space =
        build(Algorithm::simple_directional,
              {{-1.21517062f, -1.31853807f}, {-1.21194971f, -1.32149923f}, {-1.54867482f, -2.4178443f}, {0, 0}});
    CHECK(std::abs(weights_at(space, {-1.18335438f, -1.2903192f})[3] - 0.0235945f) < 1e-6f);
  }
}

TEST_CASE("freeform_cartesian") {
  const auto check = [](const Points& layout, const std::vector<Case>& cases) {
    check_cases(Algorithm::freeform_cartesian, layout, cases);
  };
  check({{0, 0}, {1, 0}, {0, 1}}, {{{0.5f, 0.25f}, {0.4f, 0.4f, 0.2f}}, {{-1, -1}, {1, 0, 0}}});
  SECTION("clips in one place share") { check({{0, 0}, {0, 0}, {1, 0}}, {{{0, 0}, {0.5f, 0.5f, 0}}}); }
  SECTION("on clips one float apart") { check({{85, 85}, {85.00001f, 85}, {0, 0}}, {{{85.00001f, 85}, {0, 1, 0}}}); }
  SECTION("two close clips seen from the origin") {
    check({{1.74176145f, 1.23949659f}, {1.73873186f, 1.24374282f}}, {{{0, 0}, {0.4994106f, 0.5005894f}}});
  }
  SECTION("on an axis between clips a hair apart") {
    check({{1, 0}, {1 + 0x3p-18f, 0}}, {{{1 + 0x1p-18f, 0}, {2 / 3.0f, 1 / 3.0f}}});
  }
  SECTION("so far out that floats lose the bands") {
    const Weights weights = weights_at(build(Algorithm::freeform_cartesian, four_way), {1e11f, 1e11f});
    CHECK(weights[0] + weights[1] == 1);
  }
}

TEST_CASE("freeform_directional") {
  const auto check = [](const Points& layout, const std::vector<Case>& cases) {
    check_cases(Algorithm::freeform_directional, layout, cases);
  };
  SECTION("a slow walk near idle") {
    check(idle_and_four, {{{0, -0.05f}, {0.95f, 0, 0, 0, 0.05f}}, {{-0.2f, -0.0f}, {0.8f, 0, 0, 0.2f, 0}}});
  }
  SECTION("opposite clips, with the input a hair either side of one") {
    check({{3, 0}, {-3, 0}, {0, 0}},
          {{{3, 0}, {1, 0, 0}}, {{3, 1e-6f}, {1, 1e-7f, 1e-13f}}, {{3, -1e-6f}, {1, 1e-7f, 1e-13f}}});
  }
  SECTION("on an axis between clips a hair apart") {
    check({{1, 0}, {1 + 0x3p-18f, 0}}, {{{1 + 0x1p-18f, 0}, {2 / 3.0f, 1 / 3.0f}}});
  }
  SECTION("standing inside an even ring, all share") {
    Points ring = ring_with_idle(11);
    ring.erase(ring.begin());
    check(ring, {{{0, 0}, Weights(11, 1 / 11.0f)}});
  }
  SECTION("behind every clip, all share") { check({{1, 0}, {2, 0}}, {{{-1, 0}, {0.5f, 0.5f}}}); }
}

TEST_CASE("bilinear") {
  SECTION("an uneven grid in any order") {
    check_cases(Algorithm::bilinear, {{30, 200}, {-90, 0}, {0, 200}, {30, 0}, {0, 0}, {-90, 200}},
                {{{15, 50}, {0.125f, 0, 0.125f, 0.375f, 0.375f, 0}},
                 {{0, 100}, {0, 0, 0.5f, 0, 0.5f, 0}},
                 {{-999, 999}, {0, 0, 0, 0, 0, 1}}});
  }
  SECTION("one column") { check_cases(Algorithm::bilinear, {{2, 0}, {2, 4}}, {{{-7, 1}, {0.75f, 0.25f}}}); }
}

TEST_CASE("linear") {
  SECTION("unsorted, with a repeat, on and beyond the thresholds") {
    check_cases(
        Algorithm::linear, {{2, 0}, {-2, 0}, {2, 0}, {43, 0}},
        {{{1, 9}, {0.75f, 0.25f, 0, 0}}, {{2, 0}, {1, 0, 0, 0}}, {{43, 0}, {0, 0, 0, 1}}, {{-9, 0}, {0, 1, 0, 0}}});
  }
  SECTION("y is not read") {
    const cb::BlendSpace space = build(Algorithm::linear, {{0, NAN}, {1, 5}});
    const float x[] = {0.25f};
    cb::WeightBuffer weights(2, 1);
    CHECK(cb::evaluate(space, {x}, weights.view())->invalid_inputs == 0);
    CHECK(weights.clip(1)[0] == 0.25f);
  }
}

TEST_CASE("nearest") {
  SECTION("ties go to the first, and far inputs still tell clips apart") {
    check_cases(Algorithm::nearest, four_way,
                {{{0, 0}, {1, 0, 0, 0}}, {{-2, 2}, {0, 1, 0, 0}}, {{1e9f, -1.001e9f}, {0, 0, 0, 1}}});
  }
  SECTION("a cosine's rounding breaks no tie") {
    check_cases(Algorithm::nearest, {{6e-17f, 1}, {1, 0}}, {{{0, 0}, {1, 0}}});
  }
  SECTION("as far from the nearest clip as from the origin") {
    check_cases(Algorithm::nearest, {{9, 9}, {0, 2}}, {{{-1, 1}, {0, 1}}});
  }
}

TEST_CASE("triangulated") {
  const Points corners{{0, 0}, {2, 0}, {2, 2}, {0, 2}};
  cb::BlendSpaceDesc desc = describe(Algorithm::triangulated, corners);
  SECTION("by default the diagonal avoids the last clip") { check_cases(desc, {{{1, 1}, {0.5f, 0, 0.5f, 0}}}); }
  SECTION("with later ties it touches it") {
    desc.ties = cb::Ties::later;
    check_cases(desc, {{{1, 1}, {0, 0.5f, 0, 0.5f}}});
  }
  SECTION("outside, the nearest point") {
    check_cases(desc, {{{0.5f, -3}, {0.75f, 0.25f, 0, 0}}, {{9, 9}, {0, 0, 1, 0}}, {{1e9f, 0}, {0, 1, 0, 0}}});
  }
  SECTION("of given triangles that overlap, the first") {
    desc.triangles = {{0, 3, 1}, {0, 1, 2}};
    check_cases(
        desc,
        {{{1, 0.5f}, {0.25f, 0.5f, 0, 0.25f}}, {{2, 1}, {0, 0.5f, 0.5f, 0}}, {{1.5f, 1.9f}, {0.15f, 0, 0.85f, 0}}});
  }
  SECTION("a thin triangle on the hull is kept") {
    check_cases(Algorithm::triangulated, {{0, 0}, {8, 0}, {4, 1e-4f}, {4, 3}},
                {{{4, 5e-5f}, {0.25f, 0.25f, 0.5f, 0}}, {{4, 1e-4f}, {0, 0, 1, 0}}, {{4, -1}, {0.5f, 0.5f, 0, 0}}});
  }
  SECTION("on one line, two clips, and one") {
    check_cases(Algorithm::triangulated, {{1, 0}, {1, 4}, {1, 2}, {1, 2}}, {{{-5, 2.5f}, {0, 0.25f, 0.75f, 0}}});
    check_cases(Algorithm::triangulated, {{0, 0}, {2, -2}}, {{{1, 0}, {0.75f, 0.25f}}, {{9, 0}, {0, 1}}});
    check_cases(Algorithm::triangulated, {{3, 3}, {3, 3}}, {{{1, 0}, {1, 0}}});
  }
}

TEST_CASE("axes") {
  cb::BlendSpaceDesc desc = describe(Algorithm::linear, {{-180, 0}, {0, 0}, {180, 0}});
  SECTION("clamp") {
    desc.axes[0] = cb::Axis{45, 90};
    check_cases(desc, {{{170, 0}, {0, 0.5f, 0.5f}}, {{NAN, 0}, {0, 0.75f, 0.25f}}});
  }
  SECTION("wrap") {
    desc.axes[0] = cb::Axis{-180, 180, true};
    check_cases(desc, {{{270, 0}, {0.5f, 0.5f, 0}}, {{180, 0}, {1, 0, 0}}, {{-3555, 0}, {0, 0.75f, 0.25f}}});
  }
  SECTION("normalising, by the range or else the extent") {
    desc = describe(Algorithm::nearest, {{0, 0}, {1, 600}});
    check_cases(desc, {{{1, 200}, {1, 0}}});
    desc.normalize_axes = true;
    check_cases(desc, {{{1, 200}, {0, 1}}, {{1e12f, 0}, {0, 1}}});
    desc.axes[0] = cb::Axis{-50, 50};
    check_cases(desc, {{{1, 200}, {1, 0}}});
  }
  SECTION("an invalid input is counted once") {
    desc.axes[0] = cb::Axis{0, 1e-9f};
    desc.clips.resize(2);
    desc.clips[0].position.x = 1e-9f;
    desc.normalize_axes = true;
    const float x[] = {NAN, 1e12f};
    cb::WeightBuffer weights(2, 2);
    CHECK(cb::evaluate(build(desc), {x}, weights.view())->invalid_inputs == 1);
  }
}

TEST_CASE("invalid inputs are counted and evaluated at the origin, and tiny ones are not counted") {
  const Algorithm algorithm = GENERATE(from_range(space_algorithms()));
  const cb::BlendSpace space = build(algorithm, square());
  const Crowd crowd{{0, NAN, INFINITY, -INFINITY, 1.0001e12f, -0.0f, 1e-40f, 0},
                    {0, 0.5f, 0.5f, NAN, 0, -0.0f, -1e-40f, -NAN}};
  for (const cb::Kernel& kernel : kernels_for(algorithm)) {
    CAPTURE(cb::to_string(algorithm), kernel.name());
    cb::WeightBuffer weights(9, crowd.size());
    CHECK(cb::evaluate(space, crowd.inputs(), weights.view(), {kernel})->invalid_inputs ==
          (algorithm == Algorithm::linear ? 4 : 5));
    for (std::size_t i = 1; i < crowd.size(); ++i) CHECK(row_of(weights.view(), i) == row_of(weights.view(), 0));
    CHECK(weights.clip(algorithm == Algorithm::linear ? 1 : 4)[0] == 1);
  }
}
