// Borrowed, strided views of the caller's memory. Strides are in bytes, and nothing needs alignment or padding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <type_traits>

namespace crowdblend {
namespace detail {

template <class T>
T* offset_by(T* pointer, std::size_t steps, std::ptrdiff_t stride) noexcept {
  using Byte = std::conditional_t<std::is_const_v<T>, const char, char>;
  if (pointer == nullptr) return nullptr;
  return reinterpret_cast<T*>(reinterpret_cast<Byte*>(pointer) + static_cast<std::ptrdiff_t>(steps) * stride);
}

template <class From, class To>
inline constexpr bool is_same_or_more_const = std::is_convertible_v<From (*)[], To (*)[]>;

template <class Range, class T>
concept ContiguousOf = requires(Range& range) {
  std::size(range);
  { std::begin(range) } -> std::contiguous_iterator;
  requires is_same_or_more_const<std::remove_pointer_t<decltype(std::data(range))>, T>;
};

}  // namespace detail

/// One value for each character, `stride` bytes apart.
template <class T>
class Strided {
 public:
  Strided() = default;

  /// `stride` may be negative. In an input it may be 0, which gives every character the same value.
  Strided(T* data, std::size_t size, std::ptrdiff_t stride = sizeof(T)) noexcept
      : data_(data), size_(size), stride_(stride) {}

  /// All of a vector, array or span.
  template <detail::ContiguousOf<T> Range>
  Strided(Range&& range) noexcept  // NOLINT(bugprone-forwarding-reference-overload): a Strided is no such range
      : Strided(std::data(range), std::size(range)) {}

  /// One field of each struct in a vector, array or span: `Strided<const float>(agents, &Agent::speed)`.
  template <class Range, class Struct>
  Strided(Range&& structs, std::remove_const_t<T> Struct::*field) noexcept
      : Strided(std::size(structs) == 0 ? nullptr : &(std::data(structs)->*field), std::size(structs),
                sizeof(*std::data(structs))) {}

  operator Strided<const T>() const noexcept requires(!std::is_const_v<T>) { return {data_, size_, stride_}; }

  T* data() const noexcept { return data_; }
  std::size_t size() const noexcept { return size_; }
  std::ptrdiff_t stride() const noexcept { return stride_; }

  /// `character` must be below size().
  T& operator[](std::size_t character) const noexcept { return *detail::offset_by(data_, character, stride_); }

  /// Characters [first, first + count), cut short at the end of the view.
  Strided slice(std::size_t first, std::size_t count) const noexcept {
    if (first >= size_) return {data_, 0, stride_};
    return {detail::offset_by(data_, first, stride_), count < size_ - first ? count : size_ - first, stride_};
  }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::ptrdiff_t stride_ = sizeof(T);
};

/// `columns` values for each character: one for each clip, or one for each active slot.
template <class T>
class Matrix {
 public:
  Matrix() = default;

  /// Column `c` is `first_column` moved by `c * column_stride` bytes.
  Matrix(Strided<T> first_column, std::size_t columns, std::ptrdiff_t column_stride) noexcept
      : first_(first_column), columns_(columns), column_stride_(column_stride) {}

  /// One plane of `size` values after another: the fastest layout. `plane_stride` is in bytes; 0 means no gap.
  static Matrix planes(T* data, std::size_t columns, std::size_t size, std::ptrdiff_t plane_stride = 0) noexcept {
    return {{data, size}, columns, plane_stride != 0 ? plane_stride : static_cast<std::ptrdiff_t>(size * sizeof(T))};
  }

  /// A row for each character, such as an array in an agent struct. `row_stride` is in bytes; 0 means no gap.
  static Matrix rows(T* data, std::size_t columns, std::size_t size, std::ptrdiff_t row_stride = 0) noexcept {
    const auto packed = static_cast<std::ptrdiff_t>(columns * sizeof(T));
    return {{data, size, row_stride != 0 ? row_stride : packed}, columns, sizeof(T)};
  }

  operator Matrix<const T>() const noexcept requires(!std::is_const_v<T>) { return {first_, columns_, column_stride_}; }

  T* data() const noexcept { return first_.data(); }
  /// The number of characters.
  std::size_t size() const noexcept { return first_.size(); }
  std::size_t columns() const noexcept { return columns_; }
  /// Bytes from one character to the next.
  std::ptrdiff_t stride() const noexcept { return first_.stride(); }
  /// Bytes from one column to the next.
  std::ptrdiff_t column_stride() const noexcept { return column_stride_; }

  /// `index` must be below columns().
  Strided<T> column(std::size_t index) const noexcept {
    return {detail::offset_by(data(), index, column_stride_), size(), stride()};
  }

  /// `index` must be below columns(), and `character` below size().
  T& operator()(std::size_t index, std::size_t character) const noexcept { return column(index)[character]; }

  /// Characters [first, first + count), cut short at the end of the view.
  Matrix slice(std::size_t first, std::size_t count) const noexcept {
    return {first_.slice(first, count), columns_, column_stride_};
  }

 private:
  Strided<T> first_;
  std::size_t columns_ = 0;
  std::ptrdiff_t column_stride_ = 0;
};

/// Each character's input, in the units of the clip positions. An input with a component that is NaN, infinite or
/// beyond ±1e12 is invalid: it is counted, and evaluated as (0, 0), which the axes then clamp like any other. A
/// component under 1e-12 may be read as 0.
struct Inputs {
  Strided<const float> x{};
  /// Not read by `linear`, so it may be left empty there.
  Strided<const float> y{};

  Inputs slice(std::size_t first, std::size_t count) const noexcept {
    return {x.slice(first, count), y.slice(first, count)};
  }
};

/// A column for each clip, in the order of the description.
using WeightView = Matrix<float>;

/// Clip positions that differ from character to character: a column for each clip. A character with a coordinate
/// that is not finite or beyond ±1e6 gets 1 on the first clip and is counted as invalid.
struct ClipPositions {
  Matrix<const float> x{};
  Matrix<const float> y{};

  ClipPositions slice(std::size_t first, std::size_t count) const noexcept {
    return {x.slice(first, count), y.slice(first, count)};
  }
};

/// The most slots for active clips.
inline constexpr std::size_t max_active_clips = 8;

/// Each character's heaviest clips, with a column for each of 1 to 8 slots. They come heaviest first, with ties to the
/// lower index, and their weights are renormalised to sum to 1. A spare slot holds clip 0 and weight 0.
/// A weight under 2^-30 counts as 0.
struct ActiveView {
  Matrix<std::uint32_t> clips{};
  Matrix<float> weights{};

  ActiveView slice(std::size_t first, std::size_t count) const noexcept {
    return {clips.slice(first, count), weights.slice(first, count)};
  }
};

/// What to do about the clips that get no slot.
enum class Truncation {
  plain = 0,       ///< Drop them. A clip pops when it swaps rank with the first that is dropped.
  continuous = 1,  ///< First subtract the heaviest dropped weight from those kept, so that a clip leaves at 0.
                   ///< If that leaves nothing, `plain` applies.
};

}  // namespace crowdblend
