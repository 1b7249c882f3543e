// Generated rigs with the traits of real ones: a person 1.75 m tall, in metres, with chains 12 joints deep. Most
// rotations move and few translations do, and what stands still carries an exporter's rounding noise.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "bench/matrix_plain.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {

struct RigDesc {
  /// On each hand, of three joints each. 3 make 41 joints in all, and 5 make 53.
  std::size_t fingers = 5;
  /// The joints whose translations move: the hips, and then others spread over the rig.
  std::size_t moving_translations = 1;
  /// Whether every third joint has an animated scale that differs along each axis.
  bool scaled = false;
  std::size_t clips = 24;
  std::size_t seconds = 1;
  Layering layering = Layering::none;

  auto operator<=>(const RigDesc&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the compiler's own
};

/// A rig's clips in each form that a case reads.
struct BakedRig {
  PlainModel plain;
  ClipBank exact;
  ClipBank compact;
};

/// Seeded, with the joints in depth-first order. Clip i has 30 frames for each of `desc.seconds`, which are spread over
/// the duration of the tree's leaf i. Neighbouring leaves of one name play the first one's clip. A layer's tree may
/// have further leaves, whose clips are empty.
BakedRig bake_rig(const RigDesc& desc, const BlendTree& tree);

/// The `count` joints that have the fewest ancestors, in rising order.
std::vector<std::uint32_t> innermost_joints(const PlainModel& rig, std::size_t count);

Skeleton skinning_skeleton(const PlainModel& rig, const std::vector<std::uint32_t>& joints);

/// A mask of the spine, the head and the arms, which is feathered up to the chest.
std::vector<float> upper_body(const Skeleton& skeleton);

inline constexpr std::size_t most_skinned = 20'000;

/// The palettes, of so many matrices each, of the characters [first, first + count). All cases write to the same
/// memory.
std::span<float> shared_palettes(std::size_t matrices, std::size_t first, std::size_t count);

/// The largest difference of any element that `skin` writes to `found` from what the `reference` kernel gives for
/// `layers`.
double palette_error(std::span<const PoseLayer> layers, const Skeleton& skeleton, std::span<float> found,
                     const std::function<void()>& skin);

}  // namespace crowdblend::bench
