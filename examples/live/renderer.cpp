#include "examples/live/renderer.hpp"

#include <cstddef>
#include <stdexcept>
#include <string>

namespace {

/// The start of every shader.
constexpr const char* common_source = R"(#version 330 core
uniform vec3 eye;
uniform vec3 lens;  // Yaw, pitch, and the picture's width over its height.

vec4 project(vec3 world) {
  vec3 ahead = vec3(sin(lens.x) * cos(lens.y), -sin(lens.y), cos(lens.x) * cos(lens.y));
  vec3 right = normalize(cross(ahead, vec3(0, 1, 0)));
  vec3 seen = (world - eye) * mat3(right, cross(right, ahead), ahead);
  return vec4(2.6 * seen.x / lens.z, 2.6 * seen.y, seen.z - 0.4, seen.z);
}

vec4 in_haze(vec3 linear, vec3 world) {
  return vec4(mix(vec3(0.9), pow(linear, vec3(1 / 2.2)), exp(-distance(world, eye) / 220)), 1);
}
)";

constexpr const char* people_vertex_source = R"(
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 own_colour;
layout(location = 2) in vec4 indices;
layout(location = 3) in vec4 weights;
layout(location = 4) in vec4 place;  // An Instance: x, z, and the way ahead,
layout(location = 5) in vec3 look;   // and its hue, its clip's hue and whether it carries a prop.
uniform samplerBuffer matrices;      // Three rows of four for each, as sample_matrices writes them.
uniform int matrices_per_person;
uniform bool colour_by_clip;
out vec3 world;
out vec3 colour;

vec3 wheel(float hue) { return 0.5 + 0.5 * cos(6.283 * (hue - vec3(0, 1, 2) / 3)); }

void main() {
  vec3 skinned = vec3(0);
  for (int i = 0; i < 4; ++i) {
    int row = 3 * (gl_InstanceID * matrices_per_person + int(indices[i]));
    mat3x4 rows = mat3x4(texelFetch(matrices, row), texelFetch(matrices, row + 1), texelFetch(matrices, row + 2));
    skinned += weights[i] * (vec4(position, 1) * rows);
  }
  bool is_prop = int(indices[0]) == matrices_per_person - 1;
  if (is_prop && look.z == 0) skinned = vec3(0);
  vec2 ahead = place.zw;
  vec2 on_ground = place.xy + skinned.z * ahead + skinned.x * vec2(ahead.y, -ahead.x);
  world = vec3(on_ground.x, skinned.y * length(ahead), on_ground.y);
  vec3 tint = wheel(look.x) * dot(own_colour, vec3(0.45));
  colour = colour_by_clip ? pow(wheel(look.y), vec3(2)) : is_prop ? own_colour : mix(own_colour, tint, 0.6);
  gl_Position = project(world);
})";

constexpr const char* people_fragment_source = R"(
in vec3 world;
in vec3 colour;
out vec4 pixel;

void main() {
  vec3 normal = normalize(cross(dFdx(world), dFdy(world)));
  pixel = in_haze(colour * (0.5 + 0.75 * max(dot(normal, normalize(vec3(0.4, 0.7, -0.6))), 0)), world);
})";

constexpr const char* ground_vertex_source = R"(
out vec3 world;

void main() {
  world = vec3(gl_VertexID % 2, 0.5, gl_VertexID / 2) * 2000 - 1000;
  gl_Position = project(world);
})";

/// Paving of one metre, against which a sliding foot would show, and the fountain's basin.
constexpr const char* ground_fragment_source = R"(
in vec3 world;
out vec4 pixel;

void main() {
  float paving = 0.56 + 0.07 * mod(floor(world.x) + floor(world.z), 2) * exp(-distance(world, eye) / 30);
  pixel = in_haze(vec3(max(abs(world.x), abs(world.z)) < 1.7 ? 0.25 : paving), world);
})";

GLuint link_program(const char* vertex_source, const char* fragment_source) {
  const GLuint program = glCreateProgram();
  std::array<char, 2048> log{};
  for (const char* source : {vertex_source, fragment_source}) {
    const GLuint shader = glCreateShader(source == vertex_source ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
    const char* sources[] = {common_source, source};
    glShaderSource(shader, 2, sources, nullptr);
    glCompileShader(shader);
    if (log[0] == 0) glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  GLint is_linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
  if (is_linked == 0) throw std::runtime_error(std::string("the shaders do not link: ") + log.data());
  return program;
}

/// Leaves it bound.
template <class Item>
GLuint create_buffer(GLenum target, const std::vector<Item>& items) {
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(target, buffer);
  glBufferData(target, std::ssize(items) * static_cast<GLsizeiptr>(sizeof(Item)), items.data(), GL_STATIC_DRAW);
  return buffer;
}

/// Of the bound buffer. `divisor` is 0 for a vertex's, and 1 for an instance's.
void add_attribute(GLuint location, GLint floats, GLsizei stride, std::size_t offset, GLuint divisor) {
  glEnableVertexAttribArray(location);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer
  glVertexAttribPointer(location, floats, GL_FLOAT, GL_FALSE, stride, reinterpret_cast<const void*>(offset));
  glVertexAttribDivisor(location, divisor);
}

void use_program(GLuint program, const Camera& camera, float aspect) {
  glUseProgram(program);
  glUniform3fv(glGetUniformLocation(program, "eye"), 1, camera.eye.data());
  glUniform3f(glGetUniformLocation(program, "lens"), camera.yaw, camera.pitch, aspect);
}

}  // namespace

Renderer::Renderer(const Mesh& mesh, std::size_t matrices_per_person)
    : people_program_(link_program(people_vertex_source, people_fragment_source)),
      ground_program_(link_program(ground_vertex_source, ground_fragment_source)),
      index_count_(static_cast<GLsizei>(mesh.indices.size())),
      matrices_per_person_(matrices_per_person) {
  glGenVertexArrays(1, &vertex_array_);
  glBindVertexArray(vertex_array_);
  create_buffer(GL_ELEMENT_ARRAY_BUFFER, mesh.indices);
  create_buffer(GL_ARRAY_BUFFER, mesh.vertices);
  add_attribute(0, 3, sizeof(Vertex), offsetof(Vertex, position), 0);
  add_attribute(1, 3, sizeof(Vertex), offsetof(Vertex, colour), 0);
  add_attribute(2, 4, sizeof(Vertex), offsetof(Vertex, matrices), 0);
  add_attribute(3, 4, sizeof(Vertex), offsetof(Vertex, weights), 0);
  instances_ = create_buffer(GL_ARRAY_BUFFER, std::vector<Instance>());
  add_attribute(4, 4, sizeof(Instance), offsetof(Instance, x), 1);
  add_attribute(5, 3, sizeof(Instance), offsetof(Instance, hue), 1);
  matrices_ = create_buffer(GL_TEXTURE_BUFFER, std::vector<float>());
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_BUFFER, texture);
  glEnable(GL_DEPTH_TEST);
  glClearColor(0.9f, 0.9f, 0.9f, 1);
}

void Renderer::set_people(std::size_t count) {
  GLint most_rows = 0;
  glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &most_rows);
  if (count * matrices_per_person_ * 3 > static_cast<std::size_t>(most_rows))
    throw std::runtime_error("this driver's buffer textures hold only " + std::to_string(most_rows / 3) + " matrices");
  floats_ = count * matrices_per_person_ * 12;
  const std::vector<float> zeros(floats_);
  glBufferData(GL_TEXTURE_BUFFER, static_cast<GLsizeiptr>(floats_ * sizeof(float)), zeros.data(), GL_DYNAMIC_DRAW);
  glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, matrices_);
}

std::span<float> Renderer::map_matrices() {
  void* memory = glMapBuffer(GL_TEXTURE_BUFFER, GL_WRITE_ONLY);
  if (memory == nullptr) throw std::runtime_error("the buffer of matrices cannot be mapped");
  return {static_cast<float*>(memory), floats_};
}

void Renderer::draw(std::span<const Instance> people, const Camera& camera, float aspect, bool colour_by_clip) {
  glUnmapBuffer(GL_TEXTURE_BUFFER);
  glBindBuffer(GL_ARRAY_BUFFER, instances_);
  glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(people.size_bytes()), people.data(), GL_STREAM_DRAW);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);

  use_program(people_program_, camera, aspect);
  glUniform1i(glGetUniformLocation(people_program_, "matrices_per_person"), static_cast<GLint>(matrices_per_person_));
  glUniform1i(glGetUniformLocation(people_program_, "colour_by_clip"), colour_by_clip ? 1 : 0);
  glDrawElementsInstanced(GL_TRIANGLES, index_count_, GL_UNSIGNED_INT, nullptr, static_cast<GLsizei>(people.size()));

  use_program(ground_program_, camera, aspect);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  glFinish();
}
