#include "examples/live/simulation.hpp"

#include <cmath>

Simulation::Simulation(int people)
    : reach_(8 + static_cast<int>(std::sqrt(people))), plaza_(2 * reach_, 2 * reach_, people) {
  while (std::ssize(walkers_) < people) {
    const float x = random(1 - reach(), reach() - 1);
    const float z = random(1 - reach(), reach() - 1);
    if (std::hypot(x, z) < 2 * Plaza::fountain_reach) continue;
    const float size = random(0.86f, 1.1f);
    walkers_.push_back({.size = size, .hue = random(0, 1), .carries_prop = random(0, 1) < 0.2f});
    send_across(plaza_.add_agent(x + reach(), z + reach(), size * random(0.9f, 1.5f)));
  }
  for (int i = 0; i < 20; ++i) step(0.1f);  // So that everyone is under way in the first frame.
}

/// To the far edge, and a little to one side.
void Simulation::send_across(int agent) {
  const float* place = plaza_.agents()[agent].npos;
  const float far = 2 * reach() - 2;
  const bool to_the_east =
      plaza_.agents()[agent].targetState == DT_CROWDAGENT_TARGET_NONE ? agent % 2 == 0 : place[0] < reach();
  const float z = std::fmin(std::fmax(place[2] + random(-0.3f, 0.3f) * reach(), 2.0f), far);
  plaza_.send(agent, to_the_east ? far : 2, z);
}

void Simulation::step(float dt) {
  constexpr float waves_per_second = 0.2f;
  constexpr float flinches_per_second = 0.03f;
  plaza_.update(dt);
  for (int i = 0; i < std::ssize(walkers_); ++i) {
    const dtCrowdAgent& agent = plaza_.agents()[i];
    Walker& walker = walkers_[i];
    walker.x = agent.npos[0] - reach();
    walker.z = agent.npos[2] - reach();
    walker.velocity_x = agent.vel[0];
    walker.velocity_z = agent.vel[2];
    walker.waves = random(0, 1) < waves_per_second * dt;
    walker.flinches = random(0, 1) < flinches_per_second * dt;
    if (Plaza::has_arrived(agent)) send_across(i);
  }
}
