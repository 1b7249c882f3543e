// Runs the real program.
#pragma once

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <string>

#include "tests/io/scratch.hpp"
#include "tests/support/catch.hpp"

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
    write("tree.json", R"({"algorithm": "linear", "parameters": ["Gait"], "clips": [{"name": "walk", "position": 0},
      {"position": 1, "space": {"algorithm": "direct", "clips": [{"name": "walk", "parameter": "A"},
        {"name": "walk_2", "parameter": "B"}, {"name": "phase", "parameter": "A"}]}}]})");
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
