// Measuring the mannequin, and rigs and clips made from it.
#include "src/tools/measure/measure.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "crowdblend/crowdblend.hpp"
#include "crowdblend/io/check.hpp"
#include "tests/io/mannequin.hpp"
#include "tests/support/catch.hpp"

namespace measure_test {

using namespace crowdblend;
using namespace crowdblend::io;
using namespace mannequins;

struct Known {
  const char* name;
  float duration;
  Vec2 velocity;
  float left;
  float right;
};

/// As examples/make_mannequin.py makes them.
constexpr std::array<Known, 5> gaits{{{"walk", 1.0f, {0, 1.3f}, 0, 0.5f},
                                      {"run", 0.7f, {0, 3.5f}, 0.25f, 0.75f},
                                      {"backward", 1.1f, {0, -0.9f}, 0.6f, 0.1f},
                                      {"strafe_left", 0.8f, {-0.7f, 0}, 0.4f, 0.9f},
                                      {"strafe_right", 0.8f, {0.7f, 0}, 0.85f, 0.35f}}};

Measurement measured(const ModelData& model, const MeasureOptions& options = {}) {
  return measure_model(finish_model(model, {}), options);
}

const MeasuredClip& row_of(const Measurement& found, std::string_view name) {
  const auto row = std::ranges::find(found.clips, clip_index(name), &Study::clip);
  REQUIRE(row != found.clips.end());
  return *row;
}

float phase_gap(float a, float b) { return std::abs(std::remainder(a - b, 1.0f)); }

void check_known(const Measurement& found, float scale = 1, Evidence evidence = Evidence::feet) {
  CHECK(found.clips.size() == gaits.size() + 1);
  CHECK(row_of(found, "idle").evidence == Evidence::none);
  for (const Known& gait : gaits) {
    INFO(gait.name);
    const MeasuredClip& row = row_of(found, gait.name);
    CHECK(row.evidence == evidence);
    CHECK(std::abs(row.duration - gait.duration) < 1e-4f);
    CHECK(std::hypot(row.velocity.x / scale - gait.velocity.x, row.velocity.y / scale - gait.velocity.y) <
          0.01f * std::hypot(gait.velocity.x, gait.velocity.y));
    REQUIRE((row.footfalls[0].size() == 1 && row.footfalls[1].size() == 1));
    CHECK(phase_gap(row.footfalls[0][0], gait.left) < 0.04f);
    CHECK(phase_gap(row.footfalls[1][0], gait.right) < 0.04f);
  }
}

std::ptrdiff_t key_size(const Track& track) { return track.path == Path::rotation ? 4 : 3; }

/// The weight of each name, with a "-" before it where it plays in reverse.
std::map<std::string, float> weights_at(const BlendSpaceDesc& space, Vec2 velocity) {
  auto crowd = Crowd::create(*BlendTree::build(space), {});
  const Character walker = *crowd->add();
  crowd->set(walker, *crowd->tree().find_parameter("right"), velocity.x);
  crowd->set(walker, *crowd->tree().find_parameter("ahead"), velocity.y);
  crowd->update(0);
  std::map<std::string, float> weights;
  for (std::size_t leaf = 0; leaf < space.clips.size(); ++leaf)
    weights[(space.clips[leaf].speed < 0 ? "-" : "") + space.clips[leaf].name] += crowd->frame().weights(leaf, 0);
  return weights;
}

TEST_CASE("the mannequin's speeds and footfalls are the known ones") {
  const Measurement found = measured(mannequin());
  check_known(found);
  for (const std::size_t vertex : row_of(found, "walk").soles[0]) {
    const std::string& joint = mannequin().joints[mannequin().outline[vertex][0].joint].name;
    CHECK((joint == "left_toe" || joint == "left_ankle" || joint == "left_shin"));
  }
}

TEST_CASE("measuring goes by what the mesh does", "[heavy]") {
  ModelData model = mannequin();
  SECTION("without names") {
    for (Joint& joint : model.joints) joint.name.clear();
    for (std::size_t clip = 0; clip < model.clips.size(); ++clip) model.clips[clip].name = std::to_string(clip);
  }
  SECTION("with misleading names") {
    std::swap(model.joints[joint_index(model, "left_toe")].name,
              model.joints[joint_index(model, "right_forearm")].name);
    std::swap(model.clips[clip_index("idle")].name, model.clips[clip_index("run")].name);
    std::swap(model.clips[clip_index("strafe_left")].name, model.clips[clip_index("strafe_right")].name);
  }
  SECTION("with joints that lie still on the ground") {
    add_root(model, {});
    model.joints.push_back({.name = "foot_l", .parent = 0, .rest = {.translation = {0.1f, 0, 0}}});
    model.outline.push_back({{.joint = model.joints.size() - 1}});
    ++model.body_vertices;
  }
  SECTION("with a sword that drags through the floor") {
    model.outline.push_back({{.joint = joint_index(model, "right_forearm"), .place = {0, -1.4, 0}}});
  }
  SECTION("with exporters' prefixes") {
    for (ModelClip& clip : model.clips) clip.name = "Armature|" + clip.name + "|Base Layer";
  }
  SECTION("with a parent that stands a Z-up rig upright") {
    const float half = std::sqrt(0.5f);
    add_root(model, {.rotation = {half, 0, 0, half}});
    add_root(model, {.rotation = {-half, 0, 0, half}});
  }
  SECTION("with loops whose last key is not the first again") {
    for (ModelClip& clip : model.clips) {
      for (Track& track : clip.tracks) {
        track.times.pop_back();
        track.values.erase(track.values.end() - key_size(track), track.values.end());
        clip.duration = track.times.back();
      }
    }
  }
  SECTION("with stepped keys") {
    for (ModelClip& clip : model.clips) {
      for (Track& track : clip.tracks) track.interpolation = Interpolation::step;
    }
  }
  check_known(measured(model));
}

TEST_CASE("speeds are in the scene's units") {
  ModelData model = mannequin();
  add_root(model, {.scale = {100, 100, 100}});
  check_known(measured(model), 100);
}

TEST_CASE("travel of the hips gives the velocity, and is taken out of poses") {
  ModelData model = mannequin();
  add_root(model, {.scale = {2, 2, 2}});
  for (const Known& gait : gaits) {
    Track& track = hips_track(model, model.clips[clip_index(gait.name)]);
    for (std::size_t key = 0; key < track.times.size(); ++key) {
      track.values[3 * key] -= gait.velocity.x * track.times[key];
      track.values[3 * key + 2] += gait.velocity.y * track.times[key];
    }
  }
  check_known(measured(model), 2, Evidence::root);
  const auto still =
      sample_clip(mannequin(), mannequin().clips[clip_index("run")], 0.5)[joint_index(mannequin(), "hips")];
  const auto moved = ClipLoop(model, model.clips[clip_index("run")]).sample(0.5)[joint_index(model, "hips")];
  for (std::size_t axis = 0; axis < 3; ++axis)
    CHECK(std::abs(moved.translation[axis] - still.translation[axis]) < 1e-4f);
}

TEST_CASE("a clip of two strides has the footfalls of both") {
  ModelData model = mannequin();
  ModelClip& walk = model.clips[clip_index("walk")];
  for (Track& track : walk.tracks) {
    const Track once = track;
    for (std::size_t key = 1; key < once.times.size(); ++key) track.times.push_back(once.times[key] + walk.duration);
    track.values.insert(track.values.end(), once.values.begin() + key_size(once), once.values.end());
  }
  walk.duration *= 2;
  const Measurement found = measured(model);
  const MeasuredClip& row = row_of(found, "walk");
  CHECK(std::abs(row.velocity.y - 1.3f) < 0.01f);
  REQUIRE(row.footfalls[1].size() == 2);
  CHECK(phase_gap(row.footfalls[1][0], 0.25f) < 0.02f);
  CHECK(phase_gap(row.footfalls[1][1], 0.75f) < 0.02f);
  CHECK_THAT(found.notes.at(0), has_text("walk holds 2 strides"));
}

TEST_CASE("the choice leaves out what is no plain gait or idle, and says why") {
  ModelData model = mannequin();
  ModelClip odd = model.clips[clip_index("walk")];
  std::string reason;
  SECTION("a twin") { reason = "moves much as walk does"; }
  SECTION("a clip that ends elsewhere") {
    odd.duration *= 0.6f;
    reason = "does not loop";
  }
  SECTION("a limp") {
    std::erase_if(odd.tracks, [&](const Track& track) { return model.joints[track.joint].name.starts_with("left_"); });
    reason = "does not step";
  }
  SECTION("a stoop") {
    const std::size_t spine = joint_index(model, "spine");
    std::erase_if(odd.tracks, [&](const Track& track) { return track.joint == spine; });
    odd.tracks.push_back({.joint = spine, .path = Path::rotation, .times = {0}, .values = {0.8f, 0, 0, 0.6f}});
    reason = "is not upright";
  }
  SECTION("a hover") {
    odd.tracks = {{.joint = joint_index(model, "hips"), .times = {0}, .values = {0, 1.5f, 0}}};
    reason = "is not on the ground";
  }
  SECTION("the rest pose") {
    odd = {};
    reason = "less plainly than idle";
  }
  odd.name = "odd";
  model.clips.push_back(odd);
  const Measurement found = measured(model);
  REQUIRE(found.left_out.size() == 3);
  CHECK(found.left_out[0].clip == clip_index("wave"));
  CHECK(found.left_out[1].clip == clip_index("flinch"));
  CHECK(found.left_out[2].clip == model.clips.size() - 1);
  CHECK_THAT(found.left_out[2].reason, has_text(reason));
  if (reason == "is not upright") CHECK(measured(model, {.clips = {"odd"}}).notes.at(0) == "odd is not upright");
}

TEST_CASE("the mannequin's one-shots move only their own joints, from the idle's first pose and back") {
  using Names = std::vector<std::string>;
  const auto moved = [](std::string_view name, double seconds, double idle_seconds) {
    const auto pose = sample_clip(mannequin(), mannequin().clips[clip_index(name)], seconds);
    const auto idle = sample_clip(mannequin(), mannequin().clips[clip_index("idle")], idle_seconds);
    Names joints;
    for (std::size_t joint = 0; joint < pose.size(); ++joint) {
      if (pose[joint].rotation != idle[joint].rotation || pose[joint].translation != idle[joint].translation)
        joints.push_back(mannequin().joints[joint].name);
    }
    return joints;
  };
  CHECK(moved("wave", 0, 0).empty());
  CHECK(moved("wave", 1, 1) == Names{"right_arm", "right_forearm"});
  CHECK(moved("wave", 2, 0).empty());
  CHECK(moved("flinch", 0, 0).empty());
  CHECK(moved("flinch", 0.25, 0) == Names{"spine", "head"});
  CHECK(moved("flinch", 0.5, 0).empty());
}

TEST_CASE("each gait plays alone over a range, with its left footfall at phase 0") {
  const BlendSpaceDesc space = measured(mannequin()).space;
  CHECK(check_tree(*BlendTree::build(space)).empty());
  CHECK(weights_at(space, {0, 0})["idle"] == 1);
  CHECK_FALSE(space.clips[0].sync);
  for (const Known& gait : gaits) {
    INFO(gait.name);
    for (const float share : {0.75f, 1.0f, 1.3f})
      CHECK(weights_at(space, {gait.velocity.x * share, gait.velocity.y * share})[gait.name] > 0.999f);
    const ClipDesc& leaf = *std::ranges::find(space.clips, gait.name, &ClipDesc::name);
    CHECK(phase_gap(leaf.offset, gait.left) < 0.04f);
    CHECK(std::ranges::count(leaf.events, ClipEvent{"left", leaf.offset}) == 1);
  }
  CHECK(weights_at(space, {0, 0.45f})["walk"] > 0.999f);
  auto between = weights_at(space, {0, 2.15f});
  CHECK((between["walk"] > 0.3f && between["run"] > 0.3f));
}

TEST_CASE("forward clips alone serve every direction") {
  const BlendSpaceDesc space = measured(mannequin(), {.clips = {"walk", "run"}}).space;
  CHECK(check_tree(*BlendTree::build(space)).empty());
  CHECK(space.clips[0].speed == 0);
  CHECK(weights_at(space, {-1, 0})["walk"] > 0.999f);
  CHECK(weights_at(space, {3.5f, 0})["run"] > 0.999f);
  CHECK(weights_at(space, {0, -1})["-walk"] > 0.999f);
  // In reverse, the foot comes down where it left the ground.
  CHECK(phase_gap(std::ranges::find(space.clips, -1.0f, &ClipDesc::speed)->offset, 0.6f) < 0.04f);
}

TEST_CASE("pendulum legs go at twice a sole's excursion in a loop") {
  const Measurement found = measured(with_pendulum_legs());
  CHECK(found.clips.at(0).evidence == Evidence::swing);
  // Each sole is about 0.93 m below its hip, and swings 0.3 rad either way in a second.
  CHECK(std::abs(found.clips.at(0).velocity.y - 2 * 2 * 0.93f * std::sin(0.3f)) < 0.03f);
}

TEST_CASE("a plain name is believed where geometry alone would doubt it") {
  ModelData model = mannequin();
  ModelClip& walk = model.clips[clip_index("walk")];
  SECTION("a walk with a rough seam") { walk.duration *= 0.9f; }
  SECTION("a walk as fast as the run") {
    for (Track& track : walk.tracks) {
      for (float& time : track.times) time *= 0.38f;
    }
    walk.duration *= 0.38f;
  }
  const Measurement found = measured(model);
  CHECK(row_of(found, "walk").range[0] < row_of(found, "run").range[0]);
  CHECK(weights_at(found.space, {0, 1.3f})["walk"] > 0.999f);
}

TEST_CASE("neither a T-pose nor a fall is an idle", "[heavy]") {
  ModelData model = mannequin();
  model.clips.resize(clip_index("wave"));
  ModelClip& idle = model.clips[clip_index("idle")];
  std::string reason = "is named as something else";
  SECTION("by its name") { idle.name = GENERATE("T-Pose", "A_TPose", "Jump_Idle", "falling"); }
  SECTION("by its arms") {
    const float half = std::sqrt(0.5f);
    idle = {
        "Take 001",
        0,
        {{.joint = joint_index(model, "left_arm"), .path = Path::rotation, .times = {0}, .values = {0, 0, half, half}},
         {.joint = joint_index(model, "right_arm"),
          .path = Path::rotation,
          .times = {0},
          .values = {0, 0, -half, half}}}};
    reason = "is a T-pose";
  }
  const Measurement found = measured(model);
  REQUIRE(found.left_out.size() == 1);
  CHECK(found.left_out[0].reason == reason);
  CHECK(found.space.clips[0].speed == 0);
}

TEST_CASE("without a mesh, the joints stand in for vertices") {
  const Scratch scratch;
  const ModelData model = read_model(changed_file(scratch, "bare.glb", remove_meshes));
  CHECK(model.parts.empty());
  check_known(measured(model));
}

TEST_CASE("a model of rigid parts with no skin is measured") {
  const Scratch scratch;
  const ModelData model = read_model(changed_file(scratch, "rigid.glb", make_rigid));
  CHECK(model.parts.size() == mannequin().joints.size());
  const Measurement found = measured(model);
  CHECK(std::abs(row_of(found, "walk").velocity.y - 1.3f) < 0.03f);
  CHECK_FALSE(row_of(found, "idle").moves());
}

TEST_CASE("a height gives speeds in metres") {
  ModelData model = mannequin();
  add_root(model, {.scale = {100, 100, 100}});
  const auto own = static_cast<float>(inside_of(finish_model(mannequin(), {})).stance.height);
  check_known(measure_model(finish_model(model, {.height = own / 2})), 0.5f);
}

TEST_CASE("one-shots become states with their true durations") {
  const BlendSpaceDesc root = measured(mannequin(), {.also = {"WAVE", "flinch"}}).space;
  const BlendTree tree = *BlendTree::build(root);
  CHECK(std::ranges::equal(tree.state_names(), std::array{"locomotion", "wave", "flinch"}));
  CHECK((root.clips[1].duration == 2 && root.clips[1].loop == Loop::once));
  CHECK(root.clips[2].duration == 0.5f);
}

TEST_CASE("feet can be named") {
  const auto with_feet = [](const char* left, const char* right) {
    return measure_model(finish_model(mannequin(), {}, std::vector<std::string>{left, right}));
  };
  CHECK(phase_gap(row_of(with_feet("right_ankle", "left_toe"), "walk").footfalls[0].at(0), 0.5f) < 0.04f);
  CHECK_THROWS_WITH(with_feet("left_tow", "right_toe"), has_text("did you mean \"left_toe\""));
  CHECK_THROWS_WITH(with_feet("left_toe", "left_ankle"), has_text("the same foot"));
}

TEST_CASE("what cannot be measured is named") {
  ModelData model = mannequin();
  CHECK_THROWS_WITH(measured(model, {.clips = {"idle"}}), has_text("covers any ground"));
  model.clips.push_back({.name = "pose", .tracks = {}});
  CHECK_THROWS_WITH(measured(model, {.clips = {"idle", "pose", "walk"}}), has_text("one idle"));
  model.joints[0].rest.scale = {1e30f, 1, 1};
  CHECK_THROWS_WITH(measured(model), has_text("moved or scaled by more than"));
  model = mannequin();
  model.clips.clear();
  CHECK_THROWS_WITH(measured(model), has_text("no clips"));
}

}  // namespace measure_test
