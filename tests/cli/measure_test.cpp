// The measure command.
#include "tests/cli/shell.hpp"

TEST_CASE_METHOD(Shell, "measure writes a space that check and replay take") {
  const std::string report = output("measure '" CROWDBLEND_MANNEQUIN "' -o m.json");
  CHECK_THAT(report, has_text("feet: left_toe (left), right_toe (right)") && has_text("1.30  ahead") &&
                         has_text("0.90  back") && has_text("0.70  90° left"));
  CHECK(output("check m.json --strict") == "no warnings\n");
  write("in.csv", "id,time,right,ahead\na,0,0,1\na,0.1,0,1\n");
  CHECK_THAT(output("replay m.json --inputs in.csv --playing 4"), has_text("walk"));
}

TEST_CASE_METHOD(Shell, "measure keeps its report out of a space on standard output") {
  const Outcome outcome = run("measure '" CROWDBLEND_MANNEQUIN "' --clips idle,run -o -");
  CHECK(outcome.out.starts_with("{"));
  CHECK_THAT(outcome.out, has_text("\"run\"") && !has_text("\"walk\"") && !has_text("feet:"));
  CHECK_THAT(outcome.err, has_text("feet:") && has_text("run plays in reverse"));
}

TEST_CASE_METHOD(Shell, "a failed measure keeps the earlier file") {
  write("m.json", "mine");
  const Outcome outcome = run("measure '" CROWDBLEND_MANNEQUIN "' --clips idle,wlak -o m.json");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, has_text("wlak") && has_text("\"walk\""));
  CHECK(run("measure '" CROWDBLEND_MANNEQUIN "' --feet left_toe -o m.json").status == 2);
  CHECK(read("m.json") == "mine");
}

TEST_CASE_METHOD(Shell, "measure takes a facing, a height and one-shots") {
  const std::string report =
      output("measure '" CROWDBLEND_MANNEQUIN "' --facing -z --height 3.48 --also wave -o m.json");
  CHECK_THAT(report, has_text("walk            1.000    2.60  back") && has_text("state 1: wave, once in 2.000 s"));
  CHECK_THAT(output("measure '" CROWDBLEND_MANNEQUIN "' --facing +X -o m.json"), has_text("1.30  90° right"));
  CHECK(run("measure '" CROWDBLEND_MANNEQUIN "' --facing up -o m.json").status == 2);
}

TEST_CASE_METHOD(Shell, "a model in which nothing steps is refused with a reason for each clip") {
  const Outcome outcome = run("measure '" CROWDBLEND_MANNEQUIN "' --feet left_arm,right_arm -o m.json");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, has_text("no clip is a walk or a run") && has_text("stands still: idle") &&
                              has_text("in turn: walk, run"));
}

TEST_CASE_METHOD(Shell, "the mannequin's space among the examples is what measure writes") {
  output("measure '" CROWDBLEND_MANNEQUIN "' --height 1.75 -o m.json");
  std::filesystem::copy_file(std::filesystem::path(CROWDBLEND_MANNEQUIN).replace_extension("json"),
                             path("example.json"));
  CHECK(read("m.json") == read("example.json"));
}
