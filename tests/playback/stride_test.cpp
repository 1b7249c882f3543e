// Stride matching, root motion and facing.
#include "tests/playback/actor.hpp"

using namespace test;
using cb::Loop;

namespace {

const cb::CrowdDesc matching{.stride = {0.5f, 2}};

/// The ground that a clip covers in the first quarter of a second, when it plays alone.
Weights ground_of(const cb::ClipDesc& clip, const Variant& variant) {
  Actor actor(line_of({clip}), variant);
  actor.step(0.25f);
  return {actor.rightward(), actor.ahead()};
}

/// Gaits at rising speeds from 0.5 to 4 or more, with any durations, each of which covers about its own speed.
cb::BlendSpaceDesc random_gaits(Random& random) {
  cb::BlendSpaceDesc desc = line_of({{.duration = 8, .sync = false}});
  while (desc.clips.back().position.x < 4) {
    const float speed = desc.clips.back().position.x + random.between(0.5f, 2);
    const float sign = random.below(3) == 0 ? -1 : 1;
    desc.clips.push_back({.position = {speed, 0},
                          .duration = random.between(0.6f, 1.4f),
                          .speed = sign * random.between(0.8f, 1.2f),
                          .velocity = {0, sign * speed * random.between(0.8f, 1.2f)}});
  }
  return desc;
}

/// The root motion that the formula gives for a frame's weights, in a tree of looping leaves with no states.
/// The update played `seconds`, and all so far `elapsed`.
Weights expected_ground(const Actor& actor, double seconds, double elapsed) {
  const Weights weights = actor.weights();
  const double cycles = actor.duration() > 0 ? seconds / actor.duration() : 0;
  double x = 0;
  double y = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const cb::Leaf& leaf = actor.crowd.tree().leaves()[i];
    if (leaf.duration == 0 || leaf.speed == 0) continue;
    double played = leaf.sync ? std::copysign(leaf.duration, leaf.speed) * cycles : leaf.speed * seconds;
    if (leaf.loop == Loop::ping_pong) {
      const double own_pace = std::abs(leaf.speed) / (2.0 * leaf.duration);
      const double position = leaf.sync ? actor.phase() : elapsed * own_pace;
      played = time_at(leaf, position) - time_at(leaf, position - (leaf.sync ? cycles : seconds * own_pace));
    }
    played *= weights[i];
    x += played * (leaf.mirror ? -leaf.velocity.x : leaf.velocity.x);
    y += played * leaf.velocity.y;
  }
  return {static_cast<float>(x), static_cast<float>(y)};
}

}  // namespace

TEST_CASE("root motion follows a clip's velocity, speed and mirror, synced or not") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  for (const bool sync : {true, false}) {
    CAPTURE(sync);
    const auto ground = [&](cb::ClipDesc clip) {
      clip.sync = sync;
      clip.velocity = {1, 2};
      return ground_of(clip, variant);
    };
    CHECK(ground({.duration = 3}) == Mix{0.25f, 0.5f});
    CHECK(ground({.duration = 0.1f, .speed = 2}) == Mix{0.5f, 1});
    CHECK(ground({.speed = -2}) == Mix{-0.5f, -1});
    CHECK(ground({.mirror = true}) == Mix{-0.25f, 0.5f});
    CHECK(ground({.speed = -1, .mirror = true}) == Mix{0.25f, -0.5f});
    CHECK(ground({.loop = Loop::ping_pong}) == Mix{0.25f, 0.5f});
    CHECK(ground({.duration = 0}) == Mix{0, 0});
    CHECK(ground({.speed = 0}) == Mix{0, 0});
  }
}

TEST_CASE("a one-shot covers ground until it ends, and no more") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  for (const bool sync : {true, false}) {
    CAPTURE(sync);
    Actor actor(line_of({{.sync = sync, .loop = Loop::once, .velocity = {0, 2}}}), variant);
    CHECK(actor.step(0.75f).ahead() == Near{1.5});
    CHECK(actor.step(0.75f).ahead() == Near{0.5});
    CHECK(actor.step(0.75f).ahead() == 0);
    Actor late(line_of({{.offset = 0.75f, .sync = sync, .loop = Loop::once, .velocity = {0, 2}}}), variant);
    CHECK(late.step(0.5f).ahead() == Near{0.5});
    CHECK(late.step(0.25f).ahead() == 0);
  }
}

TEST_CASE("root motion follows the rate, and setting the phase covers none") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(line_of({{.velocity = {0, 2}}, {.sync = false, .velocity = {4, 0}}}), variant);
  actor.set("v", 0.5f).set_rate(-2).step(0.25f);
  CHECK(Weights{actor.rightward(), actor.ahead()} == Mix{-1, -0.5f});
  actor.set_rate(1).set_phase(0.1f).step(0);
  CHECK(Weights{actor.rightward(), actor.ahead()} == Mix{0, 0});
}

TEST_CASE("in a fade each state covers its share of ground at the common pace") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(states_of({{.velocity = {0, 2}}, {.duration = 3, .velocity = {4, 0}, .fade = 1}}), variant);
  actor.step(0.1f).enter(1).step(0.25f);
  // A quarter of a second at 0.25/3 + 0.75/1 cycles a second is 5/24 of a cycle.
  CHECK(Weights{actor.rightward(), actor.ahead()} == Mix{0.625f, 0.3125f});
}

TEST_CASE("the ground of a transition depends on the step by half a step's worth of the change in speed") {
  const Variant variant = GENERATE(from_range(variants()));
  for (const int steps : {2, 16}) {
    CAPTURE(variant, steps);
    Actor actor(states_of({{}, {.velocity = {0, 3}, .fade = 0.5f}}), variant);
    const float dt = 0.5f / static_cast<float>(steps);
    double covered = 0;
    for (int step = 0; step < steps; ++step) covered += actor.enter(1).step(dt).ahead();
    CHECK(covered == Near{0.75 + 3 * dt / 2});
  }
}

TEST_CASE("a ping-pong clip covers ground backwards on its way back") {
  const Variant variant = GENERATE(from_range(variants()));
  struct Pacing {
    cb::ClipDesc clip;
    float rate;
    /// The clip time that it plays in updates of 0.75, 0.75, 0.25, 2 and 4.5 seconds.
    Weights played;
  };
  const Pacing pacings[] = {{{}, 1, {0.75f, -0.25f, -0.25f, 0, 0}},
                            {{.mirror = true}, -1, {0.75f, -0.25f, -0.25f, 0, 0}},
                            {{.offset = 0.5f}, 1, {-0.75f, 0.25f, 0.25f, 0, 0}},
                            {{.speed = -1, .offset = 0.25f}, 1, {-0.25f, 0.75f, -0.25f, 0, -0.5f}},
                            {{.duration = 2, .speed = 0.5f}, 2, {0.75f, 0.75f, 0.25f, -1.5f, 0}}};
  for (auto [clip, rate, played] : pacings) {
    for (const bool sync : {true, false}) {
      CAPTURE(variant, sync, clip.speed, clip.offset, rate);
      clip.sync = sync;
      clip.loop = Loop::ping_pong;
      clip.velocity = {1, 2};
      Actor actor(line_of({clip}), variant);
      auto seconds = played.begin();
      for (const float dt : {0.75f, 0.75f, 0.25f, 2.0f, 4.5f}) {
        CHECK(actor.set_rate(rate).step(dt).ahead() == Near{2 * *seconds});
        CHECK(actor.rightward() == Near{clip.mirror ? -*seconds : *seconds});
        ++seconds;
      }
    }
  }
}

TEST_CASE("a blend covers too little ground, and stride matching makes that up within its limits") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor plain(gaits(), variant);
  CHECK(plain.set("v", 3).step(0.25f).ahead() == Near{0.625});
  CHECK(plain.phase() == Near{0.25});
  struct Pace {
    float speed, duration, phase, ahead;
  };
  for (const Pace pace : {Pace{3, 1, 0.3f, 0.75f}, Pace{6, 0.75f, 0.4f, 1.5f}, Pace{0.5f, 1.25f, 0.2f, 0.125f},
                          Pace{50, 0.75f, 2 / 3.0f, 2.5f}}) {
    CAPTURE(pace.speed);
    Actor actor(gaits(), variant, matching);
    CHECK(actor.set("v", pace.speed).step(0.25f).duration() == Near{pace.duration});
    CHECK(actor.phase() == Near{pace.phase});
    CHECK(actor.ahead() == Near{pace.ahead});
  }
}

TEST_CASE("the matched pace has a lower limit, takes the rate, and is the plain one for clips that stay in place") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor walker(line_of({{.velocity = {0, 1}}}), variant, matching);
  CHECK(walker.set("v", 0.1f).step(0.25f).phase() == Near{0.125});
  CHECK(walker.set("v", -3).step(0.25f).phase() == Near{0.25});
  CHECK(walker.set("v", NAN).step(0.25f).phase() == Near{0.375});
  CHECK(walker.set("v", 1.5f).set_rate(0.5f).step(0.5f).phase() == Near{0.75});
  Actor stander(line_of({{}, {.sync = false, .velocity = {0, 1}}}), variant, matching);
  CHECK(stander.set("v", 0.75f).step(0.25f).phase() == Near{0.25});
  CHECK(stander.ahead() == Near{0.1875});
}

TEST_CASE("stride matching takes the part of the movement along the stride, before it is shaped or smoothed") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc diagonal{.clips = {{.position = {1, 1}, .velocity = {0.6f, 0.8f}}}};
  for (const cb::Conditioning& conditioning :
       {cb::Conditioning{}, cb::Conditioning{.dead_zone = {5}},
        cb::Conditioning{.dead_zone = {0, cb::InputLength::unit}}, cb::Conditioning{.smoothing_speed = 0.1f}}) {
    Actor actor(diagonal, variant, {.conditioning = conditioning, .stride = matching.stride});
    CHECK(actor.set("x", 2).set("y", 0.5f).step(0.25f).phase() == Near{0.4});
  }
}

TEST_CASE("with a following facing, stride matching takes the local movement, and the frame gives the facing") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(strafing(cb::Algorithm::bilinear), variant,
              {.conditioning = {.following = cb::Following{}, .unit_scale = 0.01f}, .stride = matching.stride});
  const cb::Vectors<const float> facing = actor.crowd.frame().facing;
  CHECK(Weights{facing.x[0], facing.y[0]} == Mix{0, 0});
  actor.set("x", -90).set("y", 120).step(0.25f);
  CHECK(Weights{facing.x[0], facing.y[0]} == Mix{-0.6f, 0.8f});
  CHECK(actor.rightward() == Near{0});
  CHECK(actor.ahead() == Near{0.375});
}

TEST_CASE("a state that fades in is matched as if it played alone, and the outgoing one brings its matched pace") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(states_of({{.space = nest(line_of({{.velocity = {0, 1}}}))}, {.velocity = {0, 2}, .fade = 1}}), variant,
              matching);
  actor.set("v", 1.5f).step(0.1f).enter(1).step(0.2f);
  CHECK(actor.time(0) == Near{0.15 + 0.2 * (0.2 * 0.75 + 0.8 * 1.5)});
  CHECK(actor.time(1) == Near{0.42});
  CHECK(actor.ahead() == Near{0.27 * (0.2 * 2 + 0.8 * 1)});
}

TEST_CASE("stride matching leaves a one-shot its own pace, whatever the movement") {
  const Variant variant = GENERATE(from_range(variants()));
  for (const float speed : {0.0f, 9.0f, -2.0f}) {
    for (const cb::ClipDesc& roll : {cb::ClipDesc{.duration = 2, .velocity = {0, 3}},
                                     cb::ClipDesc{.duration = 4, .offset = 0.5f, .mirror = true, .velocity = {1, 3}},
                                     cb::ClipDesc{.duration = 2, .speed = -1, .velocity = {0, -3}}}) {
      CAPTURE(variant, speed, roll.speed, roll.offset);
      // With a lowest factor of 0, a matched clip would stand still.
      Actor actor(
          states_of({{.space = nest(gaits())}, {.space = nest(line_of({roll})), .loop = Loop::once, .fade = 0}}),
          variant, {.stride = {0, 4}});
      CHECK(actor.set("v", speed).enter(1).step(0.5f).progress() == Near{0.25});
      CHECK(actor.ahead() == Near{1.5});
      CHECK(actor.step(1.5f).progress() == 1);
    }
  }
}

TEST_CASE("only repeating loops make up the stride, and only loops are matched to it") {
  const Variant variant = GENERATE(from_range(variants()));
  for (const Loop loop : {Loop::once, Loop::ping_pong}) {
    CAPTURE(variant, loop);
    const cb::ClipDesc other{.duration = loop == Loop::once ? 1 : 0.5f, .loop = loop, .velocity = {0, 5}};
    Actor blend(line_of({{.velocity = {0, 0.625f}}, other}), variant, matching);
    // The stride is 0.3125 a cycle, so a movement of 0.5 takes 1.6 cycles a second.
    CHECK(blend.set("v", 0.5f).step(0.25f).phase() == Near{0.4});
    CHECK(blend.time(1) == Near{loop == Loop::once ? 0.25 : 0.4});
    Actor alone(line_of({other}), variant, matching);
    CHECK(alone.set("v", 0.5f).step(0.25f).time(0) == Near{0.25});
  }
}

TEST_CASE("root motion sums to the distance walked while the pace is within its limits") {
  const Variant variant = GENERATE(from_range(variants()));
  for (const cb::SmoothingMode mode :
       {cb::SmoothingMode::none, cb::SmoothingMode::lerp, cb::SmoothingMode::linear, cb::SmoothingMode::spring}) {
    CAPTURE(variant, mode);
    Random random(static_cast<std::uint64_t>(mode));
    Actor actor(random_gaits(random), variant, {.smoothing = full_settings(mode).smoothing, .stride = {0, 1e6f}});
    float speed = 1;
    actor.set("v", speed).step(1);
    double walked = 0;
    double covered = 0;
    for (int frame = 0; frame < 100; ++frame) {
      if (random.below(12) == 0) speed = random.between(0.3f, 6);
      const float dt = random.between(0.005f, 0.04f);
      covered += actor.set("v", speed).step(dt).ahead();
      walked += double{speed} * dt;
    }
    CHECK(covered / walked == Near{1});
  }
}

TEST_CASE("in random trees, root motion is what the formula gives for the frame's weights") {
  const Variant variant = GENERATE(from_range(variants({0, 3})));
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    CAPTURE(variant, seed);
    Random random(seed);
    cb::BlendSpaceDesc desc = random_space(random, 1);
    for (cb::ClipDesc& clip : desc.clips) clip.loop = clip.loop == Loop::once ? Loop::repeat : clip.loop;
    Actor actor(desc, variant, {.smoothing = {cb::SmoothingMode::spring}});
    float worst = 0;
    double elapsed = 0;
    for (int frame = 0; frame < 40; ++frame) {
      if (random.below(6) == 0) retarget(actor.crowd, actor.self, random);
      const float rate = random.between(-2, 2);
      actor.set_rate(rate).step(0.05f);
      elapsed += 0.05 * rate;
      const Weights expected = expected_ground(actor, 0.05 * rate, elapsed);
      worst = std::max(worst, distance({actor.rightward(), actor.ahead()}, expected));
    }
    CHECK(worst <= tolerance);
  }
}
