// The main job, as a program outside the project runs it. It is built without exceptions and RTTI.
#include <crowdblend/crowdblend.hpp>
#include <cstdio>
#include <vector>

#if defined(HWY_TARGET) || defined(TBB_VERSION_MAJOR) || defined(XSIMD_VERSION_MAJOR) || defined(__AVX__)
#error "a dependency or an instruction-set flag has leaked to the consumer"
#endif

namespace cb = crowdblend;

int run_job() {
  cb::BlendSpaceDesc desc;
  desc.clips.push_back({.name = "idle", .position = {0, 0}});
  desc.clips.push_back({.name = "walk", .position = {0, 1}});
  const auto space = cb::BlendSpace::build(desc);
  if (!space) return 1;

  const std::vector<float> x(50'000, 0);
  const std::vector<float> y(50'000, 0.25f);
  cb::WeightBuffer weights(space->clip_count(), x.size());
  if (!cb::evaluate_parallel(*space, {x, y}, weights.view())) return 1;
  std::printf("idle %g, walk %g\n", weights.clip(0).back(), weights.clip(1).back());
  return weights.clip(0).back() == 0.75f && weights.clip(1).back() == 0.25f ? 0 : 1;
}
