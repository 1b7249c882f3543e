// A DetourCrowd on a plaza with a fountain in its middle. It knows nothing of animation.
#pragma once

#include <DetourCrowd.h>
#include <DetourNavMesh.h>

#include <cstddef>
#include <span>

/// In metres and seconds, with y up. It throws std::runtime_error if Detour refuses anything.
class Plaza {
 public:
  /// The fountain is a square that reaches this far from the middle.
  static constexpr int fountain_reach = 2;
  /// Detour's grid of neighbours numbers four cells per agent in 16 bits.
  static constexpr int max_agents = 16'000;

  /// From 0 to `width` along x, and to `depth` along z. Both are even.
  Plaza(int width, int depth, int capacity);

  /// Returns its index, which is the next.
  int add_agent(float x, float z, float speed);
  void send(int agent, float x, float z);
  void update(float dt) { crowd_.update(dt, nullptr); }
  /// Makes everyone slow to a halt where they are.
  void stop();
  /// Detour's own array, which stays in place.
  std::span<const dtCrowdAgent> agents() { return {crowd_.getAgent(0), static_cast<std::size_t>(count_)}; }
  /// Whether it has a goal, and is within two metres of it.
  static bool has_arrived(const dtCrowdAgent& agent);

 private:
  dtNavMesh mesh_;
  dtCrowd crowd_;
  int count_ = 0;
};
