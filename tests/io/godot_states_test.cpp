// Godot's state machines as `states` trees.
#include "tests/io/godot_files.hpp"

namespace godot_test {
namespace {

std::string state(const std::string& name, const std::string& id) {
  return "states/" + name + "/node = SubResource(\"" + id + "\")\n";
}

std::string way(const std::string& from, const std::string& to, const std::string& id) {
  return '"' + from + "\", \"" + to + "\", SubResource(\"" + id + "\"), ";
}

std::string machine(const std::string& id, const std::string& states, const std::string& links) {
  return resource("AnimationNodeStateMachine", id, states + "transitions = [" + links + "]\n");
}

const std::string parts =
    playing("walk") + playing("run") + playing("jump") + line_of("gait", {"walk", "run"}) +
    resource("AnimationNodeStateMachineTransition", "cut", "") +
    resource("AnimationNodeStateMachineTransition", "auto", "advance_mode = 2\n") +
    resource("AnimationNodeStateMachineTransition", "slow", "xfade_time = 0.5\nswitch_mode = 2\n") +
    resource("AnimationNodeStateMachineTransition", "off", "xfade_time = 9.0\nadvance_mode = 0\n");

class Machines : public Importing {
 public:
  cb::io::Imported as_states(const std::string& text) const {
    write("a.tscn", text);
    const auto result = cb::io::import_states(path("a.tscn"));
    if (!result) FAIL(result.error().message);
    return *result;
  }
};

TEST_CASE_METHOD(Machines, "Godot: nested machines are flattened, and the start state is first") {
  const cb::io::Imported all = as_states(
      scene_of(parts +
                   machine("air", state("Fall", "run") + state("Up", "jump"),
                           way("Start", "Up", "auto") + way("Up", "Fall", "cut") + way("Fall", "End", "slow")) +
                   wrapping("scaled", "gait", "AnimationNodeTimeScale") +
                   machine("root", state("Air", "air") + state("Crouch", "gait") + state("Move", "scaled"),
                           way("Start", "Crouch", "cut") + way("Start", "Move", "auto") + way("Move", "Air", "slow") +
                               way("Air", "Move", "slow") + way("Crouch", "Move", "off")),
               "parameters/Move/Via/scale = 1.5\n"));
  REQUIRE(tree_names(all) == Names{"Tree"});
  const cb::BlendSpaceDesc& desc = all.trees[0].desc;
  CHECK(desc.algorithm == cb::Algorithm::states);
  REQUIRE(clip_names(desc) == Names{"Move", "Air/Fall", "Air/Up", "Crouch"});
  CHECK(desc.clips[0].fade == 0.5f);
  CHECK(desc.clips[1].fade == 0);
  CHECK(desc.clips[2].fade == 0.5f);
  CHECK(desc.clips[2].duration == 0.5f);
  CHECK(desc.clips[2].loop == cb::Loop::once);
  CHECK(desc.clips[0].space->clips[0].speed == 1.5f);
  CHECK(desc.clips[3].space->clips[0].speed == 1);
  CHECK(desc.clips[0].space->parameters == desc.clips[3].space->parameters);
  CHECK_THAT(notes_of(all.trees[0]), has_text("\"Air/Up\" plays \"jump\""));
  CHECK_THAT(notes_of(all.trees[0]), has_text("wait for the end"));
}

TEST_CASE_METHOD(Machines, "Godot: the start state follows saved conditions, then priority, then the last way") {
  const auto start = [&](const std::string& to_a, const std::string& to_b, const std::string& saved = "") {
    const std::string type = "AnimationNodeStateMachineTransition";
    const std::string inner =
        machine("in", state("A", "walk") + state("B", "run"), way("Start", "A", "a") + way("Start", "B", "b"));
    const std::string ways =
        resource(type, "a", "advance_mode = 2\n" + to_a) + resource(type, "b", "advance_mode = 2\n" + to_b);
    const std::string root = machine("root", state("In", "in"), way("Start", "In", "auto"));
    return as_states(scene_of(parts + ways + inner + root, saved)).trees.at(0).desc.clips[0].name;
  };
  const std::string waits = "advance_condition = &\"go\"\n";
  CHECK(start("", "") == "In/B");
  CHECK(start("priority = 0\n", "") == "In/A");
  CHECK(start("", "advance_expression = \"speed > 1\"\n") == "In/A");
  CHECK(start("", waits, "parameters/In/conditions/go = false\n") == "In/A");
  CHECK(start("", waits, "parameters/In/conditions/go = true\n") == "In/B");
  CHECK(start(waits + "priority = 0\n", "", "parameters/In/conditions/go = true\n") == "In/A");
}

TEST_CASE_METHOD(Machines, "Godot: a Blend3 plays the input that its saved amount weighs most") {
  const std::string mix = resource("AnimationNodeBlend3", "three", "") +
                          resource("AnimationNodeBlendTree", "mix", R"text(nodes/A/node = SubResource("walk")
nodes/B/node = SubResource("run")
nodes/C/node = SubResource("jump")
nodes/Mix/node = SubResource("three")
node_connections = [&"output", 0, &"Mix", &"Mix", 0, &"A", &"Mix", 1, &"B", &"Mix", 2, &"C"]
)text");
  for (const auto& [amount, seconds] : {std::pair{"-0.6", 2.0f}, {"-0.4", 1.0f}, {"0.4", 1.0f}, {"0.6", 0.5f}}) {
    const std::string saved = std::string("parameters/Move/Mix/blend_amount = ") + amount + "\n";
    const cb::io::Imported all = as_states(scene_of(parts + mix + machine("root", state("Move", "mix"), ""), saved));
    CHECK(all.trees.at(0).desc.clips[0].duration == seconds);
  }
}

TEST_CASE_METHOD(Machines, "Godot: version 3 names its start state, and may call any state Start") {
  const std::string text =
      scene_of(parts + machine("root", state("Start", "jump") + state("Walk", "walk") + "start_node = \"Walk\"\n",
                               way("Start", "Walk", "slow")));
  const cb::io::Imported all = as_states(with_all(text, "format=3", "format=2"));
  REQUIRE(tree_names(all) == Names{"Tree", "gait"});
  REQUIRE(clip_names(all.trees[0].desc) == Names{"Walk", "Start"});
  CHECK(all.trees[0].desc.clips[0].fade == 0.5f);
}

TEST_CASE_METHOD(Machines, "Godot: a bad state keeps its number") {
  const cb::io::Imported all = as_states(scene_of(
      parts + line_of("far", {"walk"}, "blend_point_0/pos = 1e9\n") +
      machine("root", state("A", "far") + state("B", "nothing") + state("C", "root") + state("D", "walk"), "")));
  REQUIRE_FALSE(all.trees.empty());
  REQUIRE(clip_names(all.trees[0].desc) == Names{"A", "B", "C", "D"});
  CHECK(all.trees[0].desc.clips[3].duration == 2);
  for (const char* note :
       {"\"A\" is a still pose", "no resource with the id \"nothing\"", "there is a cycle", "no start state"})
    CHECK_THAT(notes_of(all.trees[0]), has_text(note));
}

TEST_CASE_METHOD(Machines, "Godot: spaces that no state plays are trees of their own") {
  const std::string root =
      resource("AnimationNodeBlendTree", "root",
               "nodes/Aim/node = SubResource(\"gait\")\nnodes/Body/node = SubResource(\"body\")\n");
  const cb::io::Imported all = as_states(scene_of(parts + wrapping("shot", "gait", "AnimationNodeOneShot") +
                                                  machine("body", state("Move", "shot"), "") + root));
  REQUIRE(tree_names(all) == Names{"Aim", "Body"});
  CHECK(all.trees[1].desc.clips[0].space);
  CHECK_THAT(notes_of(all.trees[1]), has_text("only these nodes play: \"Body/Move/In\""));
}

TEST_CASE_METHOD(Machines, "Godot: a machine with too many states leaves its spaces") {
  std::string states = state("Move", "gait");
  for (std::size_t i = 0; i < cb::max_clips; ++i) states += state(std::to_string(i), "walk");
  const cb::io::Imported all = as_states(scene_of(parts + machine("root", states, "")));
  CHECK(tree_names(all) == Names{"Tree/Move"});
  REQUIRE(all.skipped.size() == 1);
  CHECK_THAT(all.skipped[0].reason, has_text("257 states"));
}

TEST_CASE_METHOD(Machines, "Godot: nodes that lay one input over another are noted with their filters") {
  const auto notes = [&](const std::string& kind, const std::string& properties, const std::string& saved = "") {
    const std::string text =
        scene_of(parts + resource("AnimationNode" + kind, "mix", properties) +
                     resource("AnimationNodeBlendTree", "root", R"text(nodes/Legs/node = SubResource("gait")
nodes/Up/node = SubResource("jump")
nodes/Mix/node = SubResource("mix")
node_connections = [&"output", 0, &"Mix", &"Mix", 0, &"Legs", &"Mix", 1, &"Up"]
)text"),
                 saved);
    const cb::io::Imported all = imported("a.tscn", text);
    CHECK(tree_names(all) == Names{"Legs"});
    CHECK(as_states(text).notes == all.notes);
    REQUIRE(all.notes.size() == 1);
    return all.notes[0];
  };
  const std::string tracks = "filters = [\"Rig:arm\", NodePath(\"Rig:hand\"), \"Hat\"]\n";
  CHECK(
      notes("Blend2", "filter_enabled = true\n" + tracks, "parameters/Mix/blend_amount = 0.75\n") ==
      R"(Blend2 "Mix": "Up" over "Legs" (Layering::replace), amount 0.75, filter keeps "Hat"; "arm", "hand" of "Rig")");
  CHECK_THAT(notes("Add2", tracks, "parameters/Mix/add_amount = 0.5\n"), has_text("::add), amount 0.5, no filter"));
  CHECK_THAT(notes("Add3", ""),
             has_text(R"("Legs" (below 0) or nothing (above 0) over "Up" (Layering::add), amount 0,)"));
  CHECK_THAT(notes("Sub2", "", "parameters/Mix/sub_amount = 1.0\n"),
             has_text(R"("Up" taken from "Legs")") && has_text("amount 1,"));
  CHECK_THAT(notes("OneShot", ""), has_text("::replace), amount 1 while it plays"));
  CHECK_THAT(notes("OneShot", "mix_mode = 1\nfilter_enabled = true\n"),
             has_text("::add)") && has_text("keeps nothing"));
  CHECK_THAT(notes("Add2", "filter_enabled = true\nfilters = [3]\n"),
             has_text("cannot be read") && has_text("a.tscn:"));
}

TEST_CASE_METHOD(Machines, "Godot: states that play nothing are marked") {
  const std::string text = scene_of(
      parts + resource("AnimationNodeAnimation", "unset", "") + resource("AnimationNodeBlendTree", "bare", "") +
      with_all(wrapping("shot", "jump", "AnimationNodeOneShot"), "0, &\"In\"", "1, &\"In\"") +
      machine("root", state("Unset", "unset") + state("Walk", "walk") + state("Bare", "bare") + state("Shot", "shot"),
              way("Start", "Walk", "auto")));
  CHECK(as_states(text).trees.at(0).empty_states == std::vector<std::size_t>{1, 2});
  CHECK(imported("a.tscn", text).notes.at(0) == R"(empty states: "Unset", "Bare")");
}

}  // namespace
}  // namespace godot_test
