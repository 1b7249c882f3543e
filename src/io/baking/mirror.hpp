// Poses with left and right exchanged, for a rig that is symmetric at rest.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "src/io/model/posing.hpp"

namespace crowdblend::io {

/// Pairs joints by where they are at rest, so neither their names nor their axes matter.
class Mirror {
 public:
  /// Borrows the model. Throws a Failure, which names `clip`, if a joint that moves flesh has no counterpart.
  Mirror(const ModelData& model, std::string clip);

  /// The pose as seen in the plane x = 0.
  std::vector<Transform> reflect(std::span<const Transform> pose) const;

 private:
  [[noreturn]] void refuse(std::size_t joint, const char* cause) const;

  const ModelData& model_;
  std::string clip_;
  /// The joint on the other side, or itself on the midline. One that has none keeps its own motion.
  std::vector<std::optional<std::size_t>> twins_;
  /// The reflection at rest, from each joint's space to its twin's.
  std::vector<Affine> to_twin_;
};

}  // namespace crowdblend::io
