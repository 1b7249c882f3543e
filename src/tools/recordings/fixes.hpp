// The positions that a reader finds in a recording, before they become velocities.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "crowdblend/description.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/tools/recordings/format.hpp"
#include "src/tools/tables/doubtful_ids.hpp"
#include "src/tools/tables/table_reader.hpp"

namespace crowdblend::io {

/// The most rows in a file, and the most samples that its footsteps may become. That many take about 1.5 GB.
inline constexpr std::size_t max_trajectory_samples = 20'000'000;

/// Is called with the number of each row.
using RowProgress = std::function<void(std::size_t)>;

/// Where someone was. The time and the position are in the file's units until the whole of it has been read.
struct Fix {
  double time;
  double x;
  double y;
  std::uint32_t person;
  float rate;
  /// Of the text, or the row of a database, from 1.
  std::size_t line;
  /// A unit vector, or (0, 0) for none.
  Vec2 facing{};
};

/// Numbers people from 0, in the order in which they appear.
class Roster {
 public:
  /// A whole number is one person however it is written. Any other id is text, so 3.1 and 3.10 are two.
  std::uint32_t number_of(std::string_view id, std::size_t line, bool was_recoded = false);
  const std::vector<std::string>& ids() const { return ids_; }
  std::vector<std::string> warnings() const { return doubts_.warnings(); }

 private:
  std::vector<std::string> ids_;
  std::unordered_map<std::string, std::uint32_t> numbers_;
  DoubtfulIds doubts_;
};

struct Fixes {
  TrajectoryFormat format{};
  /// In the file's order: one for a position, and two for a footstep.
  std::vector<Fix> all{};
  Roster people{};
  /// Beyond those that describe the format.
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};
};

/// Reports row number `row`, which is at `line`, and throws a Failure if it is one too many.
void count_row(std::size_t row, const LineReader& file, std::size_t line, const RowProgress& progress);

/// NaN for what a float cannot hold.
float narrowed(double value);

/// These throw Failure with the place and the cause. The second is for a file that starts as an SQLite database does.
Fixes read_text_fixes(TableReader& table, const TrajectoryOptions& options, const RowProgress& progress);
Fixes read_jupedsim_fixes(const LineReader& file, const TrajectoryOptions& options, const RowProgress& progress);

}  // namespace crowdblend::io
