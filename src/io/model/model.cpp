#include "src/io/model/model.hpp"

#include <tiny_gltf.h>

#include "src/io/gltf/limits.hpp"
#include "src/io/model/accessors.hpp"
#include "src/io/model/resources.hpp"
#include "src/io/model/steps.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace gltf_reader {
namespace {

Model checked_model(std::string_view bytes, const std::string& source,
                    const std::optional<std::filesystem::path>& folder) {
  Resources resources(folder, bytes.size());
  Model model;
  model.source = source;
  model.file = parse_file(split_container(bytes, source), resources);
  const tinygltf::Model& file = *model.file;
  Accessors accessors(file);
  model.joints = read_joints(file);
  check_meshes(file, accessors);
  weigh_flesh(file, accessors, model);
  model.clips = read_clips(file, accessors, model.joints);
  return model;
}

/// Puts the file's name before a Refusal of `work`.
template <class Work>
auto naming(const std::string& source, Work work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    throw Failure(refusal.error().code, source + ": " + refusal.what());
  }
}

}  // namespace
}  // namespace gltf_reader

Model parse_model(std::string_view bytes, const std::string& source,
                  const std::optional<std::filesystem::path>& folder) {
  return gltf_reader::naming(source, [&] { return gltf_reader::checked_model(bytes, source, folder); });
}

Model read_model(const std::filesystem::path& path) {
  const std::string source = to_utf8(path);
  const std::string bytes = gltf_reader::naming(source, [&] { return gltf_reader::read_model_bytes(path); });
  return parse_model(bytes, source, path.has_parent_path() ? path.parent_path() : ".");
}

const ModelClip& find_clip(const Model& model, std::string_view name) {
  std::vector<std::string_view> names;
  for (const ModelClip& clip : model.clips) {
    if (clip.name == name) return clip;
    names.emplace_back(clip.name);
  }
  const std::string hint =
      names.empty() ? "the model has no animations" : "did you mean " + excerpt(nearest_name(name, names)) + '?';
  throw Failure(ErrorCode::not_found, model.source + ": there is no clip " + excerpt(name) + "; " + hint);
}

}  // namespace crowdblend::io
