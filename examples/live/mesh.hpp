// A model's meshes as one list of triangles, for one draw. Your renderer has a loader of its own.
#pragma once

#include <array>
#include <crowdblend/model.hpp>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

struct Vertex {
  std::array<float, 3> position{};
  /// Linear. A texture is sampled here, once for each vertex.
  std::array<float, 3> colour{1, 1, 1};
  /// Indices into a person's matrices.
  std::array<float, 4> matrices{};
  std::array<float, 4> weights{1, 0, 0, 0};
};

struct Mesh {
  std::vector<Vertex> vertices;
  std::vector<std::uint32_t> indices;
};

/// The `parts` of a file that crowdblend has read, and so has checked. Throws std::runtime_error.
Mesh load_mesh(const std::string& path, std::span<const crowdblend::Model::Mesh> parts);

/// Adds a box, which the matrix of that index moves.
void add_box(Mesh& mesh, std::array<float, 3> low, std::array<float, 3> high, std::array<float, 3> colour,
             std::size_t matrix);
