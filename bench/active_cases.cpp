// Each character's three heaviest clips, with plain truncation.
#include <algorithm>
#include <cmath>
#include <memory>
#include <string>

#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

constexpr std::size_t slots = 3;

/// Each slot must hold the reference's weight for its rank, and for the clip that it names. Indices are not compared,
/// because clips of nearly equal weight may rightly swap.
double character_error(const ActiveView& actual, const ActiveView& ranked, const WeightView& dense, std::size_t i) {
  double kept = 0;
  for (std::size_t slot = 0; slot < slots; ++slot) {
    if (ranked.weights(slot, i) > 0) kept += dense(ranked.clips(slot, i), i);
  }
  double largest = 0;
  for (std::size_t slot = 0; slot < slots; ++slot) {
    const double weight = actual.weights(slot, i);
    if (std::isnan(weight) || actual.clips(slot, i) >= dense.columns()) return INFINITY;
    largest = std::max(largest, std::abs(weight - ranked.weights(slot, i)));
    if (weight > 0) largest = std::max(largest, std::abs(weight - dense(actual.clips(slot, i), i) / kept));
  }
  return largest;
}

double active_error(const BlendSpace& space, const Inputs& inputs, const ActiveView& actual) {
  const std::size_t count = checked_characters(space.clip_count());
  ActiveBuffer ranked(slots, count);
  WeightBuffer dense(space.clip_count(), count);
  must(evaluate_active(space, inputs.slice(0, count), ranked.view(), Truncation::plain, reference_options()));
  reference_for(space, inputs)(0, dense.view());
  double largest = 0;
  for (std::size_t i = 0; i < count; ++i)
    largest = std::max(largest, character_error(actual, ranked.view(), dense.view(), i));
  return largest;
}

Job active_job(Algorithm algorithm, Kernel kernel, const std::vector<Vec2>& positions) {
  const BlendSpace space = must(BlendSpace::build(describe(algorithm, positions)));
  const Inputs inputs = pedestrians(usual_characters);
  const auto active = std::make_shared<ActiveBuffer>(slots, usual_characters);
  const auto run = [=] { must(evaluate_active(space, inputs, active->view(), Truncation::plain, {kernel})); };
  return {run, [=] {
            run();
            return active_error(space, inputs, active->view());
          }};
}

}  // namespace

void add_active_cases() {
  for (const Kernel& kernel : main_kernels()) {
    for (const Algorithm algorithm : space_algorithms()) {
      for (const std::size_t clips : {9, 32, 256}) {
        add_case({"top3-" + std::string(to_string(algorithm)), std::string(kernel.name()), clips, usual_characters},
                 [=] { return active_job(algorithm, kernel, positions_for(algorithm, clips)); });
      }
    }
  }
}

}  // namespace crowdblend::bench
