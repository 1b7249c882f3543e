// Posing a crowd, as poses or matrices: the checks of each call, and the job that it hands to a kernel.
#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "crowdblend/skeleton.hpp"
#include "kernels/compiler.hpp"
#include "kernels/float_mode.hpp"
#include "kernels/posing.hpp"
#include "src/access.hpp"
#include "src/batch/checks.hpp"
#include "src/batch/kernel_info.hpp"
#include "src/batch/parallel.hpp"
#include "src/pose/checked.hpp"

namespace crowdblend {
namespace detail {
namespace {

using ChosenCharacters = std::optional<std::span<const std::uint32_t>>;

CallResult<SampledLayer> checked_layer(const ClipBank& bank, const CrowdFrame& frame) {
  const std::size_t slots = frame.active_clips.columns();
  ViewCheck check(frame.active_clips.size(), "active_clips");
  check.slots("active_clips", slots);
  check.input("active_clips", frame.active_clips, slots);
  check.input("active_weights", frame.active_weights, slots);
  check.input("active_times", frame.active_times, slots);
  if (check.failed()) return check.error();
  return SampledLayer{Access::inside(bank).get(), frame.active_clips, frame.active_weights, frame.active_times};
}

using MaskBits = std::array<JointBits, group_count(max_joints)>;

/// The layers of a call, once they are checked.
class CheckedLayers {
 public:
  /// Borrows room for each layer, and for the mask of each but the base.
  CheckedLayers(std::span<SampledLayer> layers, std::span<MaskBits> masked_in)
      : layers_(layers), masked_in_(masked_in) {}

  CallResult<> add_all(std::span<const PoseLayer> layers) {
    if (layers.empty()) return call_error(ErrorCode::invalid_argument, "there are no layers");
    if (layers.size() > max_layers) {
      return call_error(ErrorCode::limit_exceeded, "there are %zu layers; the most is %zu", layers.size(), max_layers);
    }
    assert(layers.size() <= layers_.size());
    for (const PoseLayer& layer : layers) {
      const CallResult<> added = add(layer);
      if (!added) return call_error(added.error().code, "layers[%zu]%s", count_, added.error().message.c_str());
    }
    return Done{};
  }

  std::span<const SampledLayer> all() const { return layers_.first(count_); }
  std::size_t joints() const { return layers_[0].bank->joints; }
  std::size_t characters() const { return layers_[0].clips.size(); }

 private:
  // Messages go on from the layer's name.

  CallResult<> add(const PoseLayer& layer) {
    if (layer.bank == nullptr) return call_error(ErrorCode::invalid_argument, ".bank is a null pointer");
    const Bank& bank = *Access::inside(*layer.bank);
    if (layer.frame.tree_signature != 0 && layer.frame.tree_signature != bank.tree_signature) {
      return call_error(ErrorCode::invalid_argument,
                        ".frame is of another tree than its bank; build the bank from that crowd's tree");
    }
    const auto sampled = checked_layer(*layer.bank, layer.frame);
    if (!sampled) return call_error(sampled.error().code, ": %s", sampled.error().message.c_str());
    layers_[count_] = *sampled;
    if (const auto checked = count_ == 0 ? check_base(layer, bank) : fill_upper(layer, bank); !checked) return checked;
    ++count_;
    return Done{};
  }

  static CallResult<> check_base(const PoseLayer& layer, const Bank& bank) {
    if (bank.options.layering != Layering::none) {
      return call_error(ErrorCode::invalid_argument, " is the base, so its bank must be built with Layering::none");
    }
    if (layer.mask.empty() && layer.weights.size() == 0) return Done{};
    return call_error(ErrorCode::invalid_argument, " is the base, so its mask and weights must be empty");
  }

  CallResult<> fill_upper(const PoseLayer& layer, const Bank& bank) {
    if (bank.options.layering == Layering::none) {
      return call_error(ErrorCode::invalid_argument, ".bank is a base; build it with Layering::replace or add");
    }
    if (bank.joints != joints()) {
      return call_error(ErrorCode::size_mismatch, ".bank has %zu joints but the base has %zu", bank.joints, joints());
    }
    ViewCheck check(characters(), "the base");
    check.input(".frame", layer.frame.active_clips.column(0));
    if (layer.weights.size() != 0) check.input(".weights", layer.weights);
    if (check.failed()) return check.error();
    layers_[count_].strengths = layer.weights;
    return fill_mask(layer.mask);
  }

  CallResult<> fill_mask(std::span<const float> mask) {
    if (!mask.empty() && mask.size() != joints()) {
      return call_error(ErrorCode::size_mismatch, ".mask has %zu values but there are %zu joints", mask.size(),
                        joints());
    }
    if (!mask.empty() && mask.data() == nullptr)
      return call_error(ErrorCode::invalid_argument, ".mask is a null pointer");
    const FloatMode mode;
    JointBits* bits = masked_in_[count_ - 1].data();
    std::fill_n(bits, group_count(joints()), 0);
    for (std::size_t joint = 0; joint < joints(); ++joint) {
      const float factor = mask.empty() ? 1 : mask[joint];
      if (!(factor >= 0 && factor <= 1)) {
        return call_error(ErrorCode::invalid_argument, ".mask[%zu] is %g; it must be in [0, 1]", joint, factor);
      }
      if (factor > 0) bits[joint / group_joints] |= joint_bit(joint);
    }
    layers_[count_].mask = mask;
    layers_[count_].masked_in = bits;
    return Done{};
  }

  std::span<SampledLayer> layers_;
  std::span<MaskBits> masked_in_;
  std::size_t count_ = 0;
};

template <std::size_t Room, class Run>
CROWDBLEND_NOINLINE CallResult<Report> run_with_room(std::span<const PoseLayer> layers, const Run& run) {
  std::array<SampledLayer, Room> sampled;
  std::array<MaskBits, Room - 1> masked_in;
  CheckedLayers checked(sampled, masked_in);
  if (const auto added = checked.add_all(layers); !added) return added.error();
  return run(checked);
}

/// Calls `run` with the CheckedLayers. A base alone has the smaller bound on its stack, which leaves no room for
/// others.
template <class Run>
CallResult<Report> with_checked_layers(std::span<const PoseLayer> layers, const Run& run) {
  return layers.size() <= 1 ? run_with_room<1>(layers, run) : run_with_room<max_layers>(layers, run);
}

/// The floats that each character has in a view of the caller's.
struct RowShape {
  /// For messages: the view, and what one character has in it.
  const char* view;
  const char* contents;
  std::size_t floats;
  /// From one character to the next.
  std::size_t stride = 0;

  std::size_t rows_in(std::size_t size) const { return size < floats ? 0 : (size - floats) / stride + 1; }
};

CallResult<RowShape> with_stride(RowShape shape, std::size_t bytes) {
  shape.stride = bytes == 0 ? shape.floats : bytes / sizeof(float);
  if (bytes % sizeof(float) == 0 && shape.stride >= shape.floats) return shape;
  return call_error(ErrorCode::invalid_argument, "%s.stride is %zu bytes; it must be a multiple of 4, at least %zu",
                    shape.view, bytes, shape.floats * sizeof(float));
}

CallResult<RowShape> pose_shape(const char* view, PoseLayout layout, std::size_t stride, std::size_t joints) {
  if (layout != PoseLayout::planes && layout != PoseLayout::joints && layout != PoseLayout::fours) {
    return call_error(ErrorCode::invalid_argument, "%s.layout is %d, which is no PoseLayout", view,
                      static_cast<int>(layout));
  }
  return with_stride({view, "poses", written_joints(layout, joints) * pose_components}, stride);
}

CallResult<RowShape> matrix_shape(const CrowdMatrices& out, std::size_t outputs) {
  if (out.layout != MatrixLayout::rows_3x4 && out.layout != MatrixLayout::columns_4x4) {
    return call_error(ErrorCode::invalid_argument, "out.layout is %d, which is no MatrixLayout",
                      static_cast<int>(out.layout));
  }
  return with_stride({"out", "sets of matrices", outputs * matrix_floats(out.layout)}, out.stride);
}

template <class Float>
CallResult<CharacterRows<Float>> checked_rows(std::span<Float> floats, const CallResult<RowShape>& shape,
                                              std::size_t characters) {
  if (!shape) return shape.error();
  if (shape->rows_in(floats.size()) < characters) {
    return call_error(ErrorCode::size_mismatch, "%s has room for %zu %s of %zu floats but there are %zu characters",
                      shape->view, shape->rows_in(floats.size()), shape->contents, shape->floats, characters);
  }
  if (floats.data() == nullptr && characters != 0) {
    return call_error(ErrorCode::invalid_argument, "%s is a null pointer", shape->view);
  }
  return CharacterRows<Float>{floats.data(), shape->stride};
}

CallResult<> check_chosen(std::span<const std::uint32_t> chosen, std::size_t characters) {
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (chosen[i] < characters) continue;
    return call_error(ErrorCode::invalid_argument, "characters[%zu] is %zu but the frame has %zu characters", i,
                      std::size_t{chosen[i]}, characters);
  }
  return Done{};
}

FramePair frames_around(const Bank& bank, const BankLeaf& leaf, float time, float weight) {
  // Signed, since only such integers convert to and from double in one instruction.
  const auto intervals = static_cast<std::ptrdiff_t>(leaf.intervals);
  const double place = std::min(std::max(time * leaf.frames_per_second, 0.0), static_cast<double>(intervals));
  const std::ptrdiff_t frame = std::min(static_cast<std::ptrdiff_t>(place), intervals - 1);
  return {bank.exact_frame(leaf.first + static_cast<std::size_t>(frame)),
          static_cast<float>(place - static_cast<double>(frame)), weight};
}

/// Fills `pairs` with the character's clips that have weight, and returns how many: none if it is invalid.
std::size_t choose_frames(const SampledLayer& layer, std::size_t character, FramePair* pairs) {
  const Bank& bank = *layer.bank;
  std::size_t count = 0;
  for (std::size_t slot = 0; slot < layer.clips.columns(); ++slot) {
    const float weight = value_at(layer.weights.column(slot), character);
    if (!is_pose_weight(weight)) return 0;
    if (weight < std::numeric_limits<float>::min()) continue;
    const std::uint32_t leaf = value_at(layer.clips.column(slot), character);
    const float time = value_at(layer.times.column(slot), character);
    if (leaf >= bank.leaves.size() || !std::isfinite(time)) return 0;
    pairs[count++] = frames_around(bank, bank.leaves[leaf], time, weight);
  }
  if (count != 0) normalize_weights(std::span(pairs, count));
  return count;
}

/// The poses of one exact bank need no stages: they go straight from its frames to the output, a character at a time.
std::size_t sample_exact_poses(const PoseKernels& kernels, const PosingJob& job, const CharacterRange& characters) {
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < characters.count; ++i) {
    FramePair pairs[max_active_clips];
    const std::size_t count = choose_frames(job.layers[0], characters[i], pairs);
    invalid += count == 0 ? 1 : 0;
    if (count != 0) kernels.sample({pairs, count}, job.joints, job.pose_layout, job.out[characters[i]]);
  }
  return invalid;
}

CallResult<Report> run_job(Threads threads, const PosingJob& job, std::size_t characters,
                           const ChosenCharacters& chosen, const Options& options) {
  if (const auto checked = chosen ? check_chosen(*chosen, characters) : Done{}; !checked) return checked.error();
  const bool is_direct = job.hierarchy == nullptr && job.layers.size() == 1 && !job.layers[0].bank->is_compact();
  const PosingKernel staged = info_of(options.kernel).narrower().choose(reference::posing, highway::posing);
  const auto work = [&](const Range& range) {
    const FloatMode mode;
    const CharacterRange some{chosen ? chosen->data() : nullptr, range.first, range.count};
    return is_direct ? sample_exact_poses(pose_kernels(options), job, some) : staged(job, some);
  };
  const std::size_t size = chosen ? chosen->size() : characters;
  if (threads == Threads::caller) return Report{work({0, size})};
  return Report{sum_in_pool(*threads.pool, {size, grain_for(job.joints * pose_components)}, RangeWork(work))};
}

CallResult<Report> run_to_poses(Threads threads, std::span<const SampledLayer> layers, const ChosenCharacters& chosen,
                                const CrowdPoses& out, const Options& options) {
  const std::size_t joints = layers[0].bank->joints;
  const std::size_t characters = layers[0].clips.size();
  const auto rows = checked_rows(out.floats, pose_shape("out", out.layout, out.stride, joints), characters);
  if (!rows) return rows.error();
  const PosingJob job{.joints = joints, .layers = layers, .pose_layout = out.layout, .out = *rows};
  return run_job(threads, job, characters, chosen, options);
}

CallResult<Report> poses_from_bank(Threads threads, const ClipBank& bank, const CrowdFrame& frame,
                                   const ChosenCharacters& chosen, const CrowdPoses& out, const Options& options) {
  if (Access::inside(bank)->options.layering != Layering::none) {
    return call_error(ErrorCode::invalid_argument,
                      "the bank is for an upper layer; pass it in a PoseLayer, after a base");
  }
  const auto layer = checked_layer(bank, frame);
  if (!layer) return layer.error();
  return run_to_poses(threads, {&*layer, 1}, chosen, out, options);
}

CallResult<Report> poses_from_layers(Threads threads, std::span<const PoseLayer> layers, const ChosenCharacters& chosen,
                                     const CrowdPoses& out, const Options& options) {
  return with_checked_layers(
      layers, [&](const CheckedLayers& checked) { return run_to_poses(threads, checked.all(), chosen, out, options); });
}

/// Completes a job that has its source with an output of matrices, and runs it.
CallResult<Report> run_to_matrices(Threads threads, PosingJob job, std::size_t characters, const Skeleton& skeleton,
                                   const ChosenCharacters& chosen, const CrowdMatrices& out, const Options& options) {
  const auto rows = checked_rows(out.floats, matrix_shape(out, skeleton.output_count()), characters);
  if (!rows) return rows.error();
  ViewCheck check(characters, job.layers.empty() ? "poses" : "the frame");
  if (out.placements.size() != 0) check.input("out.placements", out.placements);
  if (check.failed()) return check.error();
  job.hierarchy = Access::inside(skeleton).get();
  job.matrix_layout = out.layout;
  job.placements = out.placements;
  job.out = *rows;
  return run_job(threads, job, characters, chosen, options);
}

CallResult<Report> matrices_from_layers(Threads threads, std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                        const ChosenCharacters& chosen, const CrowdMatrices& out,
                                        const Options& options) {
  return with_checked_layers(layers, [&](const CheckedLayers& checked) -> CallResult<Report> {
    if (checked.joints() != skeleton.joint_count()) {
      return call_error(ErrorCode::size_mismatch, "the bank has %zu joints but the skeleton has %zu", checked.joints(),
                        skeleton.joint_count());
    }
    const PosingJob job{.joints = skeleton.joint_count(), .layers = checked.all()};
    return run_to_matrices(threads, job, checked.characters(), skeleton, chosen, out, options);
  });
}

CallResult<Report> matrices_from_poses(Threads threads, const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                       const ChosenCharacters& chosen, const CrowdMatrices& out,
                                       const Options& options) {
  const auto shape = pose_shape("poses", poses.layout, poses.stride, skeleton.joint_count());
  if (!shape) return shape.error();
  const std::size_t characters = shape->rows_in(poses.floats.size());
  if (poses.floats.size() > characters * shape->stride) {
    return call_error(ErrorCode::size_mismatch,
                      "poses ends within the pose of character %zu; %zu joints take %zu floats", characters,
                      skeleton.joint_count(), shape->floats);
  }
  const auto rows = checked_rows(poses.floats, shape, characters);
  if (!rows) return rows.error();
  const PosingJob job{.joints = skeleton.joint_count(), .given = *rows, .pose_layout = poses.layout};
  return run_to_matrices(threads, job, characters, skeleton, chosen, out, options);
}

}  // namespace
}  // namespace detail

CallResult<Report> sample_poses(const ClipBank& bank, const CrowdFrame& frame, const CrowdPoses& out,
                                const Options& options) noexcept {
  return detail::poses_from_bank(detail::Threads::caller, bank, frame, std::nullopt, out, options);
}

CallResult<Report> sample_poses(const ClipBank& bank, const CrowdFrame& frame,
                                std::span<const std::uint32_t> characters, const CrowdPoses& out,
                                const Options& options) noexcept {
  return detail::poses_from_bank(detail::Threads::caller, bank, frame, characters, out, options);
}

CallResult<Report> sample_poses_parallel(const ClipBank& bank, const CrowdFrame& frame, const CrowdPoses& out,
                                         const Options& options) noexcept {
  return detail::poses_from_bank({&options.pool}, bank, frame, std::nullopt, out, options);
}

CallResult<Report> sample_poses_parallel(const ClipBank& bank, const CrowdFrame& frame,
                                         std::span<const std::uint32_t> characters, const CrowdPoses& out,
                                         const Options& options) noexcept {
  return detail::poses_from_bank({&options.pool}, bank, frame, characters, out, options);
}

CallResult<Report> sample_poses(std::span<const PoseLayer> layers, const CrowdPoses& out,
                                const Options& options) noexcept {
  return detail::poses_from_layers(detail::Threads::caller, layers, std::nullopt, out, options);
}

CallResult<Report> sample_poses(std::span<const PoseLayer> layers, std::span<const std::uint32_t> characters,
                                const CrowdPoses& out, const Options& options) noexcept {
  return detail::poses_from_layers(detail::Threads::caller, layers, characters, out, options);
}

CallResult<Report> sample_poses_parallel(std::span<const PoseLayer> layers, const CrowdPoses& out,
                                         const Options& options) noexcept {
  return detail::poses_from_layers({&options.pool}, layers, std::nullopt, out, options);
}

CallResult<Report> sample_poses_parallel(std::span<const PoseLayer> layers, std::span<const std::uint32_t> characters,
                                         const CrowdPoses& out, const Options& options) noexcept {
  return detail::poses_from_layers({&options.pool}, layers, characters, out, options);
}

CallResult<Report> sample_matrices(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                   const CrowdMatrices& out, const Options& options) noexcept {
  return detail::matrices_from_layers(detail::Threads::caller, layers, skeleton, std::nullopt, out, options);
}

CallResult<Report> sample_matrices(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                   std::span<const std::uint32_t> characters, const CrowdMatrices& out,
                                   const Options& options) noexcept {
  return detail::matrices_from_layers(detail::Threads::caller, layers, skeleton, characters, out, options);
}

CallResult<Report> sample_matrices_parallel(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                            const CrowdMatrices& out, const Options& options) noexcept {
  return detail::matrices_from_layers({&options.pool}, layers, skeleton, std::nullopt, out, options);
}

CallResult<Report> sample_matrices_parallel(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                            std::span<const std::uint32_t> characters, const CrowdMatrices& out,
                                            const Options& options) noexcept {
  return detail::matrices_from_layers({&options.pool}, layers, skeleton, characters, out, options);
}

CallResult<Report> poses_to_matrices(const ConstCrowdPoses& poses, const Skeleton& skeleton, const CrowdMatrices& out,
                                     const Options& options) noexcept {
  return detail::matrices_from_poses(detail::Threads::caller, poses, skeleton, std::nullopt, out, options);
}

CallResult<Report> poses_to_matrices(const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                     std::span<const std::uint32_t> characters, const CrowdMatrices& out,
                                     const Options& options) noexcept {
  return detail::matrices_from_poses(detail::Threads::caller, poses, skeleton, characters, out, options);
}

CallResult<Report> poses_to_matrices_parallel(const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                              const CrowdMatrices& out, const Options& options) noexcept {
  return detail::matrices_from_poses({&options.pool}, poses, skeleton, std::nullopt, out, options);
}

CallResult<Report> poses_to_matrices_parallel(const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                              std::span<const std::uint32_t> characters, const CrowdMatrices& out,
                                              const Options& options) noexcept {
  return detail::matrices_from_poses({&options.pool}, poses, skeleton, characters, out, options);
}

}  // namespace crowdblend
