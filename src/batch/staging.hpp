// Copying between the caller's views and the dense, padded planes that kernels need.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>

#include "crowdblend/views.hpp"
#include "kernels/kernel.hpp"

namespace crowdblend::detail {

/// The most characters staged at once. Each run costs about 150 cycles, and its inputs take 8 bytes of stack each.
inline constexpr std::size_t max_staged = 512;

inline std::size_t round_up(std::size_t count, std::size_t block) { return (count + block - 1) & ~(block - 1); }

/// Whether a pointer and a stride step over whole, aligned values.
template <class T>
bool is_aligned(T* data, std::ptrdiff_t stride) {
  return (reinterpret_cast<std::uintptr_t>(data) | static_cast<std::uintptr_t>(stride)) % sizeof(T) == 0;
}

/// Whether a kernel can use the view in place.
template <class T>
bool is_dense(Strided<T> view) {
  return view.stride() == sizeof(T) && is_aligned(view.data(), 0);
}

template <class T>
bool is_dense(const Matrix<T>& view) {
  return view.stride() == sizeof(T) && is_aligned(view.data(), view.column_stride());
}

/// Only if is_dense().
template <class T>
Planes<T> as_planes(const Matrix<T>& view) {
  return {view.data(), view.column_stride() / static_cast<std::ptrdiff_t>(sizeof(T))};
}

/// Copies the view to `to`, followed by zeros up to `padded` values.
template <class T>
void gather(Strided<const T> from, std::size_t padded, T* to) {
  if (from.stride() == sizeof(T)) {
    std::memcpy(to, static_cast<const void*>(from.data()), from.size() * sizeof(T));
  } else {
    const auto* bytes = reinterpret_cast<const char*>(from.data());
    const std::size_t size = from.size();
#pragma GCC unroll 4
    for (std::size_t i = 0; i < size; ++i) {
      std::memcpy(to + i, bytes + static_cast<std::ptrdiff_t>(i) * from.stride(), sizeof(T));
    }
  }
  std::fill(to + from.size(), to + padded, T{});
}

/// The view in place if it is dense and whole, else a padded copy in `scratch`.
const float* stage(Strided<const float> from, std::size_t padded, float* scratch);
Planes<const float> stage(const Matrix<const float>& from, std::size_t padded, float* scratch);

/// Room for a run of staged inputs.
struct InputScratch {
  alignas(64) float x[max_staged];
  alignas(64) float y[max_staged];
};

Batch stage(const LayoutKernels& layouts, const Inputs& from, std::size_t padded, InputScratch& scratch);

/// Copies planes to a view of any layout.
void scatter(const LayoutKernels& layouts, Planes<const float> from, const Matrix<float>& to);
void scatter(const LayoutKernels& layouts, Planes<const std::uint32_t> from, const Matrix<std::uint32_t>& to);

/// How many characters to take next, of `left`: at most `limit`, and whole blocks until only a part of one is left.
inline std::size_t next_run(std::size_t left, std::size_t limit, std::size_t block) {
  return left < block ? left : std::min(left, limit) & ~(block - 1);
}

/// Floats of stack that serve most spaces.
inline constexpr std::size_t small_scratch = 4096;

template <std::size_t Floats, class Work>
[[gnu::noinline]] std::size_t with_scratch_of(const Work& work) {
  alignas(64) float scratch[Floats];
  return work(std::span<float>(scratch));
}

/// Calls `work` with stack scratch of at least `needed` floats, which is at most 16,384. Most spaces need little, so
/// the large frame is entered only by those that do.
template <class Work>
std::size_t with_scratch(std::size_t needed, const Work& work) {
  return needed <= small_scratch ? with_scratch_of<small_scratch>(work) : with_scratch_of<max_clips * max_block>(work);
}

/// Calls `step(first, count, padded, scratch)` over [0, size), with `planes * padded` floats of scratch.
template <class Step>
std::size_t in_staged_runs(std::size_t size, std::size_t block, std::size_t planes, const Step& step) {
  return with_scratch(planes * block, [&](std::span<float> scratch) {
    const std::size_t limit = std::min(max_staged, scratch.size() / planes);
    std::size_t invalid = 0;
    for (std::size_t first = 0, count = 0; first < size; first += count) {
      count = next_run(size - first, limit, block);
      invalid += step(first, count, round_up(count, block), scratch.data());
    }
    return invalid;
  });
}

}  // namespace crowdblend::detail
