#include "crowdblend/evaluate.hpp"

#include "src/access.hpp"
#include "src/batch/call.hpp"
#include "src/batch/weigh_space.hpp"

namespace crowdblend {
namespace detail {
namespace {

/// Checks the inputs. A space of one dimension gets x twice, so that a y which it ignores cannot be invalid.
Inputs check_inputs(ViewCheck& check, const Space& space, const Inputs& inputs) {
  check.input("inputs.x", inputs.x);
  if (space.algorithm->dimensions == 1) return {inputs.x, inputs.x};
  check.input("inputs.y", inputs.y);
  return inputs;
}

CallResult<Report> evaluate_dense(Threads threads, const Space& space, const Inputs& given, const WeightView& weights,
                                  const KernelInfo& kernel) {
  if (kernel.kernels_for(*space.algorithm) == nullptr) return lacks_algorithm(kernel, space);
  ViewCheck check(given.x.size(), "inputs.x");
  const Inputs inputs = check_inputs(check, space, given);
  check.output("weights", weights, space.clip_count());
  if (check.failed()) return check.error();
  return run_on(threads, weights, weights.columns(), [&](std::size_t first, std::size_t count) {
    return weigh_dense(kernel, space, inputs.slice(first, count), weights.slice(first, count));
  });
}

CallResult<Report> evaluate_heaviest(Threads threads, const Space& space, const Inputs& given, const ActiveView& active,
                                     Truncation truncation, const KernelInfo& kernel) {
  if (kernel.kernels_for(*space.algorithm) == nullptr) return lacks_algorithm(kernel, space);
  if (const auto valid = check(truncation); !valid) return valid.error();
  ViewCheck check(given.x.size(), "inputs.x");
  const Inputs inputs = check_inputs(check, space, given);
  check.output(active);
  if (check.failed()) return check.error();
  return run_on(threads, active.weights, space.clip_count() + 2 * active.weights.columns(),
                [&](std::size_t first, std::size_t count) {
                  return weigh_active(kernel, space, inputs.slice(first, count), active.slice(first, count),
                                      truncation);
                });
}

CallResult<Report> evaluate_own(Threads threads, const Space& space, const Inputs& given,
                                const ClipPositions& positions, const WeightView& weights, const KernelInfo& kernel) {
  if (kernel.own_position_kernel_for(*space.algorithm) == nullptr) {
    return call_error(ErrorCode::unsupported,
                      "positions for each character need angular or idw and a kernel other than xsimd, not %s on %s",
                      space.algorithm->name.data(), kernel.name.data());
  }
  if (space.axes) return call_error(ErrorCode::unsupported, "positions for each character need a space without axes");
  ViewCheck check(given.x.size(), "inputs.x");
  const Inputs inputs = check_inputs(check, space, given);
  check.input("positions.x", positions.x, space.clip_count());
  check.input("positions.y", positions.y, space.clip_count());
  check.output("weights", weights, space.clip_count());
  if (check.failed()) return check.error();
  return run_on(threads, weights, 3 * weights.columns(), [&](std::size_t first, std::size_t count) {
    return weigh_own_positions(kernel, space, inputs.slice(first, count), positions.slice(first, count),
                               weights.slice(first, count));
  });
}

}  // namespace
}  // namespace detail

using detail::Access;
using detail::info_of;
using detail::Threads;

CallResult<Report> evaluate(const BlendSpace& space, const Inputs& inputs, const WeightView& weights,
                            const Options& options) noexcept {
  return detail::evaluate_dense(Threads::caller, *Access::inside(space), inputs, weights, info_of(options.kernel));
}

CallResult<Report> evaluate_parallel(const BlendSpace& space, const Inputs& inputs, const WeightView& weights,
                                     const Options& options) noexcept {
  return detail::evaluate_dense({&options.pool}, *Access::inside(space), inputs, weights, info_of(options.kernel));
}

CallResult<Report> evaluate(const BlendSpace& space, const Inputs& inputs, const ClipPositions& positions,
                            const WeightView& weights, const Options& options) noexcept {
  return detail::evaluate_own(Threads::caller, *Access::inside(space), inputs, positions, weights,
                              info_of(options.kernel));
}

CallResult<Report> evaluate_parallel(const BlendSpace& space, const Inputs& inputs, const ClipPositions& positions,
                                     const WeightView& weights, const Options& options) noexcept {
  return detail::evaluate_own({&options.pool}, *Access::inside(space), inputs, positions, weights,
                              info_of(options.kernel));
}

CallResult<Report> evaluate_active(const BlendSpace& space, const Inputs& inputs, const ActiveView& active,
                                   Truncation truncation, const Options& options) noexcept {
  return detail::evaluate_heaviest(Threads::caller, *Access::inside(space), inputs, active, truncation,
                                   info_of(options.kernel));
}

CallResult<Report> evaluate_active_parallel(const BlendSpace& space, const Inputs& inputs, const ActiveView& active,
                                            Truncation truncation, const Options& options) noexcept {
  return detail::evaluate_heaviest({&options.pool}, *Access::inside(space), inputs, active, truncation,
                                   info_of(options.kernel));
}

}  // namespace crowdblend
