// The kernel that gives slots to the clips that a character wants.
#pragma once

#include "kernels/stages.hpp"

namespace crowdblend::detail {

/// A slot is live while it has any weight. The wanted clips get those that are not, heaviest first. If one is left
/// waiting, the lightest unwanted clip is *hurried* out: it loses weight at about the top speed of the smoothing or
/// the state's fade, and the others of its group gain it.
struct Assignment {
  std::size_t slots;
  /// Heaviest first, and summing to 1.
  ClipWeights wanted;
  Planes<std::uint32_t> clips;
  Planes<float> mix;
  /// Written: what each slot's mix should move toward.
  Planes<float> targets;

  // The rest is optional.

  Planes<float> rates;
  /// Set to no_value in a slot that changes hands.
  Planes<float> positions;
  /// As in FadePlanes.
  Planes<float> leaving;
  const float* shares;
  const float* growth;
  /// With states and no smoothing, a mix that had to wait for a slot must not then jump to its targets. It is
  /// *lagging*, and this is 1, until it has caught up with them at the fade's speed.
  float* lagging;
};

using AssignKernel = void (*)(const BlendStep& step, const Assignment& planes, std::size_t count);

}  // namespace crowdblend::detail
