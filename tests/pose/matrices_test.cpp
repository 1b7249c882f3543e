// A crowd's matrices, from a bank and from a host's own poses.
#include <numeric>

#include "tests/pose/formula.hpp"
#include "tests/support/allocations.hpp"

namespace matrices_test {
namespace {

using namespace pose_test;
using cb::MatrixLayout;
using Floats = std::vector<float>;
using Indices = std::vector<std::uint32_t>;

/// Two whole vectors of the widest kernel, and a part of one.
constexpr std::size_t crowd_size = 35;
constexpr float untouched = -7;

/// The joints' errors are independent, so along a chain that is deeper than a person's they grow as a square root.
double slack_for(const Rig& rig) { return std::max(1.0, std::sqrt(static_cast<double>(rig.depth()) / 12)); }

Scene placed(Scene scene) {
  test::Random random(5);
  scene.placements = test::random_placements(scene.size(), 10 * scene.rig.unit, random);
  return scene;
}

bool same_floats(std::span<const float> a, std::span<const float> b) {
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size_bytes()) == 0;
}

/// The inverse of unpacked(). Spare joints in the last four are left alone.
void pack(const Pose& pose, cb::PoseLayout layout, float* floats) {
  const std::size_t width = layout == cb::PoseLayout::planes ? pose.size() : layout == cb::PoseLayout::fours ? 4 : 1;
  for (std::size_t j = 0; j < pose.size(); ++j) {
    for (std::size_t c = 0; c < cb::pose_components; ++c)
      floats[(j / width * cb::pose_components + c) * width + j % width] = pose[j][c];
  }
}

/// Rows of floats with `gap` more between them, and a guard page at one end.
class GuardedRows {
 public:
  GuardedRows(std::size_t rows, std::size_t width, std::size_t gap, Guarded::Against against)
      : width_(width),
        stride_(width + gap),
        memory_((rows * stride_ - gap) * sizeof(float), against),
        floats_(reinterpret_cast<float*>(memory_.data()), rows * stride_ - gap) {
    std::fill(floats_.begin(), floats_.end(), untouched);
  }

  std::span<float> floats() const { return floats_; }
  float* row(std::size_t index) const { return &floats_[index * stride_]; }
  std::size_t stride_bytes() const { return stride_ * sizeof(float); }

  bool gaps_are_untouched() const {
    for (std::size_t end = stride_; end < floats_.size(); end += stride_) {
      for (std::size_t at = end - stride_ + width_; at < end; ++at) {
        if (floats_[at] != untouched) return false;
      }
    }
    return true;
  }

 private:
  std::size_t width_;
  std::size_t stride_;
  Guarded memory_;
  std::span<float> floats_;
};

enum class Source { exact_bank, compact_bank, own_poses };

Source any_source() { return GENERATE(Source::exact_bank, Source::compact_bank, Source::own_poses); }

/// A scene's matrices by either call, in any of its four forms. Its own poses are those that an exact bank gave at
/// first.
struct Caller {
  Caller(Scene from, Source kind)
      : scene(std::move(from)),
        source(kind),
        bank(scene.rig.bank({source == Source::compact_bank ? cb::BankFormat::compact : cb::BankFormat::exact})),
        skeleton(scene.rig.skeleton()),
        poses(scene.size() * bank.pose_size(cb::PoseLayout::joints)) {
    must(cb::sample_poses(bank, scene.frame(), {poses}));
  }

  /// `rest` is the arguments after the skeleton. Returns the count of invalid characters.
  template <class... Rest>
  std::size_t serial(const Rest&... rest) const {
    return must(source == Source::own_poses ? cb::poses_to_matrices({poses}, skeleton, rest...)
                                            : cb::sample_matrices(scene.layers(bank), skeleton, rest...))
        .invalid_inputs;
  }

  template <class... Rest>
  std::size_t parallel(const Rest&... rest) const {
    return must(source == Source::own_poses ? cb::poses_to_matrices_parallel({poses}, skeleton, rest...)
                                            : cb::sample_matrices_parallel(scene.layers(bank), skeleton, rest...))
        .invalid_inputs;
  }

  cb::CrowdMatrices into(Floats& floats) const { return {.floats = floats, .placements = scene.placements}; }
  Floats blank() const { return Floats(scene.floats(), untouched); }
  std::size_t row_size() const { return scene.floats() / scene.size(); }

  Floats all(cb::Kernel kernel = {}) const {
    Floats floats = blank();
    CHECK(serial(into(floats), cb::Options{kernel}) == 0);
    return floats;
  }

  /// The rows of `floats` for the chosen characters, and blank ones for the others.
  Floats only(const Floats& floats, const Indices& chosen) const {
    Floats kept = blank();
    for (const std::uint32_t i : chosen) std::copy_n(&floats[i * row_size()], row_size(), &kept[i * row_size()]);
    return kept;
  }

  Scene scene;
  Source source;
  cb::ClipBank bank;
  cb::Skeleton skeleton;
  Floats poses;
};

}  // namespace

TEST_CASE("a matrix is placement * parent * translation * rotation * scale * offset", "[matrices]") {
  // The root doubles x and then makes a quarter turn about z. The child is one along the root's x, and halves z.
  const float half = std::sqrt(0.5f);
  const Pose pose{{1, 0, 0, 0, 0, 0, 1, 1, 1, 0.5f}, {0, 0, 3, 0, 0, half, half, 2, 1, 1}};
  Rig rig({.joints = 2});
  rig.parents = {1, -1};
  rig.outputs = {{0, {1, 0, 0, 0, 0, 1, 0, 4, 0, 0, 1, 0}}};
  rig.clips = {pose, pose, pose};
  Scene scene(rig, 1, 1);
  scene.placements = {{0, 0, 1, 10, 1, 0, 0, 20, 0, 1, 0, 30}};
  const float by_hand[] = {0, 0, 0.5f, 13, 0, -1, 0, 16, 2, 0, 0, 32};
  CHECK(matrix_error(by_hand, MatrixLayout::rows_3x4, scene.matrices()[0], 1) < 1e-6);
  check_scene(scene);
}

TEST_CASE("a person's matrices are within the promise, in metres and in centimetres", "[matrices][heavy]") {
  const float unit = GENERATE(1.0f, 100.0f);
  const auto [joints, translations, scales] =
      GENERATE(table<std::size_t, std::size_t, std::size_t>({{41, 1, 0}, {53, 16, 0}, {41, 4, 6}}));
  CAPTURE(unit, joints, scales);
  const Rig rig({.joints = joints, .unit = unit, .moving_translations = translations, .moving_scales = scales});
  check_scene({rig, crowd_size, 4});
}

TEST_CASE("1 to 8 slots blend, wherever the spare ones are", "[matrices]") {
  const std::size_t columns = GENERATE(range(1, 9));
  CAPTURE(columns);
  Scene scene(Rig({.joints = 26, .shuffled = true, .moving_scales = columns % 2 * 3, .seed = columns}), 17, columns);
  // Times at and past both ends, and weights of any size.
  const Slot odd[] = {{2, 1e30f, 0}, {2, 1e-30f, 1}, {1, 1, -1e30f}, {1, 3e38f, 1e30f}};
  for (std::size_t i = 0; i < std::size(odd); ++i) {
    std::fill_n(&scene.slots[i * columns], columns, Slot{});
    scene.slots[i * columns] = scene.slots[(i + 1) * columns - 1] = odd[i];
  }
  // One more has no spare slot.
  for (std::uint32_t slot = 0; slot < columns; ++slot)
    scene.slots[std::size(odd) * columns + slot] = {slot % 3, 1, 0.11f * static_cast<float>(slot)};
  check_scene(placed(scene));
}

TEST_CASE("the rounding of equal slots does not add up", "[matrices]") {
  const std::size_t columns = GENERATE(3, 4, 8);
  CAPTURE(columns);
  Scene scene(Rig(), 40, columns);
  for (std::size_t i = 0; i < scene.slots.size(); ++i) {
    scene.slots[i] = {2, 1, 0.0247f * static_cast<float>(i - i % columns) / static_cast<float>(columns)};
  }
  check_scene(scene);
}

TEST_CASE("skeletons of every shape and size give the formula's matrices", "[matrices]") {
  const std::size_t joints = GENERATE(1, 16, 17, 65, 81, 200);
  const auto shape = GENERATE(RigShape::chain, RigShape::bush, RigShape::binary, RigShape::comb, RigShape::forest);
  const std::size_t variant = joints + static_cast<std::size_t>(shape);
  CAPTURE(joints, shape);
  const Rig rig({.joints = joints, .shape = shape, .shuffled = variant % 3 != 0, .moving_scales = variant % 2 * 3});
  check_scene({rig, 3, 2}, slack_for(rig));
}

TEST_CASE("the largest skeletons give the formula's matrices", "[matrices][heavy]") {
  const auto [shape, shuffled, moving] = GENERATE(table<RigShape, bool, std::size_t>({{RigShape::chain, true, 4},
                                                                                      {RigShape::comb, false, 0},
                                                                                      {RigShape::bush, true, 400},
                                                                                      {RigShape::binary, false, 1}}));
  CAPTURE(shape);
  Rig rig({.joints = cb::max_joints,
           .shape = shape,
           .shuffled = shuffled,
           .moving_translations = moving,
           .moving_scales = moving});
  if (shape == RigShape::chain || shape == RigShape::comb) rig.thin_outputs(101);
  const Caller own(placed({rig, 2, 2}), Source::own_poses);
  const double slack = slack_for(rig);
  check_scene(own.scene, slack);
  const auto expected = own.scene.matrices();
  for (const cb::Kernel& kernel : cb::kernels()) {
    CAPTURE(kernel.name());
    Floats floats = own.all(kernel);
    CHECK(matrix_error({floats}, expected, 1) <= slack * promised_error(cb::BankFormat::exact));
  }
}

TEST_CASE("outputs may repeat joints, omit them and come in any order", "[matrices]") {
  const std::size_t joints = GENERATE(41, 200);
  const std::size_t outputs = GENERATE(1, 5, 300);
  CAPTURE(joints, outputs);
  Rig rig({.joints = joints, .shuffled = true, .moving_scales = 3});
  test::Random random(outputs);
  rig.outputs.clear();
  for (const cb::Affine& offset : test::random_placements(outputs, 0.5f, random)) {
    rig.outputs.push_back({static_cast<std::uint32_t>(random.below(joints))});
    if (random.below(3) != 0) rig.outputs.back().offset = offset;
  }
  CHECK(rig.skeleton().joint_count() == joints);
  CHECK(rig.skeleton().output_count() == outputs);
  check_scene({rig, 3, 2});
}

TEST_CASE("both layouts and any stride touch only the matrices, and nothing is allocated", "[matrices]") {
  const auto [characters, joints] =
      GENERATE(table<std::size_t, std::size_t>({{1, 1}, {7, 17}, {16, 4}, {17, 5}, {9, 90}}));
  const auto against = GENERATE(Guarded::Against::start, Guarded::Against::end);
  const Scene scene(Rig({.joints = joints}), characters, 3);
  const Caller caller(against == Guarded::Against::end ? placed(scene) : scene, any_source());
  const auto expected = caller.scene.matrices();
  const double promise =
      promised_error(caller.source == Source::compact_bank ? cb::BankFormat::compact : cb::BankFormat::exact);
  const Guarded placements(caller.scene.placements.size() * sizeof(cb::Affine), against);
  auto* const first_placement = reinterpret_cast<cb::Affine*>(placements.data());
  std::copy(caller.scene.placements.begin(), caller.scene.placements.end(), first_placement);
  for (const cb::Kernel& kernel : cb::kernels()) {
    for (const MatrixLayout layout : {MatrixLayout::rows_3x4, MatrixLayout::columns_4x4}) {
      for (const std::size_t gap : {0, 3}) {
        CAPTURE(characters, joints, against, caller.source, kernel.name(), layout, gap);
        const GuardedRows rows(characters, joints * floats_in(layout), gap, against);
        const cb::CrowdMatrices out{rows.floats(),
                                    layout,
                                    gap == 0 ? 0 : rows.stride_bytes(),
                                    {first_placement, caller.scene.placements.size()}};
        CHECK(test::allocations_in([&] { caller.serial(out, cb::Options{kernel}); }) == 0);
        CHECK(matrix_error(out, expected, 1) <= promise);
        CHECK(rows.gaps_are_untouched());
      }
    }
  }
}

TEST_CASE("placements may be a field of a struct, run backwards, or be one for all", "[matrices]") {
  Caller caller(placed({Rig({.joints = 5}), 19, 2}), any_source());
  const cb::Kernel kernel = any_kernel();
  struct Agent {
    float speed;
    cb::Affine placement;
  };
  std::vector<Agent> agents;
  for (const cb::Affine& placement : caller.scene.placements) agents.push_back({not_a_number, placement});
  const std::vector<cb::Affine> reversed(caller.scene.placements.rbegin(), caller.scene.placements.rend());
  const auto with = [&](cb::Strided<const cb::Affine> placements) {
    Floats floats = caller.blank();
    caller.serial(cb::CrowdMatrices{.floats = floats, .placements = placements}, cb::Options{kernel});
    return floats;
  };
  CHECK(same_floats(with({agents, &Agent::placement}), caller.all(kernel)));
  CHECK(
      same_floats(with({&reversed.back(), reversed.size(), -std::ptrdiff_t{sizeof(cb::Affine)}}), caller.all(kernel)));
  caller.scene.placements.assign(reversed.size(), reversed[0]);
  CHECK(same_floats(with({reversed.data(), reversed.size(), 0}), caller.all(kernel)));
}

TEST_CASE("a list writes its characters alone, with the bits that they have among any neighbours", "[matrices]") {
  const std::size_t joints = GENERATE(19, 100);
  const Caller caller(placed({Rig({.joints = joints, .moving_scales = joints % 2}), crowd_size, 8}), any_source());
  Indices backwards(crowd_size - 2);
  std::iota(backwards.rbegin(), backwards.rend(), 1);
  for (const cb::Kernel& kernel : cb::kernels()) {
    const Floats all = caller.all(kernel);
    for (const Indices& chosen : {Indices{}, Indices{34}, Indices{20, 3, 20, 0, 9}, backwards}) {
      CAPTURE(joints, caller.source, kernel.name(), chosen);
      Floats some = caller.blank();
      CHECK(caller.serial(chosen, caller.into(some), cb::Options{kernel}) == 0);
      CHECK(same_floats(some, caller.only(all, chosen)));
    }
  }
}

TEST_CASE("a character has the same bits alone, and wherever its spare slots are", "[matrices]") {
  const Caller crowd(placed({Rig({.joints = 19, .moving_scales = 2}), crowd_size, 6}),
                     GENERATE(Source::exact_bank, Source::compact_bank));
  const cb::Kernel kernel = any_kernel();
  const Floats all = crowd.all(kernel);
  Caller alone = crowd;
  for (std::size_t i = 0; i < crowd_size; ++i) {
    const auto own = std::span(crowd.scene.slots).subspan(i * crowd.scene.columns, crowd.scene.columns);
    alone.scene.slots.assign(own.begin(), own.end());
    std::erase_if(alone.scene.slots, [](const Slot& slot) { return slot.weight == 0; });
    alone.scene.columns = alone.scene.slots.size();
    alone.scene.placements = {crowd.scene.placements[i]};
    CAPTURE(crowd.source, i);
    CHECK(same_floats(alone.all(kernel), std::span(all).subspan(i * crowd.row_size(), crowd.row_size())));
  }
}

TEST_CASE("threads change no bit of the matrices, and add up their counts", "[matrices]") {
  constexpr std::uint32_t characters = 1501;
  Caller caller(placed({Rig({.joints = 23}), characters, 4}), any_source());
  Indices chosen;
  for (std::uint32_t i = characters - 1; i > 2; i -= 3) chosen.push_back(i);
  for (const std::size_t i : {1, 3, 750, 1500}) caller.scene.placements[i][0] = not_a_number;
  Floats all = caller.blank(), threaded = all, some = all;
  CAPTURE(caller.source);
  CHECK(caller.serial(caller.into(all)) == 4);
  CHECK(caller.parallel(caller.into(threaded)) == 4);
  CHECK(caller.parallel(chosen, caller.into(some)) == 3);
  CHECK(same_floats(threaded, all));
  CHECK(same_floats(some, caller.only(all, chosen)));
}

TEST_CASE("an invalid character is counted and keeps its matrices, and its neighbours do not change", "[matrices]") {
  const std::size_t joints = GENERATE(5, 100);
  Caller caller(placed({Rig({.joints = joints}), 70, 1}), any_source());
  const cb::Kernel kernel = any_kernel();
  const Floats all = caller.all(kernel);
  const std::vector<Slot> slots = bad_slots();
  const std::size_t pose_size = caller.poses.size() / caller.scene.size();
  Indices valid;
  for (std::uint32_t i = 0; i < caller.scene.size(); ++i) {
    const float bad = i % 2 == 0 ? not_a_number : i % 4 == 1 ? infinity : -infinity;
    // Every third character and a run of whole vectors are invalid, some of them twice over.
    const bool bad_pose = i % 3 == 0 || (i >= 16 && i < 32);
    const bool bad_placement = i >= 44 && i < 56;
    if (bad_pose) {
      caller.scene.slots[i] = slots[i % slots.size()];
      caller.poses[i * pose_size + (pose_size - 1 + i * 37) % pose_size] = bad;
    }
    if (bad_placement) caller.scene.placements[i][i % 12] = bad;
    if (!bad_pose && !bad_placement) valid.push_back(i);
  }
  CAPTURE(joints, caller.source);
  Floats found = caller.blank();
  CHECK(caller.serial(caller.into(found), cb::Options{kernel}) == caller.scene.size() - valid.size());
  CHECK(same_floats(found, caller.only(all, valid)));

  found = caller.blank();
  CHECK(caller.serial(Indices{3, 1, 44}, caller.into(found), cb::Options{kernel}) == 2);
  CHECK(same_floats(found, caller.only(all, {1})));
}

TEST_CASE("a host's poses give the formula's matrices in every layout, whatever their rotations' lengths",
          "[matrices]") {
  const std::size_t joints = GENERATE(1, 4, 17, 41, 65, 200);
  constexpr std::size_t characters = 9;
  const Rig rig({.joints = joints, .shuffled = true, .moving_scales = 5});
  const cb::Skeleton skeleton = rig.skeleton();
  const cb::ClipBank bank = rig.bank();
  std::vector<Pose> poses;
  std::vector<std::vector<TrueMatrix>> expected;
  for (std::size_t i = 0; i < characters; ++i) {
    const auto frame = std::span(rig.clips[2]).subspan(i * joints, joints);
    Pose& pose = poses.emplace_back(frame.begin(), frame.end());
    constexpr float lengths[] = {1, 0, 0.5f, 3, 1e-6f, 1e6f, -1};
    for (std::size_t j = 0; j < joints; ++j) {
      for (std::size_t c = 3; c < 7; ++c) pose[j][c] *= lengths[(i + j) % std::size(lengths)];
    }
    pose[0][7 + i % 3] *= i % 2 == 0 ? -1.0f : 0.0f;  // Mirrored, or flat.
    expected.push_back(true_matrices(rig, true_pose(pose)));
  }
  for (const cb::PoseLayout layout : pose_layouts) {
    for (const auto against : {Guarded::Against::start, Guarded::Against::end}) {
      const std::size_t gap = against == Guarded::Against::start ? 0 : 1;
      const GuardedRows rows(characters, bank.pose_size(layout), gap, against);
      std::fill(rows.floats().begin(), rows.floats().end(), not_a_number);  // Gaps and spare joints mean nothing.
      for (std::size_t i = 0; i < characters; ++i) pack(poses[i], layout, rows.row(i));
      for (const cb::Kernel& kernel : cb::kernels()) {
        CAPTURE(joints, layout, gap, kernel.name());
        Floats floats(characters * joints * 12, not_a_number);
        const cb::ConstCrowdPoses in{rows.floats(), layout, gap == 0 ? 0 : rows.stride_bytes()};
        CHECK(must(cb::poses_to_matrices(in, skeleton, {floats}, {kernel})).invalid_inputs == 0);
        CHECK(matrix_error({floats}, expected, 1) <= promised_error(cb::BankFormat::exact));
      }
    }
  }
}

}  // namespace matrices_test
