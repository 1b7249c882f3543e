// How the program ends on a fault that is not one of usage.
#pragma once

#include <exception>

namespace crowdblend::cli {

/// The exit status for bad input, and for a lack of memory or threads.
inline constexpr int failed = 1;

/// One line on standard error. Needs no memory to say that there is none.
void report_failure(const std::exception& error) noexcept;

/// An exception cannot reach main() from one of TBB's threads, or through a `noexcept` function. This makes such a one
/// end the program as any other does: with its report, the status `failed`, and no temporary file.
void report_uncaught_failures();

}  // namespace crowdblend::cli
