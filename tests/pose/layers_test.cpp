// Masked and additive layers over a base.
#include "tests/pose/layered.hpp"

namespace layers_test {
namespace {

using namespace pose_test;
using cb::ErrorCode;
using cb::Layering;
using Floats = std::vector<float>;
using Indices = std::vector<std::uint32_t>;

/// Two blocks of the widest kernel, and a part of one.
constexpr std::size_t crowd_size = 35;
constexpr float untouched = -7;

Layering either_layering() { return GENERATE(Layering::replace, Layering::add); }

/// The largest difference in a component, with a rotation under its nearer sign. Infinite if one is NaN.
double pose_error(const Pose& found, const TruePose& expected) {
  double largest = 0;
  for (std::size_t j = 0; j < expected.size(); ++j) {
    TrueJoint gap;
    std::copy(found[j].begin(), found[j].end(), gap.begin());
    add_share(gap, expected[j], -1, TrueJoint(gap));
    for (const double part : gap) largest = std::isnan(part) ? infinity : std::max(largest, std::abs(part));
  }
  return largest;
}

/// Holds poses and matrices to the formulas, on every kernel and in each mix of formats. The poses take the layouts in
/// turn.
void check_layers(const Layered& layered, std::span<const Formats> mixes = format_mixes) {
  const Scene& base = layered.base;
  const std::vector<TruePose> poses = layered.poses();
  std::vector<std::vector<TrueMatrix>> matrices(poses.size());
  for (std::size_t i = 0; i < poses.size(); ++i) {
    matrices[i] = base.placements.empty() ? true_matrices(base.rig, poses[i])
                                          : true_matrices(base.rig, poses[i], base.placements[i]);
  }
  const cb::Skeleton skeleton = base.rig.skeleton();
  std::size_t turn = 0;
  for (const Formats formats : mixes) {
    const LayerStack stack(layered, formats);
    const double promise = promised_layered_error(formats != all_exact);
    const cb::PoseLayout layout = pose_layouts[turn++ % std::size(pose_layouts)];
    const std::size_t pose_size = stack.layers[0].bank->pose_size(layout);
    for (const cb::Kernel& kernel : cb::kernels()) {
      CAPTURE(formats, layout, kernel.name());
      Floats floats(base.floats(), not_a_number);
      const cb::CrowdMatrices out{.floats = floats, .placements = base.placements};
      CHECK(must(cb::sample_matrices(stack.layers, skeleton, out, {kernel})).invalid_inputs == 0);
      CHECK(matrix_error(out, matrices, 1) <= promise);

      floats.assign(base.size() * pose_size, not_a_number);
      CHECK(must(cb::sample_poses(stack.layers, {floats, layout}, {kernel})).invalid_inputs == 0);
      double largest = 0;
      for (std::size_t i = 0; i < poses.size(); ++i)
        largest = std::max(largest, pose_error(unpacked(&floats[i * pose_size], layout, layered.joints()), poses[i]));
      CHECK(largest <= promise);
    }
  }
}

/// A row for each character: its pose, and then its matrices.
class Results {
 public:
  explicit Results(const Scene& base)
      : skeleton_(base.rig.skeleton()),
        pose_size_(skeleton_.joint_count() * cb::pose_components),
        width_(pose_size_ + skeleton_.output_count() * 12),
        floats_(base.size() * width_, untouched) {}

  /// `chosen` is nothing, or a list. Returns the count of invalid characters.
  template <class... Chosen>
  std::size_t serial(std::span<const cb::PoseLayer> layers, cb::Kernel kernel, const Chosen&... chosen) {
    return agreed(cb::sample_poses(layers, chosen..., poses(), {kernel}),
                  cb::sample_matrices(layers, skeleton_, chosen..., matrices(), {kernel}));
  }

  template <class... Chosen>
  std::size_t parallel(std::span<const cb::PoseLayer> layers, cb::Kernel kernel, const Chosen&... chosen) {
    return agreed(cb::sample_poses_parallel(layers, chosen..., poses(), {kernel}),
                  cb::sample_matrices_parallel(layers, skeleton_, chosen..., matrices(), {kernel}));
  }

  /// Checks that all eight calls are refused, and write nothing.
  void check_refuses(std::span<const cb::PoseLayer> layers, ErrorCode code, std::string_view text) {
    const Indices first{0};
    for (const auto& result :
         {cb::sample_poses(layers, poses()), cb::sample_poses(layers, first, poses()),
          cb::sample_poses_parallel(layers, poses()), cb::sample_poses_parallel(layers, first, poses()),
          cb::sample_matrices(layers, skeleton_, matrices()), cb::sample_matrices(layers, skeleton_, first, matrices()),
          cb::sample_matrices_parallel(layers, skeleton_, matrices()),
          cb::sample_matrices_parallel(layers, skeleton_, first, matrices())})
      check_refused(result, code, text);
    CHECK(floats_ == Floats(floats_.size(), untouched));
  }

  void blank(std::size_t character) { std::fill_n(&floats_[character * width_], width_, untouched); }

  /// The characters whose bits are not the same in both.
  Indices differing(const Results& other) const {
    Indices found;
    for (std::uint32_t i = 0; i * width_ < floats_.size(); ++i) {
      if (std::memcmp(&floats_[i * width_], &other.floats_[i * width_], width_ * sizeof(float)) != 0)
        found.push_back(i);
    }
    return found;
  }

 private:
  cb::CrowdPoses poses() { return {.floats = floats_, .stride = width_ * sizeof(float)}; }
  cb::CrowdMatrices matrices() {
    return {.floats = std::span(floats_).subspan(pose_size_), .stride = width_ * sizeof(float)};
  }

  static std::size_t agreed(const cb::CallResult<cb::Report>& poses, const cb::CallResult<cb::Report>& matrices) {
    CHECK(must(poses).invalid_inputs == must(matrices).invalid_inputs);
    return must(poses).invalid_inputs;
  }

  cb::Skeleton skeleton_;
  std::size_t pose_size_;
  std::size_t width_;
  Floats floats_;
};

Results results_of(const Layered& layered, Formats formats, cb::Kernel kernel, std::size_t invalid = 0) {
  Results results(layered.base);
  CHECK(results.serial(LayerStack(layered, formats).layers, kernel) == invalid);
  return results;
}

/// One character of one joint, whose every clip has these frames, at the end of its first clip.
Scene lone_joint(const Pose& frames) {
  Rig rig({.joints = 1});
  rig.outputs = {{0}};
  rig.clips = {frames, frames, frames};
  return {rig, {{0, 1, 1}}, 1};
}

void check_by_hand(const Layered& layered, const Joint& by_hand) {
  CHECK(pose_error({by_hand}, layered.poses()[0]) < 1e-6);
  check_layers(layered);
}

/// Of one joint: how far apart two translations are, and two rotations as unit quaternions.
std::array<double, 2> gaps_between(const Joint& a, const Joint& b) {
  TrueJoint gap = true_joint(a);
  add_share(gap, true_joint(b), -1, true_joint(a));
  return {std::hypot(gap[0], gap[1], gap[2]), std::sqrt(rotation_dot(gap, gap))};
}

/// For each joint, the most that gaps_between() may give a second, when `clip` of 1 s fades in or out over itself.
std::vector<std::array<double, 2>> explained_speeds(const Pose& clip, std::size_t joints, double fade) {
  // Normalising speeds a rotation up in the middle of a blend, by less than this for those of a Rig.
  constexpr double normalising = 1.2;
  const std::size_t frames = clip.size() / joints;
  const auto intervals = static_cast<double>(frames - 1);
  std::vector<std::array<double, 2>> speeds(joints);
  for (std::size_t j = 0; j < joints; ++j) {
    for (std::size_t part = 0; part < 2; ++part) {
      double step = 0;
      double range = 0;
      for (std::size_t a = j; a < clip.size(); a += joints) {
        for (std::size_t b = a + joints; b < clip.size(); b += joints) {
          range = std::max(range, gaps_between(clip[a], clip[b])[part]);
          if (b == a + joints) step = std::max(step, gaps_between(clip[a], clip[b])[part]);
        }
      }
      speeds[j][part] = (part == 0 ? 1 : normalising) * (2 * step * intervals + range / fade);
    }
  }
  return speeds;
}

}  // namespace

TEST_CASE("a difference turns a joint about its own axes, moves it, and multiplies its scale", "[layers]") {
  const float half = std::sqrt(0.5f);
  const Scene base = lone_joint({{1, 2, 3, 0, half, 0, half, 1, 0.5f, 1}});
  const Joint reference{1, 1, 1, 0, 0, 0, 1, 2, 2, 4};
  const Joint pose{1.5f, 1, 0, half, 0, 0, half, 1, 4, 4};
  const Joint sum{1.5f, 2, 2, 0.5f, 0.5f, -0.5f, 0.5f, 0.5f, 1, 1};
  check_by_hand({base, {{lone_joint({reference, pose}), Layering::add}}}, sum);
  check_by_hand({base, {{.scene = lone_joint({pose}), .layering = Layering::add, .reference = {reference}}}}, sum);
  // A clip of one pose is its own reference.
  check_by_hand({base, {{lone_joint({pose}), Layering::add}}}, base.rig.clips[0][0]);
}

TEST_CASE("a layer's amount is its clips' share times its weight times its mask", "[layers]") {
  Overlay overlay{lone_joint({negated({8, 0, 0, 1, 0, 0, 1e-3f, 3, 1, 1})}), Layering::replace, {0.5f}, {0.5f}};
  overlay.scene.rig.clips[1].clear();
  overlay.scene.slots = {{0, 1, 0}, {1, 1, 0}};
  overlay.scene.columns = 2;
  const Scene base = lone_joint({{0, 0, 0, 0.8f, 0, 0, 0.6f, 1, 1, 1}});
  const float x = 0.875f * 0.8f + 0.125f;
  const float w = 0.875f * 0.6f + 0.125f * 1e-3f;
  check_by_hand({base, {overlay}}, {1, 0, 0, x / std::hypot(x, w), 0, 0, w / std::hypot(x, w), 1.25f, 1, 1});
}

TEST_CASE("one layer is within the promise, with and without a mask, weights and an empty clip", "[layers][heavy]") {
  const Rig rig({.joints = 25});
  Layered layered{{rig, 19, 4}, {plain_overlay(rig, either_layering(), 19)}};
  Overlay& overlay = layered.overlays[0];
  test::Random random(1);
  const int extra = GENERATE(range(0, 5));
  CAPTURE(overlay.layering, extra);
  if (extra == 1) overlay.mask = must(rig.skeleton().mask_from(2, 2));
  if (extra == 2) overlay.weights = random_factors(19, random);
  if (extra == 3) overlay.scene.rig.clips[0].clear();
  // A bank that replaces must not read it.
  if (extra == 4) overlay.reference.assign(rig.clips[1].end() - 25, rig.clips[1].end());
  check_layers(layered);
}

TEST_CASE("up to eight layers apply in order, in any mix of formats", "[layers][heavy]") {
  const std::size_t count = GENERATE(1, 3, cb::max_layers);
  CAPTURE(count);
  Layered layered = random_layers(Rig({.shuffled = true}), crowd_size, count);
  test::Random random(2);
  layered.base.placements = test::random_placements(crowd_size, 10, random);
  check_layers(layered);
}

TEST_CASE("layers hold for many characters and for many joints", "[layers]") {
  const auto [joints, characters] = GENERATE(table<std::size_t, std::size_t>({{3, 531}, {81, 19}, {203, 9}}));
  CAPTURE(joints, characters);
  const Rig rig({.joints = joints, .shuffled = true, .moving_translations = joints / 2, .moving_scales = 1});
  Layered layered = random_layers(rig, characters, 4);
  // Whole groups of joints are masked out.
  std::fill_n(layered.overlays[0].mask.begin(), joints / 2, 0.0f);
  std::fill_n(layered.overlays[1].mask.rbegin(), joints / 2, 0.0f);
  check_layers(layered);
}

TEST_CASE("a scale or a moving translation may be in one layer alone", "[layers]") {
  const std::size_t moving = GENERATE(0, 1, 2);
  CAPTURE(moving);
  const auto rig_of = [&](std::size_t layer) {
    const std::size_t joints = layer == moving ? 5 : 0;
    Rig rig({.joints = 25, .moving_translations = joints, .moving_scales = joints});
    if (layer == moving) return rig;
    for (Pose& clip : rig.clips) {
      for (Joint& joint : clip) std::fill(joint.begin() + 7, joint.end(), 1.0f);  // Not even noise.
    }
    return rig;
  };
  Layered layered{{rig_of(0), 19, 2},
                  {plain_overlay(rig_of(1), Layering::replace, 19, 1), plain_overlay(rig_of(2), Layering::add, 19, 2)}};
  test::Random random(3);
  for (Overlay& overlay : layered.overlays) overlay.weights = random_factors(19, random);
  check_layers(layered);
}

TEST_CASE("a layer that shows nothing leaves the base as it is", "[layers]") {
  const Rig rig({.joints = 19, .moving_scales = 2});
  const Layered alone{{rig, 19, 4}};
  Layered layered{alone.base, {plain_overlay(rig, either_layering(), 19)}};
  Overlay& overlay = layered.overlays[0];
  SECTION("its bank has only empty clips") { overlay.scene.rig.clips.assign(3, {}); }
  SECTION("only an empty clip plays") {
    overlay.scene.rig.clips[2].clear();
    for (Slot& slot : overlay.scene.slots) slot.clip = 2;
  }
  SECTION("its weights are 0, so that its slots are not read") {
    overlay.weights.assign(19, 0);
    for (Slot& slot : overlay.scene.slots) slot = {UINT32_MAX, not_a_number, not_a_number};
  }
  check_layers(layered);
  // An exact bank's poses without layers have a kernel of their own, which rounds differently.
  for (const cb::Kernel& kernel : cb::kernels()) {
    for (const Formats formats : {all_compact, Formats{1}}) {
      CAPTURE(overlay.layering, kernel.name(), formats);
      CHECK(results_of(layered, formats, kernel).differing(results_of(alone, formats, kernel)).empty());
    }
  }
}

TEST_CASE("a character's bits do not depend on its neighbours, on a list or on threads", "[layers]") {
  // The first spans two sorted runs, and the last two threads' tasks.
  const auto [joints, size, formats] =
      GENERATE(table<std::size_t, std::uint32_t, Formats>({{5, 300, 0x55}, {5, 35, all_exact}, {83, 70, all_compact}}));
  // Only the last layer has scales, so that most characters have a neighbour who needs them and they do not.
  Layered layered = random_layers(Rig({.joints = joints}), size, 4);
  layered.overlays[2].scene.rig = Rig({.joints = joints, .moving_scales = 2});
  layered.base.rig.thin_outputs(1 + joints / 8);
  const LayerStack stack(layered, formats);
  Indices some;
  for (std::uint32_t i = size; i-- > 0;) {
    if (i % 7 != 3) some.push_back(i);
  }
  for (const cb::Kernel& kernel : cb::kernels()) {
    CAPTURE(joints, formats, kernel.name());
    Results together(layered.base);
    Results threaded = together, listed = together, both = together;
    together.serial(stack.layers, kernel);
    threaded.parallel(stack.layers, kernel);
    CHECK(threaded.differing(together).empty());
    listed.serial(stack.layers, kernel, some);
    both.parallel(stack.layers, kernel, some);
    CHECK(both.differing(listed).empty());
    for (std::uint32_t i = 3; i < size; i += 7) {
      threaded.blank(i);
      both.serial(stack.layers, kernel, Indices{i});
    }
    CHECK(listed.differing(threaded).empty());
    CHECK(both.differing(together).empty());
  }
}

TEST_CASE("a bad weight or slot in a layer spoils that character alone, and is counted once", "[layers]") {
  const Layered good = random_layers(Rig({.joints = 5}), crowd_size, 3);
  Layered bad = good;
  Indices spoilt;
  const auto next = [&] { return spoilt.emplace_back(static_cast<std::uint32_t>(2 * spoilt.size() + 1)); };
  for (const float weight : {-0.01f, 1.01f, not_a_number, infinity, -infinity}) {
    const std::uint32_t i = next();
    bad.overlays[spoilt.size() % 2].weights[i] = weight;
  }
  bad.overlays[0].weights[spoilt[0]] = 2;
  for (const Slot& slot : bad_slots()) {
    const std::uint32_t i = next();
    Overlay& overlay = bad.overlays[spoilt.size() % 2];
    overlay.weights[i] = 0.5f;
    std::fill_n(&overlay.scene.slots[i * overlay.scene.columns], overlay.scene.columns, slot);
  }
  bad.base.slots[next() * bad.base.columns].weight = -1;
  for (const cb::Kernel& kernel : cb::kernels()) {
    for (const Formats formats : {all_exact, all_compact}) {
      CAPTURE(kernel.name(), formats);
      Results expected = results_of(good, formats, kernel);
      for (const std::uint32_t i : spoilt) expected.blank(i);
      CHECK(results_of(bad, formats, kernel, spoilt.size()).differing(expected).empty());
    }
  }
}

TEST_CASE("a layer that fades in or out of its empty state is no faster than its clips and its fade",
          "[layers][heavy]") {
  constexpr std::size_t joints = 9;
  constexpr std::size_t size = 5;
  constexpr float fade = 0.2f;
  constexpr float dt = 1 / 120.0f;
  const Layering layering = either_layering();
  const cb::BankFormat format = GENERATE(cb::BankFormat::exact, cb::BankFormat::compact);
  const cb::Kernel kernel = any_kernel();
  const Rig rig({.joints = joints});
  const cb::BlendSpaceDesc states{
      .algorithm = cb::Algorithm::states,
      .parameters = {"state", ""},
      .clips = {{.name = "none", .fade = fade}, {.name = "wave", .loop = cb::Loop::once, .fade = fade}}};
  cb::Crowd crowd = test::make_crowd(states, {.playing = 8, .fade_restarts = true}, size);
  const cb::BakedClip bakes[] = {{"none"}, {"wave", floats_of(rig.clips[1])}};
  const cb::ClipBank upper = must(cb::ClipBank::build(crowd.tree(), joints, bakes, {format, layering}));
  const cb::ClipBank base = rig.bank({format});
  const auto speeds = explained_speeds(rig.clips[1], joints, fade);
  const double rounding = format == cb::BankFormat::exact ? 1e-6 : 3e-4;

  test::Random random(4);
  Pose before;
  double nearest = 0;
  for (int frame = 0; frame < 120; ++frame) {
    for (std::size_t i = 0; i < size; ++i) {
      if (random.below(12) == 0) must(crowd.set(must(crowd.character_at(i)), {0}, random.below(2) == 0 ? 0 : 1));
    }
    must(crowd.update(dt));
    const std::vector<Slot> backwards(size, {1, 1, 1 - static_cast<float>(frame) * dt});
    const cb::PoseLayer layers[] = {{&base, frame_of(backwards, 1)}, {&upper, crowd.frame()}};
    Pose now(size * joints);
    must(cb::sample_poses(layers, {{now[0].data(), now.size() * cb::pose_components}}, {kernel}));
    for (std::size_t at = 0; at < before.size(); ++at) {
      const auto gaps = gaps_between(before[at], now[at]);
      for (std::size_t part = 0; part < 2; ++part)
        nearest = std::max(nearest, gaps[part] / (speeds[at % joints][part] * dt + rounding));
    }
    before = now;
  }
  CAPTURE(layering, format, kernel.name());
  CHECK(nearest <= 1);
  CHECK(nearest > 0.4);  // The bound is near enough to mean something.
}

TEST_CASE("a compact bank of differences is as small as one of poses, in any unit", "[layers]") {
  const Rig rig({.unit = GENERATE(1.0f, 100.0f)});
  const std::size_t of_differences = rig.bank({cb::BankFormat::compact, Layering::add}).memory_use();
  CHECK(of_differences <= rig.bank({cb::BankFormat::compact}).memory_use());
  CHECK(of_differences < rig.bank({cb::BankFormat::exact, Layering::add}).memory_use() / 3);
}

TEST_CASE("a mask covers a joint and all below it, and rises over its feather", "[layers]") {
  // A chain 5, 3, 0, 4 with the branch 1 on 3; and 2 is another root.
  const std::int32_t parents[] = {3, 3, -1, 5, 0, -1};
  const cb::JointOutput outputs[] = {{2}};
  const cb::Skeleton skeleton = must(cb::Skeleton::build(parents, outputs));
  CHECK(must(skeleton.mask_from(3)) == Floats{1, 1, 0, 1, 1, 0});
  CHECK(must(skeleton.mask_from(4)) == Floats{0, 0, 0, 0, 1, 0});
  CHECK(must(skeleton.mask_from(5, 1)) == Floats{1, 1, 0, 1, 1, 0.5f});
  CHECK(must(skeleton.mask_from(3, 2)) == Floats{2 / 3.0f, 2 / 3.0f, 0, 1 / 3.0f, 1, 0});
  CHECK(must(skeleton.mask_from(3, 7)) == Floats{0.25f, 0.25f, 0, 0.125f, 0.375f, 0});
  CHECK(must(skeleton.mask_from(2, SIZE_MAX))[2] < 1e-9f);
  check_refused(skeleton.mask_from(6), ErrorCode::invalid_argument, "joint 6");
}

TEST_CASE("a bad upper layer is refused by name, and nothing is written", "[layers][refusals]") {
  const Layered layered = random_layers(Rig({.joints = 3}), 4, 3);
  const LayerStack stack(layered, all_exact);
  const cb::PoseLayer base = stack.layers[0];
  const cb::PoseLayer upper = stack.layers[2];
  Results results(layered.base);
  const auto refused = [&](const cb::PoseLayer& third, ErrorCode code, const std::string& text) {
    results.check_refuses(std::array{base, stack.layers[1], third}, code, "layers[2]" + text);
  };
  constexpr ErrorCode invalid = ErrorCode::invalid_argument;
  constexpr ErrorCode mismatch = ErrorCode::size_mismatch;

  for (const std::size_t size : {3, 5}) {
    const std::vector<Slot> slots(size, {0, 1, 0});
    refused({upper.bank, frame_of(slots, 1)}, mismatch, ".frame");
    refused({upper.bank, upper.frame, {}, Floats(size, 1)}, mismatch, ".weights");
  }
  refused({upper.bank, upper.frame, {}, {nullptr, 4}}, invalid, ".weights");
  refused({upper.bank, upper.frame, Floats(2, 1)}, mismatch, ".mask has 2 values");
  refused({upper.bank, upper.frame, Floats(4, 1)}, mismatch, ".mask has 4 values");
  for (const float factor : {-0.01f, 1.01f, not_a_number, infinity})
    refused({upper.bank, upper.frame, Floats{0, 1, factor}}, invalid, ".mask[2]");
  refused({nullptr, upper.frame}, invalid, ".bank");
  refused({upper.bank}, invalid, "");
  refused(base, invalid, ".bank is a base");
  const cb::ClipBank larger = Rig({.joints = 4}).bank({.layering = Layering::add});
  refused({&larger, upper.frame}, mismatch, ".bank has 4 joints");
  cb::Crowd stranger = test::make_crowd(test::compass(), {}, 4);
  must(stranger.update(0));
  refused({upper.bank, stranger.frame()}, invalid, ".frame is of another tree");

  results.check_refuses(std::array{cb::PoseLayer{upper.bank, upper.frame}, upper}, invalid, "layers[0] is the base");
  std::vector<cb::PoseLayer> nine(9, upper);
  nine[0] = base;
  results.check_refuses(nine, ErrorCode::limit_exceeded, "9 layers");
  results.check_refuses({}, invalid, "no layers");
  Floats poses(120);
  check_refused(cb::sample_poses(*upper.bank, upper.frame, {poses}), invalid, "upper layer");
}

TEST_CASE("a bad reference is refused by name, and so is an empty clip in a base", "[layers][refusals]") {
  const cb::BankFormat format = GENERATE(cb::BankFormat::exact, cb::BankFormat::compact);
  Overlay overlay = plain_overlay(Rig({.joints = 2}), Layering::add, 1);
  const auto refused = [&](std::string_view text) {
    check_refused(overlay.build(format), ErrorCode::invalid_argument, text);
  };
  overlay.scene.rig.clips[1][1][8] = 0;
  refused("\"b\", reference pose, joint 1: a scale is 0");
  overlay.reference = {turned(1), turned(2)};
  CHECK(overlay.build(format));
  overlay.reference[0][9] = -0.0f;
  refused("reference pose, joint 0: a scale is 0");
  overlay.reference[0][9] = 1e-35f;
  refused("1e30");
  overlay.reference[0][9] = not_a_number;
  refused("reference pose, joint 0");
  overlay.reference = {turned(1)};
  refused("a reference of 10 floats");

  overlay.layering = Layering::replace;
  overlay.scene.rig.clips[2].clear();
  CHECK(overlay.build(format));
  overlay.layering = Layering::none;
  refused("\"c\" has 0 floats");
}

}  // namespace layers_test
