// Running a stage kernel over views of any layout and length.
#pragma once

#include <array>

#include "kernels/stages.hpp"
#include "src/batch/staging.hpp"

namespace crowdblend::detail {

/// One view of a stage's call, as planes of 4-byte values.
class Operand {
 public:
  enum class Use { read, write, update };

  template <class T>
  Operand(const Matrix<T>& view, Use use)
      // The kernels and copies never write to a view that is only read.
      : view_({reinterpret_cast<float*>(const_cast<std::remove_const_t<T>*>(view.data())), view.size(), view.stride()},
              view.columns(), view.column_stride()),
        use_(use),
        doubles_(sizeof(T) == sizeof(double)) {}

  template <class T>
  Operand(Strided<T> view, Use use) : Operand(Matrix<T>(view, 1, 0), use) {}

  std::size_t columns() const { return view_.columns(); }
  bool in_place() const { return columns() == 0 || (!doubles_ && is_dense(view_)); }
  Planes<float> planes() const { return as_planes(view_); }

  /// Planes for `count` characters from `first`: the view's own if possible, else in `scratch`, which moves on.
  Planes<float> open(std::size_t first, std::size_t count, std::size_t padded, float*& scratch) const;
  /// Copies what open() returned back to the view, if needed.
  void close(const LayoutKernels& layouts, std::size_t first, std::size_t count, Planes<float> planes) const;

 private:
  Matrix<float> view_;
  Use use_;
  bool doubles_;
};

/// Calls `kernel(planes, count)` over all characters, with planes for each operand, and sums what it returns. Unless
/// all is in place and whole, the operands have at most 1,024 columns together.
template <std::size_t N, class Kernel>
std::size_t run_stage(const LayoutKernels& layouts, std::size_t size, const std::array<Operand, N>& operands,
                      const Kernel& kernel) {
  std::array<Planes<float>, N> planes;
  std::size_t columns = 0;
  std::size_t whole = size & ~(stage_block - 1);
  for (std::size_t i = 0; i < N; ++i) {
    planes[i] = operands[i].planes();
    columns += operands[i].columns();
    if (!operands[i].in_place()) whole = 0;
  }
  const std::size_t sum = whole > 0 ? kernel(planes, whole) : 0;
  if (whole == size) return sum;
  return sum + in_staged_runs(size - whole, stage_block, columns,
                              [&](std::size_t first, std::size_t count, std::size_t padded, float* scratch) {
                                for (std::size_t i = 0; i < N; ++i)
                                  planes[i] = operands[i].open(whole + first, count, padded, scratch);
                                const std::size_t part = kernel(planes, padded);
                                for (std::size_t i = 0; i < N; ++i)
                                  operands[i].close(layouts, whole + first, count, planes[i]);
                                return part;
                              });
}

/// Rounds to float. A double beyond a float's range becomes an invalid input.
void narrow(Strided<const double> from, float* to);

}  // namespace crowdblend::detail
