// States, slots, rates and the frame's outputs are the same from C as from C++.
#include <tuple>

#include "tests/c/handles.hpp"
#include "tests/support/allocations.hpp"

namespace test::c {
namespace {

template <class T>
cb::Matrix<const T> cpp_view(const crowdblend_const_matrix& view) {
  return {{static_cast<const T*>(view.data), view.count, view.stride}, view.columns, view.column_stride};
}

template <class T>
std::vector<T> values_of(cb::Strided<const T> view) {
  std::vector<T> values(view.size());
  for (std::size_t i = 0; i < view.size(); ++i) values[i] = view[i];
  return values;
}

void check_pair(const crowdblend_const_matrix& got, const cb::Vectors<const float>& expected) {
  REQUIRE(got.columns == 2);
  CHECK(values_of(cpp_view<float>(got).column(0)) == values_of(expected.x));
  CHECK(values_of(cpp_view<float>(got).column(1)) == values_of(expected.y));
}

bool is_zero(const crowdblend_const_matrix& view) {
  return view.data == nullptr && view.count == 0 && view.stride == 0 && view.columns == 0 && view.column_stride == 0;
}

bool has_no_more_views(const crowdblend_crowd* crowd) {
  const crowdblend_floats progress = crowdblend_crowd_progress(crowd);
  return progress.data == nullptr && progress.count == 0 && progress.stride == 0 &&
         is_zero(crowdblend_crowd_facing(crowd)) && is_zero(crowdblend_crowd_root_motion(crowd)) &&
         is_zero(crowdblend_crowd_events(crowd)) && is_zero(crowdblend_crowd_times(crowd));
}

}  // namespace

TEST_CASE_METHOD(Gaits, "C reads a tree's leaves, events and states back") {
  const cb::BlendTree twin = must(cb::BlendTree::build(gaits()));
  REQUIRE(crowdblend_tree_leaf_count(tree) == 4);
  for (std::size_t i = 0; i < 4; ++i) {
    const cb::Leaf& leaf = twin.leaves()[i];
    int32_t loop = -1;
    int32_t sync = -1;
    cb::Vec2 velocity{-1, -1};
    ok(crowdblend_tree_leaf_playback(tree, i, &loop, &sync, &error));
    ok(crowdblend_tree_leaf_velocity(tree, i, &velocity.x, &velocity.y, &error));
    CHECK(std::tuple(loop, sync, velocity) ==
          std::tuple(static_cast<int32_t>(leaf.loop), leaf.sync ? 1 : 0, leaf.velocity));
    std::vector<cb::ClipEvent> events(crowdblend_tree_leaf_event_count(tree, i));
    for (std::size_t event = 0; event < events.size(); ++event) {
      const char* name = nullptr;
      ok(crowdblend_tree_leaf_event(tree, i, event, &name, &events[event].at, &error));
      events[event].name = name;
    }
    CHECK(events == leaf.events);
  }
  for (uint32_t i = 0; i < 2; ++i) {
    CHECK(crowdblend_tree_event_name(tree, i) == twin.event_names()[i]);
    CHECK(crowdblend_tree_state_name(tree, i) == twin.desc().clips[i].name);
  }
  CHECK(crowdblend_tree_event_name(tree, 2) == nullptr);
  CHECK(crowdblend_tree_state_name(tree, 2) == nullptr);
  CHECK(crowdblend_tree_leaf_event_count(tree, 4) == 0);
  build_tree(flat);
  CHECK(crowdblend_tree_state_name(tree, 0) == nullptr);
}

TEST_CASE_METHOD(Gaits, "C splits ties, and copies a name at once") {
  const float state = 0;
  const float speeds[] = {0.25f, 0.5f};
  const crowdblend_floats inputs[] = {{&state, 2, 0}, {speeds, 2, 4}};
  std::vector<float> rows(8);
  ok(crowdblend_evaluate_tree(tree, inputs, 2, {rows.data(), 2, 16, 4, 4}, nullptr, nullptr, &error));
  CHECK(rows == std::vector<float>{0.5f, 0.5f, 0, 0, 0, 0, 1, 0});

  std::string name = "jump";
  ok(crowdblend_desc_add_leaf(nested, name.c_str(), 0, 0, 1, &error));
  name[0] = 'b';
  build_tree(nested);
  CHECK(crowdblend_tree_state_name(tree, 2) == std::string("jump"));
}

TEST_CASE_METHOD(Gaits, "a C crowd plays as a C++ one does") {
  const bool slots = GENERATE(false, true);
  const std::vector<crowdblend_character> all = fill_crowd({{CROWDBLEND_SETTING_PLAYING, 8},
                                                            {CROWDBLEND_SETTING_PLAYING, slots ? 3.0f : 0.0f},
                                                            {CROWDBLEND_SETTING_STRIDE_LOWEST, 0.5f},
                                                            {CROWDBLEND_SETTING_STRIDE_HIGHEST, 2},
                                                            {CROWDBLEND_SETTING_OWN_RATES, 1},
                                                            {CROWDBLEND_SETTING_ROOT_MOTION, 1},
                                                            {CROWDBLEND_SETTING_EVENTS, 1},
                                                            {CROWDBLEND_SETTING_TIMES, slots ? 0.0f : 1.0f}},
                                                           4);
  cb::Crowd twin = make_crowd(
      gaits(), {.stride = {0.5f, 2}, .playing = slots ? 3u : 0u, .own_rates = true, .outputs = {true, true, !slots}},
      4);
  const auto set = [&](uint32_t parameter, const std::vector<float>& values) {
    ok(crowdblend_crowd_set_floats(crowd, parameter, floats(values), 0, &error));
    must(twin.set({parameter}, values));
  };
  uint32_t passed = 0;
  const auto step = [&] {
    ok(crowdblend_crowd_update(crowd, 0.2f, nullptr, &error));
    must(twin.update(0.2f));
    const cb::CrowdFrame frame = twin.frame();
    const crowdblend_floats progress = crowdblend_crowd_progress(crowd);
    CHECK(saved() == twin.save());
    CHECK(values_of<float>({progress.data, progress.count, progress.stride}) == values_of<float>(frame.progress));
    check_pair(crowdblend_crowd_root_motion(crowd), frame.root_motion);
    CHECK(values_of(cpp_view<uint32_t>(crowdblend_crowd_events(crowd)).column(0)) == values_of<uint32_t>(frame.events));
    CHECK(crowdblend_crowd_times(crowd).columns == (slots ? 0 : 4));
    CHECK(same_bits(cpp_view<float>(crowdblend_crowd_times(crowd)), frame.times));
    passed |= frame.events[0];
  };

  set(1, {0.4f, 0.5f, 9, 1});
  step();
  const std::vector<float> rates{-1, 0.5f};
  const std::vector<float> phases{0.25f, 0.5f, 0.75f};
  ok(crowdblend_crowd_set_rates(crowd, floats(rates), 2, &error));
  ok(crowdblend_crowd_set_rate(crowd, all[0], 2, &error));
  ok(crowdblend_crowd_set_phases(crowd, floats(phases), 1, &error));
  ok(crowdblend_crowd_set_phase(crowd, all[2], 0.125f, &error));
  must(twin.set_rate(rates, 2));
  must(twin.set_rate(*twin.character_at(0), 2));
  must(twin.set_phase(phases, 1));
  must(twin.set_phase(*twin.character_at(2), 0.125f));
  set(0, {0, 1, 0, 0});
  for (int frame = 0; frame < 8; ++frame) step();
  const float before = crowdblend_crowd_progress(crowd).data[1];
  ok(crowdblend_crowd_restart(crowd, all[1], &error));
  must(twin.restart(*twin.character_at(1)));
  step();
  CHECK(crowdblend_crowd_progress(crowd).data[1] < before);
  CHECK(passed == 3);
}

TEST_CASE_METHOD(Handles, "C takes motion from doubles, and gives facings") {
  fill_crowd({}, 3);
  cb::Crowd twin = make_crowd(nested_compass(), {}, 3);
  const double agents[2][4] = {{0.3, -0.4, 0.6, 0.8}, {NAN, 0, 0, 1}};
  const auto c_field = [&](int i) { return crowdblend_doubles{&agents[0][i], 2, sizeof agents[0]}; };
  const auto field = [&](int i) { return cb::Strided<const double>(&agents[0][i], 2, sizeof agents[0]); };
  std::size_t invalid = 0;
  CHECK(allocations_in([&] {
          crowdblend_crowd_set_motion_doubles(crowd, c_field(0), c_field(1), c_field(2), c_field(3), 1, &invalid,
                                              &error);
        }) == 0);
  must(twin.set_motion(cb::Vectors<const double>{field(0), field(1)}, {field(2), field(3)}, 1));
  CHECK(invalid == 1);
  CHECK(saved() == twin.save());
  refused(
      crowdblend_crowd_set_motion_doubles(crowd, c_field(0), c_field(1), c_field(2), c_field(3), 2, nullptr, &error),
      CROWDBLEND_SIZE_MISMATCH, "3");

  crowdblend_crowd_desc following = crowdblend_default_crowd_desc();
  following.following = 1;
  fill_crowd({}, 2, &following);
  ok(crowdblend_crowd_set_floats(crowd, 0, floats({-2, 0}), 0, &error));
  ok(crowdblend_crowd_set_floats(crowd, 1, floats({0, 4}), 0, &error));
  ok(crowdblend_crowd_update(crowd, 0, nullptr, &error));
  const float x[] = {-1, 0};
  const float y[] = {0, 1};
  check_pair(crowdblend_crowd_facing(crowd), {x, y});
}

TEST_CASE_METHOD(Handles, "the frame's further views are all 0 where there are none") {
  CHECK(has_no_more_views(nullptr));
  fill_crowd({}, 2);
  CHECK(has_no_more_views(crowd));
  fill_crowd({{CROWDBLEND_SETTING_ROOT_MOTION, 1}, {CROWDBLEND_SETTING_EVENTS, 1}, {CROWDBLEND_SETTING_TIMES, 1}}, 0);
  CHECK(has_no_more_views(crowd));
}

TEST_CASE_METHOD(Gaits, "C refuses bad settings, and keeps the crowd that it had") {
  const auto refuses = [&](crowdblend_setting setting, std::string_view cause,
                           crowdblend_status status = CROWDBLEND_INVALID_ARGUMENT) {
    const crowdblend_setting settings[] = {{CROWDBLEND_SETTING_TIMES, 1}, setting};
    const crowdblend_crowd* before = crowd;
    refused(crowdblend_crowd_create_with(tree, nullptr, settings, 2, &crowd, &error), status, cause);
    CHECK(crowd == before);
  };
  refuses({0, 1}, "settings[1]: the key is 0");
  refuses({9, 1}, "the key is 9");
  for (const float bad : {-1.0f, 2.5f, 9.0f, 1e30f, NAN}) refuses({CROWDBLEND_SETTING_PLAYING, bad}, "whole number");
  for (const float bad : {2.0f, 0.5f, NAN}) refuses({CROWDBLEND_SETTING_EVENTS, bad}, "0 or 1");
  refuses({CROWDBLEND_SETTING_STRIDE_LOWEST, 2}, "stride is 2 to 1");
  refuses({CROWDBLEND_SETTING_PLAYING, 4}, "active_times", CROWDBLEND_UNSUPPORTED);
}

TEST_CASE_METHOD(Gaits, "C refuses bad clips, leaves, rates and phases") {
  constexpr crowdblend_status invalid = CROWDBLEND_INVALID_ARGUMENT;
  refused(crowdblend_desc_set_fade(nested, 2, 1, &error), invalid, "clip is 2, but the description has 2 clips");
  ok(crowdblend_desc_set_loop(nested, 1, 3, &error));
  refused(crowdblend_tree_build(nested, &tree, &error), CROWDBLEND_INVALID_SPACE, "loop 3");
  const char* name = nullptr;
  float at = 0;
  refused(crowdblend_tree_leaf_event(tree, 4, 0, &name, &at, &error), invalid, "last leaf");
  refused(crowdblend_tree_leaf_event(tree, 1, 2, &name, &at, &error), invalid, "last event");

  const crowdblend_character one = fill_crowd({}, 1)[0];
  refused(crowdblend_crowd_set_rate(crowd, one, 1, &error), CROWDBLEND_UNSUPPORTED, "own_rates");
  refused(crowdblend_crowd_set_rates(crowd, floats({1}), 0, &error), CROWDBLEND_UNSUPPORTED, "own_rates");
  refused(crowdblend_crowd_set_phase(crowd, one, 1, &error), invalid, "phase");
  refused(crowdblend_crowd_set_phases(crowd, floats({0, 0}), 0, &error), CROWDBLEND_SIZE_MISMATCH, "2");
  refused(crowdblend_crowd_set_phases(crowd, {nullptr, 1, 4}, 0, &error), invalid, "null");
  refused(crowdblend_crowd_restart(crowd, 0, &error), CROWDBLEND_STALE_HANDLE, "character");
}

TEST_CASE_METHOD(Gaits, "the C functions for playback refuse NULL") {
  missing(crowdblend_desc_add_leaf(nullptr, "", 0, 0, 1, &error), "desc");
  missing(crowdblend_desc_add_space(nested, "", 0, 0, nullptr, &error), "space");
  missing(crowdblend_desc_add_space(nullptr, "", 0, 0, flat, &error), "desc");
  missing(crowdblend_desc_split_ties(nullptr, &error), "desc");
  missing(crowdblend_desc_set_loop(nullptr, 0, 0, &error), "desc");
  missing(crowdblend_desc_set_sync(nullptr, 0, 0, &error), "desc");
  missing(crowdblend_desc_set_velocity(nullptr, 0, 0, 0, &error), "desc");
  missing(crowdblend_desc_set_fade(nullptr, 0, 0, &error), "desc");
  missing(crowdblend_desc_add_event(nullptr, 0, "", 0, &error), "desc");

  int32_t number = 0;
  float value = 0;
  const char* name = nullptr;
  missing(crowdblend_tree_leaf_playback(nullptr, 0, &number, &number, &error), "tree");
  missing(crowdblend_tree_leaf_playback(tree, 0, nullptr, &number, &error), "loop");
  missing(crowdblend_tree_leaf_playback(tree, 0, &number, nullptr, &error), "sync");
  missing(crowdblend_tree_leaf_velocity(nullptr, 0, &value, &value, &error), "tree");
  missing(crowdblend_tree_leaf_velocity(tree, 0, nullptr, &value, &error), "x");
  missing(crowdblend_tree_leaf_velocity(tree, 0, &value, nullptr, &error), "y");
  missing(crowdblend_tree_leaf_event(nullptr, 1, 0, &name, &value, &error), "tree");
  missing(crowdblend_tree_leaf_event(tree, 1, 0, nullptr, &value, &error), "name");
  missing(crowdblend_tree_leaf_event(tree, 1, 0, &name, nullptr, &error), "at");
  CHECK(crowdblend_tree_leaf_event_count(nullptr, 0) == 0);
  CHECK(crowdblend_tree_event_name(nullptr, 0) == nullptr);
  CHECK(crowdblend_tree_state_name(nullptr, 0) == nullptr);

  missing(crowdblend_crowd_create_with(nullptr, nullptr, nullptr, 0, &crowd, &error), "tree");
  missing(crowdblend_crowd_create_with(tree, nullptr, nullptr, 1, &crowd, &error), "settings");
  missing(crowdblend_crowd_create_with(tree, nullptr, nullptr, 0, nullptr, &error), "crowd");
  missing(crowdblend_crowd_set_motion_doubles(nullptr, {}, {}, {}, {}, 0, nullptr, &error), "crowd");
  missing(crowdblend_crowd_set_rate(nullptr, 0, 1, &error), "crowd");
  missing(crowdblend_crowd_set_rates(nullptr, {}, 0, &error), "crowd");
  missing(crowdblend_crowd_set_phase(nullptr, 0, 0, &error), "crowd");
  missing(crowdblend_crowd_set_phases(nullptr, {}, 0, &error), "crowd");
  missing(crowdblend_crowd_restart(nullptr, 0, &error), "crowd");
}

TEST_CASE_METHOD(Gaits, "C sets a one-shot's progress, and fades a restart, as C++ does") {
  const auto all = fill_crowd({{CROWDBLEND_SETTING_PLAYING, 3}, {CROWDBLEND_SETTING_FADE_RESTARTS, 1}}, 3);
  cb::Crowd twin = make_crowd(gaits(), {.playing = 3, .fade_restarts = true}, 3);
  const std::vector<float> waving(3, 1);
  const std::vector<float> progress{0.25f, 0.5f};
  ok(crowdblend_crowd_set_floats(crowd, 0, floats(waving), 0, &error));
  ok(crowdblend_crowd_set_progress(crowd, all[0], 0.75f, &error));
  const crowdblend_floats progresses = floats(progress);
  ok(crowdblend_crowd_set_progresses(crowd, &progresses, 1, &error));
  ok(crowdblend_crowd_update(crowd, 0, nullptr, &error));
  ok(crowdblend_crowd_restart(crowd, all[1], &error));
  ok(crowdblend_crowd_update(crowd, 0.25f, nullptr, &error));
  must(twin.set({0}, waving));
  must(twin.set_progress(std::vector{0.75f, 0.25f, 0.5f}));
  must(twin.update(0));
  must(twin.restart(must(twin.character_at(1))));
  must(twin.update(0.25f));
  CHECK(crowdblend_crowd_progress(crowd).data[2] == 0.625f);

  refused(crowdblend_crowd_set_progress(crowd, all[0], 1.5f, &error), CROWDBLEND_INVALID_ARGUMENT, "[0, 1]");
  refused(crowdblend_crowd_set_progresses(crowd, &progresses, 2, &error), CROWDBLEND_SIZE_MISMATCH, "3");
  missing(crowdblend_crowd_set_progress(nullptr, all[0], 0, &error), "crowd");
  missing(crowdblend_crowd_set_progresses(crowd, nullptr, 0, &error), "progresses");
  missing(crowdblend_crowd_set_progresses(nullptr, &progresses, 0, &error), "crowd");
  CHECK(saved() == twin.save());
  const crowdblend_setting alone{CROWDBLEND_SETTING_FADE_RESTARTS, 1};
  refused(crowdblend_crowd_create_with(tree, nullptr, &alone, 1, &crowd, &error), CROWDBLEND_UNSUPPORTED,
          "fade_restarts");
}

TEST_CASE_METHOD(Gaits, "C's settings for walking fade restarts, as those of C++ do") {
  crowdblend_crowd_desc desc{};
  std::vector<crowdblend_setting> settings(4);
  size_t count = 0;
  ok(crowdblend_walking_settings(&desc, settings.data(), settings.size(), &count, &error));
  CHECK(count == 4);
  cb::CrowdDesc twin = cb::walking_settings();
  // This tree has only a speed.
  desc.following = 0;
  twin.conditioning.following.reset();
  fill_crowd(settings, 1, &desc);
  CHECK(saved() == make_crowd(gaits(), twin, 1).save());
}

}  // namespace test::c
