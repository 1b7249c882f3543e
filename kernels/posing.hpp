// The kernel that poses a crowd: from clips or the host's poses, to poses or matrices.
#pragma once

#include <span>

#include "kernels/pose.hpp"
#include "kernels/tables/hierarchy.hpp"

namespace crowdblend::detail {

/// A bank, and what each character plays of it. The views agree in size, but their values are not yet validated.
struct SampledLayer {
  const Bank* bank;
  Matrix<const std::uint32_t> clips;
  Matrix<const float> weights;
  Matrix<const float> times;

  // The rest is only for a layer above the base.

  /// PoseLayer::weights, which are not yet validated either.
  Strided<const float> strengths{};
  /// Empty, or valid.
  std::span<const float> mask{};
  /// For each group, the joints of the bank at which the mask is not 0.
  const JointBits* masked_in = nullptr;
};

/// A run of floats for each character.
template <class Float>
struct CharacterRows {
  Float* data = nullptr;
  /// In floats.
  std::size_t stride = 0;

  Float* operator[](std::size_t character) const { return data + character * stride; }
};

struct PosingJob {
  std::size_t joints = 0;

  /// Where the poses come from. If there are no layers, they are `given`.
  std::span<const SampledLayer> layers{};
  CharacterRows<const float> given{};
  /// Of `given`, or of `out` if that takes poses.
  PoseLayout pose_layout = PoseLayout::joints;

  /// If this is null, `out` takes poses. Otherwise it takes matrices, and the next two apply.
  const Hierarchy* hierarchy = nullptr;
  MatrixLayout matrix_layout = MatrixLayout::rows_3x4;
  /// Empty, or not yet validated.
  Strided<const Affine> placements{};
  CharacterRows<float> out{};
};

constexpr std::size_t matrix_floats(MatrixLayout layout) { return layout == MatrixLayout::rows_3x4 ? 12 : 16; }

/// Some characters: the entries of an index list from `first` on or, without a list, those indices themselves.
struct CharacterRange {
  const std::uint32_t* list;
  std::size_t first;
  std::size_t count;

  std::size_t operator[](std::size_t i) const { return list != nullptr ? list[first + i] : first + i; }
};

/// Returns the number of invalid characters, for which it writes nothing.
using PosingKernel = std::size_t (*)(const PosingJob& job, const CharacterRange& characters);

namespace reference {
extern const PosingKernel posing;
}

namespace highway {
/// The entry for AVX-512 is null: with 16 lanes the scratch would not fit the bound on the stack.
extern const PerTarget<PosingKernel> posing;
}  // namespace highway

}  // namespace crowdblend::detail
