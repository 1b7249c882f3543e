#include "src/batch/weigh_space.hpp"

#include <cassert>

#include "kernels/float_mode.hpp"
#include "src/batch/operand.hpp"

namespace crowdblend::detail {
namespace {

/// The operands of x and y. Pairs that lie side by side are one operand of two columns, which is copied faster.
Operand x_operand(const Inputs& inputs) {
  const bool pairs = inputs.x.stride() == 2 * sizeof(float) && inputs.y.stride() == inputs.x.stride() &&
                     offset_by(inputs.x.data(), 1, sizeof(float)) == inputs.y.data();
  return {Matrix<const float>(inputs.x, pairs ? 2 : 1, sizeof(float)), Operand::Use::read};
}

Operand y_operand(const Inputs& inputs) {
  return {Matrix<const float>(inputs.y, 2 - x_operand(inputs).columns(), 0), Operand::Use::read};
}

/// From the planes of those two.
Batch batch_of(Planes<float> x, Planes<float> y, std::size_t count) {
  return {x.data, y.data != nullptr ? y.data : x[1], count};
}

template <class Out>
using SpaceKernel = std::size_t (*)(const void* tables, Batch batch, Out out);

/// Never inlined, so that only spaces with axes have this frame.
template <class Out>
CROWDBLEND_NOINLINE std::size_t weigh_mapped(const KernelInfo& kernel, const Space& space, SpaceKernel<Out> weigh,
                                             Batch batch, Out out) {
  alignas(64) float x[copied_run];
  alignas(64) float y[copied_run];
  std::size_t invalid = 0;
  for (std::size_t first = 0; first < batch.count; first += copied_run) {
    const std::size_t count = std::min(copied_run, batch.count - first);
    invalid += kernel.axes()(*space.axes, {batch.x + first, batch.y + first, count}, x, y);
    weigh(kernel.tables_of(space), {x, y, count}, out.from(first));
  }
  return invalid;
}

/// Runs one of the space's kernels on whole blocks, after its axes.
template <class Out>
std::size_t weigh_blocks(const KernelInfo& kernel, const Space& space, SpaceKernel<Out> weigh, Batch batch, Out out) {
  return space.axes ? weigh_mapped(kernel, space, weigh, batch, out) : weigh(kernel.tables_of(space), batch, out);
}

bool is_valid(const Space& space, float x, float y) {
  const ValidRange range = space.valid_inputs();
  return x >= range.lowest && x <= range.highest && y >= range.lowest && y <= range.highest;
}

/// For dense views of at least one block. A last, partial block is moved back to overlap the one before: writing some
/// weights twice is cheaper than copying.
std::size_t weigh_in_place(const KernelInfo& kernel, const Space& space, const AlgorithmKernels& algorithm, Batch all,
                           Planes<float> weights) {
  assert(all.count >= algorithm.block);
  const auto weigh = [&](std::size_t first, std::size_t count) {
    return weigh_blocks(kernel, space, algorithm.dense, {all.x + first, all.y + first, count}, weights.from(first));
  };
  const std::size_t whole = all.count & ~(algorithm.block - 1);
  std::size_t invalid = weigh(0, whole);
  if (whole == all.count || weigh(all.count - algorithm.block, algorithm.block) == 0) return invalid;
  for (std::size_t i = whole; i < all.count; ++i) invalid += is_valid(space, all.x[i], all.y[i]) ? 0 : 1;
  return invalid;
}

}  // namespace

std::size_t weigh_dense(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const WeightView& weights) {
  assert(FloatMode::is_active());
  assert(inputs.x.size() == weights.size() && inputs.y.size() == weights.size());
  assert(weights.columns() == space.clip_count() && kernel.kernels_for(*space.algorithm) != nullptr);
  const AlgorithmKernels& widest = *kernel.kernels_for(*space.algorithm);
  const AlgorithmKernels& algorithm =
      weights.size() >= widest.block ? widest : *kernel.narrower().kernels_for(*space.algorithm);
  if (weights.size() >= algorithm.block && is_dense(inputs.x) && is_dense(inputs.y) && is_dense(weights)) {
    return weigh_in_place(kernel, space, algorithm, {inputs.x.data(), inputs.y.data(), weights.size()},
                          as_planes(weights));
  }
  return over_planes<3>(kernel.layouts(), weights.size(), algorithm.block,
                        {x_operand(inputs), y_operand(inputs), {weights, Operand::Use::write}},
                        [&](const auto& p, std::size_t count) {
                          return weigh_blocks(kernel, space, algorithm.dense, batch_of(p[0], p[1], count), p[2]);
                        });
}

std::size_t sparse_count(const KernelInfo& kernel, const Space& space) {
  const AlgorithmKernels& algorithm = *kernel.kernels_for(*space.algorithm);
  return algorithm.sparse != nullptr ? algorithm.candidate_count(kernel.tables_of(space)) : 0;
}

std::size_t candidate_planes(const KernelInfo& kernel, const Space& space) {
  const std::size_t count = sparse_count(kernel, space);
  return count > 0 ? 2 * count : space.clip_count();
}

WeighedCandidates weigh_candidates(const KernelInfo& kernel, const Space& space, Batch batch, Planes<float> out) {
  assert(FloatMode::is_active());
  assert(batch.count % kernel.kernels_for(*space.algorithm)->block == 0);
  const AlgorithmKernels& algorithm = *kernel.kernels_for(*space.algorithm);
  const std::size_t count = sparse_count(kernel, space);
  if (count == 0) return {{{{}, out}, space.clip_count()}, weigh_blocks(kernel, space, algorithm.dense, batch, out)};
  const ClipWeights sparse{as_clips({out[count], out.stride}), out};
  return {{sparse, count}, weigh_blocks(kernel, space, algorithm.sparse, batch, sparse)};
}

std::size_t weigh_active(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const ActiveView& active,
                         Truncation truncation) {
  assert(FloatMode::is_active());
  assert(inputs.x.size() == active.clips.size() && inputs.y.size() == active.clips.size());
  assert(active.weights.size() == active.clips.size() && active.weights.columns() == active.clips.columns());
  const AlgorithmKernels& algorithm = *kernel.kernels_for(*space.algorithm);
  const std::size_t slots = active.clips.columns();
  const auto weigh_and_rank = [&](const auto& p, std::size_t count) {
    const auto [candidates, invalid] = weigh_candidates(kernel, space, batch_of(p[0], p[1], count), p[2]);
    const Ranking ranking{{as_clips(p[3]), p[4]}, slots, truncation == Truncation::continuous};
    if (candidates.planes.clips.data != nullptr) {
      kernel.ranking().from_candidates(candidates.planes, candidates.count, count, ranking);
    } else {
      kernel.ranking_of_fractions(candidates.count, slots).from_planes(p[2], candidates.count, count, ranking);
    }
    return invalid;
  };
  return over_planes<5>(kernel.layouts(), active.clips.size(), algorithm.block,
                        {x_operand(inputs),
                         y_operand(inputs),
                         Operand::work_planes(candidate_planes(kernel, space)),
                         {active.clips, Operand::Use::write},
                         {active.weights, Operand::Use::write}},
                        weigh_and_rank);
}

std::size_t weigh_own_positions(const KernelInfo& kernel, const Space& space, const Inputs& inputs,
                                const ClipPositions& positions, const WeightView& weights) {
  assert(FloatMode::is_active());
  assert(inputs.x.size() == weights.size() && inputs.y.size() == weights.size());
  assert(positions.x.size() == weights.size() && positions.y.size() == weights.size());
  assert(positions.x.columns() == weights.columns() && positions.y.columns() == weights.columns());
  const OwnPositionKernel& widest = *kernel.own_position_kernel_for(*space.algorithm);
  const std::size_t clips = weights.columns();
  // A block of 32 characters with three planes for each of many clips would pass the stack's bound.
  const bool fits = (2 + 3 * clips) * widest.block <= copy_floats(few_clips);
  const OwnPositionKernel& algorithm = fits ? widest : *kernel.narrower().own_position_kernel_for(*space.algorithm);
  return over_planes<5>(kernel.layouts(), weights.size(), algorithm.block,
                        {x_operand(inputs),
                         y_operand(inputs),
                         {positions.x, Operand::Use::read},
                         {positions.y, Operand::Use::read},
                         {weights, Operand::Use::write}},
                        [&](const auto& p, std::size_t count) {
                          return algorithm.dense({p[2], p[3], clips}, batch_of(p[0], p[1], count), p[4]);
                        });
}

}  // namespace crowdblend::detail
