// A clip that fades into itself, and setting a one-shot's progress.
#include "tests/playback/actor.hpp"
#include "tests/support/refusal.hpp"

namespace test::restarts {
namespace {

constexpr float flinch_fade = 0.4f;
constexpr std::uint32_t flinch_leaf = 1;

/// A rest, and a flinch of 2 s with an event after 0.5 s.
cb::BlendSpaceDesc flinching(bool sync = true) {
  return states_of({{.name = "rest", .fade = flinch_fade},
                    {.name = "flinch",
                     .duration = 2,
                     .sync = sync,
                     .loop = cb::Loop::once,
                     .velocity = {0, 1},
                     .events = {{"hit", 0.25f}},
                     .fade = flinch_fade}});
}

/// It starts to flinch at full weight.
Actor flincher(const Variant& variant, bool fade_restarts, bool sync = true) {
  Actor actor(flinching(sync), variant, {.fade_restarts = fade_restarts});
  must(actor.crowd.remove(actor.self));
  actor.self = must(actor.crowd.add());
  actor.enter(1).step(0);
  return actor;
}

struct Playing {
  std::uint32_t leaf;
  float weight;
  float time;
};

std::vector<Playing> slots_of(const Actor& actor) {
  const cb::CrowdFrame frame = actor.crowd.frame();
  std::vector<Playing> slots(frame.active_clips.columns());
  for (std::size_t slot = 0; slot < slots.size(); ++slot)
    slots[slot] = {frame.active_clips(slot, 0), frame.active_weights(slot, 0), frame.active_times(slot, 0)};
  return slots;
}

/// The weight and the time of each playing of the flinch, from the newest on.
Weights flinches_of(const Actor& actor) {
  std::vector<Playing> slots = slots_of(actor);
  std::ranges::sort(slots, {}, &Playing::time);
  Weights found;
  for (const Playing& slot : slots) {
    if (slot.leaf == flinch_leaf && slot.weight > 0) found.insert(found.end(), {slot.weight, slot.time});
  }
  return found;
}

/// The most weight that any playing gained or lost in a step. One whose time jumped has lost all that it had.
float largest_pop(const std::vector<Playing>& before, const std::vector<Playing>& after, float dt) {
  float largest = 0;
  for (std::size_t slot = 0; slot < before.size(); ++slot) {
    const Playing& was = before[slot];
    const Playing& is = after[slot];
    const bool goes_on =
        was.leaf == is.leaf && (is.leaf != flinch_leaf || within(is.time - was.time, 0, dt + tolerance));
    largest = std::max(largest, goes_on ? std::abs(is.weight - was.weight) : std::max(is.weight, was.weight));
  }
  return largest;
}

/// The numbers of the steps that had an event, from 1.
std::vector<int> steps_with_events(Actor& actor, float dt, int count) {
  std::vector<int> steps;
  for (int step = 1; step <= count; ++step) {
    if (actor.step(dt).events() != 0) steps.push_back(step);
  }
  return steps;
}

Actor& set_progress(Actor& actor, float progress) {
  must(actor.crowd.set_progress(actor.self, progress));
  return actor;
}

int version_of(const std::vector<std::byte>& snapshot) { return std::to_integer<int>(snapshot[4]); }

}  // namespace

TEST_CASE("with fade_restarts, a restart fades from the old playing to the new") {
  const Variant variant = GENERATE(from_range(variants({2, 4})));
  const bool sync = GENERATE(true, false);
  CAPTURE(variant, sync);
  CHECK(flinches_of(flincher(variant, false, sync).step(1).restart().step(0.1f)) == Mix{1, 0.1f});
  Actor actor = flincher(variant, true, sync);
  CHECK(flinches_of(actor.step(1).restart().step(0.1f)) == Mix{0.25f, 0.1f, 0.75f, 1.1f});
  if (sync) CHECK(actor.progress() == Near{0.05});
  CHECK(actor.ahead() == Near{0.1});
  CHECK(flinches_of(actor.step(0.2f)) == Mix{0.75f, 0.3f, 0.25f, 1.3f});
  CHECK(flinches_of(actor.step(0.2f)) == Mix{1, 0.5f});
}

TEST_CASE("with fade_restarts, a return to a one-shot that is still fading out leaves it to fade") {
  const Variant variant = GENERATE(from_range(variants({3, 4})));
  CAPTURE(variant);
  Actor actor = flincher(variant, true);
  CHECK(flinches_of(actor.step(1).enter(0).step(0.2f)) == Mix{0.5f, 1.2f});
  CHECK(flinches_of(actor.enter(1).step(0.1f)) == Mix{0.25f, 0.1f, 0.375f, 1.3f});
  CHECK(flinches_of(actor.step(0.4f)) == Mix{1, 0.5f});
}

TEST_CASE("fade_restarts changes nothing where no clip would jump, or with one slot") {
  const Variant variant = GENERATE(from_range(variants({1, 4})));
  CAPTURE(variant);
  const cb::BlendSpaceDesc loops = states_of({{.name = "walk"}, {.name = "crouch", .duration = 2}});
  const cb::BlendSpaceDesc desc = variant.playing == 1 ? flinching() : loops;
  Actor plain(desc, variant);
  Actor fading(desc, variant, {.fade_restarts = true});
  for (Actor* actor : {&plain, &fading})
    actor->enter(1).step(0.3f).restart().step(0.05f).enter(0).step(0.05f).enter(1).step(0.01f);
  CHECK_THAT(differing_view(plain.crowd.frame(), fading.crowd.frame(), plain.crowd.tree().leaves(), 0, {}), is_empty());
}

TEST_CASE("flinch upon flinch pops no weight and no time, however few the slots", "[heavy]") {
  const Variant variant = GENERATE(from_range(variants({2, 3, 4})));
  const bool sync = GENERATE(true, false);
  CAPTURE(variant, sync);
  Actor actor = flincher(variant, true, sync);
  Random random(variant.playing);
  float largest = 0;
  std::size_t most_playings = 0;
  std::string broken;
  for (int frame = 0; frame < 400; ++frame) {
    const std::vector<Playing> before = slots_of(actor);
    if (random.below(6) == 0) actor.restart();
    if (random.below(10) == 0) actor.enter(random.below(3) == 0 ? 0 : 1);
    largest = std::max(largest, largest_pop(before, slots_of(actor.step(frame_time)), frame_time));
    most_playings = std::max(most_playings, flinches_of(actor).size() / 2);
    broken += broken_view(actor.crowd);
  }
  // A slot that is wanted may be faded out twice as fast.
  CHECK(largest <= 2 * frame_time / flinch_fade + tolerance);
  CHECK(most_playings == variant.playing);
  CHECK_THAT(broken, is_empty());
  // The last flinch is never lost.
  const Weights last = flinches_of(actor.enter(1).restart().step(frame_time, 60));
  REQUIRE(last.size() == 2);
  CHECK(within(last[1], 1 - flinch_fade - frame_time, 1 + tolerance));
}

TEST_CASE("each playing of a one-shot reports its own events") {
  const Variant variant = GENERATE(from_range(variants({2, 4})));
  CAPTURE(variant);
  // The old playing is heavier than the new one at its event, lighter, and past it.
  const auto [played, steps] = GENERATE(table<float, std::vector<int>>({{0.46f, {1, 7}}, {0.2f, {4, 7}}, {0.6f, {7}}}));
  CHECK(steps_with_events(flincher(variant, true).step(played).restart(), 0.08f, 30) == steps);
  CHECK(steps_with_events(flincher(variant, false).step(played).restart(), 0.08f, 30) == std::vector{7});
}

TEST_CASE("a snapshot in the fade of a restart goes on with the same bits") {
  const Variant variant = GENERATE(from_range(variants({2, 4})));
  CAPTURE(variant);
  cb::CrowdDesc settings = all_settings(variant.playing, cb::SmoothingMode::spring, variant.kernel);
  settings.fade_restarts = true;
  cb::Crowd crowd = make_crowd(repertoire(), settings, 9);
  cb::Crowd copy = make_crowd(repertoire(), settings, 0);
  Random random(1);
  for (std::uint64_t round = 0; round < 30; ++round) {
    for (std::size_t i = round % 3; i < crowd.size(); i += 3) must(crowd.restart(must(crowd.character_at(i))));
    must(crowd.update(random.between(0, 0.05f)));
    must(copy.restore(crowd.save()));
    for (cb::Crowd* each : {&crowd, &copy}) live(*each, round, 2);
    REQUIRE(copy.save() == crowd.save());
    REQUIRE_THAT(broken_view(crowd), is_empty());
  }
  CHECK(version_of(crowd.save()) == 3);
  settings.fade_restarts = false;
  CHECK_FALSE(make_crowd(repertoire(), settings, 0).restore(crowd.save()));
}

TEST_CASE("fade_restarts needs slots, and the settings for walking ask for it") {
  const cb::BlendTree tree = must(cb::BlendTree::build(flinching()));
  check_refused(cb::Crowd::create(tree, {.fade_restarts = true}), cb::ErrorCode::unsupported, "fade_restarts");
  CHECK(cb::walking_settings().fade_restarts);
}

TEST_CASE("a one-shot plays on from the progress that is set, with no ground or event for the jump") {
  const Variant variant = GENERATE(from_range(variants({0, 1, 4})));
  CAPTURE(variant);
  Actor actor = flincher(variant, false);
  set_progress(actor.step(0.1f), 0.5f).step(0.2f);
  CHECK(actor.progress() == Near{0.6});
  CHECK(actor.time(flinch_leaf) == Near{1.2});
  CHECK(actor.ahead() == Near{0.2});
  CHECK(actor.events() == 0);
  CHECK(actor.step(0.2f).progress() == Near{0.7});

  // Back before the event, which is then passed again.
  CHECK(steps_with_events(set_progress(actor, 0.1f), 0.2f, 4) == std::vector{2});
  CHECK(set_progress(actor, 1).step(0.1f).time(flinch_leaf) == 2);
  CHECK(actor.ahead() == 0);
  CHECK(set_progress(actor, 0).step(0).time(flinch_leaf) == 0);
  CHECK(actor.progress() == 0);
}

TEST_CASE("a progress holds over an add, a change of state or a restart in the same frame") {
  const Variant variant = GENERATE(from_range(variants({0, 1, 4})));
  const bool fades = variant.playing > 0 && GENERATE(false, true);
  CAPTURE(variant, fades);
  Actor actor(flinching(), variant, {.fade_restarts = fades});
  SECTION("an add") {
    must(actor.crowd.remove(actor.self));
    actor.self = must(actor.crowd.add(0.9f));
    // A character's first update does not move its clocks.
    CHECK(set_progress(actor, 0.5f).enter(1).step(0.1f).progress() == 0.5f);
  }
  SECTION("a change of state") { set_progress(actor, 0.5f).enter(1); }
  SECTION("a restart") { set_progress(actor.enter(1).step(1.5f), 0.5f).restart(); }
  actor.step(0.1f);
  CHECK(actor.progress() == Near{0.55});
  CHECK(flinches_of(actor).at(1) == Near{1.1});
  CHECK(actor.events() == 0);
}

TEST_CASE("progress is set in bulk, stays with its character, and goes through a snapshot") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  constexpr std::size_t size = 70;
  cb::Crowd crowd = make_crowd(flinching(), settings_for(variant), size);
  must(crowd.set({0}, Weights(size, 1)));
  must(crowd.update(0));
  must(crowd.update(0.5f));
  Weights expected(size, 0.25f);
  for (std::size_t i = 3; i < size; ++i) expected[i] = static_cast<float>(i - 3) / size;
  must(crowd.set_progress({&expected[3], size - 3}, 3));
  must(crowd.remove(must(crowd.character_at(1))));
  expected[1] = expected.back();
  expected.pop_back();

  CHECK(version_of(must(crowd.save(std::array{must(crowd.character_at(0))}))) == 2);
  CHECK(version_of(crowd.save()) == 3);
  cb::Crowd copy = make_crowd(flinching(), settings_for(variant), 0);
  must(copy.restore(crowd.save()));
  for (cb::Crowd* each : {&crowd, &copy}) must(each->update(0));
  CHECK(Weights(copy.frame().progress.begin(), copy.frame().progress.end()) == expected);
  CHECK(copy.save() == crowd.save());
  CHECK(version_of(crowd.save()) == 2);

  // A snapshot without a wanted progress takes one back.
  const cb::Character first[] = {must(copy.character_at(0))};
  const std::vector<std::byte> saved = must(copy.save(first));
  must(copy.set_progress(first[0], 0.9f));
  must(copy.restore(saved, first));
  CHECK(copy.save() == crowd.save());
}

TEST_CASE("a bad progress is refused, and none is set") {
  cb::Crowd crowd = make_crowd(flinching(), {}, 4);
  const cb::Character gone = must(crowd.character_at(3));
  must(crowd.remove(gone));
  const std::vector<std::byte> before = crowd.save();
  for (const float bad : {-0.01f, 1.01f, NAN, INFINITY}) {
    check_refused(crowd.set_progress(must(crowd.character_at(0)), bad), cb::ErrorCode::invalid_argument, "[0, 1]");
    check_refused(crowd.set_progress(Weights{0.5f, bad}, 1), cb::ErrorCode::invalid_argument, "index 2");
  }
  check_refused(crowd.set_progress(Weights(3, 0.5f), 1), cb::ErrorCode::size_mismatch, "3");
  CHECK_FALSE(crowd.set_progress(gone, 0.5f));
  CHECK(crowd.save() == before);
  check_refused(make_crowd(flinching(false), {}, 1).set_progress(Weights(1)), cb::ErrorCode::unsupported, "once");
}

}  // namespace test::restarts
