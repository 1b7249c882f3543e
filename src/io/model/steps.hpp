// The steps from a file's Container to a ModelData, in their order. Each relies on those before it, and throws a
// Refusal.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "src/io/gltf/container.hpp"
#include "src/io/model/model.hpp"
#include "src/io/model/schema.hpp"

namespace crowdblend::io::gltf_reader {

class Accessors;
class Resources;

/// With its buffers loaded, and with every index from one list into another in range. Sets the faults of animations
/// that break the schema, and empties those.
std::shared_ptr<const tinygltf::Model> parse_file(const Container& container, Resources& resources, ClipFaults& faults);

/// For those who copy them. No other step needs them.
std::vector<EncodedImage> load_images(const tinygltf::Model& file, Resources& resources);

/// Checks that the nodes form trees.
std::vector<Joint> read_joints(const tinygltf::Model& file);

/// For each node, its index among `joints`, or -1.
std::vector<int> joints_by_node(const tinygltf::Model& file, std::span<const Joint> joints);

/// The node's own transform, or a Refusal if it shears.
Transform rest_of(const tinygltf::Model& file, std::size_t node);

/// Checks that the attributes of each primitive agree, and that its indices are among its vertices.
void check_meshes(const tinygltf::Model& file, Accessors& accessors);

/// Sets the model's `bones` and `parts`.
void read_parts(std::span<const std::string> hide, Accessors& accessors, ModelData& model);

/// Sets its `outline`.
void read_outline(Accessors& accessors, ModelData& model);

/// Sets its `clips` and `bad_clips`. It refuses only a file whose clips are all bad.
void read_clips(const ClipFaults& faults, Accessors& accessors, ModelData& model);

}  // namespace crowdblend::io::gltf_reader
