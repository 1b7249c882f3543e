// A Unity layer as one `states` space.
#include <initializer_list>
#include <vector>

#include "tests/io/unity_files.hpp"

namespace unity_test {
namespace {

using Fades = std::vector<float>;

/// The fade of a state that no transition leads to.
const float unreached = cb::ClipDesc().fade;

std::string list_of(const std::string& key, std::initializer_list<int> ids) {
  std::string text = "  " + key + ":\n";
  for (const int id : ids) text += "  - " + local(id) + "\n";
  return text;
}

std::string to_state(int id) { return "  m_DstState: " + local(id) + "\n"; }

std::string fixed(int id, const std::string& fields, const std::string& seconds) {
  return object(1101, id, fields + "  m_HasFixedDuration: 1\n  m_TransitionDuration: " + seconds + "\n");
}

std::string fraction(int id, const std::string& fields, const std::string& part) {
  return object(1101, id, fields + "  m_TransitionDuration: " + part + "\n");
}

Fades fades_of(const cb::io::ImportedTree& layer) {
  Fades fades;
  for (const cb::ClipDesc& clip : layer.desc.clips) fades.push_back(clip.fade);
  return fades;
}

class UnityStates : public UnityProject {
 public:
  UnityStates() {
    add_anim("aa", 2);
    add_anim("bb", 4, "    m_LoopTime: 0\n");
  }

  cb::io::Imported layers(const std::string& text) const {
    write("Assets/a.controller", text);
    const auto result = cb::io::import_states(path("Assets/a.controller"));
    if (!result) FAIL(result.error().message);
    return *result;
  }
  cb::io::ImportedTree layer(const std::string& text) const { return layers(text).trees.at(0); }
};

TEST_CASE_METHOD(UnityStates, "Unity: a layer has trees, single clips and empty states, with the default first") {
  const cb::io::ImportedTree read =
      layer(controller(3, "  m_DefaultState: {fileID: 3}\n") + state(1, "Wave", outside("bb")) + "  m_Speed: 2\n" +
            state(2, "Nothing", local(0)) + state(3, "Move", local(100)) + tree(100, 0, clip("aa", 0) + clip("bb", 1)));
  CHECK(read.desc.name == "Base");
  CHECK(read.desc.algorithm == cb::Algorithm::states);
  REQUIRE(clip_names(read.desc) == Names{"Move", "Wave", "Nothing"});
  CHECK(clip_names(*read.desc.clips[0].space) == Names{"aa", "bb"});
  const cb::ClipDesc& wave = read.desc.clips[1];
  CHECK((wave.duration == 4 && wave.speed == 2 && wave.loop == cb::Loop::once));
  CHECK(read.desc.clips[2].duration == 0);
  CHECK_THAT(notes_of(read), has_text("bb in Wave") && has_text("no motion in \"Nothing\""));
}

TEST_CASE_METHOD(UnityStates, "Unity: a fade is fixed, or a fraction of the state that is left") {
  const cb::io::ImportedTree read =
      layer(controller(5, list_of("m_AnyStateTransitions", {14})) + state(1, "A", outside("aa")) +
            list_of("m_Transitions", {11}) + state(2, "B", outside("bb")) + "  m_Speed: -.5\n" +
            list_of("m_Transitions", {12}) + state(3, "C", local(100)) + list_of("m_Transitions", {13}) +
            state(4, "D", local(0)) + list_of("m_Transitions", {15}) + state(5, "E", local(0)) +
            tree(100, 0, clip("aa", 0) + clip("bb", 1)) +
            fixed(11, to_state(2) + "  m_TransitionOffset: .5\n  m_HasExitTime: 1\n", ".125") +
            fraction(12, to_state(3), ".25") + fraction(13, to_state(4), ".5") + fraction(14, to_state(5), ".25") +
            fraction(15, to_state(1), ".75"));
  CHECK(fades_of(read) == Fades{0.75f, 0.125f, 2, 1.5f, 0.5f});
  CHECK_THAT(notes_of(read), has_text("part of the way into \"B\"") && has_text("wait for one in \"A\"") &&
                                 has_text("transitions to \"D\", \"E\""));
}

TEST_CASE_METHOD(UnityStates, "Unity: muted transitions, and those beside a solo one, give no fade") {
  const std::string start = controller(3) + state(1, "A", outside("aa")) + list_of("m_Transitions", {11, 12}) +
                            state(2, "B", local(0)) + state(3, "C", local(0)) + fixed(11, to_state(2), "1") +
                            fixed(12, to_state(3), "2");
  CHECK(fades_of(layer(start)) == Fades{unreached, 1, 2});
  CHECK(fades_of(layer(start + "  m_Mute: 1\n")) == Fades{unreached, 1, unreached});
  CHECK(fades_of(layer(start + "  m_Solo: 1\n")) == Fades{unreached, unreached, 2});
}

TEST_CASE_METHOD(UnityStates, "Unity: a transition goes on through the Entry and Exit of a nested machine") {
  const auto text = [](const std::string& exits, const std::string& conditions) {
    return controller(2, "  m_DefaultState: {fileID: 1}\n  m_ChildStateMachines:\n  - m_StateMachine: {fileID: 50}\n" +
                             exits) +
           state(1, "Idle", outside("aa")) + list_of("m_Transitions", {11}) + state(2, "Land", local(0)) +
           object(1107, 50,
                  "  m_Name: Air\n  m_DefaultState: {fileID: 52}\n" + list_of("m_ChildStates", {51, 52}) +
                      list_of("m_EntryTransitions", {21})) +
           state(51, "Fall", local(0)) + list_of("m_Transitions", {12}) + state(52, "Jump", local(0)) +
           fixed(11, "  m_DstStateMachine: {fileID: 50}\n", "1") + fixed(12, "  m_IsExit: 1\n", "2") +
           object(1109, 21, to_state(51) + conditions) + object(1109, 22, to_state(2));
  };
  const cb::io::ImportedTree read = layer(text("", "  m_Conditions:\n  - m_ConditionMode: 1\n"));
  CHECK(clip_names(read.desc) == Names{"Idle", "Land", "Air/Fall", "Air/Jump"});
  CHECK(fades_of(read) == Fades{2, unreached, 1, 1});
  const std::string exits = "  m_StateMachineTransitions:\n  - first: {fileID: 50}\n    second:\n    - {fileID: 22}\n";
  CHECK(fades_of(layer(text(exits, ""))) == Fades{unreached, 2, 1, unreached});
}

TEST_CASE_METHOD(UnityStates, "Unity: version 4 keeps transitions in the machine") {
  const auto entry = [](int from, int id) {
    return "    data:\n      first: " + local(from) + "\n      second:\n      - " + local(id) + "\n";
  };
  const std::string text = preamble +
                           object(91, 9, "  m_AnimatorLayers:\n  - m_Name: Base\n    m_StateMachine: {fileID: 8}\n") +
                           object(1107, 8,
                                  "  m_DefaultState: {fileID: 2}\n" + list_of("m_States", {1, 2}) +
                                      "  m_OrderedTransitions:\n" + entry(1, 11) + entry(0, 12)) +
                           object(1102, 1, "  m_Name: A\n  m_Motions:\n  - " + outside("aa") + "\n") +
                           object(1102, 2, "  m_Name: B\n  m_Motions:\n  - " + outside("bb") + "\n") +
                           fraction(11, to_state(2), ".25") + fraction(12, to_state(1), ".25");
  CHECK(clip_names(layer(text).desc) == Names{"B", "A"});
  CHECK(fades_of(layer(text)) == Fades{0.5f, 1});
}

TEST_CASE_METHOD(UnityStates, "Unity: a synced layer has its own clips, and its source's states and fades") {
  const std::string synced =
      "  - m_Name: Hurt\n    m_SyncedLayerIndex: 0\n    m_Motions:\n    - m_State: {fileID: 1}\n      m_Motion: " +
      outside("bb") + "\n";
  const cb::io::Imported all =
      layers(with_all(controller(2), "--- !u!1107", synced + "--- !u!1107") + state(1, "A", outside("aa")) +
             list_of("m_Transitions", {11}) + state(2, "B", outside("aa")) + fraction(11, to_state(2), ".25"));
  REQUIRE(tree_names(all) == Names{"Base", "Hurt"});
  CHECK((all.trees[1].desc.clips[0].duration == 4 && all.trees[1].desc.clips[1].duration == 0));
  CHECK(fades_of(all.trees[1]) == Fades{unreached, 0.5f});
  CHECK_THAT(notes_of(all.trees[1]), has_text("the layer is synced"));
}

TEST_CASE_METHOD(UnityStates, "Unity: a bad state keeps its number, and a bad transition costs only itself") {
  const cb::io::Imported all =
      layers(controller(5) + state(1, "Odd", local(100)) + state(3, "Wild", outside("aa")) + "  m_Speed: 1e30\n" +
             state(4, "[", local(0)) + state(5, "Good", outside("aa")) + list_of("m_Transitions", {11, 12, 13}) +
             tree(100, 9, three_clips) + fixed(12, to_state(3), "-1") + fixed(13, to_state(1), "1"));
  REQUIRE(all.trees.size() == 1);
  CHECK(clip_names(all.trees[0].desc) == Names{"Odd", "unnamed", "Wild", "unnamed", "Good"});
  CHECK(fades_of(all.trees[0]) == Fades{1, unreached, unreached, unreached, unreached});
  REQUIRE(all.skipped.size() == 4);
  CHECK(all.skipped[0].name == "Base/Odd");
  CHECK_THAT(all.skipped[1].reason, has_text("the state 2 was not found"));
  CHECK_THAT(notes_of(all.trees[0]), has_text("keeps the number of the skipped \"Odd\", \"Wild\"") &&
                                         has_text("the transition 11 was not found") &&
                                         has_text("m_TransitionDuration of 0 to"));
}

TEST_CASE_METHOD(UnityStates, "Unity: a layer with no states or too many is skipped") {
  CHECK_THAT(layers(controller(0)).skipped.at(0).reason, has_text("no states"));
  std::string text = controller(257);
  for (int id = 1; id <= 257; ++id) text += state(id, "A", local(0));
  CHECK_THAT(layers(text).skipped.at(0).reason, has_text("257 states, more than the limit of 256"));
}

/// Both layers have the states "Nothing" and "Pose". `upper` is more fields of the second.
std::string two_layers(const std::string& upper) {
  return with_all(controller(2), "--- !u!1107",
                  "    m_DefaultWeight: 0\n  - m_Name: Arms\n    m_StateMachine: {fileID: -9223372036854775807}\n" +
                      upper + "--- !u!1107") +
         state(1, "Nothing", local(0)) + state(2, "Pose", outside("pose"));
}

std::string mask_file(int kind, const std::string& fields) {
  return preamble + object(kind, 5, "  m_Name: Upper\n" + fields);
}

TEST_CASE_METHOD(UnityStates, "Unity: each layer's mode and weight are noted, and its empty states") {
  add_anim("pose", 0);
  const cb::io::Imported all = layers(two_layers("    m_BlendingMode: 1\n    m_DefaultWeight: 0.25\n"));
  const std::string base = "layer 0 \"Base\": override (Layering::none), weight 1, no mask";
  const std::string upper = "layer 1 \"Arms\": additive (Layering::add), weight 0.25, no mask";
  CHECK(all.notes == Names{base, upper});
  CHECK(all.trees.at(1).desc.clips.at(1).duration == 0);
  CHECK(all.trees.at(1).empty_states == std::vector<std::size_t>{0});
  CHECK(cb::io::import_trees(path("Assets/a.controller"))->notes ==
        Names{base, "empty states of \"Base\": \"Nothing\"", upper, "empty states of \"Arms\": \"Nothing\""});

  const cb::io::Imported lone = layers(controller(1) + state(1, "Broken", local(77)));
  CHECK(lone.notes.empty());
  CHECK(lone.trees.at(0).empty_states.empty());
}

TEST_CASE_METHOD(UnityStates, "Unity: a layer's note says what its mask keeps") {
  const auto note = [&](const std::string& more = "") {
    const cb::io::Imported all = layers(two_layers("    m_Mask: " + outside("cc", 5) + "\n" + more));
    CHECK(all.trees.size() == 2);
    return all.notes.at(1);
  };
  const auto joint = [](const std::string& joint_path, int weight) {
    return "  - m_Path: " + joint_path + "\n    m_Weight: " + std::to_string(weight) + "\n";
  };
  const auto parts = [](const std::string& flags) {
    return "  m_Mask: " + with_all(with_all(flags, "-", "00000000"), "+", "01000000") + "\n";
  };
  CHECK_THAT(note(), has_text("override (Layering::replace), weight 0, its mask is in the asset with guid \"cc\""));

  add_asset("cc", ".mask", mask_file(1011, parts("--+---+-----+") + "  m_Elements: []\n"));
  CHECK(note().ends_with("mask \"Upper\" keeps the body parts head, right arm, right hand IK"));

  add_asset("cc", ".mask",
            mask_file(319, parts("+++++++++++++") + "  m_Elements:\n" + joint("", 1) + joint("Hips", 0) +
                               joint("Hips/Spine", 1) + joint("Hips/Spine/Arm", 1) + joint("Hips/Spine/Arm/Hand", 1) +
                               joint("Hips/Spine/Arm2", 0) + joint("Hips/Spine/Head", 1)));
  CHECK(note().ends_with("every body part; and the joints \"Spine\", \"Arm\" with all below it, \"Head\""));
  CHECK_THAT(note("    m_BlendingMode: 7\n"), has_text("the mode 7 is unknown") && has_text("\"Spine\""));

  add_asset("cc", ".mask", mask_file(319, "  m_Mask: 010\n"));
  CHECK_THAT(note(), has_text("weight 0, its mask cannot be read") && has_text("cc.mask:6"));
  for (const std::string& fields : {std::string(), parts("+"), parts("+") + "  m_Elements:\n  - m_Path: Hips\n"}) {
    add_asset("cc", ".mask", mask_file(319, fields));
    CHECK_THAT(note(), has_text("may be cut short"));
  }
}

}  // namespace
}  // namespace unity_test
