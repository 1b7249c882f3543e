// Known weights of each algorithm, on every kernel. Values are worked by hand unless a source is named.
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
  SECTION("as recorded from DMotion") { check(four_way, {{{0.3f, 0.1f}, {0.7951672f, 0.2048328f, 0, 0}}}); }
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
