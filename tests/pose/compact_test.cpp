// What a compact bank keeps, drops and admits to.
#include "tests/pose/formula.hpp"

namespace compact_test {
namespace {

using namespace pose_test;

constexpr cb::BankOptions compact{cb::BankFormat::compact};

/// Widens `largest` to hold the differences between two poses.
void widen(cb::BankError& largest, const Pose& found, const TruePose& expected) {
  const auto keep = [](float& most, double error) {
    most = std::isnan(error) ? infinity : std::max(most, static_cast<float>(std::abs(error)));
  };
  for (std::size_t j = 0; j < expected.size(); ++j) {
    TrueJoint difference = expected[j];
    add_share(difference, true_joint(found[j]), -1, expected[j]);
    keep(largest.rotation, 4 * std::asin(std::sqrt(rotation_dot(difference, difference)) / 2));
    for (std::size_t c = 0; c < 3; ++c) {
      keep(largest.translation, difference[c]);
      keep(largest.scale, difference[7 + c]);
    }
  }
}

/// Of every frame, as the reference reads it back. The clips must be as many seconds long as they have intervals.
cb::BankError measured_error(const Rig& rig, const cb::ClipBank& bank) {
  cb::BankError largest;
  for (std::uint32_t clip = 0; clip < rig.clips.size(); ++clip) {
    for (std::size_t frame = 0; frame < rig.clips[clip].size() / rig.parents.size(); ++frame) {
      const std::vector<Slot> slots{{clip, 1, static_cast<float>(frame)}};
      widen(largest, pose_of(bank, slots, test::reference().kernel), true_pose(rig, slots));
    }
  }
  return largest;
}

/// A person whose root goes from 0 to `metres` along z in the longest clip.
Rig traveller(float metres) {
  Rig rig;
  const std::size_t joints = rig.parents.size();
  for (std::size_t frame = 0; frame <= 30; ++frame)
    rig.clips[2][frame * joints][2] += metres * static_cast<float>(frame) / 30;
  return rig;
}

}  // namespace

TEST_CASE("exporters' noise is dropped, so a person's bank is three times smaller", "[compact]") {
  const float unit = GENERATE(0.01f, 1.0f, 100.0f);
  const auto [joints, translations] = GENERATE(table<std::size_t, std::size_t>({{41, 1}, {41, 16}, {53, 1}, {53, 16}}));
  CAPTURE(unit, joints, translations);
  const Rig rig({.joints = joints, .unit = unit, .moving_translations = translations});
  CHECK(3 * rig.bank(compact).memory_use() <= rig.bank().memory_use());
}

TEST_CASE("a movement that is small, or in one frame alone, is not taken for noise", "[compact]") {
  const float unit = GENERATE(0.01f, 1.0f, 100.0f);
  const std::size_t component = GENERATE(0, 8);
  CAPTURE(unit, component);
  Rig rig({.unit = unit, .moving_translations = 0});
  rig.clips[1][3 * rig.parents.size() + 2][component] += component < 3 ? 0.005f * unit : 0.005f;
  check_scene({rig, {{1, 1, 0.75f}, {1, 1, 0.6f}, {0, 1, 0.5f}}, 1});
}

TEST_CASE("a track that is still in each clip, but not the same in all, is kept", "[compact]") {
  Rig rig({.moving_translations = 0});
  for (std::size_t at = 3; at < rig.clips[1].size(); at += rig.parents.size()) {
    rig.clips[1][at][1] += 0.1f;
    rig.clips[1][at][9] = 1.2f;
  }
  for (Pose& clip : rig.clips) {
    for (std::size_t at = 8; at < clip.size(); at += rig.parents.size()) clip[at][7] = -0.75f;
  }
  check_scene({rig, 9, 2});
}

TEST_CASE("a root that travels 1 km loses no more than one that stays", "[compact]") {
  const Scene scene(traveller(1000), 17, 2);
  const cb::ClipBank bank = scene.rig.bank(compact);
  CHECK(bank.largest_error().translation <= 2e-4f);
  // Floats are 6e-5 apart out there, so an exact bank cannot be held to its usual promise either.
  const auto expected = scene.matrices();
  for (const cb::Kernel& kernel : cb::kernels()) {
    CAPTURE(kernel.name());
    std::vector<float> floats(scene.floats());
    must(cb::sample_matrices(scene.layers(bank), scene.rig.skeleton(), {floats}, {kernel}));
    CHECK(matrix_error({floats}, expected, 1) <= promised_error(cb::BankFormat::compact));
  }
}

TEST_CASE("a root that travels any distance keeps the promise", "[compact]") {
  const float metres = GENERATE(1.0f, 3.0f, 10.0f, 30.0f);
  CAPTURE(metres);
  check_scene({traveller(metres), 9, 8});
}

TEST_CASE("frames that turn by 170 degrees go the short way", "[compact]") {
  Rig rig({.joints = 3, .shape = RigShape::chain});
  constexpr double step = 170 * 3.14159265358979 / 180;
  for (std::size_t frame = 0; frame <= 30; ++frame) {
    const Joint key = turned(step * static_cast<double>(frame));
    std::copy_n(&key[3], 4, &rig.clips[2][3 * frame + 1][3]);
  }
  // Each character blends two times that are under 90 degrees apart, so that their hemisphere is never in doubt.
  std::vector<Slot> slots;
  for (int i = 0; i < 100; ++i) {
    const float time = static_cast<float>(i) / 100;
    slots.insert(slots.end(), {{2, 1, time}, {2, i % 2 == 0 ? 0 : 0.8f, time + 0.01f}});
  }
  check_scene({rig, slots, 2});
}

TEST_CASE("rotations with a component of exactly 1 or -1 do not overflow", "[compact]") {
  Rig rig({.joints = 8, .shape = RigShape::chain});
  for (Pose& clip : rig.clips) {
    for (std::size_t at = 0; at < clip.size(); ++at) {
      std::fill_n(&clip[at][3], 4, 0.0f);
      clip[at][3 + at % 4] = at % 8 < 4 ? 1 : -1;
    }
  }
  check_scene({rig, 50, 8});
}

TEST_CASE("largest_error() is what the frames lost, and 0 for an exact bank", "[compact]") {
  const float unit = GENERATE(1.0f, 100.0f);
  const std::size_t scales = GENERATE(0, 6);
  CAPTURE(unit, scales);
  Rig rig({.unit = unit, .moving_scales = scales});
  rig.tree = tree_of({{.name = "a", .duration = 1}, {.name = "b", .duration = 4}, {.name = "c", .duration = 30}});
  const cb::BankError none = rig.bank().largest_error();
  CHECK((none.rotation == 0 && none.translation == 0 && none.scale == 0));

  const cb::ClipBank bank = rig.bank(compact);
  const cb::BankError stated = bank.largest_error();
  const cb::BankError measured = measured_error(rig, bank);
  // The poses are read back as floats.
  constexpr float rounding = 3e-7f;
  CHECK(std::abs(stated.rotation - measured.rotation) <= rounding);
  CHECK(std::abs(stated.translation - measured.translation) <= rounding * unit);
  CHECK(std::abs(stated.scale - measured.scale) <= rounding);
  CHECK((stated.rotation > rounding && stated.translation > rounding * unit && stated.scale > rounding));
}

TEST_CASE("sample_poses reads a compact bank in every layout, and touches nothing else", "[compact]") {
  const std::size_t joints = GENERATE(1, 3, 16, 17, 41, 81, 200);
  const Scene scene(Rig({.joints = joints, .shuffled = true, .moving_scales = joints % 2 * 5}), 5, 1 + joints % 8);
  const cb::ClipBank bank = scene.rig.bank(compact);
  std::vector<TruePose> expected(scene.size());
  for (std::size_t i = 0; i < scene.size(); ++i) expected[i] = scene.pose(i);
  for (const cb::PoseLayout layout : pose_layouts) {
    const std::size_t stride = bank.pose_size(layout) + 1;
    const std::size_t size = scene.size() * stride - 1;
    for (const cb::Kernel& kernel : cb::kernels()) {
      CAPTURE(joints, layout, kernel.name());
      const Guarded memory(size * sizeof(float), Guarded::Against::end);
      const std::span floats(reinterpret_cast<float*>(memory.data()), size);
      const float untouched = floats[0];
      must(cb::sample_poses(bank, scene.frame(), {floats, layout, stride * sizeof(float)}, {kernel}));
      cb::BankError error;
      for (std::size_t i = 0; i < scene.size(); ++i) {
        const Pose pose = unpacked(&floats[i * stride], layout, joints);
        TruePose padded = expected[i];
        padded.resize(pose.size(), {0, 0, 0, 0, 0, 0, 1, 1, 1, 1});
        widen(error, pose, padded);
        const auto is_unit = [](const Joint& joint) {
          return std::abs(std::hypot(std::hypot(joint[3], joint[4]), std::hypot(joint[5], joint[6])) - 1) < 1e-6;
        };
        CHECK(std::all_of(pose.begin(), pose.end(), is_unit));
        if (i != 0) CHECK(floats[i * stride - 1] == untouched);
      }
      // A quarter of the promise for a whole chain.
      CHECK(std::max({error.rotation, error.translation, error.scale}) <= 5e-4f);
    }
  }
}

}  // namespace compact_test
