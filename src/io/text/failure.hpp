// How the private readers and writers fail. Public functions turn a Failure into a value with as_result().
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "crowdblend/result.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {

class Failure : public std::runtime_error {
 public:
  /// The message may quote anything from a file: it is made printable.
  Failure(ErrorCode code, const std::string& message) : std::runtime_error(printable(message)), code_(code) {}

  Error error() const { return {code_, what()}; }

 private:
  ErrorCode code_;
};

/// With the message "source:line: cause".
inline Failure failure_at(std::string_view source, std::size_t line, std::string_view cause,
                          ErrorCode code = ErrorCode::bad_data) {
  return {code, std::string(source) + ':' + std::to_string(line) + ": " + std::string(cause)};
}

/// What `work` returns, or the Failure that it throws.
template <class Work>
Result<std::invoke_result_t<Work>> as_result(Work work) {
  try {
    return work();
  } catch (const Failure& failure) {
    return failure.error();
  }
}

/// The value, or a thrown Failure whose message starts with `prefix`.
template <class T, class E>
T value_of(Result<T, E> result, const std::string& prefix = {}) {
  if (result) return std::move(*result);
  const Error& error = result.error();
  throw Failure(error.code, prefix + error.message);
}

}  // namespace crowdblend::io
