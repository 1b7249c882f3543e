// The recommended crowd, from its host's velocities to skinning matrices, beside plain code that does the same. The
// group "walk-frame" stops before the matrices.
#include <algorithm>
#include <memory>

#include "bench/frame_check.hpp"
#include "bench/rigs.hpp"
#include "bench/slots.hpp"

namespace crowdblend::bench {
namespace {

/// What both implementations read, and the memory that both write.
struct Street {
  Scene scene = walking_scene();
  BakedRig rig = bake_rig({.clips = scene.tree.leaves().size()}, scene.tree);
  std::vector<std::uint32_t> joints = innermost_joints(rig.plain, rig.plain.parents.size());
  Skeleton skeleton = skinning_skeleton(rig.plain, joints);

  std::span<float> palettes(std::size_t first, std::size_t count) const {
    return shared_palettes(joints.size(), first, count);
  }
};

const Street& street() {
  static const Street the_street;
  return the_street;
}

/// The velocities that the host keeps.
class Walk {
 public:
  explicit Walk(std::size_t size) : planes_(2, size) {}

  std::size_t size() const { return planes_.size(); }
  Inputs velocities() const { return {planes_.clip(0), planes_.clip(1)}; }

  void retarget(std::size_t index, std::size_t /*turn*/, Vec2 velocity) {
    planes_.view()(0, index) = velocity.x;
    planes_.view()(1, index) = velocity.y;
  }

 private:
  WeightBuffer planes_;
};

class LibraryWalk : public Walk {
 public:
  LibraryWalk(const Scene& scene, std::size_t size, Kernel kernel)
      : Walk(size), crowd_(filled_crowd(scene, size, kernel)), kernel_(kernel) {}

  Outputs outputs(std::size_t index) const { return outputs_of(crowd_, index); }
  CrowdFrame frame() const { return crowd_.frame(); }

  void update() {
    must(crowd_.set(Parameter{0}, velocities().x));
    must(crowd_.set(Parameter{1}, velocities().y));
    must(crowd_.update(frame_seconds));
  }

  void skin() const {
    const PoseLayer layer{&street().rig.compact, frame()};
    must(sample_matrices({&layer, 1}, street().skeleton, {street().palettes(0, size())}, {kernel_}));
  }

 private:
  Crowd crowd_;
  Kernel kernel_;
};

class PlainWalk : public Walk {
 public:
  explicit PlainWalk(std::size_t size) : Walk(size), walkers_(street().scene, size) {}

  Outputs outputs(std::size_t index) const { return outputs_of(walkers_, index, street().scene.tree.leaves().size()); }
  CrowdFrame frame() const { return walkers_.frame(0, size()); }
  void update() { update(0, size()); }
  void update(std::size_t first, std::size_t count) { walkers_.update(velocities(), first, count); }
  void skin() const { skin(0, size()); }

  void skin(std::size_t first, std::size_t count) const {
    plain_palettes(street().rig.plain, street().joints, walkers_.frame(first, count),
                   street().palettes(first, count).data());
  }

 private:
  PlainWalkers walkers_;
};

double mean_clips_playing(const CrowdFrame& frame) {
  double playing = 0;
  for (std::size_t slot = 0; slot < frame.active_weights.columns(); ++slot) {
    for (std::size_t i = 0; i < frame.active_weights.size(); ++i) playing += frame.active_weights(slot, i) > 0 ? 1 : 0;
  }
  return playing / static_cast<double>(frame.active_weights.size());
}

/// Warms the crowd up. Its error is that of its matrices or, without them, that of its frame from the frame of
/// `checked` on the `reference` kernel.
template <class Subject>
Facts warmed_up_facts(Subject& walk, const Scene& checked, bool with_matrices) {
  warm_up(walk);
  Facts facts;
  if (with_matrices) {
    const PoseLayer exact{&street().rig.exact, walk.frame()};
    facts["error"] =
        palette_error({&exact, 1}, street().skeleton, street().palettes(0, walk.size()), [&] { walk.skin(); });
  } else {
    LibraryWalk reference(checked, checked_in_frame, reference_options().kernel);
    warm_up(reference);
    facts = agreement_with(reference, walk, checked);
  }
  facts["playing"] = mean_clips_playing(walk.frame());
  return facts;
}

Job library_walk_job(Kernel kernel, bool with_matrices) {
  const auto walk = std::make_shared<LibraryWalk>(street().scene, usual_characters, kernel);
  const auto run = [=] {
    walk->update();
    if (with_matrices) walk->skin();
  };
  return {.run = run,
          .before = [=, frame = warm_up_frames]() mutable { steer(*walk, frame++); },
          .facts = warmed_up_facts(*walk, street().scene, with_matrices)};
}

Job plain_walk_job(bool with_matrices) {
  const auto walk = std::make_shared<PlainWalk>(usual_characters);
  // The plain code smooths every clip, as a crowd does that is never short of slots.
  Scene checked = street().scene;
  checked.desc.playing = max_active_clips;
  const auto run = [=, first = std::size_t{0}]() mutable {
    walk->update(first, plain_pass);
    if (with_matrices) walk->skin(first, plain_pass);
    first = (first + plain_pass) % usual_characters;
  };
  const auto before = [=, pass = std::size_t{0}]() mutable {
    constexpr std::size_t passes_in_frame = usual_characters / plain_pass;
    if (pass % passes_in_frame == 0) steer(*walk, warm_up_frames + pass / passes_in_frame);
    ++pass;
  };
  return {
      .run = run, .before = before, .pass_size = plain_pass, .facts = warmed_up_facts(*walk, checked, with_matrices)};
}

}  // namespace

void add_walk_cases() {
  const std::size_t leaves = walking_scene().tree.leaves().size();
  for (const bool with_matrices : {true, false}) {
    const std::string group = with_matrices ? "walk" : "walk-frame";
    add_case({group, "plain", leaves, usual_characters}, [=] { return plain_walk_job(with_matrices); });
    for (const Kernel& kernel : main_kernels()) {
      add_case({group, std::string(kernel.name()), leaves, usual_characters},
               [=] { return library_walk_job(kernel, with_matrices); });
    }
  }
}

}  // namespace crowdblend::bench
