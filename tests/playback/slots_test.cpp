// A few stable slots in place of a weight for every leaf.
#include <functional>
#include <numeric>
#include <utility>

#include "tests/playback/actor.hpp"

using namespace test;
using cb::SmoothingMode;

namespace {

/// `branches` copies of a space, chosen by a parameter.
cb::BlendSpaceDesc fanned(const cb::BlendSpaceDesc& below, std::size_t branches, const std::string& parameter) {
  cb::BlendSpaceDesc unnamed = below;
  for (cb::ClipDesc& clip : unnamed.clips) clip.name.clear();
  return line_of(std::vector<cb::ClipDesc>(branches, {.space = nest(unnamed)}), parameter);
}

/// Trees in which far more than four leaves are wanted at once, and then random ones.
cb::BlendSpaceDesc crowded_tree(std::uint64_t seed) {
  if (seed == 0) return fanned(describe(cb::Algorithm::angular, square()), 4, "v");
  if (seed == 1) return fanned(describe(cb::Algorithm::freeform_directional, ring_with_idle(16)), 4, "v");
  if (seed == 2) return fanned(fanned(describe(cb::Algorithm::bilinear, square()), 4, "v"), 4, "w");
  if (seed == 3) return describe(cb::Algorithm::idw, square());
  return random_tree(2 * seed);
}

/// Watches the slots of a crowd from frame to frame.
class SlotWatch {
 public:
  void look(const cb::Crowd& crowd) {
    const cb::CrowdFrame frame = crowd.frame();
    std::vector<Slots> now(crowd.size());
    for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
      const cb::Strided<const std::uint32_t> clips = frame.active_clips.column(slot);
      const cb::Strided<const float> weights = frame.active_weights.column(slot);
      for (std::size_t i = 0; i < now.size(); ++i) now[i].held[slot] = {clips[i], weights[i]};
    }
    for (std::size_t i = 0; i < last_.size(); ++i) {
      compare(last_[i], now[i], frame.active_clips.columns());
      compare(now[i], last_[i], frame.active_clips.columns());
    }
    last_ = std::move(now);
  }

  /// Of any leaf's weight, in one frame.
  float largest_step = 0;
  /// How often a clip played in two slots, at once or in turn.
  int moves = 0;

 private:
  struct Slots {
    struct {
      std::uint32_t clip;
      float weight;
    } held[cb::max_active_clips];
  };

  void compare(const Slots& a, const Slots& b, std::size_t slots) {
    for (std::size_t slot = 0; slot < slots; ++slot) {
      if (a.held[slot].weight == 0) continue;
      float other = 0;
      for (std::size_t k = 0; k < slots; ++k) {
        if (b.held[k].clip != a.held[slot].clip || b.held[k].weight == 0) continue;
        other += b.held[k].weight;
        moves += k != slot ? 1 : 0;
      }
      largest_step = std::max(largest_step, std::abs(a.held[slot].weight - other));
    }
  }

  std::vector<Slots> last_;
};

/// Gives each character a new target every 12 frames on average.
void wander(cb::Crowd& crowd, Random& random) {
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    if (random.below(12) == 0) retarget(crowd, must(crowd.character_at(i)), random);
  }
  must(crowd.update(frame_time));
}

SlotWatch watch_wandering(cb::Crowd& crowd, int frames) {
  Random random(crowd.size());
  SlotWatch watch;
  for (int frame = 0; frame < frames; ++frame) {
    wander(crowd, random);
    watch.look(crowd);
  }
  return watch;
}

void check_no_pops(const cb::Kernel& kernel, std::uint64_t trees, std::size_t size, int frames) {
  for (std::uint64_t seed = 0; seed < trees; ++seed) {
    CAPTURE(kernel.name(), seed);
    cb::Crowd crowd = make_crowd(crowded_tree(seed),
                                 {.smoothing = {SmoothingMode::linear, 0.3f}, .kernel = kernel, .playing = 4}, size);
    const SlotWatch watch = watch_wandering(crowd, frames);
    CHECK(watch.largest_step <= 0.12f);
    if (seed < 4) CHECK(watch.largest_step > 0.05f);
    CHECK(watch.moves == 0);
  }
}

/// How far a character's weights are from the heaviest targets, renormalised, whichever way ties are broken.
float distance_from_heaviest(const Weights& weights, const Weights& targets, std::size_t slots) {
  Weights heaviest = targets;
  std::sort(heaviest.begin(), heaviest.end(), std::greater());
  heaviest.resize(std::min(slots, heaviest.size()));
  const float sum = std::accumulate(heaviest.begin(), heaviest.end(), 0.0f);
  Weights expected(weights.size());
  for (std::size_t leaf = 0; leaf < weights.size(); ++leaf)
    expected[leaf] = weights[leaf] > 0 ? targets[leaf] / sum : 0;
  return distance(weights, expected);
}

/// The worst of a crowd that has wandered and then rested for so many frames.
float error_at_rest(const cb::BlendSpaceDesc& desc, const cb::CrowdDesc& settings, int frames) {
  cb::Crowd crowds[] = {make_crowd(desc, settings, 8), make_crowd(desc, {.kernel = settings.kernel}, 8)};
  for (cb::Crowd& crowd : crowds) {
    Random random(1);
    for (int frame = 0; frame < 30; ++frame) wander(crowd, random);
    for (int frame = 0; frame < frames; ++frame) must(crowd.update(2 * frame_time));
  }
  float worst = 0;
  for (std::size_t i = 0; i < crowds[0].size(); ++i) {
    worst = std::max(worst,
                     distance_from_heaviest(leaf_weights(crowds[0], i), leaf_weights(crowds[1], i), settings.playing));
  }
  return worst;
}

/// The most that any weight moves in a frame, in a crowd that keeps every leaf and wanders as in watch_wandering().
float largest_step_of_all(cb::Crowd crowd, int frames) {
  Random random(crowd.size());
  std::vector<Weights> last(crowd.size());
  float largest = 0;
  for (int frame = 0; frame < frames; ++frame) {
    wander(crowd, random);
    for (std::size_t i = 0; i < crowd.size(); ++i) {
      const Weights before = std::exchange(last[i], leaf_weights(crowd, i));
      if (frame > 0) largest = std::max(largest, distance(before, last[i]));
    }
  }
  return largest;
}

/// Slots cannot resolve such a weight, though it may set the pace or the events where no other leaf does.
bool is_dust(float weight) { return weight > 0 && weight < 1e-7f; }

/// The leaves that have weight before or after an update.
std::size_t leaves_in_play(const Weights& before, const Weights& after) {
  std::size_t count = 0;
  for (std::size_t leaf = 0; leaf < after.size(); ++leaf) count += before[leaf] > 0 || after[leaf] > 0 ? 1 : 0;
  return count;
}

/// A character with slots beside one that keeps every leaf. Their host does nothing that would make the slots short.
class SideBySide {
 public:
  SideBySide(const cb::BlendSpaceDesc& desc, const cb::CrowdDesc& settings)
      : slots_(settings.playing), few_(make_crowd(desc, settings, 1)), all_(make_crowd(desc, keeping(settings), 1)) {
    if (desc.algorithm == cb::Algorithm::states)
      first_leaves_ = std::ssize(must(cb::BlendTree::build(*desc.clips[0].space)).leaves());
  }

  /// Returns false, and does nothing, if it finds no deed of the host for which the slots suffice.
  bool update(Random& random) {
    const std::vector<std::byte> saved = all_.save();
    const Weights before = leaf_weights(all_, 0);
    for (int attempt = 0; attempt < 20; ++attempt) {
      const Random deed(random.next());
      const float dt = act(all_, deed);
      const Weights after = leaf_weights(all_, 0);
      if (leaves_in_play(before, after) <= slots_ && std::ranges::none_of(after, is_dust)) {
        act(few_, deed);
        long_steps += dt > 0.2f ? 1 : 0;
        returns += is_return(before, after) ? 1 : 0;
        return true;
      }
      must(all_.restore(saved));
    }
    return false;
  }

  std::string difference() const {
    // A weight under the tolerance may end its fade a frame sooner or later.
    return differing_view(few_.frame(), all_.frame(), all_.tree().leaves(), 0, {2 * tolerance, 1e-4f});
  }

  int long_steps = 0;
  /// To a state that was still fading out.
  int returns = 0;

 private:
  static cb::CrowdDesc keeping(cb::CrowdDesc settings) {
    settings.playing = 0;
    settings.outputs.times = true;
    return settings;
  }

  /// Returns the seconds of the update.
  float act(cb::Crowd& crowd, Random random) const {
    steer(crowd, random, 3);
    const cb::BlendSpaceDesc& root = crowd.tree().desc();
    if (root.algorithm == cb::Algorithm::states && random.below(2) == 0)
      must(crowd.set({0}, Weights{static_cast<float>(random.below(2))}));
    if (std::ranges::any_of(crowd.tree().leaves(), is_own_one_shot))
      must(crowd.set_rate(Weights{random.between(0, 2)}));
    const float dt = random_step(random);
    must(crowd.update(dt));
    return dt;
  }

  /// Whether the first state, having lost weight in the last update, gains some in this one.
  bool is_return(const Weights& before, const Weights& after) {
    const float share = std::accumulate(before.begin(), before.begin() + first_leaves_, 0.0f);
    const float growth = std::accumulate(after.begin(), after.begin() + first_leaves_, 0.0f) - share;
    return std::exchange(leaving_, growth < -tolerance) && share > 0 && growth > tolerance;
  }

  std::size_t slots_;
  cb::Crowd few_;
  cb::Crowd all_;
  /// The number of leaves in the first state, if there are states.
  std::ptrdiff_t first_leaves_ = 0;
  bool leaving_ = false;
};

void check_agreement(const Variant& variant, std::uint64_t trees) {
  constexpr int frames = 40;
  int compared = 0;
  int long_steps = 0;
  int returns = 0;
  for (std::uint64_t seed = 0, played = 0; played < trees; ++seed) {
    REQUIRE(seed < 2 * trees);
    cb::CrowdDesc settings = all_settings(variant.playing, static_cast<SmoothingMode>(seed / 2 % 4), variant.kernel);
    // These would go on moving the targets after the host has stopped, until the slots are short.
    settings.conditioning.following.reset();
    settings.conditioning.smoothing_speed = 0;
    SideBySide pair(random_tree(seed), settings);
    Random random(seed);
    std::string fault;
    int frame = 0;
    for (; frame < frames && fault.empty() && pair.update(random); ++frame) fault = pair.difference();
    CAPTURE(variant, seed, frame);
    CHECK_THAT(fault, is_empty());
    // A tree that gives more leaves weight than there are slots, whatever its input, has no frame to compare.
    played += frame > 0 ? 1 : 0;
    compared += frame;
    long_steps += pair.long_steps;
    returns += pair.returns;
  }
  CAPTURE(variant);
  CHECK(compared >= 0.95 * frames * static_cast<double>(trees));
  CHECK(long_steps >= compared / 10);
  CHECK(returns >= compared / 100);
}

}  // namespace

TEST_CASE("with slots the frame has no weights, and active_slots and truncation are not used") {
  const Variant variant = GENERATE(from_range(variants({2})));
  CAPTURE(variant);
  Actor actor(describe(cb::Algorithm::bilinear, square()), variant,
              {.active_slots = 0, .truncation = cb::Truncation::continuous});
  actor.set("x", 0.25f).set("y", 0.125f).step(0.1f);
  const cb::CrowdFrame frame = actor.crowd.frame();
  CHECK(frame.weights.columns() == 0);
  CHECK(
      (frame.active_clips.columns() == 2 && frame.active_weights.columns() == 2 && frame.active_times.columns() == 2));
  CHECK(actor.weights() == Mix{0, 0, 0, 0, 0.75f, 0.25f, 0, 0, 0});
}

TEST_CASE("a clip keeps its slot when it stops being the heaviest") {
  const Variant variant = GENERATE(from_range(variants({2, 8})));
  CAPTURE(variant);
  Actor actor(line_of({{}, {}, {}}), variant);
  const std::size_t slot = slot_of(actor.set("v", 0.25f).step(0.1f).crowd.frame(), 1, 0);
  REQUIRE(slot < variant.playing);
  for (const float blend : {0.75f, 1.0f, 1.75f, 0.1f})
    CHECK(slot_of(actor.set("v", blend).step(0.1f).crowd.frame(), 1, 0) == slot);
}

TEST_CASE("when slots are short, a clip waits until the least wanted one has faded out") {
  const Variant variant = GENERATE(from_range(variants({2})));
  CAPTURE(variant);
  Actor actor(line_of({{}, {}, {}}), variant, {.smoothing = {SmoothingMode::linear, 1}});
  CHECK(actor.set("v", 0.5f).step(1).weights() == Mix{0.5f, 0.5f, 0});
  CHECK(actor.set("v", 1.5f).step(0.05f).weights()[2] == 0);
  CHECK(within(actor.weights()[0], 0.39f, 0.46f));
  CHECK(actor.step(0.05f, 25).weights() == Mix{0, 0.5f, 0.5f});
}

TEST_CASE("a spring follows its formula through a step of any length, with slots as without") {
  const Variant variant = GENERATE(from_range(variants({0, 2, 4})));
  for (const float seconds : {0.15f, 0.02f}) {
    // Steps in units of those seconds, on both sides of e/2.
    for (const float step : {1.3f, 1.4f, 2.0f, 4.0f}) {
      CAPTURE(variant, seconds, step);
      Actor actor(line_of({{}, {}, {}}), variant, {.smoothing = {SmoothingMode::spring, seconds}});
      const auto left_after = [](float time) { return (1 + 2 * time) * std::exp(-2 * time); };
      const float first = left_after(step);
      CHECK(actor.set("v", 2).step(step * seconds).weights() == Mix{first, 0, 1 - first});
      const float second = left_after(step + 0.5f);
      CHECK(actor.step(0.5f * seconds).weights() == Mix{second, 0, 1 - second});
    }
  }
}

TEST_CASE("with no smoothing, weights sum to 1 when one clip is dropped in a fade as another has to wait") {
  const Variant variant = GENERATE(from_range(variants({3})));
  CAPTURE(variant);
  const cb::BlendSpaceDesc blend = line_of({{}, {}, {.space = nest(line_of({{}, {}}, "w"))}});
  Actor actor(states_of({{}, {.space = nest(blend), .fade = 1}}), variant);
  CHECK(actor.set("v", 0.5f).set("w", 0.5f).enter(1).step(0.5f).weights() == Mix{0.5f, 0.25f, 0.25f, 0, 0});
  const Weights weights = actor.set("v", 1.5f).step(0.01f).weights();
  CHECK(std::accumulate(weights.begin(), weights.end(), 0.0) == Near{1});
}

TEST_CASE("with no smoothing, or one slot, the slots follow the heaviest targets at once", "[heavy]") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(kernel.name(), seed);
    CHECK(error_at_rest(crowded_tree(seed), {.kernel = kernel, .playing = 1 + seed}, 0) <= tolerance);
    CHECK(error_at_rest(crowded_tree(seed), {.smoothing = {SmoothingMode::spring}, .kernel = kernel, .playing = 1},
                        0) <= tolerance);
  }
}

TEST_CASE("at rest the weights are the heaviest targets, renormalised", "[heavy]") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  for (std::uint64_t seed = 0; seed < (kernel.name() == cb::Kernel().name() ? 12 : 3); ++seed) {
    const auto mode = static_cast<SmoothingMode>(1 + seed % 3);
    const cb::CrowdDesc settings{.smoothing = full_settings(mode).smoothing, .kernel = kernel, .playing = 2 + seed % 7};
    CAPTURE(kernel.name(), seed, mode);
    CHECK(error_at_rest(seed < 6 ? crowded_tree(seed) : random_tree(seed), settings, 120) <= tolerance);
  }
}

TEST_CASE("targets are found among the most leaves that a tree may have") {
  const cb::Kernel kernel = GENERATE(from_range(whole_kernels()));
  CAPTURE(kernel.name());
  Actor actor(fanned(line_of(std::vector<cb::ClipDesc>(256)), 16, "w"), {kernel, 4});
  const Weights weights = actor.set("v", 254.25f).set("w", 14.5f).step(0.1f).weights();
  CHECK(Weights{weights[3838], weights[3839], weights[4094], weights[4095]} == Mix{0.375f, 0.125f, 0.375f, 0.125f});
}

TEST_CASE("leaves of one state with the same name and timing are one clip, under the first index") {
  const Variant variant = GENERATE(from_range(variants({4})));
  CAPTURE(variant);
  const cb::ClipDesc idle{.name = "idle"};
  const auto blend = [&](const cb::ClipDesc& a, const cb::ClipDesc& b) {
    return Actor(line_of({a, b}), variant).set("v", 0.75f).step(0.1f).weights();
  };
  CHECK(blend(idle, idle) == Mix{1, 0});
  CHECK(blend({}, {}) == Mix{0.25f, 0.75f});
  const cb::ClipDesc others[] = {{.name = "rest"},
                                 {.name = "idle", .duration = 2},
                                 {.name = "idle", .speed = -1},
                                 {.name = "idle", .offset = 0.5f},
                                 {.name = "idle", .mirror = true},
                                 {.name = "idle", .sync = false},
                                 {.name = "idle", .loop = cb::Loop::once},
                                 {.name = "idle", .velocity = {0, 1}},
                                 {.name = "idle", .events = footfalls()}};
  for (const cb::ClipDesc& other : others) CHECK(blend(idle, other) == Mix{0.25f, 0.75f});
  CHECK(Actor(states_of({idle, idle}), variant).enter(1).step(0.05f).weights() == Mix{0.75f, 0.25f});
}

TEST_CASE("the weights of merged leaves add before the heaviest are chosen") {
  const Variant variant = GENERATE(from_range(variants({1})));
  CAPTURE(variant);
  const cb::ClipDesc idle{.name = "idle"};
  Actor actor(line_of({{.space = nest(line_of({{}, idle}))}, {.space = nest(line_of({idle, {}}))}}, "w"), variant);
  CHECK(actor.set("v", 0.4f).set("w", 0.4f).step(0.1f).weights() == Mix{0, 1, 0, 0});
}

TEST_CASE("where the slots suffice, results are those of keeping every leaf") { check_agreement({{}, 8}, 8); }

TEST_CASE("where the slots suffice, results are those of keeping every leaf, on every kernel", "[heavy]") {
  check_agreement(GENERATE(from_range(variants({4, 8}))), 8);
}

TEST_CASE("where the slots suffice, results are those of keeping every leaf, in many trees", "[heavy]") {
  check_agreement({{}, GENERATE(as<std::size_t>(), 5, 8)}, 100);
}

TEST_CASE("with four slots and constant retargeting, no weight moves by more than 0.12 in a frame", "[heavy]") {
  check_no_pops(GENERATE(from_range(whole_kernels())), 6, 17, 90);
}

TEST_CASE("with four slots and constant retargeting, no weight moves by more than 0.12, at length", "[heavy]") {
  check_no_pops({}, 16, 64, 400);
}

TEST_CASE("with any slots and smoothing, no weight moves much over twice as fast as with every leaf kept", "[heavy]") {
  const cb::BlendSpaceDesc gait = crowded_tree(0);
  const bool fades = GENERATE(false, true);
  const cb::BlendSpaceDesc desc =
      fades ? states_of(std::vector<cb::ClipDesc>(2, {.space = nest(gait), .fade = 0.3f})) : gait;
  for (const cb::Smoothing smoothing :
       {cb::Smoothing{SmoothingMode::lerp, 5}, {SmoothingMode::linear, 0.3f}, {SmoothingMode::spring, 0.2f}}) {
    const float fastest = largest_step_of_all(make_crowd(desc, {.smoothing = smoothing}, 8), 80);
    for (const Variant& variant : variants({2, 3, 7})) {
      CAPTURE(variant, smoothing.mode, fades);
      cb::Crowd crowd =
          make_crowd(desc, {.smoothing = smoothing, .kernel = variant.kernel, .playing = variant.playing}, 8);
      const SlotWatch watch = watch_wandering(crowd, 80);
      // The factor that the bound of 0.12 allows.
      CHECK(watch.largest_step <= 2.16f * fastest);
      CHECK(watch.moves == 0);
    }
  }
}
