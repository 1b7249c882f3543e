// States, clocks, strides and slots on the command line.
#include <algorithm>
#include <sstream>
#include <vector>

#include "tests/cli/shell.hpp"

namespace playback_test {
namespace {

/// Adds gait.json, in which a walk covers 1 m a cycle and a run 2 m, and states.json, whose state 1 is that space.
class Playback : public Shell {
 public:
  Playback() {
    const std::string gait = R"({"algorithm": "linear", "parameters": ["v"], "clips": [
      {"name": "idle", "position": 0, "duration": 8, "sync": false},
      {"name": "walk", "position": 1, "velocity": [0, 1],
       "events": [{"name": "left foot", "at": 0.125}, {"name": "right", "at": 0.625}]},
      {"name": "run", "position": 4, "duration": 0.5, "velocity": [0, 4]}]})";
    write("gait.json", gait);
    write("states.json", R"({"algorithm": "states", "parameters": ["state"], "clips": [
      {"name": "wave", "duration": 2, "loop": "once", "fade": 0.5}, {"name": "move", "space": )" +
                             gait + "}]}");
  }
};

std::vector<std::string> split(const std::string& text, char delimiter) {
  std::istringstream stream(text);
  std::vector<std::string> parts;
  for (std::string part; std::getline(stream, part, delimiter);) parts.push_back(part);
  return parts;
}

/// Checks the named numbers in a table's last row.
void check_last(const std::string& table, const std::vector<std::pair<std::string, double>>& expected) {
  CAPTURE(table);
  const std::vector<std::string> lines = split(table, '\n');
  REQUIRE(lines.size() > 1);
  const std::vector<std::string> header = split(lines.front(), ',');
  const std::vector<std::string> row = split(lines.back(), ',');
  for (const auto& [name, value] : expected) {
    CAPTURE(name);
    const auto column = static_cast<std::size_t>(std::ranges::find(header, name) - header.begin());
    CHECK(std::stod(row.at(column)) == Approx(value).margin(1e-5));
  }
}

TEST_CASE_METHOD(Playback, "--show adds its columns in one order, with or without slots") {
  const std::string slots = GENERATE("", " --playing 2", " --top 2");
  write("in.csv", "id,time,v\na,0,0.5\na,0.25,0.5\n");
  const std::string table = output("replay gait.json --inputs in.csv --show 'Events, root,times'" + slots);
  CHECK(table.starts_with("id,time,phase,idle,walk,run,time_idle,time_walk,time_run,root_x,root_y,events\n"));
  CHECK_THAT(table, has_text(",\na,0.25,") && has_text(",left_foot\n"));
  check_last(table, {{"idle", 0.5}, {"time_idle", 0.25}, {"time_walk", 0.25}, {"root_x", 0}, {"root_y", 0.125}});
  check_last(table, {{"time_run", slots == " --playing 2" ? 0 : 0.125}});
}

TEST_CASE_METHOD(Playback, "the events of one step share a cell") {
  write("in.csv", "id,time,v\na,0,1\na,0.75,1\n");
  CHECK_THAT(output("replay gait.json --inputs in.csv --show events"), has_text(",left_foot right\n"));
}

TEST_CASE_METHOD(Playback, "shown columns keep their names beside clips that have them") {
  write("odd.json", R"({"algorithm": "linear", "clips": [{"name": "a", "position": 0, "velocity": [1, 0]},
    {"name": "time_a", "position": 1}, {"name": "root_x", "position": 2}]})");
  write("in.csv", "id,time,x\n");
  CHECK(output("replay odd.json --inputs in.csv --show times,root") ==
        "id,time,phase,a,time_a,root_x_2,time_a_2,time_time_a,time_root_x_2,root_x,root_y\n");
}

TEST_CASE_METHOD(Playback, "--match-stride makes the clips cover the ground") {
  write("in.csv", "id,time,v\na,0,2.5\na,0.25,2.5\n");
  write("t.txt", "0 1 0 0\n1 1 0 0.625\n");
  const std::string rows = GENERATE("--inputs in.csv", "--trajectory t.txt --fps 4");
  check_last(run("replay gait.json --show root " + rows).out, {{"root_y", 0.5}});
  check_last(run("replay gait.json --show root --match-stride 0.5,2 " + rows).out, {{"root_y", 0.625}});
  check_last(run("replay gait.json --show root --match-stride 1,1.1 " + rows).out, {{"root_y", 0.55}});
}

TEST_CASE_METHOD(Playback, "--rate takes a column of a table or a trajectory") {
  write("in.csv", "id;Play Rate;time;v\na;1;0;1\na;-0,5;0,5;1\n");
  check_last(output("replay gait.json --inputs in.csv --rate play_rate"), {{"phase", 0.75}});
  write("in.csv", "id,time,MoveX,MoveY,fx,fy,r\na,0,0,1,2,0,1\na,0.25,0,1,2,0,3\n");
  check_last(output("replay s.json --inputs in.csv --facing fx,fy --rate r"), {{"phase", 0.75}, {"left", 1}});
  write("t.txt", "id time x y pace\n1 0 0 0 1\n1 0.25 0.25 0 2\n");
  check_last(run("replay gait.json --trajectory t.txt --rate pace").out, {{"phase", 0.5}});
  check_last(run("replay gait.json --trajectory t.txt --rate r --columns id,time,x,y,r").out, {{"phase", 0.5}});
  for (const std::string rows : {"--inputs in.csv", "--trajectory t.txt"}) {
    const Outcome outcome = run("replay s.json --rate tempo " + rows);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, has_text("\"tempo\""));
  }
}

TEST_CASE_METHOD(Playback, "--show facing gives the facing that follows") {
  write("in.csv", "id,time,x,y\na,0,-3,4\n");
  write("t.txt", "0 1 0 0\n25 1 -0.6 0.8\n");
  const std::string rows = GENERATE("--inputs in.csv --follow", "--trajectory t.txt");
  check_last(run("replay s.json --show facing " + rows).out, {{"facing_x", -0.6}, {"facing_y", 0.8}});
}

TEST_CASE_METHOD(Playback, "a state fades in, and its one-shot holds its end") {
  const std::string command =
      std::string("replay states.json --inputs in.csv --show times") + GENERATE("", " --playing 3");
  const std::string rows = "id,time,state,v\na,0,1,1\na,1,1,1\na,1.25,0,1\n";
  write("in.csv", rows);
  check_last(output(command), {{"wave", 0.5}, {"walk", 0.5}, {"time_wave", 0.25}});
  write("in.csv", rows + "a,9,0,1\n");
  check_last(output(command), {{"wave", 1}, {"walk", 0}, {"time_wave", 2}});
}

TEST_CASE_METHOD(Playback, "with --playing the weight of one clip in two places comes on the first") {
  write("twice.json",
        R"({"algorithm": "linear", "clips": [{"name": "a", "position": 0}, {"name": "a", "position": 1}]})");
  write("in.csv", "id,time,x\nb,0,0.75\n");
  check_last(output("replay twice.json --inputs in.csv --playing 2"), {{"a", 1}, {"a_2", 0}});
}

TEST_CASE_METHOD(Playback, "invalid states and rates are counted in one warning") {
  write("in.csv", "id,time,state,v,r\na,0,1.9,1,1e6\na,1,2,1,1\na,2,-0.5,1,nan\na,2.25,1,1,-2e6\n");
  const Outcome outcome = run("replay states.json --inputs in.csv --rate r");
  CHECK(outcome.status == 0);
  CHECK(split(outcome.err, '\n').size() == 1);
  CHECK_THAT(outcome.err, has_text("3 invalid inputs") && has_text("from 0 to 1") && has_text("a rate"));
  check_last(outcome.out, {{"walk", 1}, {"phase", 0.25}});
}

TEST_CASE_METHOD(Playback, "walkers are put in the state that they move") {
  write("t.txt", "0 1 0 0\n25 1 0 2.5\n");
  const Outcome outcome = run("replay states.json --trajectory t.txt --playing 2 --show times");
  check_last(outcome.out, {{"wave", 0}, {"walk", 0.5}, {"run", 0.5}});
  CHECK_THAT(outcome.err, has_text("everyone is in state 1 (\"move\")\n") && has_text(" 50.0%  run"));
}

TEST_CASE_METHOD(Playback, "an option that the space gives nothing to work with is warned of") {
  write("in.csv", "id,time,x,y\na,0,0,0\n");
  CHECK_THAT(run("replay s.json --inputs in.csv --match-stride 0.5,2").err, has_text("no clip has a \"velocity\""));
  const Outcome outcome = run("replay s.json --inputs in.csv --show events");
  CHECK_THAT(outcome.err, has_text("no clip has \"events\""));
  CHECK(outcome.out.ends_with("\na,0,0,1,0,0,\n"));
}

TEST_CASE_METHOD(Playback, "replay warns of names that may not be what they seem") {
  const auto warning_for = [&](const std::string& rows) {
    write("in.csv", "id,time,v,remark\n" + rows);
    const Outcome outcome = run("replay gait.json --inputs in.csv");
    CHECK(outcome.status == 0);
    return outcome.err;
  };
  CHECK_THAT(warning_for("Zoé,0,1,-\nZoe\u0301,1,1,-\n"), has_text("are two characters"));
  CHECK_THAT(warning_for("a,0,1,-\n\xC7\xEE\xEF\xE0,0,1,-\n"), has_text("line 3 may be garbled"));
  CHECK(warning_for("Zoe,0,1,\xC7\xEE\xEF\xE0\nZoé,0,1,-\nZoë,0,1,-\n").empty());
  write("same_name.json", R"({"algorithm": "1d", "parameters": ["v"], "clips": [
    {"position": 0, "events": [{"name": "left", "at": 0}, {"name": "Left", "at": 0.5}]}]})");
  CHECK_THAT(run("replay same_name.json --inputs in.csv --show events").err, has_text("they count as two"));
}

TEST_CASE_METHOD(Playback, "bad playback options are usage errors that name the cause") {
  write("clips.json", R"({"algorithm": "states", "clips": [{}, {}]})");
  const auto [arguments, message] = GENERATE(table<std::string, const char*>({
      {"gait.json --inputs - --playing 9", "--playing"},
      {"gait.json --inputs - --playing 2 --top 2", "excludes"},
      {"tree.json --inputs - --playing 2", "direct"},
      {"gait.json --inputs - --match-stride 2,0.5", "such as 0.5,2"},
      {"gait.json --inputs - --match-stride 2", "such as 0.5,2"},
      {"gait.json --inputs - --match-stride nan,2", "such as 0.5,2"},
      {"gait.json --inputs - --rate 2", "the name of a column"},
      {"gait.json --inputs - --show time", "did you mean times?"},
      {"gait.json --inputs - --show ''", "any of times"},
      {"s.json --inputs - --show facing --facing a,b", "use --follow"},
      {"gait.json --trajectory - --show facing", "only a speed"},
      {"clips.json --trajectory -", "no state is a space"},
      {"states.json --inputs - --facing a,b", "the first state that is a space has no pair"},
  }));
  const Outcome outcome = run("replay " + arguments + " </dev/null");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, has_text(message));
}

TEST_CASE_METHOD(Playback, "eval, bench and check take states") {
  CHECK(output("eval states.json --at 1.5,0.25") == "wave,idle,walk,run\n0,0.75,0.25,0\n");
  const Outcome outside = run("eval states.json --at 2,0");
  check_last(outside.out, {{"wave", 1}});
  CHECK_THAT(outside.err, has_text("1 invalid input") && has_text("taken as 0"));
  write("in.csv", "x,y\n1,0\n");
  CHECK_THAT(run("eval states.json --inputs in.csv").err, has_text("a header that names \"state\", \"v\""));
  CHECK_THAT(output("bench states.json"), has_text("states and 1 nested, 4 clips") && has_text("( 1.00, "));
  CHECK(output("check states.json --strict") == "no warnings\n");
}

TEST_CASE_METHOD(Playback, "plot draws the first state with positions, and says which") {
  write("in.csv", "state,v\n1,2\n");
  CHECK_THAT(run("plot states.json --inputs in.csv -o p.svg").err, has_text("drawing state 1 (\"move\")"));
  CHECK_THAT(read("p.svg"), has_text("state 1 (") && has_text("2 run") && has_text("class=\"inputs\""));
  write("clips.json", R"({"algorithm": "states", "clips": [{}, {}]})");
  const Outcome outcome = run("plot clips.json -o p.svg");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, has_text("nothing to draw"));
}

}  // namespace
}  // namespace playback_test
