#include "tests/crowd/fixtures.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/refusal.hpp"

using namespace test;
using cb::ErrorCode;
using cb::SmoothingMode;

namespace {

constexpr cb::Parameter x{0};
constexpr cb::Parameter y{1};

/// A crowd of full_settings() on nested_compass(), run with the public stages over buffers of our own.
struct ByHand {
  ByHand(const cb::BlendTree& blend_tree, const cb::CrowdDesc& desc, std::size_t size)
      : tree(blend_tree),
        settings(desc),
        facing(2, size),
        smoothed(3, size),
        weights(6, size),
        rates(6, size),
        phases(size),
        active(3, size),
        times(3, size) {}

  void update(cb::WeightBuffer parameters, float dt, bool first) {
    const cb::Options options{settings.kernel};
    const cb::Conditioning& conditioning = settings.conditioning;
    const cb::Vectors<float> movement{parameters.view().column(0), parameters.view().column(1)};
    const cb::Vectors<float> heading{facing.view().column(0), facing.view().column(1)};
    must(cb::follow_velocity(*conditioning.following, dt, movement, heading, options));
    must(cb::to_local(movement, heading, conditioning.unit_scale, movement, options));
    must(cb::apply_dead_zone(conditioning.dead_zone, movement, options));
    std::vector<cb::Strided<const float>> inputs;
    for (std::size_t p = 0; p < 3; ++p) {
      must(cb::smooth_input(conditioning.smoothing_speed, {}, first ? 1e9f : dt, parameters.clip(p),
                            smoothed.view().column(p), options));
      inputs.emplace_back(smoothed.clip(p));
    }
    cb::WeightBuffer targets(6, phases.size());
    must(cb::evaluate(tree, inputs, targets.view(), options));
    if (first) weights = targets;
    must(cb::blend_to_target(settings.smoothing, dt, targets.view(), {weights.view(), rates.view()}, options));
    if (!first) must(cb::advance_phase(tree, dt, weights.view(), phases, {}, options));
    must(cb::select_active(weights.view(), active.view(), settings.truncation, options));
    must(cb::clip_times(tree, phases, active.view().clips, times.view(), options));
  }

  cb::BlendTree tree;
  cb::CrowdDesc settings;
  cb::WeightBuffer facing, smoothed, weights, rates;
  Weights phases;
  cb::ActiveBuffer active;
  cb::WeightBuffer times;
};

/// The first promise that a frame breaks, or "".
std::string broken_frame_promise(const cb::Crowd& crowd) {
  const cb::CrowdFrame frame = crowd.frame();
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    if (!(frame.phases[i] >= 0 && frame.phases[i] < 1 && std::isfinite(frame.durations[i]))) return "phase";
    double sum = 0;
    for (const float weight : row_of(frame.weights, i)) {
      if (!(weight >= 0 && weight <= 1) || std::fpclassify(weight) == FP_SUBNORMAL) return "weight";
      sum += weight;
    }
    if (std::abs(sum - 1) > tolerance) return "sum";
    for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
      const float time = frame.active_times(slot, i);
      if (!(time >= 0 && time <= crowd.tree().leaves()[frame.active_clips(slot, i)].duration)) return "time";
    }
  }
  return misranked(frame.weights, frame.active_clips, frame.active_weights, cb::Truncation::plain);
}

/// Characters come and go and get wild inputs and time steps, while one walks on undisturbed, as its twin does alone.
void churn(SmoothingMode mode, int frames) {
  cb::Crowd crowd = make_crowd(nested_compass(), full_settings(mode), 6);
  cb::Crowd alone = make_crowd(nested_compass(), full_settings(mode), 1);
  const cb::Character walker = must(crowd.add());
  Random random(13);
  const float wild[] = {NAN, -INFINITY, 1e13f, 1e12f, 1e-40f, 0};
  const float steps[] = {0, 1e-30f, 1e-5f, 1, 1e9f, 3e38f};
  std::string fault;
  for (int frame = 0; frame < frames; ++frame) {
    const cb::Character someone = must(crowd.character_at(random.below(crowd.size())));
    const cb::Parameter parameter{static_cast<std::uint32_t>(random.below(3))};
    const float value = random.below(10) == 0 ? wild[random.below(6)] : random.between(-2, 2);
    must(crowd.set(someone, parameter, value));
    if (someone == walker) must(alone.set(must(alone.character_at(0)), parameter, value));
    if (someone != walker && random.below(20) == 0) must(crowd.remove(someone));
    if (crowd.size() < 8 && random.below(10) == 0) must(crowd.add(random.between(0, 0.99f)));

    const float dt = random.below(100) == 0 ? steps[random.below(6)] : 1 / 60.0f;
    must(crowd.update(dt));
    must(alone.update(dt));
    fault = broken_frame_promise(crowd);
    const std::size_t index = must(crowd.index_of(walker));
    if (!same_bits(crowd.frame().weights.slice(index, 1), alone.frame().weights) ||
        crowd.frame().phases[index] != alone.frame().phases[0]) {
      fault = "the walker was disturbed";
    }
    if (!fault.empty()) break;
  }
  CHECK_THAT(fault, Catch::Matchers::Equals(""));
}

}  // namespace

TEST_CASE("a new character starts at its target and its phase, and left to right never plays forward") {
  cb::Crowd crowd = make_crowd(compass(), {.smoothing = {SmoothingMode::linear, 1}, .active_slots = 2}, 0);
  const cb::Character one = must(crowd.add(0.5f));
  CHECK(row_of(crowd.frame().weights, 0) == Weights{1, 0, 0, 0, 0});
  CHECK(crowd.frame().active_times(0, 0) == 1);
  must(crowd.set(one, x, -1));
  must(crowd.update(0.25f));
  CHECK(row_of(crowd.frame().weights, 0) == Weights{0, 0, 0, 1, 0});
  CHECK(crowd.frame().phases[0] == 0.5f);

  must(crowd.set(one, x, 1));
  must(crowd.update(0.25f));
  const cb::CrowdFrame frame = crowd.frame();
  CHECK(row_of(frame.weights, 0) == Weights{0, 0.25f, 0, 0.75f, 0});
  CHECK((frame.active_clips(0, 0) == 3 && frame.active_clips(1, 0) == 1 && frame.durations[0] == 1));
  CHECK(row_of(frame.active_times, 0) == Weights{0.75f, 0.75f});
}

TEST_CASE("a crowd's frame is the public stages in order, bit for bit, on every kernel") {
  cb::CrowdDesc settings =
      full_settings(GENERATE(SmoothingMode::none, SmoothingMode::lerp, SmoothingMode::linear, SmoothingMode::spring));
  settings.kernel = GENERATE(from_range(kernels_for(cb::Algorithm::linear)));
  cb::Crowd crowd = make_crowd(nested_compass(), settings, 150);
  ByHand by_hand(crowd.tree(), settings, crowd.size());
  Random random(14);
  for (int frame = 0; frame < 8; ++frame) {
    cb::WeightBuffer parameters(3, crowd.size());
    for (std::uint32_t p = 0; p < 3; ++p) {
      for (std::size_t i = 0; i < crowd.size(); ++i)
        parameters.view()(p, i) = i % 50 == p % 2 ? NAN : random.between(-2, 2);
      must(crowd.set({p}, parameters.clip(p)));
    }
    CHECK(must(crowd.update(0.02f)).invalid_inputs == 6);
    by_hand.update(parameters, 0.02f, frame == 0);
    CHECK(same_bits(crowd.frame().weights, by_hand.weights.view()));
    CHECK(same_bits(crowd.frame().active_weights, by_hand.active.view().weights));
    CHECK(same_bits(crowd.frame().active_times, by_hand.times.view()));
  }
}

TEST_CASE("handles stay with their characters, and stale ones are refused") {
  cb::Crowd crowd = make_crowd(compass(), {}, 0);
  std::vector<cb::Character> all(200);
  for (int i = 0; i < 200; ++i) all[i] = must(crowd.add(static_cast<float>(i) / 256));
  must(crowd.set(all[199], y, NAN));
  for (int i = 0; i < 200; i += 3) must(crowd.remove(all[i]));
  for (int i = 1; i < 200; i += 3)
    CHECK(crowd.frame().phases[must(crowd.index_of(all[i]))] == static_cast<float>(i) / 256);
  CHECK(must(crowd.update(0)).invalid_inputs == 1);
  must(crowd.remove(all[199]));
  CHECK(must(crowd.update(0)).invalid_inputs == 0);

  const cb::Character reused = must(crowd.add());
  CHECK(reused.slot == all[199].slot);
  CHECK(must(crowd.character_at(crowd.size() - 1)) == reused);
  check_refused(crowd.remove(all[199]), ErrorCode::stale_handle, "it was removed or never added");
  check_refused(crowd.set(all[0], x, 1), ErrorCode::stale_handle, "character 0, generation 1");
  check_refused(crowd.index_of({}), ErrorCode::stale_handle, "not in the crowd");
  check_refused(crowd.index_of({9999, 1}), ErrorCode::stale_handle, "not in the crowd");
}

TEST_CASE("motion and doubles are read in place from the caller's structs") {
  struct Agent {
    double vx, vy, fx, fy;
  };
  const std::vector<Agent> agents{{0, 50, 1, 0}, {-100, 0, -1, 0}};
  cb::Crowd crowd = make_crowd(compass(), {.conditioning = {.unit_scale = 0.01f}}, 3);
  must(crowd.set_motion(cb::Vectors<const double>{{agents, &Agent::vx}, {agents, &Agent::vy}},
                        {{agents, &Agent::fx}, {agents, &Agent::fy}}, 1));
  must(crowd.set(x, cb::Strided<const double>(agents, &Agent::fx).slice(0, 1)));
  must(crowd.update(0));
  CHECK(row_of(crowd.frame().weights, 0) == Weights{0, 1, 0, 0, 0});
  CHECK(row_of(crowd.frame().weights, 1) == Weights{0.5f, 0, 0, 0.5f, 0});
  CHECK(row_of(crowd.frame().weights, 2) == Weights{0, 0, 1, 0, 0});
}

TEST_CASE("a crowd smooths a wrapped parameter the short way, and a direct tree without normalising") {
  cb::BlendSpaceDesc turn = describe(cb::Algorithm::linear, {{-180, 0}, {0, 0}, {180, 0}});
  turn.axes[0] = cb::Axis{-180, 180, true};
  cb::Crowd turning = make_crowd(turn, {.conditioning = {.smoothing_speed = 1}}, 1);
  cb::Crowd direct = make_crowd({.algorithm = cb::Algorithm::direct, .clips = {{.parameter = "a"}}},
                                {.smoothing = {SmoothingMode::lerp, 1}}, 1);
  for (const float value : {135.0f, -135.0f}) {
    must(turning.set(x, Weights{value}));
    must(direct.set(x, Weights{value}));
    must(turning.update(0.25f));
    must(direct.update(0.25f));
  }
  CHECK(distance(row_of(turning.frame().weights, 0), {0, 0.125f, 0.875f}) < 1e-6f);
  CHECK(direct.frame().weights(0, 0) == 101.25f);
}

TEST_CASE("an input with an invalid half is (0, 0) in any space, whatever the conditioning") {
  cb::BlendSpaceDesc desc{
      .algorithm = cb::Algorithm::linear, .parameters = {"gait", ""}, .clips = {{.space = nest(compass())}}};
  const cb::Conditioning conditioning = GENERATE(cb::Conditioning{}, cb::Conditioning{.smoothing_speed = 5},
                                                 cb::Conditioning{.movement = {"x", "gait"}, .dead_zone = {0.1f}});
  cb::Crowd crowd = make_crowd(desc, {.conditioning = conditioning}, 2);
  must(crowd.set(must(crowd.tree().find_parameter("x")), Weights{NAN, 0}));
  must(crowd.set(must(crowd.tree().find_parameter("y")), Weights{1.4f, 1.4f}));
  CHECK(must(crowd.update(0.1f)).invalid_inputs == 1);
  CHECK(row_of(crowd.frame().weights, 0) == Weights{1, 0, 0, 0, 0});
  CHECK(row_of(crowd.frame().weights, 1) == Weights{0, 0, 1, 0, 0});
}

TEST_CASE("a velocity that the unit scale makes invalid is counted, once") {
  const cb::Kernel kernel = GENERATE(from_range(kernels_for(cb::Algorithm::linear)));
  cb::Crowd crowd = make_crowd(
      nested_compass(), {.conditioning = {.following = cb::Following{}, .unit_scale = 1e6f}, .kernel = kernel}, 3);
  must(crowd.set(x, Weights{1e7f, 1e7f, 1}));
  must(crowd.set({2}, Weights{0, NAN, 0}));
  CHECK(must(crowd.update(0.1f)).invalid_inputs == 2);
  CHECK(row_of(crowd.frame().weights, 0) == Weights{1, 0, 0, 0, 0, 0});
}

TEST_CASE("trees of any width run in a crowd") {
  const std::size_t width = GENERATE(6, 12, 20);
  cb::BlendSpaceDesc desc = describe(cb::Algorithm::angular, ring_with_idle(width - 1));
  const auto below = nest(desc);
  for (cb::ClipDesc& clip : desc.clips) clip.space = below;
  cb::Crowd crowd = make_crowd(desc, full_settings(), 130);
  Random random(15);
  for (int frame = 0; frame < 3; ++frame) {
    stir(crowd, random);
    must(crowd.update(0.05f));
  }
  CHECK(broken_frame_promise(crowd).empty());
}

TEST_CASE("parallel updates of one crowd or several give the same bits", "[threads]") {
  const auto make = [](int which) {
    cb::Crowd crowd = which == 0 ? make_crowd(nested_compass(), full_settings(), 5000)
                                 : make_crowd(compass(), {}, which == 1 ? 70 : 0);
    Random random(16);
    must(crowd.update(0));
    stir(crowd, random);
    return crowd;
  };
  cb::Crowd together[] = {make(0), make(1), make(2)};
  cb::Crowd* const list[] = {&together[0], &together[1], &together[2]};
  std::size_t invalid = must(cb::update_parallel(list, 0.1f)).invalid_inputs;
  for (int which = 0; which < 3; ++which) {
    cb::Crowd serial = make(which);
    cb::Crowd parallel = make(which);
    invalid -= must(serial.update(0.1f)).invalid_inputs;
    must(parallel.update_parallel(0.1f));
    CHECK((serial.save() == parallel.save() && serial.save() == together[which].save()));
  }
  CHECK(invalid == 0);
}

TEST_CASE("a crowd with room allocates nothing, and takes at most 160 bytes a character") {
  const cb::CrowdDesc settings{
      .conditioning = {.dead_zone = {0.1f}}, .smoothing = {SmoothingMode::spring}, .capacity = 10'000};
  cb::Crowd crowd = make_crowd(describe(cb::Algorithm::angular, square()), settings, 0);
  const Weights values(9999, 0.5f);
  CHECK(allocations_in([&] {
          while (crowd.size() < 10'000) must(crowd.add());
          must(crowd.remove(must(crowd.character_at(7))));
          must(crowd.set(x, values));
          must(crowd.update(0.1f));
        }) == 0);
  CHECK(crowd.memory_use() <= 160 * std::size_t{10'000});
  CHECK(crowd.memory_use() > 140 * std::size_t{10'000});
}

TEST_CASE("a crowd refuses bad settings and calls, and changes nothing") {
  const ErrorCode bad = ErrorCode::invalid_argument;
  cb::Crowd crowd = make_crowd(compass(), full_settings(), 2);
  const cb::BlendTree& tree = crowd.tree();
  check_refused(cb::Crowd::create(tree, {.active_slots = 9}), bad, "active_slots is 9");
  check_refused(cb::Crowd::create(tree, {.smoothing = {SmoothingMode::spring, NAN}}), bad, "smoothing.value is nan");
  check_refused(cb::Crowd::create(tree, {.conditioning = {.smoothing_speed = -1}}), bad, "smoothing speed is -1");
  check_refused(cb::Crowd::create(tree, {.conditioning = {.movement = {"x", "z"}}}), ErrorCode::not_found,
                "no parameter \"z\"");
  check_refused(cb::Crowd::create(tree, {.capacity = SIZE_MAX}), ErrorCode::limit_exceeded, "holds up to 2^30");
  check_refused(cb::Crowd::create(must(cb::BlendTree::build(describe(cb::Algorithm::linear, {{}}))), full_settings()),
                ErrorCode::unsupported, "needs two movement parameters");

  const std::vector<std::byte> before = crowd.save();
  Weights three(3, 1);
  for (const float dt : {-1.0f, NAN, INFINITY}) check_refused(crowd.update(dt), bad, "dt is");
  check_refused(crowd.add(1), bad, "phase is 1");
  check_refused(crowd.character_at(2), bad, "no index 2 in a crowd of 2");
  check_refused(crowd.set(x, three), ErrorCode::size_mismatch, "3 values from index 0 do not fit a crowd of 2");
  check_refused(crowd.set({2}, three), bad, "parameter 2 is not one of the tree's 2");
  check_refused(crowd.set_motion(cb::Vectors<const float>{three, three}, {three, three}), ErrorCode::unsupported,
                "keeps its own facing");
  cb::Crowd* const twice[] = {&crowd, &crowd, nullptr};
  check_refused(cb::update_parallel(twice, 1), bad, "crowd 1 of the list is a repeat");
  check_refused(cb::update_parallel(std::span(twice).subspan(1), 1), bad, "crowd 1 of the list is null");
  CHECK(crowd.save() == before);
}

TEST_CASE("churn and invalid inputs keep every promise") {
  churn(GENERATE(SmoothingMode::none, SmoothingMode::lerp, SmoothingMode::linear, SmoothingMode::spring), 500);
}

TEST_CASE("100,000 frames of churn and invalid inputs keep every promise", "[.long]") {
  churn(GENERATE(SmoothingMode::lerp, SmoothingMode::linear, SmoothingMode::spring), 100'000);
}
