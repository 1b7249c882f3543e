#include "src/batch/run.hpp"

#include <cmath>

#include "src/batch/staging.hpp"

namespace crowdblend::detail {
namespace {

/// Calls `fill` with the view's own planes if it can, else with scratch that is then copied out.
template <class Fill>
std::size_t fill_planes(const LayoutKernels& layouts, const WeightView& out, std::size_t padded, float* scratch,
                        const Fill& fill) {
  if (is_dense(out) && out.size() == padded) return fill(as_planes(out));
  const Planes<float> planes{scratch, static_cast<std::ptrdiff_t>(padded)};
  const std::size_t invalid = fill(planes);
  scatter(layouts, planes, out);
  return invalid;
}

/// Calls `rank(first, count, ranking)` with the view's own planes if it can, else piece by piece with scratch that is
/// then copied out.
template <class Rank>
void fill_ranking(const LayoutKernels& layouts, const ActiveView& out, Truncation truncation, std::size_t padded,
                  const Rank& rank) {
  const std::size_t slots = out.clips.columns();
  const bool continuous = truncation == Truncation::continuous;
  if (is_dense(out.clips) && is_dense(out.weights) && out.clips.size() == padded) {
    return rank(0, padded, {{as_planes(out.clips), as_planes(out.weights)}, slots, continuous});
  }
  alignas(64) std::uint32_t clips[max_active_clips * max_block];
  alignas(64) float weights[max_active_clips * max_block];
  for (std::size_t first = 0; first < out.clips.size(); first += max_block) {
    rank(first, std::min(max_block, padded - first), {{{clips, max_block}, {weights, max_block}}, slots, continuous});
    scatter(layouts, {clips, max_block}, out.clips.slice(first, max_block));
    scatter(layouts, {weights, max_block}, out.weights.slice(first, max_block));
  }
}

/// A run of inputs, dense, padded, and mapped by the space's axes.
struct StagedInputs {
  StagedInputs(const KernelInfo& kernel, const Space& space, const Inputs& inputs, std::size_t padded)
      : batch(stage(kernel.layouts(), inputs, padded, scratch)) {
    if (!space.axes) return;
    invalid = kernel.stage(reference::axes, highway::axes)(*space.axes, batch, scratch.x, scratch.y);
    batch = {scratch.x, scratch.y, padded};
  }

  InputScratch scratch;
  Batch batch;
  /// Those that mapping has counted, and made valid.
  std::size_t invalid = 0;
};

bool is_valid(float x, float y) { return std::abs(x) <= max_input && std::abs(y) <= max_input; }

/// For dense views of at least one block. A last, partial block is moved back to overlap the one before: writing some
/// weights twice is cheaper than staging.
std::size_t run_in_place(const AlgorithmKernels& algorithm, const void* tables, Batch all, Planes<float> weights) {
  const std::size_t whole = all.count & ~(algorithm.block - 1);
  std::size_t invalid = algorithm.dense(tables, {all.x, all.y, whole}, weights);
  if (whole == all.count) return invalid;
  const std::size_t last = all.count - algorithm.block;
  if (algorithm.dense(tables, {all.x + last, all.y + last, algorithm.block}, weights.from(last)) == 0) return invalid;
  for (std::size_t i = whole; i < all.count; ++i) invalid += is_valid(all.x[i], all.y[i]) ? 0 : 1;
  return invalid;
}

}  // namespace

std::size_t run_dense(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const WeightView& weights) {
  const AlgorithmKernels& widest = *kernel.kernels_for(*space.algorithm);
  const AlgorithmKernels& algorithm =
      weights.size() >= widest.block ? widest : *kernel.narrower().kernels_for(*space.algorithm);
  const void* tables = kernel.tables_of(space);
  if (!space.axes && weights.size() >= algorithm.block && is_dense(inputs.x) && is_dense(inputs.y) &&
      is_dense(weights)) {
    return run_in_place(algorithm, tables, {inputs.x.data(), inputs.y.data(), weights.size()}, as_planes(weights));
  }

  const auto step = [&](std::size_t first, std::size_t count, std::size_t padded, float* scratch) {
    const StagedInputs staged(kernel, space, inputs.slice(first, count), padded);
    return staged.invalid +
           fill_planes(kernel.layouts(), weights.slice(first, count), padded, scratch,
                       [&](Planes<float> planes) { return algorithm.dense(tables, staged.batch, planes); });
  };
  return in_staged_runs(weights.size(), algorithm.block, weights.columns(), step);
}

std::size_t run_active(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const ActiveView& active,
                       Truncation truncation) {
  const AlgorithmKernels& algorithm = *kernel.kernels_for(*space.algorithm);
  const void* tables = kernel.tables_of(space);
  const std::size_t candidates = algorithm.sparse != nullptr ? algorithm.candidate_count(tables) : 0;
  const std::size_t planes = candidates > 0 ? 2 * candidates : space.clip_count();
  const auto step = [&](std::size_t first, std::size_t count, std::size_t padded, float* scratch) {
    const StagedInputs staged(kernel, space, inputs.slice(first, count), padded);
    const Planes<float> weights{scratch, static_cast<std::ptrdiff_t>(padded)};
    const ClipWeights sparse{{reinterpret_cast<std::uint32_t*>(weights[candidates]), weights.stride}, weights};
    const std::size_t invalid = candidates > 0 ? algorithm.sparse(tables, staged.batch, sparse)
                                               : algorithm.dense(tables, staged.batch, weights);
    fill_ranking(
        kernel.layouts(), active.slice(first, count), truncation, padded,
        [&](std::size_t from, std::size_t size, const Ranking& ranking) {
          if (candidates > 0) return kernel.ranking().from_candidates(sparse.from(from), candidates, size, ranking);
          kernel.ranking_of_fractions(planes, ranking.slots).from_planes(weights.from(from), planes, size, ranking);
        });
    return staged.invalid + invalid;
  };
  return in_staged_runs(active.clips.size(), algorithm.block, planes, step);
}

std::size_t run_own_positions(const KernelInfo& kernel, const Space& space, const Inputs& inputs,
                              const ClipPositions& positions, const WeightView& weights) {
  const OwnPositionKernel& widest = *kernel.own_position_kernel_for(*space.algorithm);
  const std::size_t clips = weights.columns();
  std::size_t done = 0;
  std::size_t invalid = 0;
  if (is_dense(inputs.x) && is_dense(inputs.y) && is_dense(positions.x) && is_dense(positions.y) && is_dense(weights)) {
    done = weights.size() & ~(widest.block - 1);
    invalid = widest.dense({as_planes(positions.x), as_planes(positions.y), clips},
                           {inputs.x.data(), inputs.y.data(), done}, as_planes(weights));
  }

  // A block of 32 characters with three planes for each of many clips would pass the stack's bound.
  const bool fits = 3 * clips * widest.block <= small_scratch;
  const OwnPositionKernel& algorithm = fits ? widest : *kernel.narrower().own_position_kernel_for(*space.algorithm);
  const LayoutKernels& layouts = kernel.layouts();
  const auto step = [&](std::size_t offset, std::size_t count, std::size_t padded, float* scratch) {
    const std::size_t first = done + offset;
    InputScratch input_scratch;
    const Batch batch = stage(layouts, inputs.slice(first, count), padded, input_scratch);
    const PositionPlanes own{stage(positions.x.slice(first, count), padded, scratch),
                             stage(positions.y.slice(first, count), padded, scratch + clips * padded), clips};
    return fill_planes(layouts, weights.slice(first, count), padded, scratch + 2 * clips * padded,
                       [&](Planes<float> planes) { return algorithm.dense(own, batch, planes); });
  };
  return invalid + in_staged_runs(weights.size() - done, algorithm.block, 3 * clips, step);
}

}  // namespace crowdblend::detail
