// The import command, and engine files in place of a space.
#include <filesystem>
#include <set>

#include "tests/cli/shell.hpp"

namespace {

/// A Godot scene whose state machine has a 1D space under each name. The first clip of each is at -1, the other at 1.
std::string scene(const std::vector<std::string>& names, bool with_empty = false) {
  std::string text =
      "[gd_scene format=3]\n\n[sub_resource type=\"AnimationNodeAnimation\" id=\"a\"]\nanimation = &\"=walk\"\n";
  std::string states;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string id = std::to_string(i);
    text += "\n[sub_resource type=\"AnimationNodeBlendSpace1D\" id=\"" + id + "\"]\n";
    states += "\"states/" + names[i] + "/node\" = SubResource(\"" + id + "\")\n";
    if (with_empty && i == 0) continue;
    text +=
        "blend_point_0/node = SubResource(\"a\")\nblend_point_0/pos = -1.0\n"
        "blend_point_1/node = SubResource(\"a\")\nblend_point_1/pos = 1.0\n";
  }
  return text + "\n[sub_resource type=\"AnimationNodeStateMachine\" id=\"m\"]\n" + states;
}

std::set<std::string> files_in(const std::string& folder) {
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) names.insert(entry.path().filename().string());
  return names;
}

}  // namespace

TEST_CASE_METHOD(Shell, "import writes each tree, and says what it skipped") {
  write("a.tscn", scene({"Empty", "Walk", "Run"}, true));
  const std::string report = output("import a.tscn -o new/spaces");
  CHECK_THAT(report, has_text("imported Walk: linear, 2 clips -> new/spaces/Walk.json"));
  CHECK_THAT(report, has_text("skipped Empty: "));
  CHECK(files_in(path("new/spaces")) == std::set<std::string>{"Run.json", "Walk.json"});
  const std::string weights = output("eval new/spaces/Walk.json --at 0.5");
  CHECK_THAT(weights, has_text("\n0.25,0.75\n"));
  CHECK(run("eval a.tscn --tree walk --at 0.5").out == weights);
}

TEST_CASE_METHOD(Shell, "import prints how layers combine, and marks empty states") {
  write("a.controller", R"(--- !u!91 &1
AnimatorController:
  m_AnimatorLayers:
  - {m_Name: Base}
  - {m_Name: Hurt, m_StateMachine: {fileID: 2}, m_BlendingMode: 1, m_DefaultWeight: 0.5}
--- !u!1107 &2
AnimatorStateMachine:
  m_ChildStates: [{m_State: {fileID: 3}}, {m_State: {fileID: 4}}]
--- !u!1102 &3
AnimatorState: {m_Name: Rest}
--- !u!1102 &4
AnimatorState: {m_Name: Flinch, m_Motion: {fileID: 7400000, guid: aa}}
)");
  const std::string layer = "\nnote: layer 1 \"Hurt\": additive (Layering::add), weight 0.5, no mask\n";
  CHECK_THAT(output("import a.controller --states -o out"),
             has_text(layer) && has_text("Rest, fade 0.2 s, empty\n") && has_text("Flinch, fade 0.2 s\n"));
  CHECK_THAT(run("import a.controller -o out").out, has_text(layer) && has_text("empty states of \"Hurt\": \"Rest\""));
}

TEST_CASE_METHOD(Shell, "tree names cannot leave the folder or collide") {
  write("a.tscn",
        scene({"..", "walk", "WALK", "nul", "a b", "a:b", "c\\u202Ed\\u2066e\\u009Bf", std::string(300, 'x')}));
  output("import a.tscn -o out");
  CHECK(files_in(path("out")) == std::set<std::string>{"tree.json", "walk.json", "WALK_2.json", "nul_tree.json",
                                                       "a_b.json", "a_b_2.json", "c_d_e_f.json",
                                                       std::string(100, 'x') + ".json"});
}

TEST_CASE_METHOD(Shell, "a failed import leaves nothing, and damages nothing") {
  write("a.tscn", scene({"Walk", "Run"}));
  std::filesystem::create_directories(path("out/Run.json"));
  write("out/Walk.json", "mine");
  CHECK_THAT(run("import a.tscn -o out").err, has_text("out/Run.json: a folder is in the way"));
  CHECK(read("out/Walk.json") == "mine");
  CHECK(files_in(path("out")).size() == 2);

  write("empty.tscn", scene({"Empty"}, true));
  write("binary.controller", std::string("\0\0\1\2\0\0\0\x11\0\0\0\0", 12));
  CHECK_THAT(run("import empty.tscn -o new").err, has_text("no blend tree to import"));
  CHECK_THAT(run("import binary.controller -o new").err, has_text("Force Text"));
  CHECK_THAT(run("import s.json -o new").err, has_text("not a Unity controller or .asset, nor a Godot"));
  CHECK(run("import missing.tres -o new").status == 1);
  CHECK_FALSE(std::filesystem::exists(path("new")));
}

TEST_CASE_METHOD(Shell, "--tree must pick exactly one tree") {
  write("a.txt", scene({"Run", "Run fast", "Run slow"}, true));
  const Outcome several = run("eval a.txt --at 0");
  CHECK(several.status == 2);
  CHECK_THAT(several.err, has_text("choose one with --tree:\n  Run fast (linear)\n  Run slow (linear)"));
  CHECK(run("eval a.txt --tree fast --at 0").status == 0);
  CHECK_THAT(run("eval a.txt --tree swim --at 0").err, has_text("has no tree \"swim\""));
  CHECK_THAT(run("eval a.txt --tree Run --at 0").err, has_text("\"Run\" was skipped"));
  CHECK_THAT(run("eval s.json --tree x --at 0,0").err, has_text("is a space file"));
}
