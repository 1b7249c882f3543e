// The C functions for the clip bank, and for posing a crowd from it.
#include "src/c/rows.hpp"

namespace cb = crowdblend;
using cb::c::Call;
using cb::c::run_batch;

namespace {

/// `chosen` is nothing, or a span of indices.
template <class... Chosen>
cb::CallResult<cb::Report> sample_either(bool parallel, const crowdblend_bank* bank, const crowdblend_frame& frame,
                                         const crowdblend_matrix& rows, int32_t layout, cb::Options options,
                                         Chosen... chosen) {
  const auto out = cb::c::poses_in<cb::CrowdPoses>(rows, bank->inside.joint_count(), layout, frame.active_clips.count);
  if (!out) return out.error();
  const cb::CrowdFrame active = cb::c::active_views_of(frame);
  return parallel ? cb::sample_poses_parallel(bank->inside, active, chosen..., *out, options)
                  : cb::sample_poses(bank->inside, active, chosen..., *out, options);
}

/// Sized first, so that a count which no memory could hold is refused before anything is read.
std::vector<float> copy_of_floats(const float* floats, std::size_t count) {
  std::vector<float> copy(count);
  std::copy_n(floats, count, copy.begin());
  return copy;
}

}  // namespace

crowdblend_status crowdblend_bakes_create(size_t joints, crowdblend_bakes** bakes, crowdblend_error* error) {
  return Call(error).run({CROWDBLEND_REQUIRED(bakes)}, [&] {
    *bakes = new crowdblend_bakes{joints, {}};
    return CROWDBLEND_OK;
  });
}

void crowdblend_bakes_destroy(crowdblend_bakes* bakes) { delete bakes; }

crowdblend_status crowdblend_bakes_add(crowdblend_bakes* bakes, const char* name, int32_t mirrored, const float* frames,
                                       size_t float_count, crowdblend_error* error) {
  return Call(error).run({CROWDBLEND_REQUIRED(bakes), CROWDBLEND_REQUIRED_ARRAY(frames, float_count)}, [&] {
    bakes->clips.push_back({cb::c::text_of(name), copy_of_floats(frames, float_count), mirrored != 0});
    return CROWDBLEND_OK;
  });
}

crowdblend_status crowdblend_bakes_set_reference(crowdblend_bakes* bakes, const char* name, int32_t mirrored,
                                                 const float* pose, size_t float_count, crowdblend_error* error) {
  const Call call(error);
  return call.run(
      {CROWDBLEND_REQUIRED(bakes), CROWDBLEND_REQUIRED_ARRAY(pose, float_count)}, [&]() -> crowdblend_status {
        const std::string wanted = cb::c::text_of(name);
        for (crowdblend_bakes::Clip& clip : bakes->clips) {
          if (clip.name != wanted || clip.mirrored != (mirrored != 0)) continue;
          clip.reference = copy_of_floats(pose, float_count);
          return CROWDBLEND_OK;
        }
        return call.status(
            cb::CallResult<>(cb::detail::call_error(cb::ErrorCode::not_found, "no %sclip \"%s\" has been added",
                                                    mirrored != 0 ? "mirrored " : "", wanted.c_str())));
      });
}

crowdblend_status crowdblend_bank_build(const crowdblend_tree* tree, const crowdblend_bakes* bakes,
                                        crowdblend_bank** bank, crowdblend_error* error) {
  return crowdblend_bank_build_with(tree, bakes, CROWDBLEND_BANK_EXACT, CROWDBLEND_LAYERING_NONE, bank, error);
}

crowdblend_status crowdblend_bank_build_with(const crowdblend_tree* tree, const crowdblend_bakes* bakes, int32_t format,
                                             int32_t layering, crowdblend_bank** bank, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(bakes), CROWDBLEND_REQUIRED(bank)}, [&] {
    std::vector<cb::BakedClip> clips;
    clips.reserve(bakes->clips.size());
    for (const auto& clip : bakes->clips) clips.push_back({clip.name, clip.frames, clip.mirrored, clip.reference});
    const cb::BankOptions options{static_cast<cb::BankFormat>(format), static_cast<cb::Layering>(layering)};
    return call.hand_over(cb::ClipBank::build(tree->inside, bakes->joints, clips, options), bank);
  });
}

void crowdblend_bank_destroy(crowdblend_bank* bank) { delete bank; }

size_t crowdblend_bank_joint_count(const crowdblend_bank* bank) {
  return bank != nullptr ? bank->inside.joint_count() : 0;
}

size_t crowdblend_bank_memory_use(const crowdblend_bank* bank) {
  return bank != nullptr ? bank->inside.memory_use() : 0;
}

size_t crowdblend_bank_pose_size(const crowdblend_bank* bank, int32_t layout) {
  if (bank == nullptr || !cb::c::is_pose_layout(layout)) return 0;
  return bank->inside.pose_size(static_cast<cb::PoseLayout>(layout));
}

crowdblend_status crowdblend_bank_largest_error(const crowdblend_bank* bank, float* rotation, float* translation,
                                                float* scale, crowdblend_error* error) {
  return Call(error).run({CROWDBLEND_REQUIRED(bank), CROWDBLEND_REQUIRED(rotation), CROWDBLEND_REQUIRED(translation),
                          CROWDBLEND_REQUIRED(scale)},
                         [&] {
                           const cb::BankError largest = bank->inside.largest_error();
                           *rotation = largest.rotation;
                           *translation = largest.translation;
                           *scale = largest.scale;
                           return CROWDBLEND_OK;
                         });
}

crowdblend_status crowdblend_sample_poses(const crowdblend_bank* bank, const crowdblend_frame* frame,
                                          crowdblend_matrix poses, int32_t layout, const crowdblend_options* options,
                                          size_t* invalid_inputs, crowdblend_error* error) {
  return run_batch(
      {CROWDBLEND_REQUIRED(bank), CROWDBLEND_REQUIRED(frame)}, options, invalid_inputs, error,
      [&](cb::Options chosen, bool parallel) { return sample_either(parallel, bank, *frame, poses, layout, chosen); });
}

crowdblend_status crowdblend_sample_chosen_poses(const crowdblend_bank* bank, const crowdblend_frame* frame,
                                                 const uint32_t* indices, size_t count, crowdblend_matrix poses,
                                                 int32_t layout, const crowdblend_options* options,
                                                 size_t* invalid_inputs, crowdblend_error* error) {
  return run_batch({CROWDBLEND_REQUIRED(bank), CROWDBLEND_REQUIRED(frame), CROWDBLEND_REQUIRED_ARRAY(indices, count)},
                   options, invalid_inputs, error, [&](cb::Options chosen, bool parallel) {
                     return sample_either(parallel, bank, *frame, poses, layout, chosen, std::span(indices, count));
                   });
}
