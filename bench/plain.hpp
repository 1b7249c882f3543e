// The simplest baseline: float code, a call for each character, all derived from the positions each time.
// It is in a file of its own so that the calls are not inlined, and it checks no input.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "crowdblend/description.hpp"
#include "crowdblend/views.hpp"

namespace crowdblend::bench {

/// Writes one weight for each clip.
using PlainFunction = void (*)(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);

void plain_angular(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_idw(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_simple_directional(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_freeform_cartesian(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_freeform_directional(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_bilinear(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_linear(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);
void plain_nearest(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights);

/// Is given its triangles. There must be at least one, and each must have an area.
void plain_triangulated(std::span<const Vec2> clips, std::span<const std::array<std::uint32_t, 3>> triangles,
                        Vec2 input, const Strided<float>& weights);

/// One character's weights, across the clips.
inline Strided<float> weights_of(const WeightView& weights, std::size_t character) {
  return {&weights(0, character), weights.columns(), weights.column_stride()};
}

}  // namespace crowdblend::bench
