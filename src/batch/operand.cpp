#include "src/batch/operand.hpp"

#include <cmath>
#include <cstring>
#include <limits>

namespace crowdblend::detail {
namespace {

/// Views need not be aligned.
template <class T>
const char* bytes_at(Strided<const T> view, std::size_t index) {
  return reinterpret_cast<const char*>(view.data()) + static_cast<std::ptrdiff_t>(index) * view.stride();
}

void copy_from_plane(const float* from, Strided<float> to) {
  auto* bytes = reinterpret_cast<char*>(to.data());
  for (std::size_t i = 0; i < to.size(); ++i) {
    std::memcpy(bytes + static_cast<std::ptrdiff_t>(i) * to.stride(), from + i, sizeof(float));
  }
}

bool is_packed_pairs(const Matrix<float>& view) {
  return view.columns() == 2 && view.column_stride() == sizeof(float) && view.stride() == 2 * sizeof(float) &&
         is_aligned(view.data(), 0);
}

}  // namespace

void copy_to_plane(Strided<const float> from, float* to) {
  const std::size_t size = from.size();
  if (from.stride() == sizeof(float)) {
    std::memcpy(to, bytes_at(from, 0), size * sizeof(float));
    return;
  }
  CROWDBLEND_UNROLL(4)
  for (std::size_t i = 0; i < size; ++i) std::memcpy(to + i, bytes_at(from, i), sizeof(float));
}

void copy_to_plane(Strided<const double> from, float* to) {
  for (std::size_t i = 0; i < from.size(); ++i) {
    double value = 0;
    std::memcpy(&value, bytes_at(from, i), sizeof value);
    to[i] = std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value)
                                                                 : std::numeric_limits<float>::infinity();
  }
}

void Operand::copy_in(const LayoutKernels& layouts, const Run& run, Planes<float> to) const {
  const Matrix<float> part = view_.slice(run.first, run.count);
  if (doubles_) {
    copy_to_plane(Strided(reinterpret_cast<const double*>(part.data()), run.count, part.stride()), to.data);
  } else if (is_packed_pairs(part)) {
    layouts.split_pairs(part.data(), run.count, to[0], to[1]);
  } else {
    for (std::size_t column = 0; column < columns(); ++column) copy_to_plane(part.column(column), to[column]);
  }
  if (run.count == run.padded) return;
  for (std::size_t column = 0; column < columns(); ++column)
    std::fill(to[column] + run.count, to[column] + run.padded, 0.0f);
}

void Operand::copy_out(const LayoutKernels& layouts, const Run& run, Planes<const float> from) const {
  const Matrix<float> to = view_.slice(run.first, run.count);
  if (is_dense(to)) return layouts.copy_planes(from, columns(), run.count, as_planes(to));
  if (to.column_stride() == sizeof(float) && is_aligned(to.data(), to.stride())) {
    return layouts.write_rows(from, columns(), run.count, to.data(), to.stride() / std::ptrdiff_t{sizeof(float)});
  }
  for (std::size_t column = 0; column < columns(); ++column) copy_from_plane(from[column], to.column(column));
}

}  // namespace crowdblend::detail
