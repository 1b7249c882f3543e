// Positions over time, from each kind of file, to velocities.
#include "src/io/trajectory/trajectory.hpp"

#include <cmath>

#include "tests/support/refusal.hpp"

namespace trajectory_test {
namespace {

namespace io = crowdblend::io;

crowdblend::Result<io::Trajectories> walkers(std::string_view text, const io::TrajectoryOptions& options = {}) {
  return io::as_result([&] { return io::read_trajectories(io::LineReader::from_memory(text, "t.txt"), options); });
}

/// Every file given here has person 7 walk at (1, -0.5) m/s from 2 s on, in two samples.
void check_walk(std::string_view text, const io::TrajectoryOptions& options = {}) {
  CAPTURE(text);
  const auto read = walkers(text, options);
  if (!read) FAIL(read.error().message);
  CHECK(read->ids == std::vector<std::string>{"7"});
  CHECK(read->warning.empty());
  REQUIRE(read->samples.size() == 2);
  CHECK(read->samples[0].time == 2);
  for (const io::Trajectories::Sample& sample : read->samples) {
    CHECK(std::abs(sample.vx - 1) < 1e-6);
    CHECK(std::abs(sample.vy + 0.5) < 1e-6);
  }
}

TEST_CASE("each kind of trajectory file gives the same walk") {
  check_walk("50.0\t7.0\t1.0\t1.0\n75.0\t7.0\t2.0\t0.5\n");
  check_walk("# framerate: 10 fps\n# id frame x/m y/m z/m\n\n7 30 2 0.5 1.8\n7 20 1 1 1.8\n");
  check_walk(
      "#framerate: 10.00\r\n#X,Y,Z: the agents coordinates (in cm)\r\n#ID\tFR\tX\tY\tZ\r\n7 20 100 100 0\r\n7 30 200 "
      "50 0\r\n");
  check_walk("7 32 100 100 180\n7 48 200 50 180\n");
  check_walk("Y;X;Time;ID\n1,0;1,0;2;7\n0,5;2,0;3;7\n");
  check_walk(
      "#IDXCOL=2,DATACOL=6,SEP=' '\npedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1 "
      "targetId-PID2\n"
      "7 1.5 2.25 0.5 1.25 1.25 0.875 1\n7 2.25 3.5 1.25 0.875 2.5 0.25 1\n",
      {.fps = 1});
  check_walk("1000 9 1000 7 4\n2000 9 500 7 6\n", {*io::parse_roles("x,-,y,id,frame"), 2, io::metres_in("mm")});
}

TEST_CASE("velocities are differenced in double") {
  check_walk("50 7 5000000.01 3000000.01\n51 7 5000000.05 2999999.99\n");
}

TEST_CASE("a trajectory says what was assumed, and when speeds are not people's") {
  const auto read = walkers("0 1 0 0\n1 1 4 0\n");
  CHECK_THAT(read->notes[1], has_text("25 frames a second (assumed; --fps changes it)"));
  CHECK_THAT(read->warning, has_text("100 m/s; check --unit"));
}

TEST_CASE("someone seen once stands still") { CHECK(walkers("0 1 3 4\n")->samples.at(0).vx == 0); }

TEST_CASE("a bad trajectory is refused with its line") {
  const auto refused = [](std::string_view text, std::string_view cause) {
    test::check_refused(walkers(text), crowdblend::ErrorCode::bad_data, cause);
  };
  refused("", "no row of positions");
  refused("0 1 0 0\n1 1 0\n", "t.txt:2: expected 4 cells");
  refused("0 1 0 0\n1 1 0 x\n", "t.txt:2: \"x\" is not a number");
  refused("0 1 0 0\n0 1 1 0\n", "already has a position at this time, on line 1");
  refused("id,frame,x,y\n1,0,0,0\nTotal,0,0,0\n", "t.txt:3: this row looks like a total");
  refused("0 1.5 0 0\n", "not a whole number");
  refused("0 1 0 0 0 0\n", "--columns");
  refused("a b c d\n0 1 0 0\n", "--columns");
  refused("# framerate: 0\n0 1 0 0 0\n", "a positive frame rate");
  test::check_refused(walkers("id t0 t1 x0 y0 x1 y1\n1 0 1e9 0 0 1 1\n"), crowdblend::ErrorCode::limit_exceeded,
                      "20000000 samples");
}

}  // namespace
}  // namespace trajectory_test
