// Every kernel against the reference, on random awkward layouts.
#include <rapidcheck.h>

#include <cmath>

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
