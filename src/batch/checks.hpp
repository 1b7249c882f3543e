// The checks of a call's arguments. None allocates.
#pragma once

#include <cassert>
#include <cstddef>

#include "crowdblend/result.hpp"
#include "crowdblend/views.hpp"
#include "kernels/compiler.hpp"

namespace crowdblend::detail {

/// An error with a printf-style message.
CROWDBLEND_COLD CROWDBLEND_PRINTF(2) CallError call_error(ErrorCode code, const char* format, ...) noexcept;

inline CallResult<> check(Truncation truncation) noexcept {
  if (truncation == Truncation::plain || truncation == Truncation::continuous) return Done{};
  return call_error(ErrorCode::invalid_argument, "truncation is %d, which is no Truncation",
                    static_cast<int>(truncation));
}

/// Checks views one after another, and keeps the first fault. Messages call a view by `name`.
class ViewCheck {
 public:
  /// `size` is the number of characters that every view must have, and `source` names where it came from.
  ViewCheck(std::size_t size, const char* source) noexcept : size_(size), source_(source) {}

  template <class T>
  void input(const char* name, Strided<T> view) noexcept {
    if (view.size() != size_ || (view.data() == nullptr && size_ != 0)) refuse_extent(name, view.size());
  }

  template <class T>
  void input(const char* name, const Matrix<T>& view, std::size_t columns) noexcept {
    if (view.columns() != columns) refuse_columns(name, view.columns(), columns);
    input(name, view.column(0));
  }

  template <class T>
  void output(const char* name, Strided<T> view) noexcept {
    output(name, Matrix<T>(view, 1, 0), 1);
  }

  template <class T>
  void output(const char* name, const Matrix<T>& view, std::size_t columns) noexcept {
    input(name, view, columns);
    const std::size_t across = magnitude(view.column_stride());
    const std::size_t down = magnitude(view.stride());
    const bool as_planes =
        (size_ <= 1 || down >= sizeof(T)) && (columns <= 1 || across >= (size_ - 1) * down + sizeof(T));
    const bool as_rows = across >= sizeof(T) && down >= (columns - 1) * across + sizeof(T);
    if (size_ != 0 && !as_planes && !as_rows) refuse_overlap(name, view.stride(), view.column_stride());
  }

  void slots(const char* name, std::size_t count) noexcept {
    if (count >= 1 && count <= max_active_clips) return;
    refuse(call_error(ErrorCode::invalid_argument, "%s has %zu slots; there must be 1 to 8", name, count));
  }

  void output(const ActiveView& active) noexcept {
    slots("active.clips", active.clips.columns());
    output("active.clips", active.clips, active.clips.columns());
    output("active.weights", active.weights, active.clips.columns());
  }

  std::size_t size() const noexcept { return size_; }
  bool failed() const noexcept { return failed_; }
  /// Only if failed().
  CallError error() const noexcept {
    assert(failed_);
    return error_;
  }

 private:
  static std::size_t magnitude(std::ptrdiff_t stride) noexcept {
    return stride < 0 ? 0 - static_cast<std::size_t>(stride) : static_cast<std::size_t>(stride);
  }

  CROWDBLEND_COLD void refuse_extent(const char* name, std::size_t size) noexcept;
  CROWDBLEND_COLD void refuse_columns(const char* name, std::size_t columns, std::size_t wanted) noexcept;
  CROWDBLEND_COLD void refuse_overlap(const char* name, std::ptrdiff_t stride, std::ptrdiff_t column_stride) noexcept;
  void refuse(const CallError& error) noexcept;

  std::size_t size_;
  const char* source_;
  bool failed_ = false;
  CallError error_{ErrorCode::invalid_argument, InlineText("")};
};

}  // namespace crowdblend::detail
