// crowdblend bench
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <vector>

#include "src/cycle_clock.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/commands.hpp"
#include "src/tools/cli/common.hpp"

namespace crowdblend::cli {
namespace {

using timing::Cost;
using timing::CycleClock;

constexpr std::size_t full_crowd = 10'000;
constexpr std::size_t least_crowd = 64;
constexpr std::size_t shown_characters = 5;
constexpr std::size_t shown_clips = 4;
/// A sample repeats the call for this long, which dwarfs reading the clock.
constexpr double sample_ns = 1e6;
/// A kernel is sampled for this long, and at least three times.
constexpr double kernel_ns = 2e8;

BlendTree built_in_space() {
  const BlendSpaceDesc desc{.name = "built-in locomotion",
                            .algorithm = Algorithm::angular,
                            .clips = {{"idle", {0, 0}},
                                      {"forward", {0, 1.4f}},
                                      {"forward_right", {0.9f, 0.9f}},
                                      {"right", {1.1f, 0}},
                                      {"back_right", {0.7f, -0.7f}},
                                      {"back", {0, -1}},
                                      {"back_left", {-0.7f, -0.7f}},
                                      {"left", {-1.1f, 0}},
                                      {"forward_left", {-0.9f, 0.9f}}}};
  return io::value_of(BlendTree::build(desc));
}

struct Extent {
  float low = max_coordinate;
  float high = -max_coordinate;
};

/// Where the clips lie along each parameter, in all the spaces that use it. A `direct` weight spans 0 to 1.
std::map<std::string, Extent> extents_of(const BlendTree& tree) {
  std::map<std::string, Extent> extents;
  const auto include = [&](const std::string& parameter, float low, float high) {
    Extent& extent = extents[parameter];
    extent = {std::min(extent.low, low), std::max(extent.high, high)};
  };
  for (const BlendSpaceDesc* space : spaces_of(tree.desc())) {
    const std::size_t axes = io::parameter_count(space->algorithm);
    for (const ClipDesc& clip : space->clips) {
      if (axes == 0) include(clip.parameter, 0, 1);
      if (axes > 0) include(space->parameters[0], clip.position.x, clip.position.x);
      if (axes > 1) include(space->parameters[1], clip.position.y, clip.position.y);
    }
  }
  return extents;
}

/// The same on every run: uniform over the extent, and a tenth of it to either side.
std::vector<float> spread(Extent extent, std::size_t seed) {
  const float low = extent.low;
  const float high = extent.high;
  const float margin = high > low ? (high - low) / 10 : 1;
  std::mt19937 random(static_cast<std::mt19937::result_type>(seed));
  std::vector<float> values(full_crowd);
  for (float& value : values) value = std::lerp(low - margin, high + margin, static_cast<float>(random()) * 0x1p-32f);
  return values;
}

/// The same on every run: each state as often as another.
std::vector<float> spread_states(std::size_t states) {
  std::mt19937 random(0);
  std::vector<float> values(full_crowd);
  for (float& value : values) value = static_cast<float>(random() % states);
  return values;
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// NaN if any weight is.
double largest_error(const WeightBuffer& weights, const WeightBuffer& expected) {
  double largest = 0;
  for (std::size_t clip = 0; clip < weights.clip_count(); ++clip) {
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double error = std::abs(double{weights.clip(clip)[i]} - expected.clip(clip)[i]);
      if (std::isnan(error) || error > largest) largest = error;
    }
  }
  return largest;
}

class Bench {
 public:
  explicit Bench(const BlendTree& tree) : tree_(tree), labels_(column_labels(tree)) {
    const auto extents = extents_of(tree);
    for (const std::string& name : tree.parameters()) values_.push_back(spread(extents.at(name), values_.size() + 1));
    if (tree.state_count() > 0) values_[0] = spread_states(tree.state_count());
    // On the largest spaces the reference would take minutes over the full crowd.
    WeightBuffer probe(labels_.size(), least_crowd);
    take_inputs(least_crowd);
    const double ns = clock_.measure([&] { run(reference_, probe); }).ns / least_crowd;
    size_ = static_cast<std::size_t>(std::clamp<double>(kernel_ns / ns, least_crowd, full_crowd));
    take_inputs(size_);
  }

  void show_weights() const {
    const std::string name = io::printable(tree_.desc().name);
    const std::size_t spaces = spaces_of(tree_.desc()).size();
    const std::string nested = spaces > 1 ? fmt::format(" and {} nested", spaces - 1) : "";
    show(fmt::format("{}: {}{}, {} clips, {} characters\n\n", name.empty() ? "space" : name,
                     to_string(tree_.desc().algorithm), nested, labels_.size(), size_));
    const WeightBuffer weights = weights_of(Kernel());
    for (std::size_t i = 0; i < shown_characters; ++i) {
      std::string point;
      for (const auto& values : values_) point += fmt::format("{}{:5.2f}", point.empty() ? "" : ", ", values[i]);
      show(fmt::format("  ({})  {}\n", point, heaviest(weights, i)));
    }
  }

  void show_costs() {
    show(fmt::format("\ndefault kernel: {}\n\n{:<13} {:>17} {:>13} {:>14}\n", Kernel().name(), "kernel",
                     "cycles/character", "ns/character", "largest error"));
    const WeightBuffer expected = weights_of(reference_);
    for (const Kernel& kernel : kernels()) {
      if (missing_algorithm(kernel, tree_)) continue;
      WeightBuffer weights = weights_of(kernel);
      const Cost cost = cost_of(kernel, weights);
      show(fmt::format("{:<13} {:>17.1f} {:>13.2f} {:>14.1e}\n", kernel.name(), cost.cycles, cost.ns,
                       largest_error(weights, expected)));
    }
    show(fmt::format(
        "\nMedians on one thread, warm cache; errors are against the reference kernel.\nCycles come from {}.\n",
        clock_.method()));
  }

 private:
  void take_inputs(std::size_t characters) {
    inputs_.clear();
    for (const auto& values : values_) inputs_.emplace_back(values.data(), characters);
  }

  void run(Kernel kernel, WeightBuffer& weights) const {
    io::value_of(evaluate(tree_, inputs_, weights.view(), {kernel}));
  }

  WeightBuffer weights_of(Kernel kernel) const {
    WeightBuffer weights(labels_.size(), size_);
    run(kernel, weights);
    return weights;
  }

  /// For one character.
  Cost cost_of(Kernel kernel, WeightBuffer& weights) {
    const double once = clock_.measure([&] { run(kernel, weights); }).ns;
    const auto calls = static_cast<std::size_t>(sample_ns / std::max(once, 1.0)) + 1;
    std::vector<double> ns;
    std::vector<double> cycles;
    for (double spent = 0; spent < kernel_ns || ns.size() < 3; spent += ns.back()) {
      const Cost sample = clock_.measure([&] {
        for (std::size_t call = 0; call < calls; ++call) run(kernel, weights);
      });
      ns.push_back(sample.ns);
      cycles.push_back(sample.cycles);
    }
    const auto characters = static_cast<double>(calls * size_);
    return {.ns = median(ns) / characters, .cycles = median(cycles) / characters};
  }

  std::string heaviest(const WeightBuffer& weights, std::size_t character) const {
    const auto weight = [&](std::size_t clip) { return weights.clip(clip)[character]; };
    std::vector<std::size_t> playing;
    for (std::size_t clip = 0; clip < weights.clip_count(); ++clip) {
      if (weight(clip) > 0) playing.push_back(clip);
    }
    std::stable_sort(playing.begin(), playing.end(), [&](auto a, auto b) { return weight(a) > weight(b); });
    std::string text;
    for (std::size_t i = 0; i < std::min(playing.size(), shown_clips); ++i) {
      text += fmt::format("{}{} {:.3f}", i == 0 ? "" : ", ", io::printable(labels_[playing[i]]), weight(playing[i]));
    }
    return playing.size() > shown_clips ? fmt::format("{} and {} more", text, playing.size() - shown_clips) : text;
  }

  BlendTree tree_;
  std::vector<std::string> labels_;
  std::vector<std::vector<float>> values_;
  std::vector<Strided<const float>> inputs_;
  Kernel reference_ = io::value_of(find_kernel("reference"));
  CycleClock clock_;
  std::size_t size_ = 0;
};

}  // namespace

void run_bench(const BenchArgs& args) {
  Bench bench(!args.space.path.empty() ? load_tree(args.space) : built_in_space());
  bench.show_weights();
  bench.show_costs();
}

}  // namespace crowdblend::cli
