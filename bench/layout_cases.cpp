// `angular` where the data is not warm, dense planes: other layouts of the caller's, and cold caches.
#include <memory>

#include "bench/workload.hpp"

#ifdef CROWDBLEND_BENCH_FLOOR
#include <immintrin.h>
#endif

namespace crowdblend::bench {
namespace {

/// The size of DetourCrowd's agent, whose velocity is the first and third of three floats.
constexpr std::size_t agent_floats = 624 / sizeof(float);

using Storage = std::vector<float>;

/// The usual inputs, `stride` floats apart, with y `y_offset` floats after x.
Inputs spread_inputs(Storage& storage, std::size_t stride, std::size_t y_offset) {
  const Inputs dense = pedestrians(usual_characters);
  storage.resize(usual_characters * stride);
  for (std::size_t i = 0; i < usual_characters; ++i) {
    storage[i * stride] = dense.x[i];
    storage[i * stride + y_offset] = dense.y[i];
  }
  const auto bytes = static_cast<std::ptrdiff_t>(stride * sizeof(float));
  return {{storage.data(), usual_characters, bytes}, {storage.data() + y_offset, usual_characters, bytes}};
}

enum class CallerLayout { rows, pairs, agents };

Job layout_job(CallerLayout layout, Kernel kernel) {
  const auto storage = std::make_shared<Storage>();
  const BlendSpace space = locomotion_space(Algorithm::angular, usual_clips);
  Inputs inputs = pedestrians(usual_characters);
  WeightView weights = shared_weights({usual_clips, usual_characters});
  if (layout == CallerLayout::rows) {
    storage->resize(usual_clips * usual_characters);
    weights = WeightView::rows(storage->data(), usual_clips, usual_characters);
  } else {
    inputs = layout == CallerLayout::pairs ? spread_inputs(*storage, 2, 1) : spread_inputs(*storage, agent_floats, 2);
  }
  const auto run = [=, owner = storage] { must(evaluate(space, inputs, weights, {kernel})); };
  return checked_job(run, weights, reference_for(space, inputs));
}

#ifdef CROWDBLEND_BENCH_FLOOR
void evict(Strided<const float> plane) {
  for (std::size_t i = 0; i < plane.size(); i += 64 / sizeof(float)) _mm_clflush(&plane[i]);
}

/// Before each call, its inputs and outputs are flushed from every cache. Tables and code stay.
Job cold_job(Algorithm algorithm, Kernel kernel, std::size_t characters) {
  const BlendSpace space = locomotion_space(algorithm, usual_clips);
  const Inputs inputs = pedestrians(characters);
  const WeightView weights = shared_weights({usual_clips, characters});
  Job job =
      checked_job([=] { must(evaluate(space, inputs, weights, {kernel})); }, weights, reference_for(space, inputs));
  job.before = [=] {
    evict(inputs.x);
    evict(inputs.y);
    for (std::size_t clip = 0; clip < usual_clips; ++clip) evict(weights.column(clip));
    _mm_mfence();
  };
  return job;
}
#endif

}  // namespace

void add_layout_cases() {
  for (const Kernel& kernel : timed_kernels()) {
    if (!is_main_kernel(kernel)) continue;
    const std::string name(kernel.name());
    for (const auto& entry : {std::pair("angular-rows", CallerLayout::rows),
                              {"angular-pairs", CallerLayout::pairs},
                              {"angular-agents", CallerLayout::agents}}) {
      add_case({entry.first, name, usual_clips, usual_characters}, [=] { return layout_job(entry.second, kernel); });
    }
#ifdef CROWDBLEND_BENCH_FLOOR
    for (const Algorithm algorithm : {Algorithm::angular, Algorithm::idw}) {
      for (const std::size_t characters : {std::size_t{64}, usual_characters}) {
        add_frame_case({"cold-" + std::string(to_string(algorithm)), name, usual_clips, characters}, 20,
                       [=] { return cold_job(algorithm, kernel, characters); });
      }
    }
#endif
  }
}

}  // namespace crowdblend::bench
