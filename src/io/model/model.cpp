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

ModelData checked_model(std::string_view bytes, const std::string& source,
                        const std::optional<std::filesystem::path>& folder, std::span<const std::string> hide) {
  Resources resources(folder, bytes.size());
  ClipFaults faults;
  ModelData model;
  model.source = source;
  model.folder = folder;
  model.file = parse_file(split_container(bytes, source), resources, faults);
  Accessors accessors(*model.file);
  model.joints = read_joints(*model.file);
  check_meshes(*model.file, accessors);
  read_parts(hide, accessors, model);
  read_outline(accessors, model);
  read_clips(faults, accessors, model);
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

ModelData parse_model(std::string_view bytes, const std::string& source,
                      const std::optional<std::filesystem::path>& folder, std::span<const std::string> hide) {
  return gltf_reader::naming(source, [&] { return gltf_reader::checked_model(bytes, source, folder, hide); });
}

ModelData read_model(const std::filesystem::path& path, std::span<const std::string> hide) {
  const std::string source = to_utf8(path);
  const std::string bytes = gltf_reader::naming(source, [&] { return gltf_reader::read_model_bytes(path); });
  return parse_model(bytes, source, path.has_parent_path() ? path.parent_path() : ".", hide);
}

std::vector<EncodedImage> read_images(const ModelData& model) {
  std::size_t buffer_bytes = 0;
  for (const tinygltf::Buffer& buffer : model.file->buffers) buffer_bytes += buffer.data.size();
  gltf_reader::Resources resources(model.folder, buffer_bytes);
  return gltf_reader::naming(model.source, [&] { return gltf_reader::load_images(*model.file, resources); });
}

}  // namespace crowdblend::io
