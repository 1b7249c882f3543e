// A new binary glTF file that looks like a model: it has its materials, and those of its meshes that are asked for.
#pragma once

#include <tiny_gltf.h>

#include <cstddef>
#include <map>
#include <span>

#include "src/io/model/model.hpp"
#include "src/io/text/output_file.hpp"

namespace crowdblend::io {

class GlbBuilder {
 public:
  /// Borrows `source`, and copies its materials, textures and copyright. `images` has one for each of its own.
  GlbBuilder(const tinygltf::Model& source, std::span<const EncodedImage> images);

  /// For the nodes, skins, scenes and animations.
  tinygltf::Model& file() { return file_; }

  // These take an index in the source, copy the thing unless it is already there, and return its index in the file.
  int copy_mesh(int index);
  int copy_accessor(int index);

  /// The accessors that are added from now on share a new buffer view. Copy nothing between them.
  void start_view();
  // Each returns a new accessor.
  int add_times(std::span<const float> seconds);
  int add_vectors(std::span<const float> values);
  /// As normalised 16-bit integers.
  int add_rotations(std::span<const float> values);

  /// Of the binary data so far.
  std::size_t bytes() const { return file_.buffers[0].data.size(); }
  /// Returns the file's size in bytes. Throws a Failure.
  std::size_t write(OutputFile& out) const;

 private:
  int copy_view(int index);
  void append(std::span<const std::byte> data);
  int add_accessor(std::span<const std::byte> data, int component_type, int type, std::size_t count);

  const tinygltf::Model& source_;
  tinygltf::Model file_;
  std::map<int, int> meshes_;
  std::map<int, int> accessors_;
  std::map<int, int> views_;
};

/// Appends the item, and returns its index.
template <class Item>
int add_item(std::vector<Item>& list, Item item) {
  list.push_back(std::move(item));
  return static_cast<int>(list.size()) - 1;
}

}  // namespace crowdblend::io
