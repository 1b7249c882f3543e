// Which of a description's positions and parameters its algorithm reads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>

#include "crowdblend/description.hpp"

namespace crowdblend::io {

inline bool has_positions(Algorithm algorithm) {
  return algorithm != Algorithm::direct && algorithm != Algorithm::states;
}

/// How many of its `parameters` a space reads.
inline std::size_t parameter_count(Algorithm algorithm) {
  if (algorithm == Algorithm::direct) return 0;
  return algorithm == Algorithm::linear || algorithm == Algorithm::states ? 1 : 2;
}

/// How many different ones. A `nearest` space on a line names its one parameter on both axes.
inline std::size_t input_count(const BlendSpaceDesc& space) {
  const std::size_t count = parameter_count(space.algorithm);
  return count == 2 && space.parameters[0] == space.parameters[1] ? 1 : count;
}

/// Whether it is an input of the space or of one below it. The space is part of a tree that was built.
inline bool reads_parameter(const BlendSpaceDesc& space, const std::string& parameter) {
  if (std::ranges::count(std::span(space.parameters).first(parameter_count(space.algorithm)), parameter) > 0)
    return true;
  return std::ranges::any_of(space.clips, [&](const ClipDesc& clip) {
    return (space.algorithm == Algorithm::direct && clip.parameter == parameter) ||
           (clip.space && reads_parameter(*clip.space, parameter));
  });
}

}  // namespace crowdblend::io
