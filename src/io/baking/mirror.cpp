#include "src/io/baking/mirror.hpp"

#include <fmt/format.h>

#include <cmath>

#include "src/io/model/transforms.hpp"
#include "src/io/text/failure.hpp"

namespace crowdblend::io {
namespace {

constexpr Affine across_midline{{{-1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

/// A joint and all that is below it, at rest.
struct Limb {
  std::array<double, 3> root{};
  std::array<double, 3> sum{};
  double joints = 1;
};

std::vector<Limb> limbs_of(const ModelData& model, const std::vector<Affine>& rest) {
  std::vector<Limb> limbs;
  for (const Affine& map : rest) {
    const std::array place{map[0][3], map[1][3], map[2][3]};
    limbs.push_back({place, place});
  }
  for (std::size_t i = limbs.size(); i-- > 0;) {
    if (model.joints[i].parent < 0) continue;
    Limb& parent = limbs[model.joints[i].parent];
    for (std::size_t axis = 0; axis < 3; ++axis) parent.sum[axis] += limbs[i].sum[axis];
    parent.joints += limbs[i].joints;
  }
  return limbs;
}

/// Between a, divided by its count, and the reflection of b, divided by its own.
double reflected_distance(const std::array<double, 3>& a, double count_a, const std::array<double, 3>& b,
                          double count_b) {
  return std::hypot(a[0] / count_a + b[0] / count_b, a[1] / count_a - b[1] / count_b, a[2] / count_a - b[2] / count_b);
}

/// The child of `parent` at the joint's reflection. Two collarbones may start at one point, so their limbs decide.
std::optional<std::size_t> twin_below(int parent, std::size_t joint, const ModelData& model,
                                      const std::vector<Limb>& limbs, double tolerance) {
  const Limb& limb = limbs[joint];
  std::optional<std::size_t> twin;
  double least = HUGE_VAL;
  for (std::size_t other = 0; other < limbs.size(); ++other) {
    if (model.joints[other].parent != parent) continue;
    const double apart = reflected_distance(limb.root, 1, limbs[other].root, 1);
    const double unlike = apart + reflected_distance(limb.sum, limb.joints, limbs[other].sum, limbs[other].joints);
    if (apart > tolerance || unlike > least || (unlike == least && other != joint)) continue;
    twin = other;
    least = unlike;
  }
  return twin;
}

}  // namespace

Mirror::Mirror(const ModelData& model, std::string clip) : model_(model), clip_(std::move(clip)) {
  const std::vector<Transform> rest_pose = sample_clip(model, {}, 0);
  const std::vector<Affine> rest = to_scene(model.joints, rest_pose);
  const double tolerance = 0.02 * Bounds(outline_in(model, rest_pose)).height();
  const std::vector<Limb> limbs = limbs_of(model, rest);
  for (std::size_t joint = 0; joint < limbs.size(); ++joint) {
    const int parent = model.joints[joint].parent;
    std::optional<std::size_t> twin;
    if (parent < 0) {
      twin = twin_below(-1, joint, model, limbs, tolerance);
    } else if (const std::optional<std::size_t> above = twins_[parent]) {
      twin = twin_below(static_cast<int>(*above), joint, model, limbs, tolerance);
    }
    if (!twin && model.joints[joint].moves_mesh) refuse(joint, "has no counterpart across x = 0 at rest");
    twins_.push_back(twin);
    to_twin_.push_back(chained(inverted(rest[twin.value_or(joint)]), chained(across_midline, rest[joint])));
  }
}

std::vector<Transform> Mirror::reflect(std::span<const Transform> pose) const {
  std::vector<Transform> reflected(pose.begin(), pose.end());
  for (std::size_t joint = 0; joint < pose.size(); ++joint) {
    const std::optional<std::size_t> twin = twins_[joint];
    if (!twin) continue;
    const int parent = model_.joints[joint].parent;
    const Affine from_twins_parent = parent < 0 ? across_midline : inverted(to_twin_[parent]);
    const auto local =
        gltf_reader::decomposed(chained(from_twins_parent, chained(affine_of(pose[*twin]), to_twin_[joint])));
    if (!local) refuse(joint, "is scaled unevenly, or to nothing");
    reflected[joint] = *local;
  }
  return reflected;
}

void Mirror::refuse(std::size_t joint, const char* cause) const {
  throw Failure(
      ErrorCode::unsupported,
      fmt::format("{}: the space mirrors {}, but the joint {} (node {}) {}; use a clip that goes the other way",
                  model_.source, excerpt(clip_), excerpt(model_.joints[joint].name), model_.joints[joint].node, cause));
}

}  // namespace crowdblend::io
