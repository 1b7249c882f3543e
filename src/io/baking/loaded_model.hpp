// What a Model holds, for the program's commands, which measure it and copy its meshes.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "crowdblend/model.hpp"
#include "src/io/gait/stand.hpp"

namespace crowdblend::detail {

struct LoadedModel {
  io::ModelData data;
  io::Stance stance;
  /// As for study_clip().
  std::vector<std::size_t> feet;

  // The same, in the public forms.
  std::vector<Model::Joint> joints;
  std::vector<Model::Clip> clips;
  std::vector<Model::Mesh> meshes;
  std::vector<JointOutput> outputs;
};

}  // namespace crowdblend::detail

namespace crowdblend::io {

/// The rest of Model::read(), once the model's own file has been read with what `options` hides. `feet` is empty, or
/// names a joint of the left foot and one of the right. Throws a Failure.
Model finish_model(ModelData data, const ModelOptions& options, std::span<const std::string> feet = {});

const detail::LoadedModel& inside_of(const Model& model);

}  // namespace crowdblend::io
