#pragma once

#include "crowdblend/result.hpp"
#include "tests/support/catch.hpp"

namespace test {

/// Checks that a call failed with this code, and that its message holds `text`.
template <class Result>
void check_refused(const Result& result, crowdblend::ErrorCode code, std::string_view text) {
  CAPTURE(text);
  REQUIRE_FALSE(result);
  const crowdblend::Error error = result.error();
  CHECK(error.code == code);
  CHECK_THAT(error.message, has_text(text));
}

}  // namespace test
