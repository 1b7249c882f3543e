#include "src/batch/run.hpp"

#include "kernels/highway/kernels.hpp"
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

/// Calls `step(first, count, padded, scratch)` over [first, size), with `planes * padded` floats of scratch.
template <class Step>
std::size_t in_staged_runs(std::size_t first, std::size_t size, std::size_t block, std::size_t planes,
                           const Step& step) {
  if (first == size) return 0;
  return with_scratch(planes * block, [&](std::span<float> scratch) {
    const std::size_t limit = std::min(max_staged, scratch.size() / planes);
    std::size_t invalid = 0;
    for (std::size_t count = 0; first < size; first += count) {
      count = next_run(size - first, limit, block);
      invalid += step(first, count, round_up(count, block), scratch.data());
    }
    return invalid;
  });
}

}  // namespace

std::size_t run_dense(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const WeightView& weights) {
  const AlgorithmKernels& algorithm = *kernel.kernels_for(*space.algorithm);
  const void* tables = kernel.tables_of(space);
  std::size_t done = 0;
  std::size_t invalid = 0;
  if (is_dense(inputs.x) && is_dense(inputs.y) && is_dense(weights)) {
    done = weights.size() & ~(algorithm.block - 1);
    invalid = algorithm.dense(tables, {inputs.x.data(), inputs.y.data(), done}, as_planes(weights));
  }

  const auto step = [&](std::size_t first, std::size_t count, std::size_t padded, float* scratch) {
    const LayoutKernels& layouts = *kernel.pick(&highway::layouts);
    InputScratch input_scratch;
    const Batch batch = stage(layouts, inputs.slice(first, count), padded, input_scratch);
    return fill_planes(layouts, weights.slice(first, count), padded, scratch,
                       [&](Planes<float> planes) { return algorithm.dense(tables, batch, planes); });
  };
  return invalid + in_staged_runs(done, weights.size(), algorithm.block, weights.columns(), step);
}

std::size_t run_own_positions(const KernelInfo& kernel, const Space& space, const Inputs& inputs,
                              const ClipPositions& positions, const WeightView& weights) {
  const OwnPositionKernel& algorithm = *kernel.own_position_kernel_for(*space.algorithm);
  const LayoutKernels& layouts = *kernel.pick(&highway::layouts);
  const std::size_t clips = weights.columns();
  const auto step = [&](std::size_t first, std::size_t count, std::size_t padded, float* scratch) {
    InputScratch input_scratch;
    const Batch batch = stage(layouts, inputs.slice(first, count), padded, input_scratch);
    const PositionPlanes own{stage(positions.x.slice(first, count), padded, scratch),
                             stage(positions.y.slice(first, count), padded, scratch + clips * padded), clips};
    return fill_planes(layouts, weights.slice(first, count), padded, scratch + 2 * clips * padded,
                       [&](Planes<float> planes) { return algorithm.dense(own, batch, planes); });
  };
  return in_staged_runs(0, weights.size(), algorithm.block, 3 * clips, step);
}

}  // namespace crowdblend::detail
