// Positions over time, from each kind of file, to velocities.
#include "src/tools/recordings/trajectory.hpp"

#include <cmath>

#include "src/tools/recordings/units.hpp"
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
  CHECK(read->warnings.empty());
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

TEST_CASE("drones', sensors' and simulators' names are known") {
  check_walk("recordingId,trackId,frame,trackLifetime,xCenter,yCenter,heading\n0,7,50,0,1,1,9\n0,7,75,25,2,0.5,9\n");
  check_walk(
      "timestep_time;person_id;person_x;person_y;vehicle_id;vehicle_x;vehicle_y\n"
      "1.00;;;;;;\n2.00;7;1;1;;;\n2.00;;;;car;40;2\n3.00;7;2;0.5;;;\n");
  check_walk("timestep_time;vehicle_id;vehicle_x;vehicle_y\n2;7;1;1\n3;7;2;0.5\n");
  check_walk("Track ID\tKind\tTime (s)\tPos X\tPos Y\n7\told man\t2\t1\t1\n7\t\t3\t2\t0.5\n");
  check_walk("id|time|x|y\n7|2|1,0|1\n7|3|2|0,5\n");
  check_walk("id,timestamp,time,x_px,x,y,x_min\n7,0,2,9,1,1,0\n7,0,3,9,2,0.5,0\n");
}

TEST_CASE("a time column wins over frames, in the unit that it states") {
  check_walk("track_id,frame_id,timestamp_ms,x,y\n7,0,2000,1,1\n7,1,3000,2,0.5\n");
  check_walk("id time (in us) x y\n7 2e6 1 1\n7 3e6 2 0.5\n");
  check_walk("id,timeNs,x,y\n7,2e9,1,1\n7,3e9,2,0.5\n");
  check_walk("# time in milliseconds\nid,t,x,y\n7,2000,1,1\n7,3000,2,0.5\n");
  check_walk("# run time in ms: 350\nid,t,x,y\n7,2,1,1\n7,3,2,0.5\n");
  check_walk("7,2000,1,1\n7,3000,2,0.5\n", {*io::parse_roles("id,time/ms,x,y")});
  check_walk("id,frame,timestamp,x,y\n7,50,12:00:02,1,1\n7,75,12:00:03,2,0.5\n");
  check_walk("id,frame,timestamp,x,y\n7,20,2000,1,1\n7,30,3000,2,0.5\n", {.fps = 10});
  for (const std::string zeros : {"", "000", "000000", "000000000"}) {
    const auto read = walkers("id,timestamp,x,y\n1,1700000000" + zeros + ",0,0\n1,1700000002" + zeros + ",3,0\n");
    CHECK(read->samples.at(0).time == 1.7e9);
    CHECK(read->samples.at(0).vx == 1.5f);
  }
}

TEST_CASE("a stated length is never ignored") {
  const std::string rows = "7 2 0 0\n7 3 3.280839895 -1.640419948\n";
  for (const char* header :
       {"id time x[ft] y[ft]\n", "id time x_ft y_ft\n", "id time x y\n- s ft ft\n", "id time x y\n[s] [ft] [ft]\n",
        "# id time x y\n# - s feet feet\n", "# units: feet\nid time x y\n"}) {
    check_walk(header + rows);
  }
  check_walk("who when east/ft north/ft\n" + rows, {*io::parse_roles("id,time,x,y")});
  check_walk("\"t\",\"id\",\"x\",\"y\"\n\"ms\",\"\",\"cm\",\"cm\"\n2000,7,0,0\n3000,7,100,-50\n");
  check_walk("id,time,x (east),y (north)\n7,2,1,1\n7,3,2,0.5\n");
  check_walk("id,time,x [px],y [px]\n7,2,0,0\n7,3,100,-50\n", {.metres_per_unit = 0.01});
}

TEST_CASE("a rate is found wherever a line states it") {
  for (const std::string remark :
       {"framerate: 1.0e+01", "framerate: 30/3", "video framerate: 10 fps", "people: 12 fps: 10",
        "filmed at 10 fps, 12 people", "Frame rate [Hz] = 10,0", "cut to 10 frames per second.", "camera 2 (10fps)",
        "framerate: 10\n# the camera ran at 50 fps", "fps=10\n# file: run_50fps.mp4"}) {
    check_walk("# " + remark + "\n# id frame x y\n7 20 1 1\n7 30 2 0.5\n");
  }
  check_walk("# from 50fps.mp4 and run_fps30\n50 7 1 1\n75 7 2 0.5\n");
  check_walk("# filmed at 10 fps\n20 7 1 1\n30 7 2 0.5\n");
}

TEST_CASE("the velocities in an obsmat give its rate") {
  check_walk("30 7 1 0 1 1.01 0 -0.5\n45 7 2 0 0.5 1.01 0 -0.5\n");
  check_walk("30 7 1 0 1 9 0 9\n45 7 2 0 0.5 9 0 9\n", {.fps = 15});
  check_walk("50 7 1 0 1 0 0 0\n75 7 2 0 0.5 0 0 0\n");
}

TEST_CASE("z lies along the ground where y points up") {
  check_walk("id,time,x,y,z\n7,2,1,1,1.8\n7,3,2,0.5,1.9\n");
  const auto read = walkers("id,time,x,y,z\n1,0,0,0.9,0\n1,1,0.5,0.92,1.25\n");
  CHECK(read->samples.at(0).vy == 1.25f);
  CHECK_THAT(read->notes.back(), has_text("z along the ground"));
  const auto stairs = walkers("id,time,x,y,z\n1,0,0,0,0\n1,1,1,0,0.5\n2,0,0,1,0\n2,1,1,1,0.5\n");
  CHECK(stairs->samples.at(0).vy == 0);
  CHECK_THAT(stairs->warnings.at(0), has_text("if y points up"));
}

TEST_CASE("a guess that gives no walker's speed is warned of") {
  CHECK_THAT(walkers("0 1 0 0\n10 1 1 0\n")->warnings.at(0), has_text("2.5 m/s") && has_text("--fps or --unit"));
  CHECK_THAT(walkers("0 1 0 0\n100 1 1.4 0\n")->warnings.at(0), has_text("0.35 m/s"));
  CHECK(walkers("0 1 0 0\n10 1 1 0\n", {.fps = 25, .metres_per_unit = 1})->warnings.empty());
  CHECK(walkers("0 1 0 0\n25 1 0.02 0\n50 1 0.05 0\n75 1 0.25 0\n100 1 0.7 0\n")->warnings.empty());  // A queue.
}

TEST_CASE("ids that may not be what they seem are warned of") {
  const auto warnings = [](const std::string& first, const std::string& second) {
    return walkers("id,t,x,y\n" + first + ",0,0,0\n" + first + ",1,1,0\n" + second + ",0,0,0\n")->warnings;
  };
  CHECK_THAT(warnings("a", "Zo\xE9").at(0), has_text("line 4 may be garbled"));
  CHECK_THAT(warnings("Ann", "ann").at(0), has_text("are two characters"));
  CHECK(warnings("7", "\uFF17").size() == 1);
  CHECK(warnings("\u010Cech", "C\u030Cech").size() == 1);
  CHECK(warnings("Zo\u00E9", "Zo\u00EB").empty());
  CHECK(warnings("1-11", "11-1").empty());
}

TEST_CASE("a stray byte does not garble the UTF-8 in its line") {
  CHECK(walkers("id,t,x,y,note\nZo\u00E9,0,0,0,-\nZo\u00E9,1,1,0,\x96\n")->ids == std::vector<std::string>{"Zo\u00E9"});
  CHECK(walkers("id,t,x,y\n\x93"
                "CAF\xC9\x94,0,0,0\n")
            ->ids.at(0) == "\u201CCAF\u00C9\u201D");
}

TEST_CASE("what does not fit the names above it is warned of") {
  CHECK_THAT(walkers("id,t,x,y\nmorning run\na,0,0,0\n")->warnings.at(0), has_text("line 2 is neither"));
  CHECK_THAT(walkers("id t x y\n1 7 0 0 0\n")->warnings.at(0), has_text("5 cells and the header 4 names"));
}

void check_refused(std::string_view text, std::string_view cause, const io::TrajectoryOptions& options = {}) {
  CAPTURE(text);
  test::check_refused(walkers(text, options), crowdblend::ErrorCode::bad_data, cause);
}

TEST_CASE("a recording may have any form that a table may") {
  for (const char* text : {
           "\uFEFFid,t,x,y\r\n7,2,1,1\r\n\r\n,,,\r\n7,3,2,0.5\r\n",
           "Run 1 of 2\n# note\n\n Y , X,T,ID\n\"1\",1,2,7\n# more\n0.5,2,3,\"7\"\n",
           "id,t,x,y,note\n7,2,1,1,\"a,\nb\"\n7,3,2,\"0,5\",\n",
           "id,t,x,y,day\n7,2,1,1,6 May 2024\n7,3,2,0.5,2 adults; 1 dog\n",
           "who\tid\tt\tx\ty\n2 adults\t7\t2\t1\t1\n\t7\t3\t2\t0.5\n",
           "id\t\tt\tx\ty\n7\t2\t\t1\t1\n7 3 2 0.5\n",
           "id | t | x | y\n---+---+---+---\n7 | 2 | 1 | 1\n7 | 3 | 2 | 0.5\n",
           "id t x y\n7 2 1 1\n#then 1 more row\n7 3 2 0.5\n",
           "# id t x y\n7, 2, 1, 1\n7, 3, 2, 0.5\n",
           // With an index, from pandas and from R.
           ",id,t,x,y\n0,7,2,1,1\n1,7,3,2,0.5\n",
           "\tid\tt\tx\ty\n0\t7\t2\t1\t1\n1\t7\t3\t2\t0.5\n",
           " id t x y\n0 7 2 1 1\n1 7 3 2 0.5\n",
           "\"id\" \"t\" \"x\" \"y\"\n\"1\" 7 2 1 1\n\"2\" 7 3 2 0.5\n",
           "t;id;x;y;note\n4;2;7;1;1;\n9;3;7;2;0,5;late\n",
           "t id x y\n2 7 1 1\n3 7.0 2 0.5\n",
       }) {
    check_walk(text);
  }
  // A clock differs in every row, as an index does.
  CHECK(walkers("t id x y\n1 7 0 0 9\n2 7 1 0 9\n")->samples.at(0).vx == 1);
}

TEST_CASE("thousands are never taken for decimals") {
  for (const std::string x : {"\"1,200\"", "\"1,200.5\"", "1'200", "1 200", "1.200"})
    check_refused("id,t,x,y\n1,0,600,0\n1,0.5," + x + ",0\n", "thousands");
  check_refused("id\tframe\tx\ty\n1\t975\t0\t0\n1\t1,000\t1\t0\n", "thousands");
  check_refused("id;t;x;y\n1;0;0,5;0\n1.000;0;1;0\n", "thousands");
  CHECK(walkers("id;t;x;y\n1;0;0;0\n1;1;1,250;0\n")->samples.at(0).vx == 1.25f);
}

TEST_CASE("an id is text, unless it is a whole number") {
  using Ids = std::vector<std::string>;
  CHECK(walkers("id,t,x,y\n3.1,0,0,0\n3.10,0,0,0\n1.0,0,0,0\n1,1,1,0\n")->ids == Ids{"3.1", "3.10", "1"});
  CHECK(walkers("id,t,x,y\n#1,0,0,0\n# 2,0,0,0\na,0,0,0\n#b,0,0,0\n")->ids == Ids{"#1", "a", "#b"});
  CHECK(walkers("# id t x y\n#1 0 0 0\n#2 0 0 0\n")->ids == Ids{"#1", "#2"});
  CHECK(walkers("#size: 0 0 5 5\n#1 0 0 0 0\n2 0 0 0 0\n")->ids == Ids{"#1", "2"});
  CHECK(walkers("#0 1 0 0\n0 2 0 0\n#0 3 0 0\n")->ids == Ids{"2"});  // No frame starts with "#".
  CHECK_THAT(walkers("0 1.5 0 0\n")->warnings.at(0), has_text("not a whole number"));
}

TEST_CASE("times may be written as a clock shows them") {
  const auto [first, second, start] = GENERATE(table<std::string, std::string, double>({
      {"2024-05-06T10:00:00", "2024-05-06T10:00:00.5", 36000},
      {"2024-02-29 23:59:59.75Z", "2024-03-01 00:00:00,25Z", 86399.75},
      {"2024-10-27T02:59:59.5+02:00", "2024-10-27T02:00:00+0100", 3599.5},
      {"20240506T100000-05", "20240506T150000.5Z", 54000},
      {"23:59:59.5", "00:00:00", 86399.5},
      {"12:59:59.5", "13:00:00", 46799.5},
  }));
  for (const auto& [upper, lower] : {std::pair(first + " 0", second + " 1"), std::pair(second + " 1", first + " 0")}) {
    const auto read = walkers("id time x y\n1 " + upper + " 0\n1 " + lower + " 0\n");
    if (!read) FAIL(read.error().message);
    CHECK(read->samples.at(0).time == start);
    CHECK(read->samples.at(0).vx == 2);
  }
}

TEST_CASE("stamps keep to one form, and give frames their rate") {
  check_walk("\"id\" \"t\" \"x\" \"y\"\n\"1\" 7 2024-05-06 00:00:02 1 1\n\"2\" 7 2024-05-06 00:00:03 2 0.5\n");
  check_walk("id,time,x,y\n7,12:00:02 AM,1,1\n7,12:00:03 AM,2,0.5\n");
  check_walk("id,frame,time,x,y\n7,20,10:00:00,1,1\n7,30,10:00:01,2,0.5\n");
  for (const std::string time : {"2024-02-30T10:00:00", "2024-05-06T10:00:01Z", "10:00:01", "5"})
    check_refused("id,t,x,y\n1,2024-05-06T10:00:00,0,0\n1," + time + ",0,0\n", "t.txt:3: \"" + time);
  check_refused("id,t,x,y\n1,10:30,0,0\n", "write them all in seconds");
  check_refused("id,t,x,y\n1,06/05/2024 10:30:00,0,0\n", "write them all in seconds");
}

TEST_CASE("a bad first row is refused like any other") {
  for (const std::string row : {"a,,0,0", "a,0,NA,NA", "a,soon,here,there", "a,0", "a,0,0"})
    check_refused("id,t,x,y\n" + row + "\na,1,0,0\na,2,0,0\n", "t.txt:2: ");
  check_refused("id,frame,t,x,y\na,0,,0,0\na,1,1,0,0\n", "t.txt:2: ");
  for (const std::string row : {"0 1 NA NA", "0 1"})
    check_refused(row + "\n1 1 0 0\n", "t.txt:1: ", {*io::parse_roles("frame,id,x,y")});
}

TEST_CASE("velocities are differenced in double") {
  check_walk("50 7 5000000.01 3000000.01\n51 7 5000000.05 2999999.99\n");
}

TEST_CASE("a trajectory says what was assumed, and when speeds are not people's") {
  const auto read = walkers("0 1 0 0\n1 1 4 0\n");
  CHECK_THAT(read->notes[1], has_text("25 frames a second (assumed; --fps changes it)"));
  CHECK_THAT(read->warnings.at(0), has_text("100 m/s; check --unit"));
}

TEST_CASE("someone seen once stands still") { CHECK(walkers("0 1 3 4\n")->samples.at(0).vx == 0); }

TEST_CASE("a bad trajectory is refused with its line") {
  const auto refused = [](std::string_view text, std::string_view cause) {
    test::check_refused(walkers(text), crowdblend::ErrorCode::bad_data, cause);
  };
  refused("", "the table is empty");
  refused("id,t,x,y\n", "no row of positions");
  refused("0 1 0 0\n1 1 0\n", "t.txt:2: expected 4 cells");
  refused("0 1 0 0\n1 1 0 x\n", "t.txt:2: \"x\" is not a number");
  refused("0 1 0 0\n0 1 1 0\n", "already has a position at this time, on line 1");
  refused("id,frame,x,y\n1,0,0,0\nTotal,0,0,0\n", "t.txt:3: this row looks like a total");
  refused("0 1 0 0 0 0\n", "--columns");
  refused("a b c d\n0 1 0 0\n", "--columns");
  refused("id,t,x,y\na,0,NA,NA\na,1,0,0\n", "t.txt:2: \"NA\" is not a number");
  refused("id,t,x [furlong],y [furlong]\n1,0,0,0\n", "\"furlong\", which is no known length");
  refused("id,t,x_px,y_px\n1,0,0,0\n", "\"px\", which is no known length");
  refused("id,t,x,y\n,s,rod,rod\n1,0,0,0\n", "\"rod\"");
  refused("# unit: cubit\n0 1 0 0\n", "\"cubit\"");
  refused("id,t [ticks],x,y\n1,0,0,0\n", "the times are in \"ticks\"");
  refused("id,t,x/m,y/cm\n1,0,0,0\n", "column 4 is in \"cm\"");
  refused("# shot at 50 fps\n# kept at 10 fps\n0 1 0 0\n", "two frame rates");
  refused("<?xml version=\"1.0\"?>\n", "XML is not read");
  refused("\x89HDF\r\n\x1A\n", "an HDF5 file, not text; export");
  refused("\x1F\x8B\x08", "gunzip");
  refused("BZh91AY&SY", "bunzip2");
  refused("id,t,x,y\n\"a,0,0,0\n", "t.txt:2: a quote is never closed");
  refused("# framerate: 0\n0 1 0 0 0\n", "a positive frame rate");
  test::check_refused(walkers("id t0 t1 x0 y0 x1 y1\n1 0 1e9 0 0 1 1\n"), crowdblend::ErrorCode::limit_exceeded,
                      "20000000 samples");
}

}  // namespace
}  // namespace trajectory_test
