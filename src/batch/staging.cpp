#include "src/batch/staging.hpp"

namespace crowdblend::detail {
namespace {

bool is_packed_pairs(const Inputs& inputs) {
  constexpr std::ptrdiff_t pair = 2 * sizeof(float);
  return inputs.x.stride() == pair && inputs.y.stride() == pair && is_aligned(inputs.x.data(), 0) &&
         inputs.y.data() == inputs.x.data() + 1;
}

void scatter_column(const float* from, Strided<float> to) {
  auto* bytes = reinterpret_cast<char*>(to.data());
  for (std::size_t i = 0; i < to.size(); ++i) {
    std::memcpy(bytes + static_cast<std::ptrdiff_t>(i) * to.stride(), from + i, sizeof(float));
  }
}

}  // namespace

const float* stage(Strided<const float> from, std::size_t padded, float* scratch) {
  if (is_dense(from) && from.size() == padded) return from.data();
  gather(from, padded, scratch);
  return scratch;
}

Planes<const float> stage(const Matrix<const float>& from, std::size_t padded, float* scratch) {
  if (is_dense(from) && from.size() == padded) return as_planes(from);
  const Planes<float> planes{scratch, static_cast<std::ptrdiff_t>(padded)};
  for (std::size_t column = 0; column < from.columns(); ++column) gather(from.column(column), padded, planes[column]);
  return planes;
}

Batch stage(const LayoutKernels& layouts, const Inputs& from, std::size_t padded, InputScratch& scratch) {
  if (is_packed_pairs(from) && from.x.size() == padded) {
    layouts.split_pairs(from.x.data(), padded, scratch.x, scratch.y);
    return {scratch.x, scratch.y, padded};
  }
  return {stage(from.x, padded, scratch.x), stage(from.y, padded, scratch.y), padded};
}

void scatter(const LayoutKernels& layouts, Planes<const float> from, const Matrix<float>& to) {
  if (is_dense(to)) return layouts.copy_planes(from, to.columns(), to.size(), as_planes(to));
  if (to.column_stride() == sizeof(float) && is_aligned(to.data(), to.stride())) {
    layouts.write_rows(from, to.columns(), to.size(), to.data(), to.stride() / std::ptrdiff_t{sizeof(float)});
    return;
  }
  for (std::size_t column = 0; column < to.columns(); ++column) scatter_column(from[column], to.column(column));
}

// The copies move bits and never look at them, so one set serves both types.
void scatter(const LayoutKernels& layouts, Planes<const std::uint32_t> from, const Matrix<std::uint32_t>& to) {
  scatter(
      layouts, {reinterpret_cast<const float*>(from.data), from.stride},
      Matrix<float>({reinterpret_cast<float*>(to.data()), to.size(), to.stride()}, to.columns(), to.column_stride()));
}

}  // namespace crowdblend::detail
