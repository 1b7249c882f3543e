// Reading a crowd's frame in one way, with slots or without, and holding it to its promises.
#pragma once

#include <algorithm>

#include "tests/playback/fixtures.hpp"

namespace test {

/// A character's weight for every leaf.
inline Weights leaf_weights(const cb::CrowdFrame& frame, std::size_t leaves, std::size_t character) {
  if (frame.weights.columns() > 0) return row_of(frame.weights, character);
  Weights weights(leaves);
  for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot)
    weights.at(frame.active_clips(slot, character)) += frame.active_weights(slot, character);
  return weights;
}

inline Weights leaf_weights(const cb::Crowd& crowd, std::size_t character) {
  return leaf_weights(crowd.frame(), crowd.tree().leaves().size(), character);
}

/// The slot in which a leaf has weight, or the number of slots.
inline std::size_t slot_of(const cb::CrowdFrame& frame, std::size_t leaf, std::size_t character) {
  std::size_t slot = 0;
  while (slot < frame.active_clips.columns() &&
         !(frame.active_clips(slot, character) == leaf && frame.active_weights(slot, character) > 0))
    ++slot;
  return slot;
}

/// Where to sample a leaf, from its slot or else from the times of all leaves. NaN if the frame has neither.
inline float leaf_time(const cb::CrowdFrame& frame, std::size_t leaf, std::size_t character) {
  const std::size_t slot = slot_of(frame, leaf, character);
  if (slot < frame.active_times.columns()) return frame.active_times(slot, character);
  return frame.times.columns() > 0 ? frame.times(leaf, character) : NAN;
}

/// Where a leaf is to be sampled at a position in its cycle, by the manual.
inline double time_at(const cb::Leaf& leaf, double position) {
  const double direction = leaf.speed == 0 ? 0 : std::copysign(1.0, leaf.speed);
  if (leaf.loop == cb::Loop::once) {
    const double start = direction < 0 && leaf.offset == 0 ? 1 : leaf.offset;
    return (start + direction * position * (direction < 0 ? start : 1 - start)) * leaf.duration;
  }
  const double cycles = leaf.offset + direction * position;
  const double part = cycles - std::floor(cycles);
  return (leaf.loop == cb::Loop::ping_pong ? 1 - std::abs(2 * part - 1) : part) * leaf.duration;
}

/// Slots do not remember that such a leaf met its start or end before a rewind, if it was not playing then.
inline bool is_own_one_shot(const cb::Leaf& leaf) { return !leaf.sync && leaf.loop == cb::Loop::once; }

/// The distance between two places on a circle of this length.
inline float distance_around(float a, float b, float length) {
  const float straight = std::abs(a - b);
  return straight > length / 2 ? std::abs(length - straight) : straight;
}

inline bool within(float value, float low, float high) { return value >= low && value <= high; }

inline bool is_mix(const cb::Matrix<const float>& weights, std::size_t character, float slack) {
  double sum = 0;
  for (std::size_t column = 0; column < weights.columns(); ++column) {
    const float weight = weights(column, character);
    if (weight != 0 && !within(weight, 0, 1)) return false;
    sum += weight;
  }
  return weights.columns() == 0 || std::abs(sum - 1) <= slack;
}

inline const char* broken_clock(const cb::CrowdFrame& frame, std::span<const cb::Leaf> leaves, std::size_t i) {
  if (!(frame.phases[i] >= 0 && frame.phases[i] < 1)) return "phase";
  if (!(frame.durations[i] >= 0 && std::isfinite(frame.durations[i]))) return "duration";
  if (!frame.progress.empty() && !within(frame.progress[i], 0, 1)) return "progress";
  for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
    const std::uint32_t leaf = frame.active_clips(slot, i);
    if (leaf >= leaves.size()) return "active clip";
    if (!within(frame.active_times(slot, i), 0, leaves[leaf].duration)) return "active time";
  }
  for (std::size_t leaf = 0; leaf < frame.times.columns(); ++leaf) {
    if (!within(frame.times(leaf, i), 0, leaves[leaf].duration)) return "time";
  }
  return nullptr;
}

inline bool is_finite(const cb::Vectors<const float>& vectors, std::size_t i) {
  return vectors.x.size() == 0 || (std::isfinite(vectors.x[i]) && std::isfinite(vectors.y[i]));
}

/// The first view that is not finite and in range, or "". Weights must sum to 1 within `slack`.
inline std::string broken_view(const cb::Crowd& crowd, float slack = tolerance) {
  const cb::CrowdFrame frame = crowd.frame();
  const std::size_t names = crowd.tree().event_names().size();
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    if (const char* view = broken_clock(frame, crowd.tree().leaves(), i)) return view;
    if (!is_mix(frame.weights, i, slack)) return "weights";
    if (!is_mix(frame.active_weights, i, slack)) return "active weights";
    if (!is_finite(frame.root_motion, i)) return "root motion";
    if (!is_finite(frame.facing, i)) return "facing";
    if (!frame.events.empty() && std::uint64_t{frame.events[i]} >> names != 0) return "events";
  }
  return "";
}

/// How far two results for one character may be apart.
struct Slack {
  float weight = 0;
  /// In cycles, seconds or the movement's units.
  float clock = 0;
};

/// The first view in which a character differs between two frames with every output, or "".
inline std::string differing_view(const cb::CrowdFrame& a, const cb::CrowdFrame& b, std::span<const cb::Leaf> leaves,
                                  std::size_t i, Slack slack) {
  const auto close = [&](float one, float other) { return within(one - other, -slack.clock, slack.clock); };
  if (distance(leaf_weights(a, leaves.size(), i), leaf_weights(b, leaves.size(), i)) > slack.weight) return "weights";
  if (!close(a.durations[i], b.durations[i])) return "duration";
  if (!close(distance_around(a.phases[i], b.phases[i], 1), 0)) return "phase";
  if (!a.progress.empty() && !close(a.progress[i], b.progress[i])) return "progress";
  for (std::size_t slot = 0; slot < a.active_clips.columns(); ++slot) {
    const std::uint32_t leaf = a.active_clips(slot, i);
    if (a.active_weights(slot, i) <= 2 * slack.weight) continue;
    const float length = leaves[leaf].loop == cb::Loop::repeat ? leaves[leaf].duration : INFINITY;
    if (!close(distance_around(a.active_times(slot, i), leaf_time(b, leaf, i), length), 0)) return "time";
  }
  if (!close(a.root_motion.x[i], b.root_motion.x[i]) || !close(a.root_motion.y[i], b.root_motion.y[i]))
    return "root motion";
  return a.events[i] == b.events[i] ? "" : "events";
}

}  // namespace test
