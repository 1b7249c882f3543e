#include "bench/plain_frame.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "bench/plain.hpp"

namespace crowdblend::bench {
namespace {

constexpr std::size_t most_leaves = 2 * PlainWalkers::most_clips;

/// Of a number that is not negative.
float fraction(float cycles) { return cycles - static_cast<float>(static_cast<int>(cycles)); }

}  // namespace

PlainWalkers::PlainWalkers(const Scene& scene, std::size_t size)
    : desc_(scene.desc),
      triangles_(scene.tree.desc().triangles),
      largest_turn_{std::cos(desc_.conditioning.following->turn_rate * frame_seconds),
                    std::sin(desc_.conditioning.following->turn_rate * frame_seconds)},
      omega_(2 / desc_.smoothing.value),
      decay_(std::exp(-omega_ * frame_seconds)),
      walkers_(size),
      active_clips_(size * frame_slots),
      active_weights_(size * frame_slots),
      active_times_(size * frame_slots) {
  for (const Leaf& leaf : scene.tree.leaves()) {
    if (clips_.empty() || clips_.back().name != leaf.name) {
      clips_.push_back(leaf);
      first_leaves_.push_back(static_cast<std::uint32_t>(positions_.size()));
    }
    clip_of_leaf_.push_back(clips_.size() - 1);
    positions_.push_back(scene.tree.desc().clips[positions_.size()].position);
  }
  assert(clips_.size() == most_clips && positions_.size() <= most_leaves);
  for (std::size_t i = 0; i < size; ++i) walkers_[i].phase = walkers_[i].idle_phase = starting_phase(i);
}

void PlainWalkers::turn(Vec2 velocity, Vec2& facing) const {
  const float speed = std::sqrt(velocity.x * velocity.x + velocity.y * velocity.y);
  if (speed <= desc_.conditioning.following->min_speed) return;
  if (facing == Vec2{} || facing.x * velocity.x + facing.y * velocity.y >= largest_turn_.x * speed) {
    facing = {velocity.x / speed, velocity.y / speed};
    return;
  }
  const float sine = std::copysign(largest_turn_.y, facing.x * velocity.y - facing.y * velocity.x);
  facing = {largest_turn_.x * facing.x - sine * facing.y, sine * facing.x + largest_turn_.x * facing.y};
}

PlainWalkers::Weights PlainWalkers::targets_at(Vec2 local) const {
  const float dead_zone = desc_.conditioning.dead_zone.radius;
  if (local.x * local.x + local.y * local.y < dead_zone * dead_zone) local = {};
  float leaves[most_leaves];
  plain_triangulated(positions_, triangles_, local, {leaves, positions_.size()});
  Weights targets{};
  for (std::size_t leaf = 0; leaf < positions_.size(); ++leaf) targets[clip_of_leaf_[leaf]] += leaves[leaf];
  return targets;
}

void PlainWalkers::spring(const Weights& targets, Walker& walker) const {
  float sum = 0;
  for (std::size_t clip = 0; clip < most_clips; ++clip) {
    float& weight = walker.weights[clip];
    float& rate = walker.rates[clip];
    const float gap = weight - targets[clip];
    const float push = (rate + omega_ * gap) * frame_seconds;
    weight = targets[clip] + (gap + push) * decay_;
    rate = (rate - omega_ * push) * decay_;
    if (targets[clip] == 0 && weight < 1e-5f) weight = rate = 0;
    sum += weight;
  }
  const float scale = 1 / sum;
  for (float& weight : walker.weights) weight *= scale;
}

void PlainWalkers::advance(Vec2 local, Walker& walker) const {
  const float dt = walker.started ? frame_seconds : 0;
  float synced = 0;
  float seconds = 0;
  Vec2 stride{};
  for (std::size_t clip = 0; clip < most_clips; ++clip) {
    const Leaf& leaf = clips_[clip];
    if (!leaf.sync) {
      walker.idle_phase = fraction(walker.idle_phase + dt / leaf.duration);
      continue;
    }
    const float part = walker.weights[clip] * leaf.duration;
    synced += walker.weights[clip];
    seconds += part;
    stride = {stride.x + part * leaf.velocity.x, stride.y + part * leaf.velocity.y};
  }
  walker.duration = synced > 0 ? seconds / synced : 0;
  if (synced == 0) return;
  const float usual = synced / seconds;
  const float squared = stride.x * stride.x + stride.y * stride.y;
  const float matched = squared > 0 ? (local.x * stride.x + local.y * stride.y) / squared : usual;
  const float pace = std::clamp(matched, desc_.stride.lowest * usual, desc_.stride.highest * usual);
  walker.phase = fraction(walker.phase + dt * pace);
}

void PlainWalkers::select_heaviest(std::size_t index) {
  const Walker& walker = walkers_[index];
  std::array<std::size_t, frame_slots> clips{};
  std::array<float, frame_slots> weights{};
  for (std::size_t clip = 0; clip < most_clips; ++clip) {
    const float weight = walker.weights[clip];
    if (weight <= weights.back()) continue;
    std::size_t slot = frame_slots - 1;
    for (; slot > 0 && weights[slot - 1] < weight; --slot) {
      weights[slot] = weights[slot - 1];
      clips[slot] = clips[slot - 1];
    }
    weights[slot] = weight;
    clips[slot] = clip;
  }
  float sum = 0;
  for (const float weight : weights) sum += weight;
  const float scale = 1 / sum;
  for (std::size_t slot = 0; slot < frame_slots; ++slot) {
    const Leaf& leaf = clips_[clips[slot]];
    const std::size_t place = index * frame_slots + slot;
    active_clips_[place] = first_leaves_[clips[slot]];
    active_weights_[place] = weights[slot] * scale;
    active_times_[place] = fraction((leaf.sync ? walker.phase : walker.idle_phase) + leaf.offset) * leaf.duration;
  }
}

void PlainWalkers::update(const Inputs& velocities, std::size_t first, std::size_t count) {
  for (std::size_t i = first; i < first + count; ++i) {
    Walker& walker = walkers_[i];
    const Vec2 velocity{velocities.x[i], velocities.y[i]};
    turn(velocity, walker.facing);
    const Vec2 local{velocity.x * walker.facing.y - velocity.y * walker.facing.x,
                     velocity.x * walker.facing.x + velocity.y * walker.facing.y};
    if (walker.started) {
      spring(targets_at(local), walker);
    } else {
      walker.weights = targets_at(local);
    }
    advance(local, walker);
    walker.started = true;
    select_heaviest(i);
  }
}

CrowdFrame PlainWalkers::frame(std::size_t first, std::size_t count) const {
  const std::size_t start = first * frame_slots;
  return {.active_clips = Matrix<const std::uint32_t>::rows(&active_clips_[start], frame_slots, count),
          .active_weights = Matrix<const float>::rows(&active_weights_[start], frame_slots, count),
          .active_times = Matrix<const float>::rows(&active_times_[start], frame_slots, count)};
}

}  // namespace crowdblend::bench
