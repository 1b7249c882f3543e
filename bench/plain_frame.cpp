#include "bench/plain_frame.hpp"

#include <cmath>

#include "bench/plain.hpp"

namespace crowdblend::bench {
namespace {

using Weights = std::array<float, usual_clips>;

void spring(const PlainStep& step, const Weights& targets, PlainCharacter& character) {
  float sum = 0;
  for (std::size_t clip = 0; clip < usual_clips; ++clip) {
    float& weight = character.weights[clip];
    float& rate = character.rates[clip];
    const float gap = weight - targets[clip];
    const float push = (rate + step.omega * gap) * step.dt;
    weight = targets[clip] + (gap + push) * step.decay;
    rate = (rate - step.omega * push) * step.decay;
    if (targets[clip] == 0 && weight < 1e-5f) weight = rate = 0;
    sum += weight;
  }
  const float scale = 1 / sum;
  for (float& weight : character.weights) weight *= scale;
}

void advance(const PlainRig& rig, float dt, PlainCharacter& character) {
  float duration = 0;
  for (std::size_t clip = 0; clip < usual_clips; ++clip) duration += character.weights[clip] * rig.durations[clip];
  character.duration = duration;
  character.phase += dt / duration;
  if (character.phase >= 1) character.phase -= std::floor(character.phase);
}

void select_heaviest(const PlainRig& rig, PlainCharacter& character) {
  auto& clips = character.active_clips;
  auto& weights = character.active_weights;
  clips = {};
  weights = {};
  for (std::uint32_t clip = 0; clip < usual_clips; ++clip) {
    const float weight = character.weights[clip];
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
    weights[slot] *= scale;
    character.active_times[slot] = character.phase * rig.durations[clips[slot]];
  }
}

}  // namespace

PlainStep::PlainStep(const PlainRig& rig, float seconds)
    : dt(seconds), omega(2 / rig.spring_time), decay(std::exp(-omega * dt)) {}

void plain_frame(const PlainRig& rig, const PlainStep& step, PlainCharacter& character) {
  Vec2 input = character.input;
  if (input.x * input.x + input.y * input.y < rig.dead_zone * rig.dead_zone) input = {};
  Weights targets;
  plain_angular(rig.positions, input, targets);
  if (character.started) {
    spring(step, targets, character);
  } else {
    character.weights = targets;
  }
  advance(rig, character.started ? step.dt : 0, character);
  character.started = true;
  select_heaviest(rig, character);
}

}  // namespace crowdblend::bench
