// What every kernel takes and gives: tables and pointers, and nothing of names, threads or errors.
//
// Kernels run with round-to-nearest and denormals flushed to zero, which the caller arranges.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

#include "crowdblend/description.hpp"
#include "kernels/budget.hpp"
#include "kernels/compiler.hpp"

namespace crowdblend::detail {

/// The instruction sets, fastest first.
enum class Target { avx512, avx2, sse4, neon, portable };
inline constexpr std::size_t target_count = 5;

/// An entry for each Target; null where it was not compiled.
template <class T>
using PerTarget = std::array<const T*, target_count>;

using Triangle = std::array<std::uint32_t, 3>;

/// Two or more clips, in order, that count as lying on the segment from the first to the last.
using Side = std::vector<std::uint32_t>;

/// A validated space as bare geometry: what the reference kernels read, and what tables are built from.
struct Layout {
  std::vector<Vec2> positions;
  std::vector<Triangle> triangles;
  /// An input that is in no triangle moves to the nearest of these.
  std::vector<Side> sides;
  /// Of equal thresholds on a line, the last plays on and above them.
  bool splits_ties = false;
};

/// Views need not be aligned.
template <class T>
T value_at(Strided<const T> view, std::size_t index) {
  T value{};
  std::memcpy(&value, offset_by(reinterpret_cast<const char*>(view.data()), index, view.stride()), sizeof value);
  return value;
}

/// Dense planes of one value a character, aligned only as a T is.
template <class T>
struct Planes {
  T* data = nullptr;
  /// Elements from one plane to the next.
  std::ptrdiff_t stride = 0;

  /// The product is unsigned, which lets compilers turn it into a running sum in a loop over planes.
  T* operator[](std::size_t plane) const {
    return data + static_cast<std::ptrdiff_t>(plane * static_cast<std::size_t>(stride));
  }
  /// The same planes, starting at a later character.
  Planes from(std::size_t character) const { return {data + character, stride}; }
  operator Planes<const T>() const requires(!std::is_const_v<T>) { return {data, stride}; }
};

/// Dense inputs, not yet validated. `count` is a multiple of the kernel's block size.
struct Batch {
  const float* x;
  const float* y;
  std::size_t count;
};

/// Each character's own clip positions, not yet validated.
struct PositionPlanes {
  Planes<const float> x;
  Planes<const float> y;
  std::size_t clip_count;
};

/// Pairs of planes: a clip and its weight.
struct ClipWeights {
  Planes<std::uint32_t> clips;
  Planes<float> weights;

  ClipWeights from(std::size_t character) const { return {clips.from(character), weights.from(character)}; }
};

/// The most candidates that a sparse kernel writes.
inline constexpr std::size_t max_candidates = 4;

/// One algorithm on one instruction set. Each function returns the number of invalid inputs.
struct AlgorithmKernels {
  /// Characters a step: a power of two, at most max_block.
  std::size_t block = 1;
  /// Writes a plane for each clip. `tables` is what the algorithm's builder returned.
  std::size_t (*dense)(const void* tables, Batch batch, Planes<float> weights) = nullptr;
  /// Optional: writes the only clips that can have weight, in any order. A clip may repeat with weight 0.
  std::size_t (*sparse)(const void* tables, Batch batch, ClipWeights candidates) = nullptr;
  /// Comes with `sparse`: how many it writes, or 0 if it does not apply to these tables.
  std::size_t (*candidate_count)(const void* tables) = nullptr;
};

/// As AlgorithmKernels, from each character's own clip positions. The block is at most 16 characters, or 32 on
/// AVX-512.
struct OwnPositionKernel {
  std::size_t block = 1;
  std::size_t (*dense)(PositionPlanes positions, Batch batch, Planes<float> weights) = nullptr;
};

/// What an axis does to an input: clamps or wraps it, then divides it.
struct AxisMap {
  float min = -max_input;
  float max = max_input;
  /// The greatest value in the range: `max` or, if the axis wraps, the float before it.
  float last = max_input;
  bool wrap = false;
  float divisor = 1;
};

/// Writes valid, mapped inputs, which may be in place, and returns the number that were invalid.
using AxisKernel = std::size_t (*)(const std::array<AxisMap, 2>& axes, Batch batch, float* x, float* y);

/// Where the heaviest clips go: `slots` pairs of planes, 1 to 8.
struct Ranking {
  ClipWeights out;
  std::size_t slots;
  bool continuous;
};

/// A weight under this gets no slot.
inline constexpr float lightest_active = 0x1p-30f;

/// Choosing the heaviest clips. Counts are a multiple of 16 or of an algorithm's block, and weights are finite and not
/// negative.
struct RankKernels {
  void (*from_planes)(Planes<const float> weights, std::size_t clip_count, std::size_t count, const Ranking& ranking);
  /// Null where no algorithm has a sparse form.
  void (*from_candidates)(ClipWeights candidates, std::size_t candidate_count, std::size_t count,
                          const Ranking& ranking);
};

/// Moves data between the caller's layouts and dense planes. Counts may be any number.
struct LayoutKernels {
  /// From x, y, x, y, ... to two planes.
  void (*split_pairs)(const float* pairs, std::size_t count, float* x, float* y);
  void (*copy_planes)(Planes<const float> from, std::size_t columns, std::size_t count, Planes<float> to);
  /// From planes of 4-byte values to a row for each character, `row_stride` values apart.
  void (*write_rows)(Planes<const float> planes, std::size_t columns, std::size_t count, float* rows,
                     std::ptrdiff_t row_stride);
};

/// Precomputed data whose type only the algorithm's builder and kernels know.
using Tables = std::shared_ptr<const void>;

}  // namespace crowdblend::detail
