// Errors as values. Nothing in crowdblend throws, except std::bad_alloc from functions that allocate.
#pragma once

#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <iosfwd>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>

#include "crowdblend/version.h"

namespace crowdblend {

/// The kind of a failure. The numbers are stable, and later releases may add more.
enum class ErrorCode {
  invalid_argument = 1,  ///< A value is outside its stated range, or a view is malformed.
  size_mismatch = 2,     ///< Views disagree with each other or with the space.
  invalid_space = 3,     ///< The description cannot be built.
  limit_exceeded = 4,    ///< A stated limit was passed.
  unsupported = 5,       ///< The kernel or algorithm does not offer this.
  not_found = 6,         ///< No kernel, parameter or tree has that name.
  stale_handle = 7,      ///< The character is not in the crowd.
  bad_data = 8,          ///< A file or snapshot is malformed, or made for something else.
  io_failure = 9,        ///< A file could not be read or written.
};

/// A failure of a function that may allocate.
struct Error {
  ErrorCode code = ErrorCode::invalid_argument;
  /// One line of UTF-8: the cause, the place and, where there is one, the remedy.
  std::string message{};
};

/// A short text held in place.
class InlineText {
 public:
  /// Keeps the first 159 bytes of `text`.
  explicit InlineText(std::string_view text) noexcept { chars_[text.copy(chars_, sizeof chars_ - 1)] = '\0'; }

  const char* c_str() const noexcept { return chars_; }
  operator std::string_view() const noexcept { return chars_; }
  operator std::string() const { return chars_; }

  /// A template, so that only those who stream need <ostream>.
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, const InlineText& text) {
    return out << text.c_str();
  }

 private:
  char chars_[160];
};

/// A failure of a function that promises not to allocate. The call has changed nothing.
struct CallError {
  ErrorCode code;
  InlineText message;

  operator Error() const { return {code, message.c_str()}; }
};

/// A `T` or the reason why there is none. Reading the side that is absent aborts, in release builds too, after
/// printing the reason to standard error.
template <class T, class E = Error>
class Result {
 public:
  Result(T value) : state_(std::in_place_index<0>, std::move(value)) {}
  Result(E error) : state_(std::in_place_index<1>, std::move(error)) {}
  Result(const CallError& error) requires std::is_same_v<E, Error> : state_(std::in_place_index<1>, error) {}

  explicit operator bool() const noexcept { return state_.index() == 0; }

  T& operator*() & noexcept { return present(std::get_if<0>(&state_)); }
  const T& operator*() const& noexcept { return present(std::get_if<0>(&state_)); }
  T operator*() && { return std::move(**this); }
  T* operator->() noexcept { return &**this; }
  const T* operator->() const noexcept { return &**this; }

  const E& error() const noexcept { return present(std::get_if<1>(&state_)); }

 private:
  template <class Side>
  Side& present(Side* side) const noexcept {
    if (side == nullptr) abort_with_reason();
    return *side;
  }

  [[noreturn]] void abort_with_reason() const noexcept {
    const E* failure = std::get_if<1>(&state_);
    if (failure == nullptr) {
      std::fputs("crowdblend: read the error of a Result that succeeded\n", stderr);
    } else if constexpr (std::is_same_v<E, Error> || std::is_same_v<E, CallError>) {
      std::fprintf(stderr, "crowdblend: read the value of a Result that failed: %s\n", failure->message.c_str());
    }
    std::fflush(stderr);
    std::abort();
  }

  std::variant<T, E> state_;
};

/// The value of a function that has nothing to return but success.
struct Done {};

/// The result of a function that never allocates.
template <class T = Done>
using CallResult = Result<T, CallError>;

}  // namespace crowdblend
