// The one way from the caller's views, of any layout and length, to the dense and padded planes that kernels need.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <span>

#include "crowdblend/views.hpp"
#include "kernels/kernel.hpp"

namespace crowdblend::detail {

/// `block` is a power of two.
inline std::size_t round_up(std::size_t count, std::size_t block) {
  assert(std::has_single_bit(block));
  return (count + block - 1) & ~(block - 1);
}

/// How many characters to take next, of `left`: at most `limit`, and whole blocks until only a part of one is left.
inline std::size_t next_run(std::size_t left, std::size_t limit, std::size_t block) {
  assert(std::has_single_bit(block) && limit >= block);
  return left < block ? left : std::min(left, limit) & ~(block - 1);
}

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

/// The planes mean something only if is_dense().
template <class T>
Planes<T> as_planes(const Matrix<T>& view) {
  return {view.data(), view.column_stride() >> 2};
}

/// Planes that hold clips' indices. Copies move bits and never look at them, so one type serves for both.
inline Planes<std::uint32_t> as_clips(Planes<float> planes) {
  return {reinterpret_cast<std::uint32_t*>(planes.data), planes.stride};
}

/// Copies a view to a plane. Doubles are rounded, and one beyond a float's range becomes an invalid input.
void copy_to_plane(Strided<const float> from, float* to);
void copy_to_plane(Strided<const double> from, float* to);

/// Characters of a view that a kernel takes together, followed by zeros up to `padded`.
struct Run {
  std::size_t first;
  std::size_t count;
  std::size_t padded;
};

/// One view of a call, as planes of 4-byte values.
class Operand {
 public:
  /// `work` planes are no view of the caller's, and only last for one run.
  enum class Use { read, write, update, work };

  template <class T>
  Operand(const Matrix<T>& view, Use use)
      // The kernels and copies never write to a view that is only read.
      : view_({reinterpret_cast<float*>(const_cast<std::remove_const_t<T>*>(view.data())), view.size(), view.stride()},
              view.columns(), view.column_stride()),
        use_(use),
        doubles_(sizeof(T) == sizeof(double)) {}

  template <class T>
  Operand(Strided<T> view, Use use) : Operand(Matrix<T>(view, 1, 0), use) {}

  static Operand work_planes(std::size_t columns) { return {Matrix<float>({nullptr, 0, 0}, columns, 0), Use::work}; }

  std::size_t columns() const { return view_.columns(); }
  bool in_place() const { return columns() == 0 || (!doubles_ && is_dense(view_)); }
  Planes<float> planes() const { return as_planes(view_); }

  /// Planes for a run: the view's own if possible, else in `scratch`, which moves on.
  Planes<float> open(const LayoutKernels& layouts, const Run& run, float*& scratch) const {
    assert(run.count <= run.padded);
    assert(use_ == Use::work || columns() == 0 || run.first + run.count <= view_.size());
    if (columns() == 0) return {};
    if (in_place() && run.count == run.padded) return planes().from(run.first);
    const Planes<float> copy{scratch, static_cast<std::ptrdiff_t>(run.padded)};
    scratch += columns() * run.padded;
    if (use_ == Use::read || use_ == Use::update) copy_in(layouts, run, copy);
    return copy;
  }

  /// Copies what open() returned back to the view, if needed.
  void close(const LayoutKernels& layouts, const Run& run, Planes<float> opened) const {
    const bool written = (use_ == Use::write || use_ == Use::update) && columns() > 0;
    if (written && !(in_place() && run.count == run.padded)) copy_out(layouts, run, opened);
  }

 private:
  void copy_in(const LayoutKernels& layouts, const Run& run, Planes<float> to) const;
  void copy_out(const LayoutKernels& layouts, const Run& run, Planes<const float> from) const;

  Matrix<float> view_;
  Use use_;
  bool doubles_;
};

/// Calls `kernel(planes, count)` over characters [first, end), with copies in `Floats` of stack. Never inlined, so that
/// only the calls that need this frame have it.
template <std::size_t Floats, std::size_t N, class Kernel>
CROWDBLEND_NOINLINE std::size_t over_copies(const LayoutKernels& layouts, std::size_t first, std::size_t end,
                                            std::size_t block, std::size_t copied_columns,
                                            const std::array<Operand, N>& operands, const Kernel& kernel) {
  alignas(64) float scratch[Floats];
  const std::size_t limit = std::min(copied_run, Floats / std::max<std::size_t>(copied_columns, 1));
  std::size_t sum = 0;
  while (first < end) {
    const std::size_t count = next_run(end - first, limit, block);
    const Run run{first, count, round_up(count, block)};
    std::array<Planes<float>, N> planes;
    float* unused = scratch;
    for (std::size_t i = 0; i < N; ++i) planes[i] = operands[i].open(layouts, run, unused);
    assert(unused <= scratch + Floats);
    sum += kernel(planes, run.padded);
    for (std::size_t i = 0; i < N; ++i) operands[i].close(layouts, run, planes[i]);
    first += count;
  }
  return sum;
}

/// Calls `kernel(planes, count)` over `size` characters, with planes for each operand and a count that is a multiple
/// of `block`, and sums what it returns. Unless all is in place and whole, a block of all the operands' columns must
/// fit in copy_floats(max_clips).
template <std::size_t N, class Kernel>
std::size_t over_planes(const LayoutKernels& layouts, std::size_t size, std::size_t block,
                        const std::array<Operand, N>& operands, const Kernel& kernel) {
  std::array<Planes<float>, N> planes;
  std::size_t columns = 0;
  std::size_t copied_columns = 0;
  for (std::size_t i = 0; i < N; ++i) {
    planes[i] = operands[i].planes();
    columns += operands[i].columns();
    if (!operands[i].in_place()) copied_columns += operands[i].columns();
  }
  const std::size_t done = copied_columns == 0 ? size & ~(block - 1) : 0;
  const std::size_t sum = done > 0 ? kernel(planes, done) : 0;
  if (done == size) return sum;
  assert(columns * block <= copy_floats(max_clips));
  // A last, partial block is copied whatever its layout.
  const auto rest = columns * block <= copy_floats(few_clips) ? over_copies<copy_floats(few_clips), N, Kernel>
                                                              : over_copies<copy_floats(max_clips), N, Kernel>;
  return sum + rest(layouts, done, size, block, copied_columns, operands, kernel);
}

}  // namespace crowdblend::detail
