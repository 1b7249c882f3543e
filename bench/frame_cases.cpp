// A crowd's update, in each of the scenes, while its host keeps retargeting it.
#include <memory>
#include <string>

#include "bench/frame_check.hpp"

namespace crowdblend::bench {
namespace {

class SteeredCrowd {
 public:
  SteeredCrowd(const Scene& scene, std::size_t size, Kernel kernel, bool parallel = false)
      : crowd_(filled_crowd(scene, size, kernel)), parallel_(parallel) {}

  std::size_t size() const { return crowd_.size(); }
  std::size_t bytes() const { return crowd_.memory_use(); }
  Outputs outputs(std::size_t index) const { return outputs_of(crowd_, index); }
  void update() { must(parallel_ ? crowd_.update_parallel(frame_seconds) : crowd_.update(frame_seconds)); }

  void retarget(std::size_t index, std::size_t turn, Vec2 velocity) {
    const Character character = must(crowd_.character_at(index));
    const std::size_t states = crowd_.tree().desc().clips.size();
    Parameter parameter{0};
    for (const std::string& name : crowd_.tree().parameters()) {
      const float value = name == "x" ? velocity.x : name == "y" ? velocity.y : chosen_value(name, states, index, turn);
      must(crowd_.set(character, parameter, value));
      ++parameter.index;
    }
  }

 private:
  Crowd crowd_;
  bool parallel_;
};

Job frame_job(const Scene& scene, Kernel kernel, std::size_t size, int threads) {
  const auto crowd = std::make_shared<SteeredCrowd>(scene, size, kernel, threads > 1);
  SteeredCrowd reference(scene, checked_in_frame, reference_options().kernel);
  warm_up(*crowd);
  warm_up(reference);
  Facts facts = agreement_with(reference, *crowd, scene);
  facts["bytes"] = static_cast<double>(crowd->bytes()) / static_cast<double>(size);
  return {.run = [=] { crowd->update(); },
          .threads = threads,
          .before = [=, frame = warm_up_frames]() mutable { steer(*crowd, frame++); },
          .facts = facts};
}

void add_frame(const Scene& scene, Kernel kernel, std::size_t size, int threads = 1) {
  add_case({scene.name, std::string(kernel.name()) + threads_suffix(threads), scene.tree.leaves().size(), size},
           [=] { return frame_job(scene, kernel, size, threads); });
}

}  // namespace

void add_frame_cases() {
  const Scene walking = walking_scene();
  for (const Kernel& kernel : main_kernels()) {
    for (const Scene& scene : frame_scenes()) add_frame(scene, kernel, usual_characters);
    for (const int threads : thread_counts) {
      for (const std::size_t size : {10'000, 1'000'000}) add_frame(walking, kernel, size, threads);
    }
  }
}

}  // namespace crowdblend::bench
