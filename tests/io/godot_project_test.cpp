// What a Godot scene takes from the other files of its project: players, models and their import settings.
#include "tests/io/godot_files.hpp"

namespace godot_test {
namespace {

/// Each animation but the last has keys from 0.5 s to 2 s.
const std::string model_json = R"({"accessors": [{"min": [0.5], "max": [1]}, {"min": [1], "max": [2]}], "animations": [
  {"name": "walk-loop", "samplers": [{"input": 1}, {"input": 0}]},
  {"name": "Run_Cycle.001", "samplers": [{"input": 0}, {"input": 1}]},
  {"name": "jump", "samplers": [{"input": 0}, {"input": 1}]},
  {"name": "jump", "samplers": [{"input": 0}]}]})";

std::string glb_of(const std::string& json) {
  const auto word = [](std::size_t value) {
    return std::string{static_cast<char>(value & 0xFF), static_cast<char>(value >> 8), '\0', '\0'};
  };
  return "glTF" + word(2) + word(json.size() + 32) + word(json.size()) + "JSON" + json + word(4) +
         std::string("BIN\0data", 8);
}

std::string external(const std::string& path, const std::string& uid = "") {
  return "[gd_scene format=3]\n[ext_resource " + (uid.empty() ? "" : "uid=\"" + uid + "\" ") + "path=\"" + path +
         "\" id=\"x\"]\n";
}

const std::string instance =
    "[node name=\"Root\" type=\"Node3D\"]\n[node name=\"Body\" parent=\".\" instance=ExtResource(\"x\")]\n";

class Project : public Importing {
 public:
  Project() {
    write("project.godot", "");
    write("art/body.glb", glb_of(model_json));
  }

  /// A space of the `names`, in a scene that has the `nodes`, and a tree with the `settings`.
  cb::io::ImportedTree read(
      const std::string& header, const Names& names, const std::string& nodes = instance,
      const std::string& settings = "anim_player = NodePath(\"../Body/AnimationPlayer\")\n") const {
    std::string text = header;
    for (const std::string& name : names) text += playing(name);
    return only_tree(
        "scenes/a.tscn",
        text + line_of("root", names) + nodes +
            "[node name=\"Tree\" type=\"AnimationTree\" parent=\".\"]\ntree_root = SubResource(\"root\")\n" + settings);
  }
  float walk_duration(const std::string& header) const { return read(header, {"walk"}).desc.clips[0].duration; }
};

TEST_CASE_METHOD(Project, "Godot: a model's animations have the names and loops that the importer gives them") {
  write("art/body.gltf", "\xEF\xBB\xBF" + model_json);
  for (const char* model : {"res://art/body.glb", "../art/body.gltf"}) {
    const cb::io::ImportedTree tree = read(external(model), {"walk", "walk-loop", "Run_001", "jump", "jump2"});
    for (std::size_t i = 0; i < 5; ++i) {
      CHECK(tree.desc.clips[i].duration == (i < 4 ? 2.0f : 1.0f));
      CHECK(tree.desc.clips[i].loop == (i < 3 ? cb::Loop::repeat : cb::Loop::once));
    }
    CHECK_THAT(notes_of(tree), has_text("has no .import file") && !has_text("unknown"));
  }
}

TEST_CASE_METHOD(Project, "Godot: version 3.2 keeps only the plain characters of a name") {
  write("art/body.gltf", with_all(model_json, "jump", "rig|jump (é)"));
  const std::string header = with_all(external("res://art/body.gltf"), "format=3", "format=2");
  const cb::io::ImportedTree tree = read(header, {"rigjump ", "rig|jump (é)"});
  for (const cb::ClipDesc& clip : tree.desc.clips) CHECK(clip.duration == 2);
}

TEST_CASE_METHOD(Project, "Godot: import settings trim, loop and slice") {
  write("art/body.glb.import", R"([remap]
importer="scene"
[params]
animation/fps=20
animation/trimming=true
import_script/path="res://fix.gd"
_subresources={
"animations": {
"walk": {"slices/amount": null},
"jump": {"settings/loop_mode": 2, "slices/amount": 1, "slice_1/name": "hop", "slice_1/start_frame": 5,
"slice_1/end_frame": 10, "slice_1/loop_mode": 1}
}
}
)");
  const cb::io::ImportedTree tree = read(external("res://art/body.glb"), {"walk", "jump", "hop"});
  CHECK(tree.desc.clips[0].duration == 1.5f);
  CHECK(tree.desc.clips[0].loop == cb::Loop::once);
  CHECK(tree.desc.clips[1].loop == cb::Loop::ping_pong);
  CHECK(tree.desc.clips[2].duration == 0.25f);
  CHECK(tree.desc.clips[2].loop == cb::Loop::repeat);
  CHECK_THAT(notes_of(tree), has_text("has an import script"));

  write("art/body.glb.import", "[params]\n_subresources={");
  const cb::io::ImportedTree cut = read(external("res://art/body.glb"), {"walk"});
  CHECK(cut.desc.clips[0].duration == 2);
  CHECK_THAT(notes_of(cut), has_text("body.glb.import:2: the value never ends"));
}

TEST_CASE_METHOD(Project, "Godot: a player is found through instances, inheritance and unique names") {
  write("art/skin.tscn", external("body.glb") +
                             "[node name=\"Skin\" instance=ExtResource(\"x\")]\n[node name=\"AnimationPlayer\" "
                             "parent=\".\" index=\"1\"]\nunique_name_in_owner = true\n");
  const std::string skin = external("res://art/skin.tscn");
  CHECK(walk_duration(skin) == 2);
  const auto through = [&](const std::string& nodes, const std::string& player) {
    return read(skin, {"walk"}, nodes, "anim_player = NodePath(\"" + player + "\")\n");
  };
  CHECK(through(instance, "../Body/%AnimationPlayer").desc.clips[0].duration == 2);
  CHECK(through(instance + "unique_name_in_owner = true\n", "%Body/AnimationPlayer").desc.clips[0].duration == 2);
  CHECK(through("[node name=\"Root\" instance=ExtResource(\"x\")]\n", "%AnimationPlayer").desc.clips[0].duration == 2);
  CHECK_THAT(notes_of(through(instance, "%AnimationPlayer")), has_text("\"%AnimationPlayer\" is not in this scene"));

  write("art/skin.tscn", external("skin.tscn") + "[node name=\"Skin\" instance=ExtResource(\"x\")]\n");
  CHECK(walk_duration(skin) == 1);
}

TEST_CASE_METHOD(Project, "Godot: a model may be a library") {
  const cb::io::ImportedTree tree =
      read(external("res://art/body.glb"), {"moves/walk", "walk"}, "[node name=\"Root\" type=\"Node\"]\n",
           "libraries = {&\"moves\": ExtResource(\"x\")}\n");
  CHECK(tree.desc.clips[0].duration == 2);
  CHECK(tree.desc.clips[1].duration == 1);
}

TEST_CASE_METHOD(Project, "Godot: a uid wins over a stale path") {
  write("old.gltf", with_all(model_json, "[2]", "[3]"));
  write("art/body.glb.import", "[remap]\n\nimporter=\"scene\"\nuid=\"uid://model\"\n");
  write("art/other.gltf", with_all(model_json, "[2]", "[4]"));
  write("art/other.gltf.uid", "uid://other\n");
  write("art/skin.tscn", with_all(external("body.glb"), "format=3", "format=3 uid=\"uid://skin\"") +
                             "[node name=\"Skin\" instance=ExtResource(\"x\")]\n");
  write(".hidden/a.tscn", "[gd_scene format=3 uid=\"uid://hidden\"]\n");
  CHECK(walk_duration(external("res://old.gltf", "uid://model")) == 2);
  CHECK(walk_duration(external("res://gone.glb", "uid://other")) == 4);
  CHECK(walk_duration(external("res://gone.tscn", "uid://skin")) == 2);
  CHECK(walk_duration(external("res://old.gltf", "uid://hidden")) == 3);
}

TEST_CASE_METHOD(Project, "Godot: a note says why a model gives no durations") {
  const auto why = [&](const std::string& name, const std::string& bytes) {
    write(name, bytes);
    return notes_of(read(external("res://" + name), {"walk"}));
  };
  CHECK_THAT(notes_of(read(external("res://gone.glb"), {"walk"})), has_text("\"res://gone.glb\", which is missing"));
  CHECK_THAT(why("a.glb", "version https://git-lfs.github.com/spec/v1\n"), has_text("Git LFS pointer"));
  CHECK_THAT(why("a.glb", glb_of(model_json).substr(0, 99)), has_text("cut short"));
  CHECK_THAT(why("a.gltf", with_all(model_json, "max", "most")), has_text("no valid \"max\""));
  CHECK_THAT(why("a.gltf", with_all(model_json, "\"input\": 1", "\"input\": 2")), has_text("has no accessor"));
  CHECK_THAT(why("a.FBX", "Kaydara"), has_text("is not glTF"));
  CHECK_THAT(why("a.scn", "RSCC"), has_text("is not a text resource"));
}

}  // namespace
}  // namespace godot_test
