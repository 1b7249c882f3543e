// Animates 1,000 DetourCrowd agents, who cross a plaza and wave on the way, without stopping. Their velocities are read
// in place from Detour's structs. It checks what it gets, and exits with 1 if anything is wrong.
#include <algorithm>
#include <cmath>
#include <crowdblend/crowdblend.hpp>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <string>
#include <vector>

#include "examples/plaza.hpp"

namespace cb = crowdblend;

namespace {

constexpr int agent_count = 1000;
constexpr int frame_rate = 20;
constexpr float dt = 1.0f / frame_rate;
constexpr float wave_seconds = 2.4f;
// The states, leaves and events are numbered in the order of their trees.
constexpr float rest_state = 0;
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

/// Five rows of a hundred stand along each long side, and each agent heads for a place 22 m away on the other.
void line_up(Plaza& plaza) {
  for (int index = 0; index < agent_count; ++index) {
    const int row = index / 100;
    const float x = 2 + static_cast<float>(index % 100) + 0.1f * static_cast<float>(row);
    const auto z = static_cast<float>(row < 5 ? row + 2 : row + 19);
    plaza.send(plaza.add_agent(x, z, 1.2f + 0.05f * static_cast<float>(index % 7)), x, row < 5 ? z + 22 : z - 22);
  }
}

/// A clip that plays alone at its own velocity, in m/s. The left foot lands at the fraction `left` of it.
cb::ClipDesc walk(const char* name, cb::Vec2 velocity, float duration, float left) {
  return {.name = name,
          .position = velocity,
          .duration = duration,
          .velocity = velocity,
          .events = {{"left", left}, {"right", left + 0.5f}}};
}

cb::BlendTree locomotion_tree() {
  // Synced, the long idle would slow every walk that it is blended with.
  return must(cb::BlendTree::build({.algorithm = cb::Algorithm::angular,
                                    .clips = {{.name = "idle", .duration = 8, .sync = false},
                                              walk("forward", {0, 1.1f}, 1.2f, 0.1f),
                                              walk("right", {0.8f, 0}, 0.9f, 0.13f),
                                              walk("back", {0, -0.8f}, 1.1f, 0.08f),
                                              walk("left", {-0.8f, 0}, 0.9f, 0.12f)}}));
}

cb::Crowd create_crowd(cb::StrideMatching stride) {
  // Detour's agents have no facing, so the crowd keeps one that follows the velocity.
  cb::CrowdDesc desc = cb::walking_settings();
  desc.conditioning.following = cb::Following{.turn_rate = 3};
  desc.capacity = agent_count;
  desc.stride = stride;
  desc.outputs = {.root_motion = true, .events = true};
  cb::Crowd crowd = must(cb::Crowd::create(locomotion_tree(), desc));
  // Character i is agent i. Each starts at its own phase, or they would all march in step.
  for (int agent = 0; agent < agent_count; ++agent) must(crowd.add(static_cast<float>(agent * 37 % 100) / 100));
  return crowd;
}

/// The layer is a second crowd, with the same characters in the same order.
cb::Crowd create_gestures() {
  const cb::BlendTree tree = must(cb::BlendTree::build(
      {.algorithm = cb::Algorithm::states,
       .parameters = {"state", ""},
       .clips = {{.name = "rest"}, {.name = "wave", .duration = wave_seconds, .loop = cb::Loop::once}}}));
  cb::Crowd crowd = must(cb::Crowd::create(tree, {.playing = 2}));
  for (int agent = 0; agent < agent_count; ++agent) must(crowd.add());
  return crowd;
}

/// The host's own logic for one agent: wave once when its turn comes, and rest again when the wave has ended.
struct Mind {
  float state = rest_state;
  int frames_waved = 0;
  bool has_arrived = false;

  /// `progress` is the layer's, from the last update.
  void decide(const dtCrowdAgent& agent, bool is_its_turn, float progress) {
    if (state == wave_state && progress == 1) state = rest_state;
    if (is_its_turn) state = wave_state;
    if (state == wave_state) ++frames_waved;
    has_arrived = has_arrived || Plaza::has_arrived(agent);
  }
};

void move_legs(cb::Crowd& crowd, std::span<const dtCrowdAgent> agents) {
  const auto velocity = [&](int axis) {
    return cb::Strided<const float>(&agents[0].vel[axis], agents.size(), sizeof(dtCrowdAgent));
  };
  // Seen from above, Detour's x is a quarter turn anticlockwise from its z. The other order would swap left and right.
  must(crowd.set(must(crowd.tree().find_parameter("x")), velocity(2)));
  must(crowd.set(must(crowd.tree().find_parameter("y")), velocity(0)));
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
  std::vector<std::uint32_t> last_foot = std::vector<std::uint32_t>(agent_count);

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
    move_legs(crowd, agents);
    check_samples(crowd);
    const cb::CrowdFrame frame = crowd.frame();
    for (std::size_t agent = 0; agent < agents.size(); ++agent) {
      if (!minds[agent].has_arrived) footwork.add(frame, agent, agents[agent].vel);
    }
  }
};

// A rig of three joints. The limbs turn about x, by an angle in radians that is 0 when they hang.

enum JointName : std::uint32_t { hips, leg, arm, joint_count };
constexpr std::int32_t parents[joint_count] = {-1, hips, hips};
constexpr std::size_t pose_floats = joint_count * cb::pose_components;

/// One cycle, in which the leg swings by `swing` either way, and the arm moves a little about `lift`.
std::vector<float> bake(float swing, float lift) {
  std::vector<float> frames;
  for (int frame = 0; frame <= 30; ++frame) {
    const float sine = std::sin(2 * std::numbers::pi_v<float> * static_cast<float>(frame) / 30);
    for (const float angle : {0.0f, swing * sine, lift - 0.2f * sine}) {
      frames.insert(frames.end(), {0, 0, 0, std::sin(angle / 2), 0, 0, std::cos(angle / 2), 1, 1, 1});
    }
  }
  return frames;
}

cb::ClipBank bake_locomotion(const cb::BlendTree& tree) {
  const std::vector<float> idle = bake(0, 0);
  const std::vector<float> step = bake(0.5f, 0);
  const cb::BakedClip clips[] = {{"idle", idle}, {"forward", step}, {"right", step}, {"back", step}, {"left", step}};
  return must(cb::ClipBank::build(tree, joint_count, clips));
}

/// The wave stands still, so only the mask keeps the leg walking. The rest has no frames, and lets the walk show.
cb::ClipBank bake_gestures(const cb::BlendTree& tree) {
  const std::vector<float> wave = bake(0, 2.6f);
  const cb::BakedClip clips[] = {{"rest"}, {"wave", wave}};
  return must(cb::ClipBank::build(tree, joint_count, clips, {.layering = cb::Layering::replace}));
}

std::vector<float> arm_mask() {
  const cb::JointOutput outputs[] = {{arm}};
  return must(must(cb::Skeleton::build(parents, outputs)).mask_from(arm));
}

/// Lays the gestures over the walk, and watches the poses that come of it.
struct Waving {
  cb::Crowd crowd = create_gestures();
  cb::ClipBank base = bake_locomotion(locomotion_tree());
  cb::ClipBank gestures = bake_gestures(crowd.tree());
  std::vector<float> mask = arm_mask();
  std::vector<float> poses = std::vector<float>(agent_count * pose_floats);
  /// The farthest that each agent's leg went forward and back while its arm was up.
  std::vector<float> forward = std::vector<float>(agent_count);
  std::vector<float> back = std::vector<float>(agent_count);

  float angle(std::size_t agent, JointName joint) const {
    const float* rotation = &poses[agent * pose_floats + joint * cb::pose_components + 3];
    return 2 * std::atan2(rotation[0], rotation[3]);
  }

  void update(const cb::Crowd& walkers, std::span<const Mind> minds) {
    must(crowd.set(must(crowd.tree().find_parameter("state")), cb::Strided<const float>(minds, &Mind::state)));
    must(crowd.update(dt));
    const cb::PoseLayer layers[] = {{&base, walkers.frame()}, {&gestures, crowd.frame(), mask}};
    check(must(cb::sample_poses(layers, {poses})).invalid_inputs == 0, "every agent has a pose");

    for (std::size_t agent = 0; agent < minds.size(); ++agent) {
      if (angle(agent, arm) < 2) continue;
      forward[agent] = std::max(forward[agent], angle(agent, leg));
      back[agent] = std::min(back[agent], angle(agent, leg));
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

void check_waves(std::span<const Mind> minds, const Waving& waving) {
  std::size_t crossed = 0;
  std::size_t walked_on = 0;
  for (std::size_t agent = 0; agent < minds.size(); ++agent) {
    const float overrun = static_cast<float>(minds[agent].frames_waved) * dt - wave_seconds;
    check(overrun > -dt / 2 && overrun < 1.5f * dt, "a wave plays once, from start to end");
    check(std::abs(waving.angle(agent, arm)) < 0.3f, "the arm comes down again");
    if (minds[agent].has_arrived) ++crossed;
    if (waving.forward[agent] > 0.25f && waving.back[agent] < -0.25f) ++walked_on;
  }
  std::printf(
      "%zu of %zu agents crossed the plaza. All waved for %.1f s, and %zu took a whole stride with the arm up.\n",
      crossed, minds.size(), wave_seconds, walked_on);
  check(crossed * 10 >= minds.size() * 9, "nine in ten agents cross");
  check(walked_on * 10 >= minds.size() * 9, "nine in ten agents walk on while they wave");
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
  Plaza plaza(104, 30, agent_count);
  line_up(plaza);
  std::vector<Mind> minds(agent_count);
  Animation matched{create_crowd(cb::walking_settings().stride)};
  Animation unmatched{create_crowd({})};  // Only for comparison.
  Waving waving;
  std::size_t frame = 0;
  const auto simulate = [&](int seconds) {
    for (int step = 0; step < seconds * frame_rate; ++step, ++frame) {
      plaza.update(dt);
      const std::span<const float> progress = waving.crowd.frame().progress;
      for (std::size_t agent = 0; agent < minds.size(); ++agent) {
        const std::size_t turn = frame_rate + agent % 100;  // From 1 s to 6 s after setting out.
        minds[agent].decide(plaza.agents()[agent], frame == turn, progress[agent]);
      }
      matched.update(plaza.agents(), minds);
      unmatched.update(plaza.agents(), minds);
      waving.update(matched.crowd, minds);
    }
  };

  simulate(30);
  plaza.stop();
  simulate(4);
  check_waves(minds, waving);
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
