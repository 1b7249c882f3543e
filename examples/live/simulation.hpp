// The host's side: where people go, and when they gesture. It knows nothing of animation.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "examples/plaza.hpp"

/// In metres and seconds, with y up and the fountain at the origin.
struct Walker {
  float x = 0, z = 0;
  float velocity_x = 0, velocity_z = 0;
  /// Their height over the model's.
  float size = 1;
  /// Round the colour wheel, from 0 to 1.
  float hue = 0;
  bool carries_prop = false;
  /// These are true for the one step in which the gesture starts.
  bool waves = false;
  bool flinches = false;
};

class Simulation {
 public:
  /// The plaza grows with the number of people, so that each has about 4 square metres.
  explicit Simulation(int people);

  void step(float dt);
  std::span<const Walker> walkers() const { return walkers_; }
  /// From the fountain to each edge.
  float reach() const { return static_cast<float>(reach_); }

 private:
  float random(float low, float high) { return std::uniform_real_distribution(low, high)(dice_); }
  void send_across(int agent);

  int reach_;
  Plaza plaza_;
  std::vector<Walker> walkers_;
  std::mt19937 dice_;
};
