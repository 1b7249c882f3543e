// What earlier releases stored must open, whole, and go on as it did there.
#include "tests/released/stored.hpp"

using namespace test;
using cb::SmoothingMode;

namespace {

/// The settings must stay as they are, since snapshots hold a hash of them. The tree is used only to write files.
struct Stored {
  std::string name;
  cb::CrowdDesc settings;
  cb::BlendSpaceDesc tree;
};

cb::CrowdDesc conditioned(SmoothingMode mode, float value) {
  return {.conditioning = {.following = cb::Following{5, 0.2f},
                           .unit_scale = 0.9f,
                           .dead_zone = {0.05f, cb::InputLength::limit},
                           .smoothing_speed = 15},
          .smoothing = {mode, value},
          .active_slots = 3};
}

/// Every algorithm and every key of version 1, under a `direct` root.
cb::BlendSpaceDesc every_key() {
  cb::BlendSpaceDesc root{.name = "every key", .algorithm = cb::Algorithm::direct, .normalize = true};
  for (const cb::Algorithm algorithm : space_algorithms()) {
    cb::BlendSpaceDesc space = describe(algorithm, {{0, 0}, {1, 0}, {0, 1}, {1, 1}});
    if (algorithm == cb::Algorithm::triangulated)
      space.triangles = {{0, 1, 3}, {0, 3, 2}}, space.ties = cb::Ties::later;
    if (algorithm == cb::Algorithm::idw)
      space.axes = {cb::Axis{-2, 2, true}, cb::Axis{-1, 1}}, space.normalize_axes = true;
    space.clips[1].duration = 1.5f;
    space.clips[2].speed = -2;
    root.clips.push_back({.name = std::string(cb::to_string(algorithm)),
                          .offset = 0.25f,
                          .mirror = root.clips.size() % 2 == 0,
                          .parameter = root.clips.size() % 2 == 0 ? "even" : "odd",
                          .space = nest(space)});
  }
  return root;
}

std::vector<Stored> stored_crowds() {
  return {{"none", {}, compass()},
          {"lerp", conditioned(SmoothingMode::lerp, 8), nested_compass()},
          {"linear", conditioned(SmoothingMode::linear, 0.4f), nested_compass()},
          {"spring", conditioned(SmoothingMode::spring, 0.25f), nested_compass()},
          {"direct",
           {.smoothing = {SmoothingMode::spring, 0.3f}, .active_slots = 8, .truncation = cb::Truncation::continuous},
           every_key()}};
}

/// A character's weights, phase and duration, and the weight and time of each leaf that is active.
Weights outputs_of(const cb::Crowd& crowd, cb::Character character) {
  const cb::CrowdFrame frame = crowd.frame();
  const std::size_t i = must(crowd.index_of(character));
  Weights outputs(2 * crowd.tree().leaves().size());
  for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
    if (frame.active_weights(slot, i) < tolerance) continue;
    outputs[2 * frame.active_clips(slot, i)] = frame.active_weights(slot, i);
    outputs[2 * frame.active_clips(slot, i) + 1] = frame.active_times(slot, i);
  }
  for (const float weight : row_of(frame.weights, i)) outputs.push_back(weight);
  outputs.insert(outputs.end(), {frame.phases[i], frame.durations[i]});
  return outputs;
}

}  // namespace

TEST_CASE("released space files and snapshots restore, and continue as they did") {
  const Stored stored = GENERATE(from_range(stored_crowds()));
  const std::string stem = (Path(CROWDBLEND_RELEASED) / "1.0.0" / stored.name).string();
  CAPTURE(stem);
  const cb::BlendSpaceDesc tree = read_whole_space(stem + ".json");

  cb::Crowd whole = make_crowd(tree, stored.settings, 0);
  cb::Crowd chosen = make_crowd(tree, stored.settings, 3);
  cb::Crowd later = make_crowd(tree, stored.settings, 0);
  must(whole.restore(read_bytes(stem + ".whole")));
  const std::vector<cb::Character> arrived = must(chosen.insert(read_bytes(stem + ".chosen")));
  must(later.restore(read_bytes(stem + ".later")));
  REQUIRE((whole.size() == 6 && arrived.size() == 2));
  const cb::Character first = must(later.character_at(0));
  const cb::Character last = must(later.character_at(5));
  REQUIRE(distance(outputs_of(whole, first), outputs_of(later, first)) > 0.01f);

  go_on(whole);
  go_on(chosen);
  for (std::size_t i = 0; i < later.size(); ++i) {
    const cb::Character character = must(later.character_at(i));
    CHECK(distance(outputs_of(whole, character), outputs_of(later, character)) <= tolerance);
  }
  CHECK(distance(outputs_of(chosen, arrived[0]), outputs_of(later, last)) <= tolerance);
  CHECK(distance(outputs_of(chosen, arrived[1]), outputs_of(later, first)) <= tolerance);
}

TEST_CASE("write this build's files to the current folder", "[.write]") {
  const Stored stored = GENERATE(from_range(stored_crowds()));
  cb::Crowd crowd = make_crowd(stored.tree, stored.settings, 0);
  Random random(21);
  while (crowd.size() < 7) must(crowd.add(random.between(0, 0.9f)));
  for (int frame = 0; frame < 4; ++frame) {
    for (std::uint32_t parameter = 0; parameter < crowd.tree().parameters().size(); ++parameter) {
      for (std::size_t i = 0; i < crowd.size(); ++i)
        must(crowd.set(must(crowd.character_at(i)), {parameter}, random.between(-0.7f, 1.2f)));
    }
    must(crowd.update(0.04f));
  }
  // This leaves a free handle, and a character that has had no update.
  must(crowd.remove(must(crowd.character_at(1))));
  must(crowd.remove(must(crowd.character_at(3))));
  must(crowd.add(0.375f));

  const cb::Character ends[] = {must(crowd.character_at(5)), must(crowd.character_at(0))};
  write_bytes(stored.name + ".whole", crowd.save());
  write_bytes(stored.name + ".chosen", must(crowd.save(ends)));
  must(cb::io::write_space(stored.name + ".json", stored.tree));
  go_on(crowd);
  write_bytes(stored.name + ".later", crowd.save());
}
