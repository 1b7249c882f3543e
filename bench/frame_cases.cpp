// A crowd's whole frame: dead zone, `angular`, spring, phase, and the four heaviest clips with their times.
#include <algorithm>
#include <cmath>
#include <memory>
#include <string>

#include "bench/plain_frame.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

constexpr std::size_t frame_rate = 60;
constexpr float frame_seconds = 1.0f / frame_rate;
constexpr float dead_zone = 0.1f;
constexpr float spring_time = 0.2f;
constexpr std::array<float, usual_clips> clip_durations{2, 1, 1.05f, 1.1f, 1.2f, 1.3f, 1.25f, 1.15f, 0.95f};
/// Frames between a character's changes of velocity. A fade takes longer, so one is always in progress.
constexpr std::size_t change_period = 32;
/// How many velocities a character goes through before they repeat.
constexpr std::size_t change_count = 1024;
constexpr std::size_t warm_up_frames = 3 * change_period;
constexpr std::size_t checked_in_frame = 2000;

BlendTree frame_tree() {
  BlendSpaceDesc desc = describe(Algorithm::angular, locomotion_positions(usual_clips));
  for (std::size_t clip = 0; clip < usual_clips; ++clip) desc.clips[clip].duration = clip_durations[clip];
  return must(BlendTree::build(desc));
}

class LibraryCrowd {
 public:
  LibraryCrowd(std::size_t size, Kernel kernel, bool parallel = false)
      : crowd_(must(Crowd::create(frame_tree(), {.conditioning = {.dead_zone = {dead_zone}},
                                                 .smoothing = {SmoothingMode::spring, spring_time},
                                                 .active_slots = frame_slots,
                                                 .capacity = size,
                                                 .kernel = kernel}))),
        parallel_(parallel) {
    for (std::size_t i = 0; i < size; ++i) must(crowd_.add());
  }

  std::size_t size() const { return crowd_.size(); }
  std::size_t bytes() const { return crowd_.memory_use(); }
  void update() { must(parallel_ ? crowd_.update_parallel(frame_seconds) : crowd_.update(frame_seconds)); }

  void set(std::size_t index, Vec2 input) {
    const Character character = must(crowd_.character_at(index));
    must(crowd_.set(character, Parameter{0}, input.x));
    must(crowd_.set(character, Parameter{1}, input.y));
  }

  PlainCharacter outputs(std::size_t index) const {
    const CrowdFrame frame = crowd_.frame();
    PlainCharacter out{.phase = frame.phases[index], .duration = frame.durations[index]};
    for (std::size_t clip = 0; clip < usual_clips; ++clip) out.weights[clip] = frame.weights(clip, index);
    for (std::size_t slot = 0; slot < frame_slots; ++slot) {
      out.active_clips[slot] = frame.active_clips(slot, index);
      out.active_weights[slot] = frame.active_weights(slot, index);
      out.active_times[slot] = frame.active_times(slot, index);
    }
    return out;
  }

 private:
  Crowd crowd_;
  bool parallel_;
};

class PlainCrowd {
 public:
  explicit PlainCrowd(std::size_t size) : characters_(size) {}

  std::size_t size() const { return characters_.size(); }
  std::size_t bytes() const { return size() * sizeof(PlainCharacter); }
  void set(std::size_t index, Vec2 input) { characters_[index].input = input; }
  PlainCharacter outputs(std::size_t index) const { return characters_[index]; }

  void update() {
    const PlainRig rig{positions_, clip_durations, dead_zone, spring_time};
    const PlainStep step(rig, frame_seconds);
    for (PlainCharacter& character : characters_) plain_frame(rig, step, character);
  }

 private:
  std::vector<Vec2> positions_ = locomotion_positions(usual_clips);
  std::vector<PlainCharacter> characters_;
};

/// Gives everyone a velocity in frame 0, and one character in `change_period` a new one in each later frame.
template <class Subject>
void steer(Subject& crowd, std::size_t frame) {
  const Inputs velocities = pedestrians(crowd.size() + change_count);
  const std::size_t shift = (frame + change_period - 1) / change_period % change_count;
  for (std::size_t i = frame % change_period; i < crowd.size(); i += frame == 0 ? 1 : change_period) {
    crowd.set(i, {velocities.x[i + shift], velocities.y[i + shift]});
  }
}

template <class Subject>
void warm_up(Subject& crowd) {
  for (std::size_t frame = 0; frame < warm_up_frames; ++frame) {
    steer(crowd, frame);
    crowd.update();
  }
}

/// Keeps the largest magnitude, and counts NaN as infinite.
void note(double& largest, double error) {
  largest = std::isnan(error) ? HUGE_VAL : std::max(largest, std::abs(error));
}

void note_errors(double& largest, const PlainCharacter& actual, const PlainCharacter& expected) {
  note(largest, std::remainder(actual.phase - expected.phase, 1));
  note(largest, actual.duration - expected.duration);
  for (std::size_t clip = 0; clip < usual_clips; ++clip) note(largest, actual.weights[clip] - expected.weights[clip]);
  for (std::size_t slot = 0; slot < frame_slots; ++slot) {
    note(largest, actual.active_weights[slot] - expected.active_weights[slot]);
    if (actual.active_weights[slot] == 0) continue;
    // Clips of nearly equal weight may swap ranks.
    const std::uint32_t clip = actual.active_clips[slot];
    note(largest, expected.weights.at(clip) - expected.weights.at(expected.active_clips[slot]));
    note(largest, std::remainder(actual.active_times[slot] / clip_durations.at(clip) - expected.phase, 1));
  }
}

/// For a crowd that has just warmed up.
template <class Subject>
double error_from_reference(const Subject& crowd) {
  static const LibraryCrowd reference = [] {
    LibraryCrowd made(checked_in_frame, reference_options().kernel);
    warm_up(made);
    return made;
  }();
  double largest = 0;
  for (std::size_t i = 0; i < reference.size(); ++i) note_errors(largest, crowd.outputs(i), reference.outputs(i));
  return largest;
}

template <class Subject>
Job moving_job(const std::shared_ptr<Subject>& crowd, int threads = 1) {
  warm_up(*crowd);
  return {.run = [=] { crowd->update(); },
          .error = [=] { return error_from_reference(*crowd); },
          .threads = threads,
          .before = [=, frame = warm_up_frames]() mutable { steer(*crowd, frame++); },
          .bytes = crowd->bytes()};
}

/// Stops in mid-fade, so that weights and rates have ten minutes to decay into denormals if they can.
Job still_job(const std::shared_ptr<LibraryCrowd>& crowd) {
  warm_up(*crowd);
  for (std::size_t i = 0; i < crowd->size(); ++i) crowd->set(i, {0, 0});
  for (std::size_t frame = 0; frame < 10 * 60 * frame_rate; ++frame) crowd->update();
  const auto error_from_idle = [=] {
    double largest = 0;
    for (std::size_t i = 0; i < crowd->size(); ++i) {
      const auto weights = crowd->outputs(i).weights;
      for (std::size_t clip = 0; clip < usual_clips; ++clip) note(largest, weights[clip] - (clip == 0 ? 1.0 : 0.0));
    }
    return largest;
  };
  return {.run = [=] { crowd->update(); }, .error = error_from_idle, .bytes = crowd->bytes()};
}

void add(const std::string& group, const std::string& implementation, std::size_t size, std::function<Job()> prepare) {
  const std::size_t frames = std::max<std::size_t>(2'000'000 / size, change_period);
  add_frame_case({group, implementation, usual_clips, size}, frames, std::move(prepare));
}

void add_moving(Kernel kernel, std::size_t size, int threads) {
  const std::string suffix = threads == 1 ? "" : "-threads" + std::to_string(threads);
  add("frame", std::string(kernel.name()) + suffix, size,
      [=] { return moving_job(std::make_shared<LibraryCrowd>(size, kernel, threads > 1), threads); });
}

}  // namespace

void add_frame_cases() {
  add("frame", "plain", usual_characters, [] { return moving_job(std::make_shared<PlainCrowd>(usual_characters)); });
  for (const Kernel& kernel : timed_kernels()) {
    if (!is_main_kernel(kernel)) continue;
    for (const std::size_t size : {10'000, 100'000, 1'000'000}) {
      add_moving(kernel, size, 1);
#ifdef CROWDBLEND_BENCH_TBB
      add_moving(kernel, size, 2);
#endif
    }
    add("frame-still", std::string(kernel.name()), usual_characters,
        [=] { return still_job(std::make_shared<LibraryCrowd>(usual_characters, kernel)); });
  }
}

}  // namespace crowdblend::bench
