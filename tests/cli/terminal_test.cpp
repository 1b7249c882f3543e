// Names cannot steer a terminal.
#include <fcntl.h>

#include <cstdlib>

#include "tests/cli/shell.hpp"

namespace {

/// ESC, DEL, CSI, a right-to-left override, an isolate and a line feed, between letters that must stay. It is
/// in pieces, because linters warn of an override that a literal leaves open.
const std::string odd_name = std::string("a\x1b\x7f\xc2\x9b\xe2\x80") + "\xae\xe2\x81" + '\xa6' + "\né";
const std::string odd_json = R"("a\u001b\u007f\u009b\u202e\u2066\né")";
const std::string odd_shown = "a??????é";

std::string odd_space(const std::string& position) {
  return R"({"algorithm": "angular", "name": )" + odd_json + R"(, "clips": [{"name": )" + odd_json +
         R"(, "position": )" + position + "}]}";
}

TEST_CASE_METHOD(Shell, "errors, reports and summaries show a stand-in for each control character") {
  write("odd.json", odd_space("[0, 1]"));
  write("far.json", odd_space("[1e9, 0]"));
  write("null.json", R"({"algorithm": "idw", "clips": [{"name": "a\u0000b", "position": [1e9, 0]}]})");
  write("key.json", "{" + odd_json + ": 1}");
  write("t.txt", "0 1 0 0\n25 1 0 1\n");
  write(odd_name, "x,y\nnan,0\n");
  const auto [arguments, expected] = GENERATE(table<std::string, std::string>({
      {"eval far.json --at 0,0", "clip 0 (\"" + odd_shown + "\") has position"},
      {"eval null.json --at 0,0", "clip 0 (\"a?b\") has position"},
      {"eval key.json --at 0,0", "\"a      é\""},
      {"eval s.json --inputs '" + odd_name + "'", "warning: " + odd_shown + ": 1 invalid input"},
      {"eval s.json --at 0,0 --kernel '" + odd_name + "'", odd_shown},
      {"eval s.json --at 0,0 '" + odd_name + "'", odd_shown},
      {"eval 'b\x9b' --at 0,0", "b?: cannot read"},
      {"check odd.json", "clip 0 (\"" + odd_shown + "\")"},
      {"plot odd.json -o -", ">0 " + odd_shown + "<"},
      {"bench odd.json", odd_shown + ": angular"},
      {"replay odd.json --trajectory t.txt -o out.csv", "100.0%  " + odd_shown},
  }));
  CAPTURE(expected);
  const Outcome outcome = run(arguments);
  CHECK_THAT(outcome.out + outcome.err, has_text(expected));
  CHECK((outcome.out + outcome.err).find_first_of("\x1b\x7f\x9b\xae") == std::string::npos);
}

TEST_CASE_METHOD(Shell, "a table has the exact names in a file, and stand-ins on a terminal") {
  write("odd.json", odd_space("[0, 1]"));
  CHECK(output("eval odd.json --at 0,1") == '"' + odd_name + "\"\n1\n");

  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
  REQUIRE(run(std::string("eval odd.json --at 0,1 >") + ptsname(terminal)).status == 0);
  std::string shown;
  char byte = 0;
  while (::read(terminal, &byte, 1) == 1) {
    if (byte == '\r') break;
    shown += byte;
  }
  close(terminal);
  CHECK(shown == odd_shown);
}

}  // namespace
