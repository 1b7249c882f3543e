// Snapshots of crowds with states, clocks and slots.
#include <bit>

#include "tests/playback/actor.hpp"
#include "tests/support/refusal.hpp"

using namespace test;

namespace {

using Bytes = std::vector<std::byte>;

constexpr std::size_t header_bytes = 48;

std::uint32_t version_of(const cb::BlendSpaceDesc& desc, const cb::CrowdDesc& settings) {
  std::uint32_t version = 0;
  std::memcpy(&version, &make_crowd(desc, settings, 1).save()[4], 4);
  return version;
}

/// A character of repertoire() that is in three states at once, with a one-shot under way.
cb::Crowd in_mid_fade(const Variant& variant) {
  Actor actor(repertoire(), variant, all_settings(variant.playing));
  actor.set("y", 1).set("v", 0.5f).step(0.3f).enter(2).step(0.05f).enter(3).step(0.05f, 2);
  return std::move(actor.crowd);
}

/// The first view that breaks now, as the fade goes on, or in a change to each state, or "".
std::string broken_from_here(cb::Crowd& crowd) {
  constexpr float accepted_slack = 1.1e-3f;
  std::string fault = broken_view(crowd, accepted_slack);
  for (const float state : {NAN, NAN, 0.0f, 2.0f, 3.0f}) {
    if (!fault.empty()) break;
    must(crowd.set(must(crowd.character_at(0)), {0}, state));
    must(crowd.update(0.02f));
    fault = broken_view(crowd, accepted_slack);
  }
  return fault;
}

void check_resealed(const Variant& variant, std::initializer_list<std::uint32_t> words) {
  cb::Crowd crowd = in_mid_fade(variant);
  const cb::Character chosen[] = {must(crowd.character_at(0))};
  const Bytes saved = must(crowd.save(chosen));
  std::string faults;
  int refused = 0;
  int accepted = 0;
  for (std::size_t at = header_bytes; at + 8 < saved.size(); at += 4) {
    for (const std::uint32_t word : words) {
      const bool restored = static_cast<bool>(crowd.restore(with_word(saved, at, word), chosen));
      ++(restored ? accepted : refused);
      const std::string fault = restored ? broken_from_here(crowd) : "";
      if (!fault.empty()) faults += fault + " with " + std::to_string(word) + " at " + std::to_string(at) + '\n';
    }
  }
  CAPTURE(variant);
  CHECK_THAT(faults, is_empty());
  CHECK((refused > 0 && accepted > 0));
}

std::uint32_t bits_of(float value) { return std::bit_cast<std::uint32_t>(value); }

}  // namespace

TEST_CASE("a crowd that asks for nothing new writes version 1, and most others version 2") {
  CHECK(version_of(nested_compass(), full_settings()) == 1);
  CHECK(version_of(compass(), {.stride = {0.5f, 2}}) == 2);
  CHECK(version_of(compass(), {.playing = 4}) == 2);
  CHECK(version_of(compass(), {.own_rates = true}) == 2);
  CHECK(version_of(compass(), {.outputs = {.root_motion = true}}) == 2);
  CHECK(version_of(compass(), {.outputs = {.events = true}}) == 2);
  CHECK(version_of(compass(), {.outputs = {.times = true}}) == 2);
  CHECK(version_of(states_of({{}, {}}), {}) == 2);
  CHECK(version_of(line_of({{.sync = false}}), {}) == 2);
  CHECK(version_of(line_of({{.loop = cb::Loop::once}}), {}) == 2);
}

TEST_CASE("only a one-shot with an offset, or slots with states and a loop that is not synced, need version 3") {
  CHECK(version_of(line_of({{.offset = 0.5f, .loop = cb::Loop::once}}), {}) == 3);
  CHECK(version_of(line_of({{.speed = -1, .offset = 0.5f, .sync = false, .loop = cb::Loop::once}}), {}) == 3);
  CHECK(version_of(line_of({{.offset = 0.5f}, {.loop = cb::Loop::once}}), {}) == 2);
  CHECK(version_of(states_of({{.sync = false}, {}}), {.playing = 4}) == 3);
  CHECK(version_of(states_of({{.sync = false}, {}}), {}) == 2);
  CHECK(version_of(line_of({{.sync = false}, {}}), {.playing = 4}) == 2);
  CHECK(version_of(states_of({{.sync = false, .loop = cb::Loop::once}, {}}), {.playing = 4}) == 2);
}

TEST_CASE("a snapshot in mid-fade continues bit for bit") {
  const Variant variant = GENERATE(from_range(variants({0, 4, 7})));
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    CAPTURE(variant, seed);
    const cb::BlendSpaceDesc desc = seed == 3 ? repertoire() : random_tree(2 * seed + 1);
    const cb::CrowdDesc settings = all_settings(variant.playing, static_cast<cb::SmoothingMode>(seed), variant.kernel);
    cb::Crowd crowd = make_crowd(desc, settings, 18);
    cb::Crowd other = make_crowd(desc, settings, 10 * seed);
    live(other, 1, 3);
    live(crowd, 2, 10);
    must(crowd.restart(must(crowd.character_at(0))));
    must(crowd.add(0.5f));
    must(other.restore(crowd.save()));
    for (cb::Crowd* each : {&crowd, &other}) live(*each, 3, 6);
    CHECK((other.save() == crowd.save()));
  }
}

TEST_CASE("a character that is handed over in mid-fade goes on as it would have at home") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  cb::Crowd home = in_mid_fade(variant);
  cb::Crowd away =
      make_crowd(repertoire(), all_settings(variant.playing, cb::SmoothingMode::spring, variant.kernel), 37);
  live(away, 1, 4);
  const cb::Character chosen[] = {must(home.character_at(0))};
  const std::vector<cb::Character> arrived = must(away.insert(must(home.save(chosen))));
  const Weights weights = leaf_weights(away, 37);
  CHECK(std::count_if(weights.begin(), weights.end(), [](float weight) { return weight > 0; }) >= 3);
  for (int frame = 0; frame < 10; ++frame) {
    must(home.update(0.03f));
    must(away.update(0.03f));
    CHECK((must(away.save(arrived)) == must(home.save(chosen))));
  }
}

TEST_CASE("a snapshot of a crowd that differs in a new key or setting is refused") {
  const cb::ClipDesc walk{.velocity = {0, 1}, .events = footfalls()};
  const cb::CrowdDesc settings{.stride = {0.5f, 2}, .playing = 4, .outputs = {.root_motion = true, .events = true}};
  const auto tree_with = [](const cb::ClipDesc& clip) {
    return states_of({{.space = nest(gaits())}, {.loop = cb::Loop::once}, clip});
  };
  cb::Crowd crowd = make_crowd(tree_with(walk), settings, 1);
  std::vector<cb::ClipDesc> clips(6, walk);
  clips[0].sync = false;
  clips[1].loop = cb::Loop::ping_pong;
  clips[2].velocity.x = 1;
  clips[3].events[1].at = 0.5f;
  clips[4].events[1].name = "left";
  clips[5].fade = 1;
  for (const cb::ClipDesc& clip : clips)
    check_refused(crowd.insert(make_crowd(tree_with(clip), settings, 1).save()), cb::ErrorCode::bad_data,
                  "another tree");
  std::vector<cb::CrowdDesc> others(5, settings);
  others[0].stride.lowest = 0.25f;
  others[1].stride.highest = 3;
  others[2].playing = 5;
  others[3].own_rates = true;
  others[4].outputs.events = false;
  for (const cb::CrowdDesc& other : others)
    check_refused(crowd.insert(make_crowd(tree_with(walk), other, 1).save()), cb::ErrorCode::bad_data, "with other");
  check_refused(crowd.restore(with_word(crowd.save(), 4, 4)), cb::ErrorCode::bad_data, "has version 4");
}

TEST_CASE("a resealed snapshot with a wild value is refused, or stays finite and in range") {
  const auto leaves = static_cast<std::uint32_t>(must(cb::BlendTree::build(repertoire())).leaves().size());
  const std::size_t playing = GENERATE(0, 4);
  check_resealed({{}, playing}, {0, leaves, 0x7FFFFFFF, UINT32_MAX, bits_of(1), bits_of(5), bits_of(-3e38f)});
}

TEST_CASE("a resealed snapshot with any of many wild values is refused, or stays finite and in range", "[heavy]") {
  const Variant variant = GENERATE(Variant{{}, 0}, Variant{{}, 7}, Variant{reference().kernel, 4});
  check_resealed(variant, {1, 5, 24, 256, 4096, 0x10000, 0x80000000, bits_of(INFINITY), bits_of(-1), bits_of(0.5f),
                           bits_of(1e-30f), bits_of(4096), bits_of(1e12f), bits_of(-1e20f), bits_of(3e38f)});
}
