// Each stage over caller-owned state: known values on every kernel, then every kernel against the reference.
#include <functional>

#include "tests/crowd/fixtures.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/guarded.hpp"
#include "tests/support/refusal.hpp"

using namespace test;
using cb::ErrorCode;
using cb::SmoothingMode;

namespace {

cb::Options each_kernel() { return {GENERATE(from_range(cb::kernels().begin(), cb::kernels().end()))}; }

cb::WeightView row(Weights& values) { return cb::WeightView::rows(values.data(), values.size(), 1); }
cb::Vectors<float> pair(Weights& values) { return {{values.data(), 1}, {&values[1], 1}}; }

/// One character's weights on their way to a target.
struct Fade {
  void run(Weights target, float dt, int steps = 1) {
    for (int i = 0; i < steps; ++i)
      must(cb::blend_to_target(smoothing, dt, row(target), {row(weights), row(rates)}, options));
  }

  cb::Smoothing smoothing;
  cb::Options options;
  Weights weights{1, 0, 0};
  Weights rates{0, 0, 0};
};

cb::BlendTree tree_of(const std::vector<cb::ClipDesc>& clips) { return must(cb::BlendTree::build({.clips = clips})); }

/// Twenty values a character. A stage reads and writes some of them.
constexpr std::size_t values_each = 20;
using Stage = std::function<void(const cb::Matrix<float>&, const cb::Options&)>;

cb::Matrix<float> part(const cb::Matrix<float>& all, std::size_t first, std::size_t count) {
  return {all.column(first), count, all.column_stride()};
}

/// Columns 0 to 4 and 5 to 9 are weights; 10 to 14 are in [-1.5, 1.5]; 15 and 16 are a unit vector; 17 is a phase.
void fill(const cb::Matrix<float>& all) {
  Random random(12);
  const cb::BlendSpace space = build(compass());
  const std::size_t most = 300;
  const cb::WeightBuffer weights[] = {weigh(space, mixed_inputs(most, random)),
                                      weigh(space, mixed_inputs(most, random))};
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t c = 0; c < 10; ++c) all(c, i) = weights[c / 5].clip(c % 5)[i];
    for (std::size_t c = 10; c < values_each; ++c)
      all(c, i) = c < 15 ? random.between(-1.5f, 1.5f) : random.between(0.1f, 0.8f);
    all(16, i) = std::sqrt(1 - all(15, i) * all(15, i));
  }
}

std::vector<Stage> all_stages() {
  using M = const cb::Matrix<float>&;
  using O = const cb::Options&;
  const auto vectors = [](M m, std::size_t c) { return cb::Vectors<float>{m.column(c), m.column(c + 1)}; };
  const auto indices = [](M m) {
    return cb::Matrix<std::uint32_t>({reinterpret_cast<std::uint32_t*>(m.column(18).data()), m.size(), m.stride()}, 2,
                                     m.column_stride());
  };
  const cb::BlendTree tree =
      tree_of({{.duration = 2}, {.speed = -0.5f, .offset = 0.95f}, {.duration = 0}, {.speed = 0}, {.offset = 0.05f}});
  std::vector<Stage> stages{
      [=](M m, O o) { must(cb::to_local(vectors(m, 10), vectors(m, 15), 0.5f, vectors(m, 10), o)); },
      [=](M m, O o) {
        must(cb::follow_velocity({30, 0.5f}, 0.03f, vectors(m, 10), vectors(m, 15), o));
      },
      [=](M m, O o) {
        must(cb::apply_dead_zone({0.5f, cb::InputLength::limit}, vectors(m, 10), o));
      },
      [=](M m, O o) {
        must(cb::smooth_input(3, cb::Axis{-1, 1, true}, 0.1f, m.column(10), m.column(11), o));
      },
      [=](M m, O o) { must(cb::advance_phase(tree, 0.05f, part(m, 0, 5), m.column(17), m.column(18), o)); },
      [=](M m, O o) {
        must(cb::select_active(part(m, 0, 5), {indices(m), part(m, 10, 2)}, cb::Truncation::continuous, o));
        must(cb::clip_times(tree, m.column(17), indices(m), part(m, 12, 2), o));
      }};
  for (const SmoothingMode mode :
       {SmoothingMode::none, SmoothingMode::lerp, SmoothingMode::linear, SmoothingMode::spring}) {
    stages.emplace_back([=](M m, O o) {
      must(cb::blend_to_target({mode, 0.5f}, 0.05f, part(m, 0, 5), {part(m, 5, 5), part(m, 10, 5)}, o));
    });
  }
  return stages;
}

}  // namespace

TEST_CASE("world velocity becomes local input") {
  const cb::Options options = each_kernel();
  const double velocity[] = {3, 4, 1e300, 0};  // The second character's is beyond a float.
  const double facing[] = {1, 0, 1, 0};
  Weights local(4, -1);
  const cb::Vectors<const double> v{{velocity, 2, 16}, {velocity + 1, 2, 16}};
  const cb::Vectors<const double> f{{facing, 2, 16}, {facing + 1, 2, 16}};
  CHECK(must(cb::to_local(v, f, 0.5f, {{local.data(), 2, 8}, {&local[1], 2, 8}}, options)).invalid_inputs == 1);
  CHECK(local == Weights{-2, 1.5f, 0, 0});
}

TEST_CASE("a facing follows velocity at a limited rate, and holds when the character stands") {
  const cb::Options options = each_kernel();
  Weights facing{0, 0};
  const auto step = [&](Weights velocity, float rate) {
    must(cb::follow_velocity({rate, 0.1f}, 0.5f, pair(velocity), pair(facing), options));
    return facing;
  };
  CHECK(step({0.05f, 0}, 1) == Weights{0, 0});
  CHECK(distance(step({2, 0}, 1), {1, 0}) < 1e-6f);
  CHECK(distance(step({0, -3}, 1), {std::cos(0.5f), -std::sin(0.5f)}) < 1e-6f);
  CHECK(distance(step({0, 0.05f}, 99), {std::cos(0.5f), -std::sin(0.5f)}) < 1e-6f);
  CHECK(distance(step({0, -3}, 3), {0, -1}) < 1e-6f);
  CHECK(distance(step({0, 3}, 0), {0, -1}) < 1e-6f);
  CHECK(distance(step({0, 3}, INFINITY), {0, 1}) < 1e-6f);
}

TEST_CASE("the dead zone and the three lengths") {
  const cb::Options options = each_kernel();
  const auto shaped = [&](Weights input, cb::InputLength length) {
    must(cb::apply_dead_zone({0.25f, length}, pair(input), options));
    return input;
  };
  CHECK(shaped({0.1f, 0.2f}, cb::InputLength::unit) == Weights{0, 0});
  CHECK(shaped({0.25f, 0}, cb::InputLength::keep) == Weights{0.25f, 0});
  CHECK(shaped({3, -4}, cb::InputLength::keep) == Weights{3, -4});
  CHECK(shaped({3, -4}, cb::InputLength::limit) == Weights{0.6f, -0.8f});
  CHECK(shaped({0, 0.5f}, cb::InputLength::limit) == Weights{0, 0.5f});
  CHECK(shaped({0, 0.5f}, cb::InputLength::unit) == Weights{0, 1});
  CHECK(shaped({NAN, 1}, cb::InputLength::unit) == Weights{0, 0});
}

TEST_CASE("input smoothing goes the short way round a wrapped axis") {
  const cb::Options options = each_kernel();
  const auto smoothed = [&](float value, float target, float dt, std::optional<cb::Axis> axis = {}) {
    must(cb::smooth_input(3, axis, dt, {&target, 1}, {&value, 1}, options));
    return value;
  };
  CHECK(smoothed(170, -170, 0.25f) == -85);
  CHECK(smoothed(170, -170, 0.25f, cb::Axis{-180, 180, true}) == -175);
  CHECK(smoothed(170, -170, 1e30f) == -170);
  CHECK(smoothed(NAN, 7, 0) == 7);
}

TEST_CASE("blending to target follows each mode's curve") {
  const cb::Options options = each_kernel();
  const Weights target{0, 0, 1};
  SECTION("lerp") {
    Fade fade{{SmoothingMode::lerp, 2}, options};
    fade.run(target, 0.25f, 2);
    CHECK(fade.weights == Weights{0.25f, 0, 0.75f});
  }
  SECTION("linear is on time at any frame rate") {
    const int rate = GENERATE(4, 60, 240);
    Fade fade{{SmoothingMode::linear, 1}, options};
    fade.run(target, 1.0f / static_cast<float>(rate), rate / 4);
    CHECK(distance(fade.weights, {0.75f, 0, 0.25f}) < 1e-5f);
    fade.run(target, 1.0f / static_cast<float>(rate), 3 * rate / 4);
    CHECK(fade.weights == target);
  }
  SECTION("spring is the same at any frame rate") {
    const int steps = GENERATE(1, 30, 120);
    Fade fade{{SmoothingMode::spring, 0.5f}, options};
    fade.run(target, 0.5f / static_cast<float>(steps), steps);
    const float left = 3 * std::exp(-2.0f);
    CHECK(distance(fade.weights, {left, 0, 1 - left}) < 1e-5f);
  }
}

TEST_CASE("linear smoothing of direct weights is on time, however many change") {
  const cb::Options options = each_kernel();
  Weights weights(8, 0);
  Weights targets(8, 1);
  const auto step = [&] {
    must(cb::blend_to_target({SmoothingMode::linear, 1}, 0.5f, row(targets), {row(weights), {}, cb::WeightSum::any},
                             options));
    return weights;
  };
  CHECK(step() == Weights(8, 0.5f));
  CHECK(step() == targets);
}

TEST_CASE("a fade never plays a clip between, ends at exactly 0, and survives any time step") {
  const SmoothingMode mode = GENERATE(SmoothingMode::lerp, SmoothingMode::linear, SmoothingMode::spring);
  Fade fade{{mode, mode == SmoothingMode::lerp ? 12 : 0.15f}, each_kernel()};
  fade.run({0, 0, 1}, 0);
  CHECK(fade.weights == Weights{1, 0, 0});
  float between = 0;
  for (int frame = 0; frame < 100; ++frame) {
    fade.run({0, 0, 1}, 1 / 60.0f);
    between += fade.weights[1];
  }
  CHECK(between == 0);
  CHECK(fade.weights == Weights{0, 0, 1});
  fade.run({0, 1, 0}, 3e38f);
  CHECK(fade.weights == Weights{0, 1, 0});
  if (mode == SmoothingMode::lerp) return;
  fade.smoothing.value = 0;
  fade.run({1, 0, 0}, 0);
  CHECK(fade.weights == Weights{1, 0, 0});
}

TEST_CASE("the phase moves by the blended duration") {
  const cb::Options options = each_kernel();
  const cb::BlendTree tree = tree_of({{.duration = 30}, {.duration = 48, .speed = -2}, {.duration = 0}, {.speed = 0}});
  const auto stepped = [&](Weights weights, float dt) {
    Weights state{0.75f, -1};
    must(cb::advance_phase(tree, dt, row(weights), {state.data(), 1}, {&state[1], 1}, options));
    return state;
  };
  CHECK(stepped({0.5f, 0.5f, 0, 0}, 13.5f) == Weights{0.25f, 27});
  CHECK(stepped({0.25f, 0, 0.5f, 0.25f}, 0) == Weights{0.75f, 30});
  CHECK(stepped({0, 0, 0.5f, 0.5f}, 1) == Weights{0.75f, 0});
  CHECK(stepped({0, 1, 0, 0}, 3e38f)[0] < 1);

  const std::uint32_t clips[] = {0, 1, 2, 3, 99};
  const float phase = 0.25f;
  Weights times(5);
  const cb::BlendTree offsets = tree_of(
      {{.duration = 2, .offset = 0.875f}, {.duration = 4, .speed = -1}, {.duration = 0}, {.speed = 0, .offset = 0.5f}});
  must(cb::clip_times(offsets, {&phase, 1}, cb::Matrix<const std::uint32_t>::rows(clips, 5, 1), row(times), options));
  CHECK(times == Weights{0.25f, 3, 0, 0.5f, 0.5f});
}

TEST_CASE("every stage agrees with the reference, and gives the same bits in any layout without allocating") {
  const std::size_t size = GENERATE(1, 16, 37, 300);
  const std::vector<Stage> stages = all_stages();
  for (std::size_t s = 0; s < stages.size(); ++s) {
    cb::WeightBuffer expected(values_each, size);
    fill(expected.view());
    stages[s](expected.view(), reference());
    for (const cb::Kernel& kernel : cb::kernels()) {
      const Guarded memory[] = {{values_each * size * 4, Guarded::Against::end},
                                {values_each * size * 4, Guarded::Against::end}};
      const auto planes = cb::Matrix<float>::planes(reinterpret_cast<float*>(memory[0].data()), values_each, size);
      const auto rows = cb::Matrix<float>::rows(reinterpret_cast<float*>(memory[1].data()), values_each, size);
      fill(planes);
      fill(rows);
      CAPTURE(s, size, kernel.name());
      CHECK(allocations_in([&] {
              stages[s](planes, {kernel});
              stages[s](rows, {kernel});
            }) == 0);
      CHECK(same_bits(planes, rows));
      float largest = 0;
      for (std::size_t i = 0; i < size; ++i)
        largest = std::max(largest, distance(row_of(planes, i), row_of(expected.view(), i)));
      CHECK(largest <= tolerance);
    }
  }
}

TEST_CASE("stages refuse bad settings and time steps, and leave the state alone") {
  const ErrorCode bad = ErrorCode::invalid_argument;
  const cb::BlendTree tree = tree_of({{}, {}});
  Weights in{0.5f, 0.5f};
  Weights state{1, 0};
  for (const float dt : {-0.1f, NAN, INFINITY}) {
    check_refused(cb::blend_to_target({SmoothingMode::lerp, 1}, dt, row(in), {row(state)}), bad, "dt is");
    check_refused(cb::advance_phase(tree, dt, row(in), pair(state).y), bad, "must be finite and not negative");
    check_refused(cb::follow_velocity({}, dt, pair(in), pair(state)), bad, "dt is");
    check_refused(cb::smooth_input(1, {}, dt, in, state), bad, "dt is");
  }
  check_refused(cb::blend_to_target({SmoothingMode::linear, -1}, 1, row(in), {row(state)}), bad,
                "smoothing.value is -1");
  check_refused(cb::blend_to_target({SmoothingMode::spring}, 1, row(in), {row(state)}), ErrorCode::size_mismatch,
                "state.rates has 0 columns");
  check_refused(cb::follow_velocity({-2}, 1, pair(in), pair(state)), bad, "turn_rate is -2");
  check_refused(cb::apply_dead_zone({NAN}, pair(state)), bad, "dead_zone.radius is nan");
  check_refused(cb::to_local(pair(in), pair(in), INFINITY, pair(state)), bad, "unit scale is inf");
  check_refused(cb::smooth_input(1, cb::Axis{1, 1}, 1, in, state), bad, "axis.min must be below");
  check_refused(cb::advance_phase(tree, 1, row(in), state), ErrorCode::size_mismatch, "phases has 2 characters");
  CHECK(state == Weights{1, 0});

  cb::WeightBuffer wide(257, 32);
  cb::WeightBuffer wide_state(257, 32);
  CHECK(cb::blend_to_target({}, 1, wide.view(), {wide_state.view()}));
  check_refused(cb::blend_to_target({}, 1, wide.view().slice(0, 5), {wide_state.view().slice(0, 5)}),
                ErrorCode::limit_exceeded, "more than 256 columns");
}
