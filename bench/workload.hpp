// The spaces, crowds and output planes that all cases share, and the check against the reference.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

#include "bench/case.hpp"
#include "crowdblend/crowdblend.hpp"

namespace crowdblend::bench {

/// Eight directions and idle, and a crowd that fits in cache.
inline constexpr std::size_t usual_clips = 9;
inline constexpr std::size_t usual_characters = 10'000;

struct Shape {
  std::size_t clips;
  std::size_t characters;
};

/// A call that is mostly fixed cost, the usual crowd, and one that outgrows the caches.
inline constexpr std::size_t compared_sizes[] = {16, usual_characters, 1'000'000};

/// The value, or the end of the program: the time of a refused call means nothing.
template <class T, class E>
T must(Result<T, E>&& result) {
  if (!result) {
    std::fprintf(stderr, "crowdblend_bench: %s\n", result.error().message.c_str());
    std::exit(1);
  }
  return *std::move(result);
}

/// Idle at the origin, and the other clips evenly round it, faster forwards than backwards.
std::vector<Vec2> locomotion_positions(std::size_t clips);
/// The squarest full grid of that many clips, over the same speeds. A prime count gives one row.
std::vector<Vec2> grid_positions(std::size_t clips);
/// Seeded, and uniform over the same speeds.
std::vector<Vec2> scattered_positions(std::size_t clips);
/// The ring of locomotion_positions(), but a grid for `bilinear` and rising thresholds for `linear`.
std::vector<Vec2> positions_for(Algorithm algorithm, std::size_t clips);

struct Ring {
  std::string name;
  std::vector<Vec2> positions;
};

/// Directional layouts other than the usual one, so that a kernel cannot be fast on that alone.
std::vector<Ring> other_rings();

/// Every algorithm whose clips have positions.
std::vector<Algorithm> space_algorithms();
BlendSpaceDesc describe(Algorithm algorithm, const std::vector<Vec2>& positions);
BlendSpace locomotion_space(Algorithm algorithm, std::size_t clips);

/// Seeded walking velocities in m/s, in every direction and in no order. Aligned, and padded to a cache line.
Inputs pedestrians(std::size_t characters);

/// The output planes that all cases of one shape write to. Aligned, and padded to a cache line.
WeightView shared_weights(Shape shape);

/// The Highway and xsimd kernels that this CPU runs.
std::vector<Kernel> timed_kernels();
/// The default one, and Highway's for AVX2 where that is not the default.
std::vector<Kernel> main_kernels();
Options reference_options();

/// How many characters in a row are checked: 10,000, or 500 above 33 clips, where the reference is very slow.
std::size_t checked_characters(std::size_t clips);

/// Writes the reference's weights for `out.size()` characters from `first` on.
using Reference = std::function<void(std::size_t first, const WeightView& out)>;

Reference reference_for(const BlendSpace& space, const Inputs& inputs);

/// A job whose error is that of what `run` writes to `weights`: over the whole crowd or, in a large one, over the
/// first and last checked_characters(). A weight that is not written counts as an infinite error.
Job checked_job(const std::function<void()>& run, const WeightView& weights, const Reference& reference);

}  // namespace crowdblend::bench
