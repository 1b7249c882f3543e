// The settings for walking, and the facings that a host sets.
#include "tests/crowd/fixtures.hpp"
#include "tests/support/refusal.hpp"

using namespace test;

TEST_CASE("with the settings for walking, a slow walker's clips cover the ground that it does") {
  cb::CrowdDesc settings = cb::walking_settings();
  settings.outputs.root_motion = true;
  // As `measure` lays out a space: the walk plays in full well below its own speed.
  const cb::BlendSpaceDesc desc{
      .algorithm = cb::Algorithm::freeform_cartesian,
      .clips = {{.name = "idle", .sync = false}, {.name = "walk", .position = {0, 0.39f}, .velocity = {0, 1.3f}}}};
  cb::Crowd crowd = make_crowd(desc, settings, 1);
  must(crowd.set(*crowd.character_at(0), {0}, 0.39f));
  must(crowd.update(0));
  must(crowd.update(1));
  CHECK(crowd.frame().root_motion.y[0] == Approx(0.39f));
  CHECK(crowd.frame().active_clips.columns() == 4);
}

TEST_CASE("a facing that is set becomes a unit, holds at rest, and then follows at the turn rate") {
  cb::Crowd crowd = make_crowd(compass(), cb::walking_settings(), 4);
  const Weights x{3e30f, 0}, y{-4e30f, 1e-30f};
  must(crowd.set_facing(*crowd.character_at(0), {2, 0}));
  must(crowd.set_facing({x, y}, 2));
  must(crowd.update(0.1f));
  must(crowd.restore(crowd.save()));
  const cb::Vectors<const float> facing = crowd.frame().facing;
  CHECK(distance({facing.x[0], facing.x[1], facing.x[2], facing.x[3]}, {1, 0, 0.6f, 0}) < 1e-6f);
  CHECK(distance({facing.y[0], facing.y[1], facing.y[2], facing.y[3]}, {0, 0, -0.8f, 1}) < 1e-6f);

  must(crowd.set(*crowd.character_at(0), {1}, 1));
  must(crowd.update(0.1f));
  CHECK(std::atan2(facing.y[0], facing.x[0]) == Approx(0.6f));
}

TEST_CASE("a refused facing changes nobody") {
  cb::Crowd crowd = make_crowd(compass(), cb::walking_settings(), 3);
  const std::vector<std::byte> before = crowd.save();
  const Weights ones{1, 1}, one{1}, y{1, 0};
  for (const float bad : {0.0f, 1e-42f, NAN, INFINITY}) {
    const Weights x{1, bad};
    check_refused(crowd.set_facing({x, y}, 1), cb::ErrorCode::invalid_argument, "at index 2, the facing is");
  }
  check_refused(crowd.set_facing({ones, ones}, 2), cb::ErrorCode::size_mismatch, "do not fit a crowd of 3");
  check_refused(crowd.set_facing({ones, one}), cb::ErrorCode::size_mismatch, "facings.y");
  check_refused(crowd.set_facing({ones, {static_cast<const float*>(nullptr), 2}}), cb::ErrorCode::invalid_argument,
                "facings.y");
  check_refused(crowd.set_facing(cb::Character(), {1, 0}), cb::ErrorCode::stale_handle, "not in the crowd");
  check_refused(make_crowd(compass(), {}, 2).set_facing({ones, ones}), cb::ErrorCode::unsupported, "following");
  CHECK(crowd.set_facing({}, 3));
  CHECK((crowd.save() == before));
}
