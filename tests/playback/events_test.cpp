// Which events a frame reports.
#include "tests/playback/actor.hpp"

using namespace test;
using cb::Loop;

namespace {

constexpr std::uint32_t left_step = 1;
constexpr std::uint32_t right_step = 2;

/// The events of so many steps of an eighth of a second, as a digit for each.
std::string next_events(Actor& actor, std::size_t steps) {
  std::string digits;
  while (digits.size() < steps) digits += std::to_string(actor.step(0.125f).events());
  return digits;
}

/// The events of a clip that plays alone, for twelve steps.
std::string events_of(const cb::ClipDesc& clip, const Variant& variant) {
  Actor actor(states_of({{.duration = 0}, clip}), variant);
  return next_events(actor.enter(1), 12);
}

/// Four gaits that each place their steps up to 0.06 of a cycle from `left` and from half a cycle later.
cb::BlendSpaceDesc uneven_gaits(float left, Random& random) {
  const auto about = [&](float at) { return std::fmod(at + 1 + random.between(-0.06f, 0.06f), 1.0f); };
  std::vector<cb::ClipDesc> clips(4);
  for (cb::ClipDesc& clip : clips)
    clip = {.duration = random.between(0.5f, 1), .events = {{"left", about(left)}, {"right", about(left + 0.5f)}}};
  return line_of(std::move(clips));
}

struct Walk {
  int steps = 0;
  /// Steps with the same foot as the last, or with both.
  int stumbles = 0;
  double cycles = 0;
};

Walk walk_about(Actor& actor, Random& random, int frames) {
  Walk walk;
  std::uint32_t last = 0;
  for (int frame = 0; frame < frames; ++frame) {
    if (random.below(3) == 0) retarget(actor.crowd, actor.self, random);
    const float before = actor.phase();
    const std::uint32_t events = actor.step(random.between(0.01f, 0.04f)).events();
    walk.cycles += std::remainder(actor.phase() - before, 1.0);
    if (events == 0) continue;
    ++walk.steps;
    if (events == last || events == (left_step | right_step)) ++walk.stumbles;
    last = events;
  }
  return walk;
}

void check_alternation(const Variant& variant, std::uint64_t walks, int frames) {
  for (std::uint64_t seed = 0; seed < walks; ++seed) {
    CAPTURE(variant, seed);
    Random random(seed);
    const float left = seed < 8 ? 0 : 0.2f;
    cb::BlendSpaceDesc desc = uneven_gaits(left, random);
    if (seed % 2 == 1) desc = states_of({{.space = nest(desc)}, {.space = nest(uneven_gaits(left, random))}});
    Actor actor(desc, variant, {.smoothing = full_settings(static_cast<cb::SmoothingMode>(seed / 2 % 4)).smoothing});
    const Walk walk = walk_about(actor, random, frames);
    CHECK(walk.stumbles == 0);
    CHECK(walk.steps == Near{2 * walk.cycles, 1.5});
  }
}

/// Two to four states with cycles from 0.3 to 3.6 seconds. One blends two gaits, and one is mirrored and in reverse.
cb::BlendSpaceDesc unlike_gaits(Random& random) {
  const float left = random.between(0.05f, 0.4f);
  const auto gait = [&](float duration) {
    const float at = left + random.between(-0.04f, 0.04f);
    return cb::ClipDesc{.duration = duration * random.between(1, 1.2f),
                        .velocity = {0, 1 / duration},
                        .events = footfalls(at, at + 0.5f)};
  };
  std::vector<cb::ClipDesc> states{{.space = nest(line_of({gait(0.5f), gait(0.3f)}))}, gait(3), gait(1.4f), gait(0.7f)};
  states[2].speed = -1;
  states[2].mirror = true;
  for (cb::ClipEvent& event : states[2].events) event.at = 1 - event.at;
  states.resize(2 + random.below(3));
  for (cb::ClipDesc& state : states) state.fade = random.between(0.1f, 0.8f);
  return states_of(std::move(states));
}

void check_changes_of_gait(const Variant& variant, std::uint64_t walks, int frames) {
  for (std::uint64_t seed = 0; seed < walks; ++seed) {
    CAPTURE(variant, seed);
    Random random(seed);
    Actor actor(unlike_gaits(random), variant,
                {.smoothing = full_settings(static_cast<cb::SmoothingMode>(seed % 4)).smoothing,
                 .stride = {seed % 3 == 0 ? 0.5f : 1, seed % 3 == 0 ? 2.0f : 1}});
    actor.set_rate(seed % 5 == 1 ? -1 : 1);
    const Walk walk = walk_about(actor, random, frames);
    CHECK(walk.stumbles == 0);
    CHECK(walk.steps == Near{2 * std::abs(walk.cycles), 1.5});
    CHECK(walk.steps > frames / 100);
  }
}

/// A walk with a step in each quarter of a second, and a one-shot that is slow to fade in. Its events are bit 2.
cb::BlendSpaceDesc walk_and(cb::ClipDesc shot, float walk_fade) {
  shot.loop = Loop::once;
  shot.fade = 4;
  return states_of({{.duration = 0.5f, .events = footfalls(0.2f, 0.7f), .fade = walk_fade}, shot});
}

}  // namespace

TEST_CASE("event names are bits in the order of first use, up to the 32nd") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  cb::ClipDesc many;
  for (int i = 0; i < 64; ++i) many.events.push_back({std::to_string(i % 32), static_cast<float>(i + 1) / 128});
  Actor actor(line_of({many, {.events = {{"7", 0.5f}}}}), variant);
  const auto names = actor.crowd.tree().event_names();
  REQUIRE(names.size() == 32);
  CHECK((names[0] == "0" && names[31] == "31"));
  CHECK(actor.step(31.5f / 128).events() == 0x7FFFFFFF);
  CHECK(actor.step(2.0f / 128).events() == 0x80000001);
}

TEST_CASE("an event is reported in the update that reaches it, whatever the loop, speed and offset") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  for (const bool sync : {true, false}) {
    CAPTURE(sync);
    const auto events = [&](cb::ClipDesc clip, float left, float right) {
      clip.sync = sync;
      clip.events = footfalls(left, right);
      clip.fade = 0;
      return events_of(clip, variant);
    };
    CHECK(events({}, 0.1f, 0.6f) == "100020001000");
    CHECK(events({}, 0.25f, 1) == "210000020100");
    CHECK(events({}, 0, 0.5f) == "100200010002");
    CHECK(events({.offset = 0.25f}, 0.1f, 0.6f) == "002000100020");
    CHECK(events({.speed = -1}, 0.1f, 0.6f) == "000200010002");
    CHECK(events({.speed = 0}, 0.1f, 0.6f) == "000000000000");
    CHECK(events({.loop = Loop::once}, 0, 1) == "100000020000");
    CHECK(events({.speed = -1, .loop = Loop::once}, 0, 1) == "200000010000");
    CHECK(events({.offset = 0.5f, .loop = Loop::once}, 0.1f, 0.7f) == "020000000000");
    CHECK(events({.duration = 0.5f, .loop = Loop::ping_pong}, 0.1f, 0.6f) == "102002011020");
  }
}

TEST_CASE("a pause or a set phase passes no event, a rewind does, and a long update passes all") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(line_of({{.events = footfalls()}}), variant);
  CHECK(actor.step(0.25f).events() == left_step);
  CHECK(actor.step(0).events() == 0);
  CHECK(actor.set_phase(0.75f).step(0.01f).events() == 0);
  CHECK(actor.set_rate(0).step(1).events() == 0);
  CHECK(actor.set_rate(-1).step(0.25f).events() == right_step);
  CHECK(actor.step(0.5f).events() == left_step);
  CHECK(actor.set_rate(1).step(0.25f).events() == left_step);
  CHECK(actor.step(1).events() == (left_step | right_step));
  CHECK(actor.set_rate(-1).step(1e6f).events() == (left_step | right_step));
}

TEST_CASE("a restarted one-shot reports its events again") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(line_of({{.loop = Loop::once, .events = footfalls(0, 0.6f)}}), variant);
  CHECK(actor.step(0.1f).step(2).events() == right_step);
  CHECK(actor.step(2).events() == 0);
  CHECK(actor.restart().step(0.1f).events() == left_step);
  CHECK(actor.step(0.1f).events() == 0);
}

TEST_CASE("a loop's event is heard when the character first moves from it, in either direction, and only once") {
  const Variant variant = GENERATE(from_range(variants()));
  // Each starts on its event, and has a cycle of a second.
  const cb::ClipDesc drums[] = {{.events = {{"beat", 0}}},
                                {.events = {{"beat", 1}}},
                                {.speed = -1, .events = {{"beat", 0}}},
                                {.offset = 0.25f, .mirror = true, .events = {{"beat", 0.25f}}},
                                {.duration = 0.5f, .loop = Loop::ping_pong, .events = {{"beat", 0}}}};
  for (cb::ClipDesc drum : drums) {
    for (const auto& [sync, rate] : {std::pair(true, 1.0f), {true, -1.0f}, {false, 1.0f}, {false, -1.0f}}) {
      CAPTURE(variant, sync, rate, drum.speed, drum.offset, drum.events[0].at, drum.loop);
      drum.sync = sync;
      Actor actor(line_of({drum}), variant);
      CHECK(actor.set_rate(0).step(1).events() == 0);
      CHECK(next_events(actor.set_rate(rate), 7) == "1000000");
      CHECK(actor.step(0.125f).events() + actor.step(0).events() + actor.step(0.125f).events() == 1);
      CHECK(next_events(actor.set_phase(0).restart(), 3) == "100");
    }
  }
}

TEST_CASE("a character that is added or set on a loop's event hears it when it moves") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(line_of({{.events = footfalls(0.25f, 0.75f)}}), variant);
  CHECK(next_events(actor.set_phase(0.75f), 6) == "200100");
  must(actor.crowd.add(0.25f));
  CHECK(actor.step(0.125f).crowd.frame().events[1] == 0);
  CHECK(actor.step(0.125f).crowd.frame().events[1] == left_step);
}

TEST_CASE("a step that was heard at the end of an update is not heard again in the next state") {
  const Variant variant = GENERATE(from_range(variants()));
  for (const float fade : {0.0f, 0.125f, 1.0f}) {
    CAPTURE(variant, fade);
    const cb::ClipDesc walk{.events = footfalls(0.25f, 0.75f), .fade = fade};
    Actor actor(states_of({walk, walk}), variant);
    CHECK(next_events(actor, 2) == "01");
    CHECK(next_events(actor.enter(1), 5) == "00020");
  }
}

TEST_CASE("each name is reported by the heaviest loop that has it") {
  const Variant variant = GENERATE(from_range(variants()));
  const cb::BlendSpaceDesc desc = line_of({{}, {.events = {{"a", 0.1f}}}, {.events = {{"a", 0.45f}, {"b", 0.2f}}}});
  for (const auto& [blend, events] : {std::pair(0.0f, "0000"), {0.1f, "1000"}, {1.4f, "1200"}, {1.6f, "0201"}}) {
    CAPTURE(variant, blend);
    Actor actor(desc, variant);
    CHECK(next_events(actor.set("v", blend), 4) == events);
  }
}

TEST_CASE("loops that together have under 5% of the weight report nothing") {
  const Variant variant = GENERATE(from_range(variants()));
  for (const bool sync : {true, false}) {
    const cb::ClipDesc walk{.sync = sync, .events = footfalls()};
    const cb::BlendSpaceDesc desc =
        line_of({{.events = {{"breath", 0.3f}}}, {.space = nest(line_of({walk, walk}, "w"))}});
    for (const auto& [blend, events] : {std::pair(0.049f, "00100"), {0.051f, "20104"}, {0.951f, "20004"}}) {
      CAPTURE(variant, sync, blend);
      Actor actor(desc, variant);
      CHECK(next_events(actor.set("v", blend).set("w", 0.5f), 5) == events);
    }
  }
}

TEST_CASE("the 5% is of the sum of the weights, which in a direct space need not be 1") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  CAPTURE(kernel.name());
  const cb::BlendSpaceDesc desc{.algorithm = cb::Algorithm::direct,
                                .clips = {{.parameter = "idle"}, {.parameter = "walk", .events = footfalls()}}};
  CHECK(Actor(desc, {kernel}).set("idle", 0.1f).set("walk", 0.01f).step(0.125f).events() == left_step);
  CHECK(Actor(desc, {kernel}).set("idle", 10).set("walk", 0.5f).step(0.125f).events() == 0);
}

TEST_CASE("someone who has stopped takes no more steps, though the walk has not quite gone") {
  const Variant variant = GENERATE(from_range(variants()));
  for (const cb::Smoothing smoothing : {cb::Smoothing{cb::SmoothingMode::spring, 0.3f}, {cb::SmoothingMode::lerp, 4}}) {
    for (const float rate : {3.0f, -3.0f}) {
      CAPTURE(variant, smoothing.mode, rate);
      Actor actor(gaits(), variant, {.smoothing = smoothing});
      actor.set_rate(rate).set("v", 1).step(9).set("v", 0);
      CHECK(next_events(actor, 4) != "0000");
      REQUIRE(actor.step(0.125f, 2).weights()[1] < 0.05f);
      CHECK(next_events(actor, 6) == "000000");
      CHECK(actor.weights()[1] > 0);
    }
  }
}

TEST_CASE("a one-shot reports from the first update of its fade in, beside the steps of a heavier walk") {
  const Variant variant = GENERATE(from_range(variants()));
  // Each has an event where it starts, and another 0.2 seconds on.
  const cb::ClipDesc shots[] = {{.events = {{"bang", 0}, {"bang", 0.2f}}},
                                {.speed = -1, .mirror = true, .events = {{"bang", 1}, {"bang", 0.8f}}},
                                {.duration = 2, .offset = 0.5f, .events = {{"bang", 0.5f}, {"bang", 0.6f}}},
                                {.speed = -2, .offset = 0.75f, .events = {{"bang", 0.75f}, {"bang", 0.35f}}}};
  for (cb::ClipDesc shot : shots) {
    for (const bool sync : {true, false}) {
      CAPTURE(variant, sync, shot.speed, shot.offset);
      shot.sync = sync;
      Actor actor(walk_and(shot, 1), variant);
      CHECK(next_events(actor.enter(1), 5) == "54201");
    }
  }
}

TEST_CASE("an outgoing one-shot reports for as long as its fade lasts, and no longer") {
  const Variant variant = GENERATE(from_range(variants()));
  constexpr std::uint32_t finished = 4;
  for (const bool sync : {true, false}) {
    CAPTURE(variant, sync);
    // It is left half a second before its end.
    const auto left_for = [&](float fade) {
      const cb::ClipDesc strike{.duration = 10, .offset = 0.5f, .sync = sync, .events = {{"finished", 1}}};
      Actor actor(walk_and(strike, fade), variant);
      actor.enter(1).step(4.5f).enter(0);
      return actor;
    };
    Actor slow = left_for(0.61f);
    CHECK((slow.step(0.45f).events() & finished) == 0);
    CHECK((slow.step(0.15f).events() & finished) != 0);
    CHECK((slow.step(0.15f).events() & finished) == 0);
    CHECK((left_for(0.55f).step(0.25f).step(3).events() & finished) != 0);
    CHECK((left_for(0.55f).step(3).events() & finished) != 0);
    CHECK((left_for(0.45f).step(0.25f).step(3).events() & finished) == 0);
    CHECK((left_for(0.3f).set_rate(2).step(3).events() & finished) != 0);
    CHECK((left_for(0).step(3).events() & finished) == 0);
  }
}

TEST_CASE("of one state's one-shots with a name the heaviest reports it, and those of other states do too") {
  const Variant variant = GENERATE(from_range(variants()));
  const auto shot = [](std::vector<cb::ClipEvent> events) {
    return cb::ClipDesc{.loop = Loop::once, .events = std::move(events), .fade = 2};
  };
  const cb::BlendSpaceDesc blows = line_of({shot({{"hit", 0.2f}}), shot({{"hit", 0.45f}, {"cry", 0.3f}})});
  const cb::BlendSpaceDesc desc =
      states_of({{.space = nest(blows)}, shot({{"hit", 0.55f}}), {.events = {{"hit", 0.95f}}, .fade = 2}});
  for (const auto& [blend, events] : {std::pair(0.01f, "120010"), {0.75f, "021010"}}) {
    CAPTURE(variant, blend);
    Actor actor(desc, variant);
    actor.set("v", blend).step(0.125f).enter(1).step(0.0625f / 4).enter(2);
    CHECK(next_events(actor, 6) == events);
  }
}

TEST_CASE("a step is neither lost nor doubled when the heaviest leaf changes just then") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc desc = line_of({{.events = footfalls(0.1f, 0.6f)}, {.events = footfalls(0.16f, 0.66f)}});
  Actor actor(desc, variant);
  CHECK(actor.set("v", 0.25f).step(0.13f).events() == left_step);
  CHECK(actor.set("v", 0.75f).step(0.05f).events() == 0);
  CHECK(actor.step(0.45f).events() == 0);
  CHECK(actor.set("v", 0.25f).step(0.05f).events() == right_step);
}

TEST_CASE("steps alternate strictly, once a cycle each, while the heaviest leaf and the state change") {
  check_alternation(GENERATE(from_range(variants())), 2, 120);
}

TEST_CASE("steps alternate strictly, with any slots and smoothing", "[heavy]") {
  check_alternation({{}, GENERATE(as<std::size_t>(), 0, 1, 2, 4)}, 16, 300);
}

TEST_CASE("feet alternate through random, interrupted changes between gaits of very different lengths") {
  check_changes_of_gait(GENERATE(from_range(variants())), 3, 120);
}

TEST_CASE("feet alternate through random, interrupted changes between gaits, with any slots", "[heavy]") {
  check_changes_of_gait(GENERATE(from_range(variants({0, 1, 2, 4}))), 20, 300);
}
