// Holding weights to the library's promises.
#pragma once

#include <string>
#include <vector>

#include "tests/support/spaces.hpp"

namespace test {

using Weights = std::vector<float>;

/// The promised accuracy.
inline constexpr float tolerance = 1e-5f;

/// Throws with the error's message if the call is refused.
cb::WeightBuffer weigh(const cb::BlendSpace& space, const Crowd& crowd, cb::Kernel kernel = {});
Weights weights_at(const cb::BlendSpace& space, cb::Vec2 input, cb::Kernel kernel = {});

Weights row_of(const cb::Matrix<const float>& weights, std::size_t character);

bool same_bits(const cb::Matrix<const float>& a, const cb::Matrix<const float>& b);

/// The first broken promise, or "" if there is none. Weights must be in [0, 1], sum to 1, and be within the tolerance
/// of the reference: at the input itself if that is on a clip or an axis, else somewhere within 1e-6 of its length.
/// Where the reference is 0 throughout, they must be exactly 0.
std::string broken_promise(const cb::BlendSpace& space, const Crowd& crowd, const cb::Matrix<const float>& weights);

/// How the active clips differ from the heaviest of `weights`, or "" if they do not.
std::string misranked(const cb::Matrix<const float>& weights, const cb::Matrix<const std::uint32_t>& active_clips,
                      const cb::Matrix<const float>& active_weights, cb::Truncation truncation);

/// How `input` misses `expected` on some kernel, or "" if on none. An expected 0 must be exact.
std::string mismatch(const cb::BlendSpace& space, cb::Vec2 input, const Weights& expected);

}  // namespace test
