#include "src/batch/checks.hpp"

#include <cstdarg>
#include <cstdio>

namespace crowdblend::detail {

CallError call_error(ErrorCode code, const char* format, ...) noexcept {
  char text[sizeof(InlineText)];
  std::va_list values;
  va_start(values, format);
  std::vsnprintf(text, sizeof text, format, values);
  va_end(values);
  return {code, InlineText(text)};
}

void ViewCheck::refuse_extent(const char* name, std::size_t size) noexcept {
  if (size == size_) return refuse(call_error(ErrorCode::invalid_argument, "%s is a null pointer", name));
  refuse(call_error(ErrorCode::size_mismatch, "%s has %zu characters but %s has %zu", name, size, source_, size_));
}

void ViewCheck::refuse_columns(const char* name, std::size_t columns, std::size_t wanted) noexcept {
  refuse(call_error(ErrorCode::size_mismatch, "%s has %zu columns but needs %zu", name, columns, wanted));
}

void ViewCheck::refuse_overlap(const char* name, std::ptrdiff_t stride, std::ptrdiff_t column_stride) noexcept {
  refuse(call_error(ErrorCode::invalid_argument,
                    "%s overlaps itself, with characters %td and columns %td bytes apart; strides are in bytes", name,
                    stride, column_stride));
}

void ViewCheck::refuse(const CallError& error) noexcept {
  if (!failed_) error_ = error;
  failed_ = true;
}

}  // namespace crowdblend::detail
