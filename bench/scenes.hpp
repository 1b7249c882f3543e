// The crowds whose whole frames are timed: their trees, their settings, and what their host asks of them.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "bench/workload.hpp"

namespace crowdblend::bench {

inline constexpr std::size_t frame_rate = 60;
inline constexpr float frame_seconds = 1.0f / frame_rate;
inline constexpr std::size_t frame_slots = 4;

/// All have a spring. The movement is "x" and "y".
struct Scene {
  /// The group of its cases.
  std::string name;
  BlendTree tree;
  CrowdDesc desc;
};

/// The recommended crowd: a tree as `crowdblend measure` writes it, with the settings for walking.
Scene walking_scene();
/// All the others.
std::vector<Scene> frame_scenes();

/// `size` characters at their starting phases.
Crowd filled_crowd(const Scene& scene, std::size_t size, Kernel kernel);

// These depend on their arguments alone, so a small crowd is the start of a large one.

float starting_phase(std::size_t character);
/// The value that a character gives a parameter other than the movement, when it is retargeted for the `turn`th time.
/// A "state" is one of `states`, and so is a "role", which never changes.
float chosen_value(const std::string& parameter, std::size_t states, std::size_t character, std::size_t turn);

/// Frames between a character's changes of target. A fade takes longer, so one is always in progress.
inline constexpr std::size_t change_period = 32;
inline constexpr std::size_t warm_up_frames = 3 * change_period;

/// Gives everyone a target in frame 0, and one character in `change_period` a new one in each later frame.
template <class Subject>
void steer(Subject& crowd, std::size_t frame) {
  constexpr std::size_t turns_until_repeat = 1024;
  const Inputs velocities = pedestrians(crowd.size() + turns_until_repeat);
  const std::size_t turn = (frame + change_period - 1) / change_period % turns_until_repeat;
  for (std::size_t i = frame % change_period; i < crowd.size(); i += frame == 0 ? 1 : change_period) {
    crowd.retarget(i, turn, {velocities.x[i + turn], velocities.y[i + turn]});
  }
}

template <class Subject>
void warm_up(Subject& crowd) {
  for (std::size_t frame = 0; frame < warm_up_frames; ++frame) {
    steer(crowd, frame);
    crowd.update();
  }
}

}  // namespace crowdblend::bench
