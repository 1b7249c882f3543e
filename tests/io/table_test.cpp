// Text decoding, tables in, CSV out.
#include <cmath>
#include <vector>

#include "src/io/text/text.hpp"
#include "src/tools/tables/csv_writer.hpp"
#include "src/tools/tables/table_reader.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/catch.hpp"

namespace {

using namespace crowdblend::io;
using namespace std::string_literals;
namespace fs = std::filesystem;
using Values = std::vector<float>;

Values read_table(std::string_view text, const std::vector<Column>& columns = {{"MoveX", "x"}, {"MoveY", "y"}}) {
  TableReader table(LineReader::from_memory(text, "t.csv"), columns);
  Values values;
  while (table.next()) {
    for (std::size_t i = 0; i < columns.size(); ++i) values.push_back(table.as_float(i));
  }
  return values;
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string decode(std::string_view bytes) { return LineReader::from_memory(bytes, "t").rest(max_line_bytes); }

TEST_CASE("every encoding and line ending decodes to the same text") {
  for (const bool big_endian : {false, true}) {
    CHECK(decode(utf16(u"\uFEFFa€\r\n😀", big_endian)) == "a€\n😀");
    CHECK(decode(utf16(u"a€\n😀\n", big_endian)) == "a€\n😀");
  }
  CHECK(decode("\uFEFFa€\r\rb\r\n\x1A") == "a€\n\nb\n");
  CHECK(decode("a\x80\n\xE9\x9F") == "a€\néŸ");
}

TEST_CASE("a character or CRLF may straddle two reads") {
  for (std::size_t length = 32764; length < 32770; ++length) {
    CHECK(decode(utf16(std::u16string(length, u'a') + u"😀\r\nb", false)) == std::string(length, 'a') + "😀\nb");
    const std::string line(length + 32768, 'a');
    CHECK(decode(line + "\r\né") == line + "\né");
  }
}

TEST_CASE("what is not text is refused") {
  CHECK_THROWS_WITH(decode("ab\nc\0d"s), has_text("t:2: a NUL byte"));
  CHECK_THROWS_WITH(decode("a\n\xD7\xDF\xC2\xB7"), has_text("t:2: cannot tell which code page"));
  CHECK_THROWS_WITH(decode("idl\xA8\xA6"), has_text("cannot tell which code page"));
  CHECK_THROWS_WITH(decode("PK\3\4"), has_text("workbook"));
  CHECK_THROWS_WITH(decode("\xFF\xFE\0\0"s), has_text("UTF-32"));
  CHECK_THROWS_WITH(decode("\xFF\xFEx\0y"s), has_text("middle of a UTF-16"));
  CHECK_THROWS_WITH(decode("\xFF\xFE\0\xD8x\0"s), has_text("not valid"));
  CHECK_THROWS_WITH(decode("\uFEFFx\n\xE9"), has_text("t:2: the text is not valid"));
  CHECK_THROWS_WITH(decode(std::string(max_line_bytes + 1, 'a')), has_text("t:1: the line is longer"));
  CHECK_THROWS_WITH(LineReader::open("/no/such/file"), has_text("/no/such/file: cannot read"));
}

TEST_CASE("numbers") {
  CHECK(parse_number<float>("+.5") == 0.5f);
  CHECK(parse_number<float>("\u22122E1") == -20.0f);
  CHECK(parse_number<float>("1e-999") == 0.0f);
  CHECK(parse_number<float>("-1e999") == -INFINITY);
  CHECK(parse_number<float>("1" + std::string(50, '0')) == INFINITY);
  CHECK(std::isnan(parse_number<float>("NaN").value_or(0)));
  for (const char* text : {"", "-", "+-1", "--1", "1e", "0x10", "1 2", "5%"}) CHECK(!parse_number<float>(text));
  // The ends of the range, and a tie that only the last digit breaks.
  CHECK(parse_number<float>("1.4e-45") == 0x1p-149f);
  CHECK(parse_number<float>("7e-46") == 0.0f);
  CHECK(parse_number<float>("3.4028235e38") == 0x1.fffffep127f);
  CHECK(parse_number<float>("3.4028236e38") == INFINITY);
  CHECK(parse_number<double>("5e-324") == 0x1p-1074);
  CHECK(parse_number<float>("16777217.00000000000000000000000001") == 16777218.0f);
}

TEST_CASE("every form of a table gives the clean file's values") {
  const char* text = GENERATE(
      as<const char*>(), "x,y\n0.5,-1\n2,3.25\n", "0.5,-1\n2,3.25", "x\ty\n0.5\t-1\n2\t3.25",
      " x   y\n 0.5\t-1\n 2  3.25 ", "x;y\n0,5;-1\n2;3,25", "0,5;-1\n2;3,25", "0,5 -1\n2 3,25", "x;y\n0.5;-1\n2;3.25",
      "sep=;\nx;y\n0,5;-1\n2;3,25", "\"x\",\"y\"\n\"0,5\", \"-1\"\n2,\"3,25\"", "\n\nx,y\n\n0.5,-1\n,\n \n2,3.25\n\n",
      "x,y,\n0.5,-1\n2,3.25,,", "Run 1 of 2\n# note\n\nx,y\n0.5,-1\n# more, more\n#more\n2,3.25",
      "Speeds in x and y\nunit: m/s\nx,y\n0.5,-1\n2,3.25", "Speeds in x and y\ny x\n-1 0.5\n3.25 2",
      "# y x\n-1,0.5\n3.25,2", "#,y,x\n1,-1,0.5\n2,3.25,2", "# speeds in y and x\n0.5,-1\n2,3.25",
      " Y , note, X\n-1,\"a,\"\"\nb\",0.5\n3.25,,2", "x,y,move_y,Move X\n9,9,-1,0.5\n9,9,3.25,2",
      "tag,x,y\n#f00,0.5,-1\n#0f0,2,3.25", "X,x,y\n9,0.5,-1\n9,2,3.25", "x\ty\n0,5\t-1\n2\t3,250",
      "tag,x,y\nmean,0.5,-1\n\xD7\xDF\xC2\xB7,2,3.25", "\"x\" \"y\"\n\"1\" 0.5 -1\n\"2\" 2 3.25",
      "x,y\n0.5\u00A0,-1\n+2,3.25");
  CAPTURE(text);
  CHECK(read_table(text) == Values{0.5f, -1, 2, 3.25f});
}

TEST_CASE("a table in doubt is refused with its line and cause") {
  const auto [text, message] = GENERATE(table<const char*, const char*>({
      {"\n", "t.csv:1: the table is empty"},
      {"# a\n", "found only comments"},
      {"vy,vx\n1,2", R"(t.csv:1: expected a header that names "MoveX", "MoveY" (or "x", "y"))"},
      {"MoveX,MovY,x,y\n1,2,3,4", "t.csv:1: expected a header"},
      {"1,oops\n1,2", "t.csv:1: expected a header"},
      {"#N/A,#N/A\n1,2", "t.csv:1: expected a header"},
      {"id,x,y\n1,1,2\nTotal:,1,2\n\n", "t.csv:3: the last row looks like a total"},
      {"1,2,3", "t.csv:1: cannot tell which values"},
      {"x,y,x\n1,2,3", "t.csv:1: two columns are named \"x\""},
      {"x,y\n1,2\n\n3,", "t.csv:4: the cell for \"MoveY\" is empty"},
      {"x,y\n1,2m", "t.csv:2: \"2m\" is not a number"},
      {"x,y\n#DIV/0!,1", "t.csv:2: \"#DIV/0!\" is not a number"},
      {"x,y\n0,5,1,5", "t.csv:2: expected 2 cells in this row, found 4"},
      {"id x y z\n1 2 3", "t.csv:2: expected 4 cells in this row, found 3"},
      {"x,y\n1,\"2\n3,4", "t.csv:2: a quote is never closed"},
      {"x,y\n1,\"2\"3", "t.csv:2: text follows a closing quote"},
      {"x;y\n0,5;1\n1.234;2", "t.csv:3: \"1.234\" has another decimal mark"},
      {"x,y\n\"1,234\",5", "t.csv:2: \"1,234\" may be a decimal or"},
      {"x;y\n1.234;5", "t.csv:2: \"1.234\" may be a decimal or"},
  }));
  CHECK_THROWS_WITH(read_table(text), has_text(message));
}

TEST_CASE("a limit that a table hits is named") {
  std::string titles;
  for (std::size_t i = 0; i < max_head_lines; ++i) titles += "# title\n";
  CHECK_THROWS_WITH(read_table(titles + "x,y\n1,2"), has_text("limit of 1000 lines"));
  CHECK_THROWS_WITH(read_table("x,y,note\n1,2,\"" + titles + "\""),
                    has_text("t.csv:2: a quote is not closed within the limit of 1000 lines"));
}

TEST_CASE("a table of one column") {
  const std::vector<Column> speed = {{"Größe", "x"}};
  for (const char* text : {"x\n0.5\n2", "0.5\n2",
                           "GR\xD6\xDF"
                           "E\n0,5\n2",
                           "y,x\n1,0.5\n1,2"}) {
    CHECK(read_table(text, speed) == Values{0.5f, 2});
  }
  CHECK_THROWS_WITH(read_table("1,5", speed), has_text("cannot tell"));
  CHECK_THROWS_WITH(read_table("1\n2,5", speed), has_text("t.csv:2: expected 1 cells"));
}

TEST_CASE("text and double cells") {
  const char* text = GENERATE(as<const char*>(), "time,ID\n1700000000.001,\"a,b\"", "\"a,b\",1700000000.001");
  TableReader table(LineReader::from_memory(text, "t"),
                    std::vector<Column>{{.name = "id", .is_text = true}, {.name = "time"}});
  REQUIRE(table.next());
  CHECK(table.text(0) == "a,b");
  CHECK(table.as_double(1) == 1700000000.001);
  CHECK(!table.next());
}

TEST_CASE("written names stay text, and numbers are the shortest that read back") {
  const Scratch scratch;
  OutputFile file(scratch.path("out"));
  CsvWriter csv(file);
  for (const char* name : {"idle", "a,\"b\"", "=1+1", " @x", "-1", ""}) csv.text(name);
  csv.end_row();
  for (const float value : {0.0f, -0.0f, 0.1f, 1.0f / 3, 1e-45f}) csv.number(value);
  csv.number(1700000000.001);
  csv.end_row();
  csv.commit();
  CHECK(scratch.read("out") ==
        "idle,\"a,\"\"b\"\"\",\"'=1+1\",\"' @x\",\"'-1\",\"\"\n0,-0,0.1,0.33333334,1e-45,1700000000.001\n");
}

TEST_CASE("an output file changes only on commit, through links, keeping its permissions") {
  const Scratch scratch;
  constexpr auto mode = fs::perms::owner_read | fs::perms::owner_write;
  const bool exists = GENERATE(false, true);
  if (exists) {
    scratch.write("real", "old");
    fs::permissions(scratch.path("real"), mode);
  }
  fs::create_symlink("real", scratch.path("link"));
  OutputFile(scratch.path("link")).write("abandoned");
  CHECK(scratch.file_count() == (exists ? 2 : 1));

  OutputFile file(scratch.path("link"));
  file.write("new");
  CHECK(scratch.read("real") == (exists ? "old" : ""));
  file.commit();
  CHECK(scratch.read("real") == "new");
  CHECK(fs::is_symlink(scratch.path("link")));
  CHECK(scratch.file_count() == 2);
  if (exists) CHECK(fs::status(scratch.path("real")).permissions() == mode);
}

}  // namespace
