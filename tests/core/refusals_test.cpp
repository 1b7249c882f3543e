// Each refusal: its code, and a message that names the cause.
#include <cmath>

#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"
#include "tests/support/refusal.hpp"

using namespace test;
using cb::Algorithm;
using cb::ErrorCode;

namespace {

void check_unbuildable(const cb::BlendSpaceDesc& desc, std::string_view text,
                       ErrorCode code = ErrorCode::invalid_space) {
  check_refused(cb::BlendSpace::build(desc), code, text);
}

}  // namespace

TEST_CASE("descriptions outside the limits are refused") {
  cb::BlendSpaceDesc desc = describe(Algorithm::angular, square());
  SECTION("no clips") { check_unbuildable({.name = "legs"}, "space \"legs\": there are no clips"); }
  SECTION("too many clips") {
    check_unbuildable(describe(Algorithm::idw, ring_with_idle(256)),
                      "257 clips and the limit is 256, so clip 256 (\"c256\")", ErrorCode::limit_exceeded);
  }
  SECTION("a bad position") {
    desc.clips[2].position.y = GENERATE(NAN, INFINITY, -1.1e6f);
    check_unbuildable(desc, "clip 2 (\"c2\") has position (1, ");
  }
  SECTION("a position at the limit builds") {
    desc.clips[2].position = {1e6f, -1e6f};
    CHECK(cb::BlendSpace::build(desc));
  }
  SECTION("a bad duration") {
    desc.clips[1].duration = -1;
    check_unbuildable(desc, "clip 1 (\"c1\") has duration -1");
  }
  SECTION("a bad speed") {
    desc.clips[1].speed = INFINITY;
    check_unbuildable(desc, "has speed inf");
  }
  SECTION("a bad offset") {
    desc.clips[1].offset = NAN;
    check_unbuildable(desc, "has offset nan");
  }
  SECTION("an empty axis") {
    desc.axes[1] = cb::Axis{2, 2};
    check_unbuildable(desc, "the y axis runs from 2 to 2");
  }
  SECTION("an unknown algorithm") {
    desc.algorithm = static_cast<Algorithm>(77);
    check_unbuildable(desc, "no algorithm number 77");
  }
  SECTION("a nested space") {
    desc.clips[3].space = std::make_shared<cb::BlendSpaceDesc>(desc);
    check_unbuildable(desc, "clip 3 (\"c3\") is a nested space; build a BlendTree", ErrorCode::unsupported);
  }
}

TEST_CASE("layouts that an algorithm cannot take are refused with a remedy") {
  check_unbuildable(
      describe(Algorithm::simple_directional, {{0, 0}, {1, 0}, {-0.0f, 0}}),
      "clip 0 (\"c0\") and clip 2 (\"c2\") are both at (0, 0), and simple_directional takes one centre; remove");
  check_unbuildable(describe(Algorithm::bilinear, {{0, 0}, {2, 0}, {0, 0.5f}}),
                    "no clip is at the node (2, 0.5); add one there, or use triangulated");
  check_unbuildable(describe(Algorithm::bilinear, {{1, 0}, {1, 0}}),
                    "both at the grid node (1, 0); remove one, or use triangulated");
  check_unbuildable(describe(Algorithm::direct, {{1, 0}}), "build a BlendTree", ErrorCode::unsupported);

  cb::BlendSpaceDesc desc = describe(Algorithm::triangulated, square());
  desc.triangles = {{0, 1, 3}, {0, 1, 9}};
  check_unbuildable(desc, "triangle 1 names clip 9, but clips are numbered 0 to 8");
  desc.triangles = {{4, 1, 4}};
  check_unbuildable(desc, "triangle 0 names clip 4 (\"c4\") twice");
  desc.triangles.assign(1025, {0, 1, 3});
  check_unbuildable(desc, "1025 triangles and the limit is 1,024", ErrorCode::limit_exceeded);
  desc.triangles.clear();
  desc.axes[0] = cb::Axis{0, 1e-7f};
  desc.normalize_axes = true;
  check_unbuildable(desc, "normalize_axes moves clip 0 (\"c0\")");
}

TEST_CASE("views that do not fit are refused, and nothing is written") {
  const cb::BlendSpace space = build(Algorithm::angular, square());
  const std::vector<float> x(10, 0.5f);
  const std::vector<float> short_y(9);
  std::vector<float> out(90, -1);
  const auto planes = cb::WeightView::planes(out.data(), 9, 10);
  const cb::WeightBuffer own(9, 10);

  check_refused(cb::evaluate(space, {x, short_y}, planes), ErrorCode::size_mismatch,
                "inputs.y has 9 characters but inputs.x has 10");
  check_refused(cb::evaluate_parallel(space, {x, x}, planes.slice(0, 4)), ErrorCode::size_mismatch,
                "weights has 4 characters");
  check_refused(cb::evaluate(space, {x, x}, cb::WeightView::rows(out.data(), 8, 10)), ErrorCode::size_mismatch,
                "weights has 8 columns but needs 9");
  check_refused(cb::evaluate(space, {{nullptr, 10}, x}, planes), ErrorCode::invalid_argument,
                "inputs.x is a null pointer");
  check_refused(cb::evaluate(space, {x, x}, cb::WeightView::planes(out.data(), 9, 10, 10)), ErrorCode::invalid_argument,
                "strides are in bytes");
  check_refused(cb::evaluate(space, {x, x}, cb::WeightView::rows(out.data(), 9, 10, 32)), ErrorCode::invalid_argument,
                "weights overlaps itself");
  check_refused(cb::evaluate(space, {x, x}, {own.view(), own.view().slice(0, 3)}, planes), ErrorCode::size_mismatch,
                "positions.y has 3 characters");
  cb::ActiveBuffer nine(9, 10);
  check_refused(cb::evaluate_active(space, {x, x}, nine.view()), ErrorCode::invalid_argument,
                "has 9 slots; there must be 1 to 8");
  check_refused(cb::evaluate_active(space, {x, x}, {}), ErrorCode::invalid_argument, "has 0 slots");
  cb::BlendSpaceDesc scaled = describe(Algorithm::angular, square());
  scaled.normalize_axes = true;
  check_refused(cb::evaluate(build(scaled), {x, x}, {own.view(), own.view()}, planes), ErrorCode::unsupported,
                "without axes");
  check_refused(cb::evaluate(build(Algorithm::nearest, square()), {x, x}, {own.view(), own.view()}, planes),
                ErrorCode::unsupported, "not nearest");
  CHECK(out == std::vector<float>(90, -1));
}

TEST_CASE("kernels are listed best first, and found by name") {
  CHECK(cb::Kernel().name() == cb::kernels().front().name());
  CHECK(cb::kernels().back().name() == "reference");
  for (const cb::Kernel& kernel : cb::kernels()) CHECK(cb::find_kernel(kernel.name())->summary() == kernel.summary());
  check_refused(cb::find_kernel("mmx"), ErrorCode::not_found, "no kernel \"mmx\" runs on this CPU; choose from");
}

TEST_CASE("an xsimd kernel refuses what it lacks") {
  const auto xsimd = cb::find_kernel("xsimd-avx2");
  if (!xsimd) return;  // Not in this build, or not on this CPU.
  const std::vector<float> x(1);
  const cb::WeightBuffer own(9, 1);
  cb::WeightBuffer weights(9, 1);
  check_refused(
      cb::evaluate(build(Algorithm::idw, square()), {x, x}, {own.view(), own.view()}, weights.view(), {*xsimd}),
      ErrorCode::unsupported, "not idw on xsimd-avx2");
  check_refused(cb::evaluate(build(Algorithm::bilinear, square()), {x, x}, weights.view(), {*xsimd}),
                ErrorCode::unsupported, "kernel xsimd-avx2 has only angular and idw, not bilinear");
}
