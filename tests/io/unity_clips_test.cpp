// Which clips a Unity tree plays, and how: frame rates, a clip's own settings, and override controllers.
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "tests/io/unity_files.hpp"

namespace unity_test {
namespace {

std::string little_endian(std::uint64_t value, std::size_t width) {
  std::string bytes;
  for (std::size_t i = 0; i < width; ++i) bytes += static_cast<char>(value >> (8 * i) & 0xFF);
  return bytes;
}

std::string fbx_string(const std::string& text) { return "S" + little_endian(text.size(), 4) + text; }

/// A binary FBX file, written record by record. The counts of values, which are not read, are left at 0.
class FbxWriter {
 public:
  explicit FbxWriter(int version)
      : width_(version >= 7500 ? 8 : 4),
        bytes_(std::string("Kaydara FBX Binary  \0\x1A\0", 23) + little_endian(version, 4)) {}

  FbxWriter& open(const std::string& name, const std::string& values = "") {
    starts_.push_back(bytes_.size());
    bytes_ += std::string(2 * width_, '\0') + little_endian(values.size(), width_) + little_endian(name.size(), 1) +
              name + values;
    return *this;
  }
  FbxWriter& close() {
    bytes_.replace(starts_.back(), width_, little_endian(bytes_.size(), width_));
    starts_.pop_back();
    return *this;
  }
  FbxWriter& property(const std::string& name, const std::string& value) {
    return open("P", fbx_string(name) + fbx_string("type") + fbx_string("") + fbx_string("") + value).close();
  }
  std::string finish() {
    while (!starts_.empty()) close();
    return bytes_ + std::string(3 * width_ + 1, '\0');
  }

 private:
  std::size_t width_;
  std::string bytes_;
  std::vector<std::size_t> starts_;
};

std::string binary_fbx(int version, int time_mode) {
  return FbxWriter(version)
      .open("Header")
      .property("TimeMode", "I" + little_endian(1, 4))
      .close()
      .open("GlobalSettings")
      .open("Properties70")
      .property("TimeMode", "I" + little_endian(time_mode, 4))
      .property("CustomFrameRate", "D" + little_endian(std::bit_cast<std::uint64_t>(12.5), 8))
      .finish();
}

std::string text_fbx(int time_mode, const std::string& custom = "12.5") {
  return "; FBX 7.4.0 project file\nGlobalSettings:  {\n\tProperties70:  {\n\t\tP: \"TimeMode\", \"enum\", \"\", "
         "\"\"," +
         std::to_string(time_mode) + "\n\t\tP: \"CustomFrameRate\", \"double\", \"Number\", \"\"," + custom +
         "\n\t}\n}\n";
}

class UnityClips : public UnityProject {
 public:
  /// Of a tree whose only child is the asset "aa".
  cb::io::ImportedTree read(const std::string& more_of_child = "", const std::string& more_of_state = "") const {
    return only_tree("Assets/a.controller", one_state + more_of_state + tree(100, 0, clip("aa", 0) + more_of_child));
  }
  cb::io::ImportedTree with_model(const std::string& bytes) const {
    add_model("aa");
    write("Assets/aa.fbx", bytes);
    return read();
  }
};

TEST_CASE_METHOD(UnityClips, "Unity: a model's clip is timed by the rate in its binary or text file") {
  for (const auto& [mode, seconds] : {std::pair{3, 1.0f}, {11, 2.5f}, {14, 4.8f}}) {
    for (const std::string& model :
         {binary_fbx(7400, mode), binary_fbx(7500, mode), text_fbx(mode), with_all(text_fbx(mode), "\n", "\r\n")}) {
      const cb::io::ImportedTree timed = with_model(model);
      CHECK(timed.desc.clips[0].duration == seconds);
      CHECK(timed.notes.empty());
    }
  }
}

TEST_CASE_METHOD(UnityClips, "Unity: FBX 6 has its rate after the objects") {
  const std::string mesh(1'100'000, ' ');
  const std::string binary = FbxWriter(6100)
                                 .open("Objects", mesh)
                                 .close()
                                 .open("Version5")
                                 .open("Settings")
                                 .open("FrameRate", fbx_string("24"))
                                 .finish();
  CHECK(with_model(binary).desc.clips[0].duration == 2.5f);
  const std::string text = "Objects:  {\n" + mesh +
                           "}\nVersion5:  {\n\tFogOptions:  {\n\t}\n\tSettings:  {\n\t\tFrameRate: \"120\"\n\t}\n}\n";
  CHECK(with_model(text).desc.clips[0].duration == 0.5f);
  const std::string short_form =
      "Objects: {\n GlobalSettings: {\n  Properties60: {\n   Property: \"TimeMode\", \"enum\", \"\",3\n  }\n }\n}\n";
  CHECK(with_model(short_form).desc.clips[0].duration == 1);
}

TEST_CASE_METHOD(UnityClips, "Unity: a rate that cannot be read is taken as 30, and the note says why") {
  const auto check_assumed = [](const cb::io::ImportedTree& assumed, const std::string& cause) {
    CHECK(assumed.desc.clips[0].duration == 2);
    CHECK_THAT(notes_of(assumed), has_text("assume 30 frames a second") && has_text(cause) && has_text("\"aa."));
  };
  add_model("aa");
  check_assumed(read(), "is missing");
  check_assumed(with_model("version https://git-lfs.github.com/spec/v1\n"), "Git LFS pointer");
  check_assumed(with_model(text_fbx(0)), "TimeMode is 0");
  check_assumed(with_model(text_fbx(99)), "TimeMode that is unknown");
  check_assumed(with_model(text_fbx(14, "-1")), "not from 0.001");
  check_assumed(with_model(text_fbx(14, "12,5")), "not from 0.001");
  check_assumed(with_model(text_fbx(11).substr(0, text_fbx(11).find(",11") + 2)),
                "no frame rate in its first or last 1 MiB");
  check_assumed(with_model(binary_fbx(7500, 3).substr(0, 200)), "cut short");
  FbxWriter endless(7400);
  for (int i = 0; i <= 10'000; ++i) endless.open("A").close();
  check_assumed(with_model(endless.finish()), "limit of 10000 records");
  add_model("aa", "", ".blend");
  check_assumed(read(), "not an .fbx");
}

TEST_CASE_METHOD(UnityClips, "Unity: an .anim's loop, offset and mirror join the child's") {
  add_anim("aa", 2, "    m_CycleOffset: .5\n    m_LoopTime: 1\n    m_LoopBlend: 0\n    m_Mirror: 1\n  m_Events: []\n");
  CHECK(read().desc.clips[0].mirror);
  CHECK(read().notes.empty());
  const cb::ClipDesc both = read("    m_CycleOffset: .25\n    m_Mirror: 1\n").desc.clips[0];
  CHECK((both.offset == 0.75f && !both.mirror && both.loop == cb::Loop::repeat));

  using enum cb::Loop;
  for (const auto& [fields, loop] : {std::pair{"    m_LoopTime: 0\n  m_WrapMode: 2\n", once},
                                     {"    m_LoopBlend: 1\n", repeat},
                                     {"    m_LoopBlend: 0\n", once},
                                     {"    m_LoopTime: 0\n  m_Legacy: 1\n  m_WrapMode: 2\n", repeat},
                                     {"    m_LoopTime: 1\n  m_AnimationType: 1\n  m_WrapMode: 4\n", ping_pong}}) {
    add_anim("aa", 2, std::string("    m_CycleOffset: .5\n") + fields);
    const cb::ClipDesc played = read().desc.clips[0];
    CHECK(played.loop == loop);
    CHECK(played.offset == (loop == repeat ? 0.5f : 0));
  }
  add_anim("aa", 2, "  m_Events:\n  - time: 1\n");
  CHECK_THAT(notes_of(read()), has_text("events are not imported"));
  add_anim("aa", 2, "    m_Level: 0\n    m_LoopTime: yes\n");
  CHECK_THAT(reasons("Assets/a.controller", one_state + tree(100, 0, clip("aa", 0))),
             has_text("aa.anim:9: expected a number"));
}

TEST_CASE_METHOD(UnityClips, "Unity: a model's .meta has its clips' settings") {
  add_model("aa", "      loopTime: 1\n      cycleOffset: .25\n      mirror: 1\n");
  const cb::ClipDesc shifted = read().desc.clips[0];
  CHECK((shifted.offset == 0.25f && shifted.mirror && shifted.loop == cb::Loop::repeat));
  using enum cb::Loop;
  for (const auto& [fields, loop] :
       {std::pair{"      loopTime: 0\n      loopBlend: 1\n", once},
        {"      loop: 0\n      loopBlend: 1\n", repeat},
        {"      wrapMode: 0\n      loopTime: 0\n    animationWrapMode: 4\n  animationType: 1\n", ping_pong}}) {
    add_model("aa", fields);
    CHECK(read().desc.clips[0].loop == loop);
  }
  const std::string start = "guid: aa\nModelImporter:\n  internalIDToNameTable: []\n  animations:\n    clipAnimations:";
  write("Assets/aa.fbx.meta", start + " []\n");
  CHECK(read().desc.clips[0].loop == once);
  write("Assets/aa.fbx.meta", start + "\n    - {name: Walk, internalID: 0, firstFrame: 0, lastFrame: 15}\n");
  CHECK(read().desc.clips[0].duration == 0.5f);
}

TEST_CASE_METHOD(UnityClips, "Unity: a parameter replaces a state's offset and mirror, and multiplies its speed") {
  std::string fields = "  m_Speed: 2\n  m_CycleOffset: .5\n  m_Mirror: 1\n";
  CHECK(read("", fields).desc.clips[0].offset == 0.5f);
  for (const std::string name : {"Speed", "CycleOffset", "Mirror", "Time"})
    fields += "  m_" + name + "ParameterActive: 1\n  m_" + name + "Parameter: P\n";
  const cb::io::ImportedTree driven = read("", fields);
  CHECK((driven.desc.clips[0].speed == 2 && driven.desc.clips[0].offset == 0 && !driven.desc.clips[0].mirror));
  for (const char* effect : {"multiplies the speed", "sets the cycle offset", "sets the mirror", "sets the time"})
    CHECK_THAT(notes_of(driven), has_text(std::string("\"P\" ") + effect));
}

TEST_CASE_METHOD(UnityClips, "Unity: offsets from any level reach only loops, and mirrors only humanoids") {
  add_anim("aa", 1, "    m_CycleOffset: .125\n    m_LoopTime: 0\n");
  add_model("bb", "      loopTime: 1\n      mirror: 1\n  animationType: 2\n");
  add_model("cc", "      loopTime: 1\n  animationType: 3\n");
  const std::string shifted = "    m_CycleOffset: .25\n    m_Mirror: 1\n";
  write("Assets/a.controller",
        one_state + "  m_CycleOffset: .125\n  m_Mirror: 1\n" +
            tree(100, 0, child(local(101), 0) + shifted + "    m_TimeScale: 0\n") +
            tree(101, 0, clip("aa", 0) + shifted + clip("bb", 1) + shifted + clip("cc", 2) + shifted));
  for (const auto import : {cb::io::import_trees, cb::io::import_states}) {
    const auto built = cb::BlendTree::build(import(path("Assets/a.controller"))->trees.at(0).desc);
    const auto leaves = built->leaves();
    REQUIRE(leaves.size() == 3);
    CHECK((leaves[0].offset == 0 && leaves[0].mirror && leaves[0].speed == 1));
    CHECK((leaves[1].offset == 0.625f && !leaves[1].mirror));
    CHECK((leaves[2].offset == 0.625f && leaves[2].mirror));
  }
}

TEST_CASE_METHOD(UnityClips, "Unity: a take that was never set up has the length that its model states") {
  const std::string long_name = "Armature|rise from a chair";
  const auto ticks = [](std::int64_t seconds) { return "L" + little_endian(seconds * 46'186'158'000, 8); };
  FbxWriter takes(7400);
  FbxWriter stacks(7500);
  takes.open("Takes");
  stacks.open("Objects");
  for (const auto& [name, stop] : {std::pair<std::string, int>{"sit", 1}, {long_name, 2}}) {
    takes.open("Take", fbx_string(name)).open("LocalTime", ticks(-1) + ticks(stop)).close().close();
    stacks.open("AnimationStack", ticks(0) + fbx_string(name + std::string("\0\1AnimStack", 11)) + fbx_string(""));
    stacks.open("Properties70").property("LocalStop", ticks(stop + 1)).close().close();
  }
  const std::string text = "Objects: {\r\n\r\n" + std::string(5000, '1') +
                           "\r\n AnimationStack: 1, \"AnimStack::sit\", \"\" {\r\n"
                           "  P: \"LocalStop\", \"KTime\", \"Time\", \"\",92372316000\r\n }\r\n}\r\n"
                           "Takes: {\r\n Take: \"" +
                           long_name + "\" {\r\n  LocalTime: 0,138558474000\r\n }\r\n}\r\n";
  write("Assets/aa.fbx.meta", "guid: aa\nModelImporter:\n  animations:\n    clipAnimations: []\n");
  // The ids are from the reference implementation of XXH64.
  const std::string both = child(outside("aa", 7033763884837577785), 0) + child(outside("aa", 5736966249223999828), 1);
  for (const std::string& model : {takes.finish(), stacks.finish(), text}) {
    write("Assets/aa.fbx", model);
    const cb::BlendSpaceDesc desc = only_tree("Assets/a.controller", one_state + tree(100, 0, both)).desc;
    REQUIRE(clip_names(desc) == Names{"sit", long_name});
    CHECK((desc.clips[0].duration == 2 && desc.clips[1].duration == 3 && desc.clips[1].loop == cb::Loop::once));
  }
  write("Assets/aa.fbx", "TCDefinition: 0\nTake: \"only\" {\nLocalTime: 0,70560000\n}\n");
  CHECK(read().desc.clips[0].duration == 0.5f);
  write("Assets/aa.fbx", "Take: \"cut short\" {\nLocalTime: 0,7056");
  CHECK_THAT(notes_of(read()), has_text("durations are unknown"));
}

TEST_CASE_METHOD(UnityClips, "Unity: different clips never share a name, with each other or with a state") {
  for (const char* guid : {"aa", "bb", "cc"})
    add_asset(guid, ".anim", preamble + object(74, 7400000, "  m_Name: walk\n"));
  const std::string text = controller(2) + state(1, "Move", local(100)) + state(2, "walk", outside("cc")) +
                           tree(100, 0, clip("aa", 0) + clip("bb", 1) + clip("aa", 2));
  const cb::io::ImportedTree alone = only_tree("Assets/a.controller", text);
  CHECK(clip_names(alone.desc) == Names{"walk", "walk (2)", "walk"});
  CHECK_THAT(notes_of(alone), has_text(R"text("Assets/bb.anim" is "walk (2)")text"));
  const cb::BlendSpaceDesc layer = cb::io::import_states(path("Assets/a.controller"))->trees.at(0).desc;
  REQUIRE(clip_names(layer) == Names{"Move", "walk"});
  CHECK(clip_names(*layer.clips[0].space) == Names{"walk (2)", "walk (3)", "walk (2)"});
}

TEST_CASE_METHOD(UnityClips, "Unity: the defaults that a tree reads are noted, and so is a direct tree's cycle") {
  const std::string start = with_all(one_state, "m_Name: Y\n", "m_Name: Y\n    m_DefaultFloat: -.5\n");
  const auto notes = [&](int type) {
    return notes_of(only_tree("a.controller", start + tree(100, type, three_clips)));
  };
  CHECK_THAT(notes(0), !has_text("default") && !has_text("direct"));
  CHECK_THAT(notes(3), has_text("Unity's is -0.5 for \"Y\""));
  CHECK_THAT(notes(4), has_text("Unity's is -0.5 for \"Y\"") && has_text("direct tree's cycle"));
}

TEST_CASE_METHOD(UnityClips, "Unity: only a 1D tree with equal thresholds splits its ties") {
  CHECK(read(clip("bb", 0)).desc.ties == cb::Ties::split);
  CHECK(read(clip("bb", 1)).desc.ties == cb::Ties::earlier);
  CHECK(only_tree("a.controller", one_state + tree(100, 3, clip("aa", 0) + clip("bb", 0, 1))).desc.ties ==
        cb::Ties::earlier);
}

std::string swapped(const std::string& original, const std::string& replacement) {
  return "  - m_OriginalClip: " + original + "\n    m_OverrideClip: " + replacement + "\n";
}

std::string overrider(const std::string& base, const std::string& swaps = "") {
  return preamble +
         object(221, 22100000, "  m_Controller: " + base + "\n  m_Clips:" + (swaps.empty() ? " []\n" : "\n" + swaps));
}

TEST_CASE_METHOD(UnityClips, "Unity: an override swaps clips once each, and may be overridden itself") {
  for (const char* name : {"aa", "bb", "cc"}) add_anim(name, 1);
  add_model("dd", "      loopTime: 0\n");
  add_asset("base", ".controller",
            one_state + tree(100, 0, three_clips + child(local(7), 3)) + object(74, 7, "  m_Name: inside\n"));
  const std::string first = overrider(
      outside("base", 9100000), swapped(outside("aa"), outside("bb")) + swapped(outside("bb"), outside("aa")) +
                                    swapped(outside("cc"), local(0)) + swapped(outside("base", 7), outside("dd")));
  add_asset("first", ".overrideController", first);
  const cb::BlendSpaceDesc desc = only_tree("Assets/first.overrideController", first).desc;
  CHECK(desc.name == "Base/Walk");
  REQUIRE(clip_names(desc) == Names{"bb", "aa", "cc", "dd"});
  CHECK((desc.clips[3].duration == 2 && desc.clips[3].loop == cb::Loop::once));

  const std::string second = overrider(outside("first", 22100000), swapped(outside("dd"), outside("cc")));
  CHECK(clip_names(only_tree("Assets/second.overrideController", second).desc) == Names{"bb", "aa", "cc", "cc"});
}

TEST_CASE_METHOD(UnityClips, "Unity: an override reaches the states that play one clip") {
  add_anim("bb", 3);
  add_asset("base", ".controller", controller(1) + state(1, "Walk", outside("aa")));
  add_asset("hurt", ".overrideController", overrider(outside("base", 9100000), swapped(outside("aa"), outside("bb"))));
  CHECK(cb::io::import_states(path("Assets/hurt.overrideController"))->trees.at(0).desc.clips[0].duration == 3);
}

TEST_CASE_METHOD(UnityClips, "Unity: an override without a controller behind it says why") {
  const auto refused = [&](const std::string& base, std::string_view cause) {
    test::check_refused(attempt("Assets/a.overrideController", overrider(base)), cb::ErrorCode::bad_data, cause);
  };
  add_anim("aa", 1);
  add_asset("binary", ".controller", std::string("\0\0\1\2", 4));
  add_asset("ring", ".overrideController", overrider(outside("ring", 22100000)));
  refused(local(0), "no controller set");
  refused(outside("gone", 9100000), "guid \"gone\", which was not found");
  refused(outside("binary", 9100000), "Force Text");
  refused(outside("aa"), "not a controller");
  refused(outside("ring", 22100000), "there is a cycle");
}

}  // namespace
}  // namespace unity_test
