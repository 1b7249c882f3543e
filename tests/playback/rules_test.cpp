// Random histories against the rules of docs/playback.md, written out in doubles for one character.
#include <array>
#include <optional>

#include "tests/playback/actor.hpp"

using namespace test;
using cb::Loop;

namespace {

bool moves(const cb::Leaf& leaf) { return leaf.duration > 0 && leaf.speed != 0; }
bool follows_phase(const cb::Leaf& leaf) { return leaf.sync && leaf.loop != Loop::once; }
bool is_synced_loop(const cb::Leaf& leaf) { return moves(leaf) && follows_phase(leaf); }

/// The seconds of clip in a cycle.
double cycle_of(const cb::Leaf& leaf) {
  if (leaf.loop == Loop::once) return std::abs(time_at(leaf, 1) - time_at(leaf, 0));
  return leaf.loop == Loop::ping_pong ? 2.0 * leaf.duration : leaf.duration;
}

/// The ground that a leaf covers between two positions, in seconds of its velocity.
double seconds_covered(const cb::Leaf& leaf, double from, double to) {
  if (!moves(leaf)) return 0;
  if (leaf.loop != Loop::repeat) return time_at(leaf, to) - time_at(leaf, from);
  return (to - from) * std::copysign(leaf.duration, leaf.speed);
}

/// A character with no smoothing and stride factors of 0.5 to 2, whose states are each a line_of() two leaves.
class Rules {
 public:
  explicit Rules(const cb::BlendTree& tree) : states_(tree.desc().clips.size()) {
    for (std::size_t i = 0; i < states_.size(); ++i) {
      states_[i].fade = tree.desc().clips[i].fade;
      states_[i].clips = {{{&tree.leaves()[2 * i]}, {&tree.leaves()[2 * i + 1]}}};
    }
    states_[0].share = 1;
    update(0, 0, 0, 1);
  }

  void update(std::size_t state, double blend, double dt, double rate) {
    if (state != current_) enter(state);
    weigh(states_[current_], blend);
    grow(dt);
    const std::optional<double> outgoing = mean_pace(&states_[current_]);
    const State& current = states_[current_];
    double pace = outgoing.value_or(current.loop_pace);
    if (current.has_loop() && current.pace > 0) pace += current.share * (current.loop_pace - pace);
    if (!current.has_loop()) phase_ += dt * rate * current.pace;
    move(dt * rate, dt * rate * pace);
    if (current.has_loop()) phase_ = loops_;
  }

  /// The first view in which a character differs, or "".
  std::string differing_view(const Actor& actor) const {
    constexpr double margin = 1e-4;
    for (std::size_t i = 0; i < 2 * states_.size(); ++i) {
      const Clip& clip = states_[i / 2].clips[i % 2];
      const double weight = states_[i / 2].share * clip.mix;
      if (actor.weights()[i] != Near{weight}) return "weight " + std::to_string(i);
      const float length = clip.leaf->loop == Loop::repeat ? clip.leaf->duration : INFINITY;
      const auto time = static_cast<float>(time_at(*clip.leaf, clip.position));
      if (weight > margin && distance_around(actor.time(i), time, length) != Near{0, margin})
        return "time " + std::to_string(i);
    }
    if (std::remainder(actor.phase() - phase_, 1) != Near{0, margin}) return "phase";
    const bool covers = actor.rightward() == Near{rightward_, margin} && actor.ahead() == Near{ahead_, margin};
    return covers ? "" : "root motion";
  }

 private:
  struct Clip {
    const cb::Leaf* leaf = nullptr;
    double mix = 0;
    /// In cycles, and not folded.
    double position = 0;
  };

  struct State {
    bool has_loop() const { return is_synced_loop(*clips[0].leaf) || is_synced_loop(*clips[1].leaf); }

    std::array<Clip, 2> clips;
    double fade = 0;
    double share = 0;
    /// 1/D, and what stride matching makes of it.
    double pace = 0;
    double loop_pace = 0;
  };

  void enter(std::size_t index) {
    State& state = states_[index];
    if (state.has_loop() && mean_pace(nullptr)) phase_ = loops_;
    if (state.has_loop()) loops_ = phase_;
    for (const Clip& clip : state.clips) {
      // A state with no loop gets its phase back from a leaf that stands still, if that can be seen.
      if (!state.has_loop() && follows_phase(*clip.leaf) && state.share * clip.mix > 0) phase_ = clip.position;
    }
    for (Clip& clip : state.clips) {
      if (clip.leaf->loop == Loop::once) {
        clip.position = 0;
      } else if (state.share == 0) {
        clip.position = phase_;
      }
    }
    current_ = index;
  }

  static void weigh(State& state, double blend) {
    state.clips[1].mix = std::clamp(blend, 0.0, 1.0);
    state.clips[0].mix = 1 - state.clips[1].mix;
    double seconds = 0;
    double counted = 0;
    double x = 0;
    double y = 0;
    for (const auto& [leaf, mix, position] : state.clips) {
      if (!moves(*leaf) || !leaf->sync) continue;
      seconds += mix * cycle_of(*leaf) / std::abs(leaf->speed);
      counted += mix;
      if (leaf->loop != Loop::repeat) continue;
      x += mix * (leaf->mirror ? -leaf->velocity.x : leaf->velocity.x) * seconds_covered(*leaf, 0, 1);
      y += mix * leaf->velocity.y * seconds_covered(*leaf, 0, 1);
    }
    state.pace = counted > 0 ? counted / seconds : 0;
    const double squared = x * x + y * y;
    state.loop_pace = squared > 0 ? std::clamp(blend * y / squared, state.pace / 2, state.pace * 2) : state.pace;
  }

  /// The mean by weight over the synced loops of all states but one, if any has weight.
  std::optional<double> mean_pace(const State* left_out) const {
    double sum = 0;
    double weight = 0;
    for (const State& state : states_) {
      for (const Clip& clip : state.clips) {
        if (&state == left_out || !is_synced_loop(*clip.leaf)) continue;
        sum += state.share * clip.mix * state.loop_pace;
        weight += state.share * clip.mix;
      }
    }
    return weight > 0 ? std::optional(sum / weight) : std::nullopt;
  }

  void grow(double dt) {
    State& current = states_[current_];
    const double grown = current.fade > 0 ? std::min(current.share + dt / current.fade, 1.0) : 1;
    const double kept = grown < 1 ? (1 - grown) / (1 - current.share) : 0;
    for (State& state : states_) state.share *= kept;
    current.share = grown;
  }

  void move(double seconds, double loop_cycles) {
    rightward_ = ahead_ = 0;
    for (State& state : states_) {
      for (auto& [leaf, mix, position] : state.clips) {
        if (!moves(*leaf)) {
          position = &state == &states_[current_] ? phase_ : position + seconds * state.pace;
          continue;
        }
        const double from = is_synced_loop(*leaf) ? loops_ : position;
        const double pace = leaf->sync ? state.pace : std::abs(leaf->speed) / cycle_of(*leaf);
        position = from + (is_synced_loop(*leaf) ? loop_cycles : seconds * pace);
        if (leaf->loop == Loop::once) position = std::clamp(position, 0.0, 1.0);
        const double covered = state.share * mix * seconds_covered(*leaf, from, position);
        rightward_ += covered * (leaf->mirror ? -leaf->velocity.x : leaf->velocity.x);
        ahead_ += covered * leaf->velocity.y;
      }
    }
    loops_ += loop_cycles;
  }

  std::vector<State> states_;
  std::size_t current_ = 0;
  double phase_ = 0;
  /// The position of all synced loops.
  double loops_ = 0;
  double rightward_ = 0;
  double ahead_ = 0;
};

cb::BlendSpaceDesc random_pairs(Random& random) {
  std::vector<cb::ClipDesc> states(4);
  for (cb::ClipDesc& state : states) {
    state.space = nest(line_of({random_leaf(random), random_leaf(random)}));
    state.fade = random.below(8) == 0 ? 0 : random.between(0.1f, 1);
  }
  return states_of(std::move(states));
}

/// Where a random history first breaks the rules, or "".
std::string broken_rule(const Variant& variant, std::uint64_t seed) {
  Random random(seed);
  Actor actor(random_pairs(random), variant, {.stride = {0.5f, 2}});
  Rules rules(actor.crowd.tree());
  const bool may_rewind = variant.playing == 0 || std::ranges::none_of(actor.crowd.tree().leaves(), is_own_one_shot);
  std::size_t state = 0;
  float blend = 0;
  float rate = 1;
  for (int frame = 0; frame < 60; ++frame) {
    if (random.below(4) == 0) state = random.below(4);
    if (random.below(4) == 0) blend = random.between(-0.5f, 1.5f);
    if (random.below(10) == 0) rate = random.between(may_rewind ? -2 : 0, 2);
    const float dt = random_step(random);
    actor.enter(static_cast<float>(state)).set("v", blend).set_rate(rate).step(dt);
    rules.update(state, blend, dt, rate);
    const std::string view = rules.differing_view(actor);
    if (!view.empty()) return view + " in frame " + std::to_string(frame);
  }
  return "";
}

void check_rules(const Variant& variant, std::uint64_t first_seed, std::uint64_t trees) {
  for (std::uint64_t seed = first_seed; seed < first_seed + trees; ++seed) {
    CAPTURE(variant, seed);
    CHECK_THAT(broken_rule(variant, seed), is_empty());
  }
}

}  // namespace

TEST_CASE("times and root motion follow the rules through random changes of state") {
  check_rules(GENERATE(from_range(variants({0, 8}))), 0, 4);
}

TEST_CASE("times and root motion follow the rules through random changes of state, in many trees", "[heavy]") {
  check_rules(GENERATE(from_range(variants({0, 8}))), 4, 60);
}
