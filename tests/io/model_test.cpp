// crowdblend::Model: from a file to matrices.
#include "crowdblend/model.hpp"

#include <numbers>

#include "src/io/baking/loaded_model.hpp"
#include "tests/io/mannequin.hpp"

namespace model_test {

using namespace crowdblend;
using namespace mannequins;

BlendTree tree_of(const ClipDesc& clip) { return *BlendTree::build({.clips = {clip}}); }

/// One character's matrices, in the first leaf of a bank.
std::vector<Affine> matrices_at(const ClipBank& bank, const Skeleton& skeleton, float time) {
  const std::uint32_t leaf = 0;
  const float weight = 1;
  const PoseLayer layer{&bank,
                        {.active_clips = Matrix<const std::uint32_t>::rows(&leaf, 1, 1),
                         .active_weights = Matrix<const float>::rows(&weight, 1, 1),
                         .active_times = Matrix<const float>::rows(&time, 1, 1)}};
  std::vector<Affine> matrices(skeleton.output_count());
  REQUIRE(sample_matrices({&layer, 1}, skeleton, {{matrices[0].data(), 12 * matrices.size()}}));
  return matrices;
}

io::Point joint_at(const Model& model, const ClipDesc& clip, std::string_view joint, float time,
                   const BankOptions& options = {}) {
  const Affine matrix = matrices_at(*model.bake(tree_of(clip), options), *model.socket(joint), time)[0];
  return {matrix[3], matrix[7], matrix[11]};
}

/// Straight from the file's keys.
io::Point true_place(const io::ModelData& data, std::string_view clip, std::string_view joint, double time) {
  const auto pose = io::sample_clip(data, data.clips[io::find_clip(data, clip)], time);
  return io::column_of(io::to_scene(data.joints, pose)[joint_index(data, joint)], 3);
}

/// The mannequin's own walk, whatever the model's file did to it.
void check_walks_as_mannequin(const Model& model, double within = 1e-3) {
  for (const char* joint : {"left_toe", "right_forearm"}) {
    for (const float time : {0.1f, 0.65f})
      CHECK(length(joint_at(model, {.name = "walk"}, joint, time) - true_place(mannequin(), "walk", joint, time)) <
            within);
  }
}

bool has_note(const Model& model, std::string_view text) {
  return std::ranges::any_of(model.notes(),
                             [&](const std::string& note) { return note.find(text) != std::string::npos; });
}

TEST_CASE("a model lists its joints, clips and meshes") {
  const Model model = *Model::read(CROWDBLEND_MANNEQUIN);
  CHECK(model.joints().size() == 15);
  CHECK(model.joints()[*model.find_joint("Left Toe")].parent ==
        static_cast<std::int32_t>(*model.find_joint("left_ankle")));
  CHECK(model.clips().size() == 8);
  CHECK(model.find_clip("Wave")->duration == 2);
  REQUIRE(model.meshes().size() == 1);
  CHECK((model.meshes()[0].skinned && model.meshes()[0].first_output == 0));
  CHECK(model.outputs().size() == model.skeleton().output_count());
  CHECK(model.notes().empty());
  check_walks_as_mannequin(model, 1e-5);
}

TEST_CASE("a model's failures are values that name the cause") {
  CHECK(Model::read("absent.glb").error().code == ErrorCode::io_failure);
  CHECK(Model::read(CROWDBLEND_MANNEQUIN, {.height = 0}).error().code == ErrorCode::invalid_argument);
  CHECK(Model::read(CROWDBLEND_MANNEQUIN, {.facing = NAN}).error().code == ErrorCode::invalid_argument);
  CHECK(Model::read(CROWDBLEND_MANNEQUIN, {.hide = {"hat"}}).error().code == ErrorCode::not_found);
  const Model model = *Model::read(CROWDBLEND_MANNEQUIN);
  CHECK_THAT(model.socket("haed").error().message,
             has_text("did you mean \"head\"") && has_text("The joints are hips, "));
  CHECK_THAT(model.bake(tree_of({.name = "wlak"})).error().message, has_text("did you mean \"walk\""));
}

TEST_CASE("the skeleton's matrices skin the mesh") {
  const Model model = *Model::read(CROWDBLEND_MANNEQUIN);
  const std::size_t toe = *model.find_joint("left_toe");
  const auto output =
      static_cast<std::size_t>(std::ranges::find(model.outputs(), toe, &JointOutput::joint) - model.outputs().begin());
  const BankOptions options{.format = GENERATE(BankFormat::exact, BankFormat::compact)};
  const Affine m = matrices_at(*model.bake(tree_of({.name = "walk"}), options), model.skeleton(), 0.7f)[output];
  const io::Point bound = io::column_of(io::to_scene(mannequin().joints, io::sample_clip(mannequin(), {}, 0))[toe], 3);
  const auto row = [&](std::size_t i) {
    return dot(io::Point{m[4 * i], m[4 * i + 1], m[4 * i + 2]}, bound) + m[4 * i + 3];
  };
  CHECK(length(io::Point{row(0), row(1), row(2)} - true_place(mannequin(), "walk", "left_toe", 0.7)) < 1e-3);
}

TEST_CASE("a model stands on the ground and faces +Z, whatever its file does") {
  io::ModelData data = mannequin();
  const float half = std::sqrt(0.5f);
  const auto height = static_cast<float>(io::inside_of(io::finish_model(data, {})).stance.height);
  const char* note = "";
  double within = 1e-3;
  SECTION("facing -Z") {
    add_root(data, {.rotation = {0, 1, 0, 0}});
    note = "by walk, the model faces -Z";
  }
  SECTION("facing +X, with only a run to tell by") {
    add_root(data, {.rotation = {0, half, 0, half}});
    data.clips[clip_index("walk")].name = "walk|crouch";
    note = "by run, the model faces +X";
  }
  SECTION("with its origin above its feet, in centimetres") {
    add_root(data, {.translation = {0, -200, 0}, .scale = {100, 100, 100}});
    note = "stands at (0, -200, 0)";
  }
  SECTION("far from the origin") {
    add_root(data, {.translation = {5, 0, -3}, .rotation = {0, 1, 0, 0}});
    note = "moved to the origin";
    within = 0.05;  // The middle of the mesh is not quite over the hips.
  }
  SECTION("with a walk that floats above its idle") {
    std::vector<float>& hips = hips_track(data, data.clips[clip_index("walk")]).values;
    for (std::size_t i = 1; i < hips.size(); i += 3) hips[i] += 0.2f;
  }
  SECTION("with a rest pose of another size than its clips") {
    data.joints[0].rest.scale = {3, 3, 3};
    for (io::ModelClip& clip : data.clips)
      clip.tracks.push_back({.path = io::Path::scale, .times = {0}, .values = {1, 1, 1}});
  }
  const Model model = io::finish_model(data, {.height = height});
  CHECK((*note == 0 ? model.notes().empty() : has_note(model, note)));
  check_walks_as_mannequin(model, within);
}

TEST_CASE("a given facing overrides the walk's") {
  const Model model = *Model::read(CROWDBLEND_MANNEQUIN, {.facing = std::numbers::pi_v<float>});
  const io::Point toe = true_place(mannequin(), "walk", "left_toe", 0.1);
  CHECK(length(joint_at(model, {.name = "walk"}, "left_toe", 0.1f) - io::Point{-toe.x, toe.y, -toe.z}) < 1e-4);
}

TEST_CASE("pendulum legs show the facing by their knees or their names, or it is said to be assumed") {
  io::ModelData data = with_pendulum_legs();
  const char* note = "by the names of its left and right, the model faces -Z";
  SECTION("names") {}
  SECTION("knees") {
    data.clips[0].tracks.push_back(rocking(joint_index(data, "left_shin"), 0.9f, 0.1f));
    data.clips[0].tracks.push_back(rocking(joint_index(data, "right_shin"), 0.1f, 0.9f));
    note = "by its knees in walk, the model faces -Z";
  }
  SECTION("neither") {
    for (io::Joint& joint : data.joints) joint.name.clear();
    note = "only assumed to face +Z";
  }
  add_root(data, {.rotation = {0, 1, 0, 0}});
  CHECK(has_note(io::finish_model(data, {}), note));
}

TEST_CASE("a clip is baked at the rate of its own keys", "[heavy]") {
  io::ModelData data = mannequin();
  const int rate = GENERATE(24, 25, 50);
  // Each key is a corner, which any other rate would cut.
  io::Track zigzag{.joint = joint_index(data, "head"), .times = {}, .values = {}};
  zigzag.interpolation = GENERATE(io::Interpolation::linear, io::Interpolation::step);
  for (int key = 0; key <= 22; ++key) {
    zigzag.times.push_back(static_cast<float>(key) / static_cast<float>(rate));
    zigzag.values.insert(zigzag.values.end(), {key % 2 == 0 ? 0 : 0.1f, 0.46f, 0});
  }
  data.clips.push_back({"nod", zigzag.times.back(), {zigzag}});
  const Model model = io::finish_model(data, {});
  for (const std::size_t key : {1U, 8U, 13U}) {
    const float time = zigzag.times[key];
    CHECK(length(joint_at(model, {.name = "nod", .duration = zigzag.times.back()}, "head", time) -
                 true_place(data, "nod", "head", time)) < 1e-5);
  }
}

TEST_CASE("a bake has no travel, and may be mirrored") {
  io::ModelData data = mannequin();
  io::Track& hips = hips_track(data, data.clips[clip_index("walk")]);
  for (std::size_t key = 0; key < hips.times.size(); ++key) hips.values[3 * key + 2] += 1.3f * hips.times[key];
  const Model model = io::finish_model(data, {});
  check_walks_as_mannequin(model);
  const io::Point left = true_place(mannequin(), "walk", "left_toe", 0.2);
  CHECK(length(joint_at(model, {.name = "walk", .mirror = true}, "right_toe", 0.2f) -
               io::Point{-left.x, left.y, left.z}) < 1e-3);
}

TEST_CASE("a layer's bank may have leaves that rest") {
  const Model model = *Model::read(CROWDBLEND_MANNEQUIN);
  const BlendTree gestures =
      *BlendTree::build({.algorithm = Algorithm::states, .clips = {{.name = "rest"}, {.name = "wave"}}});
  const BankOptions options{.layering = GENERATE(Layering::replace, Layering::add)};
  CHECK(model.bake(gestures, options, {"rest"}));
  CHECK(model.bake(gestures, options).error().code == ErrorCode::not_found);
}

TEST_CASE("a socket's grip is in the model's units, whatever the scale of its joint") {
  io::ModelData data = mannequin();
  add_root(data, {.scale = {100, 100, 100}});
  const Model model = io::finish_model(data, {});
  const ClipBank bank = *model.bake(tree_of({.name = "idle"}));
  const Affine plain = matrices_at(bank, *model.socket("head"), 0)[0];
  const Affine raised = matrices_at(bank, *model.socket("head", {1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1, 0}), 0)[0];
  CHECK(std::abs(plain[5] - 1) < 1e-3f);
  CHECK(std::abs(raised[7] - plain[7] - 2) < 1e-2f);
}

TEST_CASE("clips come from other files by the names of their joints") {
  const Scratch scratch;
  const std::string body = changed_file(scratch, "body.glb", [](tinygltf::Model& file) { file.animations.clear(); });
  const auto clip_file = [&](std::string_view name, const std::function<void(tinygltf::Node&)>& change) {
    return changed_file(scratch, name, [&](tinygltf::Model& file) {
      remove_meshes(file);
      file.animations = {file.animations[clip_index("walk")]};
      file.animations[0].name = "Armature|mixamo.com|Layer0";
      std::ranges::for_each(file.nodes, change);
    });
  };
  const auto prefixed = clip_file("Walk.glb", [](tinygltf::Node& node) { node.name = "mixamorig:" + node.name; });
  const Model model = *Model::read(body, {.clips_from = {prefixed, prefixed}});
  REQUIRE(model.clips().size() == 2);
  CHECK((model.clips()[0].name == "Walk" && model.clips()[1].name == "Walk_2"));
  check_walks_as_mannequin(model);

  const auto renamed = clip_file("other.glb", [](tinygltf::Node& node) { node.name += "_bone"; });
  CHECK_THAT(Model::read(body, {.clips_from = {renamed}}).error().message, has_text("only 0 of its 15 joints"));
}

TEST_CASE("clips from a file in other units, with Z up, are converted") {
  io::ModelData other = mannequin();
  const float half = std::sqrt(0.5f);
  const auto convert = [&](std::span<float> values, io::Path path, bool is_top) {
    if (path == io::Path::rotation && is_top)
      std::ranges::copy(io::product({half, 0, 0, half}, {values[0], values[1], values[2], values[3]}), values.begin());
    if (path != io::Path::translation) return;
    const io::Point metres =
        is_top ? io::Point{values[0], -values[2], values[1]} : io::Point{values[0], values[1], values[2]};
    std::ranges::copy(io::floats_of(metres * 100), values.begin());
  };
  for (io::Joint& joint : other.joints) convert(joint.rest.translation, io::Path::translation, joint.parent < 0);
  convert(other.joints[0].rest.rotation, io::Path::rotation, true);
  other.clips = {other.clips[clip_index("walk")]};
  for (io::Track& track : other.clips[0].tracks) {
    const std::size_t width = track.values.size() / track.times.size();
    for (std::size_t at = 0; at < track.values.size(); at += width)
      convert(std::span(track.values).subspan(at), track.path, track.joint == 0);
  }
  add_root(other, {.rotation = {-half, 0, 0, half}, .scale = {0.01f, 0.01f, 0.01f}});
  io::ModelData data = mannequin();
  data.clips.clear();
  io::add_clips(data, other, "other");
  check_walks_as_mannequin(io::finish_model(data, {}));
}

}  // namespace model_test
