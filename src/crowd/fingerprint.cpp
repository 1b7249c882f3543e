#include "src/crowd/fingerprint.hpp"

namespace crowdblend::detail {
namespace {

class Fingerprint {
 public:
  template <class... Values>
  void add(Values... values) {
    (hash_.add(word_of(values)), ...);
  }
  std::uint64_t value() const { return hash_.value(); }

 private:
  /// Both zeros are one value.
  static std::uint32_t word_of(float value) {
    const auto bits = std::bit_cast<std::uint32_t>(value);
    return bits << 1 == 0 ? 0 : bits;
  }
  template <class Integer>
  static std::uint32_t word_of(Integer value) {
    return static_cast<std::uint32_t>(value);
  }

  Hash hash_;
};

void add_space(Fingerprint& print, const Space& space) {
  const BlendSpaceDesc& desc = space.desc;
  const bool flat = space.algorithm->dimensions == 1;
  for (const ClipDesc& clip : desc.clips) print.add(clip.position.x, flat ? 0.0f : clip.position.y);
  print.add(desc.normalize_axes);
  for (std::size_t i = 0; i < space.algorithm->dimensions; ++i) {
    print.add(desc.axes[i].has_value());
    if (desc.axes[i]) print.add(desc.axes[i]->min, desc.axes[i]->max, desc.axes[i]->wrap);
  }
  if (desc.algorithm != Algorithm::triangulated) return;
  print.add(desc.ties, desc.triangles.size());
  for (const Triangle& triangle : desc.triangles) print.add(triangle[0], triangle[1], triangle[2]);
}

}  // namespace

std::uint64_t tree_fingerprint(const Tree& tree) {
  Fingerprint print;
  for (const Node& node : tree.nodes) {
    print.add(node.space ? node.space->desc.algorithm : Algorithm::direct, node.normalize, node.first_leaves.size(),
              node.end_node);
    for (const std::size_t leaf : node.first_leaves) print.add(leaf);
    for (const std::uint32_t parameter : node.parameters) print.add(parameter);
    if (node.space) add_space(print, *node.space);
  }
  for (const Leaf& leaf : tree.leaves) print.add(leaf.duration, leaf.speed, leaf.offset);
  return print.value();
}

std::uint64_t settings_fingerprint(const CrowdState& crowd) {
  const CrowdDesc& desc = crowd.desc;
  const Conditioning& conditioning = desc.conditioning;
  Fingerprint print;
  print.add(crowd.movement[0].value_or(UINT32_MAX), crowd.movement[1].value_or(UINT32_MAX),
            conditioning.following.has_value());
  if (conditioning.following) print.add(conditioning.following->turn_rate, conditioning.following->min_speed);
  print.add(conditioning.unit_scale, conditioning.dead_zone.radius, conditioning.dead_zone.length,
            conditioning.smoothing_speed);
  print.add(desc.smoothing.mode, desc.smoothing.mode == SmoothingMode::none ? 0.0f : desc.smoothing.value);
  print.add(desc.active_slots, desc.truncation);
  return print.value();
}

}  // namespace crowdblend::detail
