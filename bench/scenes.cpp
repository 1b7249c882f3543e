#include "bench/scenes.hpp"

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>

namespace crowdblend::bench {
namespace {

/// Of each `linear` level, whose thresholds run from 0 to one less than this.
constexpr std::size_t branch_count = 4;
constexpr std::size_t gait_state_count = 12;
constexpr std::size_t one_shot_state_count = 4;
/// How many times a character is retargeted for each time that it draws a state.
constexpr std::size_t turns_in_state = 4;

/// What a number is drawn for, so that no two uses share their numbers.
enum class Draw { phase, rate, gait, stance, state, heading, reach, threshold, duration, footfall };

/// In [0, 1), by SplitMix64's mixing. `item` is below 2^32, and `part` below 2^24.
float draw(Draw purpose, std::uint64_t item, std::uint64_t part = 0) {
  std::uint64_t bits = (static_cast<std::uint64_t>(purpose) << 56 | part << 32 | item) + 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return static_cast<float>(bits >> 40) * 0x1p-24f;
}

/// In [-1, 1).
float jitter(Draw purpose, std::size_t item, std::size_t part) { return 2 * draw(purpose, item, part) - 1; }

/// A clip of the usual ring, turned by up to 10 degrees and scaled by up to 15%, differently in each branch.
Vec2 moved_in_branch(Vec2 usual, std::size_t branch, std::size_t clip) {
  const float angle = 0.17f * jitter(Draw::heading, branch, clip);
  const float scale = 1 + 0.15f * jitter(Draw::reach, branch, clip);
  const float along = scale * std::cos(angle);
  const float across = scale * std::sin(angle);
  return {along * usual.x - across * usual.y, across * usual.x + along * usual.y};
}

/// Idle, then eight directions at each of `speeds`, which are factors of the usual ring's.
BlendSpaceDesc branch_space(Algorithm algorithm, std::size_t branch, std::initializer_list<float> speeds) {
  const std::vector<Vec2> usual = locomotion_positions(usual_clips);
  BlendSpaceDesc desc{.algorithm = algorithm, .clips = {{.duration = 2 + draw(Draw::duration, branch)}}};
  for (const float speed : speeds) {
    for (std::size_t clip = 1; clip < usual_clips; ++clip) {
      const Vec2 position = moved_in_branch(usual[clip], branch, clip);
      desc.clips.push_back({.position = {speed * position.x, speed * position.y},
                            .duration = 1.05f + 0.25f * jitter(Draw::duration, branch, desc.clips.size())});
    }
  }
  return desc;
}

BlendSpaceDesc ring_branch(std::size_t branch) { return branch_space(Algorithm::angular, branch, {1}); }
BlendSpaceDesc polar_branch(std::size_t branch) {
  return branch_space(Algorithm::freeform_directional, branch, {0.6f, 1.4f});
}

/// A `linear` space over the branches from `first` on. Its inner thresholds are its own.
BlendSpaceDesc level(const char* parameter, std::size_t first, const std::function<BlendSpaceDesc(std::size_t)>& make) {
  BlendSpaceDesc desc{.algorithm = Algorithm::linear, .parameters = {parameter, ""}};
  for (std::size_t step = 0; step < branch_count; ++step) {
    const bool is_end = step == 0 || step + 1 == branch_count;
    const float threshold = static_cast<float>(step) + (is_end ? 0 : 0.2f * jitter(Draw::threshold, first, step));
    desc.clips.push_back({.position = {threshold, 0}, .space = std::make_shared<BlendSpaceDesc>(make(first + step))});
  }
  return desc;
}

BlendSpaceDesc stance_branch(std::size_t stance) { return level("gait", (stance + 1) * branch_count, ring_branch); }

/// A ring whose idle runs at its own pace, and whose other clips cover ground and have footfalls.
ClipDesc gait_state(std::size_t state) {
  BlendSpaceDesc ring = ring_branch(state);
  ring.clips[0].sync = false;
  for (std::size_t clip = 1; clip < ring.clips.size(); ++clip) {
    const float left = 0.1f + 0.04f * jitter(Draw::footfall, state, clip);
    ring.clips[clip].velocity = ring.clips[clip].position;
    ring.clips[clip].events = {{"left", left}, {"right", left + 0.5f}};
  }
  return {.space = std::make_shared<BlendSpaceDesc>(ring)};
}

ClipDesc one_shot_state(std::size_t state) {
  return {.duration = 1 + draw(Draw::duration, state), .loop = Loop::once, .events = {{"action", 0.4f}}};
}

/// The usual ring, whose clips cover ground.
BlendSpaceDesc usual_ring() {
  constexpr std::array<float, usual_clips> durations{2, 1, 1.05f, 1.1f, 1.2f, 1.3f, 1.25f, 1.15f, 0.95f};
  BlendSpaceDesc desc = describe(Algorithm::angular, locomotion_positions(usual_clips));
  for (std::size_t clip = 0; clip < usual_clips; ++clip) {
    desc.clips[clip].duration = durations[clip];
    desc.clips[clip].velocity = desc.clips[clip].position;
  }
  return desc;
}

/// What `crowdblend measure` writes for examples/mannequin.glb, rounded.
BlendSpaceDesc measured_space() {
  BlendSpaceDesc desc{.algorithm = Algorithm::triangulated, .clips = {{.name = "idle", .duration = 2, .sync = false}}};
  // The gait plays alone between the two speeds.
  const auto add_gait = [&](const char* name, Vec2 velocity, float duration, float left_foot, float from, float to) {
    const float speed = std::hypot(velocity.x, velocity.y);
    for (const float end : {from, to}) {
      desc.clips.push_back({.name = name,
                            .position = {velocity.x / speed * end, velocity.y / speed * end},
                            .duration = duration,
                            .offset = left_foot,
                            .velocity = velocity,
                            .events = {{"left", left_foot}, {"right", std::fmod(left_foot + 0.5f, 1.0f)}}});
    }
  };
  add_gait("walk", {0, 1.3f}, 1, 0, 0.39f, 1.9f);
  add_gait("run", {0, 3.49f}, 0.7f, 0.225f, 2.39f, 5.24f);
  add_gait("strafe_right", {0.7f, 0}, 0.8f, 0.85f, 0.21f, 5.24f);
  add_gait("backward", {0, -0.9f}, 1.1f, 0.6f, 0.27f, 5.24f);
  add_gait("strafe_left", {-0.7f, 0}, 0.8f, 0.4f, 0.21f, 5.24f);
  desc.triangles = {{0, 1, 5}, {1, 5, 2}, {2, 5, 3},  {3, 5, 4}, {4, 5, 6}, {0, 5, 7}, {5, 7, 6},  {6, 7, 8},
                    {0, 7, 9}, {7, 9, 8}, {8, 9, 10}, {0, 9, 1}, {9, 1, 2}, {9, 2, 3}, {9, 3, 10}, {10, 3, 4}};
  return desc;
}

/// A ring for each state. `parameter` is one that chosen_value() knows.
BlendSpaceDesc ring_states(const char* parameter, std::size_t count) {
  BlendSpaceDesc root{.algorithm = Algorithm::states, .parameters = {parameter, ""}};
  for (std::size_t state = 0; state < count; ++state) {
    root.clips.push_back({.space = std::make_shared<BlendSpaceDesc>(ring_branch(state))});
  }
  return root;
}

BlendSpaceDesc gaits_and_one_shots() {
  BlendSpaceDesc root{.algorithm = Algorithm::states, .parameters = {"state", ""}};
  for (std::size_t state = 0; state < gait_state_count + one_shot_state_count; ++state) {
    root.clips.push_back(state < gait_state_count ? gait_state(state) : one_shot_state(state));
  }
  return root;
}

CrowdDesc with_spring(std::size_t playing) {
  return {.conditioning = {.movement = {"x", "y"}, .dead_zone = {0.1f}},
          .smoothing = {SmoothingMode::spring, 0.2f},
          .active_slots = frame_slots,
          .playing = playing};
}

CrowdDesc walking_with_every_output() {
  CrowdDesc desc = walking_settings();
  desc.own_rates = true;
  desc.outputs = {.root_motion = true, .events = true};
  return desc;
}

Scene scene_of(const std::string& name, const BlendSpaceDesc& root, const CrowdDesc& desc) {
  return {"frame-" + name, must(BlendTree::build(root)), desc};
}

}  // namespace

Scene walking_scene() { return scene_of("measured", measured_space(), walking_settings()); }

std::vector<Scene> frame_scenes() {
  const CrowdDesc slots = with_spring(frame_slots);
  const CrowdDesc every_leaf = with_spring(0);
  std::vector<Scene> scenes{
      scene_of("kept", usual_ring(), every_leaf),
      scene_of("slots", usual_ring(), slots),
      scene_of("walking", usual_ring(), walking_settings()),
      scene_of("measured-outputs", measured_space(), walking_with_every_output()),
      scene_of("one-shots", gaits_and_one_shots(), walking_with_every_output()),
      scene_of("gaits", level("gait", 0, ring_branch), slots),
      scene_of("gaits-kept", level("gait", 0, ring_branch), every_leaf),
      scene_of("polar", level("gait", 0, polar_branch), slots),
      scene_of("stances", level("stance", 0, stance_branch), slots),
  };
  for (const std::size_t count : {1, 4, 64, 256}) {
    scenes.push_back(scene_of("states", ring_states("role", count), slots));
    if (count > 1) scenes.push_back(scene_of("changing", ring_states("state", count), slots));
  }
  return scenes;
}

Crowd filled_crowd(const Scene& scene, std::size_t size, Kernel kernel) {
  CrowdDesc desc = scene.desc;
  desc.capacity = size;
  desc.kernel = kernel;
  Crowd crowd = must(Crowd::create(scene.tree, desc));
  for (std::size_t i = 0; i < size; ++i) {
    const Character character = must(crowd.add(starting_phase(i)));
    if (desc.own_rates) must(crowd.set_rate(character, 1 + 0.1f * jitter(Draw::rate, i, 0)));
  }
  return crowd;
}

float starting_phase(std::size_t character) { return draw(Draw::phase, character); }

float chosen_value(const std::string& parameter, std::size_t states, std::size_t character, std::size_t turn) {
  if (parameter == "gait" || parameter == "stance") {
    return (branch_count - 1) * draw(parameter == "gait" ? Draw::gait : Draw::stance, character, turn);
  }
  // Each character has its own lead, so that as many change state in one frame as in the next.
  const auto lead = static_cast<std::size_t>(turns_in_state * draw(Draw::state, character));
  const std::size_t changes = parameter == "role" ? 0 : (turn + lead) / turns_in_state;
  return std::floor(static_cast<float>(states) * draw(Draw::state, character, 1 + changes));
}

}  // namespace crowdblend::bench
