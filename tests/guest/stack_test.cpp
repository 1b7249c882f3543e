// The stack that each call takes. The bounds are those of an optimised build without sanitizers.
#include <pthread.h>

#include <functional>

#include "tests/playback/fixtures.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/guarded.hpp"
#include "tests/support/rigs.hpp"

using namespace test;

namespace {

constexpr std::size_t small_bound = std::size_t{48} * 1024;
constexpr std::size_t characters = 70;

std::size_t bound_for(std::size_t clips) { return clips <= 64 ? small_bound : 2 * small_bound; }

/// The bytes of stack that `work` uses, found by running it on a painted stack.
std::size_t stack_use(std::function<void()> work) {
  constexpr std::size_t size = 1 << 20;
  const Guarded stack(size, Guarded::Against::start);
  struct Job {
    std::function<void()> work;
    const char* top;
  } job{std::move(work), nullptr};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack.data(), size);
  pthread_t thread;
  const auto run = [](void* data) -> void* {
    static_cast<Job*>(data)->top = static_cast<const char*>(__builtin_frame_address(0));
    static_cast<Job*>(data)->work();
    return nullptr;
  };
  // An assertion may allocate, so none is made while the work runs and counts allocations.
  const bool ran = pthread_create(&thread, &attributes, run, &job) == 0 && pthread_join(thread, nullptr) == 0;
  pthread_attr_destroy(&attributes);
  REQUIRE(ran);
  const char* deepest = stack.data();
  while (*deepest == Guarded::filler) ++deepest;
  return static_cast<std::size_t>(job.top - deepest);
}

/// A row for each character, which no kernel can use in place.
struct Rows {
  explicit Rows(std::size_t columns)
      : values(columns * characters, 1), view(cb::WeightView::rows(values.data(), columns, characters)) {}

  Weights values;
  cb::WeightView view;
};

cb::BlendSpaceDesc with_axes(cb::Algorithm algorithm, std::size_t clips) {
  Random random(8);
  cb::BlendSpaceDesc desc = describe(algorithm, awkward_layout(algorithm, 10, clips, random));
  desc.axes = {cb::Axis{-2, 2, true}, cb::Axis{-2, 2}};
  return desc;
}

/// `branches` copies of `below` under each of `levels` spaces.
cb::BlendSpaceDesc stacked(cb::BlendSpaceDesc below, std::size_t branches, int levels) {
  for (int level = 0; level < levels; ++level) {
    const auto nested = nest(below);
    below = describe(cb::Algorithm::idw, ring_with_idle(branches - 1));
    for (cb::ClipDesc& clip : below.clips) clip.space = nested;
  }
  return below;
}

/// Of a crowd with every stage and output, in the middle of its fades.
void check_playback(const cb::BlendSpaceDesc& desc, const cb::Kernel& kernel) {
  for (const std::size_t playing : {0, 4, 8}) {
    CAPTURE(playing);
    cb::Crowd crowd = make_crowd(desc, all_settings(playing, cb::SmoothingMode::spring, kernel), characters);
    CHECK(stack_use([&] { live(crowd, 10, 3); }) < small_bound);
  }
}

/// `below` as a state, beside one with the other kinds of clock.
cb::BlendSpaceDesc as_state(const cb::BlendSpaceDesc& below) {
  return states_of({{.space = nest(below)}, repertoire().clips[3]});
}

/// Of the calls on a tree, and on a crowd of it.
void check_tree(const cb::BlendSpaceDesc& desc, std::size_t most_clips, const cb::Kernel& kernel) {
  cb::CrowdDesc settings = full_settings();
  settings.conditioning.movement = {"x", "y"};
  settings.active_slots = 8;
  settings.kernel = kernel;
  cb::Crowd crowd = make_crowd(desc, settings, characters);
  Random random(9);
  stir(crowd, random);
  CHECK(stack_use([&] {
          must(crowd.update(0.1f));
          must(crowd.add(0.5f));
        }) < small_bound);

  const Rows parameters(2);
  const Rows weights(crowd.tree().leaves().size());
  const std::vector<cb::Strided<const float>> inputs(crowd.tree().parameters().size(), parameters.view.column(0));
  CHECK(stack_use([&] { must(cb::evaluate(crowd.tree(), inputs, weights.view, {kernel})); }) < bound_for(most_clips));
}

}  // namespace

TEST_CASE("every algorithm keeps to its stack bound, alone, in a tree and in a crowd", "[stack]") {
  const cb::Algorithm algorithm = GENERATE(from_range(space_algorithms()));
  const std::size_t clips = GENERATE(9, 64, 256);
  cb::BlendSpaceDesc desc = with_axes(algorithm, clips);
  const cb::BlendSpace mapped = build(desc);
  const cb::BlendSpaceDesc tree = stacked(desc, 2, 1);
  desc.axes = {};
  const cb::BlendSpace plain = build(desc);
  const Rows inputs(2);
  const Rows own(plain.clip_count());
  const Rows out(plain.clip_count());
  const cb::Inputs pairs{inputs.view.column(0), inputs.view.column(1)};
  cb::ActiveBuffer active(8, characters);
  for (const cb::Kernel& kernel : kernels_for(algorithm)) {
    CAPTURE(cb::to_string(algorithm), clips, kernel.name());
    CHECK(stack_use([&] {
            must(cb::evaluate(mapped, pairs, out.view, {kernel}));
            must(cb::evaluate_active(mapped, pairs, active.view(), {}, {kernel}));
            cb::evaluate(plain, pairs, {own.view, own.view}, out.view, {kernel});  // Most algorithms refuse.
          }) < bound_for(clips));
    if (clips < 256 || kernel.name() != "reference") check_tree(tree, clips, kernel);
    if (kernel.supports(cb::Algorithm::linear) && (clips < 256 || kernel.name() != "reference"))
      check_playback(as_state(tree), kernel);
  }
}

TEST_CASE("the widest and the deepest trees keep to the stack bound", "[stack]") {
  check_tree(stacked(with_axes(cb::Algorithm::angular, 9), 8, 1), 9, {});
  check_tree(stacked(with_axes(cb::Algorithm::idw, 256), 16, 1), 256, {});
  check_tree(stacked(with_axes(cb::Algorithm::triangulated, 4), 2, 10), 4, {});
  check_tree(stacked(with_axes(cb::Algorithm::freeform_directional, 64), 1, 31), 64, {});
  check_tree({.algorithm = cb::Algorithm::direct, .clips = {{.parameter = "a", .space = nest(compass())}}}, 5, {});
}

TEST_CASE("the widest and the deepest trees keep to the stack bound with states and slots", "[stack]") {
  const cb::BlendSpaceDesc wide = with_axes(cb::Algorithm::idw, 256);
  const cb::BlendSpaceDesc deep = stacked(with_axes(cb::Algorithm::freeform_directional, 64), 1, 30);
  const cb::BlendSpaceDesc trees[] = {
      stacked(wide, 16, 1),
      stacked(deep, 1, 1),
      as_state(stacked(wide, 15, 1)),
      as_state(deep),
      as_state(stacked(with_axes(cb::Algorithm::triangulated, 4), 2, 9)),
      states_of(std::vector<cb::ClipDesc>(256, {.space = nest(strafing(cb::Algorithm::angular))}))};
  for (std::size_t tree = 0; tree < std::size(trees); ++tree) {
    CAPTURE(tree);
    check_playback(trees[tree], {});
    check_tree(trees[tree], 256, {});
  }
}

TEST_CASE("the stages and poses keep to the stack bound", "[stack]") {
  const std::size_t clips = GENERATE(64, 256);
  const cb::BlendTree tree = must(cb::BlendTree::build(with_axes(cb::Algorithm::nearest, clips)));
  const Rows targets(clips), weights(clips), rates(clips), few(4), times(8), pose(cb::pose_components);
  const cb::Vectors<float> velocity{few.view.column(0), few.view.column(1)};
  const cb::Vectors<float> facing{few.view.column(2), few.view.column(3)};
  const std::vector<cb::ConstPoseView> poses(clips, pose.view);
  cb::ActiveBuffer active(8, characters);
  for (const cb::Kernel& kernel : cb::kernels()) {
    CAPTURE(clips, kernel.name());
    const cb::Options options{kernel};
    CHECK(
        stack_use([&] {
          must(cb::blend_to_target({cb::SmoothingMode::spring}, 1, targets.view, {weights.view, rates.view}, options));
          must(cb::advance_phase(tree, 1, weights.view, facing.x, {}, options));
          must(cb::select_active(weights.view, active.view(), cb::Truncation::continuous, options));
        }) < bound_for(clips));
    CHECK(stack_use([&] {
            must(cb::clip_times(tree, facing.x, active.view().clips, times.view, options));
            must(cb::follow_velocity({}, 1, velocity, facing, options));
            must(cb::to_local(velocity, facing, 1, velocity, options));
            must(cb::apply_dead_zone({}, velocity, options));
            must(cb::smooth_input(1, {}, 1, velocity.x, velocity.y, options));
            must(cb::blend_poses(poses, {targets.values.data(), clips}, pose.view, options));
            must(cb::blend_active_poses(poses, active.view().clips, active.view().weights, 0, pose.view, options));
            must(cb::interpolate_poses(pose.view, pose.view, 0.5f, pose.view, options));
          }) < small_bound);
  }
}

TEST_CASE("sampling a bank keeps to the stack bound", "[stack]") {
  const cb::BlendTree tree = must(cb::BlendTree::build({.clips = {{"idle"}}}));
  std::vector<float> pose(cb::max_joints * cb::pose_components, 0.5f);
  const cb::BakedClip clips[] = {{"idle", pose}};
  const cb::ClipBank bank = must(cb::ClipBank::build(tree, cb::max_joints, clips));
  cb::Crowd crowd = must(cb::Crowd::create(tree));
  must(crowd.add());
  must(crowd.update(0));
  for (const cb::Kernel& kernel : cb::kernels()) {
    CAPTURE(kernel.name());
    CHECK(stack_use([&] { must(cb::sample_poses(bank, crowd.frame(), {pose}, {kernel})); }) < small_bound);
  }
}

TEST_CASE("matrices keep to the stack bound and allocate nothing, whatever the skeleton", "[stack]") {
  const RigDesc desc = GENERATE(RigDesc{}, RigDesc{.joints = cb::max_joints, .shape = RigShape::chain},
                                RigDesc{.joints = cb::max_joints, .shape = RigShape::comb, .moving_scales = 4},
                                RigDesc{.joints = cb::max_joints,
                                        .shape = RigShape::binary,
                                        .moving_translations = cb::max_joints,
                                        .moving_scales = cb::max_joints},
                                RigDesc{.joints = cb::max_joints, .shape = RigShape::bush, .shuffled = true});
  constexpr std::size_t size = 17;
  Rig rig(desc);
  const cb::Skeleton whole = rig.skeleton();
  rig.thin_outputs(cb::max_joints / 2);
  const cb::Skeleton thinned = rig.skeleton();
  Random random(10);
  const std::vector<Slot> slots = random_slots(size, 8, random);
  const std::vector<cb::Affine> placements = random_placements(size, 1, random);
  const std::uint32_t chosen[] = {16, 2};
  std::vector<float> poses(size * desc.joints * cb::pose_components);
  std::vector<float> matrices(size * desc.joints * 16);
  for (const cb::BankFormat format : {cb::BankFormat::exact, cb::BankFormat::compact}) {
    const cb::ClipBank bank = rig.bank({format});
    const cb::PoseLayer layers[] = {{&bank, frame_of(slots, 8)}};
    const cb::CrowdMatrices placed{matrices, cb::MatrixLayout::columns_4x4, 0, placements};
    for (const cb::Kernel& kernel : cb::kernels()) {
      CAPTURE(desc.joints, desc.shape, format, kernel.name());
      const cb::Skeleton& skeleton = kernel.name() == "reference" ? thinned : whole;
      const auto every_call = [&] {
        must(cb::sample_matrices(layers, skeleton, placed, {kernel}));
        must(cb::sample_matrices(layers, skeleton, chosen, {matrices}, {kernel}));
        must(cb::sample_poses(bank, layers[0].frame, {poses}, {kernel}));
        must(cb::poses_to_matrices({poses}, skeleton, placed, {kernel}));
        must(cb::poses_to_matrices({poses}, skeleton, chosen, {matrices}, {kernel}));
      };
      std::size_t allocations = 1;
      CHECK(stack_use([&] { allocations = allocations_in(every_call); }) < small_bound);
      CHECK(allocations == 0);
    }
  }
}

TEST_CASE("layers keep to their stack bounds and allocate nothing", "[stack]") {
  const RigDesc desc = GENERATE(RigDesc{}, RigDesc{.joints = cb::max_joints,
                                                   .shape = RigShape::binary,
                                                   .moving_translations = cb::max_joints,
                                                   .moving_scales = cb::max_joints});
  constexpr std::size_t size = 3;
  Rig rig(desc);
  rig.thin_outputs(1 + desc.joints / 8);
  rig.clips[2] = rig.clips[0];  // Quicker to bake.
  const cb::Skeleton skeleton = rig.skeleton();
  Random random(11);
  const std::vector<Slot> slots = random_slots(size, 8, random);
  const std::vector<float> mask = must(skeleton.mask_from(1, 2));
  const float weights[size] = {1, 0, 0.5f};
  const std::uint32_t chosen[] = {2};
  std::vector<float> floats(size * desc.joints * 12);
  const cb::ClipBank base = rig.bank({cb::BankFormat::compact});
  const cb::ClipBank uppers[] = {rig.bank({cb::BankFormat::compact, cb::Layering::add}),
                                 rig.bank({cb::BankFormat::exact, cb::Layering::replace})};
  std::vector<cb::PoseLayer> all{{&base, frame_of(slots, 8)}};
  while (all.size() < cb::max_layers) all.push_back({&uppers[all.size() % 2], frame_of(slots, 8), mask, weights});
  for (const std::size_t count : {std::size_t{1}, cb::max_layers}) {
    const std::span<const cb::PoseLayer> layers(all.data(), count);
    for (const cb::Kernel& kernel : cb::kernels()) {
      CAPTURE(desc.joints, count, kernel.name());
      const auto every_call = [&] {
        must(cb::sample_matrices(layers, skeleton, {floats}, {kernel}));
        must(cb::sample_matrices(layers, skeleton, chosen, {floats}, {kernel}));
        must(cb::sample_poses(layers, {floats}, {kernel}));
        must(cb::sample_poses(layers, chosen, {floats}, {kernel}));
      };
      std::size_t allocations = 1;
      CHECK(stack_use([&] { allocations = allocations_in(every_call); }) < (count == 1 ? 1 : 2) * small_bound);
      CHECK(allocations == 0);
    }
  }
}
