// Medians and other quantiles.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace crowdblend::io {

/// The value that `share` of the values lie below: the nearest by rank, or the higher of two. There is at least one
/// value, and none is NaN.
template <class Number>
Number quantile(std::vector<Number> values, double share) {
  const auto nth =
      values.begin() + static_cast<std::ptrdiff_t>(std::round(share * static_cast<double>(values.size() - 1)));
  std::ranges::nth_element(values, nth);
  return *nth;
}

}  // namespace crowdblend::io
