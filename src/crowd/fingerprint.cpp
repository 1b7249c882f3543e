#include "src/crowd/fingerprint.hpp"

#include "src/tree/timing.hpp"

namespace crowdblend::detail {
namespace {

void add_space(Fingerprint& print, const Space& space) {
  const BlendSpaceDesc& desc = space.desc;
  const bool flat = space.algorithm->dimensions == 1;
  if (desc.algorithm == Algorithm::states) {
    for (const ClipDesc& clip : desc.clips) print.add(clip.fade);
    return;
  }
  if (space.layout.splits_ties) print.add(desc.ties);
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

bool has_playback_keys(const Tree& tree) {
  return std::ranges::any_of(tree.leaves, [](const Leaf& leaf) {
    return !leaf.sync || leaf.loop != Loop::repeat || leaf.velocity != Vec2{} || !leaf.events.empty();
  });
}

void add_playback_keys(Fingerprint& print, const Tree& tree, const Leaf& leaf) {
  print.add(leaf.mirror, leaf.sync, leaf.loop, leaf.velocity.x, leaf.velocity.y, leaf.events.size());
  for (const ClipEvent& event : leaf.events)
    print.add(std::ranges::find(tree.event_names, event.name) - tree.event_names.begin(), event.at);
}

bool has_playback_settings(const CrowdState& crowd) {
  const CrowdDesc& desc = crowd.desc;
  return matches_stride(desc) || crowd.plan.slots_change_hands || desc.own_rates || desc.outputs.root_motion ||
         desc.outputs.events || desc.outputs.times;
}

}  // namespace

std::uint32_t snapshot_version(const CrowdState& crowd) {
  const auto plays_a_part = [](const Leaf& leaf) { return played_share(leaf) < 1; };
  if (crowd.fields.earlier_seconds || crowd.plan.fades_restarts || std::ranges::any_of(crowd.tree.leaves, plays_a_part))
    return 3;
  const auto splits_ties = [](const Node& node) { return node.space && node.space->layout.splits_ties; };
  const bool needs_version_2 = crowd.tree.has_states() || has_playback_keys(crowd.tree) ||
                               has_playback_settings(crowd) || std::ranges::any_of(crowd.tree.nodes, splits_ties);
  return needs_version_2 ? 2 : 1;
}

void add_playback_settings(Fingerprint& print, const CrowdState& crowd, std::size_t shared_slots) {
  if (!has_playback_settings(crowd)) return;
  const CrowdDesc& desc = crowd.desc;
  print.add(desc.stride.lowest, desc.stride.highest, shared_slots, desc.own_rates, desc.outputs.root_motion,
            desc.outputs.events, desc.outputs.times);
}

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
  if (has_playback_keys(tree)) {
    for (const Leaf& leaf : tree.leaves) add_playback_keys(print, tree, leaf);
  }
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
  crowd.holder.add_settings(print, crowd);
  return print.value();
}

}  // namespace crowdblend::detail
