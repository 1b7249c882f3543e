#include "crowdblend/conditioning.hpp"

#include "src/batch/call.hpp"
#include "src/batch/operand.hpp"
#include "src/crowd/settings.hpp"
#include "src/space/validate.hpp"

namespace crowdblend {
namespace detail {
namespace {

using Use = Operand::Use;

/// Calls `step(kernels, planes, count)` over the views once `check` has passed them.
template <std::size_t N, class Step>
CallResult<Report> condition(const Options& options, const ViewCheck& check, const std::array<Operand, N>& operands,
                             const Step& step) {
  if (check.failed()) return check.error();
  const KernelInfo& kernel = info_of(options.kernel);
  const ConditioningKernels& kernels = kernel.conditioning();
  return Report{over_planes(kernel.layouts(), check.size(), stage_block, operands,
                            [&](const auto& planes, std::size_t count) { return step(kernels, planes, count); })};
}

template <class V, class F>
CallResult<Report> localize(const Vectors<V>& velocity, const Vectors<F>& facing, float scale,
                            const Vectors<float>& local, const Options& options) {
  if (auto valid = check_scale(scale); !valid) return valid.error();
  ViewCheck views(velocity.x.size(), "velocity.x");
  views.input("velocity.x", velocity.x);
  views.input("velocity.y", velocity.y);
  views.input("facing.x", facing.x);
  views.input("facing.y", facing.y);
  views.output("local.x", local.x);
  views.output("local.y", local.y);
  const FloatMode mode;
  return condition<6>(options, views,
                      {{{velocity.x, Use::read},
                        {velocity.y, Use::read},
                        {facing.x, Use::read},
                        {facing.y, Use::read},
                        {local.x, Use::write},
                        {local.y, Use::write}}},
                      [&](const ConditioningKernels& kernels, const auto& p, std::size_t count) {
                        return kernels.to_local({p[0].data, p[1].data, count}, {p[2].data, p[3].data}, scale, 0,
                                                {p[4].data, p[5].data});
                      });
}

template <class V>
CallResult<Report> follow(const Following& following, float dt, const Vectors<V>& velocity,
                          const Vectors<float>& facing, const Options& options) {
  if (auto valid = check(following); !valid) return valid.error();
  if (auto valid = check_dt(dt); !valid) return valid.error();
  ViewCheck views(velocity.x.size(), "velocity.x");
  views.input("velocity.x", velocity.x);
  views.input("velocity.y", velocity.y);
  views.output("facing.x", facing.x);
  views.output("facing.y", facing.y);
  const FloatMode mode;
  const Turn turn = turn_for(following, dt);
  return condition<4>(
      options, views,
      {{{velocity.x, Use::read}, {velocity.y, Use::read}, {facing.x, Use::update}, {facing.y, Use::update}}},
      [&](const ConditioningKernels& kernels, const auto& p, std::size_t count) {
        return kernels.follow(turn, {p[0].data, p[1].data, count}, {p[2].data, p[3].data});
      });
}

}  // namespace
}  // namespace detail

using namespace detail;

CallResult<Report> to_local(const Vectors<const float>& velocity, const Vectors<const float>& facing, float scale,
                            const Vectors<float>& local, const Options& options) noexcept {
  return localize(velocity, facing, scale, local, options);
}

CallResult<Report> to_local(const Vectors<const double>& velocity, const Vectors<const double>& facing, float scale,
                            const Vectors<float>& local, const Options& options) noexcept {
  return localize(velocity, facing, scale, local, options);
}

CallResult<Report> to_local(const Vectors<const double>& velocity, const Vectors<const float>& facing, float scale,
                            const Vectors<float>& local, const Options& options) noexcept {
  return localize(velocity, facing, scale, local, options);
}

CallResult<Report> follow_velocity(const Following& following, float dt, const Vectors<const float>& velocity,
                                   const Vectors<float>& facing, const Options& options) noexcept {
  return follow(following, dt, velocity, facing, options);
}

CallResult<Report> follow_velocity(const Following& following, float dt, const Vectors<const double>& velocity,
                                   const Vectors<float>& facing, const Options& options) noexcept {
  return follow(following, dt, velocity, facing, options);
}

CallResult<Report> apply_dead_zone(const DeadZone& dead_zone, const Vectors<float>& inputs,
                                   const Options& options) noexcept {
  if (auto valid = check(dead_zone); !valid) return valid.error();
  ViewCheck views(inputs.x.size(), "inputs.x");
  views.output("inputs.x", inputs.x);
  views.output("inputs.y", inputs.y);
  const FloatMode mode;
  return condition<2>(options, views, {{{inputs.x, Use::update}, {inputs.y, Use::update}}},
                      [&](const ConditioningKernels& kernels, const auto& p, std::size_t count) {
                        return kernels.dead_zone(dead_zone, {p[0].data, p[1].data, count}, 0, {p[0].data, p[1].data});
                      });
}

CallResult<Report> smooth_input(float speed, const std::optional<Axis>& axis, float dt, Strided<const float> target,
                                Strided<float> value, const Options& options) noexcept {
  if (auto valid = check_input_speed(speed); !valid) return valid.error();
  if (auto valid = check_dt(dt); !valid) return valid.error();
  const FloatMode mode;
  if (axis && !is_valid_axis(*axis)) {
    return call_error(ErrorCode::invalid_argument, "axis.min must be below axis.max, and both within ±1e6");
  }
  ViewCheck views(target.size(), "target");
  views.input("target", target);
  views.output("value", value);
  const AxisMap map = axis ? axis_map(*axis) : AxisMap();
  return condition<2>(options, views, {{{target, Use::read}, {value, Use::update}}},
                      [&](const ConditioningKernels& kernels, const auto& p, std::size_t count) {
                        return kernels.smooth(speed, dt, map, p[0].data, count, p[1].data);
                      });
}

}  // namespace crowdblend
