#include "src/tools/animate/glb_builder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <ostream>
#include <set>

#include "src/io/text/failure.hpp"
#include "src/tools/animate/motion.hpp"

namespace crowdblend::io {
namespace {

static_assert(std::endian::native == std::endian::little, "glTF's numbers are copied as they lie in memory");

using ExtensionNames = std::set<std::string>;

/// An extension of a material may have textures, with extensions of their own.
void collect_extensions(const tinygltf::ExtensionMap& extensions, ExtensionNames& names) {
  for (const auto& [name, value] : extensions) {
    names.insert(name);
    for (const std::string& key : value.Keys()) {
      if (!value.Get(key).Has("extensions")) continue;
      for (const std::string& inner : value.Get(key).Get("extensions").Keys()) names.insert(inner);
    }
  }
}

ExtensionNames extensions_of_looks(const tinygltf::Model& file) {
  ExtensionNames names;
  for (const tinygltf::Material& material : file.materials) {
    const tinygltf::PbrMetallicRoughness& pbr = material.pbrMetallicRoughness;
    for (const tinygltf::ExtensionMap* extensions :
         {&material.extensions, &pbr.extensions, &pbr.baseColorTexture.extensions,
          &pbr.metallicRoughnessTexture.extensions, &material.normalTexture.extensions,
          &material.occlusionTexture.extensions, &material.emissiveTexture.extensions}) {
      collect_extensions(*extensions, names);
    }
  }
  for (const tinygltf::Texture& texture : file.textures) collect_extensions(texture.extensions, names);
  return names;
}

/// Declares the extensions of what is copied, and not those of the source's lights, nodes or animations.
void declare_extensions(const tinygltf::Model& source, tinygltf::Model& file) {
  ExtensionNames names = extensions_of_looks(file);
  // This one has no object of its own: it allows more types of vertex.
  if (std::ranges::count(source.extensionsUsed, "KHR_mesh_quantization") > 0) names.insert("KHR_mesh_quantization");
  for (const std::string& name : names) {
    file.extensionsUsed.push_back(name);
    if (std::ranges::count(source.extensionsRequired, name) > 0) file.extensionsRequired.push_back(name);
  }
}

/// Passes blocks of bytes on, and counts them.
class OutputStreamBuffer : public std::streambuf {
 public:
  explicit OutputStreamBuffer(OutputFile& out) : out_(out) {}
  std::size_t written() const { return written_; }

 private:
  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    out_.write({bytes, static_cast<std::size_t>(count)});
    written_ += static_cast<std::size_t>(count);
    return count;
  }

  OutputFile& out_;
  std::size_t written_ = 0;
};

}  // namespace

GlbBuilder::GlbBuilder(const tinygltf::Model& source, std::span<const EncodedImage> images) : source_(source) {
  file_.asset.generator = "crowdblend";
  file_.asset.copyright = source.asset.copyright;
  file_.asset.extras = source.asset.extras;  // Some sites put the author and the licence here.
  file_.buffers.emplace_back();
  file_.materials = source.materials;
  file_.textures = source.textures;
  for (tinygltf::Texture& texture : file_.textures) {
    if (texture.source < 0 && texture.name.empty()) texture.name = "texture";  // tinygltf writes an empty one as null.
  }
  file_.samplers = source.samplers;
  for (tinygltf::Sampler& sampler : file_.samplers) sampler.extensions.clear();
  for (std::size_t i = 0; i < images.size(); ++i) {
    start_view();
    append(std::as_bytes(std::span(images[i].bytes)));
    tinygltf::Image& copy = file_.images.emplace_back();
    copy.name = source.images[i].name;
    copy.mimeType = images[i].mime_type;
    copy.bufferView = static_cast<int>(file_.bufferViews.size()) - 1;
  }
  declare_extensions(source, file_);
}

int GlbBuilder::copy_mesh(int index) {
  if (meshes_.contains(index)) return meshes_[index];
  tinygltf::Mesh mesh = source_.meshes.at(static_cast<std::size_t>(index));
  mesh.extensions.clear();
  for (tinygltf::Primitive& primitive : mesh.primitives) {
    primitive.extensions.clear();  // They refer to views and lists that are not copied.
    primitive.indices = copy_accessor(primitive.indices);
    for (auto& [name, accessor] : primitive.attributes) accessor = copy_accessor(accessor);
    for (auto& target : primitive.targets) {
      for (auto& [name, accessor] : target) accessor = copy_accessor(accessor);
    }
  }
  return meshes_[index] = add_item(file_.meshes, std::move(mesh));
}

int GlbBuilder::copy_accessor(int index) {
  if (index < 0) return index;
  if (accessors_.contains(index)) return accessors_[index];
  tinygltf::Accessor accessor = source_.accessors.at(static_cast<std::size_t>(index));
  accessor.bufferView = copy_view(accessor.bufferView);
  if (accessor.sparse.isSparse) {
    accessor.sparse.indices.bufferView = copy_view(accessor.sparse.indices.bufferView);
    accessor.sparse.values.bufferView = copy_view(accessor.sparse.values.bufferView);
  }
  return accessors_[index] = add_item(file_.accessors, std::move(accessor));
}

int GlbBuilder::copy_view(int index) {
  if (index < 0) return index;
  if (views_.contains(index)) return views_[index];
  const tinygltf::BufferView& view = source_.bufferViews.at(static_cast<std::size_t>(index));
  const std::span data(source_.buffers.at(static_cast<std::size_t>(view.buffer)).data);
  start_view();
  append(std::as_bytes(data.subspan(view.byteOffset, view.byteLength)));
  file_.bufferViews.back().byteStride = view.byteStride;
  file_.bufferViews.back().target = view.target;
  return views_[index] = static_cast<int>(file_.bufferViews.size()) - 1;
}

void GlbBuilder::start_view() {
  file_.buffers[0].data.resize((bytes() + 3) / 4 * 4);
  tinygltf::BufferView& view = file_.bufferViews.emplace_back();
  view.buffer = 0;
  view.byteOffset = bytes();
}

void GlbBuilder::append(std::span<const std::byte> data) {
  const auto* first = reinterpret_cast<const unsigned char*>(data.data());
  file_.buffers[0].data.insert(file_.buffers[0].data.end(), first, first + data.size());
  file_.bufferViews.back().byteLength += data.size();
}

int GlbBuilder::add_accessor(std::span<const std::byte> data, int component_type, int type, std::size_t count) {
  tinygltf::Accessor accessor;
  accessor.bufferView = static_cast<int>(file_.bufferViews.size()) - 1;
  accessor.byteOffset = file_.bufferViews.back().byteLength;
  accessor.componentType = component_type;
  accessor.normalized = component_type != TINYGLTF_COMPONENT_TYPE_FLOAT;
  accessor.type = type;
  accessor.count = count;
  append(data);
  return add_item(file_.accessors, std::move(accessor));
}

int GlbBuilder::add_times(std::span<const float> seconds) {
  const int index =
      add_accessor(std::as_bytes(seconds), TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_SCALAR, seconds.size());
  file_.accessors.back().minValues = {seconds.front()};
  file_.accessors.back().maxValues = {seconds.back()};
  return index;
}

int GlbBuilder::add_vectors(std::span<const float> values) {
  return add_accessor(std::as_bytes(values), TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC3, values.size() / 3);
}

int GlbBuilder::add_rotations(std::span<const float> values) {
  std::vector<std::int16_t> steps(values.size());
  std::ranges::transform(values, steps.begin(),
                         [](float value) { return static_cast<std::int16_t>(std::rint(value * rotation_steps)); });
  return add_accessor(std::as_bytes(std::span(steps)), TINYGLTF_COMPONENT_TYPE_SHORT, TINYGLTF_TYPE_VEC4,
                      values.size() / 4);
}

std::size_t GlbBuilder::write(OutputFile& out) const {
  OutputStreamBuffer buffer(out);
  std::ostream stream(&buffer);
  stream.exceptions(std::ios::badbit);  // Or the stream would swallow the file's Failure.
  if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&file_, stream, false, true))
    throw Failure(ErrorCode::bad_data, "the crowd cannot be written as glTF");
  return buffer.written();
}

}  // namespace crowdblend::io
