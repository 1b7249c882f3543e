// A crowd of one, for known values.
#pragma once

#include <ostream>

#include "tests/playback/frames.hpp"
#include "tests/support/catch.hpp"

namespace test {

/// The kernels that have every algorithm.
inline std::vector<cb::Kernel> whole_kernels() {
  std::vector<cb::Kernel> found = kernels_for(cb::Algorithm::linear);
#ifndef NDEBUG
  // Unoptimised, the portable kernel takes twice as long as all the others, and it has the same source as the default.
  if (found.front().name() != "portable") {
    std::erase_if(found, [](const cb::Kernel& kernel) { return kernel.name() == "portable"; });
  }
#endif
  return found;
}

/// A way to run a crowd that must not change what a few clips do.
struct Variant {
  cb::Kernel kernel{};
  std::size_t playing = 0;

  friend std::ostream& operator<<(std::ostream& out, const Variant& variant) {
    return out << variant.kernel.name() << ", playing " << variant.playing;
  }
};

inline std::vector<Variant> variants(std::initializer_list<std::size_t> slots = {0, 4}) {
  std::vector<Variant> all;
  for (const cb::Kernel& kernel : whole_kernels()) {
    for (const std::size_t playing : slots) all.push_back({kernel, playing});
  }
  return all;
}

/// With rates and every output.
inline cb::CrowdDesc settings_for(const Variant& variant, cb::CrowdDesc settings = {}) {
  settings.kernel = variant.kernel;
  settings.playing = variant.playing;
  settings.own_rates = true;
  settings.outputs = {.root_motion = true, .events = true, .times = variant.playing == 0};
  return settings;
}

inline auto is_empty() { return Catch::Matchers::Equals(""); }

/// Equal to the numbers within a margin of a value.
struct Near {
  double value;
  double margin = tolerance;

  friend bool operator==(double number, const Near& near) { return std::abs(number - near.value) <= near.margin; }
  friend std::ostream& operator<<(std::ostream& out, const Near& near) {
    return out << near.value << " ± " << near.margin;
  }
};

/// Equal to the lists that are within the tolerance of these weights, and exactly 0 where they are.
struct Mix {
  Mix(std::initializer_list<float> list) : weights(list) {}

  friend bool operator==(const Weights& found, const Mix& mix) {
    const auto zero_alike = [](float one, float wanted) { return wanted != 0 || one == 0; };
    return distance(found, mix.weights) <= tolerance &&
           std::equal(found.begin(), found.end(), mix.weights.begin(), zero_alike);
  }
  friend std::ostream& operator<<(std::ostream& out, const Mix& mix) {
    return out << Catch::Detail::stringify(mix.weights);
  }

  Weights weights;
};

class Actor {
 public:
  /// It has had its first update, with all parameters 0.
  Actor(const cb::BlendSpaceDesc& desc, const Variant& variant, const cb::CrowdDesc& settings = {})
      : crowd(make_crowd(desc, settings_for(variant, settings), 1)), self(must(crowd.character_at(0))) {
    step(0);
  }

  Actor& set(std::string_view parameter, float value) {
    must(crowd.set(self, must(crowd.tree().find_parameter(parameter)), value));
    return *this;
  }
  Actor& enter(float state) { return set("state", state); }
  Actor& set_rate(float rate) { return must(crowd.set_rate(self, rate)), *this; }
  Actor& set_phase(float phase) { return must(crowd.set_phase(self, phase)), *this; }
  Actor& restart() { return must(crowd.restart(self)), *this; }
  Actor& step(float dt, int count = 1) {
    for (int i = 0; i < count; ++i) invalid = must(crowd.update(dt)).invalid_inputs;
    return *this;
  }

  Weights weights() const { return leaf_weights(crowd, 0); }
  float time(std::size_t leaf) const { return leaf_time(crowd.frame(), leaf, 0); }
  float phase() const { return crowd.frame().phases[0]; }
  float duration() const { return crowd.frame().durations[0]; }
  float progress() const { return crowd.frame().progress.empty() ? NAN : crowd.frame().progress[0]; }
  float rightward() const { return crowd.frame().root_motion.x[0]; }
  float ahead() const { return crowd.frame().root_motion.y[0]; }
  std::uint32_t events() const { return crowd.frame().events[0]; }

  cb::Crowd crowd;
  cb::Character self;
  /// What the last update counted.
  std::size_t invalid = 0;
};

}  // namespace test
