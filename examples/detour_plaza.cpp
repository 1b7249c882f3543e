// Animates 1,000 DetourCrowd agents as they cross a plaza, reading their velocities in place from Detour's structs.
// It checks what it gets, and exits with 1 if anything is wrong.
#include <cmath>
#include <crowdblend/crowdblend.hpp>
#include <cstdio>
#include <stdexcept>
#include <string>

#include "examples/plaza.hpp"

namespace cb = crowdblend;

namespace {

constexpr int frame_rate = 20;
constexpr float dt = 1.0f / frame_rate;
constexpr std::uint32_t idle = 0;
constexpr std::uint32_t forward = 1;

template <class T, class E>
T must(cb::Result<T, E> result) {
  if (!result) throw std::runtime_error(result.error().message.c_str());
  return *std::move(result);
}

void check(bool holds, const char* claim) {
  if (!holds) throw std::runtime_error(std::string("expected that ") + claim);
}

cb::Crowd create_crowd() {
  const cb::BlendSpaceDesc locomotion{.algorithm = cb::Algorithm::angular,
                                      .clips = {{.name = "idle", .position = {0, 0}, .duration = 2},
                                                {.name = "forward", .position = {0, 1.4f}, .duration = 1},
                                                {.name = "right", .position = {1.1f, 0}, .duration = 0.9f},
                                                {.name = "back", .position = {0, -1}, .duration = 1.1f},
                                                {.name = "left", .position = {-1.1f, 0}, .duration = 0.9f}}};
  // Detour's agents have no facing, so the crowd keeps one that follows the velocity.
  const cb::CrowdDesc desc{.conditioning = {.following = cb::Following{.turn_rate = 3}, .dead_zone = {0.1f}},
                           .smoothing = {cb::SmoothingMode::spring, 0.2f},
                           .active_slots = 4,
                           .capacity = Plaza::agent_count};
  cb::Crowd crowd = must(cb::Crowd::create(must(cb::BlendTree::build(locomotion)), desc));
  // Character i is agent i. Each starts at its own phase, or they would all march in step.
  for (int agent = 0; agent < Plaza::agent_count; ++agent) must(crowd.add(static_cast<float>(agent * 37 % 100) / 100));
  return crowd;
}

/// All the animation work of a frame.
void animate(cb::Crowd& crowd, std::span<const dtCrowdAgent> agents) {
  const auto velocity = [&](int axis) {
    return cb::Strided<const float>(&agents[0].vel[axis], agents.size(), sizeof(dtCrowdAgent));
  };
  // Seen from above, Detour's x is a quarter turn anticlockwise from its z. The other order would swap left and right.
  must(crowd.set(must(crowd.tree().find_parameter("x")), velocity(2)));
  must(crowd.set(must(crowd.tree().find_parameter("y")), velocity(0)));
  check(must(crowd.update(dt)).invalid_inputs == 0, "every velocity is valid");
}

/// A renderer would sample these clips, at these times, with these weights.
void check_samples(const cb::Crowd& crowd) {
  const cb::CrowdFrame frame = crowd.frame();
  for (std::size_t agent = 0; agent < crowd.size(); ++agent) {
    float sum = 0;
    for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
      const cb::Leaf& clip = crowd.tree().leaves()[frame.active_clips(slot, agent)];
      const float cycles = frame.active_times(slot, agent) / clip.duration;
      check(std::abs(cycles - frame.phases[agent]) < 1e-5f, "an agent's clips are all at its phase");
      sum += frame.active_weights(slot, agent);
    }
    check(std::abs(sum - 1) < 1e-5f, "an agent's weights sum to 1");
  }
}

/// Counts of agents, summed over frames.
struct Tally {
  std::size_t walking = 0;
  std::size_t walking_forward = 0;
  std::size_t sidestepping = 0;

  void add(const cb::CrowdFrame& frame, std::span<const dtCrowdAgent> agents) {
    for (std::size_t agent = 0; agent < agents.size(); ++agent) {
      const std::uint32_t heaviest = frame.active_clips(0, agent);
      if (heaviest != idle && heaviest != forward) ++sidestepping;
      if (std::hypot(agents[agent].vel[0], agents[agent].vel[2]) < 1) continue;
      ++walking;
      if (heaviest == forward) ++walking_forward;
    }
  }
};

void run() {
  Plaza plaza;
  cb::Crowd crowd = create_crowd();
  Tally tally;
  const auto simulate = [&](int seconds) {
    for (int frame = 0; frame < seconds * frame_rate; ++frame) {
      plaza.update(dt);
      animate(crowd, plaza.agents());
      check_samples(crowd);
      tally.add(crowd.frame(), plaza.agents());
    }
  };

  simulate(30);
  std::printf("%zu of %zu agents crossed the plaza in 30 s.\n", plaza.arrived(), crowd.size());
  std::printf("Agent frames above 1 m/s: %zu, of which forward led %zu. Led by a side or back step: %zu.\n",
              tally.walking, tally.walking_forward, tally.sidestepping);
  check(plaza.arrived() * 10 >= crowd.size() * 9, "nine in ten agents cross");
  check(tally.walking_forward * 10 > tally.walking * 9, "agents at walking speed mostly play forward");
  check(tally.sidestepping > 0, "some agents step aside faster than they turn");

  plaza.stop();
  simulate(3);
  const cb::Matrix<const float> weights = crowd.frame().weights;
  for (std::size_t agent = 0; agent < crowd.size(); ++agent) {
    for (std::size_t clip = forward; clip < weights.columns(); ++clip) {
      check(weights(clip, agent) == 0, "an agent that has stopped plays idle alone");
    }
  }
  std::puts("Three seconds after stopping, all play idle alone.");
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
