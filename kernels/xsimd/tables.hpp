// What the xsimd kernels read. Plain arrays only: a member function used here would be compiled with -m flags too,
// and the linker could pick that copy for everyone.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/kernel.hpp"

namespace crowdblend::detail::with_xsimd {

// A direction is held as an offset and a key. The offset is the signed angle from the nearest axis in quarter turns,
// which keeps its relative precision beside every axis. The key is an integer that rises anticlockwise from +x, made
// of the quadrant and the offset's bits, so that the search never disagrees with the subtraction that follows it.

/// atan(z)/z in quarter turns for z in [0, 1], as a polynomial in z², highest power first. A Chebyshev fit.
inline constexpr float atan_terms[] = {0.0017610708f,  -0.0100148246f, 0.0268256441f, -0.0474718139f, 0.0675986484f,
                                       -0.0903859884f, 0.127272204f,   -0.21220471f,  0.636619747f};
/// Smaller offsets are raised to this, so that an offset has a sign and its bits fit in a key.
inline constexpr float least_offset = 0x1p-60f;
inline constexpr std::int32_t least_offset_bits = (127 - 60) << 23;
inline constexpr std::int32_t quadrant_keys = 1 << 30;
/// The last key of a quadrant, from its first. It leaves INT32_MAX above every key.
inline constexpr std::int32_t quadrant_end = quadrant_keys - 2;

/// A clip that another in nearly its direction keeps off the ring, and the weights of an input exactly on it. Its
/// direction may round to the other's, so those come from double arithmetic.
struct HiddenClip {
  Vec2 position;
  float right_rank;
  float right;
  float left;
  float rest;
};

/// The circle is cut into arcs at the ring clips and at the axes. Angles at the start of an arc come from
/// double arithmetic, so an input on a clip or an axis is exact however narrow its gap is.
struct AngularTables {
  /// A power of two above max_clips + 4.
  static constexpr std::size_t max_arcs = 512;

  // For each arc. R and L are the ring clips clockwise and anticlockwise of it.
  alignas(64) std::int32_t key[max_arcs];  // Of its start, rising; INT32_MAX past the last arc.
  alignas(64) float offset[max_arcs];      // Of its start.
  alignas(64) float from_right[max_arcs];  // Quarter turns from R to its start.
  alignas(64) float to_left[max_arcs];     // Quarter turns from its start to L.
  alignas(64) float right_radius[max_arcs];
  alignas(64) float left_radius[max_arcs];
  alignas(64) float right_rank[max_arcs];  // R's place in `ring`.
  /// The number of arcs, rounded up to a power of two.
  std::int32_t arc_slots;

  /// The clips that take part, anticlockwise.
  std::uint32_t ring[max_clips];
  std::size_t ring_count;
  /// The clips that are neither in the ring nor idle.
  std::uint32_t unused[max_clips];
  std::size_t unused_count;
  HiddenClip hidden[max_clips];
  std::size_t hidden_count;
  /// Gets what the ring leaves: the idle clip or, without one, the clip nearest the origin.
  std::uint32_t rest_clip;
  bool has_idle;
  /// An input no longer than this gives rest_clip everything.
  float still_length;
};

struct IdwTables {
  Vec2 positions[max_clips];
  std::size_t clip_count;
};

extern const AlgorithmKernels angular_avx2;
extern const AlgorithmKernels angular_avx512;
extern const AlgorithmKernels idw_avx2;
extern const AlgorithmKernels idw_avx512;

}  // namespace crowdblend::detail::with_xsimd
