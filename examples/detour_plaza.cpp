// Animates 1,000 DetourCrowd agents, who cross a plaza and wave when they arrive. Their velocities are read in place
// from Detour's structs. It checks what it gets, and exits with 1 if anything is wrong.
#include <cmath>
#include <crowdblend/crowdblend.hpp>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "examples/plaza.hpp"

namespace cb = crowdblend;

namespace {

constexpr int frame_rate = 20;
constexpr float dt = 1.0f / frame_rate;
constexpr float wave_seconds = 2.4f;
// The states, leaves and events are numbered in the order of create_tree().
constexpr float locomotion_state = 0;
constexpr float wave_state = 1;
constexpr std::uint32_t idle_leaf = 0;
constexpr std::uint32_t left_foot = 1 << 0;
constexpr std::uint32_t right_foot = 1 << 1;

template <class T, class E>
T must(cb::Result<T, E> result) {
  if (!result) throw std::runtime_error(result.error().message.c_str());
  return *std::move(result);
}

void check(bool holds, const char* claim) {
  if (!holds) throw std::runtime_error(std::string("expected that ") + claim);
}

/// A clip that plays alone at its own velocity, in m/s. The left foot lands at the fraction `left` of it.
cb::ClipDesc walk(const char* name, cb::Vec2 velocity, float duration, float left) {
  return {.name = name,
          .position = velocity,
          .duration = duration,
          .velocity = velocity,
          .events = {{"left", left}, {"right", left + 0.5f}}};
}

cb::BlendTree create_tree() {
  // Synced, the long idle would slow every walk that it is blended with.
  const cb::BlendSpaceDesc locomotion{.algorithm = cb::Algorithm::angular,
                                      .clips = {{.name = "idle", .duration = 8, .sync = false},
                                                walk("forward", {0, 1.1f}, 1.2f, 0.1f),
                                                walk("right", {0.8f, 0}, 0.9f, 0.13f),
                                                walk("back", {0, -0.8f}, 1.1f, 0.08f),
                                                walk("left", {-0.8f, 0}, 0.9f, 0.12f)}};
  return must(cb::BlendTree::build(
      {.algorithm = cb::Algorithm::states,
       .parameters = {"state", ""},
       .clips = {{.name = "locomotion", .space = std::make_shared<cb::BlendSpaceDesc>(locomotion), .fade = 0.3f},
                 {.name = "wave", .duration = wave_seconds, .loop = cb::Loop::once}}}));
}

cb::Crowd create_crowd(cb::StrideMatching stride) {
  // Detour's agents have no facing, so the crowd keeps one that follows the velocity.
  cb::CrowdDesc desc = cb::walking_settings();
  desc.conditioning.following = cb::Following{.turn_rate = 3};
  desc.capacity = Plaza::agent_count;
  desc.stride = stride;
  desc.outputs = {.root_motion = true, .events = true};
  cb::Crowd crowd = must(cb::Crowd::create(create_tree(), desc));
  // Character i is agent i. Each starts at its own phase, or they would all march in step.
  for (int agent = 0; agent < Plaza::agent_count; ++agent) must(crowd.add(static_cast<float>(agent * 37 % 100) / 100));
  return crowd;
}

/// The host's own logic for one agent: walk, wave once on arrival, and go back to locomotion when the wave has ended.
struct Mind {
  float state = locomotion_state;
  int frames_waved = 0;

  /// `progress` is that of the last update.
  void decide(const dtCrowdAgent& agent, float progress) {
    if (state == wave_state && progress == 1) state = locomotion_state;
    if (frames_waved == 0 && Plaza::has_arrived(agent) && std::hypot(agent.vel[0], agent.vel[2]) < 0.3f) {
      state = wave_state;
    }
    if (state == wave_state) ++frames_waved;
  }
};

/// All the animation work of a frame.
void animate(cb::Crowd& crowd, std::span<const dtCrowdAgent> agents, std::span<const Mind> minds) {
  const auto velocity = [&](int axis) {
    return cb::Strided<const float>(&agents[0].vel[axis], agents.size(), sizeof(dtCrowdAgent));
  };
  // Seen from above, Detour's x is a quarter turn anticlockwise from its z. The other order would swap left and right.
  must(crowd.set(must(crowd.tree().find_parameter("x")), velocity(2)));
  must(crowd.set(must(crowd.tree().find_parameter("y")), velocity(0)));
  must(crowd.set(must(crowd.tree().find_parameter("state")), cb::Strided<const float>(minds, &Mind::state)));
  check(must(crowd.update(dt)).invalid_inputs == 0, "every input is valid");
}

/// A renderer would sample these clips, at these times, with these weights.
void check_samples(const cb::Crowd& crowd) {
  const cb::CrowdFrame frame = crowd.frame();
  for (std::size_t agent = 0; agent < crowd.size(); ++agent) {
    float sum = 0;
    for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
      const float time = frame.active_times(slot, agent);
      check(time >= 0 && time <= crowd.tree().leaves()[frame.active_clips(slot, agent)].duration,
            "every time is within its clip");
      sum += frame.active_weights(slot, agent);
    }
    check(std::abs(sum - 1) < 1e-5f, "an agent's weights sum to 1");
  }
}

/// What the feet did on the way across, summed over agents and frames. Lengths are in metres.
struct Footwork {
  double walked = 0;
  /// By the clips' root motion.
  double covered = 0;
  /// The lengths of the differences between the two, frame by frame.
  double slid = 0;
  std::size_t steps = 0;
  std::vector<std::uint32_t> last_foot = std::vector<std::uint32_t>(Plaza::agent_count);

  void add(const cb::CrowdFrame& frame, std::size_t agent, const float* velocity) {
    // From the character's own frame into the world, as a host would turn the mesh.
    const cb::Vec2 facing{frame.facing.x[agent], frame.facing.y[agent]};
    const cb::Vec2 root{frame.root_motion.x[agent], frame.root_motion.y[agent]};
    const cb::Vec2 by_clips{root.x * facing.y + root.y * facing.x, root.y * facing.y - root.x * facing.x};
    const cb::Vec2 by_agent{velocity[2] * dt, velocity[0] * dt};
    walked += std::hypot(by_agent.x, by_agent.y);
    covered += std::hypot(by_clips.x, by_clips.y);
    slid += std::hypot(by_clips.x - by_agent.x, by_clips.y - by_agent.y);

    const std::uint32_t foot = frame.events[agent];
    if (foot == 0) return;
    check((foot == left_foot || foot == right_foot) && foot != last_foot[agent], "left and right steps alternate");
    last_foot[agent] = foot;
    ++steps;
  }

  void print(const char* label) const {
    std::printf("%s: the clips covered %.0f m of the %.0f m walked, in %zu steps of %.2f m; feet slid %.1f%%.\n", label,
                covered, walked, steps, covered / static_cast<double>(steps), 100 * slid / walked);
  }
};

struct Animation {
  cb::Crowd crowd;
  Footwork footwork{};

  void update(std::span<const dtCrowdAgent> agents, std::span<const Mind> minds) {
    animate(crowd, agents, minds);
    check_samples(crowd);
    const cb::CrowdFrame frame = crowd.frame();
    for (std::size_t agent = 0; agent < agents.size(); ++agent) {
      if (minds[agent].frames_waved == 0) footwork.add(frame, agent, agents[agent].vel);
    }
  }
};

void check_strides(const Footwork& matched, const Footwork& unmatched) {
  matched.print("With stride matching");
  unmatched.print("Without it");
  check(std::abs(matched.covered / matched.walked - 1) < 0.02, "root motion is within 2% of the ground walked");
  check(matched.slid < unmatched.slid / 2, "stride matching at least halves the sliding");
  const double step = matched.covered / static_cast<double>(matched.steps);
  check(step > 0.5 && step < 0.67, "steps are a little shorter than the forward clip's 0.66 m");
}

void check_waves(std::span<const Mind> minds) {
  std::size_t waves = 0;
  for (const Mind& mind : minds) {
    if (mind.frames_waved == 0) continue;
    ++waves;
    // One that finds every slot taken starts a little late.
    const float overrun = static_cast<float>(mind.frames_waved) * dt - wave_seconds;
    check(overrun > -dt / 2 && overrun < 0.2f, "a wave plays once, from start to end");
  }
  std::printf("%zu of %zu agents crossed the plaza and waved for %.1f s.\n", waves, minds.size(), wave_seconds);
  check(waves * 10 >= minds.size() * 9, "nine in ten agents cross and wave");
}

void check_idle(const cb::CrowdFrame& frame) {
  for (std::size_t agent = 0; agent < frame.active_clips.size(); ++agent) {
    for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
      check(frame.active_weights(slot, agent) == 0 || frame.active_clips(slot, agent) == idle_leaf,
            "an agent that has stopped plays idle alone");
    }
  }
  std::puts("Four seconds after stopping, all play idle alone.");
}

void run() {
  Plaza plaza;
  std::vector<Mind> minds(Plaza::agent_count);
  Animation matched{create_crowd(cb::walking_settings().stride)};
  Animation unmatched{create_crowd({})};  // Only for comparison.
  const auto simulate = [&](int seconds) {
    for (int frame = 0; frame < seconds * frame_rate; ++frame) {
      plaza.update(dt);
      const std::span<const float> progress = matched.crowd.frame().progress;
      for (std::size_t agent = 0; agent < minds.size(); ++agent) {
        minds[agent].decide(plaza.agents()[agent], progress[agent]);
      }
      matched.update(plaza.agents(), minds);
      unmatched.update(plaza.agents(), minds);
    }
  };

  simulate(30);
  plaza.stop();
  simulate(4);
  check_waves(minds);
  check_strides(matched.footwork, unmatched.footwork);
  check_idle(matched.crowd.frame());
}

}  // namespace

int main() {
  try {
    run();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "detour_plaza: %s\n", error.what());
    return 1;
  }
}
