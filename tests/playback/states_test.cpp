// Choosing a state, and the fades between states.
#include "tests/playback/actor.hpp"

using namespace test;

namespace {

cb::BlendSpaceDesc three_states() { return states_of({{.fade = 1}, {.fade = 0.5f}, {.fade = 2}}); }

/// Two states of two leaves each. Cycles take 1 and 3 seconds in the first, and 4 in the second.
cb::BlendSpaceDesc two_lines() {
  return states_of({{.space = nest(line_of({{.duration = 1}, {.duration = 3}})), .fade = 1},
                    {.space = nest(line_of({{.duration = 4}, {.duration = 4}})), .fade = 1}});
}

/// The fades of one character, in doubles.
struct Shares {
  void step(std::size_t state, double dt, double fade) {
    const double grown = fade > 0 ? std::min(values[state] + dt / fade, 1.0) : 1;
    const double kept = grown < 1 ? (1 - grown) / (1 - values[state]) : 0;
    for (double& value : values) value *= kept;
    values[state] = grown;
  }

  std::vector<double> values;
};

std::vector<cb::BlendTree> trees_of_states(const cb::BlendSpaceDesc& desc) {
  std::vector<cb::BlendTree> trees;
  trees.reserve(desc.clips.size());
  for (const cb::ClipDesc& state : desc.clips) trees.push_back(must(cb::BlendTree::build(line_of({state}, "x"))));
  return trees;
}

/// With every parameter at `value`.
Weights mix_at(const cb::BlendTree& tree, float value, const cb::Kernel& kernel) {
  const std::vector<cb::Strided<const float>> inputs(tree.parameters().size(), {&value, 1});
  cb::WeightBuffer weights(tree.leaves().size(), 1);
  must(cb::evaluate(tree, inputs, weights.view(), {kernel}));
  return row_of(weights.view(), 0);
}

/// How far a crowd strays from each state's share times the mix that it had when it was last the current one.
float error_of_fades(std::uint64_t seed, const cb::Kernel& kernel) {
  Random random(seed);
  const cb::BlendSpaceDesc desc = random_states(random);
  const std::vector<cb::BlendTree> trees = trees_of_states(desc);
  Actor actor(desc, {kernel});
  Shares shares{std::vector<double>(trees.size())};
  shares.values[0] = 1;
  std::vector<Weights> mixes(trees.size());
  for (std::size_t i = 0; i < trees.size(); ++i) mixes[i] = mix_at(trees[i], 0, kernel);
  std::size_t state = 0;
  float worst = 0;
  for (int frame = 0; frame < 60; ++frame) {
    const float value = random.between(-2, 2);
    const float dt = random.between(0.01f, 0.05f);
    if (random.below(4) == 0) state = random.below(trees.size());
    for (const std::string& name : actor.crowd.tree().parameters()) actor.set(name, value);
    actor.enter(static_cast<float>(state)).step(dt);
    shares.step(state, dt, desc.clips[state].fade);
    mixes[state] = mix_at(trees[state], value, kernel);
    Weights expected;
    for (std::size_t i = 0; i < trees.size(); ++i) {
      for (const float weight : mixes[i]) expected.push_back(static_cast<float>(weight * shares.values[i]));
    }
    worst = std::max(worst, distance(actor.weights(), expected));
  }
  return worst;
}

}  // namespace

TEST_CASE("evaluate takes the state rounded down, and state 0 for one that is invalid or out of range") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  CAPTURE(kernel.name());
  const Weights states{0, 0.99f, 1, 1.99f, 2, -0.5f, NAN, 1e13f, 3e9f};
  const Weights blends(states.size(), 0.25f);
  const cb::Strided<const float> inputs[] = {states, blends};
  cb::WeightBuffer weights(4, states.size());
  CHECK(must(cb::evaluate(must(cb::BlendTree::build(two_lines())), inputs, weights.view(), {kernel})).invalid_inputs ==
        5);
  for (std::size_t i = 0; i < states.size(); ++i) {
    CAPTURE(states[i]);
    CHECK(row_of(weights.view(), i) == (i == 2 || i == 3 ? Mix{0, 0, 0.75f, 0.25f} : Mix{0.75f, 0.25f, 0, 0}));
  }
}

TEST_CASE("a new character starts in its state with no fade, or in state 0 if that is invalid") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  cb::Crowd crowd = make_crowd(three_states(), settings_for(variant), 3);
  CHECK(leaf_weights(crowd, 0) == Mix{1, 0, 0});
  must(crowd.set({0}, Weights{2.5f, 3, NAN}));
  CHECK(must(crowd.update(0.01f)).invalid_inputs == 2);
  CHECK(leaf_weights(crowd, 0) == Mix{0, 0, 1});
  CHECK(leaf_weights(crowd, 1) == Mix{1, 0, 0});
  CHECK(leaf_weights(crowd, 2) == Mix{1, 0, 0});
}

TEST_CASE("an invalid state is counted, and the fade to the last valid one goes on") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  for (const float state : {NAN, INFINITY, -1.0f, -0.25f, 3.0f, 4294967296.0f, 1e13f}) {
    CAPTURE(state);
    Actor actor(three_states(), variant);
    CHECK(actor.enter(1).step(0.125f).invalid == 0);
    CHECK(actor.enter(state).step(0.125f).invalid == 1);
    CHECK(actor.weights() == Mix{0.5f, 0.5f, 0});
  }
}

TEST_CASE("a state fades in by its own time from the same update on, and may be interrupted or entered again") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(three_states(), variant);
  CHECK(actor.enter(1).step(0.125f).weights() == Mix{0.75f, 0.25f, 0});
  CHECK(actor.enter(2).step(0).weights() == Mix{0.75f, 0.25f, 0});
  CHECK(actor.step(1).weights() == Mix{0.375f, 0.125f, 0.5f});
  CHECK(actor.enter(0).step(0.375f).weights() == Mix{0.75f, 0.05f, 0.2f});
  CHECK(actor.step(0.25f).weights() == Mix{1, 0, 0});
}

TEST_CASE("a fade takes 0.2 seconds by default, and none if it is 0") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(states_of({{.fade = 0}, {}}), variant);
  CHECK(actor.enter(1).step(0.05f).weights() == Mix{0.75f, 0.25f});
  CHECK(actor.enter(0).step(0.001f).weights() == Mix{1, 0});
}

TEST_CASE("a fade ignores the rate") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(three_states(), variant);
  CHECK(actor.set_rate(0).enter(1).step(0.125f).weights() == Mix{0.75f, 0.25f, 0});
  CHECK(actor.set_rate(-3).step(0.125f).weights() == Mix{0.5f, 0.5f, 0});
}

TEST_CASE("an outgoing state keeps its mix, and brings the pace of that mix to the fade") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(two_lines(), variant);
  CHECK(actor.set("v", 0.5f).step(0.5f).phase() == Near{0.25});
  CHECK(actor.enter(1).set("v", 1).step(0.5f).weights() == Mix{0.25f, 0.25f, 0, 0.5f});
  CHECK(actor.duration() == Near{4});
  CHECK(actor.phase() == Near{0.4375});
  CHECK(actor.time(0) == Near{0.4375});
  CHECK(actor.time(1) == Near{1.3125});
  CHECK(actor.time(3) == Near{1.75});
  CHECK(actor.set_rate(0).step(0.1f).time(1) == Near{1.3125});
}

TEST_CASE("only the current state is weighed, so another's parameter may be invalid without effect") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(states_of({{.space = nest(line_of({{}, {}}, "a"))}, {.space = nest(line_of({{}, {}}, "b"))}}), variant);
  actor.set("a", 0.25f).step(0.1f);
  CHECK(actor.set("a", NAN).set("b", 1).enter(1).step(0.1f).weights() == Mix{0.375f, 0.125f, 0, 0.5f});
}

TEST_CASE("smoothing acts within a state, which starts at its targets unless it is still fading") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(two_lines(), variant, {.smoothing = {cb::SmoothingMode::linear, 1}});
  CHECK(actor.set("v", 1).step(0.25f).weights() == Mix{0.75f, 0.25f, 0, 0});
  CHECK(actor.enter(1).step(0.5f).weights() == Mix{0.375f, 0.125f, 0, 0.5f});
  CHECK(actor.enter(0).step(0.25f).weights() == Mix{0.375f, 0.375f, 0, 0.25f});
  actor.step(1).set("v", 0);
  CHECK(actor.enter(1).step(0.5f).weights() == Mix{0, 0.5f, 0.5f, 0});
}

TEST_CASE("entering a fading state again keeps its loops where they are, and starts its one-shots anew") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc first = line_of({{.duration = 1}, {.duration = 4, .sync = false}});
  const cb::BlendSpaceDesc second = line_of({{.duration = 8, .loop = cb::Loop::once}, {.duration = 8}});
  Actor actor(states_of({{.space = nest(first), .fade = 2}, {.space = nest(second), .fade = 1}}), variant);
  actor.set("v", 0.5f).step(0.25f).enter(1).step(0.5f);
  CHECK(actor.phase() == Near{0.53125});
  actor.enter(0).step(0.125f);
  const double phase = 0.53125 + 0.125 * (0.5625 * 1 + 0.4375 / 8);
  CHECK(actor.phase() == Near{phase});
  CHECK(actor.time(0) == Near{phase});
  CHECK(actor.time(1) == Near{0.875});
  CHECK(actor.time(2) == Near{0.625});
  actor.enter(1).step(0.125f);
  CHECK(actor.time(2) == Near{0.125});
  CHECK(actor.time(3) == Near{8 * (phase + 0.125 * (0.5625 / 8 + 0.4375 * 1))});
}

TEST_CASE("on a return to a fading state its own loops go on, with weight or without, and start anew once it is gone") {
  const Variant variant = GENERATE(from_range(variants()));
  const cb::ClipDesc idles[] = {
      {.duration = 4}, {.duration = 2, .speed = -0.5f, .offset = 0.25f}, {.duration = 2, .loop = cb::Loop::ping_pong}};
  for (cb::ClipDesc idle : idles) {
    for (const float blend : {0.0f, 0.5f, 1.0f}) {
      CAPTURE(variant, idle.speed, idle.duration, blend);
      idle.sync = false;
      Actor actor(states_of({{.space = nest(line_of({idle, {}})), .fade = 1}, {.fade = 1}, {.fade = 1}}), variant);
      const auto after = [&](double seconds) { return Near{time_at(actor.crowd.tree().leaves()[0], seconds / 4)}; };
      actor.set("v", blend).step(1.5f).enter(1).step(0.25f).set_rate(-2).enter(2).step(0.25f).set_rate(1);
      CHECK(actor.enter(0).set("v", 0).step(0.125f).time(0) == after(1.375));
      // It loses its slot, and gets one again.
      CHECK(actor.set("v", 1).step(0.5f, 2).set("v", 0).step(0.25f).time(0) == after(2.625));
      CHECK(actor.enter(1).step(2).set_phase(0.5f).enter(0).step(0.25f).time(0) == after(2.25));
    }
  }
}

TEST_CASE("input smoothing leaves the state's parameter alone") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  Actor actor(three_states(), variant, {.conditioning = {.smoothing_speed = 1}});
  CHECK(actor.enter(2).step(0.25f).weights() == Mix{0.875f, 0, 0.125f});
}

TEST_CASE("the default movement is that of the first state that is a space") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  const cb::BlendSpaceDesc desc =
      states_of({{}, {.space = nest(line_of({{}, {}}, "a")), .fade = 0}, {.space = nest(line_of({{}, {}}, "b"))}});
  Actor actor(desc, variant, {.conditioning = {.dead_zone = {1.5f}}});
  CHECK(actor.set("a", 1).set("b", 1).enter(1).step(1).weights() == Mix{0, 1, 0, 0, 0});
  CHECK(actor.enter(2).step(1).weights() == Mix{0, 0, 0, 0, 1});
}

TEST_CASE("a direct space may be a state, and fades like any other") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  CAPTURE(kernel.name());
  const cb::BlendSpaceDesc face{.algorithm = cb::Algorithm::direct, .clips = {{.parameter = "a"}, {.parameter = "b"}}};
  Actor actor(states_of({{.fade = 1}, {.space = nest(face), .fade = 1}}), {kernel});
  CHECK(actor.set("a", 2).set("b", 0.5f).enter(1).step(0.25f).weights() == Mix{0.75f, 0.5f, 0.125f});
  CHECK(actor.step(1).weights() == Mix{0, 2, 0.5f});
  CHECK(actor.set("a", 0).enter(0).step(0.5f).weights() == Mix{0.5f, 1, 0.25f});
}

TEST_CASE("in random trees and histories, a weight is its state's share times its place in that state's last mix",
          "[heavy]") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    CAPTURE(kernel.name(), seed);
    CHECK(error_of_fades(seed, kernel) <= tolerance);
  }
}
