// Synced loops stay in step, whichever states they are in.
#include "tests/playback/actor.hpp"

using namespace test;
using cb::Loop;

namespace {

/// Whether each of these leaves is sampled where it would be at this position in its cycle.
bool are_at(const Actor& actor, std::initializer_list<std::size_t> leaves, double position) {
  return std::ranges::all_of(leaves, [&](std::size_t leaf) {
    return actor.time(leaf) == Near{time_at(actor.crowd.tree().leaves()[leaf], position)};
  });
}

/// Loops of 1 and 2 cycles a second, and a third state. Every fade takes a second.
cb::BlendSpaceDesc two_loops_and(cb::ClipDesc third) {
  third.fade = 1;
  return states_of({{.fade = 1}, {.duration = 0.5f, .fade = 1}, third});
}

}  // namespace

TEST_CASE("in a fade the loops of both states share a pace, which passes from one to the other with the shares") {
  const Variant variant = GENERATE(from_range(variants()));
  // Each has a cycle of 4 seconds.
  const cb::ClipDesc slow_loops[] = {{.duration = 4},
                                     {.duration = 2, .speed = -0.5f, .offset = 0.25f, .mirror = true},
                                     {.duration = 2, .offset = 0.125f, .loop = Loop::ping_pong}};
  for (cb::ClipDesc slow : slow_loops) {
    for (const float rate : {1.0f, -2.0f, 9.0f}) {
      CAPTURE(variant, slow.speed, slow.offset, rate);
      slow.fade = 1;
      Actor actor(states_of({{}, slow}), variant);
      actor.step(0.25f).set_rate(rate).enter(1);
      double position = 0.25 + rate * 0.5 * (0.5 * 0.25 + 0.5 * 1);
      CHECK(are_at(actor.step(0.5f), {0, 1}, position));
      position += rate * 0.25 * (0.75 * 0.25 + 0.25 * 1);
      CHECK(are_at(actor.step(0.25f), {0, 1}, position));
      CHECK(actor.phase() == Near{position - std::floor(position)});
      CHECK(actor.duration() == Near{4});
      CHECK(are_at(actor.step(0.5f), {1}, position + rate * 0.5 * 0.25));
    }
  }
}

TEST_CASE("loops stay in step when a third state interrupts a fade, and on a return to the first") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(two_loops_and({.duration = 4}), variant);
  CHECK(are_at(actor.enter(1).step(0.25f), {0, 1}, 0.3125));
  // The outgoing loops have a mean pace of 0.75·1 + 0.25·2.
  CHECK(are_at(actor.enter(2).step(0.5f), {0, 1, 2}, 0.6875));
  CHECK(are_at(actor.enter(0).step(0), {0, 1, 2}, 0.6875));
  // And now one of 0.2·2 + 0.8·0.25.
  CHECK(are_at(actor.step(0.125f), {0, 1, 2}, 0.7875));
  CHECK(actor.weights() == Mix{0.5f, 0.1f, 0.4f});
  CHECK(actor.phase() == Near{0.7875});
}

TEST_CASE("while a state has no synced loop, the outgoing ones keep a position that the next loops take up") {
  const Variant variant = GENERATE(from_range(variants()));
  struct Interlude {
    cb::ClipDesc clip;
    double phase;
  };
  const Interlude interludes[] = {{{.duration = 4, .loop = Loop::once}, 0.375},
                                  {{.duration = 4, .sync = false}, 0.3125},
                                  {{.duration = 0}, 0.3125},
                                  {{.speed = 0}, 0.3125}};
  for (const auto& [clip, phase] : interludes) {
    CAPTURE(variant, clip.duration, clip.speed, clip.sync);
    Actor actor(two_loops_and(clip), variant);
    CHECK(are_at(actor.enter(1).step(0.25f).enter(2).step(0.25f), {0, 1}, 0.625));
    CHECK(actor.phase() == Near{phase});
    CHECK(are_at(actor.set_phase(0.125f).step(0), {0, 1}, 0.625));
    CHECK(are_at(actor.enter(0).step(0.1875f), {0, 1}, 0.625 + 0.1875 * (0.75 * 1 + 0.25 * 2)));
    CHECK(actor.phase() == Near{0.859375});
  }
}

TEST_CASE("loops that were not playing take up the position of the outgoing ones, or the phase once those are gone") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc desc = two_loops_and({.duration = 8, .loop = Loop::once});
  Actor early(desc, variant);
  CHECK(are_at(early.enter(2).step(0.5f).enter(1).step(0.25f), {0, 1}, 0.5 + 0.25 * 1.25));
  Actor late(desc, variant);
  CHECK(are_at(late.enter(2).step(0.5f, 3).enter(1).step(0.25f), {1}, 1.5 / 8 + 0.25 * 2));
}

TEST_CASE("while the synced leaves of the current state have no weight, the phase keeps the outgoing pace") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc gait = line_of({{.duration = 8, .sync = false}, {.duration = 2}});
  Actor actor(states_of({{.duration = 0.5f}, {.space = nest(gait), .fade = 1}}), variant);
  CHECK(actor.enter(1).step(0.25f).phase() == Near{0.5});
  CHECK(are_at(actor, {0}, 0.5));
  CHECK(are_at(actor.set("v", 0.5f).step(0.25f), {0, 2}, 0.5 + 0.25 * 1.25));
}

TEST_CASE("setting the phase in a fade between loops moves them all") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(two_loops_and({.duration = 4}), variant);
  CHECK(are_at(actor.enter(1).step(0.25f).set_phase(0.125f), {0, 1}, 0.125));
  CHECK(are_at(actor.step(0.25f), {0, 1}, 0.5));
  CHECK(are_at(actor.restart().step(0.25f), {0, 1}, 0.9375));
}
