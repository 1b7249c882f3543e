// Tables laid out so that each lane of a vector can read a different entry.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace crowdblend::detail {

/// The most entries that any target holds in registers. Small tables are padded to this many.
inline constexpr std::size_t register_entries = 64;

/// An integer that rises with the value, and is the same for both zeros.
inline std::int32_t ordered_key(float value) {
  const std::int32_t magnitude = std::bit_cast<std::int32_t>(value) & INT32_MAX;
  return std::bit_cast<std::int32_t>(value) < 0 ? -magnitude : magnitude;
}

/// A field that carries an integer's bits. Kernels only move it, so no floating-point rule applies.
inline float integer_field(std::uint32_t value) { return std::bit_cast<float>(value); }

/// A field that carries up to four clips, a byte each.
inline float clips_field(std::uint32_t a, std::uint32_t b, std::uint32_t c = 0, std::uint32_t d = 0) {
  assert((a | b | c | d) <= 0xFF);
  return integer_field(a | b << 8 | c << 16 | d << 24);
}

/// Rows of up to eight floats. Short tables are read by column from registers, and long ones by row from memory.
class RowTable {
 public:
  static constexpr std::size_t row_size = 8;
  using Fields = std::array<float, row_size>;

  void push_back(const Fields& row) {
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
    Fields fields;
  };

  alignas(64) std::array<std::array<float, register_entries>, row_size> columns_{};
  std::vector<Row> rows_;
};

/// Sorted integers, arranged for counting how many are below a key: seven are scanned, and each level of a binary
/// search then halves the group that the scan chose.
class Thresholds {
 public:
  struct Level {
    /// The middle threshold of each group, as the bits of a float.
    std::vector<float> bits;
    std::size_t size;
  };

  Thresholds() { scanned_.fill(INT32_MAX); }

  explicit Thresholds(std::span<const std::int32_t> sorted) {
    assert(std::is_sorted(sorted.begin(), sorted.end()));
    std::size_t group = std::max<std::size_t>(1, std::bit_ceil(sorted.size() + 1) / (scanned_.size() + 1));
    const auto at = [&](std::size_t i) { return i < sorted.size() ? sorted[i] : INT32_MAX; };
    for (std::size_t i = 0; i < scanned_.size(); ++i) scanned_[i] = at((i + 1) * group - 1);
    for (; group > 1; group /= 2) {
      Level level{{}, sorted.size() / group + 1};
      for (std::size_t g = 0; g < std::max(level.size, register_entries); ++g) {
        level.bits.push_back(std::bit_cast<float>(at(g * group + group / 2 - 1)));
      }
      levels_.push_back(std::move(level));
    }
  }

  const std::array<std::int32_t, 7>& scanned() const { return scanned_; }
  const std::vector<Level>& levels() const { return levels_; }

 private:
  std::array<std::int32_t, 7> scanned_{};
  std::vector<Level> levels_;
};

}  // namespace crowdblend::detail
