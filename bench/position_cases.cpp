// Clip positions that differ from character to character, so that nothing can be precomputed.
#include <cmath>
#include <map>
#include <random>

#include "bench/plain.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

/// The same positions twice, so that each implementation reads the layout that suits it.
struct Rigs {
  explicit Rigs(std::size_t characters) : x(usual_clips, characters), y(usual_clips, characters) {}

  std::vector<Vec2> rows;
  WeightBuffer x;
  WeightBuffer y;

  ClipPositions planes() const { return {x.view(), y.view()}; }
  std::span<const Vec2> row(std::size_t character) const { return {&rows[character * usual_clips], usual_clips}; }
};

/// Each character's clips are scaled by its size, and each clip is off in speed and direction by a few percent.
Rigs retargeted_rigs(std::size_t characters) {
  Rigs rigs(characters);
  std::mt19937 random(2);
  const auto within = [&](float limit) { return limit * (static_cast<float>(random()) / 0x1p31f - 1); };
  const auto clips = locomotion_positions(usual_clips);
  for (std::size_t character = 0; character < characters; ++character) {
    const float size = 1 + within(0.2f);
    for (std::size_t clip = 0; clip < usual_clips; ++clip) {
      const float scale = size + within(0.05f);
      const float skew = within(0.05f);
      const Vec2 p = clips[clip];
      rigs.rows.push_back({scale * p.x - skew * p.y, scale * p.y + skew * p.x});
      rigs.x.view()(clip, character) = rigs.rows.back().x;
      rigs.y.view()(clip, character) = rigs.rows.back().y;
    }
  }
  return rigs;
}

const Rigs& shared_rigs(std::size_t characters) {
  static std::map<std::size_t, Rigs> made;
  if (!made.contains(characters)) made.emplace(characters, retargeted_rigs(characters));
  return made.at(characters);
}

/// `run(space, inputs, rigs, weights)` is the call to time.
template <class Run>
void add(Algorithm algorithm, const std::string& implementation, std::size_t characters, Run run) {
  add_case({"positions-" + std::string(to_string(algorithm)), implementation, usual_clips, characters}, [=] {
    const Rigs& rigs = shared_rigs(characters);
    const BlendSpace space = locomotion_space(algorithm, usual_clips);
    const Inputs inputs = pedestrians(characters);
    const WeightView weights = shared_weights({usual_clips, characters});
    const auto reference = [=, &rigs](std::size_t first, const WeightView& out) {
      must(evaluate(space, inputs.slice(first, out.size()), rigs.planes().slice(first, out.size()), out,
                    reference_options()));
    };
    return checked_job([=, &rigs] { run(space, inputs, rigs, weights); }, weights, reference);
  });
}

void add_algorithm(Algorithm algorithm, PlainFunction plain) {
  add(algorithm, "plain", usual_characters,
      [=](const BlendSpace&, const Inputs& inputs, const Rigs& rigs, const WeightView& weights) {
        for (std::size_t i = 0; i < weights.size(); ++i) {
          plain(rigs.row(i), {inputs.x[i], inputs.y[i]}, weights_of(weights, i));
        }
      });
  for (const Kernel& kernel : main_kernels()) {
    for (const std::size_t characters : {10'000, 1'000'000}) {
      add(algorithm, std::string(kernel.name()), characters,
          [=](const BlendSpace& space, const Inputs& inputs, const Rigs& rigs, const WeightView& weights) {
            must(evaluate(space, inputs, rigs.planes(), weights, {kernel}));
          });
    }
  }
}

}  // namespace

void add_position_cases() {
  add_algorithm(Algorithm::angular, plain_angular);
  add_algorithm(Algorithm::idw, plain_idw);
}

}  // namespace crowdblend::bench
