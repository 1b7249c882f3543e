// A crowd's poses from baked clips, beside a floor that adds the same frames. A case's "clips"
// are those that each character plays.
#include <cmath>
#include <map>
#include <memory>
#include <numbers>
#include <random>

#include "bench/floor.hpp"
#include "bench/matrix_plain.hpp"
#include "bench/slots.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

constexpr std::size_t posed_characters = 2000;
constexpr std::size_t frames_a_second = 30;
/// Passes take turns among so many draws of clips and times, so that they do not all read the same frames.
constexpr std::size_t slot_draws = 8;

struct Library {
  std::string group;
  std::size_t joints;
  std::size_t clips = 9;
  std::size_t seconds = 1;

  std::size_t frames() const { return seconds * frames_a_second + 1; }
  std::size_t pose_floats() const { return joints * pose_components; }
};

/// Writes one joint of each frame. It swings by up to half a radian and sways by 5 cm, once a second.
void swing(const Library& library, std::mt19937& random, PlainJoint* joint) {
  constexpr float turn = 2 * std::numbers::pi_v<float>;
  const float phase = turn * unit_random(random);
  const float axis = turn * unit_random(random);
  for (std::size_t frame = 0; frame < library.frames(); ++frame) {
    const float wave = std::sin(turn * static_cast<float>(frame) / frames_a_second + phase);
    const float sine = std::sin(wave / 4);
    joint[frame * library.joints] = {
        {0.05f * wave, 0.3f, 0}, {sine * std::cos(axis), sine * std::sin(axis), 0, std::cos(wave / 4)}, {1, 1, 1}};
  }
}

/// A library's clips in each form that a case reads.
struct Clips {
  Library library;
  /// Every frame of every clip in planes, with no padding but that each starts on a cache line.
  WeightBuffer frames;
  ClipBank bank;
};

/// `poses` has the joints of one frame after another.
WeightBuffer in_planes(const std::vector<PlainJoint>& poses, std::size_t count) {
  WeightBuffer frames(poses.size() / count, count * pose_components);
  const ConstPoseView rows = ConstPoseView::rows(poses[0].translation, pose_components, poses.size());
  for (std::size_t j = 0; j < poses.size(); ++j) {
    for (std::size_t c = 0; c < pose_components; ++c) frames.view()(j / count, c * count + j % count) = rows(c, j);
  }
  return frames;
}

std::shared_ptr<const Clips> bake(const Library& library) {
  std::mt19937 random(6);
  std::vector<PlainJoint> poses(library.clips * library.frames() * library.joints);
  std::vector<BakedClip> clips;
  for (std::size_t clip = 0; clip < library.clips; ++clip) {
    PlainJoint* first = &poses[clip * library.frames() * library.joints];
    for (std::size_t joint = 0; joint < library.joints; ++joint) swing(library, random, first + joint);
    clips.push_back({std::to_string(clip), {first->translation, library.frames() * library.pose_floats()}});
  }
  const BlendTree tree = numbered_tree(library.clips, static_cast<float>(library.seconds));
  const ClipBank bank = must(ClipBank::build(tree, library.joints, clips));
  return std::make_shared<Clips>(Clips{library, in_planes(poses, library.joints), bank});
}

class PosedCrowd {
 public:
  PosedCrowd(const Library& library, std::size_t playing)
      : slots_(playing, library.clips, static_cast<float>(library.seconds), slot_draws * posed_characters) {
    static std::map<std::string, std::shared_ptr<const Clips>> baked;
    if (!baked.contains(library.group)) baked[library.group] = bake(library);
    clips_ = baked[library.group];
  }

  const Clips& clips() const { return *clips_; }

  /// The next draw.
  CrowdFrame next_frame() {
    last_ = slots_.next_frame(posed_characters);
    return last_;
  }

  /// All cases write to the same memory.
  std::span<float> poses(PoseLayout layout) const {
    static WeightBuffer memory(1, posed_characters * 64 * pose_components);
    return {memory.view().data(), posed_characters * clips_->bank.pose_size(layout)};
  }

  /// The largest difference of the last poses from the reference kernel's.
  double error(PoseLayout layout) const {
    std::vector<float> expected(poses(layout).size());
    must(sample_poses(clips_->bank, last_, {expected, layout}, reference_options()));
    return largest_difference(poses(layout), expected);
  }

 private:
  std::shared_ptr<const Clips> clips_;
  RandomSlots slots_;
  CrowdFrame last_;
};

/// The earlier of the two frames that a slot reads.
const float* frame_before(const Clips& clips, const CrowdFrame& frame, std::size_t slot, std::size_t i) {
  const float place = frame.active_times(slot, i) * frames_a_second;
  const int before = std::min(static_cast<int>(place), static_cast<int>(clips.library.frames()) - 2);
  return clips.frames.clip(frame.active_clips(slot, i) * clips.library.frames() + static_cast<std::size_t>(before))
      .data();
}

std::size_t frame_step(const Clips& clips) { return clips.frames.view().column_stride() / sizeof(float); }

void add_poser(const Library& library, const std::string& name, std::size_t playing, PoseLayout layout, Kernel kernel) {
  add_case({library.group, name, playing, posed_characters}, [=] {
    const auto crowd = std::make_shared<PosedCrowd>(library, playing);
    const auto run = [=] {
      must(sample_poses(crowd->clips().bank, crowd->next_frame(), {crowd->poses(layout), layout}, {kernel}));
    };
    return Job{run, [=] {
                 run();
                 return crowd->error(layout);
               }};
  });
}

/// The frames are found beforehand, so that only reading and writing are timed.
[[maybe_unused]] void add_pose_floor(const Library& library, std::size_t playing, const std::string& kernel,
                                     const FloorLoops& floors) {
  if (!find_kernel(kernel)) return;
  add_case({library.group, kernel + "-floor", playing, posed_characters}, [=] {
    const auto crowd = std::make_shared<PosedCrowd>(library, playing);
    std::vector<const float*> frames;
    for (std::size_t draw = 0; draw < slot_draws; ++draw) {
      const CrowdFrame frame = crowd->next_frame();
      for (std::size_t i = 0; i < posed_characters * playing; ++i) {
        frames.push_back(frame_before(crowd->clips(), frame, i % playing, i / playing));
      }
    }
    return Job{[=, pass = std::size_t{0}]() mutable {
      floors.sum_frames({&frames[++pass % slot_draws * posed_characters * playing], playing, frame_step(crowd->clips()),
                         library.pose_floats(), posed_characters, crowd->poses(PoseLayout::planes).data()});
    }};
  });
}

void add_library(const Library& library, std::size_t playing) {
#ifdef CROWDBLEND_BENCH_FLOOR
  add_pose_floor(library, playing, "avx512", floor_avx512);
  add_pose_floor(library, playing, "avx2", floor_avx2);
#endif
  const std::pair<const char*, PoseLayout> layouts[] = {
      {"", PoseLayout::planes}, {"-joints", PoseLayout::joints}, {"-fours", PoseLayout::fours}};
  for (const Kernel& kernel : main_kernels()) {
    for (const auto& named : layouts) {
      add_poser(library, std::string(kernel.name()) + named.first, playing, named.second, kernel);
    }
  }
}

}  // namespace

void add_bank_cases() {
  for (const std::size_t playing : {2, 4}) {
    add_library({"bank-41", 41}, playing);
    add_library({"bank-64", 64}, playing);
  }
  add_library({"bank-large", 64, 256, 4}, 4);
}

}  // namespace crowdblend::bench
