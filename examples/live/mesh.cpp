#include "examples/live/mesh.hpp"

#include <tiny_gltf.h>

#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace {

using Element = std::array<float, 4>;

template <class Number>
float number_at(const unsigned char* bytes, bool normalized) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return static_cast<float>(number) / (normalized ? static_cast<float>(std::numeric_limits<Number>::max()) : 1);
}

float component_at(const unsigned char* bytes, const tinygltf::Accessor& accessor) {
  switch (accessor.componentType) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
      return number_at<std::int8_t>(bytes, accessor.normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
      return number_at<std::uint8_t>(bytes, accessor.normalized);
    case TINYGLTF_COMPONENT_TYPE_SHORT:
      return number_at<std::int16_t>(bytes, accessor.normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
      return number_at<std::uint16_t>(bytes, accessor.normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
      return number_at<std::uint32_t>(bytes, false);
    default:
      return number_at<float>(bytes, false);
  }
}

std::vector<Element> read_accessor(const tinygltf::Model& file, int index) {
  const tinygltf::Accessor& accessor = file.accessors[index];
  if (accessor.sparse.isSparse || accessor.bufferView < 0)
    throw std::runtime_error("this example cannot draw a sparse accessor");
  const tinygltf::BufferView& view = file.bufferViews[accessor.bufferView];
  const unsigned char* bytes = file.buffers[view.buffer].data.data() + view.byteOffset + accessor.byteOffset;
  const int size = tinygltf::GetComponentSizeInBytes(accessor.componentType);
  std::vector<Element> elements(accessor.count);
  for (std::size_t i = 0; i < elements.size(); ++i) {
    for (int k = 0; k < std::min(tinygltf::GetNumComponentsInType(accessor.type), 4); ++k)
      elements[i][k] = component_at(bytes + i * accessor.ByteStride(view) + k * size, accessor);
  }
  return elements;
}

/// The material's base colour at a point of its texture.
std::array<float, 3> base_colour(const tinygltf::Model& file, int material, const Element& uv) {
  if (material < 0) return {1, 1, 1};
  const tinygltf::PbrMetallicRoughness& pbr = file.materials[material].pbrMetallicRoughness;
  const int source = pbr.baseColorTexture.index < 0 ? -1 : file.textures[pbr.baseColorTexture.index].source;
  std::array<float, 3> colour{};
  for (std::size_t k = 0; k < 3; ++k) colour[k] = static_cast<float>(pbr.baseColorFactor[k]);
  if (source < 0 || file.images[source].bits != 8 || file.images[source].component != 4) return colour;
  const tinygltf::Image& image = file.images[source];
  const auto pixel = [](float at, int size) {
    return static_cast<std::size_t>((at - std::floor(at)) * static_cast<float>(size)) % size;
  };
  const unsigned char* texel = &image.image[4 * (pixel(uv[1], image.height) * image.width + pixel(uv[0], image.width))];
  for (std::size_t k = 0; k < 3; ++k) colour[k] *= std::pow(static_cast<float>(texel[k]) / 255, 2.2f);
  return colour;
}

void add_primitive(const tinygltf::Model& file, const tinygltf::Primitive& primitive,
                   const crowdblend::Model::Mesh& part, Mesh& mesh) {
  if (primitive.mode != TINYGLTF_MODE_TRIANGLES || !primitive.attributes.contains("POSITION")) return;
  const std::vector<Element> positions = read_accessor(file, primitive.attributes.at("POSITION"));
  const auto attribute = [&](const char* name, bool is_wanted, Element otherwise) {
    const bool is_read = is_wanted && primitive.attributes.contains(name);
    return is_read ? read_accessor(file, primitive.attributes.at(name)) : std::vector(positions.size(), otherwise);
  };
  const std::vector<Element> colours = attribute("COLOR_0", true, {1, 1, 1});
  const std::vector<Element> uvs = attribute("TEXCOORD_0", true, {});
  const std::vector<Element> joints = attribute("JOINTS_0", part.skinned, {});
  const std::vector<Element> weights = attribute("WEIGHTS_0", part.skinned, {1});
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    Vertex& vertex = mesh.vertices.emplace_back(
        Vertex{{positions[i][0], positions[i][1], positions[i][2]}, base_colour(file, primitive.material, uvs[i])});
    for (std::size_t k = 0; k < 3; ++k) vertex.colour[k] *= colours[i][k];
    for (std::size_t k = 0; k < 4; ++k) {
      vertex.matrices[k] = static_cast<float>(part.first_output) + joints[i][k];
      vertex.weights[k] = weights[i][k] / std::accumulate(weights[i].begin(), weights[i].end(), 0.0f);
    }
    if (primitive.indices < 0) mesh.indices.push_back(first + static_cast<std::uint32_t>(i));
  }
  if (primitive.indices < 0) return;
  for (const Element& index : read_accessor(file, primitive.indices))
    mesh.indices.push_back(first + static_cast<std::uint32_t>(index[0]));
}

}  // namespace

Mesh load_mesh(const std::string& path, std::span<const crowdblend::Model::Mesh> parts) {
  if (parts.empty()) throw std::runtime_error(path + " has no mesh to draw");
  tinygltf::TinyGLTF loader;
  tinygltf::Model file;
  std::string error;
  std::string warning;
  const bool is_read = path.ends_with(".gltf") ? loader.LoadASCIIFromFile(&file, &error, &warning, path)
                                               : loader.LoadBinaryFromFile(&file, &error, &warning, path);
  if (!is_read) throw std::runtime_error(path + ": " + error);
  Mesh mesh;
  for (const crowdblend::Model::Mesh& part : parts) {
    for (const tinygltf::Primitive& primitive : file.meshes[file.nodes[part.node].mesh].primitives)
      add_primitive(file, primitive, part, mesh);
  }
  return mesh;
}

void add_box(Mesh& mesh, std::array<float, 3> low, std::array<float, 3> high, std::array<float, 3> colour,
             std::size_t matrix) {
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  for (unsigned corner = 0; corner < 8; ++corner) {
    const auto along = [&](unsigned axis) { return (corner >> axis & 1) != 0 ? high[axis] : low[axis]; };
    mesh.vertices.push_back({{along(0), along(1), along(2)}, colour, {static_cast<float>(matrix)}});
  }
  constexpr std::uint32_t faces[][4] = {{0, 1, 3, 2}, {4, 6, 7, 5}, {0, 4, 5, 1},
                                        {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 5, 7, 3}};
  for (const auto& face : faces) {
    for (const int corner : {0, 1, 2, 0, 2, 3}) mesh.indices.push_back(first + face[corner]);
  }
}
