// Turns, scales and shifts a model so that it stands on y = 0 and faces +Z.
#pragma once

#include <optional>

#include "src/io/gait/study.hpp"

namespace crowdblend::io {

/// What was found of a model, as it then stands.
struct Stance {
  /// From the ground to the top of its idle, or else of its gait, or else of its rest pose.
  double height = 0;
  /// Those of its plainest gait.
  Soles soles;
};

/// Sets the placement of a model that has none, and the shifts of its gaits. Adds notes. `facing` and
/// `height` are as in ModelOptions, and `feet` as for study_clip(). Throws a Failure.
Stance stand_model(ModelData& model, std::optional<double> facing, std::optional<double> height,
                   std::span<const std::size_t> feet = {});

}  // namespace crowdblend::io
