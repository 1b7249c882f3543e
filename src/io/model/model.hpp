// A glTF model, checked and ready to pose. Y is up.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/model/geometry.hpp"

namespace tinygltf {
class Model;
}

namespace crowdblend::io {

/// A node that a pose holds: a joint of a skin, an animated node that carries a rigid mesh, or any node above those.
struct Joint {
  /// May be empty, and need not be unique.
  std::string name;
  /// Its index among the file's nodes.
  std::size_t node = 0;
  /// An earlier joint, or -1.
  int parent = -1;
  Transform rest;
  /// False for a control joint, which has no weight in any vertex.
  bool moves_mesh = false;
};

/// What one matrix for drawing is made of: a joint of a skin, or the joint that carries a rigid mesh.
struct Bone {
  std::size_t joint = 0;
  /// From the mesh's space to the joint's.
  Affine offset = identity_map;
};

/// A node whose mesh is seen.
struct Part {
  /// The node's, or else the mesh's. May be empty.
  std::string name;
  /// Its index among the file's nodes.
  std::size_t node = 0;
  /// A skinned part has a bone for each joint of its skin, and a rigid one has this one alone.
  std::size_t first_bone = 0;
  bool skinned = false;
};

struct Influence {
  std::size_t joint = 0;
  double weight = 1;
  /// Where the vertex is in the joint's space.
  Point place{};
};

/// Its influences, of which there is at least one. The heaviest is first, and the weights sum to 1.
using Vertex = std::vector<Influence>;

enum class Path { translation, rotation, scale };
enum class Interpolation { step, linear, cubic_spline };

struct Track {
  std::size_t joint = 0;
  Path path = Path::translation;
  Interpolation interpolation = Interpolation::linear;
  /// Seconds from the clip's first key. At least one, and rising.
  std::vector<float> times;
  /// Finite. Three or four for each key; a cubic spline's keys have an in-tangent, a value and an out-tangent.
  std::vector<float> values;
};

struct ModelClip {
  /// Unique in the model, and not empty.
  std::string name;
  /// Seconds from the first key of any track to the last.
  float duration = 0;
  std::vector<Track> tracks;
  /// How far it is moved in the scene, so that it stands where the others do.
  Point shift{};
};

/// An animation that could not be read.
struct BadClip {
  std::string name;
  /// The place and the cause.
  std::string fault;
};

/// What is done to the whole scene, in this order.
struct Placement {
  /// Radians about Y, from +Z toward +X.
  double turn = 0;
  double scale = 1;
  Point shift{};
};

struct ModelData {
  /// What errors call it.
  std::string source;
  /// Parents come before their children.
  std::vector<Joint> joints;
  std::vector<ModelClip> clips;
  std::vector<BadClip> bad_clips;
  /// The joints of the skins come first.
  std::vector<Bone> bones;
  /// Without what is hidden, and without scenery that no joint carries.
  std::vector<Part> parts;
  /// A sample of the parts' vertices: of those that each joint moves most, the ones that are furthest in each of 26
  /// directions. Without parts, the joints stand in for them. Not empty.
  std::vector<Vertex> outline;
  /// How many of them are the body's. The rest are of props that a skinned body holds, which may dip below its feet.
  std::size_t body_vertices = 0;
  Placement placement;
  /// What the user should be told, a sentence each.
  std::vector<std::string> notes;
  /// The file as parsed, for copying its meshes and materials. Every index and range in it has been checked. Its images
  /// have not been read.
  std::shared_ptr<const tinygltf::Model> file;
  /// Where its buffers and images may be.
  std::optional<std::filesystem::path> folder;
};

/// Reads a `.glb`, or a `.gltf` whose buffers are inline or in its folder. `hide` names meshes, or nodes above them,
/// that are no parts. Throws a Failure.
ModelData read_model(const std::filesystem::path& path, std::span<const std::string> hide = {});

/// The same for a file in memory, which errors call `source`. Without a folder, no other file is read.
ModelData parse_model(std::string_view bytes, const std::string& source,
                      const std::optional<std::filesystem::path>& folder = std::nullopt,
                      std::span<const std::string> hide = {});

/// Adds the clips of `other`, whose joints are matched by name. One whose name says nothing gets `file_name`. Throws a
/// Failure if the two are different rigs.
void add_clips(ModelData& model, const ModelData& other, const std::string& file_name);

struct EncodedImage {
  std::string bytes;
  std::string mime_type;
};

/// One for each of the file's images. Throws a Failure.
std::vector<EncodedImage> read_images(const ModelData& model);

}  // namespace crowdblend::io
