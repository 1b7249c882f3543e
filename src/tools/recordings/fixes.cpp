#include "src/tools/recordings/fixes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "src/io/text/text.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::io {

std::uint32_t Roster::number_of(std::string_view id, std::size_t line, bool was_recoded) {
  constexpr double exact_below = 1e15;
  std::string name(id);
  const auto value = cell_number(id);
  if (value && std::abs(*value) < exact_below && *value == std::floor(*value))
    name = std::to_string(static_cast<std::int64_t>(*value));
  const auto [place, is_new] = numbers_.try_emplace(name, static_cast<std::uint32_t>(numbers_.size()));
  if (is_new) {
    doubts_.add(name, line, was_recoded);
    ids_.push_back(std::move(name));
  }
  return place->second;
}

void count_row(std::size_t row, const LineReader& file, std::size_t line, const RowProgress& progress) {
  if (row > max_trajectory_samples) {
    file.fail(
        line,
        fmt::format("more than the limit of {} rows, which take 1.5 GB; split the file by id", max_trajectory_samples),
        ErrorCode::limit_exceeded);
  }
  if (progress) progress(row);
}

float narrowed(double value) { return std::abs(value) < 1e30 ? static_cast<float>(value) : NAN; }

}  // namespace crowdblend::io
