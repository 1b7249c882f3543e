// The baseline that engines ship: float code, a character a call, everything derived from the positions each time.
// It is in a file of its own so that the calls are not inlined, and it checks no input.
#pragma once

#include <span>

#include "crowdblend/description.hpp"
#include "crowdblend/views.hpp"

namespace crowdblend::bench {

/// Writes one weight for each clip.
using PlainFunction = void (*)(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);

void plain_angular(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_idw(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);

/// One character's weights, across the clips.
inline Strided<float> weights_of(const WeightView& weights, std::size_t character) {
  return {&weights(0, character), weights.columns(), weights.column_stride()};
}

}  // namespace crowdblend::bench
