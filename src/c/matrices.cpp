// The C functions for skeletons and layers, and for a crowd's matrices.
#include "src/c/rows.hpp"

namespace cb = crowdblend;
using cb::c::Call;
using cb::c::run_batch;
using cb::detail::call_error;

namespace {

constexpr std::size_t affine_floats = std::tuple_size_v<cb::Affine>;

using Layers = std::span<const cb::PoseLayer>;

cb::CallResult<cb::PoseLayer> layer_of(const crowdblend_layer& layer, std::size_t index) {
  const auto refuse = [index](const char* fault) {
    return call_error(cb::ErrorCode::invalid_argument, "layers[%zu]%s", index, fault);
  };
  if (layer.bank == nullptr) return refuse(".bank is NULL");
  if ((layer.crowd == nullptr) == (layer.frame == nullptr)) return refuse(" needs a crowd or a frame, and not both");
  if (layer.mask == nullptr && layer.mask_count != 0) return refuse(".mask is NULL");
  return cb::PoseLayer{&layer.bank->inside,
                       layer.crowd != nullptr ? layer.crowd->inside.frame() : cb::c::active_views_of(*layer.frame),
                       {layer.mask, layer.mask_count},
                       cb::c::view_of(layer.weights)};
}

/// Calls `sample` with the C++ layers, of which there is at least one.
template <class Sample>
cb::CallResult<cb::Report> with_layers(const crowdblend_layer* given, std::size_t count, const Sample& sample) {
  if (count == 0) return call_error(cb::ErrorCode::invalid_argument, "there is no layer");
  if (count > cb::max_layers) {
    return call_error(cb::ErrorCode::limit_exceeded, "there are %zu layers; the most is %zu", count, cb::max_layers);
  }
  cb::PoseLayer room[cb::max_layers];
  for (std::size_t i = 0; i < count; ++i) {
    const auto layer = layer_of(given[i], i);
    if (!layer) return layer.error();
    room[i] = *layer;
  }
  return sample(Layers(room, count));
}

/// Calls `write` with the list of characters, or with nothing if there is none.
template <class Write>
cb::CallResult<cb::Report> with_chosen(const crowdblend_indices* chosen, const Write& write) {
  if (chosen == nullptr) return write();
  if (chosen->data == nullptr && chosen->count != 0) {
    return call_error(cb::ErrorCode::invalid_argument, "chosen.data is NULL");
  }
  return write(std::span(chosen->data, chosen->count));
}

/// The arguments that both calls for matrices take after their source of poses.
struct Destination {
  const crowdblend_skeleton* skeleton;
  const crowdblend_indices* chosen;
  const crowdblend_matrix* matrices;
  int32_t layout;
  const crowdblend_const_matrix* placements;
};

cb::CallResult<cb::CrowdMatrices> matrices_in(const Destination& to, std::size_t characters) {
  if (to.layout != CROWDBLEND_MATRIX_ROWS_3X4 && to.layout != CROWDBLEND_MATRIX_COLUMNS_4X4) {
    return call_error(cb::ErrorCode::invalid_argument,
                      "layout is %d; it must be CROWDBLEND_MATRIX_ROWS_3X4 or _COLUMNS_4X4", int{to.layout});
  }
  const std::size_t matrix_floats = to.layout == CROWDBLEND_MATRIX_ROWS_3X4 ? affine_floats : 16;
  const std::size_t columns = to.skeleton->inside.output_count() * matrix_floats;
  auto out = cb::c::rows_in<cb::CrowdMatrices>("matrices", *to.matrices, columns, to.layout, characters);
  if (!out || to.placements == nullptr) return out;

  const crowdblend_const_matrix& placements = *to.placements;
  const auto checked = cb::c::check_extent("placements", placements, affine_floats, characters);
  if (!checked) return checked.error();
  if (placements.column_stride != sizeof(float)) {
    return call_error(cb::ErrorCode::invalid_argument, "placements must be rows, with a column_stride of 4");
  }
  out->placements = {static_cast<const cb::Affine*>(placements.data), placements.count, placements.stride};
  return out;
}

/// Calls `write` with the C++ arguments from the skeleton to the output, with or without a list of characters.
template <class Write>
cb::CallResult<cb::Report> write_matrices(const Destination& to, std::size_t characters, const Write& write) {
  const auto out = matrices_in(to, characters);
  if (!out) return out.error();
  return with_chosen(to.chosen, [&](const auto&... list) { return write(to.skeleton->inside, list..., *out); });
}

cb::CallResult<cb::Report> poses_of_layers(Layers layers, const crowdblend_indices* chosen,
                                           const crowdblend_matrix& rows, int32_t layout, cb::Options options,
                                           bool parallel) {
  const auto out =
      cb::c::poses_in<cb::CrowdPoses>(rows, layers[0].bank->joint_count(), layout, layers[0].frame.active_clips.size());
  if (!out) return out.error();
  return with_chosen(chosen, [&](const auto&... list) {
    return parallel ? cb::sample_poses_parallel(layers, list..., *out, options)
                    : cb::sample_poses(layers, list..., *out, options);
  });
}

cb::CallResult<cb::Report> matrices_of_layers(Layers layers, const Destination& to, cb::Options options,
                                              bool parallel) {
  return write_matrices(to, layers[0].frame.active_clips.size(), [&](const auto&... rest) {
    return parallel ? cb::sample_matrices_parallel(layers, rest..., options)
                    : cb::sample_matrices(layers, rest..., options);
  });
}

cb::CallResult<cb::Report> matrices_of_poses(const crowdblend_const_matrix& rows, int32_t layout, const Destination& to,
                                             cb::Options options, bool parallel) {
  const auto poses = cb::c::poses_in<cb::ConstCrowdPoses>(rows, to.skeleton->inside.joint_count(), layout, rows.count);
  if (!poses) return poses.error();
  return write_matrices(to, rows.count, [&](const auto&... rest) {
    return parallel ? cb::poses_to_matrices_parallel(*poses, rest..., options)
                    : cb::poses_to_matrices(*poses, rest..., options);
  });
}

}  // namespace

crowdblend_status crowdblend_skeleton_build(const int32_t* parents, size_t joint_count, const uint32_t* output_joints,
                                            const float* offsets, size_t output_count, crowdblend_skeleton** skeleton,
                                            crowdblend_error* error) {
  const Call call(error);
  return call.run(
      {CROWDBLEND_REQUIRED_ARRAY(parents, joint_count), CROWDBLEND_REQUIRED_ARRAY(output_joints, output_count),
       CROWDBLEND_REQUIRED(skeleton)},
      [&] {
        if (output_count > cb::max_outputs) {  // Refused before that many are copied.
          return call.status(cb::CallResult<>(call_error(
              cb::ErrorCode::limit_exceeded, "there are %zu outputs; the most is %zu", output_count, cb::max_outputs)));
        }
        std::vector<cb::JointOutput> outputs(output_count);
        for (std::size_t i = 0; i < output_count; ++i) {
          outputs[i].joint = output_joints[i];
          if (offsets != nullptr) std::copy_n(offsets + i * affine_floats, affine_floats, outputs[i].offset.begin());
        }
        return call.hand_over(cb::Skeleton::build({parents, joint_count}, outputs), skeleton);
      });
}

void crowdblend_skeleton_destroy(crowdblend_skeleton* skeleton) { delete skeleton; }

size_t crowdblend_skeleton_joint_count(const crowdblend_skeleton* skeleton) {
  return skeleton != nullptr ? skeleton->inside.joint_count() : 0;
}

size_t crowdblend_skeleton_output_count(const crowdblend_skeleton* skeleton) {
  return skeleton != nullptr ? skeleton->inside.output_count() : 0;
}

crowdblend_status crowdblend_skeleton_mask_from(const crowdblend_skeleton* skeleton, size_t joint, size_t feather,
                                                float* mask, size_t mask_count, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(skeleton), CROWDBLEND_REQUIRED(mask)}, [&] {
    const std::size_t joints = skeleton->inside.joint_count();
    if (mask_count != joints) {
      return call.status(cb::CallResult<>(call_error(
          cb::ErrorCode::size_mismatch, "mask has %zu values but there are %zu joints", mask_count, joints)));
    }
    const auto made = skeleton->inside.mask_from(joint, feather);
    if (made) std::ranges::copy(*made, mask);
    return call.status(made);
  });
}

crowdblend_status crowdblend_sample_layered_poses(const crowdblend_layer* layers, size_t layer_count,
                                                  const crowdblend_indices* chosen, const crowdblend_matrix* poses,
                                                  int32_t layout, const crowdblend_options* options,
                                                  size_t* invalid_inputs, crowdblend_error* error) {
  return run_batch({CROWDBLEND_REQUIRED_ARRAY(layers, layer_count), CROWDBLEND_REQUIRED(poses)}, options,
                   invalid_inputs, error, [&](cb::Options given, bool parallel) {
                     return with_layers(layers, layer_count, [&](Layers all) {
                       return poses_of_layers(all, chosen, *poses, layout, given, parallel);
                     });
                   });
}

crowdblend_status crowdblend_sample_matrices(const crowdblend_layer* layers, size_t layer_count,
                                             const crowdblend_skeleton* skeleton, const crowdblend_indices* chosen,
                                             const crowdblend_matrix* matrices, int32_t layout,
                                             const crowdblend_const_matrix* placements,
                                             const crowdblend_options* options, size_t* invalid_inputs,
                                             crowdblend_error* error) {
  const Destination to{skeleton, chosen, matrices, layout, placements};
  return run_batch(
      {CROWDBLEND_REQUIRED_ARRAY(layers, layer_count), CROWDBLEND_REQUIRED(skeleton), CROWDBLEND_REQUIRED(matrices)},
      options, invalid_inputs, error, [&](cb::Options given, bool parallel) {
        return with_layers(layers, layer_count,
                           [&](Layers all) { return matrices_of_layers(all, to, given, parallel); });
      });
}

crowdblend_status crowdblend_poses_to_matrices(const crowdblend_const_matrix* poses, int32_t pose_layout,
                                               const crowdblend_skeleton* skeleton, const crowdblend_indices* chosen,
                                               const crowdblend_matrix* matrices, int32_t layout,
                                               const crowdblend_const_matrix* placements,
                                               const crowdblend_options* options, size_t* invalid_inputs,
                                               crowdblend_error* error) {
  const Destination to{skeleton, chosen, matrices, layout, placements};
  return run_batch({CROWDBLEND_REQUIRED(poses), CROWDBLEND_REQUIRED(skeleton), CROWDBLEND_REQUIRED(matrices)}, options,
                   invalid_inputs, error, [&](cb::Options given, bool parallel) {
                     return matrices_of_poses(*poses, pose_layout, to, given, parallel);
                   });
}
