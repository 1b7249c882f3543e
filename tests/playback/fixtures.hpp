// Trees, settings and histories that use states, clocks, strides and slots. They call no function of libm, so that
// their results can be pinned.
#pragma once

#include "tests/crowd/fixtures.hpp"

namespace test {

inline constexpr float frame_time = 1 / 60.0f;

inline std::vector<cb::ClipEvent> footfalls(float left = 0.1f, float right = 0.6f) {
  return {{"left", left}, {"right", right}};
}

/// Its parameter is "state".
inline cb::BlendSpaceDesc states_of(std::vector<cb::ClipDesc> clips) {
  return {.algorithm = cb::Algorithm::states, .parameters = {"state", ""}, .clips = std::move(clips)};
}

/// A `linear` space with the clips at 0, 1, 2 and so on.
inline cb::BlendSpaceDesc line_of(std::vector<cb::ClipDesc> clips, const std::string& parameter = "v") {
  for (std::size_t i = 0; i < clips.size(); ++i) clips[i].position.x = static_cast<float>(i);
  return {.algorithm = cb::Algorithm::linear, .parameters = {parameter, ""}, .clips = std::move(clips)};
}

/// A long idle that is not synced, a walk and a run, at speeds "v" of 0, 1 and 5.
inline cb::BlendSpaceDesc gaits() {
  cb::BlendSpaceDesc desc = line_of({{.name = "idle", .duration = 8, .sync = false},
                                     {.name = "walk", .duration = 1.25f, .velocity = {0, 1}, .events = footfalls()},
                                     {.name = "run", .duration = 0.75f, .velocity = {0, 5}, .events = footfalls()}});
  desc.clips[2].position.x = 5;
  return desc;
}

/// square(), where each clip covers the ground of its position and the middle one idles at its own pace.
inline cb::BlendSpaceDesc strafing(cb::Algorithm algorithm, float duration = 1) {
  cb::BlendSpaceDesc desc = describe(algorithm, square());
  for (cb::ClipDesc& clip : desc.clips) {
    clip.duration = duration;
    clip.velocity = clip.position;
    clip.events = footfalls(0.1f + clip.position.x / 32, 0.6f + clip.position.y / 32);
  }
  desc.clips[4] = {.name = "idle", .duration = 8, .sync = false};
  return desc;
}

/// Five states with every kind of clock. Its parameters are "state", "x", "y" and "v".
inline cb::BlendSpaceDesc repertoire() {
  cb::BlendSpaceDesc upright = strafing(cb::Algorithm::freeform_directional);
  upright.clips[1].speed = -1.25f;
  upright.clips[3].mirror = true;
  upright.clips[7] = {.position = {0, 1}, .offset = 0.25f, .space = nest(gaits())};
  const cb::BlendSpaceDesc gestures =
      line_of({{.duration = 0.4f, .sync = false, .loop = cb::Loop::once, .velocity = {1, 0}, .events = {{"nod", 0}}},
               {.duration = 0.3f, .loop = cb::Loop::ping_pong, .velocity = {0, 1}, .events = {{"sway", 0.5f}}},
               {.duration = 0.7f, .speed = -2, .sync = false, .loop = cb::Loop::ping_pong},
               {.duration = 0.5f, .speed = -1, .offset = 0.75f, .loop = cb::Loop::once}});
  return states_of({{.space = nest(upright)},
                    {.space = nest(strafing(cb::Algorithm::bilinear, 1.4f)), .fade = 0.4f},
                    {.name = "wave", .duration = 0.6f, .loop = cb::Loop::once, .events = {{"wave", 1}}, .fade = 0.1f},
                    {.space = nest(gestures), .fade = 0.3f},
                    {.name = "still", .duration = 0, .fade = 0}});
}

/// Every stage and every output.
inline cb::CrowdDesc all_settings(std::size_t playing, cb::SmoothingMode mode = cb::SmoothingMode::spring,
                                  const cb::Kernel& kernel = {}) {
  cb::CrowdDesc settings = full_settings(mode);
  settings.conditioning.movement = {"x", "y"};
  settings.kernel = kernel;
  settings.stride = {0.5f, 2};
  settings.playing = playing;
  settings.own_rates = true;
  settings.outputs = {.root_motion = true, .events = true, .times = playing == 0};
  return settings;
}

inline cb::ClipDesc random_leaf(Random& random) {
  constexpr float speeds[] = {1, 1, 1, 1, 1.5f, -1, -0.5f, 0};
  constexpr cb::Loop loops[] = {cb::Loop::once, cb::Loop::ping_pong, {}, {}, {}};
  cb::ClipDesc clip{.duration = random.below(16) == 0 ? 0 : random.between(0.4f, 2),
                    .speed = speeds[random.below(std::size(speeds))],
                    .offset = random.below(3) == 0 ? random.between(0, 0.9f) : 0,
                    .mirror = random.below(4) == 0,
                    .sync = random.below(4) != 0,
                    .loop = loops[random.below(std::size(loops))],
                    .velocity = {random.between(-1, 1), random.between(-1, 2)}};
  if (random.below(2) == 0) clip.events = {{"left", random.between(0, 0.4f)}, {"right", random.between(0.5f, 0.9f)}};
  return clip;
}

/// Up to `levels` spaces deep. The top one takes "x" and, unless it is `linear`, "y".
inline cb::BlendSpaceDesc random_space(Random& random, int levels, bool top = true) {
  const std::vector<cb::Algorithm> algorithms = space_algorithms();
  cb::Algorithm algorithm = algorithms[random.below(algorithms.size())];
  if (top && algorithm == cb::Algorithm::linear) algorithm = cb::Algorithm::triangulated;
  cb::BlendSpaceDesc desc{.algorithm = algorithm};
  if (!top && random.below(2) == 0) desc.parameters = {"v", "x"};
  for (const cb::Vec2 position : awkward_layout(algorithm, 10, 2 + random.below(6), random)) {
    const bool nested = levels > 1 && random.below(3) == 0;
    desc.clips.push_back(nested ? cb::ClipDesc{.space = nest(random_space(random, levels - 1, false))}
                                : random_leaf(random));
    desc.clips.back().position = position;
  }
  return desc;
}

/// Two to five states, of which the first is a space.
inline cb::BlendSpaceDesc random_states(Random& random) {
  std::vector<cb::ClipDesc> states(2 + random.below(4));
  for (std::size_t i = 0; i < states.size(); ++i) {
    const bool nested = i == 0 || random.below(3) != 0;
    states[i] = nested ? cb::ClipDesc{.space = nest(random_space(random, 2))} : random_leaf(random);
    states[i].fade = random.below(8) == 0 ? 0 : random.between(0.05f, 0.5f);
  }
  return states_of(std::move(states));
}

/// With states for an odd seed.
inline cb::BlendSpaceDesc random_tree(std::uint64_t seed) {
  Random random(seed);
  return seed % 2 == 1 ? random_states(random) : random_space(random, 3);
}

/// Gives a character valid new parameters, but leaves its state alone half of the time.
inline void retarget(cb::Crowd& crowd, cb::Character character, Random& random) {
  const cb::BlendSpaceDesc& root = crowd.tree().desc();
  for (std::uint32_t parameter = 0; parameter < crowd.tree().parameters().size(); ++parameter) {
    if (parameter > 0 || root.algorithm != cb::Algorithm::states) {
      must(crowd.set(character, {parameter}, random.between(-2, 2.5f)));
    } else if (random.below(2) == 0) {
      must(crowd.set(character, {parameter}, static_cast<float>(random.below(root.clips.size()))));
    }
  }
}

/// What a host does between two updates, to one character in `one_in`. The crowd must have its own rates.
inline void steer(cb::Crowd& crowd, Random& random, std::size_t one_in) {
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    if (random.below(one_in) != 0) continue;
    const cb::Character character = must(crowd.character_at(i));
    retarget(crowd, character, random);
    const std::size_t extra = random.below(12);
    if (extra < 3) must(crowd.set_rate(character, extra == 0 ? random.between(-2, 0) : random.between(0.5f, 2)));
    if (extra == 3) must(crowd.set_phase(character, random.between(0, 0.99f)));
    if (extra == 4) must(crowd.restart(character));
  }
}

/// The seconds of an update: mostly those of a frame, and now and then those of a hitch.
inline float random_step(Random& random) {
  return random.below(6) == 0 ? random.between(0.2f, 0.9f) : random.between(0.01f, 0.05f);
}

/// Steered updates of uneven lengths.
inline void live(cb::Crowd& crowd, std::uint64_t seed, int frames) {
  Random random(seed);
  for (int frame = 0; frame < frames; ++frame) {
    steer(crowd, random, 5);
    must(crowd.update(random.between(0.01f, 0.05f)));
  }
}

}  // namespace test
