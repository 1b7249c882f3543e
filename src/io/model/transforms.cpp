#include "src/io/model/transforms.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "src/io/model/posing.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

/// Columns: `m[column][row]`.
using Basis = std::array<std::array<double, 3>, 3>;

double determinant(const Basis& m) {
  return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) - m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
         m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

/// Each row below is the quaternion times four times one of its own components. The largest is the most exact.
std::array<float, 4> rotation_of(const Basis& m) {
  const double xy = m[0][1] + m[1][0], xz = m[0][2] + m[2][0], yz = m[1][2] + m[2][1];
  const double xw = m[1][2] - m[2][1], yw = m[2][0] - m[0][2], zw = m[0][1] - m[1][0];
  const std::array<std::array<double, 4>, 4> rows{{{1 + m[0][0] - m[1][1] - m[2][2], xy, xz, xw},
                                                   {xy, 1 - m[0][0] + m[1][1] - m[2][2], yz, yw},
                                                   {xz, yz, 1 - m[0][0] - m[1][1] + m[2][2], zw},
                                                   {xw, yw, zw, 1 + m[0][0] + m[1][1] + m[2][2]}}};
  std::size_t best = 3;
  for (std::size_t i = 0; i < 3; ++i) best = rows[i][i] > rows[best][best] ? i : best;
  std::array<float, 4> rotation{};
  for (std::size_t i = 0; i < 4; ++i) rotation[i] = static_cast<float>(rows[best][i]);
  make_unit(rotation);
  return rotation;
}

bool reproduces(const Transform& transform, std::span<const double> matrix) {
  constexpr double tolerance = 0.01;  // Exporters print as few as three digits.
  const Affine map = affine_of(transform);
  for (std::size_t column = 0; column < 3; ++column) {
    if (std::abs(matrix[4 * column + 3]) > tolerance) return false;
    const double allowed = tolerance * std::abs(transform.scale[column]);
    for (std::size_t row = 0; row < 3; ++row) {
      if (std::abs(map[row][column] - matrix[4 * column + row]) > allowed) return false;
    }
  }
  return std::abs(matrix[15] - 1) <= tolerance;
}

}  // namespace

bool make_unit(std::span<float, 4> rotation) {
  double squared = 0;
  for (const double component : rotation) squared += component * component;
  if (squared < 1e-12) return false;
  for (float& component : rotation) component = static_cast<float>(component / std::sqrt(squared));
  return true;
}

std::optional<Transform> decomposed(std::span<const double> matrix) {
  Transform transform;
  Basis basis{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::span<const double> column = matrix.subspan(4 * axis, 3);
    const double length = std::hypot(column[0], column[1], column[2]);
    for (std::size_t row = 0; row < 3; ++row) basis[axis][row] = length > 0 ? column[row] / length : 0;
    transform.scale[axis] = static_cast<float>(length);
    transform.translation[axis] = static_cast<float>(matrix[12 + axis]);
  }
  if (determinant(basis) < 0) {
    transform.scale[0] = -transform.scale[0];
    for (double& number : basis[0]) number = -number;
  }
  transform.rotation = rotation_of(basis);
  return reproduces(transform, matrix) ? std::optional(transform) : std::nullopt;
}

std::optional<Transform> decomposed(const Affine& map) {
  std::array<double, 16> columns{};
  columns[15] = 1;
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t column = 0; column < 4; ++column) {
      if (!(std::abs(map[row][column]) < std::numeric_limits<float>::max() / 2)) return std::nullopt;
      columns[column * 4 + row] = map[row][column];
    }
  }
  return decomposed(columns);
}

}  // namespace crowdblend::io::gltf_reader
