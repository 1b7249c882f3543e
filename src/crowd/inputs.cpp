#include "src/crowd/inputs.hpp"

#include "src/batch/operand.hpp"

namespace crowdblend::detail {

std::size_t RunInputs::condition(const Turn& turn, float dt) {
  if (run_.crowd.movement[0]) condition_movement(turn);
  const std::size_t invalid = count_invalid(run_.kernel, run_.crowd.tree, *this, run_[run_.fields.own_rate].data);
  if (run_.fields.smoothed_parameters) smooth_parameters(dt, invalid > 0);
  return invalid;
}

Strided<const float> RunInputs::values(std::size_t parameter) const {
  for (std::size_t axis = 0; axis < 2; ++axis) {
    if (movement_[axis] != nullptr && run_.crowd.movement[axis] == parameter) return {movement_[axis], run_.count};
  }
  return {parameters_[parameter], run_.count};
}

Strided<const float> RunInputs::states(std::size_t /*parameter*/) const {
  return {run_[run_.fields.state].data, run_.count};
}

// A movement that is invalid, or that the unit scale makes so, stays invalid.
void RunInputs::condition_movement(const Turn& turn) {
  const Conditioning& settings = run_.crowd.desc.conditioning;
  const ConditioningKernels& kernels = run_.kernel.conditioning();
  const auto& [x, y] = run_.crowd.movement;
  const Planes<float> local = run_.long_scratch(run_.scratch_fields.local);
  Batch movement{parameters_[*x], y ? parameters_[*y] : local[1], run_.count};
  if (settings.following) {
    const Planes<float> facing = run_[run_.fields.facing];
    kernels.follow(turn, movement, {facing[0], facing[1]});
    kernels.to_local(movement, {facing[0], facing[1]}, settings.unit_scale, no_value, {local[0], local[1]});
    movement = {local[0], local[1], run_.count};
    movement_ = {local[0], local[1]};
  }
  local_ = y ? PlanePair<const float>{movement.x, movement.y} : PlanePair<const float>{nullptr, movement.x};

  if (settings.dead_zone.radius == 0 && settings.dead_zone.length == InputLength::keep) return;
  if (!y) std::fill_n(local[1], run_.count, 0.0f);
  const Planes<float> shaped = run_.long_scratch(run_.scratch_fields.shaped);
  kernels.dead_zone(settings.dead_zone, movement, no_value, {shaped[0], shaped[1]});
  movement_ = {shaped[0], shaped[1]};
}

// A space takes an input with one invalid half as (0, 0). Parameters are smoothed singly, so the other half must be
// made 0 first.
const float* RunInputs::without_invalid_pairs(std::size_t parameter) const {
  float* target = run_.long_scratch(run_.scratch_fields.spare).data;
  std::copy_n(values(parameter).data(), run_.count, target);
  for (const std::uint32_t partner : run_.crowd.tree.partners[parameter]) {
    const float* other = values(partner).data();
    for (std::size_t i = 0; i < run_.count; ++i) target[i] = std::abs(other[i]) <= max_input ? target[i] : 0;
  }
  return target;
}

void RunInputs::smooth_parameters(float dt, bool any_invalid) {
  const Tree& tree = run_.crowd.tree;
  const Planes<float> smoothed = run_[run_.fields.smoothed_parameters];
  for (std::size_t parameter = 0; parameter < tree.parameters.size(); ++parameter) {
    if (tree.is_state(parameter)) {
      std::copy_n(values(parameter).data(), run_.count, smoothed[parameter]);
      continue;
    }
    const std::optional<Axis>& axis = tree.wrapping_axes[parameter];
    run_.kernel.conditioning().smooth(
        run_.crowd.desc.conditioning.smoothing_speed, dt, axis ? axis_map(*axis) : AxisMap(),
        any_invalid ? without_invalid_pairs(parameter) : values(parameter).data(), run_.count, smoothed[parameter]);
  }
  parameters_ = smoothed;
  movement_ = {};
}

}  // namespace crowdblend::detail
