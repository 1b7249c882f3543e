#pragma once

#include <vector>

namespace crowdblend::detail {

/// How each leaf of a tree plays.
struct Timing {
  struct Clip {
    float duration;
    float speed;
    /// In [0, 1).
    float offset;
  };

  struct Cycle {
    /// duration / |speed|, or 0 if the leaf is left out of the blended duration.
    float seconds;
    /// 1, or 0 if it is left out.
    float counts;
  };

  /// As given: what the reference reads.
  std::vector<Clip> clips;

  std::vector<Cycle> cycles;
  /// Negative for a leaf that plays backwards. Padded to `register_entries`, as is the next.
  std::vector<float> signed_durations;
  /// Negative, if only -0, for a leaf with no speed.
  std::vector<float> signed_offsets;
  /// Every leaf plays forwards from offset 0.
  bool plain = true;
};

}  // namespace crowdblend::detail
