// What 1.1.0 stored of crowds in the middle of fades between states.
#include <iomanip>
#include <map>
#include <sstream>

#include "tests/playback/frames.hpp"
#include "tests/released/stored.hpp"

using namespace test;

namespace {

/// The settings must stay as they are, since snapshots hold a hash of them.
struct Fading {
  std::string name;
  cb::CrowdDesc settings;
};

cb::CrowdDesc with_every_stage(std::size_t playing, cb::Smoothing smoothing) {
  return {.conditioning = {.movement = {"x", "y"},
                           .following = cb::Following{5, 0.2f},
                           .unit_scale = 0.9f,
                           .dead_zone = {0.05f, cb::InputLength::limit},
                           .smoothing_speed = 15},
          .smoothing = smoothing,
          .stride = {0.5f, 2},
          .playing = playing,
          .own_rates = true,
          .outputs = {.root_motion = true, .events = true, .times = playing == 0}};
}

std::vector<Fading> fading_crowds() {
  return {{"leaves", with_every_stage(0, {cb::SmoothingMode::spring, 0.2f})},
          {"leaves_plain", {}},
          {"slots", with_every_stage(8, {cb::SmoothingMode::spring, 0.2f})},
          {"slots_short", with_every_stage(3, {cb::SmoothingMode::linear, 0.3f})},
          {"slots_plain", {.playing = 4}}};
}

/// Each stored character's state in the updates of 0.04 s before the snapshot. States 0 and 1 have synced loops, 2 is
/// a one-shot, 3 has every other kind of clock, and 4 is still. One more character has had no update.
constexpr std::string_view histories[] = {
    "000000000000",  // At rest in a state.
    "000000000111",  // From loops to loops.
    "000000111100",  // Back to a state that is still fading out.
    "111111100333",  // Interrupted by a third state.
    "000000000222",  // In a one-shot, while loops fade out.
    "111111000222",  // The same, with the loops of two states.
    "000002222200",  // Back from a one-shot, before the loops are gone.
    "000000022211",  // From a one-shot to other loops than it came from.
    "222222222211",  // From a one-shot, with no loops left.
    "333333333300",  // From clips that are not synced.
    "444444444433",  // From a state with no duration.
};
constexpr std::size_t stored_characters = std::size(histories) + 1;
/// The characters that are also stored alone.
constexpr std::size_t handed_over[] = {5, 2};

Path release_folder() { return Path(CROWDBLEND_RELEASED) / "1.1.0"; }

/// What a frame shows of one character, by the view's name.
using Views = std::map<std::string, Weights>;

Views views_of(const cb::Crowd& crowd, std::size_t i) {
  const cb::CrowdFrame frame = crowd.frame();
  const Weights weights = leaf_weights(crowd, i);
  // A leaf's time is -1 where it has next to no weight, or the frame does not give it.
  Weights times(weights.size(), -1);
  for (std::size_t leaf = 0; leaf < weights.size(); ++leaf) {
    const float time = leaf_time(frame, leaf, i);
    if (weights[leaf] > tolerance && !std::isnan(time)) times[leaf] = time;
  }
  Views views{{"weights", weights},
              {"times", times},
              {"phase", {frame.phases[i]}},
              {"duration", {frame.durations[i]}},
              {"progress", {frame.progress[i]}}};
  if (frame.facing.x.size() > 0) views["facing"] = {frame.facing.x[i], frame.facing.y[i]};
  if (frame.root_motion.x.size() > 0) views["root_motion"] = {frame.root_motion.x[i], frame.root_motion.y[i]};
  if (!frame.events.empty()) views["events"] = {static_cast<float>(frame.events[i])};
  return views;
}

/// A line for each view of each character: its index, the view's name, and the values.
void write_views(const Path& path, const cb::Crowd& crowd) {
  std::ostringstream text;
  text << std::setprecision(9);
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    for (const auto& [name, values] : views_of(crowd, i)) {
      text << i << ' ' << name;
      for (const float value : values) text << ' ' << value;
      text << '\n';
    }
  }
  const std::string lines = text.str();
  const auto bytes = std::as_bytes(std::span(lines));
  write_bytes(path, {bytes.begin(), bytes.end()});
}

std::vector<Views> read_views(const Path& path) {
  std::vector<Views> characters(stored_characters);
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::size_t i = 0;
    std::string name;
    words >> i >> name;
    for (float value = 0; words >> value;) characters.at(i)[name].push_back(value);
  }
  return characters;
}

/// Changes what 1.1.0 showed of a character into what is right, and drops what cannot be told from it.
using Correction = void (*)(const cb::Crowd& crowd, std::size_t character, Views& stored);

/// Seconds in which no clip can move far.
constexpr float instant = 1e-4f;
/// Of the event at the end of state 2.
constexpr float wave_bit = 4;
/// The one-shot of state 3 that plays backwards from 0.75.
constexpr std::size_t partial_one_shot = 24;

/// 1.1.0 counted the progress in whole clips.
void correct_saved(const cb::Crowd& /*crowd*/, std::size_t character, Views& stored) {
  const bool is_current = character < std::size(histories) && histories[character].back() == '3';
  if (is_current && stored["weights"][partial_one_shot] > 0) stored["progress"][0] /= 0.75f;
}

/// 1.1.0 gave the loops of each state their own pace, matched the progress to the stride, and took a whole clip for
/// the cycle of a one-shot. No weight depends on those, nor any clip that keeps its own time.
void correct_later(const cb::Crowd& crowd, std::size_t character, Views& stored) {
  const bool matches_stride = stored.contains("root_motion");
  if (matches_stride) stored.erase("progress");
  // This character's wave ends in the last update, which 1.1.0 missed if a loop was the heaviest leaf.
  if (character == 8 && stored.contains("events")) stored["events"] = {wave_bit};
  constexpr std::size_t with_loops_of_one_state[] = {0, 4, 8, 11};
  if (std::ranges::count(with_loops_of_one_state, character) > 0) return;
  for (const char* view : {"phase", "root_motion", "events"}) stored.erase(view);
  const bool plays_part = histories[character].back() == '3';
  if (plays_part) {
    stored.erase("duration");
    stored.erase("progress");
  }
  for (std::size_t i = 0; i < stored["times"].size(); ++i) {
    const cb::Leaf& leaf = crowd.tree().leaves()[i];
    if (leaf.sync && (leaf.loop != cb::Loop::once || (plays_part && i == partial_one_shot))) stored["times"][i] = NAN;
  }
}

/// A stored value that is NaN is not compared.
void check_views(const Views& found, const Views& stored) {
  for (auto [name, values] : stored) {
    const Weights& shown = found.at(name);
    REQUIRE(shown.size() == values.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::isnan(values[i]) ? shown[i] : values[i];
    CAPTURE(name, values, shown);
    CHECK(distance(shown, values) <= tolerance);
  }
}

/// How far each clip that is seen before and after an update moves in it, in durations. It is NaN for the others.
Weights moves_between(const Views& before, const Views& after, std::span<const cb::Leaf> leaves) {
  Weights moves(leaves.size(), NAN);
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const float from = before.at("times")[i];
    const float to = after.at("times")[i];
    if (from < 0 || to < 0 || leaves[i].duration == 0) continue;
    const float moved = (to - from) / leaves[i].duration;
    moves[i] = leaves[i].loop == cb::Loop::repeat ? std::remainder(moved, 1.0f) : moved;
  }
  return moves;
}

/// Checks that no clip jumps, and that all synced loops move alike. Returns the number of clips that were seen.
int check_moves(const Weights& moves, std::span<const cb::Leaf> leaves, bool one_shots_restart) {
  int seen = 0;
  float common = NAN;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (std::isnan(moves[i]) || (one_shots_restart && leaves[i].loop == cb::Loop::once)) continue;
    CAPTURE(i);
    ++seen;
    // No clip plays faster than 20 durations a second.
    CHECK(std::abs(moves[i]) <= 20 * instant);
    if (!leaves[i].sync || leaves[i].loop != cb::Loop::repeat) continue;
    const float cycles = leaves[i].speed < 0 ? -moves[i] : moves[i];
    if (std::isnan(common)) common = cycles;
    CHECK(std::abs(cycles - common) <= 1e-6f);
  }
  return seen;
}

/// A stored crowd, and the characters that were handed over from it to a crowd of three.
class Restored {
 public:
  explicit Restored(const Fading& fading)
      : stem_((release_folder() / fading.name).string()),
        whole_(make_crowd(must(cb::io::read_space(release_folder() / "states.json")), fading.settings, 0)),
        chosen_(make_crowd(whole_.tree().desc(), fading.settings, residents)) {
    must(whole_.restore(read_bytes(stem_ + ".whole")));
    must(chosen_.insert(read_bytes(stem_ + ".chosen")));
    REQUIRE(whole_.size() == stored_characters);
    REQUIRE(chosen_.size() == residents + std::size(handed_over));
  }

  cb::Crowd& whole() { return whole_; }

  void run() {
    go_on(whole_);
    go_on(chosen_);
  }

  void check_against(const std::string& extension, Correction correct) const {
    std::vector<Views> stored = read_views(stem_ + extension);
    for (std::size_t character = 0; character < stored_characters; ++character) {
      CAPTURE(stem_, character);
      REQUIRE(stored[character].size() == views_of(whole_, character).size());
      correct(whole_, character, stored[character]);
      check_views(views_of(whole_, character), stored[character]);
    }
    for (std::size_t arrival = 0; arrival < std::size(handed_over); ++arrival) {
      CAPTURE(stem_, arrival);
      check_views(views_of(chosen_, residents + arrival), stored[handed_over[arrival]]);
    }
  }

 private:
  static constexpr std::size_t residents = 3;

  std::string stem_;
  cb::Crowd whole_;
  cb::Crowd chosen_;
};

/// repertoire() with every key of version 2, and a one-shot that is slow to fade in. Used only to write files.
cb::BlendSpaceDesc every_key_of_version_2() {
  cb::BlendSpaceDesc root = repertoire();
  root.name = "every key of version 2";
  root.clips[0].fade = 0.35f;
  root.clips[2].fade = 0.3f;
  cb::BlendSpaceDesc gestures = *root.clips[3].space;
  gestures.ties = cb::Ties::split;
  gestures.clips[2].position = gestures.clips[1].position;
  root.clips[3].space = nest(gestures);
  return root;
}

cb::Crowd live_histories(const cb::BlendSpaceDesc& tree, const cb::CrowdDesc& settings) {
  cb::Crowd crowd = make_crowd(tree, settings, 0);
  Random random(22);
  while (crowd.size() < stored_characters + 1) must(crowd.add(random.between(0, 0.9f)));
  for (std::size_t update = 0; update < histories[0].size(); ++update) {
    for (std::size_t i = 0; i < std::size(histories); ++i) {
      const cb::Character character = must(crowd.character_at(i));
      must(crowd.set(character, {0}, static_cast<float>(histories[i][update] - '0')));
      if (update % 5 != 0) continue;
      for (std::uint32_t parameter = 1; parameter < crowd.tree().parameters().size(); ++parameter)
        must(crowd.set(character, {parameter}, random.between(-0.7f, 1.8f)));
      if (settings.own_rates && i % 2 == 1) must(crowd.set_rate(character, i == 9 ? -0.5f : random.between(0.5f, 2)));
    }
    must(crowd.update(0.04f));
  }
  // This leaves a free handle, a character that has had no update, and a restart that is still to come.
  while (crowd.size() > std::size(histories)) must(crowd.remove(must(crowd.character_at(crowd.size() - 1))));
  must(crowd.add(0.375f));
  must(crowd.restart(must(crowd.character_at(0))));
  return crowd;
}

}  // namespace

TEST_CASE("a released space file of version 2 opens whole") {
  const cb::BlendSpaceDesc tree = read_whole_space(release_folder() / "states.json");
  REQUIRE(tree.clips.size() == 5);
  CHECK(tree.algorithm == cb::Algorithm::states);
  CHECK(tree.clips[3].space->ties == cb::Ties::split);
}

TEST_CASE("a released snapshot in mid-fade shows the frame that it was saved with") {
  Restored(GENERATE(from_range(fading_crowds()))).check_against(".frame", correct_saved);
}

TEST_CASE("a released snapshot in mid-fade continues as it did, but for what was corrected") {
  Restored restored(GENERATE(from_range(fading_crowds())));
  restored.run();
  restored.check_against(".later_frame", correct_later);
}

TEST_CASE("no clip of a released snapshot jumps, whether its fade goes on or any state is entered") {
  const Fading fading = GENERATE(from_range(fading_crowds()));
  // A character stays where it is for the state NaN.
  for (const float state : {NAN, 0.0f, 1.0f, 2.0f, 3.0f}) {
    Restored restored(fading);
    cb::Crowd& crowd = restored.whole();
    std::vector<Views> before;
    while (before.size() < crowd.size()) before.push_back(views_of(crowd, before.size()));
    must(crowd.set({0}, Weights(crowd.size(), state)));
    must(crowd.update(instant));
    int seen = 0;
    // The first character has a restart to come.
    for (std::size_t i = 1; i < std::size(histories); ++i) {
      CAPTURE(fading.name, state, i);
      const auto leaves = crowd.tree().leaves();
      const bool enters = !std::isnan(state) && state != static_cast<float>(histories[i].back() - '0');
      seen += check_moves(moves_between(before[i], views_of(crowd, i), leaves), leaves, enters);
    }
    CHECK(seen >= 20);
  }
}

TEST_CASE("write this build's crowds in mid-fade to the current folder", "[.write]") {
  const cb::BlendSpaceDesc tree = every_key_of_version_2();
  must(cb::io::write_space("states.json", tree));
  for (const Fading& fading : fading_crowds()) {
    cb::Crowd crowd = live_histories(tree, fading.settings);
    std::vector<cb::Character> chosen;
    for (const std::size_t i : handed_over) chosen.push_back(must(crowd.character_at(i)));
    write_bytes(fading.name + ".whole", crowd.save());
    write_bytes(fading.name + ".chosen", must(crowd.save(chosen)));
    write_views(fading.name + ".frame", crowd);
    go_on(crowd);
    write_views(fading.name + ".later_frame", crowd);
  }
}
