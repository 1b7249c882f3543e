// From a glTF character to a Skeleton and a ClipBank; docs/models.md describes it. Link crowdblend::model.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crowdblend/skeleton.hpp"

namespace crowdblend {
namespace detail {
struct LoadedModel;
}  // namespace detail

/// Give the same options here as to `crowdblend measure`, so that the banks agree with the space.
struct ModelOptions {
  /// Scales the model to stand this many metres tall, from 0.01 to 100. Without it, the file's units are kept.
  std::optional<float> height{};
  /// Further glTF files, whose clips are matched to the model by the names of their joints, with or without a prefix
  /// such as "mixamorig:". A file may have other units or another up axis above its rig. A clip whose name says
  /// nothing, such as "mixamo.com", gets its file's.
  std::vector<std::filesystem::path> clips_from{};
  /// The names of meshes, or of nodes above them, to leave out.
  std::vector<std::string> hide{};
  /// The way that the model faces in its file, in radians from +Z toward +X. Without it, that is found from its walk.
  std::optional<float> facing{};
};

/// A character that stands on y = 0 and faces +Z, with its right toward -X, whatever its file does. Its root joints
/// carry the turn, the scale and the shift that this takes. It never changes. Copies are cheap and share their data;
/// any number of threads may use one at once.
class Model {
 public:
  struct Joint {
    /// May be empty, and need not be unique.
    std::string name{};
    /// An earlier joint, or -1.
    std::int32_t parent = -1;
  };

  struct Clip {
    /// Unique, and not empty.
    std::string name{};
    /// Seconds from its first key to its last.
    float duration = 0;
  };

  /// A node of the file to draw. A vertex whose JOINTS_0 says j takes the matrix `first_output + j`.
  struct Mesh {
    std::string name{};
    /// Its index in the file's "nodes".
    std::size_t node = 0;
    std::size_t first_output = 0;
    /// If false, it is a prop or a rigid limb, and all its vertices take the matrix `first_output`.
    bool skinned = false;
  };

  /// Reads a `.glb`, or a `.gltf` whose buffers are inline or in its folder. It reads no image. Fails with
  /// `io_failure`, `bad_data`, `limit_exceeded`, `not_found` for a name in `hide`, or `invalid_argument` for a height
  /// or a facing that is out of range. The message names the file and the place.
  [[nodiscard]] static Result<Model> read(const std::filesystem::path& path, const ModelOptions& options = {});

  // Declared so that a move copies, and no Model is ever empty.
  Model(const Model&) = default;
  Model& operator=(const Model&) = default;

  /// In the order of a pose.
  [[nodiscard]] std::span<const Joint> joints() const noexcept;
  [[nodiscard]] std::span<const Clip> clips() const noexcept;
  [[nodiscard]] std::span<const Mesh> meshes() const noexcept;
  /// The outputs of skeleton(): the joints of each skin with their inverse bind matrices, then one for each rigid mesh.
  /// Change a copy to build a cheaper Skeleton for distant characters.
  [[nodiscard]] std::span<const JointOutput> outputs() const noexcept;
  /// What the user should be told, a sentence each: that the model was turned, or that a bad clip was left out.
  [[nodiscard]] std::span<const std::string> notes() const noexcept;

  // Where no name is exactly this, case and a prefix such as "Armature|" or "mixamorig:" do not count. Each fails with
  // `not_found`, and suggests the nearest name.

  /// An index into joints().
  [[nodiscard]] Result<std::size_t> find_joint(std::string_view name) const;
  [[nodiscard]] Result<Clip> find_clip(std::string_view name) const;

  /// The matrices that draw meshes().
  [[nodiscard]] Skeleton skeleton() const;

  /// One matrix, for something that the joint carries. `grip` is along the joint's axes, without the scale that the
  /// joint has at rest, so a prop keeps its own size. Fails as find_joint() and Skeleton::build() do.
  [[nodiscard]] Result<Skeleton> socket(std::string_view joint, const Affine& grip = JointOutput{}.offset) const;

  /// Bakes the clip that each leaf names, without its steady travel over the ground, and stretched to the leaf's
  /// `duration`. Each is baked at the rate of its own keys, because a clip that is keyed at 24 a second is 2 to 6 cm
  /// out when it is baked at 30 or 60. The leaves named in `empty` get no frames, which lets a layer rest:
  /// `bake(tree, {.layering = Layering::replace}, {"rest"})`.
  ///
  /// A mirrored leaf needs a rig that is symmetric about x = 0 at rest, to within 2% of its height. Joints are paired
  /// by where they are, and the error names one that has no counterpart.
  ///
  /// Fails as find_clip() and ClipBank::build() do, with `unsupported` for a mirrored leaf of a rig that is not
  /// symmetric, and with `limit_exceeded` if the frames times the joints would pass 2^24.
  [[nodiscard]] Result<ClipBank> bake(const BlendTree& tree, const BankOptions& options = {},
                                      const std::vector<std::string>& empty = {}) const;

 private:
  friend struct detail::Access;
  explicit Model(std::shared_ptr<const detail::LoadedModel> model) noexcept : inside_(std::move(model)) {}

  std::shared_ptr<const detail::LoadedModel> inside_;
};

}  // namespace crowdblend
