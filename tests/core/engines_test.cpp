// Weights that were recorded from the engines themselves, on every kernel. Each test names its source.
#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"

namespace engines_test {

using namespace test;
using cb::Algorithm;

struct Recording {
  cb::Vec2 input;
  Weights weights;
};

void check_recorded(Algorithm algorithm, const Points& layout, const std::vector<Recording>& recordings) {
  cb::BlendSpaceDesc desc = describe(algorithm, layout);
  if (algorithm == Algorithm::triangulated) desc.ties = cb::Ties::later;  // As in Godot 3.
  const cb::BlendSpace space = build(desc);
  for (const auto& [input, weights] : recordings)
    CHECK_THAT(mismatch(space, input, weights), Catch::Matchers::Equals(""));
}

// The VR-Vlog authors recorded these from the Animator of Unity 2022.3.22f1. They are in Tools/Fixtures/AvatarAnimator
// of github.com/VR-Vlog/VR-Vlog-Avatar-Exporter.
TEST_CASE("the weights are Unity's") {
  check_recorded(Algorithm::simple_directional, {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}},
                 {{{0.515f, 0.145f}, {0.34f, 0.515f, 0.145f, 0, 0}},
                  {{0.385f, -1.445f}, {0, 0.2103825f, 0, 0, 0.7896175f}},
                  {{2.44f, -2.08f}, {0, 0.539823f, 0, 0, 0.460177f}}});
  check_recorded(Algorithm::simple_directional, {{0, 0}, {1, 0}, {0, 1}},
                 {{{0.515f, 0.145f}, {0.34f, 0.515f, 0.145f}},
                  {{1.07f, 0.01f}, {0, 0.9907408f, 0.0092593f}},
                  {{1.755f, 1.465f}, {0, 0.5450311f, 0.454969f}}});
  check_recorded(Algorithm::freeform_directional,
                 {{0, 0}, {1, 0}, {0.7f, 0.7f}, {0, 1}, {-0.7f, 0.7f}, {-1, 0}, {-0.7f, -0.7f}, {0, -1}, {0.7f, -0.7f}},
                 {{{0.5f, 0}, {0.4919054f, 0.4919054f, 0.0080946f, 0, 0, 0, 0, 0, 0.0080946f}},
                  {{-0.75f, -0.75f}, {0, 0, 0, 0, 0, 0.0011624f, 0.9976751f, 0.0011624f, 0}},
                  {{-2.5f, -2.5f}, {0, 0, 0, 0, 0, 0.0402049f, 0.9195901f, 0.0402049f, 0}}});
  check_recorded(Algorithm::freeform_directional, {{0, 0}, {1, 0}, {0, 1}, {-1, -1}},
                 {{{-0.75f, -0.75f}, {0.2414397f, 0.0171206f, 0.0171206f, 0.724319f}},
                  {{-1, 0}, {0.2844306f, 0, 0.2588334f, 0.4567362f}},
                  {{2, 0}, {0, 0.9498587f, 0, 0.0501412f}}});
  check_recorded(Algorithm::freeform_cartesian, {{-1, -1}, {1, -1}, {-1, 1}, {1, 1}, {0, 0}},
                 {{{0.696f, 0.128f}, {0, 0.2211838f, 0, 0.3208723f, 0.4579439f}},
                  {{0.148f, -1.036f}, {0.3025568f, 0.4076704f, 0, 0, 0.2897727f}},
                  {{-0.4f, 1.8f}, {0, 0, 0.7f, 0.3f, 0}}});
  check_recorded(Algorithm::freeform_cartesian, {{0, 0}, {0.8f, 0}, {1, 0}, {0, 1}},
                 {{{0.696f, 0.128f}, {0.1152483f, 0.7712765f, 0, 0.1134752f}},
                  {{1.792f, 2.456f}, {0, 0, 0.168f, 0.832f}},
                  {{1.956f, 2.308f}, {0, 0, 0.3239999f, 0.676f}}});
}

// Read through root motion from an AnimationNodeBlendSpace2D of Godot 3.2.3.
TEST_CASE("the weights are Godot's") {
  check_recorded(Algorithm::triangulated, {{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {0, 0}},
                 {{{-0.256f, -0.205f}, {0, 0.256f, 0.205f, 0, 0.539f}},
                  {{0.127f, 0.87f}, {0.127f, 0, 0, 0.87f, 0.003f}},
                  {{1.458f, -1.961f}, {0.2485f, 0, 0.7515f, 0, 0}}});
  check_recorded(Algorithm::triangulated, {{-1, 0}, {1, 0}, {0.1f, 1}, {-0.1f, 1}, {-0.1f, -1}, {0.1f, -1}},
                 {{{0.021f, -0.156f}, {0.4193f, 0.4247f, 0, 0, 0, 0.156f}},
                  {{-0.243f, -0.237f}, {0.51485f, 0.24815f, 0, 0, 0, 0.237f}},
                  {{-1.426f, 1.364f}, {0.458232f, 0, 0, 0.541768f, 0, 0}}});
}

// Printed by Directional2DBlendUtils of github.com/Lint111/dmotion at 21c8302a, run under Mono.
TEST_CASE("the weights are DMotion's") {
  check_recorded(Algorithm::angular, {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}},
                 {{{0.5f, 0.5f}, {0.2928932f, 0.3535534f, 0.3535534f, 0, 0}},
                  {{0.3f, 0.1f}, {0.6837722f, 0.2514539f, 0.0647738f, 0, 0}},
                  {{-1.66f, -1.915f}, {0, 0, 0, 0.4546677f, 0.5453323f}}});
  check_recorded(Algorithm::angular, {{0, 0}, {1, 0}, {0, 1}},
                 {{{0.5f, 0.5f}, {0.2928932f, 0.3535534f, 0.3535534f}},
                  {{0.3f, 0.1f}, {0.6837722f, 0.2514539f, 0.0647738f}},
                  {{2.211f, -1.202f}, {0, 0.8943314f, 0.1056686f}}});
  check_recorded(Algorithm::idw, {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}},
                 {{{0.5f, 0.5f}, {0.2941176f, 0.2941176f, 0.2941176f, 0.0588235f, 0.0588235f}},
                  {{0.3f, 0.1f}, {0.6911529f, 0.1382306f, 0.0767948f, 0.0406561f, 0.0531656f}},
                  {{1.051f, 1.812f}, {0.1696154f, 0.226499f, 0.421931f, 0.0993683f, 0.0825863f}}});
  check_recorded(Algorithm::idw, {{0, 0}, {1, 0}, {0, 1}},
                 {{{0.5f, 0.5f}, {0.3333333f, 0.3333333f, 0.3333333f}},
                  {{0.3f, 0.1f}, {0.7627119f, 0.1525424f, 0.0847458f}},
                  {{-2.397f, -2.332f}, {0.430562f, 0.2836248f, 0.2858132f}}});
}

}  // namespace engines_test
