// Reads tables out of an SQLite file that anyone may have made, and never changes it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace crowdblend::io {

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

}  // namespace crowdblend::io
