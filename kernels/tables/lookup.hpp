// Tables laid out so that each lane of a vector can read a different entry.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace crowdblend::detail {

/// The most entries that any target holds in registers. Small tables are padded to this many.
inline constexpr std::size_t register_entries = 32;

/// Rows of up to eight floats. Short tables are read by column from registers, and long ones by row from memory.
class RowTable {
 public:
  static constexpr std::size_t row_size = 8;

  void push_back(const std::array<float, row_size>& row) {
    if (size() < register_entries) {
      for (std::size_t field = 0; field < row_size; ++field) columns_[field][size()] = row[field];
    }
    rows_.push_back({row});
  }

  std::size_t size() const { return rows_.size(); }
  const float* rows() const { return reinterpret_cast<const float*>(rows_.data()); }
  /// One field of the first `register_entries` rows.
  const float* column(std::size_t field) const { return columns_[field].data(); }

 private:
  struct alignas(32) Row {
    std::array<float, row_size> fields;
  };

  alignas(64) std::array<std::array<float, register_entries>, row_size> columns_{};
  std::vector<Row> rows_;
};

/// Sorted integers, arranged for counting how many are below a key: a few are scanned, and each level of a binary
/// search then halves the group that the scan chose.
class Thresholds {
 public:
  struct Level {
    /// The middle threshold of each group, as the bits of a float.
    std::vector<float> bits;
    std::size_t size;
  };

  Thresholds() = default;

  explicit Thresholds(std::span<const std::int32_t> sorted) {
    // A compare costs a fraction of a lookup, so short lists are scanned whole.
    std::size_t group = sorted.size() <= 16 ? 1 : std::bit_ceil(sorted.size() + 1) / 8;
    for (std::size_t i = group - 1; i < sorted.size(); i += group) scanned_.push_back(sorted[i]);
    for (; group > 1; group /= 2) {
      Level level{{}, sorted.size() / group + 1};
      for (std::size_t g = 0; g < level.size || g < register_entries; ++g) {
        const std::size_t middle = g * group + group / 2 - 1;
        level.bits.push_back(std::bit_cast<float>(middle < sorted.size() ? sorted[middle] : INT32_MAX));
      }
      levels_.push_back(std::move(level));
    }
  }

  const std::vector<std::int32_t>& scanned() const { return scanned_; }
  const std::vector<Level>& levels() const { return levels_; }

 private:
  std::vector<std::int32_t> scanned_;
  std::vector<Level> levels_;
};

}  // namespace crowdblend::detail
