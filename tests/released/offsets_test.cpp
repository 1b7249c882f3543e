// What 1.1.0 stored of one-shots with offsets in mid-play. It counted their positions in whole clips.
#include "tests/playback/frames.hpp"
#include "tests/released/stored.hpp"

using namespace test;

namespace {

/// Four one-shots that each play for 2 seconds, and a loop. It must stay as it is, since snapshots hold a hash of it.
cb::BlendSpaceDesc late_starters() {
  std::vector<cb::ClipDesc> clips{{.duration = 8, .offset = 0.75f},
                                  {.duration = 8, .speed = -1, .offset = 0.25f},
                                  {.duration = 8, .speed = 2, .offset = 0.5f, .sync = false},
                                  {.duration = 4, .speed = -1, .offset = 0.5f, .sync = false}};
  for (cb::ClipDesc& clip : clips) clip.loop = cb::Loop::once;
  clips.push_back({.fade = 4});
  return states_of(std::move(clips));
}

constexpr std::size_t one_shots = 4;

/// Each one-shot has a character in each of these groups, in this order.
struct Group {
  float seconds_played;
  bool is_leaving;
};
constexpr Group groups[] = {{3, false}, {0.5f, false}, {0.5f, true}};

std::string file_for(std::size_t playing) { return playing > 0 ? "offsets_slots.whole" : "offsets_leaves.whole"; }

/// `seconds` is the playback since the snapshot.
void check_one_shots(const cb::Crowd& crowd, float seconds) {
  REQUIRE(crowd.size() == one_shots * std::size(groups));
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    CAPTURE(i, seconds);
    const std::size_t index = i % one_shots;
    const cb::Leaf& leaf = crowd.tree().leaves()[index];
    const Group& group = groups[i / one_shots];
    const float progress = std::min((group.seconds_played + seconds) / 2, 1.0f);
    CHECK(std::abs(leaf_time(crowd.frame(), index, i) - time_at(leaf, progress)) <= tolerance);
    if (leaf.sync && !group.is_leaving) CHECK(std::abs(crowd.frame().progress[i] - progress) <= tolerance);
  }
}

}  // namespace

TEST_CASE("released one-shots with offsets go on from where they were, and end on time") {
  const std::size_t playing = GENERATE(0, 4);
  CAPTURE(playing);
  cb::Crowd crowd = make_crowd(late_starters(), {.playing = playing}, 0);
  must(crowd.restore(read_bytes(Path(CROWDBLEND_RELEASED) / "1.1.0" / file_for(playing))));
  check_one_shots(crowd, 0);
  // What was converted once is not converted again.
  must(crowd.restore(crowd.save()));
  for (int update = 1; update <= 4; ++update) {
    must(crowd.update(0.375f));
    check_one_shots(crowd, 0.375f * static_cast<float>(update));
  }
}

TEST_CASE("write this build's one-shots with offsets to the current folder", "[.write]") {
  const std::size_t playing = GENERATE(0, 4);
  cb::Crowd crowd = make_crowd(late_starters(), {.playing = playing}, 0);
  const auto add_group = [&] {
    for (std::size_t state = 0; state < one_shots; ++state)
      must(crowd.set(must(crowd.add()), {0}, static_cast<float>(state)));
    must(crowd.update(0));
  };
  add_group();
  must(crowd.update(2.5f));
  add_group();
  add_group();
  must(crowd.update(0.25f));
  must(crowd.set({0}, Weights(one_shots, one_shots), 2 * one_shots));
  must(crowd.update(0.25f));
  write_bytes(file_for(playing), crowd.save());
}
