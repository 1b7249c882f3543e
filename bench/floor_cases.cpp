// The floor loops of each instruction set that this CPU runs. Their error is the difference from what they should
// store.
#include <algorithm>

#include "bench/floor.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

/// `loop` adds to the first `updated` planes, which the check starts at 1.
Job floor_job(void (*loop)(FloorPlanes), Shape shape, std::size_t updated = 0) {
  const Inputs inputs = pedestrians(shape.characters);
  const WeightView weights = shared_weights(shape);
  const FloorPlanes planes{inputs.x.data(), inputs.y.data(), weights.data(), weights.column_stride() / sizeof(float),
                           shape.clips,     shape.characters};
  const auto sums = [=](std::size_t first, const WeightView& out) {
    for (std::size_t clip = 0; clip < out.columns(); ++clip) {
      const float start = clip < updated ? 1 : 0;
      for (std::size_t i = 0; i < out.size(); ++i) out(clip, i) = start + (inputs.x[first + i] + inputs.y[first + i]);
    }
  };
  const auto run_from_ones = [=] {
    std::fill_n(planes.weights, updated * planes.stride, 1.0f);
    loop(planes);
  };
  return {[=] { loop(planes); }, checked_job(run_from_ones, weights, sums).error};
}

[[maybe_unused]] void add_floors(const std::string& kernel, const FloorLoops& floors) {
  if (!find_kernel(kernel)) return;
  for (const FloorLoop& loop : floors.loops) {
    for (const std::size_t size : compared_sizes) {
      add_case({"floor", kernel + '-' + loop.name, usual_clips, size}, [=] {
        return floor_job(loop.run, {usual_clips, size});
      });
    }
    add_case({"frame-floor", kernel + '-' + loop.name, usual_clips, usual_characters}, [=] {
      return floor_job(loop.run_frame, {frame_updated_planes + frame_written_planes, usual_characters},
                       frame_updated_planes);
    });
  }
}

}  // namespace

void add_floor_cases() {
#ifdef CROWDBLEND_BENCH_FLOOR
  add_floors("avx512", floor_avx512);
  add_floors("avx2", floor_avx2);
#endif
}

}  // namespace crowdblend::bench
