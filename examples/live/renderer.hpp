// Draws the plaza, and everyone on it in one instanced call of OpenGL 3.3. Its objects live as long as the context.
#pragma once

#include <GL/glcorearb.h>

#include <array>
#include <span>

#include "examples/live/mesh.hpp"
#include "examples/live/people.hpp"

/// In metres and radians. With no yaw it looks along +z, and a positive pitch looks down.
struct Camera {
  std::array<float, 3> eye{};
  float yaw = 0;
  float pitch = 0;
};

class Renderer {
 public:
  /// The last of a person's matrices is that of their prop.
  Renderer(const Mesh& mesh, std::size_t matrices_per_person);

  /// Makes room for their matrices. Throws std::runtime_error if the driver's buffer textures are too small.
  void set_people(std::size_t count);

  /// The upload buffer, which holds what was last written to it. Write to it, and then call draw().
  std::span<float> map_matrices();

  /// Returns when the picture is finished.
  void draw(std::span<const Instance> people, const Camera& camera, float aspect, bool colour_by_clip);

 private:
  GLuint people_program_, ground_program_;
  GLuint vertex_array_ = 0, instances_ = 0, matrices_ = 0;
  GLsizei index_count_;
  std::size_t matrices_per_person_;
  std::size_t floats_ = 0;
};
