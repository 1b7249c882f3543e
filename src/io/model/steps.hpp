// The steps from a file's Container to a Model, in their order. Each relies on those before it, and throws a Refusal.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "src/io/gltf/container.hpp"
#include "src/io/model/model.hpp"

namespace crowdblend::io::gltf_reader {

class Accessors;
class Resources;

/// With its buffers and images loaded, and with every index from one list into another in range.
std::shared_ptr<const tinygltf::Model> parse_file(const Container& container, Resources& resources);

/// Checks that the nodes form trees. Leaves `flesh` at 0.
std::vector<Joint> read_joints(const tinygltf::Model& file);

/// For each node, its index among `joints`, or -1.
std::vector<int> joints_by_node(const tinygltf::Model& file, std::span<const Joint> joints);

/// Checks that the attributes of each primitive agree, and that its indices are among its vertices.
void check_meshes(const tinygltf::Model& file, Accessors& accessors);

/// Sets the model's `bottom` and `top`, and each joint's `flesh`.
void weigh_flesh(const tinygltf::Model& file, Accessors& accessors, Model& model);

std::vector<ModelClip> read_clips(const tinygltf::Model& file, Accessors& accessors, std::span<const Joint> joints);

}  // namespace crowdblend::io::gltf_reader
