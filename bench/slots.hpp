// The slots of a crowd that is posed, and the check of what it wrote.
#pragma once

#include <cstddef>
#include <random>
#include <span>

#include "crowdblend/crowdblend.hpp"

namespace crowdblend::bench {

/// In [0, 1), and the same with every standard library.
inline float unit_random(std::mt19937& random) { return static_cast<float>(random() >> 8) * 0x1p-24f; }

/// A tree with a leaf of that duration for each clip, named by its number.
BlendTree numbered_tree(std::size_t clips, float seconds);

/// Characters that each play a few different clips, at random times and with falling weights.
class RandomSlots {
 public:
  RandomSlots(std::size_t playing, std::size_t clips, float seconds, std::size_t characters);

  /// Makes all but a random share of the characters play this clip alone.
  void rest_in(std::size_t clip, float busy_share);

  /// The characters [first, first + count).
  CrowdFrame frame(std::size_t first, std::size_t count);
  /// The next `count` characters, which must divide their number. Passes take turns in this way, so that they do not
  /// all read the same frames.
  CrowdFrame next_frame(std::size_t count);

 private:
  ActiveBuffer active_;
  WeightBuffer times_;
  std::size_t next_ = 0;
};

/// Over as many values as `expected` has. Infinite if one is NaN.
double largest_difference(std::span<const float> found, std::span<const float> expected);

}  // namespace crowdblend::bench
