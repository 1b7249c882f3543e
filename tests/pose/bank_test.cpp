#include <algorithm>
#include <cstring>

#include "tests/pose/poses.hpp"
#include "tests/support/allocations.hpp"

namespace bank_test {
namespace {

using namespace pose_test;
using cb::PoseLayout;

constexpr double rounding = 1e-6;

/// Three clips of 1 s and 2, 5 and 31 frames. Each joint keeps within a radian of a rest, under either sign.
cb::ClipBank random_bank(std::size_t joints, test::Random& random) {
  const Pose rest = random_pose(joints, random);
  std::vector<Pose> frames;
  for (const std::size_t count : {2, 5, 31}) {
    Pose& clip = frames.emplace_back(random_pose(count * joints, random));
    for (std::size_t i = 0; i < clip.size(); ++i) {
      Joint& joint = clip[i];
      for (std::size_t c = 3; c < 7; ++c) joint[c] = rest[i % joints][c] + 0.4f * joint[c];
      const float length = std::hypot(std::hypot(joint[3], joint[4]), std::hypot(joint[5], joint[6]));
      for (std::size_t c = 3; c < 7; ++c) joint[c] /= length;
      if (random.below(2) == 0) joint = negated(joint);
    }
  }
  const cb::BakedClip clips[] = {{"a", floats_of(frames[0])}, {"b", floats_of(frames[1])}, {"c", floats_of(frames[2])}};
  return must(cb::ClipBank::build(tree_of({{"a"}, {"b"}, {"c"}}), joints, clips));
}

}  // namespace

TEST_CASE("a baked clip moves in a straight line between its frames, and holds its ends", "[bank]") {
  const cb::Kernel kernel = any_kernel();
  const Pose frames{turned(0, 0), negated(turned(0.4, 4, 3)), turned(0.8, 2)};
  const cb::BakedClip clips[] = {{"a", floats_of(frames)}};
  const cb::ClipBank bank = must(cb::ClipBank::build(tree_of({{.name = "a", .duration = 4}}), 1, clips));
  const auto [time, expected] = GENERATE(table<float, Joint>({{-1e30f, turned(0, 0)},
                                                              {0, turned(0, 0)},
                                                              {1, turned(0.2, 2, 2)},
                                                              {2, turned(0.4, 4, 3)},
                                                              {3, turned(0.6, 3, 2)},
                                                              {4, turned(0.8, 2)},
                                                              {1e30f, turned(0.8, 2)}}));
  CHECK(distance(pose_of(bank, {{0, 1, time}}, kernel), {expected}) < rounding);
}

TEST_CASE("clips blend by their share of the weight, in the heaviest's hemisphere", "[bank]") {
  const Pose a{turned(0.2, 0)}, b{negated(turned(1, 4, 3))};
  const cb::BakedClip clips[] = {{"a", floats_of(a)}, {"b", floats_of(b)}};
  const cb::ClipBank bank = must(cb::ClipBank::build(tree_of({{"a"}, {.name = "b", .duration = 0}}), 1, clips));
  const std::vector<Slot> slots{{99, 0, not_a_number}, {0, 2, 0.3f}, {1, 3, 0}, {0, 1, 1}};
  CHECK(distance(pose_of(bank, slots, any_kernel()), {negated(turned(0.6, 2, 2))}) < rounding);
}

TEST_CASE("leaves share a bake by name, and a mirrored leaf takes the mirrored one", "[bank]") {
  const Pose left{turned(0, 0), turned(0, -4)}, right{turned(0, 0), turned(0, 4)};
  const cb::BakedClip clips[] = {{"side", floats_of(right), true}, {"unused"}, {"side", floats_of(left)}};
  const cb::BlendTree tree = tree_of({{"side"}, {.name = "side", .mirror = true}, {.name = "side", .duration = 2}});
  const cb::ClipBank bank = must(cb::ClipBank::build(tree, 1, clips));
  CHECK(pose_of(bank, {{0, 1, 0.5f}}, {})[0][0] == -2);
  CHECK(pose_of(bank, {{1, 1, 0.5f}}, {})[0][0] == 2);
  CHECK(pose_of(bank, {{2, 1, 0.5f}}, {})[0][0] == -1);
  CHECK(bank.memory_use() / (16 * sizeof(Joint)) == 4);  // Frames.
}

TEST_CASE("every kernel and layout gives the reference's poses, and touches nothing else", "[bank]") {
  const cb::Kernel kernel = any_kernel();
  const std::size_t joints = GENERATE(1, 3, 4, 5, 8, 9, 13, 16, 17, 41, 64);
  const std::size_t columns = 1 + joints % 8;
  constexpr std::size_t characters = 5;
  test::Random random(joints);
  const cb::ClipBank bank = random_bank(joints, random);
  const std::vector<Slot> slots = random_slots(characters, columns, random);
  for (const PoseLayout layout : pose_layouts) {
    CAPTURE(joints, layout);
    const std::size_t stride = bank.pose_size(layout) + 1;
    const Guarded memory((characters * stride - 1) * sizeof(float),
                         joints % 2 == 0 ? Guarded::Against::start : Guarded::Against::end);
    const std::span floats(reinterpret_cast<float*>(memory.data()), characters * stride - 1);
    const float untouched = floats[0];
    const cb::CrowdPoses out{floats, layout, stride * sizeof(float)};
    CHECK(test::allocations_in([&] { must(cb::sample_poses(bank, frame_of(slots, columns), out, {kernel})); }) == 0);
    for (std::size_t i = 0; i < characters; ++i) {
      const auto own = std::span(slots).subspan(i * columns, columns);
      const Pose pose = unpacked(&floats[i * stride], layout, joints);
      Pose expected = pose_of(bank, {own.begin(), own.end()}, must(cb::find_kernel("reference")));
      expected.resize(pose.size(), {0, 0, 0, 0, 0, 0, 1, 1, 1, 1});
      CHECK(distance(pose, expected) < rounding);
      if (i != 0) CHECK(floats[i * stride - 1] == untouched);
    }
  }
}

TEST_CASE("a list poses its characters alone, and threads change no bit", "[bank]") {
  constexpr std::uint32_t characters = 1500;
  test::Random random(1);
  const cb::ClipBank bank = random_bank(41, random);
  const std::vector<Slot> slots = random_slots(characters, 4, random);
  const cb::CrowdFrame frame = frame_of(slots, 4);
  const std::size_t size = bank.pose_size(PoseLayout::joints);
  std::vector<float> all(characters * size), threaded = all, some = all, some_threaded = all, expected = all;
  must(cb::sample_poses(bank, frame, {all}));
  must(cb::sample_poses_parallel(bank, frame, {threaded}));
  CHECK((all == threaded));

  std::vector<std::uint32_t> chosen;
  must(cb::sample_poses(bank, frame, chosen, {some}));
  for (std::uint32_t i = characters - 1; i > 2; i -= 3) {
    chosen.push_back(i);
    std::copy_n(&all[i * size], size, &expected[i * size]);
  }
  must(cb::sample_poses(bank, frame, chosen, {some}));
  must(cb::sample_poses_parallel(bank, frame, chosen, {some_threaded}));
  CHECK((some == expected));
  CHECK((some_threaded == expected));
}

TEST_CASE("an invalid character is counted and keeps its pose", "[bank]") {
  test::Random random(2);
  const cb::ClipBank bank = random_bank(1, random);
  const Slot slots[] = {{0, 1, 0}, GENERATE(from_range(bad_slots())), {1, 1, 0}};
  std::vector<float> poses(30, 7.0f);
  CHECK(must(cb::sample_poses(bank, frame_of(slots, 1), {poses})).invalid_inputs == 1);
  CHECK(std::ranges::count(poses, 7.0f) == 10);
  CHECK(std::ranges::count(std::span(poses).subspan(10, 10), 7.0f) == 10);
}

TEST_CASE("a bank that cannot be built names the cause and the place", "[bank]") {
  using cb::ErrorCode;
  const cb::BlendTree tree = tree_of({{"walk"}});
  Pose frames(6, turned(0));
  std::vector<cb::BakedClip> clips{{"walk", floats_of(frames)}};
  check_refused(cb::ClipBank::build(tree, 0, clips), ErrorCode::invalid_argument, "0 joints");
  check_refused(cb::ClipBank::build(tree, cb::max_joints + 1, clips), ErrorCode::limit_exceeded, "1 to 4096");
  check_refused(cb::ClipBank::build(tree, 4, clips), ErrorCode::invalid_argument, "\"walk\" has 60 floats");
  check_refused(cb::ClipBank::build(tree_of({{"walk"}, {"run"}}), 2, clips), ErrorCode::not_found,
                "leaf 1 plays clip \"run\"");
  check_refused(cb::ClipBank::build(tree_of({{.name = "walk", .mirror = true}}), 2, clips), ErrorCode::not_found,
                "mirrored clip \"walk\"");
  check_refused(cb::ClipBank::build(tree_of({{""}}), 2, clips), ErrorCode::invalid_argument, "leaf 0 has no name");
  frames[5][6] = 0;
  check_refused(cb::ClipBank::build(tree, 2, clips), ErrorCode::invalid_argument, "frame 2, joint 1: the rotation");
  frames[2][8] = not_a_number;
  check_refused(cb::ClipBank::build(tree, 2, clips), ErrorCode::invalid_argument, "frame 1, joint 0: component 8");
  clips[0].frames = {};
  check_refused(cb::ClipBank::build(tree, 2, clips), ErrorCode::invalid_argument, "has 0 floats");
  clips.push_back({"walk"});
  check_refused(cb::ClipBank::build(tree, 2, clips), ErrorCode::invalid_argument, "listed twice");
}

TEST_CASE("a refused sampling writes nothing", "[bank]") {
  using cb::ErrorCode;
  test::Random random(3);
  const cb::ClipBank bank = random_bank(2, random);
  const std::vector<Slot> slots = random_slots(3, 1, random);
  cb::CrowdFrame frame = frame_of(slots, 1);
  std::vector<float> poses(60);
  const std::uint32_t chosen[] = {0, 3};
  check_refused(cb::sample_poses(bank, frame, chosen, {poses}), ErrorCode::invalid_argument, "characters[1] is 3");
  check_refused(cb::sample_poses(bank, frame, {poses, PoseLayout::fours}), ErrorCode::size_mismatch,
                "room for 1 poses");
  check_refused(cb::sample_poses(bank, frame, {poses, PoseLayout::joints, 76}), ErrorCode::invalid_argument,
                "at least 80");
  check_refused(cb::sample_poses(bank, frame, {poses, PoseLayout::joints, 82}), ErrorCode::invalid_argument,
                "multiple of 4");
  check_refused(cb::sample_poses(bank, frame, {poses, PoseLayout::joints, SIZE_MAX - 3}), ErrorCode::size_mismatch,
                "room for 1");
  check_refused(cb::sample_poses(bank, frame, {poses, static_cast<PoseLayout>(3)}), ErrorCode::invalid_argument,
                "no PoseLayout");
  check_refused(cb::sample_poses(bank, {}, {poses}), ErrorCode::invalid_argument, "0 slots");
  frame.active_times = frame.active_times.slice(0, 2);
  check_refused(cb::sample_poses(bank, frame, {poses}), ErrorCode::size_mismatch, "active_times");
  CHECK(std::ranges::count(poses, 0.0f) == 60);
}

}  // namespace bank_test
