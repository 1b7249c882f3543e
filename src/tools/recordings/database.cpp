#include "src/tools/recordings/database.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <utility>

#include "src/io/text/failure.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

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

}  // namespace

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

}  // namespace crowdblend::io
