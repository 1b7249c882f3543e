// Arithmetic that the C library also offers, but that some platforms' versions round wrongly. Whatever feeds a
// reproducible kernel uses these, or +, -, * and /.
#pragma once

#include <array>
#include <bit>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <utility>

#if defined(__x86_64__) || defined(_M_X64)
#include <emmintrin.h>
#endif

namespace crowdblend::detail {

/// Correctly rounded. MinGW's sqrt goes through the x87 unit and so rounds twice, which harms only a double.
inline double square_root(double value) {
#if defined(__x86_64__) || defined(_M_X64)
  return _mm_cvtsd_f64(_mm_sqrt_pd(_mm_set_sd(value)));
#else
  return std::sqrt(value);
#endif
}

/// The float next to `from` on the side of `to`, or `to` if they are equal. Neither is NaN.
inline float next_float(float from, float to) {
  assert(!std::isnan(from) && !std::isnan(to));
  if (from == to) return to;
  if (from == 0) return std::bit_cast<float>(to > 0 ? 1U : 0x80000001U);
  return std::bit_cast<float>(std::bit_cast<std::int32_t>(from) + ((from < to) == (from > 0) ? 1 : -1));
}

/// Halves go away from 0. For values within ±2^62.
inline std::int64_t nearest_integer(double value) {
  assert(std::abs(value) <= 0x1p62);
  const auto whole = static_cast<std::int64_t>(value);
  const double rest = value - static_cast<double>(whole);
  return whole + (rest >= 0.5 ? 1 : 0) - (rest <= -0.5 ? 1 : 0);
}

/// Two numbers of at most 26 bits each, whose sum is `value` (Veltkamp).
inline std::pair<double, double> halves_of(double value) {
  const double scaled = value * (0x1p27 + 1);
  const double high = scaled - (scaled - value);
  return {high, value - high};
}

/// What rounding takes from a * b (Dekker). Exact unless a partial product overflows or underflows.
inline double product_error(double a, double b) {
  const auto [a_high, a_low] = halves_of(a);
  const auto [b_high, b_low] = halves_of(b);
  return a_high * b_high - a * b + a_high * b_low + a_low * b_high + a_low * b_low;
}

/// atan q is q + q^3 * p(q^2), and these are the terms of p, highest first. For |q| <= 1.001 the relative error is
/// 1.1e-7 before rounding.
inline constexpr std::array<float, 7> arctangent_terms{-0.00480276546f, 0.0246707099f, -0.0601242533f, 0.0996367904f,
                                                       -0.140398682f,   0.199740121f,  -0.333323824f};

}  // namespace crowdblend::detail
