// JuPedSim's SQLite files. Versions 1 and 2 differ only in their geometry, and version 3 has no orientations, so we go
// by the columns that are there rather than by the version.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "src/io/text/text.hpp"
#include "src/tools/recordings/database.hpp"
#include "src/tools/recordings/fixes.hpp"

namespace crowdblend::io {
namespace {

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
          people.number_of(id, file, row),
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
