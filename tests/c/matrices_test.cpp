// Skeletons, compact banks, layers and matrices are the same from C as from C++.
#include "tests/c/handles.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/rigs.hpp"

namespace test::c {
namespace {

/// A compact bank, a skeleton of three outputs and a crowd of six in C, and their twins in C++.
struct Skinned : Handles {
  static constexpr std::size_t joints = 5;
  static constexpr std::size_t size = 6;
  static constexpr float blank = -7;

  Rig rig{{.joints = joints, .shuffled = true, .moving_scales = 2}};
  std::vector<uint32_t> output_joints{4, 0, 2};
  std::vector<cb::Affine> offsets = random_placements(3, 1, random);
  std::vector<cb::Affine> places = random_placements(size, 5, random);
  cb::Crowd twin = make_crowd(rig.tree.desc(), {}, size);
  cb::ClipBank twin_bank = rig.bank({cb::BankFormat::compact});
  crowdblend_bakes* bakes = nullptr;
  crowdblend_bank* bank = nullptr;
  crowdblend_bank* upper = nullptr;
  crowdblend_skeleton* skeleton = nullptr;

  // The arguments of a valid call.
  std::vector<float> got = std::vector<float>(size * 50, blank);
  crowdblend_layer layer{};
  const crowdblend_indices* chosen = nullptr;
  crowdblend_matrix rows{got.data(), size, 200, 36, 4};
  int32_t layout = CROWDBLEND_MATRIX_ROWS_3X4;
  crowdblend_const_matrix placements{places.data(), size, 48, 12, 4};
  crowdblend_options options{};
  std::size_t invalid = 9;

  Skinned() {
    crowdblend_desc_destroy(std::exchange(flat, describe(rig.tree.desc())));
    build_tree(flat);
    ok(crowdblend_bakes_create(joints, &bakes, &error));
    for (const cb::BakedClip& clip : rig.bakes())
      ok(crowdblend_bakes_add(bakes, clip.name.c_str(), 0, clip.frames.data(), clip.frames.size(), &error));
    ok(crowdblend_bank_build_with(tree, bakes, CROWDBLEND_BANK_COMPACT, CROWDBLEND_LAYERING_NONE, &bank, &error));
    ok(crowdblend_skeleton_build(rig.parents.data(), joints, output_joints.data(),
                                 reinterpret_cast<const float*>(offsets.data()), 3, &skeleton, &error));
    rig.outputs = {{4, offsets[0]}, {0, offsets[1]}, {2, offsets[2]}};

    fill_crowd({}, size);
    layer.bank = bank;
    layer.crowd = crowd;
    const std::vector<float> x{0, 0.3f, 0.9f, 1.2f, 1.6f, 2};
    ok(crowdblend_crowd_set_floats(crowd, 0, floats(x), 0, &error));
    must(twin.set({0}, x));
    for (const float dt : {0.0f, 0.4f}) {
      ok(crowdblend_crowd_update(crowd, dt, nullptr, &error));
      must(twin.update(dt));
    }
  }
  Skinned(const Skinned&) = delete;
  Skinned& operator=(const Skinned&) = delete;
  ~Skinned() {
    crowdblend_skeleton_destroy(skeleton);
    crowdblend_bank_destroy(upper);
    crowdblend_bank_destroy(bank);
    crowdblend_bakes_destroy(bakes);
  }

  crowdblend_status sample() {
    return crowdblend_sample_matrices(&layer, 1, skeleton, chosen, &rows, layout, &placements, &options, &invalid,
                                      &error);
  }

  crowdblend_status convert(const crowdblend_const_matrix& poses, int32_t pose_layout) {
    return crowdblend_poses_to_matrices(&poses, pose_layout, skeleton, chosen, &rows, layout, &placements, &options,
                                        &invalid, &error);
  }

  /// Checks that sampling is refused while `argument` has the value `bad`, and puts it back.
  template <class T>
  void refused_with(T& argument, std::type_identity_t<T> bad, crowdblend_status status, std::string_view cause) {
    const T good = std::exchange(argument, bad);
    refused(sample(), status, cause);
    argument = good;
  }
};

}  // namespace

TEST_CASE_METHOD(Skinned, "C matrices equal C++ ones, from a crowd and from a frame, without allocating") {
  CHECK(crowdblend_skeleton_joint_count(skeleton) == joints);
  CHECK(crowdblend_skeleton_output_count(skeleton) == 3);
  layout = GENERATE(as<int32_t>(), CROWDBLEND_MATRIX_ROWS_3X4, CROWDBLEND_MATRIX_COLUMNS_4X4);
  rows.columns = layout == CROWDBLEND_MATRIX_ROWS_3X4 ? 36 : 48;
  const crowdblend_frame frame = crowdblend_crowd_frame(crowd);
  if (GENERATE(false, true)) layer = {bank, nullptr, &frame, nullptr, 0, {}};
  places[3][7] = NAN;
  const cb::PoseLayer layers[] = {{&twin_bank, twin.frame()}};
  const uint32_t two[] = {4, 1};
  const crowdblend_indices lists[] = {{nullptr, 0}, {two, 2}};

  for (uint32_t kernel = 0; kernel < cb::kernels().size(); ++kernel) {
    options = {kernel, static_cast<int32_t>(kernel % 2)};
    std::fill(got.begin(), got.end(), blank);
    std::vector<float> expected = got;
    cb::CrowdMatrices out{expected, static_cast<cb::MatrixLayout>(layout), 200, places};
    for (const crowdblend_indices& list : lists) {
      chosen = &list;
      ok(sample());
      must(cb::sample_matrices(layers, rig.skeleton(), {list.data, list.count}, out, {cb::kernels()[kernel]}));
      CHECK((got == expected && invalid == 0));
    }
    chosen = nullptr;
    options.parallel = 0;
    CHECK(allocations_in([&] { sample(); }) == 0);
    must(cb::sample_matrices(layers, rig.skeleton(), out, {cb::kernels()[kernel]}));
    CHECK((got == expected && invalid == 1));
  }
}

TEST_CASE_METHOD(Skinned, "C makes the matrices of its own poses as C++ does") {
  const int32_t pose_layout =
      GENERATE(as<int32_t>(), CROWDBLEND_POSE_PLANES, CROWDBLEND_POSE_JOINTS, CROWDBLEND_POSE_FOURS);
  options.parallel = GENERATE(0, 1);
  std::vector<float> poses(size * 81);
  const cb::ConstCrowdPoses in_cpp{poses, static_cast<cb::PoseLayout>(pose_layout), 324};
  const crowdblend_const_matrix in_c{poses.data(), size, 324, crowdblend_bank_pose_size(bank, pose_layout), 4};
  must(cb::sample_poses(twin_bank, twin.frame(), {poses, in_cpp.layout, in_cpp.stride}));
  std::vector<float> expected = got;
  const cb::CrowdMatrices out{.floats = expected, .stride = 200, .placements = places};

  const uint32_t last[] = {5};
  const crowdblend_indices list{last, 1};
  chosen = &list;
  ok(convert(in_c, pose_layout));
  must(cb::poses_to_matrices(in_cpp, rig.skeleton(), last, out));
  CHECK(got == expected);
  chosen = nullptr;
  ok(convert(in_c, pose_layout));
  must(cb::poses_to_matrices(in_cpp, rig.skeleton(), out));
  CHECK(got == expected);
}

TEST_CASE_METHOD(Skinned, "C needs no offsets, placements or characters") {
  crowdblend_skeleton_destroy(skeleton);
  ok(crowdblend_skeleton_build(rig.parents.data(), joints, output_joints.data(), nullptr, 3, &skeleton, &error));
  rig.outputs = {{4}, {0}, {2}};
  std::vector<float> expected = got;
  const cb::PoseLayer layers[] = {{&twin_bank, twin.frame()}};
  must(cb::sample_matrices(layers, rig.skeleton(), {.floats = expected, .stride = 200}));
  ok(crowdblend_sample_matrices(&layer, 1, skeleton, nullptr, &rows, layout, nullptr, nullptr, nullptr, nullptr));
  CHECK(got == expected);

  fill_crowd({}, 0);
  layer.crowd = crowd;
  rows = {nullptr, 0, 0, 36, 4};
  placements = {nullptr, 0, 0, 12, 4};
  ok(sample());
  ok(convert({nullptr, 0, 0, 50, 4}, CROWDBLEND_POSE_JOINTS));
}

TEST_CASE_METHOD(Skinned, "C gives a bank's largest error, and refuses bad options and skeletons") {
  cb::BankError lost;
  ok(crowdblend_bank_largest_error(bank, &lost.rotation, &lost.translation, &lost.scale, &error));
  const cb::BankError expected = twin_bank.largest_error();
  CHECK(
      (lost.rotation == expected.rotation && lost.translation == expected.translation && lost.scale == expected.scale));
  CHECK(crowdblend_bank_memory_use(bank) == twin_bank.memory_use());
  missing(crowdblend_bank_largest_error(nullptr, &lost.rotation, &lost.translation, &lost.scale, &error), "bank");
  missing(crowdblend_bank_largest_error(bank, &lost.rotation, &lost.translation, nullptr, &error), "scale");
  refused(crowdblend_bank_build_with(tree, bakes, 2, 0, &bank, &error), CROWDBLEND_INVALID_ARGUMENT, "format");
  refused(crowdblend_bank_build_with(tree, bakes, 0, -1, &bank, &error), CROWDBLEND_INVALID_ARGUMENT, "layering");

  const int32_t parents[] = {-1, 1};
  const uint32_t root = 0;
  missing(crowdblend_skeleton_build(nullptr, 1, &root, nullptr, 1, &skeleton, &error), "parents");
  missing(crowdblend_skeleton_build(parents, 1, nullptr, nullptr, 1, &skeleton, &error), "output_joints");
  missing(crowdblend_skeleton_build(parents, 1, &root, nullptr, 1, nullptr, &error), "skeleton");
  refused(crowdblend_skeleton_build(parents, 2, &root, nullptr, 1, &skeleton, &error), CROWDBLEND_INVALID_ARGUMENT,
          "joint 1");
  refused(crowdblend_skeleton_build(parents, 1, &root, nullptr, SIZE_MAX, &skeleton, &error), CROWDBLEND_LIMIT_EXCEEDED,
          "65536");
  CHECK(crowdblend_skeleton_joint_count(nullptr) + crowdblend_skeleton_output_count(nullptr) == 0);
  crowdblend_skeleton_destroy(nullptr);
}

TEST_CASE_METHOD(Skinned, "C layers equal C++ ones, with a mask, weights, an empty clip and a reference") {
  const int32_t layering = GENERATE(as<int32_t>(), CROWDBLEND_LAYERING_REPLACE, CROWDBLEND_LAYERING_ADD);
  const Pose reference(rig.clips[2].begin(), rig.clips[2].begin() + joints);
  const cb::BakedClip clips[] = {
      {"a"}, {"b", floats_of(rig.clips[0]), false, floats_of(reference)}, {"c", floats_of(rig.clips[1])}};
  const cb::ClipBank twin_upper =
      must(cb::ClipBank::build(rig.tree, joints, clips, {.layering = static_cast<cb::Layering>(layering)}));
  crowdblend_bakes_destroy(std::exchange(bakes, nullptr));
  ok(crowdblend_bakes_create(joints, &bakes, &error));
  for (const cb::BakedClip& clip : clips) {
    const char* name = clip.name.c_str();
    ok(crowdblend_bakes_add(bakes, name, 0, clip.frames.data(), clip.frames.size(), &error));
    ok(crowdblend_bakes_set_reference(bakes, name, 0, got.data(), 3, &error));  // The later one holds.
    ok(crowdblend_bakes_set_reference(bakes, name, 0, clip.reference.data(), clip.reference.size(), &error));
  }
  ok(crowdblend_bank_build_with(tree, bakes, CROWDBLEND_BANK_EXACT, layering, &upper, &error));
  const auto root = static_cast<std::size_t>(std::ranges::find(rig.parents, -1) - rig.parents.begin());
  std::vector<float> mask(joints);
  ok(crowdblend_skeleton_mask_from(skeleton, root, 2, mask.data(), joints, &error));
  CHECK(mask == must(rig.skeleton().mask_from(root, 2)));

  const std::vector<float> weights{1, 0.5f, 0.75f, 2, 0, 1};
  const crowdblend_layer in_c[] = {layer, {upper, crowd, nullptr, mask.data(), joints, floats(weights)}};
  const cb::PoseLayer in_cpp[] = {{&twin_bank, twin.frame()}, {&twin_upper, twin.frame(), mask, weights}};
  const crowdblend_matrix poses{got.data(), size, 200, 50, 4};
  const auto sample_poses = [&] {
    return crowdblend_sample_layered_poses(in_c, 2, chosen, &poses, CROWDBLEND_POSE_PLANES, &options, &invalid, &error);
  };
  std::vector<float> expected = got;
  const uint32_t two[] = {5, 1};
  const crowdblend_indices list{two, 2};
  chosen = &list;
  options.parallel = 1;
  ok(sample_poses());
  must(cb::sample_poses(in_cpp, two, {expected, cb::PoseLayout::planes}));
  CHECK((got == expected && invalid == 0));

  chosen = nullptr;
  options.parallel = 0;
  CHECK(allocations_in([&] { sample_poses(); }) == 0);
  must(cb::sample_poses(in_cpp, {expected, cb::PoseLayout::planes}));
  CHECK((got == expected && invalid == 1));

  ok(crowdblend_sample_matrices(in_c, 2, skeleton, nullptr, &rows, layout, nullptr, nullptr, nullptr, &error));
  must(cb::sample_matrices(in_cpp, rig.skeleton(), {.floats = expected, .stride = 200}));
  CHECK(got == expected);
}

TEST_CASE_METHOD(Skinned, "C refuses a bad reference, mask or room for layered poses, and writes nothing") {
  constexpr crowdblend_status bad = CROWDBLEND_INVALID_ARGUMENT;
  const auto set_reference = [&](const char* name, int32_t mirrored, const float* pose) {
    return crowdblend_bakes_set_reference(bakes, name, mirrored, pose, 10, &error);
  };
  refused(set_reference("d", 0, got.data()), CROWDBLEND_NOT_FOUND, "no clip \"d\"");
  refused(set_reference("a", 1, got.data()), CROWDBLEND_NOT_FOUND, "no mirrored clip \"a\"");
  missing(set_reference("a", 0, nullptr), "pose");
  missing(crowdblend_bakes_set_reference(nullptr, "a", 0, nullptr, 0, &error), "bakes");
  ok(set_reference("a", 0, got.data()));
  refused(crowdblend_bank_build_with(tree, bakes, 0, CROWDBLEND_LAYERING_ADD, &upper, &error), bad,
          "a reference of 10");

  missing(crowdblend_skeleton_mask_from(nullptr, 0, 0, got.data(), joints, &error), "skeleton");
  missing(crowdblend_skeleton_mask_from(skeleton, 0, 0, nullptr, joints, &error), "mask");
  refused(crowdblend_skeleton_mask_from(skeleton, 0, 0, got.data(), 4, &error), CROWDBLEND_SIZE_MISMATCH, "4 values");
  refused(crowdblend_skeleton_mask_from(skeleton, joints, 0, got.data(), joints, &error), bad, "joint 5");

  const auto sample_poses = [&](const crowdblend_layer* layers, std::size_t count, const crowdblend_matrix* poses) {
    return crowdblend_sample_layered_poses(layers, count, nullptr, poses, CROWDBLEND_POSE_JOINTS, nullptr, nullptr,
                                           &error);
  };
  missing(sample_poses(nullptr, 1, &rows), "layers");
  missing(sample_poses(&layer, 1, nullptr), "poses");
  refused(sample_poses(nullptr, 0, &rows), bad, "no layer");
  refused(sample_poses(&layer, 1, &rows), CROWDBLEND_SIZE_MISMATCH, "needs 6 rows of 50");
  CHECK(got == std::vector<float>(got.size(), blank));
}

TEST_CASE_METHOD(Skinned, "C refuses bad layers, and writes nothing") {
  constexpr crowdblend_status bad = CROWDBLEND_INVALID_ARGUMENT;
  const crowdblend_frame frame = crowdblend_crowd_frame(crowd);
  const std::vector<float> ones(size, 1);
  refused_with(layer.bank, nullptr, bad, "layers[0].bank is NULL");
  refused_with(layer.crowd, nullptr, bad, "a crowd or a frame");
  refused_with(layer.frame, &frame, bad, "a crowd or a frame");
  refused_with(layer.mask_count, joints, bad, "layers[0].mask is NULL");
  refused_with(layer, {bank, crowd, nullptr, ones.data(), joints, {}}, bad, "mask");
  refused_with(layer.weights, floats(ones), bad, "weights");
  refused_with(skeleton, nullptr, bad, "skeleton is NULL");

  const std::vector<crowdblend_layer> nine(9, layer);
  const auto with_layers = [&](const crowdblend_layer* layers, std::size_t count) {
    return crowdblend_sample_matrices(layers, count, skeleton, nullptr, &rows, layout, nullptr, nullptr, nullptr,
                                      &error);
  };
  missing(with_layers(nullptr, 1), "layers");
  refused(with_layers(nullptr, 0), bad, "no layer");
  refused(with_layers(nine.data(), 2), bad, "layers[1].bank is a base");
  refused(with_layers(nine.data(), 9), CROWDBLEND_LIMIT_EXCEEDED, "9 layers");

  build_tree(nested);
  fill_crowd({}, size);
  refused_with(layer.crowd, crowd, bad, "tree");
  CHECK(got == std::vector<float>(got.size(), blank));
}

TEST_CASE_METHOD(Skinned, "C refuses bad views for matrices, and writes nothing") {
  constexpr crowdblend_status bad = CROWDBLEND_INVALID_ARGUMENT;
  refused_with(layout, 2, bad, "layout is 2");
  refused_with(layout, CROWDBLEND_MATRIX_COLUMNS_4X4, CROWDBLEND_SIZE_MISMATCH, "needs 6 rows of 48");
  refused_with(rows.count, 5, CROWDBLEND_SIZE_MISMATCH, "matrices has 5 rows");
  refused_with(rows.stride, 140, bad, "matrices must be rows");
  refused_with(rows.data, nullptr, bad, "matrices.data is NULL");
  refused_with(placements.count, 0, CROWDBLEND_SIZE_MISMATCH, "placements has 0 rows");
  refused_with(placements.columns, 16, CROWDBLEND_SIZE_MISMATCH, "needs 6 rows of 12");
  refused_with(placements.column_stride, 8, bad, "placements must be rows");
  refused_with(placements.data, nullptr, bad, "placements.data is NULL");
  const uint32_t past = size;
  const crowdblend_indices lists[] = {{&past, 1}, {nullptr, 1}};
  refused_with(chosen, &lists[0], bad, "is 6");
  refused_with(chosen, &lists[1], bad, "chosen.data is NULL");
  missing(crowdblend_sample_matrices(&layer, 1, skeleton, nullptr, nullptr, layout, nullptr, nullptr, nullptr, &error),
          "matrices");

  const std::vector<float> poses(size * 50);
  refused(convert({poses.data(), size, 200, 50, 4}, 3), bad, "layout is 3");
  refused(convert({poses.data(), size, 200, 50, 4}, CROWDBLEND_POSE_FOURS), CROWDBLEND_SIZE_MISMATCH, "rows of 80");
  refused(convert({poses.data(), 5, 200, 50, 4}, CROWDBLEND_POSE_JOINTS), CROWDBLEND_SIZE_MISMATCH, "needs 5 rows");
  missing(crowdblend_poses_to_matrices(nullptr, 1, skeleton, nullptr, &rows, layout, nullptr, nullptr, nullptr, &error),
          "poses");
  CHECK(got == std::vector<float>(got.size(), blank));
}

}  // namespace test::c
