// Rotations and matrices as files give them, made into what a pose holds.
#pragma once

#include <optional>
#include <span>

#include "src/io/model/geometry.hpp"

namespace crowdblend::io::gltf_reader {

/// Scales a quaternion to unit length. False if it is too near 0 to have a direction.
bool make_unit(std::span<float, 4> rotation);

/// Of 16 numbers, column by column. Nothing if they shear or project. A mirroring becomes a negative scale in x.
std::optional<Transform> decomposed(std::span<const double> matrix);

/// Likewise, and nothing if floats cannot hold it.
std::optional<Transform> decomposed(const Affine& map);

}  // namespace crowdblend::io::gltf_reader
