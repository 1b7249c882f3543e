// Where each kind of leaf is sampled, and the rate and phase of a character.
#include "tests/playback/actor.hpp"

using namespace test;
using cb::Loop;

namespace {

/// Where a clip that plays alone is sampled at first, and after each of five steps of half a second.
Weights times_of(const cb::ClipDesc& clip, const Variant& variant) {
  Actor actor(line_of({clip}), variant);
  Weights times{actor.time(0)};
  while (times.size() < 6) times.push_back(actor.step(0.5f).time(0));
  return times;
}

struct Course {
  cb::ClipDesc clip;
  Weights times;
};

/// The end of a history in which things change only on multiples of 0.2 seconds.
Actor after_history(const cb::BlendSpaceDesc& desc, const Variant& variant, const cb::Smoothing& smoothing,
                    std::uint64_t seed, int hertz) {
  Actor actor(desc, variant, {.smoothing = smoothing});
  Random random(seed);
  for (int change = 0; change < 6; ++change) {
    steer(actor.crowd, random, 1);
    actor.step(1 / static_cast<float>(hertz), hertz / 5);
  }
  return actor;
}

}  // namespace

TEST_CASE("a leaf takes sync and loop from the clips above it") {
  const auto below = nest(line_of({{}, {.loop = Loop::ping_pong}}));
  const cb::BlendTree tree =
      must(cb::BlendTree::build(line_of({{.space = below, .sync = false, .loop = Loop::once}, {.space = below}})));
  const auto leaves = tree.leaves();
  CHECK((!leaves[0].sync && !leaves[1].sync && leaves[2].sync && leaves[3].sync));
  CHECK((leaves[0].loop == Loop::once && leaves[1].loop == Loop::ping_pong && leaves[2].loop == Loop::repeat));
}

TEST_CASE("a clip that plays alone runs the course of its loop, speed and offset, synced or not") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const Course courses[] = {
      {{.duration = 2, .offset = 0.125f}, {0.25f, 0.75f, 1.25f, 1.75f, 0.25f, 0.75f}},
      {{.duration = 2, .speed = -2, .offset = 0.125f}, {0.25f, 1.25f, 0.25f, 1.25f, 0.25f, 1.25f}},
      {{.duration = 2, .speed = -0.5f, .offset = 0.25f}, {0.5f, 0.25f, 0, 1.75f, 1.5f, 1.25f}},
      {{.duration = 2, .speed = 0, .offset = 0.25f}, {0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f}},
      {{.duration = 0}, {0, 0, 0, 0, 0, 0}},
      {{.duration = 2, .loop = Loop::once}, {0, 0.5f, 1, 1.5f, 2, 2}},
      {{.duration = 2, .speed = 2, .loop = Loop::once}, {0, 1, 2, 2, 2, 2}},
      {{.duration = 2, .speed = -1, .loop = Loop::once}, {2, 1.5f, 1, 0.5f, 0, 0}},
      {{.duration = 2, .offset = 0.25f, .loop = Loop::once}, {0.5f, 1, 1.5f, 2, 2, 2}},
      {{.duration = 2, .speed = -1, .offset = 0.75f, .loop = Loop::once}, {1.5f, 1, 0.5f, 0, 0, 0}},
      {{.duration = 1, .loop = Loop::ping_pong}, {0, 0.5f, 1, 0.5f, 0, 0.5f}},
      {{.duration = 2, .speed = 2, .offset = 0.125f, .loop = Loop::ping_pong}, {0.5f, 1.5f, 1.5f, 0.5f, 0.5f, 1.5f}},
      {{.duration = 1, .speed = -1, .offset = 0.25f, .loop = Loop::ping_pong}, {0.5f, 0, 0.5f, 1, 0.5f, 0}},
  };
  for (Course course : courses) {
    for (const bool sync : {true, false}) {
      course.clip.sync = sync;
      const Weights times = times_of(course.clip, variant);
      CAPTURE(sync, times, course.times);
      CHECK(distance(times, course.times) <= tolerance);
    }
  }
}

TEST_CASE("a long idle that is not synced keeps its own pace and does not slow the walk") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(gaits(), variant);
  CHECK(actor.set("v", 0.5f).step(0.25f).duration() == Near{1.25});
  CHECK(actor.phase() == Near{0.2});
  CHECK(actor.time(0) == Near{0.25});
  CHECK(actor.time(1) == Near{0.25});
  CHECK(actor.set("v", 0).step(2).duration() == 0);
  CHECK(actor.phase() == Near{0.2});
  CHECK(actor.time(0) == Near{2.25});
}

TEST_CASE("a ping-pong leaf counts twice its duration, and a synced one-shot shares the pace") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(line_of({{.duration = 1.5f, .loop = Loop::ping_pong}, {.duration = 1, .loop = Loop::once}}), variant);
  CHECK(actor.set("v", 0.5f).step(1.5f).duration() == Near{2});
  CHECK(actor.time(0) == Near{0.75});
  CHECK(actor.time(1) == Near{0.75});
  CHECK(actor.step(1).phase() == Near{0.25});
  CHECK(actor.progress() == 1);
}

TEST_CASE("a one-shot starts when its state is entered, leaves the walk's pace alone, and holds its last frame") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(states_of({{.fade = 0.5f}, {.duration = 3, .loop = Loop::once, .fade = 0.5f}}), variant);
  CHECK(actor.step(1.25f).enter(1).step(0.25f).weights() == Mix{0.5f, 0.5f});
  CHECK(actor.time(0) == Near{0.5});
  CHECK(actor.time(1) == Near{0.25});
  CHECK(actor.step(1.25f).progress() == Near{0.5});
  CHECK(actor.step(3).progress() == 1);
  CHECK(actor.time(1) == 3);
  CHECK(actor.enter(0).step(0.25f).time(1) == 3);
  CHECK(actor.step(1).enter(1).step(0.75f).progress() == Near{0.25});
}

TEST_CASE("the cycle of a one-shot is the part that it plays, so it ends with its clip and rewinds at once") {
  const Variant variant = GENERATE(from_range(variants()));
  // Each plays for a second. The times are after 0.25, 1 and 4 seconds, and after rewinds of 0.25 and 2 seconds.
  const Course courses[] = {
      {{.duration = 4, .offset = 0.75f}, {3.25f, 4, 4, 3.75f, 3}},
      {{.duration = 4, .speed = 3, .offset = 0.25f, .mirror = true}, {1.75f, 4, 4, 3.25f, 1}},
      {{.duration = 4, .speed = -1, .offset = 0.25f}, {0.75f, 0, 0, 0.25f, 1}},
      {{.duration = 4, .speed = -4}, {3, 0, 0, 1, 4}},
  };
  for (Course course : courses) {
    for (const bool sync : {true, false}) {
      CAPTURE(variant, sync, course.times);
      course.clip.sync = sync;
      course.clip.loop = Loop::once;
      Actor actor(line_of({course.clip}), variant);
      CHECK(actor.step(0.25f).time(0) == Near{course.times[0]});
      if (sync) CHECK(Weights{actor.progress(), actor.duration()} == Mix{0.25f, 1});
      CHECK(actor.step(0.75f).time(0) == Near{course.times[1]});
      if (sync) CHECK(actor.progress() == 1);
      CHECK(actor.step(3).time(0) == Near{course.times[2]});
      CHECK(actor.set_rate(-1).step(0.25f).time(0) == Near{course.times[3]});
      CHECK(actor.step(2).time(0) == Near{course.times[4]});
    }
  }
}

TEST_CASE("blended one-shots with different offsets, of their own or inherited, end together") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const auto parts = nest(line_of({{.duration = 4, .offset = 0.5f}, {.duration = 12, .speed = -1}}));
  Actor actor(line_of({{.offset = 0.25f, .space = parts, .loop = Loop::once}}, "w"), variant);
  CHECK(actor.set("v", 0.5f).step(1).duration() == Near{2});
  CHECK(Weights{actor.progress(), actor.time(0), actor.time(1)} == Mix{0.5f, 3.5f, 1.5f});
  actor.step(1);
  CHECK(Weights{actor.progress(), actor.time(0), actor.time(1)} == Mix{1, 4, 0});
}

TEST_CASE("on entering a state the phase goes on, and a clip that is not synced starts from it or from 0") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc own = line_of({{.duration = 8, .sync = false}, {.sync = false, .loop = Loop::once}});
  Actor actor(states_of({{}, {.duration = 2}, {.space = nest(own)}}), variant);
  CHECK(actor.step(0.25f).enter(1).step(0.5f).time(1) == Near{1});
  actor.set("v", 0.5f).enter(2).step(0.25f);
  CHECK(actor.time(2) == Near{4.25});
  CHECK(actor.time(3) == Near{0.25});
}

TEST_CASE("a restart enters the state anew, or the tree if it has no states") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc blend = line_of({{.duration = 4, .loop = Loop::once}, {.duration = 8, .sync = false}});
  for (const cb::BlendSpaceDesc& desc : {blend, states_of({{.space = nest(blend)}, {}})}) {
    Actor actor(desc, variant);
    actor.set("v", 0.5f).step(2).restart().step(1);
    CHECK(actor.progress() == Near{0.25});
    CHECK(actor.phase() == Near{0.75});
    CHECK(actor.time(0) == Near{1});
    CHECK(actor.time(1) == Near{5});
    CHECK(actor.step(0.5f).time(0) == Near{1.5});
  }
}

TEST_CASE("a rate speeds up, pauses and rewinds every clock") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc desc{.algorithm = cb::Algorithm::idw,
                                .clips = {{.position = {1, 0}, .duration = 2},
                                          {.position = {0, 1}, .duration = 2, .loop = Loop::once},
                                          {.position = {-1, 0}, .duration = 4, .sync = false},
                                          {.position = {0, -1}, .duration = 4, .sync = false, .loop = Loop::once}}};
  Actor actor(desc, variant);
  const auto times = [&] { return Weights{actor.time(0), actor.time(1), actor.time(2), actor.time(3)}; };
  CHECK(actor.set_rate(3).step(0.5f).duration() == Near{2});
  CHECK(times() == Mix{1.5f, 1.5f, 1.5f, 1.5f});
  actor.set_rate(0).step(1);
  CHECK(times() == Mix{1.5f, 1.5f, 1.5f, 1.5f});
  actor.set_rate(-2).step(1);
  CHECK(times() == Mix{1.5f, 0, 3.5f, 0});
  actor.set_rate(1).step(0.25f);
  CHECK(times() == Mix{1.75f, 0.25f, 3.75f, 0.25f});
  actor.step(8).set_rate(-1).step(0.5f);
  CHECK(times() == Mix{1.25f, 1.5f, 3.25f, 3.5f});
}

TEST_CASE("rates and phases are set singly and in bulk, and stay with their characters") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  cb::Crowd crowd = make_crowd(line_of({{}}), settings_for(variant), 4);
  const auto phases = [&] { return Weights(crowd.frame().phases.begin(), crowd.frame().phases.end()); };
  must(crowd.update(0));
  must(crowd.set_rate(Weights{2, -1}, 2));
  must(crowd.set_phase(Weights{0.5f, 0.25f}, 1));
  must(crowd.set_phase(must(crowd.character_at(0)), 0.125f));
  CHECK(phases() == Mix{0.125f, 0.5f, 0.25f, 0});
  must(crowd.update(0.125f));
  CHECK(phases() == Mix{0.25f, 0.625f, 0.5f, 0.875f});
  must(crowd.remove(must(crowd.character_at(0))));
  must(crowd.add(0.5f));
  must(crowd.update(0.125f));
  must(crowd.update(0.125f));
  CHECK(phases() == Mix{0.625f, 0.875f, 0, 0.625f});
}

TEST_CASE("a new character's first update leaves its clocks at its phase, and covers no ground") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  cb::Crowd crowd = make_crowd(gaits(), settings_for(variant), 0);
  must(crowd.set(must(crowd.add(0.5f)), {0}, 0.5f));
  must(crowd.update(0.25f));
  CHECK(leaf_time(crowd.frame(), 0, 0) == Near{4});
  CHECK(leaf_time(crowd.frame(), 1, 0) == Near{0.625});
  CHECK(crowd.frame().root_motion.y[0] == 0);
  CHECK(crowd.frame().events[0] == 0);
}

TEST_CASE("the public stages know the new clocks") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  CAPTURE(kernel.name());
  const cb::BlendTree tree = must(cb::BlendTree::build(line_of({{.duration = 8, .sync = false},
                                                                {.duration = 2, .loop = Loop::ping_pong},
                                                                {.duration = 2, .offset = 0.5f, .loop = Loop::once}})));
  const Weights weights{0.5f, 0.25f, 0.25f};
  Weights phase{0.25f};
  Weights duration{0};
  must(cb::advance_phase(tree, 1.25f, cb::Matrix<const float>::rows(weights.data(), 3, 1), phase, duration, {kernel}));
  CHECK(duration[0] == Near{2.5});
  CHECK(phase[0] == Near{0.75});
  const std::uint32_t clips[] = {0, 1, 2};
  Weights times(3);
  must(cb::clip_times(tree, phase, cb::Matrix<const std::uint32_t>::rows(clips, 3, 1),
                      cb::Matrix<float>::rows(times.data(), 3, 1), {kernel}));
  CHECK(times == Mix{6, 1, 1.75f});
}

TEST_CASE("fades, and linear and spring smoothing, give the same weights at 30 and 240 Hz", "[heavy]") {
  const Variant variant{{}, GENERATE(as<std::size_t>(), 0, 8)};
  const auto blend = nest(line_of({{}, {}, {}}));
  const cb::BlendSpaceDesc desc = states_of({{.space = blend, .fade = 0.7f}, {.space = blend, .fade = 0.5f}, {}});
  for (const cb::SmoothingMode mode : {cb::SmoothingMode::none, cb::SmoothingMode::linear, cb::SmoothingMode::spring}) {
    for (std::uint64_t seed = 0; seed < 3; ++seed) {
      CAPTURE(variant, mode, seed);
      CHECK(distance(after_history(desc, variant, {mode, 0.6f}, seed, 30).weights(),
                     after_history(desc, variant, {mode, 0.6f}, seed, 240).weights()) <= tolerance);
    }
  }
}

TEST_CASE("without smoothing or fades, the clocks of random trees are the same at 30 and 240 Hz", "[heavy]") {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    cb::BlendSpaceDesc desc = random_tree(seed);
    // A fade changes the loops' pace once an update, so the step matters there. rules_test.cpp holds it to that.
    for (cb::ClipDesc& state : desc.clips) state.fade = desc.algorithm == cb::Algorithm::states ? 0 : state.fade;
    Actor slow = after_history(desc, {}, {}, seed, 30);
    Actor fast = after_history(desc, {}, {}, seed, 240);
    CHECK_THAT(differing_view(slow.step(0).crowd.frame(), fast.step(0).crowd.frame(), slow.crowd.tree().leaves(), 0,
                              {tolerance, 1e-4f}),
               is_empty());
  }
}
