// JuPedSim's SQLite files. Versions 1 and 2 differ only in their geometry, and version 3 has no orientations, so we go
// by the columns that are there rather than by the version.
#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "src/io/text/failure.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/recordings/fixes.hpp"

namespace crowdblend::io {
namespace {

// Reads tables out of an SQLite file that anyone may have made, and never changes it.

/// Everything here throws a Failure that names the file.
class Database {
 public:
  /// The rows of one query. It must not outlive its database.
  class Rows {
   public:
    Rows(const Database& database, const std::string& sql);

    /// Moves to the next row; false at the end.
    bool next();
    /// Empty for NULL; valid until next().
    std::string_view text(int column) const;
    /// Also from text that spells one.
    std::optional<double> number(int column) const;

   private:
    const Database& database_;
    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
  };

  explicit Database(std::string path);

  /// The names of the stored columns of an ordinary table, whose own name needs no quoting. None if there is no such
  /// table. A view, a virtual table or a computed column could run for ever, so none of them counts.
  std::vector<std::string> columns_of(std::string_view table) const;

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

/// Whether the file is in write-ahead mode and has no log, so that all its rows are in it. Even to read such a file,
/// SQLite would make a log and an index beside it and leave them there.
bool is_checkpointed(const std::filesystem::path& file) {
  constexpr std::size_t read_version = 19;  // The place in the header of the byte that is 2 in that mode.
  std::array<char, read_version + 1> head{};
  std::ifstream(file, std::ios::binary).read(head.data(), head.size());
  std::error_code error;
  return head[read_version] == 2 && !std::filesystem::exists(std::filesystem::path(file) += "-wal", error);
}

std::string uri_of(const std::string& path) {
  std::error_code error;
  const std::filesystem::path file = real_path(to_path(path), error);  // The log is beside a link's target.
  std::string uri = "file:";
  for (const unsigned char byte : error ? path : to_utf8(file)) uri += fmt::format("%{:02X}", byte);
  return uri + (is_checkpointed(file) ? "?immutable=1" : "");
}

Database::Database(std::string path) : path_(std::move(path)), connection_(nullptr, sqlite3_close) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(uri_of(path_).c_str(), &opened,
                                     SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(opened);
  if (status != SQLITE_OK) fail();
  constexpr int patience_ms = 2000;  // For a simulation that is in the middle of a write.
  sqlite3_busy_timeout(opened, patience_ms);
  sqlite3_limit(opened, SQLITE_LIMIT_LENGTH, static_cast<int>(max_line_bytes));
  sqlite3_db_config(opened, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  Rows(*this, "PRAGMA cell_size_check = ON").next();
}

void Database::fail() const {
  const int code = sqlite3_errcode(connection_.get());
  const bool is_in_use = code == SQLITE_BUSY || code == SQLITE_READONLY;
  throw Failure(
      is_in_use ? ErrorCode::io_failure : ErrorCode::bad_data,
      fmt::format("{}: cannot read this SQLite database: {}{}", path_, sqlite3_errmsg(connection_.get()),
                  is_in_use ? "; let its writer finish or, if that was cut off, open it once with sqlite3" : ""));
}

std::vector<std::string> Database::columns_of(std::string_view table) const {
  Rows entry(*this, fmt::format("SELECT 1 FROM sqlite_master WHERE name = '{}' COLLATE NOCASE AND type = 'table' AND "
                                "rootpage > 0 AND sql LIKE 'CREATE TABLE%'",
                                table));
  if (!entry.next()) return {};
  std::vector<std::string> names;
  for (Rows columns(*this, fmt::format("PRAGMA table_info({})", table)); columns.next();)
    names.emplace_back(columns.text(1));
  return names;
}

Database::Rows::Rows(const Database& database, const std::string& sql)
    : database_(database), statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  const int status = sqlite3_prepare_v2(database.connection_.get(), sql.c_str(), -1, &prepared, nullptr);
  statement_.reset(prepared);
  if (status != SQLITE_OK) database.fail();
}

bool Database::Rows::next() {
  const int status = sqlite3_step(statement_.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) database_.fail();
  return status == SQLITE_ROW;
}

std::string_view Database::Rows::text(int column) const {
  const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(statement_.get(), column));
  if (bytes == nullptr) return {};
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

std::optional<double> Database::Rows::number(int column) const {
  const int type = sqlite3_column_type(statement_.get(), column);
  if (type == SQLITE_INTEGER || type == SQLITE_FLOAT) return sqlite3_column_double(statement_.get(), column);
  return type == SQLITE_TEXT ? parse_number<double>(trim(text(column))) : std::nullopt;
}

/// The places in our query.
enum Field { frame_field, id_field, x_field, y_field, facing_x_field, facing_y_field, rate_field };
constexpr std::array<std::string_view, 6> field_names = {"frame", "id", "pos_x", "pos_y", "ori_x", "ori_y"};

[[noreturn]] void refuse_database(const LineReader& file, std::string_view cause) {
  throw Failure(ErrorCode::bad_data, fmt::format("{}: {}", file.name(), cause));
}

/// The column of this name, quoted for a query. Empty if there is none.
std::string quoted_column(const std::vector<std::string>& columns, std::string_view name) {
  const auto found =
      std::ranges::find(columns, fold_name(name), [](const std::string& text) { return fold_name(text); });
  if (found == columns.end()) return "";
  std::string quoted = "\"";
  for (const char letter : *found) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string positions_query(const Database& database, const LineReader& file, const std::string& rate_column) {
  const std::vector<std::string> columns = database.columns_of("trajectory_data");
  if (columns.empty()) {
    refuse_database(file,
                    "this SQLite database is not JuPedSim's, as it has no ordinary table named trajectory_data; "
                    "export its positions as CSV");
  }
  std::string fields;
  for (std::size_t field = 0; field < field_names.size(); ++field) {
    const std::string column = quoted_column(columns, field_names[field]);
    if (column.empty() && field <= y_field)
      refuse_database(file, fmt::format("the table trajectory_data has no column {}", field_names[field]));
    fields += (column.empty() ? "NULL" : column) + ", ";
  }
  const std::string rate = rate_column.empty() ? "1" : quoted_column(columns, rate_column);
  if (rate.empty()) refuse_database(file, "--rate: the table trajectory_data has no column " + excerpt(rate_column));
  return fmt::format("SELECT {}{} FROM trajectory_data NOT INDEXED", fields, rate);
}

double stored_fps(const Database& database, const LineReader& file) {
  const std::vector<std::string> columns = database.columns_of("metadata");
  if (std::ranges::count(columns, "key") > 0 && std::ranges::count(columns, "value") > 0) {
    // The limit is for a damaged table that leads back into itself. JuPedSim writes six rows.
    for (Database::Rows rows(database, "SELECT key, value FROM metadata NOT INDEXED LIMIT 10000"); rows.next();) {
      if (rows.text(0) != "fps") continue;
      const double fps = rows.number(1).value_or(0);
      if (fps > 0 && std::isfinite(fps)) return fps;
      refuse_database(
          file, fmt::format("the fps in its metadata is {}, not a positive number; give --fps", excerpt(rows.text(1))));
    }
  }
  refuse_database(file, "the database has no fps in a table named metadata; give --fps");
}

Vec2 direction_of(double x, double y) {
  const double length = std::hypot(x, y);
  if (!(length > 0 && std::isfinite(length))) return {};
  return {static_cast<float>(x / length), static_cast<float>(y / length)};
}

Fix fix_in(const Database::Rows& rows, std::size_t row, const LineReader& file, Roster& people) {
  const auto number = [&](Field field) {
    if (const auto value = rows.number(field)) return *value;
    file.fail(row, fmt::format("{} in this row of trajectory_data is {}, not a number",
                               field == rate_field ? "the rate" : field_names[field],
                               rows.text(field).empty() ? "empty" : excerpt(rows.text(field))));
  };
  const auto facing = [&](Field field) {
    return rows.number(field) || !rows.text(field).empty() ? number(field) : NAN;
  };
  const std::string_view id = rows.text(id_field);
  if (id.empty() || printable(id) != id)
    file.fail(row, "the id in this row of trajectory_data is empty or is not text");
  return {number(frame_field),
          number(x_field),
          number(y_field),
          people.number_of(id, row),
          narrowed(number(rate_field)),
          row,
          direction_of(facing(facing_x_field), facing(facing_y_field))};
}

}  // namespace

Fixes read_jupedsim_fixes(const LineReader& file, const TrajectoryOptions& options, const RowProgress& progress) {
  if (!file.is_regular_file())
    refuse_database(file, "an SQLite database cannot be read from a pipe; give its file's name");
  if (!options.columns.empty()) refuse_database(file, "a JuPedSim database names its own columns; leave out --columns");
  const Database database(file.name());
  Database::Rows rows(database, positions_query(database, file, options.rate_column));
  Fixes fixes{.format = {.columns_origin = Origin::metadata, .metres_per_unit = {1, Origin::metadata}}};
  fixes.format.fps =
      options.fps ? Setting{*options.fps, Origin::given} : Setting{stored_fps(database, file), Origin::metadata};
  if (options.metres_per_unit) fixes.format.metres_per_unit = {*options.metres_per_unit, Origin::given};
  for (std::size_t row = 1; rows.next(); ++row) {
    count_row(row, file, row, progress);
    fixes.all.push_back(fix_in(rows, row, file, fixes.people));
  }
  if (fixes.all.empty()) refuse_database(file, "the table trajectory_data has no rows; was its writer closed?");
  return fixes;
}

}  // namespace crowdblend::io
