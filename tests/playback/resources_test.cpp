// What playback costs in memory and allocations.
#include "tests/playback/actor.hpp"
#include "tests/support/allocations.hpp"

using namespace test;

namespace {

std::size_t bytes_for(const cb::BlendSpaceDesc& desc, cb::CrowdDesc settings, std::size_t capacity) {
  settings.capacity = capacity;
  return make_crowd(desc, settings, 0).memory_use();
}

/// What each further character costs, in a crowd too small to need scratch for more threads.
std::size_t bytes_each(const cb::BlendSpaceDesc& desc, const cb::CrowdDesc& settings) {
  return (bytes_for(desc, settings, 1024) - bytes_for(desc, settings, 512)) / 512;
}

std::vector<cb::ClipDesc> copies(std::size_t count, const cb::BlendSpaceDesc& below) {
  return std::vector<cb::ClipDesc>(count, {.space = nest(below)});
}

}  // namespace

TEST_CASE("updates and setters allocate nothing") {
  const Variant variant = GENERATE(from_range(variants({0, 4, 7})));
  CAPTURE(variant);
  cb::CrowdDesc settings = all_settings(variant.playing, cb::SmoothingMode::spring, variant.kernel);
  settings.capacity = 80;
  cb::Crowd crowd = make_crowd(repertoire(), settings, 0);
  const Weights halves(70, 0.5f);
  CHECK(allocations_in([&] {
          while (crowd.size() < 80) must(crowd.add());
          live(crowd, 1, 8);
          must(crowd.remove(must(crowd.character_at(7))));
          must(crowd.set_rate(halves));
          must(crowd.set_phase(halves, 3));
          must(crowd.update(0.1f));
        }) == 0);
}

TEST_CASE("with four slots a character takes at most 256 bytes, and its outgoing states' clocks") {
  const cb::BlendSpaceDesc gait = strafing(cb::Algorithm::angular);
  cb::BlendSpaceDesc deep = gait;
  for (int level = 1; level < 31; ++level) deep = line_of({{.space = nest(deep)}, {}});
  const cb::BlendSpaceDesc wide = describe(cb::Algorithm::idw, ring_with_idle(255));
  const cb::BlendSpaceDesc trees[] = {gait,
                                      line_of(copies(4, line_of(copies(4, gait))), "w"),
                                      line_of(copies(16, wide)),
                                      deep,
                                      repertoire(),
                                      states_of(copies(16, *repertoire().clips[0].space)),
                                      states_of(copies(256, gait)),
                                      states_of(copies(16, wide))};
  for (std::size_t tree = 0; tree < std::size(trees); ++tree) {
    CAPTURE(tree);
    const cb::BlendTree built = must(cb::BlendTree::build(trees[tree]));
    const auto is_unsynced_loop = [](const cb::Leaf& leaf) { return !leaf.sync && leaf.loop != cb::Loop::once; };
    // Three words for each slot and two more let such a loop keep its time on a return to its state.
    const std::size_t clocks =
        built.state_count() > 0 && std::ranges::any_of(built.leaves(), is_unsynced_loop) ? 56 : 0;
    CHECK(bytes_for(trees[tree], all_settings(4), 10'000) <= (256 + clocks) * 10'000);
  }
}

TEST_CASE("a crowd that asks for nothing new takes the memory that it did in release 1.0.0") {
  // Three parameters, a flag, six weights, the phase, the duration, four active clips, and a handle.
  constexpr std::size_t words = 3 + 1 + 6 + 2 + 4 * 3 + 3;
  CHECK(bytes_each(nested_compass(), {}) == 4 * words);
  cb::BlendSpaceDesc annotated = nested_compass();
  annotated.clips[1].velocity = {1, 0};
  annotated.clips[1].events = footfalls();
  CHECK(bytes_for(annotated, {}, 1000) == bytes_for(nested_compass(), {}, 1000));
}

TEST_CASE("the views that were not asked for are empty") {
  const std::size_t playing = GENERATE(0, 4);
  const cb::Crowd plain = make_crowd(gaits(), {.playing = playing}, 2);
  const cb::CrowdFrame none = plain.frame();
  CHECK((none.progress.empty() && none.events.empty() && none.times.columns() == 0));
  CHECK((none.facing.x.size() == 0 && none.root_motion.x.size() == 0));
  const cb::Crowd full = make_crowd(repertoire(), all_settings(playing), 2);
  const cb::CrowdFrame all = full.frame();
  CHECK((all.progress.size() == 2 && all.events.size() == 2));
  CHECK((all.facing.y.size() == 2 && all.root_motion.y.size() == 2));
  CHECK(all.times.columns() == (playing == 0 ? full.tree().leaves().size() : 0));
}

TEST_CASE("asking for outputs changes no weight or time") {
  const Variant variant = GENERATE(from_range(variants()));
  CAPTURE(variant);
  cb::CrowdDesc settings = all_settings(variant.playing, cb::SmoothingMode::linear, variant.kernel);
  cb::Crowd with = make_crowd(repertoire(), settings, 20);
  settings.outputs = {};
  cb::Crowd without = make_crowd(repertoire(), settings, 20);
  for (cb::Crowd* crowd : {&with, &without}) live(*crowd, 1, 30);
  CHECK(same_bits(with.frame().active_weights, without.frame().active_weights));
  CHECK(same_bits(with.frame().active_times, without.frame().active_times));
}
