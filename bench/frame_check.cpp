#include "bench/frame_check.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace crowdblend::bench {
namespace {

/// Keeps the largest magnitude, and counts NaN as infinite.
void note(double& largest, double error) {
  largest = std::isnan(error) ? HUGE_VAL : std::max(largest, std::abs(error));
}

Vec2 vector_at(const Vectors<const float>& vectors, std::size_t index) {
  return index < vectors.x.size() ? Vec2{vectors.x[index], vectors.y[index]} : Vec2{};
}

/// Clips of nearly equal weight may swap ranks, so a rank's clip need only be as heavy as the expected one.
void note_ranks(double& largest, const Outputs& actual, const Outputs& expected) {
  const auto sampled = [](const Outputs& of, std::size_t rank) {
    return rank < of.samples.size() ? of.samples[rank].weight : 0;
  };
  const auto deserved = [&](const Outputs& of, std::size_t rank) {
    return rank < of.samples.size() ? expected.weights.at(of.samples[rank].leaf) : 0;
  };
  for (std::size_t rank = 0; rank < frame_slots; ++rank) {
    note(largest, sampled(actual, rank) - sampled(expected, rank));
    note(largest, deserved(actual, rank) - deserved(expected, rank));
  }
}

void note_times(double& largest, const Outputs& actual, const Outputs& expected, std::span<const Leaf> leaves) {
  for (const Sample& sample : actual.samples) {
    const auto same = std::ranges::find(expected.samples, sample.leaf, &Sample::leaf);
    if (same == expected.samples.end()) continue;  // note_ranks() has judged that.
    const Leaf& leaf = leaves[sample.leaf];
    const double cycles = (sample.time - same->time) / leaf.duration;
    note(largest, leaf.loop == Loop::repeat ? std::remainder(cycles, 1) : cycles);
  }
}

}  // namespace

Outputs outputs_of(const Crowd& crowd, std::size_t index) {
  const CrowdFrame frame = crowd.frame();
  Outputs out{.phase = frame.phases[index],
              .duration = frame.durations[index],
              .weights = std::vector<float>(crowd.tree().leaves().size()),
              .progress = frame.progress.empty() ? 0 : frame.progress[index],
              .facing = vector_at(frame.facing, index),
              .root_motion = vector_at(frame.root_motion, index),
              .events = frame.events.empty() ? 0 : frame.events[index]};
  for (std::size_t leaf = 0; leaf < frame.weights.columns(); ++leaf) out.weights[leaf] = frame.weights(leaf, index);
  for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
    const Sample sample{frame.active_clips(slot, index), frame.active_weights(slot, index),
                        frame.active_times(slot, index)};
    if (sample.weight == 0) continue;
    out.samples.push_back(sample);
    if (frame.weights.columns() == 0) out.weights.at(sample.leaf) += sample.weight;
  }
  // With every leaf kept, the order is the crowd's to get right.
  if (frame.weights.columns() == 0) std::ranges::sort(out.samples, std::greater{}, &Sample::weight);
  return out;
}

Outputs outputs_of(const PlainWalkers& walkers, std::size_t index, std::size_t leaves) {
  const PlainWalkers::Walker& walker = walkers[index];
  Outputs out{.phase = walker.phase,
              .duration = walker.duration,
              .weights = std::vector<float>(leaves),
              .facing = walker.facing};
  for (std::size_t clip = 0; clip < PlainWalkers::most_clips; ++clip)
    out.weights[walkers.first_leaf(clip)] = walker.weights[clip];
  const CrowdFrame frame = walkers.frame(index, 1);
  for (std::size_t slot = 0; slot < frame_slots && frame.active_weights(slot, 0) > 0; ++slot) {
    const std::uint32_t leaf = frame.active_clips(slot, 0);
    out.samples.push_back({leaf, out.weights[leaf], frame.active_times(slot, 0)});
  }
  return out;
}

double difference(const Outputs& actual, const Outputs& expected, std::span<const Leaf> leaves) {
  double largest = actual.events == expected.events ? 0 : 1;
  note(largest, std::remainder(actual.phase - expected.phase, 1));
  note(largest, actual.duration - expected.duration);
  note(largest, actual.progress - expected.progress);
  note(largest, actual.facing.x - expected.facing.x);
  note(largest, actual.facing.y - expected.facing.y);
  note(largest, (actual.root_motion.x - expected.root_motion.x) / frame_seconds);
  note(largest, (actual.root_motion.y - expected.root_motion.y) / frame_seconds);
  for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) note(largest, actual.weights[leaf] - expected.weights[leaf]);
  note_ranks(largest, actual, expected);
  note_times(largest, actual, expected, leaves);
  return largest;
}

Facts agreement(std::vector<double> differences, bool may_stray) {
  std::ranges::sort(differences);
  const auto first_stray = std::ranges::upper_bound(differences, 1e-4);
  const auto strays = static_cast<std::size_t>(differences.end() - first_stray);
  if (!may_stray || strays == 0 || strays == differences.size()) return {{"error", differences.back()}};
  return {{"error", *(first_stray - 1)}, {"strays", static_cast<double>(strays)}, {"farthest", differences.back()}};
}

}  // namespace crowdblend::bench
