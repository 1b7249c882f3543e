#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <thread>

#include "crowdblend/crowdblend.hpp"
#include "tests/cli/shell.hpp"

namespace {

const std::string header = "idle,left,\"'=up\"\n";

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

TEST_CASE_METHOD(Shell, "help and version") {
  CHECK(output("--version") == "crowdblend " CROWDBLEND_CLI_VERSION "\n");
  for (const std::string command : {"", "kernels", "eval", "replay", "bench"}) {
    CHECK_THAT(output(command + " --help"), has_text("Example"));
  }
}

TEST_CASE_METHOD(Shell, "kernels lists each kernel, and eval accepts it") {
  std::istringstream lines(output("kernels"));
  std::string line;
  for (const crowdblend::Kernel& kernel : crowdblend::kernels()) {
    const std::string name(kernel.name());
    std::getline(lines, line);
    CHECK(line.starts_with(name + " "));
    CHECK(output("eval s.json --at -1,0 --kernel " + name) == header + "0,1,0\n");
  }
  CHECK(!std::getline(lines, line));
}

TEST_CASE_METHOD(Shell, "eval takes a point, a file or standard input") {
  CHECK(output("eval idw.json --at -0,-1") == "clip_0,clip_1\n0.5,0.5\n");
  CHECK(output("eval - --at=0,0 <s.json") == header + "1,0,0\n");
  write("in.csv", "MoveY,MoveX\n0,-1\n2,0\n");
  CHECK(output("eval s.json --inputs in.csv") == header + "0,1,0\n0,0,1\n");
  CHECK(output("eval s.json --inputs - <in.csv") == header + "0,1,0\n0,0,1\n");
  write("in.csv", "x,y\n");
  CHECK(output("eval s.json --inputs in.csv") == header);
}

TEST_CASE_METHOD(Shell, "a linear space takes one value") {
  write("line.json", R"({"algorithm": "linear", "clips": [{"position": -1}, {"position": 1}]})");
  write("in.csv", "x\n-0.5\n");
  CHECK(output("eval line.json --at -.5") == "clip_0,clip_1\n0.75,0.25\n");
  CHECK(output("eval line.json --inputs in.csv") == "clip_0,clip_1\n0.75,0.25\n");
  CHECK(run("eval line.json --at 0,5").status == 2);
}

TEST_CASE_METHOD(Shell, "rows keep their order across blocks and threads, with one warning for invalid inputs") {
  write("in.csv", "x,y\n" + repeated("-1,0\nnan,1\n0,1\n0,inf\n0,1\n", 40000));
  const std::string threads = GENERATE("1", "2");
  const Outcome outcome = run("eval s.json --inputs in.csv --threads " + threads);
  CHECK(outcome.status == 0);
  CHECK((outcome.out == header + repeated("0,1,0\n1,0,0\n0,0,1\n1,0,0\n0,0,1\n", 40000)));
  CHECK(outcome.err.starts_with("crowdblend: warning: in.csv: 80000 invalid inputs"));
  CHECK(outcome.err.find('\n') == outcome.err.size() - 1);
}

TEST_CASE_METHOD(Shell, "memory does not grow with the table", "[heavy]") {
  const auto peak = [&](const std::string& rows) {
    const Outcome outcome = finish(start("yes 0,1 | head -n " + rows + R"( | "$cb" eval s.json --inputs - | wc -l)"));
    CHECK(std::stol(outcome.out) == std::stol(rows) + 1);
    return static_cast<double>(outcome.peak_memory);
  };
  CHECK(peak("2000000") < 1.2 * peak("400000"));
}

TEST_CASE_METHOD(Shell, "bad input exits with 1 and bad usage with 2") {
  write("bad.csv", "x,y\n1,2\n3,four\n");
  write("twice.csv", "id,time,x,y\na,1,0,0\nb,1,0,0\na,0,0,0\na,1.0,1,0\n");
  write("never.csv", "id,time,x,y\na,inf,0,0\n");
  write("far.json", R"({"algorithm": "idw", "clips": [{"position": [1e9, 0]}]})");
  const auto [arguments, status, message] = GENERATE(table<const char*, int, const char*>({
      {"eval none.json --at 0,0", 1, "none.json: cannot read"},
      {"eval far.json --at 0,0", 1, "far.json: "},
      {"eval s.json --inputs bad.csv", 1, "bad.csv:3: \"four\" is not a number"},
      {"eval s.json --inputs .", 1, "cannot read"},
      {"eval s.json --at 0,0 -o .", 1, "cannot write"},
      {"eval s.json --at 0,0 >&-", 1, "<stdout>: cannot write"},
      {"bench bad.csv", 1, "bad.csv:1: not valid JSON"},
      {"replay s.json --inputs twice.csv", 1, "twice.csv:5: id \"a\" already has a row for time 1, on line 2"},
      {"replay s.json --inputs never.csv", 1, "never.csv:2: the time is inf"},
      {"replay s.json --inputs bad.csv", 1, "a header that names \"id\", \"time\""},
      {"replay s.json", 2, "--inputs"},
      {"replay s.json --inputs twice.csv -o twice.csv", 2, "also an input"},
      {"replay s.json --inputs twice.csv --smoothing spring", 2, "spring:SECONDS"},
      {"replay s.json --inputs twice.csv --smoothing lerp:-1", 2, "--smoothing: expected a number"},
      {"replay s.json --inputs twice.csv --dead-zone nan", 2, "--dead-zone: expected a number"},
      {"replay s.json --inputs twice.csv --top 9", 2, "--top"},
      {"replay s.json --inputs twice.csv --continuous", 2, "--top"},
      {"replay s.json --inputs twice.csv --turn-rate 1", 2, "--follow"},
      {"replay s.json --inputs twice.csv --unit-scale 2", 2, "--facing, --follow or --trajectory"},
      {"replay s.json --inputs twice.csv --length long", 2, "keep, limit or unit"},
      {"replay s.json --inputs twice.csv --facing fx", 2, "two names"},
      {"replay s.json --inputs twice.csv --movement MoveX,Up", 2, "Up"},
      {"replay tree.json --inputs twice.csv --facing fx,fy", 2, "--movement"},
      {"eval tree.json --at 0,0", 2, R"(3 numbers, for "Gait", "A", "B")"},
      {"", 2, "crowdblend [OPTIONS] [SUBCOMMAND]"},
      {"evaluate", 2, "evaluate"},
      {"eval --at 0,0", 2, "SPACE"},
      {"eval s.json", 2, "--at X,Y or --inputs"},
      {"eval s.json --at 0,0 --inputs bad.csv", 2, "excludes"},
      {"eval s.json --at 1", 2, "two numbers"},
      {"eval s.json --at 1,a", 2, "two numbers"},
      {"eval s.json --at 0,0 --kernel none", 2, "reference"},
      {"eval s.json --at 0,0 --threads 0", 2, "--threads"},
      {"eval s.json --at 0,0 -o ./s.json", 2, "also an input"},
      {"eval - --inputs - <s.json", 2, "only one of"},
  }));
  CAPTURE(arguments);
  const Outcome outcome = run(arguments);
  CHECK(outcome.status == status);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, has_text(message));
}

TEST_CASE_METHOD(Shell, "the help keeps a long example on one line") {
  CHECK_THAT(output("replay --help"),
             has_text("crowdblend replay examples/locomotion.json --inputs examples/turn.csv --smoothing linear:0.5"));
}

TEST_CASE_METHOD(Shell, "-o writes files, devices and standard output") {
  CHECK(output("eval s.json --at 0,0 -o out.csv").empty());
  CHECK(output("eval s.json --at 0,1 -o /dev/stdout >>out.csv").empty());
  CHECK(read("out.csv") == header + "1,0,0\n" + header + "0,0,1\n");
  CHECK(output("eval s.json --at 0,0 -o /dev/null").empty());
  CHECK(std::filesystem::is_character_file("/dev/null"));
}

TEST_CASE_METHOD(Shell, "a run that fails leaves the old output and no other file") {
  write("out.csv", "old");
  write("in.csv", repeated("0,1\n", 200000));
  const auto files = file_count();
  SECTION("a bad last row") {
    CHECK(finish(start(R"((cat in.csv; echo 1,) | "$cb" eval s.json --inputs - -o out.csv)")).status == 1);
  }
  SECTION("no room") {
    const Outcome outcome = finish(start(R"(ulimit -f 8 && exec "$cb" eval s.json --inputs in.csv -o out.csv)"));
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, has_text("out.csv: cannot write"));
  }
  SECTION("a signal") {
    const int signal = GENERATE(SIGINT, SIGTERM);
    int input[2];
    REQUIRE(pipe(input) == 0);
    const pid_t child = start(R"(exec "$cb" eval s.json -o out.csv --inputs /dev/fd/)" + std::to_string(input[0]));
    for (int tries = 0; tries < 6000; ++tries) {
      if (file_count() != files) break;
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    CHECK(file_count() == files + 1);
    kill(child, signal);
    CHECK(finish(child).status == -signal);
    close(input[0]);
    close(input[1]);
  }
  CHECK(read("out.csv") == "old");
  CHECK(file_count() == files);
}

// Heavy, because sanitizers cannot start under a limit on address space.
TEST_CASE_METHOD(Shell, "out of memory, the program says so and leaves no file", "[heavy]") {
  write("wide.json",
        R"({"algorithm": "idw", "clips": [)" + repeated(R"({"position": [0, 0]},)", 255) + R"({"position": [1, 0]}]})");
  std::string table = "id,time,x,y\n";
  for (int row = 0; row < 200000; ++row) table += "a," + std::to_string(row) + ",0,0\n";  // 200 MB of weights.
  write("in.csv", table);
  const auto files = file_count();
  const Outcome outcome =
      finish(start(R"(ulimit -v 150000 && exec "$cb" replay wide.json --inputs in.csv -o out.csv)"));
  CHECK(outcome.status == 1);
  CHECK(outcome.err.starts_with("crowdblend: out of memory;"));
  CHECK(file_count() == files);
}

TEST_CASE_METHOD(Shell, "with no room for a thread, the program finishes or says so, and leaves no temporary file",
                 "[heavy]") {
  write("in.csv", repeated("0,1\n", 50000));
  write("out.csv", "old");
  const auto files = file_count();
  // Down from plenty, in steps smaller than a thread's stack, until the work itself does not fit. The last such step
  // may leave too little to load the program at all, so it is taken again in small ones.
  Outcome outcome{};
  int enough = 66000;
  for (const int step : {2000, 100}) {
    for (;; enough -= step) {
      CAPTURE(enough - step);
      outcome = finish(start("ulimit -v " + std::to_string(enough - step) +
                             R"( && exec "$cb" eval s.json --inputs in.csv -o out.csv --threads 2)"));
      CHECK(file_count() == files);
      if (outcome.status != 0) break;
      CHECK((read("out.csv") == header + repeated("0,0,1\n", 50000)));
    }
  }
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, has_text("crowdblend: out of memory;") || has_text("crowdblend: cannot start a thread"));
}

TEST_CASE_METHOD(Shell, "bench reports each kernel that has the algorithm") {
  const bool built_in = GENERATE(true, false);
  const std::string report = output(built_in ? "bench" : "bench idw.json");
  CHECK_THAT(report, has_text(built_in ? "angular, 9 clips" : "idw, 2 clips"));
  CHECK_THAT(report, has_text("default kernel: " + std::string(crowdblend::Kernel().name())));
  for (const crowdblend::Kernel& kernel : crowdblend::kernels()) {
    const std::size_t row = report.find("\n" + std::string(kernel.name()) + " ");
    REQUIRE((row != std::string::npos) ==
            kernel.supports(built_in ? crowdblend::Algorithm::angular : crowdblend::Algorithm::idw));
    if (row == std::string::npos) continue;
    std::string name;
    double cycles = 0;
    double ns = 0;
    double error = 1;
    std::istringstream(report.substr(row)) >> name >> cycles >> ns >> error;
    CHECK((cycles > 0 && ns > 0 && error <= 1e-5));
  }
}

TEST_CASE_METHOD(Shell, "eval and bench take a tree, whose leaves get distinct headers") {
  const std::string expected = "walk,walk_3,walk_2,phase\n0.5,0.25,1,0.25\n";
  CHECK(output("eval tree.json --at 0.5,0.5,2") == expected);
  write("in.csv", "B,Gait,A\n2,0.5,0.5\n");
  CHECK(output("eval tree.json --inputs in.csv") == expected);
  CHECK_THAT(output("bench tree.json"), has_text("linear and 1 nested, 4 clips"));
  write("in.csv", "id,time,B,Gait,A\n");
  CHECK(output("replay tree.json --inputs in.csv") == "id,time,phase,walk,walk_3,walk_2,phase_2\n");
}

/// Checks the numbers that end a table's last row.
void check_ending(std::string table, const std::vector<double>& expected) {
  CAPTURE(table);
  for (auto value = expected.rbegin(); value != expected.rend(); ++value) {
    const std::size_t comma = table.rfind(',');
    CHECK(std::stod(table.substr(comma + 1)) == Approx(*value).margin(1e-5));
    table.resize(comma);
  }
}

TEST_CASE_METHOD(Shell, "replay steps each character from row to row, and keeps the rows in their order") {
  // -1 takes one step from 0.25 to 0.75, although 07 has a row between them.
  std::vector<std::pair<std::string, std::string>> rows = {{"\"b,2\",0,0,0", "\"b,2\",0,0,1,0,0"},
                                                           {"-1,0,-1,0", "-1,0,0,0,1,0"},
                                                           {"-1,0.25,0,0", "-1,0.25,0.25,0.25,0.75,0"},
                                                           {"-1,0.75,-1,0", "-1,0.75,0.75,0,1,0"},
                                                           {"07,0.5,0,1", "07,0.5,0,0,0,1"},
                                                           {"07,0.75,0,0", "07,0.75,0.25,0.25,0,0.75"},
                                                           {"7,0.75,-1,0", "7,0.75,0,0,1,0"}};
  if (GENERATE(false, true)) std::reverse(rows.begin(), rows.end());
  std::string table = "id,time,MoveX,MoveY\n";
  std::string expected = "id,time,phase," + header;
  for (const auto& [in, out] : rows) {
    table += in + "\n";
    expected += out + "\n";
  }
  write("in.csv", table);
  CHECK(output("replay s.json --inputs - --smoothing linear:1 <in.csv") == expected);
  CHECK(output("replay s.json --inputs in.csv --smoothing linear:1 --kernel reference --threads 1 -o out.csv").empty());
  CHECK(read("out.csv") == expected);
}

TEST_CASE_METHOD(Shell, "each option of replay has its effect") {
  const double sprung = 2 / std::exp(1.0);
  const auto [rows, options, idle, left, up] = GENERATE_COPY(table<const char*, const char*, double, double, double>({
      {"a,0,0,0,0,0\na,0.25,0,1,0,0", "--smoothing lerp:1", 0.75, 0, 0.25},
      {"a,0,0,0,0,0\na,0.25,0,1,0,0", "--smoothing spring:0.5", sprung, 0, 1 - sprung},
      {"a,0,0,0,0,0\na,0.25,0,1,0,0", "--input-smoothing 2", 0.5, 0, 0.5},
      {"a,0,0,0.25,0,0", "--top 1", 1, 0, 0},
      {"a,0,0,0.25,0,0", "--top 8", 0.75, 0, 0.25},
      {"a,0,0,0,0,0\na,0.2,-1,0,0,0\na,0.7,0,1,0,0", "--smoothing lerp:1 --top 2", 4.0 / 9, 0, 5.0 / 9},
      {"a,0,0,0,0,0\na,0.2,-1,0,0,0\na,0.7,0,1,0,0", "--smoothing lerp:1 --top 2 --continuous", 3.0 / 7, 0, 4.0 / 7},
      {"a,0,0,0.25,0,0", "--dead-zone 0.3", 1, 0, 0},
      {"a,0,0,0.25,0,0", "--length unit", 0, 0, 1},
      {"a,0,0,0,0,0\na,0.25,0,9,0,0", "--length limit --input-smoothing 1", 0.75, 0, 0.25},
      {"a,0,0,50,3,0", "--facing fx,fy --unit-scale 0.01", 0.5, 0.5, 0},
      {"a,0,0,1,-1,0", "--facing fx,fy --movement MoveY,MoveX", 0, 1, 0},
      {"a,0,1,0,0,0\na,1,0,1,0,0", "--follow", 0, 0, 1},
      {"a,0,1,0,0,0\na,1,0,1,0,0", "--follow --turn-rate 0", 0, 1, 0},
      {"a,0,1,0,0,0\na,1,0,0.5,0,0", "--follow --min-speed 0.6", 0.5, 0.5, 0},
  }));
  CAPTURE(options);
  write("in.csv", std::string("id,time,x,y,fx,fy\n") + rows);
  check_ending(output(std::string("replay s.json --inputs in.csv ") + options), {idle, left, up});
}

TEST_CASE_METHOD(Shell, "replay counts invalid rows once, and survives the longest step") {
  write("in.csv", "id,time,x,y,fx,fy\na,-1e308,nan,1,0,1\nb,-1e307,0,1,0,1\na,1.79e308,0,1,0,0\n");
  const Outcome outcome = run("replay s.json --inputs in.csv --facing fx,fy --smoothing spring:1");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, has_text("in.csv: 2 invalid inputs"));
  CHECK(outcome.out.find("nan") == std::string::npos);
  check_ending(outcome.out, {1, 0, 0});
}

TEST_CASE_METHOD(Shell, "in replay a character's rows give what they give alone") {
  const std::string options = GENERATE("--smoothing linear:0.5", "--follow --smoothing spring:0.3 --top 2",
                                       "--facing y,x --input-smoothing 3 --smoothing lerp:2");
  // Among them: equal steps at other times, the first steps of another, steps that part from another's, and one row.
  const std::vector<std::vector<double>> times = {
      {0, 0.25, 0.5, 1}, {0.49}, {2, 2.25, 2.5}, {0, 0.25, 0.3, 1}, {0.125, 0.375}, {0.1, 0.2, 0.9}, {1, 1.25, 1.5, 2}};
  const auto replayed = [&](const std::string& rows) {
    write("in.csv", "id,time,MoveX,MoveY,x,y\n" + rows);
    const std::string table = output("replay s.json --inputs in.csv " + options);
    return table.substr(table.find('\n') + 1);
  };
  std::string everyone;
  std::string expected;
  double angle = 0;
  for (std::size_t id = 0; id < times.size(); ++id) {
    std::ostringstream rows;
    for (const double time : times[id]) {
      angle += 2;
      rows << id << ',' << time << ',' << std::cos(angle) << ',' << std::sin(angle) << ",1," << id << '\n';
    }
    everyone += rows.str();
    expected += replayed(rows.str());
  }
  CHECK(replayed(everyone) == expected);
}

TEST_CASE_METHOD(Shell, "replay takes 10,000 people, with shared steps or times of their own") {
  const bool shared = GENERATE(true, false);
  std::string table = "id,time,x,y\n";
  std::vector<double> steps;
  for (int id = 0; id < 10000; ++id) {
    steps.push_back(shared ? 0.25 : (id + 1) / 20000.0);
    table += std::to_string(id) + "," + std::to_string(id) + ",0,0\n";
    table += std::to_string(id) + "," + std::to_string(id + steps.back()) + ",-1,0\n";
  }
  write("in.csv", table);
  std::istringstream lines(output("replay s.json --inputs in.csv --smoothing linear:1"));
  std::string line;
  std::getline(lines, line);
  for (const double step : steps) {
    std::getline(lines, line);
    std::getline(lines, line);
    check_ending(line, {step, 1 - step, step, 0});
  }
}

}  // namespace

TEST_CASE_METHOD(Shell, "a closed standard stream never spoils an output file") {
  write("t.txt", "id time x y\n1 0 0 0\n1 1 1 0\n");  // Its unit is assumed, with a note.
  const std::string replay = "replay s.json --trajectory t.txt -o ";
  REQUIRE_THAT(run(replay + "expected.csv").err, has_text("note:"));
  const std::string closed = GENERATE("2>&-", ">&-", "<&-", "<&- >&- 2>&-");
  CHECK(run(replay + "out.csv " + closed).status == 0);
  CHECK(read("out.csv") == read("expected.csv"));
}

TEST_CASE_METHOD(Shell, "a closed standard stream that is needed is an error") {
  CHECK(run("eval s.json --at 0,1 >&-").status == 1);
  CHECK_THAT(run("eval s.json --inputs - <&-").err, has_text("<stdin>"));
}
