// One space for the whole crowd: every kernel and both baselines.
#include <algorithm>
#include <string>
#include <utility>

#include "bench/loops.hpp"
#include "bench/plain.hpp"
#include "bench/workload.hpp"
#include "src/inspection.hpp"

namespace crowdblend::bench {
namespace {

struct Subject {
  Algorithm algorithm;
  PlainFunction plain;
  void (*loops)(const LoopSpace&, const LoopPlanes&);
};

/// These are compared with every baseline, at each of compared_sizes.
constexpr Subject subjects[] = {
    {Algorithm::angular, plain_angular, loops_angular},
    {Algorithm::idw, plain_idw, loops_idw},
};

/// The rest, but for `triangulated`, whose plain version takes more arguments.
constexpr std::pair<Algorithm, PlainFunction> other_plain_versions[] = {
    {Algorithm::simple_directional, plain_simple_directional},
    {Algorithm::freeform_cartesian, plain_freeform_cartesian},
    {Algorithm::freeform_directional, plain_freeform_directional},
    {Algorithm::bilinear, plain_bilinear},
    {Algorithm::linear, plain_linear},
    {Algorithm::nearest, plain_nearest},
};

/// The job of `run(space, inputs, weights)`, for the whole crowd or, in turn, for slices of `pass_size`.
template <class Run>
Job weighing_job(const BlendSpace& space, std::size_t characters, Run run, std::size_t pass_size = 0) {
  const Inputs inputs = pedestrians(characters);
  const WeightView weights = shared_weights({space.clip_count(), characters});
  Job job = checked_job([=] { run(space, inputs, weights); }, weights, reference_for(space, inputs));
  if (pass_size == 0 || pass_size >= characters) return job;
  job.pass_size = pass_size;
  job.run = [=, first = std::size_t{0}]() mutable {
    run(space, inputs.slice(first, pass_size), weights.slice(first, pass_size));
    first = (first + pass_size) % characters;
  };
  return job;
}

template <class Run>
void add(const std::string& implementation, Algorithm algorithm, Shape shape, Run run, std::size_t pass_size = 0) {
  add_case({std::string(to_string(algorithm)), implementation, shape.clips, shape.characters},
           [=] { return weighing_job(locomotion_space(algorithm, shape.clips), shape.characters, run, pass_size); });
}

template <class Plain>
void add_plain(Algorithm algorithm, Plain plain, Shape shape) {
  const std::vector<Vec2> clips = positions_for(algorithm, shape.clips);
  const auto run = [=](const BlendSpace&, const Inputs& inputs, const WeightView& weights) {
    for (std::size_t i = 0; i < weights.size(); ++i) plain(clips, {inputs.x[i], inputs.y[i]}, weights_of(weights, i));
  };
  add("plain", algorithm, shape, run, plain_pass);
}

void add_loops(const Subject& subject, Shape shape) {
  const std::vector<Vec2> clips = locomotion_positions(loop_clips);
  LoopSpace space{};
  std::ranges::transform(clips, space.x, &Vec2::x);
  std::ranges::transform(clips, space.y, &Vec2::y);
  prepare_loops(space);
  add("loops", subject.algorithm, shape, [=](const BlendSpace&, const Inputs& inputs, const WeightView& weights) {
    const std::size_t stride = weights.column_stride() / sizeof(float);
    subject.loops(space, {inputs.x.data(), inputs.y.data(), weights.data(), stride, weights.size()});
  });
}

auto evaluate_on(Kernel kernel) {
  return [=](const BlendSpace& space, const Inputs& inputs, const WeightView& weights) {
    must(evaluate(space, inputs, weights, {kernel}));
  };
}

void add_kernel(Algorithm algorithm, Kernel kernel, Shape shape) {
  add(std::string(kernel.name()), algorithm, shape, evaluate_on(kernel));
}

/// The usual size of each kernel is left to add_algorithm_cases().
void add_compared_cases(const Subject& subject, Shape shape) {
  add_plain(subject.algorithm, subject.plain, shape);
  add_loops(subject, shape);
  if (shape.characters == usual_characters) return;
  for (const Kernel& kernel : main_kernels()) {
    add_kernel(subject.algorithm, kernel, shape);
    if (const auto xsimd = find_kernel("xsimd-" + std::string(kernel.name())))
      add_kernel(subject.algorithm, *xsimd, shape);
  }
}

void add_other_plain_cases() {
  const Shape shape{usual_clips, usual_characters};
  for (const auto& [algorithm, plain] : other_plain_versions) add_plain(algorithm, plain, shape);
  const auto triangles = inspection::triangles_of(locomotion_space(Algorithm::triangulated, shape.clips));
  const auto with_triangles = [=](std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
    plain_triangulated(clips, triangles, input, weights);
  };
  add_plain(Algorithm::triangulated, with_triangles, shape);
}

void add_algorithm_cases(Algorithm algorithm) {
  for (const Kernel& kernel : timed_kernels()) {
    if (kernel.supports(algorithm)) add_kernel(algorithm, kernel, {usual_clips, usual_characters});
  }
  for (const Kernel& kernel : main_kernels()) add_kernel(algorithm, kernel, {32, usual_characters});
}

void add_ring_cases(Algorithm algorithm, Kernel kernel) {
  for (const Ring& ring : other_rings()) {
    const std::string group = std::string(to_string(algorithm)) + '-' + ring.name;
    add_case({group, std::string(kernel.name()), ring.positions.size(), usual_characters}, [=] {
      const BlendSpace space = must(BlendSpace::build(describe(algorithm, ring.positions)));
      return weighing_job(space, usual_characters, evaluate_on(kernel));
    });
  }
}

}  // namespace

void add_weight_cases() {
  for (const Subject& subject : subjects) {
    for (const std::size_t size : compared_sizes) add_compared_cases(subject, {usual_clips, size});
  }
  add_other_plain_cases();
  for (const Algorithm algorithm : space_algorithms()) add_algorithm_cases(algorithm);
  for (const Kernel& kernel : main_kernels()) {
    add_ring_cases(Algorithm::angular, kernel);
    add_ring_cases(Algorithm::simple_directional, kernel);
  }
}

}  // namespace crowdblend::bench
