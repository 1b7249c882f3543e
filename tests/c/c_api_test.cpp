// The C functions give what the C++ ones give, and turn every failure into a status.
#include <cstring>

#include "tests/c/handles.hpp"
#include "tests/support/allocations.hpp"

namespace test::c {

TEST_CASE("the C numbers are those of C++") {
  using enum cb::Algorithm;
  const std::vector<std::pair<int, cb::Algorithm>> algorithms{{CROWDBLEND_ANGULAR, angular},
                                                              {CROWDBLEND_IDW, idw},
                                                              {CROWDBLEND_SIMPLE_DIRECTIONAL, simple_directional},
                                                              {CROWDBLEND_FREEFORM_CARTESIAN, freeform_cartesian},
                                                              {CROWDBLEND_FREEFORM_DIRECTIONAL, freeform_directional},
                                                              {CROWDBLEND_BILINEAR, bilinear},
                                                              {CROWDBLEND_TRIANGULATED, triangulated},
                                                              {CROWDBLEND_LINEAR, linear},
                                                              {CROWDBLEND_NEAREST, nearest},
                                                              {CROWDBLEND_DIRECT, direct},
                                                              {CROWDBLEND_STATES, states}};
  CHECK(algorithms.size() == cb::algorithms().size());
  for (const auto& entry : algorithms) CHECK(entry.first == static_cast<int>(entry.second));

  const auto count_up = [](int first, auto... values) { return ((static_cast<int>(values) == first++) && ...); };
  using enum cb::ErrorCode;
  CHECK(count_up(1, invalid_argument, size_mismatch, invalid_space, limit_exceeded, unsupported, not_found,
                 stale_handle, bad_data, io_failure));
  CHECK(count_up(0, CROWDBLEND_OK, CROWDBLEND_INVALID_ARGUMENT, CROWDBLEND_SIZE_MISMATCH, CROWDBLEND_INVALID_SPACE,
                 CROWDBLEND_LIMIT_EXCEEDED, CROWDBLEND_UNSUPPORTED, CROWDBLEND_NOT_FOUND, CROWDBLEND_STALE_HANDLE,
                 CROWDBLEND_BAD_DATA, CROWDBLEND_IO_FAILURE));
  CHECK(count_up(0, cb::Loop::repeat, cb::Loop::once, cb::Loop::ping_pong));
  CHECK(count_up(0, CROWDBLEND_LOOP_REPEAT, CROWDBLEND_LOOP_ONCE, CROWDBLEND_LOOP_PING_PONG));
  CHECK(count_up(0, cb::PoseLayout::planes, cb::PoseLayout::joints, cb::PoseLayout::fours));
  CHECK(count_up(0, CROWDBLEND_POSE_PLANES, CROWDBLEND_POSE_JOINTS, CROWDBLEND_POSE_FOURS));
  CHECK(count_up(1, CROWDBLEND_SETTING_PLAYING, CROWDBLEND_SETTING_STRIDE_LOWEST, CROWDBLEND_SETTING_STRIDE_HIGHEST,
                 CROWDBLEND_SETTING_OWN_RATES, CROWDBLEND_SETTING_ROOT_MOTION, CROWDBLEND_SETTING_EVENTS,
                 CROWDBLEND_SETTING_TIMES, CROWDBLEND_SETTING_FADE_RESTARTS));
  CHECK(std::size_t{CROWDBLEND_POSE_COMPONENTS} == cb::pose_components);
}

TEST_CASE("C gives the project's version") { CHECK(crowdblend_version() == std::string(CROWDBLEND_RELEASE)); }

TEST_CASE("the version macros are the project's version") {
  const std::string release = std::to_string(CROWDBLEND_VERSION / 10000) + '.' +
                              std::to_string(CROWDBLEND_VERSION / 100 % 100) + '.' +
                              std::to_string(CROWDBLEND_VERSION % 100);
  CHECK(release == CROWDBLEND_RELEASE);
}

TEST_CASE("C tells lockstep peers what C++ does") {
  CHECK(crowdblend_results_version() == cb::results_version());
  uint32_t index = 0;
  for (const cb::Kernel& kernel : cb::kernels()) {
    CHECK(crowdblend_kernel_reproducible(index++) == (kernel.reproducible() ? 1 : 0));
  }
  CHECK(crowdblend_kernel_reproducible(index) == 0);
}

TEST_CASE_METHOD(Handles, "C batches equal C++ ones on every kernel, without allocating") {
  const cb::BlendSpace twin = test::build(test::compass());
  cb::WeightBuffer got(crowdblend_space_clip_count(space), in.size());
  cb::WeightBuffer expected = got;
  for (uint32_t kernel = 0; kernel < cb::kernels().size(); ++kernel) {
    CHECK(crowdblend_kernel_name(kernel) == cb::kernels()[kernel].name());
    const crowdblend_options options{kernel, 1};
    std::size_t invalid = 0;
    CHECK(test::allocations_in([&] {
            crowdblend_evaluate(space, floats(in.x), floats(in.y), matrix(got.view()), &options, &invalid, &error);
          }) == 0);
    CHECK(invalid == cb::evaluate(twin, in.inputs(), expected.view(), {cb::kernels()[kernel]})->invalid_inputs);
    CHECK(test::same_bits(got.view(), expected.view()));
  }
  CHECK(crowdblend_kernel_name(static_cast<uint32_t>(cb::kernels().size())) == nullptr);

  const cb::ClipPositions positions{cb::Matrix<const float>::planes(in.x.data(), 5, 20),
                                    cb::Matrix<const float>::planes(in.y.data(), 5, 20)};
  ok(crowdblend_evaluate_positions(space, {in.y.data(), 20, 4}, {in.x.data(), 20, 4}, const_matrix(positions.x),
                                   const_matrix(positions.y), matrix(got.view().slice(0, 20)), nullptr, nullptr,
                                   &error));
  test::must(cb::evaluate(twin, cb::Inputs{in.y, in.x}.slice(0, 20), positions, expected.view().slice(0, 20)));
  CHECK(test::same_bits(got.view(), expected.view()));

  cb::ActiveBuffer active(2, in.size());
  cb::ActiveBuffer expected_active = active;
  ok(crowdblend_evaluate_active(space, floats(in.x), floats(in.y), matrix(active.view().clips),
                                matrix(active.view().weights), CROWDBLEND_TRUNCATION_CONTINUOUS, nullptr, nullptr,
                                &error));
  test::must(cb::evaluate_active(twin, in.inputs(), expected_active.view(), cb::Truncation::continuous));
  CHECK(std::ranges::equal(active.clips(1), expected_active.clips(1)));
  CHECK(std::ranges::equal(active.weights(1), expected_active.weights(1)));
}

TEST_CASE_METHOD(Handles, "a C tree has its leaves, parameters and weights") {
  crowdblend_clip leaf{};
  ok(crowdblend_tree_leaf(tree, 3, &leaf, &error));
  CHECK(std::tuple(std::string(leaf.name), leaf.duration, leaf.offset) == std::tuple("run", 0.7f, 0.25f));
  uint32_t speed = 0;
  ok(crowdblend_tree_find_parameter(tree, "speed", &speed, &error));
  CHECK(crowdblend_tree_parameter_name(tree, speed) == std::string("speed"));
  CHECK(crowdblend_tree_parameter_name(tree, speed + 1) == nullptr);

  const float values[] = {0, 1, 0.25f};
  const crowdblend_floats inputs[] = {{&values[0], 1, 0}, {&values[1], 1, 0}, {&values[2], 1, 0}};
  std::vector<float> row(crowdblend_tree_leaf_count(tree));
  ok(crowdblend_evaluate_tree(tree, inputs, 3, {row.data(), 1, 24, 6, 4}, nullptr, nullptr, &error));
  CHECK(row == std::vector<float>{0, 0, 0.75f, 0.25f, 0, 0});
}

TEST_CASE_METHOD(Handles, "axes and triangles reach the description") {
  crowdblend_desc* desc = nullptr;
  ok(crowdblend_desc_create(nullptr, CROWDBLEND_TRIANGULATED, 0, &desc, &error));
  for (const cb::Vec2 p : test::Points{{0, 0}, {1, 0}, {0, 1}, {0.25f, 0.25f}})
    ok(crowdblend_desc_add_clip(desc, crowdblend_default_clip(nullptr, p.x, p.y), &error));
  ok(crowdblend_desc_add_triangle(desc, 0, 1, 2, &error));
  ok(crowdblend_desc_set_axis(desc, 0, 0, 1, 1, &error));
  crowdblend_space_destroy(space);
  ok(crowdblend_space_build(desc, &space, &error));
  crowdblend_desc_destroy(desc);
  std::vector<float> row(4);
  ok(crowdblend_evaluate(space, floats({1.25f}), floats({0.25f}), {row.data(), 1, 16, 4, 4}, nullptr, nullptr, &error));
  CHECK(row == std::vector<float>{0.5f, 0.25f, 0.25f, 0});
}

TEST_CASE_METHOD(Handles, "a C crowd has the state of a C++ one, and hands characters over") {
  crowdblend_crowd_desc desc = crowdblend_default_crowd_desc();
  desc.following = 1;
  desc.unit_scale = 0.8f;
  desc.dead_zone = 0.05f;
  desc.length = CROWDBLEND_LENGTH_LIMIT;
  desc.input_smoothing_speed = 20;
  desc.smoothing_mode = CROWDBLEND_SMOOTHING_SPRING;
  desc.active_slots = 3;
  crowdblend_crowd_destroy(crowd);
  ok(crowdblend_crowd_create(tree, &desc, &crowd, &error));
  cb::Crowd twin = test::make_crowd(test::nested_compass(), test::full_settings(), in.size());
  std::vector<crowdblend_character> all(in.size());
  for (crowdblend_character& character : all) ok(crowdblend_crowd_add(crowd, 0, &character, &error));

  const std::vector<double> y(in.y.begin(), in.y.end());
  ok(crowdblend_crowd_set_floats(crowd, 0, floats(in.x), 0, &error));
  ok(crowdblend_crowd_set_doubles(crowd, 1, {y.data(), y.size(), sizeof(double)}, 0, &error));
  ok(crowdblend_crowd_set(crowd, all[7], 2, 0.5f, &error));
  ok(crowdblend_crowd_update(crowd, 0.1f, nullptr, &error));
  ok(crowdblend_crowd_update_parallel(crowd, 0.1f, nullptr, &error));
  test::must(twin.set({0}, in.x));
  test::must(twin.set({1}, in.y));
  test::must(twin.set(*twin.character_at(7), {2}, 0.5f));
  for (int frame = 0; frame < 2; ++frame) test::must(twin.update(0.1f));
  const std::vector<std::byte> whole = saved();
  CHECK(whole == twin.save());

  crowdblend_snapshot* one = nullptr;
  ok(crowdblend_crowd_save_characters(crowd, &all[7], 1, &one, &error));
  ok(crowdblend_crowd_insert(crowd, crowdblend_snapshot_data(one), crowdblend_snapshot_size(one), &error));
  ok(crowdblend_crowd_restore_characters(crowd, crowdblend_snapshot_data(one), crowdblend_snapshot_size(one), &all[1],
                                         1, &error));
  crowdblend_snapshot_destroy(one);
  crowdblend_character arrival = 0;
  ok(crowdblend_crowd_character_at(crowd, 100, &arrival, &error));
  ok(crowdblend_crowd_remove(crowd, all[0], &error));
  std::size_t index = 9;
  ok(crowdblend_crowd_index_of(crowd, arrival, &index, &error));
  CHECK(index == 0);
  for (const int copy : {0, 1}) CHECK(crowdblend_crowd_frame(crowd).phases.data[copy] == twin.frame().phases[7]);
  ok(crowdblend_crowd_restore(crowd, whole.data(), whole.size(), &error));
  CHECK(saved() == whole);
}

TEST_CASE_METHOD(Handles, "a C crowd makes world motion local") {
  crowdblend_character character = 0;
  ok(crowdblend_crowd_add(crowd, 0, &character, &error));
  ok(crowdblend_crowd_set_motion(crowd, floats({0}), floats({-1}), floats({1}), floats({0}), 0, nullptr, &error));
  ok(crowdblend_crowd_update(crowd, 0, nullptr, &error));
  CHECK(*static_cast<const uint32_t*>(crowdblend_crowd_frame(crowd).active_clips.data) == 1);  // right
}

TEST_CASE_METHOD(Handles, "every C failure is a status and a message") {
  std::vector<float> out(500);
  const crowdblend_matrix planes{out.data(), 100, 4, 5, 400};
  const crowdblend_options unknown{99, 0};
  refused(crowdblend_evaluate(nullptr, floats(in.x), floats(in.y), planes, nullptr, nullptr, &error),
          CROWDBLEND_INVALID_ARGUMENT, "space is NULL");
  refused(crowdblend_evaluate(space, floats({0}), floats(in.y), planes, nullptr, nullptr, &error),
          CROWDBLEND_SIZE_MISMATCH, "100");
  refused(crowdblend_evaluate(space, floats(in.x), floats(in.y), planes, &unknown, nullptr, &error),
          CROWDBLEND_NOT_FOUND, "no kernel");
  refused(crowdblend_evaluate_active(space, floats(in.x), floats(in.y), planes, planes, 7, nullptr, nullptr, &error),
          CROWDBLEND_INVALID_ARGUMENT, "truncation is 7");
  refused(crowdblend_space_build(nested, &space, &error), CROWDBLEND_UNSUPPORTED, "forward");
  refused(crowdblend_desc_create("", CROWDBLEND_IDW, 8, &flat, &error), CROWDBLEND_INVALID_ARGUMENT, "unknown bit");
  refused(crowdblend_desc_set_axis(flat, 2, 0, 1, 0, &error), CROWDBLEND_INVALID_ARGUMENT, "axis must be");
  refused(crowdblend_crowd_remove(crowd, 0, &error), CROWDBLEND_STALE_HANDLE, "character");
  refused(crowdblend_crowd_restore(crowd, out.data(), 100, &error), CROWDBLEND_BAD_DATA, "snapshot");
  refused(crowdblend_crowd_reserve(crowd, SIZE_MAX, &error), CROWDBLEND_LIMIT_EXCEEDED, "2^30");
  const crowdblend_character character = 0;
  refused(crowdblend_crowd_restore_characters(crowd, out.data(), 100, &character, SIZE_MAX, &error),
          CROWDBLEND_OUT_OF_MEMORY, "out of memory");
  CHECK(crowdblend_crowd_update(crowd, -1, nullptr, nullptr) == CROWDBLEND_INVALID_ARGUMENT);
  CHECK(crowdblend_crowd_size(crowd) == 0);
}

}  // namespace test::c
