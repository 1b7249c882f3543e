#include "bench/workload.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <random>

namespace crowdblend::bench {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// In [0, 1). The standard's distributions differ from one library to the next; its engines do not.
double uniform(std::mt19937& random) { return static_cast<double>(random()) / 0x1p32; }

/// One in ten stands, two shuffle along, and the rest walk at about 1.3 m/s.
double pedestrian_speed(std::mt19937& random) {
  const double kind = uniform(random);
  if (kind < 0.1) return 0;
  if (kind < 0.3) return 0.8 * uniform(random);
  const double spread = uniform(random);
  return 0.7 + 0.6 * (spread + uniform(random));
}

WeightBuffer make_pedestrians(std::size_t characters) {
  WeightBuffer planes(2, characters);
  const WeightView velocity = planes.view();
  std::mt19937 random(1);
  for (std::size_t character = 0; character < characters; ++character) {
    const auto speed = static_cast<float>(pedestrian_speed(random));
    const auto heading = static_cast<float>(full_turn * uniform(random));
    velocity(0, character) = speed * std::cos(heading);
    velocity(1, character) = speed * std::sin(heading);
  }
  return planes;
}

double slice_error(const std::function<void()>& run, const WeightView& weights, const Reference& reference,
                   std::size_t first) {
  const WeightView actual = weights.slice(first, checked_characters(weights.columns()));
  WeightBuffer buffer(actual.columns(), actual.size());
  const WeightView expected = buffer.view();
  reference(first, expected);
  // The planes still hold the weights of the case before.
  for (std::size_t clip = 0; clip < actual.columns(); ++clip) {
    for (std::size_t character = 0; character < actual.size(); ++character) actual(clip, character) = NAN;
  }
  run();
  double largest = 0;
  for (std::size_t clip = 0; clip < actual.columns(); ++clip) {
    for (std::size_t character = 0; character < actual.size(); ++character) {
      const double error = std::abs(double{actual(clip, character)} - expected(clip, character));
      if (std::isnan(error)) return std::numeric_limits<double>::infinity();
      largest = std::max(largest, error);
    }
  }
  return largest;
}

/// From the unit square to the speeds that the ring spans, in m/s.
Vec2 to_speeds(double across, double along) {
  return {static_cast<float>(2.4 * across - 1.2), static_cast<float>(2.4 * along - 1.0)};
}

std::vector<Vec2> grid_of(std::size_t columns, std::size_t rows) {
  const auto share = [](std::size_t step, std::size_t steps) {
    return steps > 1 ? static_cast<double>(step) / static_cast<double>(steps - 1) : 0.5;
  };
  std::vector<Vec2> positions;
  for (std::size_t node = 0; node < columns * rows; ++node) {
    positions.push_back(to_speeds(share(node % columns, columns), share(node / columns, rows)));
  }
  return positions;
}

/// The clip that walks that many radians clockwise from forward.
Vec2 walk_towards(double from_forward) {
  // To the millimetre a second, as an animator would type them.
  const auto rounded = [](double value) { return static_cast<float>(std::round(value * 1000) / 1000); };
  const double speed = 1.2 + 0.2 * std::cos(from_forward);
  return {rounded(speed * std::sin(from_forward)), rounded(speed * std::cos(from_forward))};
}

std::vector<Vec2> idle_and_walks(std::initializer_list<double> degrees_from_forward) {
  std::vector<Vec2> positions{{0, 0}};
  for (const double degrees : degrees_from_forward) positions.push_back(walk_towards(full_turn * degrees / 360));
  return positions;
}

}  // namespace

std::vector<Vec2> locomotion_positions(std::size_t clips) {
  std::vector<Vec2> positions{{0, 0}};
  for (std::size_t step = 0; step + 1 < clips; ++step) {
    positions.push_back(walk_towards(full_turn * static_cast<double>(step) / static_cast<double>(clips - 1)));
  }
  return positions;
}

std::vector<Vec2> grid_positions(std::size_t clips) {
  auto rows = static_cast<std::size_t>(std::sqrt(static_cast<double>(clips)));
  while (clips % rows != 0) --rows;
  return grid_of(clips / rows, rows);
}

std::vector<Vec2> scattered_positions(std::size_t clips) {
  std::mt19937 random(2);
  std::vector<Vec2> positions(clips);
  for (Vec2& position : positions) {
    const double across = uniform(random);
    position = to_speeds(across, uniform(random));
  }
  return positions;
}

std::vector<Vec2> positions_for(Algorithm algorithm, std::size_t clips) {
  if (algorithm == Algorithm::bilinear) return grid_positions(clips);
  return algorithm == Algorithm::linear ? grid_of(clips, 1) : locomotion_positions(clips);
}

std::vector<Ring> other_rings() {
  const std::vector<Vec2> usual = locomotion_positions(usual_clips);
  return {
      // 12 and 33 degrees share an octant, and no clip is on a diagonal.
      {"uneven", idle_and_walks({12, 33, 80, 122, 171, 210, 262, 325})},
      {"four", locomotion_positions(5)},
      {"odd", locomotion_positions(8)},
      {"no_idle", {usual.begin() + 1, usual.end()}},
      {"half", idle_and_walks({-90, -45, 0, 45, 90})},
      {"even", locomotion_positions(17)},
  };
}

std::vector<Algorithm> space_algorithms() {
  std::vector<Algorithm> all(algorithms().begin(), algorithms().end());
  std::erase(all, Algorithm::direct);
  std::erase(all, Algorithm::states);
  return all;
}

BlendSpaceDesc describe(Algorithm algorithm, const std::vector<Vec2>& positions) {
  BlendSpaceDesc desc{.algorithm = algorithm};
  for (const Vec2 position : positions) desc.clips.push_back({.position = position});
  return desc;
}

BlendSpace locomotion_space(Algorithm algorithm, std::size_t clips) {
  return must(BlendSpace::build(describe(algorithm, positions_for(algorithm, clips))));
}

Inputs pedestrians(std::size_t characters) {
  static std::map<std::size_t, WeightBuffer> crowds;
  WeightBuffer& planes = crowds[characters];
  if (planes.size() != characters) planes = make_pedestrians(characters);
  return {planes.clip(0), planes.clip(1)};
}

WeightView shared_weights(Shape shape) {
  static std::map<std::pair<std::size_t, std::size_t>, WeightBuffer> buffers;
  return buffers.try_emplace({shape.clips, shape.characters}, shape.clips, shape.characters).first->second.view();
}

std::vector<Kernel> timed_kernels() {
  std::vector<Kernel> timed(kernels().begin(), kernels().end());
  std::erase_if(timed, [](const Kernel& kernel) { return kernel.name() == "reference"; });
  return timed;
}

std::vector<Kernel> main_kernels() {
  std::vector<Kernel> main = timed_kernels();
  std::erase_if(main, [](const Kernel& kernel) { return kernel.name() != Kernel().name() && kernel.name() != "avx2"; });
  return main;
}

std::size_t checked_characters(std::size_t clips) { return clips > 33 ? 500 : usual_characters; }

Options reference_options() { return {must(find_kernel("reference"))}; }

Reference reference_for(const BlendSpace& space, const Inputs& inputs) {
  return [=](std::size_t first, const WeightView& out) {
    must(evaluate(space, inputs.slice(first, out.size()), out, reference_options()));
  };
}

Job checked_job(const std::function<void()>& run, const WeightView& weights, const Reference& reference) {
  return {run, [=] {
            const double head = slice_error(run, weights, reference, 0);
            const std::size_t checked = checked_characters(weights.columns());
            if (weights.size() <= checked) return head;
            return std::max(head, slice_error(run, weights, reference, weights.size() - checked));
          }};
}

}  // namespace crowdblend::bench
