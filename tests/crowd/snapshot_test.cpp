#include "tests/crowd/fixtures.hpp"
#include "tests/support/refusal.hpp"

using namespace test;
using cb::ErrorCode;
using Bytes = std::vector<std::byte>;

namespace {

void play(cb::Crowd& crowd, std::uint64_t seed, int frames) {
  Random random(seed);
  for (int frame = 0; frame < frames; ++frame) {
    stir(crowd, random);
    must(crowd.update(0.02f));
    must(crowd.remove(must(crowd.character_at(random.below(crowd.size())))));
    if (frame % 3 != 0) must(crowd.add());
  }
}

cb::Crowd busy_crowd(std::size_t size) {
  cb::Crowd crowd = make_crowd(nested_compass(), full_settings(), size);
  play(crowd, 17, 5);
  return crowd;
}

}  // namespace

TEST_CASE("a restored crowd continues bit for bit, with the same handles") {
  cb::Crowd crowd = busy_crowd(100);
  const Bytes saved = crowd.save();
  play(crowd, 18, 20);
  cb::Crowd other = make_crowd(nested_compass(), full_settings(), GENERATE(0, 300));
  Random random(1);
  stir(other, random);
  must(other.restore(saved));
  CHECK(other.save() == saved);
  play(other, 18, 20);
  CHECK(other.save() == crowd.save());
  CHECK(must(other.update(1)).invalid_inputs == must(crowd.update(1)).invalid_inputs);
}

TEST_CASE("chosen characters move to another crowd, or roll back") {
  cb::Crowd home = busy_crowd(100);
  cb::Crowd away = busy_crowd(66);
  const cb::Character chosen[] = {must(home.character_at(home.size() - 1)), must(home.character_at(3))};
  const Bytes saved = must(home.save(chosen));
  const std::vector<cb::Character> arrived = must(away.insert(saved));
  for (int frame = 0; frame < 10; ++frame) {
    must(home.update(0.03f));
    must(away.update(0.03f));
  }
  CHECK(must(away.save(arrived)) == must(home.save(chosen)));
  CHECK(must(home.save(chosen)) != saved);
  must(home.restore(saved, chosen));
  CHECK(must(home.save(chosen)) == saved);

  check_refused(home.restore(saved), ErrorCode::bad_data, "has chosen characters and no handles");
  check_refused(home.restore(saved, std::span(chosen).first(1)), ErrorCode::size_mismatch,
                "has 2 characters but 1 were named");
  must(home.remove(chosen[1]));
  check_refused(home.restore(saved, chosen), ErrorCode::stale_handle, "not in the crowd");
  check_refused(home.save(chosen), ErrorCode::stale_handle, "not in the crowd");
}

TEST_CASE("bytes that are cut short, damaged or made for another crowd are refused and change nothing") {
  cb::Crowd crowd = busy_crowd(4);
  const Bytes saved = crowd.save();
  play(crowd, 19, 1);
  const Bytes before = crowd.save();
  std::size_t accepted = 0;
  for (std::size_t at = 0; at < saved.size(); ++at) {
    Bytes damaged = saved;
    damaged[at] ^= std::byte{0x80};
    const Bytes cut(saved.begin(), saved.begin() + static_cast<std::ptrdiff_t>(at));
    if (crowd.restore(damaged) || crowd.restore(cut) || crowd.insert(cut)) ++accepted;
  }
  CHECK(accepted == 0);

  const ErrorCode bad = ErrorCode::bad_data;
  check_refused(crowd.restore(std::span(saved).first(100)), bad, "is cut short");
  check_refused(crowd.restore(Bytes(64)), bad, "does not start with \"CBSN\"");
  check_refused(crowd.restore(with_word(saved, 4, 4)), bad, "has version 4");
  check_refused(crowd.restore(with_word(saved, 28, UINT32_MAX)), bad, "counts are beyond");
  check_refused(crowd.restore(with_word(saved, 48 + 9 * 2 * 4, 0x7FC00000)), bad, "values that no crowd can have");
  check_refused(crowd.restore(with_word(saved, 40, 77)), bad, "handles that no crowd can have");
  cb::BlendSpaceDesc slower = nested_compass();
  slower.clips[0].duration = 3;
  check_refused(crowd.insert(make_crowd(slower, full_settings(), 1).save()), bad, "another tree");
  check_refused(crowd.insert(make_crowd(nested_compass(), full_settings(cb::SmoothingMode::lerp), 1).save()), bad,
                "other conditioning, smoothing");
  CHECK(crowd.save() == before);
}

TEST_CASE("a resealed snapshot that breaks a frame's promises is refused") {
  cb::Crowd crowd = make_crowd(compass(), {.active_slots = 2}, 1);
  const Bytes saved = crowd.save();
  // The words of one character: x, y, fresh, five weights, phase, duration, and two of each active view.
  const auto with_value = [&](std::size_t word, float value) {
    return with_word(saved, 48 + 4 * word, std::bit_cast<std::uint32_t>(value));
  };
  CHECK(crowd.restore(with_value(14, 2)));
  for (const auto& [word, value] : {std::pair(4, 1.0f), {3, 0.5f}, {3, 0.0f}, {13, 1.0f}, {12, 0.0f}, {14, 2.5f}})
    check_refused(crowd.restore(with_value(word, value)), ErrorCode::bad_data, "values that no crowd can have");
}

TEST_CASE("a version 1 snapshot opens in this release") {
  // Never change these words: they stand for what users have stored.
  const std::uint32_t stored[] = {
      0x4E534243, 0x1,        0xD1A16C59, 0x77DD04A0, 0x3677065,  0x4D34333,  0x0,        0x1,        0x20,
      0x2,        0x0,        0x0,        0x0,        0x3F800000, 0x3F000000, 0x0,        0x3F4CCCCD, 0x3F000000,
      0x0,        0x3F800000, 0x0,        0x3F49E228, 0x0,        0x3DD87760, 0x3DD87760, 0x0,        0x0,
      0xC03C5AB2, 0x0,        0x3FBC5AB2, 0x3FBC5AB2, 0x0,        0x0,        0x3D665DCA, 0x3FE396BB, 0x0,
      0x2,        0x3,        0x3F49E228, 0x3DD87760, 0x3DD87760, 0x3DE65DCA, 0x3D8A3846, 0x3E5B839C, 0x2,
      0xFFFFFFFF, 0x1,        0x0,        0x54DB8855, 0x83133F1C};
  cb::Crowd crowd = make_crowd(nested_compass(), full_settings(), 0);
  must(crowd.restore(std::as_bytes(std::span(stored))));
  CHECK(must(crowd.index_of({1, 1})) == 0);
  CHECK(crowd.frame().weights(0, 0) == 0.788607121f);
  CHECK(crowd.frame().phases[0] == 0.056241788f);
}
