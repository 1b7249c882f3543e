// Steps a Crowd along everyone's route, and keeps their poses as keys.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "src/tools/animate/figure.hpp"
#include "src/tools/animate/timetable.hpp"

namespace crowdblend::io {

/// A rotation is stored as four 16-bit integers, which are this at 1.
inline constexpr float rotation_steps = 32767;

/// The parameters of a tree that a walker sets. The others stay 0.
struct Steering {
  /// Without it, `ahead` gets the speed.
  std::optional<Parameter> right{};
  Parameter ahead{};
  /// For a tree of states, the one that everyone is in.
  std::optional<std::size_t> state{};
};

/// One person's keys, stay after stay, as they will be stored: rotations are multiples of 1 / rotation_steps, and each
/// is on the side of the one before.
struct Motion {
  /// Of the node that carries the whole person, in the scene: three floats for each key, and four.
  std::vector<float> translations;
  std::vector<float> rotations;
  /// The values of each of the figure's channels.
  std::vector<std::vector<float>> channels;
};

/// The joints at one of those keys, as a viewer will find them.
std::vector<Transform> pose_at(const Figure& figure, const Motion& motion, std::size_t key);

/// A Motion for each person. Calls `progress` with the number of poses so far. Throws a Failure.
std::vector<Motion> walk_crowd(const ModelData& model, const Figure& figure, const Steering& steering,
                               const Timetable& table, const std::function<void(std::size_t)>& progress);

}  // namespace crowdblend::io
