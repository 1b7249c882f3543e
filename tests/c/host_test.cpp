// A C host's pool, facings, and settings for walking.
#include <thread>

#include "tests/c/handles.hpp"

using test::c::Handles;

namespace {

/// A pool whose context counts its calls.
void run_and_count(void* context, size_t count, crowdblend_task task, void* job) {
  ++*static_cast<int*>(context);
  for (size_t i = 0; i < count; ++i) task(job, i);
}

}  // namespace

TEST_CASE_METHOD(Handles, "C calls run on a pool only when their options say so") {
  int calls = 0;
  crowdblend_pool pool{{0, CROWDBLEND_ON_POOL}, run_and_count, &calls, 4};
  const test::Crowd many = test::mixed_inputs(30'000, random);
  const cb::WeightBuffer expected = test::weigh(test::build(test::compass()), many);
  for (const int32_t parallel : {int32_t{CROWDBLEND_ON_POOL}, 0, 1, 2, -1}) {
    pool.options.parallel = parallel;
    cb::WeightBuffer weights(5, many.size());
    ok(crowdblend_evaluate(space, test::c::floats(many.x), test::c::floats(many.y), test::c::matrix(weights.view()),
                           &pool.options, nullptr, &error));
    CHECK(test::same_bits(weights.view(), expected.view()));
    CHECK(calls == 1);
  }

  fill_crowd({}, 40'000);
  ok(crowdblend_crowd_update_on_pool(crowd, 0.1f, &pool, nullptr, &error));
  CHECK(calls == (std::thread::hardware_concurrency() > 1 ? 2 : 1));
  missing(crowdblend_crowd_update_on_pool(crowd, 0.1f, nullptr, nullptr, &error), "pool");
}

TEST_CASE_METHOD(Handles, "C has the walking settings and the facings of C++") {
  crowdblend_crowd_desc desc{};
  std::vector<crowdblend_setting> settings(8);
  size_t count = 0;
  refused(crowdblend_walking_settings(&desc, settings.data(), 2, &count, &error), CROWDBLEND_INVALID_ARGUMENT,
          "room is 2");
  ok(crowdblend_walking_settings(&desc, settings.data(), settings.size(), &count, &error));
  settings.resize(count);
  const std::vector<crowdblend_character> all = fill_crowd(settings, 3, &desc);
  const std::vector<float> x{1, -2}, y{3, 0};
  const crowdblend_floats x_view = test::c::floats(x), y_view = test::c::floats(y);
  ok(crowdblend_crowd_set_facing(crowd, all[0], 3, 4, &error));
  ok(crowdblend_crowd_set_facings(crowd, &x_view, &y_view, 1, &error));
  refused(crowdblend_crowd_set_facing(crowd, all[0], 0, 0, &error), CROWDBLEND_INVALID_ARGUMENT,
          "the facing is (0, 0)");
  missing(crowdblend_crowd_set_facings(crowd, &x_view, nullptr, 1, &error), "y");

  // A snapshot has a fingerprint of the settings.
  cb::Crowd twin = test::make_crowd(test::nested_compass(), cb::walking_settings(), 3);
  test::must(twin.set_facing(*twin.character_at(0), {3, 4}));
  test::must(twin.set_facing({x, y}, 1));
  CHECK((saved() == twin.save()));
}
