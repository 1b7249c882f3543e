// The check and plot commands.
#include "tests/cli/shell.hpp"

TEST_CASE_METHOD(Shell, "check fails on a warning only with --strict") {
  CHECK_THAT(output("check s.json"), has_text("warning: there is a gap of 270°"));
  CHECK(run("check s.json --strict").status == 1);
  CHECK(output("check idw.json --strict") == "no warnings\n");
}

TEST_CASE_METHOD(Shell, "a plot has its names as text, and the inputs as dots") {
  write(
      "odd.json",
      R"({"name": "a&b", "algorithm": "idw", "clips": [{"name": "<script>\u0001", "position": [0, 0]}, {"position": [1, 1]}]})");
  write("in.csv", "x,y\n0.5,0.5\n");
  output("plot odd.json -o plain.svg");
  output("plot odd.json --inputs in.csv -o dots.svg");
  CHECK_THAT(read("plain.svg"), has_text("a&amp;b") && has_text("&lt;script&gt;") && has_text("</svg>"));
  CHECK_THAT(read("plain.svg"),
             !has_text("<script") && !has_text("\x01") && !has_text("href") && !has_text("class=\"inputs\""));
  CHECK_THAT(read("dots.svg"), has_text("M310.0 300.0h.1"));
}

TEST_CASE_METHOD(Shell, "a failed plot keeps the earlier file") {
  write("old.svg", "mine");
  write("in.csv", "x,y\n0.5,oops\n");
  CHECK(run("plot idw.json --inputs in.csv -o old.svg").status == 1);
  CHECK(read("old.svg") == "mine");
}
