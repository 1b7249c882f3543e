// A crowd's frame: every stage on one run of characters after another, while the run is in the first-level cache.
#include "src/batch/call.hpp"
#include "src/batch/staging.hpp"
#include "src/crowd/state.hpp"
#include "src/stages/steps.hpp"

namespace crowdblend::detail {
namespace {

constexpr std::size_t crowd_run_size = 128;

/// What all runs of one update share.
struct Step {
  Step(const CrowdDesc& desc, bool normalized, float seconds)
      : dt(seconds),
        turn(desc.conditioning.following ? turn_for(*desc.conditioning.following, dt) : Turn{}),
        length(length_rule(desc.conditioning.dead_zone)),
        input_share(share_for(desc.conditioning.smoothing_speed, dt)),
        blend(blend_step(desc.smoothing, dt, normalized)) {}

  float dt;
  Turn turn;
  LengthRule length;
  float input_share;
  BlendStep blend;
};

/// Up to crowd_run_size characters. As a ParameterSource it gives the parameters as far as they have been conditioned.
class CrowdRun final : public ParameterSource {
 public:
  CrowdRun(CrowdState& crowd, const Step& step, std::size_t first, std::size_t count)
      : crowd_(crowd),
        fields_(crowd.fields),
        step_(step),
        all_(crowd.planes({}).from(first)),
        count_(count),
        parameters_(planes(fields_.parameters)) {}

  Strided<const float> values(std::size_t parameter) const override {
    for (std::size_t axis = 0; axis < 2 && movement_is_local_; ++axis) {
      if (crowd_.movement[axis] == parameter) return {movement_[axis], count_};
    }
    return {parameters_[parameter], count_};
  }

  /// Returns the number of characters with an invalid parameter. `scratch` has room for the targets.
  std::size_t update(float* scratch) {
    const std::size_t invalid = count_invalid(crowd_.kernel, crowd_.tree, *this);
    float* fresh = planes(fields_.fresh).data;
    const bool any_fresh = crowd_.kernel.stage(reference::trees, highway::trees).count_positive(fresh, count_) > 0;
    condition_movement();
    smooth_parameters();
    weigh(scratch, any_fresh ? fresh : nullptr);
    advance(any_fresh ? fresh : nullptr);
    choose_active();
    if (any_fresh) std::fill_n(fresh, count_, 0.0f);
    return invalid;
  }

 private:
  Planes<float> planes(Field field) const { return {all_[field.first], all_.stride}; }
  const ConditioningKernels& conditioning() const {
    return crowd_.kernel.stage(reference::conditioning, highway::conditioning);
  }
  const PlaybackKernels& playback() const { return crowd_.kernel.stage(reference::playback, highway::playback); }

  void condition_movement() {
    const DeadZone& dead_zone = crowd_.desc.conditioning.dead_zone;
    // Smoothing takes one parameter at a time, so an invalid pair must be made (0, 0) first.
    const bool shapes =
        dead_zone.radius > 0 || dead_zone.length != InputLength::keep || fields_.smoothed_parameters.count > 0;
    if (!crowd_.movement[0] || (!shapes && fields_.facing.count == 0)) return;
    if (!crowd_.movement[1]) std::fill_n(movement_[1], count_, 0.0f);
    Batch movement{parameters_[*crowd_.movement[0]],
                   crowd_.movement[1] ? parameters_[*crowd_.movement[1]] : movement_[1], count_};
    if (fields_.facing.count > 0) {
      const Planes<float> facing = planes(fields_.facing);
      conditioning().follow(step_.turn, movement, {facing[0], facing[1]});
      conditioning().to_local(movement, {facing[0], facing[1]}, crowd_.desc.conditioning.unit_scale,
                              {movement_[0], movement_[1]});
      movement = {movement_[0], movement_[1], count_};
    }
    if (shapes) conditioning().dead_zone(step_.length, movement, {movement_[0], movement_[1]});
    movement_is_local_ = true;
  }

  void smooth_parameters() {
    if (fields_.smoothed_parameters.count == 0) return;
    const Planes<float> smoothed = planes(fields_.smoothed_parameters);
    for (std::size_t parameter = 0; parameter < fields_.parameters.count; ++parameter) {
      const std::optional<Axis>& axis = crowd_.tree.wrapping_axes[parameter];
      conditioning().smooth(step_.input_share, axis ? axis_map(*axis) : AxisMap(), values(parameter).data(), count_,
                            smoothed[parameter]);
    }
    parameters_ = smoothed;
    movement_is_local_ = false;
  }

  /// `fresh` is null if no character is.
  void weigh(float* scratch, const float* fresh) {
    const std::size_t leaves = fields_.weights.count;
    const Planes<float> weights = planes(fields_.weights);
    const bool smooths = crowd_.desc.smoothing.mode != SmoothingMode::none;
    Planes<float> targets = weights;
    if (smooths)
      targets = fields_.targets.count > 0 ? planes(fields_.targets)
                                          : Planes<float>{scratch, static_cast<std::ptrdiff_t>(count_)};
    run_tree(crowd_.kernel, crowd_.tree, *this,
             WeightView::planes(targets.data, leaves, count_, targets.stride * std::ptrdiff_t{sizeof(float)}));
    if (!smooths) return;
    for (std::size_t i = 0; fresh != nullptr && i < count_; ++i) {
      for (std::size_t leaf = 0; fresh[i] > 0 && leaf < leaves; ++leaf) weights[leaf][i] = targets[leaf][i];
    }
    playback().blend(step_.blend, {targets, weights, planes(fields_.rates), leaves}, count_);
  }

  void advance(const float* fresh) {
    float* phases = planes(fields_.phase).data;
    float before[crowd_run_size];
    if (fresh != nullptr) std::copy_n(phases, count_, before);
    playback().advance(crowd_.tree.timing, step_.dt, planes(fields_.weights), count_, phases,
                       planes(fields_.duration).data);
    for (std::size_t i = 0; fresh != nullptr && i < count_; ++i) {
      if (fresh[i] > 0) phases[i] = before[i];
    }
  }

  void choose_active() {
    const std::size_t slots = fields_.active_clips.count;
    if (slots == 0) return;
    const Planes<std::uint32_t> clips{reinterpret_cast<std::uint32_t*>(planes(fields_.active_clips).data), all_.stride};
    const Ranking ranking{
        {clips, planes(fields_.active_weights)}, slots, crowd_.desc.truncation == Truncation::continuous};
    const KernelInfo& kernel = crowd_.kernel;
    (crowd_.tree.normalized ? kernel.ranking_of_fractions(fields_.weights.count, slots) : kernel.ranking())
        .from_planes(planes(fields_.weights), fields_.weights.count, count_, ranking);
    for (std::size_t slot = 0; slot < slots; ++slot) {
      playback().times(crowd_.tree.timing, planes(fields_.phase).data, clips[slot], count_,
                       planes(fields_.active_times)[slot]);
    }
  }

  const CrowdState& crowd_;
  const Fields& fields_;
  const Step& step_;
  Planes<float> all_;
  std::size_t count_;
  Planes<const float> parameters_;
  /// Whether `movement_` stands in for its two parameters.
  bool movement_is_local_ = false;
  alignas(64) float movement_[2][crowd_run_size];
};

}  // namespace

Report update_crowd(CrowdState& crowd, float dt, Threads threads) noexcept {
  const FloatMode mode;
  const Step step(crowd.desc, crowd.tree.normalized, dt);
  const std::size_t scratch_planes = std::min(crowd.fields.weights.count, max_clips);
  const auto work = [&](std::size_t first, std::size_t count) {
    return with_scratch(scratch_planes * max_block, [&](std::span<float> scratch) {
      const std::size_t size = scratch_planes * crowd_run_size <= scratch.size() ? crowd_run_size : max_block;
      std::size_t invalid = 0;
      for (std::size_t done = 0; done < count; done += size) {
        invalid += CrowdRun(crowd, step, first + done, std::min(size, count - done)).update(scratch.data());
      }
      return invalid;
    });
  };
  const std::size_t padded = round_up(crowd.size(), max_block);
  if (threads == Threads::caller) return {work(0, padded)};
  return {sum_in_arena(split_for(padded, 2 * crowd.fields.values(), crowd.storage.plane(0), sizeof(float)),
                       RangeWork(work))};
}

}  // namespace crowdblend::detail
