#include "crowdblend/playback.hpp"

#include "src/access.hpp"
#include "src/batch/call.hpp"
#include "src/batch/operand.hpp"
#include "src/crowd/settings.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend {
namespace detail {
namespace {

using Use = Operand::Use;

/// Calls `step(planes, count)` over the views once `check` has passed them.
template <std::size_t N, class Step>
CallResult<> play(const KernelInfo& kernel, const ViewCheck& check, const std::array<Operand, N>& operands,
                  const Step& step) {
  if (check.failed()) return check.error();
  const auto is_wide = [](const Operand& operand) { return operand.columns() > max_clips; };
  const auto in_place = [](const Operand& operand) { return operand.in_place(); };
  if (std::ranges::any_of(operands, is_wide) &&
      (check.size() % stage_block != 0 || !std::ranges::all_of(operands, in_place))) {
    return call_error(ErrorCode::limit_exceeded,
                      "with more than 256 columns, views must be aligned planes of a multiple of 16 characters");
  }
  over_planes(kernel.layouts(), check.size(), stage_block, operands, [&](const auto& planes, std::size_t count) {
    step(planes, count);
    return std::size_t{0};
  });
  return Done{};
}

/// The caller's indices may be past the last leaf.
void write_times_of(const KernelInfo& kernel, const Tree& tree, const float* phases, const std::uint32_t* clips,
                    std::size_t count, float* times) {
  const auto last = static_cast<std::uint32_t>(tree.leaves.size() - 1);
  std::uint32_t leaves[copied_run];
  for (std::size_t first = 0; first < count; first += copied_run) {
    const std::size_t size = std::min(copied_run, count - first);
    for (std::size_t i = 0; i < size; ++i) leaves[i] = std::min(clips[first + i], last);
    kernel.clocks().times(timing_for(kernel, tree), phases + first, leaves, size, times + first);
  }
}

}  // namespace
}  // namespace detail

using namespace detail;

CallResult<> blend_to_target(const Smoothing& smoothing, float dt, const Matrix<const float>& targets,
                             const BlendState& state, const Options& options) noexcept {
  if (auto valid = check(smoothing); !valid) return valid;
  if (auto valid = check_dt(dt); !valid) return valid;
  const std::size_t columns = targets.columns();
  const bool has_rates = smoothing.mode == SmoothingMode::spring;
  ViewCheck views(targets.size(), "targets");
  views.input("targets", targets, std::max<std::size_t>(columns, 1));
  views.output("state.weights", state.weights, columns);
  if (has_rates) views.output("state.rates", state.rates, columns);
  const KernelInfo& kernel = info_of(options.kernel);
  const FloatMode mode;
  const BlendStep step = blend_step(smoothing, dt, state.sum);
  return play<3>(
      kernel, views,
      {{{targets, Use::read}, {state.weights, Use::update}, {has_rates ? state.rates : Matrix<float>(), Use::update}}},
      [&](const auto& p, std::size_t count) {
        kernel.blend()(step, {p[0], p[1], p[2], columns}, count);
      });
}

CallResult<> advance_phase(const BlendTree& tree, float dt, const Matrix<const float>& weights, Strided<float> phases,
                           Strided<float> durations, const Options& options) noexcept {
  if (auto valid = check_dt(dt); !valid) return valid;
  const bool wants_durations = durations.size() > 0;
  ViewCheck views(weights.size(), "weights");
  views.input("weights", weights, tree.leaves().size());
  views.output("phases", phases);
  if (wants_durations) views.output("durations", durations);
  const KernelInfo& kernel = info_of(options.kernel);
  const FloatMode mode;
  return play<3>(kernel, views,
                 {{{weights, Use::read},
                   {phases, Use::update},
                   {Matrix<float>(durations, wants_durations ? 1 : 0, 0), Use::write}}},
                 [&](const auto& p, std::size_t count) {
                   float unwanted[copied_run];
                   for (std::size_t first = 0; first < count; first += copied_run) {
                     kernel.clocks().advance(
                         timing_for(kernel, *Access::inside(tree)), {dt}, {{}, weights.columns()},
                         {p[0].from(first), p[1].data + first, wants_durations ? p[2].data + first : unwanted},
                         std::min(copied_run, count - first));
                   }
                 });
}

CallResult<> select_active(const Matrix<const float>& weights, const ActiveView& active, Truncation truncation,
                           const Options& options) noexcept {
  if (auto valid = detail::check(truncation); !valid) return valid;
  ViewCheck views(weights.size(), "weights");
  views.input("weights", weights, std::max<std::size_t>(weights.columns(), 1));
  views.output(active);
  const KernelInfo& kernel = info_of(options.kernel);
  const FloatMode mode;
  return play<3>(
      kernel, views, {{{weights, Use::read}, {active.clips, Use::write}, {active.weights, Use::write}}},
      [&](const auto& p, std::size_t count) {
        const Ranking ranking{{as_clips(p[1]), p[2]}, active.clips.columns(), truncation == Truncation::continuous};
        kernel.ranking().from_planes(p[0], weights.columns(), count, ranking);
      });
}

CallResult<> clip_times(const BlendTree& tree, Strided<const float> phases, const Matrix<const std::uint32_t>& clips,
                        const Matrix<float>& times, const Options& options) noexcept {
  ViewCheck views(phases.size(), "phases");
  views.input("phases", phases);
  views.slots("clips", clips.columns());
  views.input("clips", clips, clips.columns());
  views.output("times", times, clips.columns());
  const KernelInfo& kernel = info_of(options.kernel);
  const FloatMode mode;
  return play<3>(kernel, views, {{{phases, Use::read}, {clips, Use::read}, {times, Use::write}}},
                 [&](const auto& p, std::size_t count) {
                   for (std::size_t slot = 0; slot < clips.columns(); ++slot) {
                     write_times_of(kernel, *Access::inside(tree), p[0].data, as_clips(p[1])[slot], count, p[2][slot]);
                   }
                 });
}

}  // namespace crowdblend
