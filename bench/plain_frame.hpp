// A walking crowd's frame in plain code: a struct for each character, in float, with no input checks. Whatever does not
// change is worked out once, and a gait that the tree lists twice is smoothed and sampled once.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "bench/scenes.hpp"

namespace crowdblend::bench {

/// For a `triangulated` tree of loops at speed 1, with a spring, a following facing and stride matching.
class PlainWalkers {
 public:
  static constexpr std::size_t most_clips = 6;

  struct Walker {
    Vec2 facing{};
    bool started = false;
    float phase = 0;
    float duration = 0;
    /// The cycles of the one clip that is not synced.
    float idle_phase = 0;
    std::array<float, most_clips> weights{};
    std::array<float, most_clips> rates{};
  };

  PlainWalkers(const Scene& scene, std::size_t size);

  /// Advances the characters [first, first + count) by frame_seconds. `velocities` has the whole crowd's.
  void update(const Inputs& velocities, std::size_t first, std::size_t count);
  /// The heaviest clips of those characters, each as its first leaf.
  CrowdFrame frame(std::size_t first, std::size_t count) const;
  const Walker& operator[](std::size_t index) const { return walkers_[index]; }
  std::uint32_t first_leaf(std::size_t clip) const { return first_leaves_[clip]; }

 private:
  using Weights = std::array<float, most_clips>;

  void turn(Vec2 velocity, Vec2& facing) const;
  Weights targets_at(Vec2 local) const;
  void spring(const Weights& targets, Walker& walker) const;
  void advance(Vec2 local, Walker& walker) const;
  void select_heaviest(std::size_t index);

  CrowdDesc desc_;
  std::vector<std::array<std::uint32_t, 3>> triangles_;
  // For each leaf.
  std::vector<Vec2> positions_;
  std::vector<std::size_t> clip_of_leaf_;
  // For each clip.
  std::vector<Leaf> clips_;
  std::vector<std::uint32_t> first_leaves_;
  /// The cosine and sine of the largest turn in a frame.
  Vec2 largest_turn_;
  float omega_;
  float decay_;

  std::vector<Walker> walkers_;
  // A row of frame_slots for each character.
  std::vector<std::uint32_t> active_clips_;
  std::vector<float> active_weights_;
  std::vector<float> active_times_;
};

}  // namespace crowdblend::bench
