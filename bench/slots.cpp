#include "bench/slots.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "bench/workload.hpp"

namespace crowdblend::bench {

BlendTree numbered_tree(std::size_t clips, float seconds) {
  BlendSpaceDesc desc{.algorithm = Algorithm::linear};
  for (std::size_t clip = 0; clip < clips; ++clip) {
    desc.clips.push_back({std::to_string(clip), {static_cast<float>(clip), 0}, seconds});
  }
  return must(BlendTree::build(desc));
}

RandomSlots::RandomSlots(std::size_t playing, std::size_t clips, float seconds, std::size_t characters)
    : active_(playing, characters), times_(playing, characters) {
  std::mt19937 random(7);
  for (std::size_t i = 0; i < characters; ++i) {
    const std::size_t first = random();
    for (std::size_t slot = 0; slot < playing; ++slot) {
      active_.view().clips(slot, i) = static_cast<std::uint32_t>((first + slot) % clips);
      active_.view().weights(slot, i) =
          static_cast<float>(2 * (playing - slot)) / static_cast<float>(playing * (playing + 1));
      times_.view()(slot, i) = unit_random(random) * seconds;
    }
  }
}

void RandomSlots::rest_in(std::size_t clip, float busy_share) {
  std::mt19937 random(9);
  const ActiveView active = active_.view();
  for (std::size_t i = 0; i < active_.size(); ++i) {
    if (unit_random(random) < busy_share) continue;
    for (std::size_t slot = 0; slot < active.weights.columns(); ++slot) active.weights(slot, i) = 0;
    active.clips(0, i) = static_cast<std::uint32_t>(clip);
    active.weights(0, i) = 1;
  }
}

CrowdFrame RandomSlots::frame(std::size_t first, std::size_t count) {
  const ActiveView active = active_.view().slice(first, count);
  return {.active_clips = active.clips,
          .active_weights = active.weights,
          .active_times = times_.view().slice(first, count)};
}

CrowdFrame RandomSlots::next_frame(std::size_t count) {
  const std::size_t first = next_;
  next_ = (next_ + count) % active_.size();
  return frame(first, count);
}

double largest_difference(std::span<const float> found, std::span<const float> expected) {
  double largest = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double difference = std::abs(found[i] - expected[i]);
    largest = std::isnan(difference) ? std::numeric_limits<double>::infinity() : std::max(largest, difference);
  }
  return largest;
}

}  // namespace crowdblend::bench
