// One space for the whole crowd: every kernel and both scalar baselines, on one thread and on several.
#include <string>

#include "bench/plain.hpp"
#include "bench/prepared.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

struct Subject {
  Algorithm algorithm;
  PlainFunction plain;
  PreparedFunction (*prepare)(const std::vector<Vec2>&);
};

constexpr Subject subjects[] = {
    {Algorithm::angular, plain_angular, prepare_angular},
    {Algorithm::idw, plain_idw, prepare_idw},
};

/// Above this, the slow implementations are left out: their time a character has long been flat.
constexpr std::size_t most_for_slow = 1'000'000;

/// `make_run(space, inputs, weights)` gives the call to time.
template <class MakeRun>
void add(const std::string& implementation, Algorithm algorithm, Shape shape, MakeRun make_run, int threads = 1) {
  add_case({std::string(to_string(algorithm)), implementation, shape.clips, shape.characters}, [=] {
    const BlendSpace space = locomotion_space(algorithm, shape.clips);
    const Inputs inputs = pedestrians(shape.characters);
    const WeightView weights = shared_weights(shape);
    Job job = checked_job(make_run(space, inputs, weights), weights, reference_for(space, inputs));
    job.threads = threads;
    return job;
  });
}

void add_plain(const Subject& subject, Shape shape) {
  add("plain", subject.algorithm, shape, [=](const BlendSpace&, const Inputs& inputs, const WeightView& weights) {
    return [=, plain = subject.plain, clips = locomotion_positions(shape.clips)] {
      for (std::size_t i = 0; i < weights.size(); ++i) plain(clips, {inputs.x[i], inputs.y[i]}, weights_of(weights, i));
    };
  });
}

void add_prepared(const Subject& subject, Shape shape) {
  add("prepared", subject.algorithm, shape, [=](const BlendSpace&, const Inputs& inputs, const WeightView& weights) {
    return [=, prepared = subject.prepare(locomotion_positions(shape.clips))] { prepared(inputs, weights); };
  });
}

void add_kernel(Algorithm algorithm, Kernel kernel, Shape shape) {
  add(std::string(kernel.name()), algorithm, shape,
      [=](const BlendSpace& space, const Inputs& inputs, const WeightView& weights) {
        return [=] { must(evaluate(space, inputs, weights, {kernel})); };
      });
}

[[maybe_unused]] void add_parallel(Algorithm algorithm, Kernel kernel, Shape shape, int threads) {
  const auto make_run = [=](const BlendSpace& space, const Inputs& inputs, const WeightView& weights) {
    return [=] { must(evaluate_parallel(space, inputs, weights, {kernel})); };
  };
  add(std::string(kernel.name()) + "-threads" + std::to_string(threads), algorithm, shape, make_run, threads);
}

bool is_fallback(const Kernel& kernel) {
  return kernel.name() != Kernel().name() && (kernel.name() == "sse4" || kernel.name() == "portable");
}

void add_kernel_cases(Algorithm algorithm, Kernel kernel) {
  for (const Shape shape : swept_shapes()) {
    if (!is_fallback(kernel) || shape.characters == usual_characters) add_kernel(algorithm, kernel, shape);
  }
#ifdef CROWDBLEND_BENCH_TBB
  if (is_fallback(kernel) || kernel.name().starts_with("xsimd")) return;
  for (const std::size_t size : {500, 100'000, 1'000'000}) add_parallel(algorithm, kernel, {usual_clips, size}, 2);
#endif
}

}  // namespace

void add_weight_cases() {
  for (const Subject& subject : subjects) {
    for (const Shape shape : swept_shapes()) {
      if (shape.characters > most_for_slow) continue;
      add_plain(subject, shape);
      add_prepared(subject, shape);
    }
    for (const Kernel& kernel : timed_kernels()) {
      if (kernel.supports(subject.algorithm)) add_kernel_cases(subject.algorithm, kernel);
    }
  }
}

}  // namespace crowdblend::bench
