// Runs the real program.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <thread>

#include "crowdblend/crowdblend.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/catch.hpp"

namespace {

struct Outcome {
  int status;  // The exit code, or minus the signal.
  long peak_memory;
  std::string out;
  std::string err;
};

/// A folder with two spaces, in which shell commands find the program as $cb.
class Shell : public Scratch {
 public:
  Shell() {
    write("s.json", R"({"algorithm": "angular", "parameters": ["MoveX", "MoveY"], "clips": [
      {"name": "idle", "position": [0, 0]}, {"name": "left", "position": [-1, 0]}, {"name": "=up", "position": [0, 1]}]})");
    write("idw.json", R"({"algorithm": "idw", "clips": [{"position": [-1, 0]}, {"position": [1, 0]}]})");
    write("stdout", "");
    write("stderr", "");
  }

  pid_t start(const std::string& command) const {
    const std::string script = R"(cb=$0; cd "$1" && exec >stdout 2>stderr && )" + command;
    const std::string folder = path("");
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child != 0) return child;
    std::signal(SIGINT, SIG_DFL);  // A test run in the background inherits it as ignored.
    execl("/bin/sh", "sh", "-c", script.c_str(), CROWDBLEND_PROGRAM, folder.c_str(), nullptr);
    _exit(127);
  }

  Outcome finish(pid_t child) const {
    int status = 0;
    rusage usage{};
    REQUIRE(wait4(child, &status, 0, &usage) == child);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), usage.ru_maxrss, read("stdout"),
            read("stderr")};
  }

  Outcome run(const std::string& arguments) const { return finish(start(R"(exec "$cb" )" + arguments)); }

  std::string output(const std::string& arguments) const {
    const Outcome outcome = run(arguments);
    CHECK(outcome.err.empty());
    CHECK(outcome.status == 0);
    return outcome.out;
  }
};

const std::string header = "idle,left,\"'=up\"\n";

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

TEST_CASE_METHOD(Shell, "help and version") {
  CHECK(output("--version") == "crowdblend " CROWDBLEND_CLI_VERSION "\n");
  for (const std::string command : {"", "kernels", "eval", "bench"}) {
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

TEST_CASE_METHOD(Shell, "memory does not grow with the table") {
  const auto peak = [&](const std::string& rows) {
    const Outcome outcome = finish(start("yes 0,1 | head -n " + rows + R"( | "$cb" eval s.json --inputs - | wc -l)"));
    CHECK(std::stol(outcome.out) == std::stol(rows) + 1);
    return static_cast<double>(outcome.peak_memory);
  };
  CHECK(peak("2000000") < 1.2 * peak("400000"));
}

TEST_CASE_METHOD(Shell, "bad input exits with 1 and bad usage with 2") {
  write("bad.csv", "x,y\n1,2\n3,four\n");
  write("far.json", R"({"algorithm": "idw", "clips": [{"position": [1e9, 0]}]})");
  const auto [arguments, status, message] = GENERATE(table<const char*, int, const char*>({
      {"eval none.json --at 0,0", 1, "none.json: cannot read"},
      {"eval far.json --at 0,0", 1, "far.json: "},
      {"eval s.json --inputs bad.csv", 1, "bad.csv:3: \"four\" is not a number"},
      {"eval s.json --inputs .", 1, "cannot read"},
      {"eval s.json --at 0,0 -o .", 1, "cannot write"},
      {"eval s.json --at 0,0 >&-", 1, "<stdout>: cannot write"},
      {"bench bad.csv", 1, "bad.csv:1: not valid JSON"},
      {"", 2, "Usage"},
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
    for (int tries = 0; tries < 6000 && file_count() == files; ++tries) {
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

}  // namespace
