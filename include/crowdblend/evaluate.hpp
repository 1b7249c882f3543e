// Weights for a batch of characters.
//
// These calls borrow their views, touch no byte outside them, and never throw. The serial ones never allocate or
// lock. A refused call writes nothing. Outputs must not overlap inputs. Stack use is under 48 KiB for up to 64 clips
// and under 96 KiB above that.
#pragma once

#include <cstddef>

#include "crowdblend/blend_space.hpp"
#include "crowdblend/kernel.hpp"
#include "crowdblend/result.hpp"
#include "crowdblend/views.hpp"

namespace crowdblend {

/// What a successful call found.
struct Report {
  /// The number of characters whose input was invalid. Each still got valid weights.
  std::size_t invalid_inputs = 0;
};

/// Writes every clip's weight for every character, on this thread. A character's weights are in [0, 1] and sum to 1.
/// Fails with `size_mismatch` if the views disagree with each other or the space, `invalid_argument` if one is null
/// or the output overlaps itself, and `unsupported` if the kernel lacks the algorithm.
CallResult<Report> evaluate(const BlendSpace& space, const Inputs& inputs, const WeightView& weights,
                            const Options& options = {}) noexcept;

/// The same bits as evaluate(), split over Options::pool. Small batches stay on the calling thread, as does the work
/// of threads that cannot be started.
CallResult<Report> evaluate_parallel(const BlendSpace& space, const Inputs& inputs, const WeightView& weights,
                                     const Options& options = {}) noexcept;

/// As evaluate(), with each character's own clip positions in place of the space's. Fails with `unsupported` unless
/// the space is `angular` or `idw` without axes, and on the xsimd kernels. The weights agree with those of a space
/// built from the same positions within the tolerance of docs/algorithms.md, but not bit for bit.
CallResult<Report> evaluate(const BlendSpace& space, const Inputs& inputs, const ClipPositions& positions,
                            const WeightView& weights, const Options& options = {}) noexcept;

CallResult<Report> evaluate_parallel(const BlendSpace& space, const Inputs& inputs, const ClipPositions& positions,
                                     const WeightView& weights, const Options& options = {}) noexcept;

/// As evaluate(), but writes only each character's heaviest clips. Fails with `invalid_argument` unless there are 1 to
/// 8 slots and `truncation` is an enumerator.
///
/// For `angular`, `simple_directional` with a centre, `bilinear`, `triangulated` and `linear`, the cost hardly depends
/// on the number of clips, since they find their few clips directly. `nearest` scans every clip, and the others compute
/// all the weights and rank them.
CallResult<Report> evaluate_active(const BlendSpace& space, const Inputs& inputs, const ActiveView& active,
                                   Truncation truncation = Truncation::plain, const Options& options = {}) noexcept;

CallResult<Report> evaluate_active_parallel(const BlendSpace& space, const Inputs& inputs, const ActiveView& active,
                                            Truncation truncation = Truncation::plain,
                                            const Options& options = {}) noexcept;

}  // namespace crowdblend
