// replay --trajectory, from JuPedSim's databases.
#include <sqlite3.h>

#include <filesystem>
#include <string>

#include "tests/cli/shell.hpp"

namespace jupedsim_test {
namespace {

class Simulation : public Shell {
 public:
  /// Runs `sql` on a new database that has a rate of 10 frames a second.
  void record(const std::string& sql, const std::string& name = "t.db") const {
    std::filesystem::remove(path(name));
    sqlite3* database = nullptr;
    REQUIRE(sqlite3_open(std::string(path(name)).c_str(), &database) == SQLITE_OK);
    const std::string all =
        "PRAGMA synchronous = OFF; CREATE TABLE metadata(key, value); INSERT INTO metadata VALUES('fps', '10.0');" +
        sql;
    CHECK(sqlite3_exec(database, all.c_str(), nullptr, nullptr, nullptr) == SQLITE_OK);
    sqlite3_close(database);
  }

  static std::string positions(const std::string& rows) {
    return "CREATE TABLE trajectory_data(frame, id, pos_x, pos_y); INSERT INTO trajectory_data VALUES" + rows + ";";
  }

  const std::string walk = positions("(0, 1, 0, 0), (10, 1, -1, 0)");
};

TEST_CASE_METHOD(Simulation, "people in a database face as it says, and else the way that they go") {
  record(
      "CREATE TABLE trajectory_data(frame, id, pos_x, pos_y, ori_x, ori_y); INSERT INTO trajectory_data VALUES"
      "(0, 1, 0, 0, 0, 2), (0, 2, 0, 0, 0, 0), (10, 1, -1, 0, 0, 1), (10, 2, 1, 0, NULL, NULL)");
  const Outcome outcome = run("replay s.json --trajectory t.db --show facing");
  CHECK_THAT(outcome.out, has_text("\n1,0,0,0,1,0,0,1\n") && has_text("\n2,0,0,0,0,1,1,0\n"));
  CHECK_THAT(outcome.err, has_text("10 frames a second (from the database)"));
  CHECK_THAT(run("replay s.json --trajectory t.db --follow").out, has_text("\n1,0,0,0,0,1\n"));
}

TEST_CASE_METHOD(Simulation, "a database without orientations is read under any name, and nothing is left beside it") {
  record("PRAGMA journal_mode = WAL;" + walk, "a?b#c%41.txt");
  CHECK_THAT(run("replay s.json --trajectory 'a?b#c%41.txt' --fps 5").out, has_text("\n1,0,0,0.5,0,0.5\n"));
  CHECK_FALSE(std::filesystem::exists(path("a?b#c%41.txt-wal")));
  CHECK_FALSE(std::filesystem::exists(path("a?b#c%41.txt-shm")));
}

TEST_CASE_METHOD(Simulation, "a foreign or damaged database is refused with the cause") {
  const auto refused = [&](const std::string& arguments, const char* cause) {
    const Outcome outcome = run("replay s.json " + arguments);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, has_text(cause));
  };
  const auto refuses = [&](const std::string& sql, const char* cause) {
    record(sql);
    refused("--trajectory t.db", cause);
  };
  refuses("CREATE VIEW trajectory_data AS SELECT 0 frame, 1 id, 0 pos_x, 0 pos_y", "no ordinary table");
  refuses("CREATE TABLE trajectory_data(frame, id, pos_x, pos_y AS (pos_x))", "no column pos_y");
  refuses(positions("(0, 1, 0, 0), (1, 1, NULL, 0)"), "t.db:2: pos_x in this row of trajectory_data is empty");
  refuses(positions("(0, 1, 0, 'far')"), "\"far\", not a number");
  refuses(positions("(0, x'FF00', 0, 0)"), "the id in this row");
  refuses(walk + "DELETE FROM trajectory_data", "has no rows");
  refuses(walk + "UPDATE metadata SET value = 0", "not a positive number; give --fps");
  refuses(walk + "DROP TABLE metadata", "no fps");
  record(walk);
  refused("--trajectory - <t.db", "from a pipe");
  refused("--inputs t.db", "an SQLite database, not text; export its table as CSV, or give JuPedSim's to --trajectory");
  write("cut.db", read("t.db").substr(0, 5000));
  refused("--trajectory cut.db", "malformed");
}

}  // namespace
}  // namespace jupedsim_test
