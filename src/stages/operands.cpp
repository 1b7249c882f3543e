#include "src/stages/operands.hpp"

#include <cmath>
#include <limits>

namespace crowdblend::detail {

void narrow(Strided<const double> from, float* to) {
  const auto* bytes = reinterpret_cast<const char*>(from.data());
  for (std::size_t i = 0; i < from.size(); ++i) {
    double value = 0;
    std::memcpy(&value, bytes + static_cast<std::ptrdiff_t>(i) * from.stride(), sizeof value);
    to[i] = std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value)
                                                                 : std::numeric_limits<float>::infinity();
  }
}

Planes<float> Operand::open(std::size_t first, std::size_t count, std::size_t padded, float*& scratch) const {
  const Matrix<float> part = view_.slice(first, count);
  if (in_place() && count == padded) return as_planes(part);
  const Planes<float> staged{scratch, static_cast<std::ptrdiff_t>(padded)};
  scratch += columns() * padded;
  if (doubles_) {
    narrow({reinterpret_cast<const double*>(part.data()), count, part.stride()}, staged.data);
    std::fill(staged.data + count, staged.data + padded, 0.0f);
  } else if (use_ != Use::write) {
    for (std::size_t column = 0; column < columns(); ++column)
      gather<float>(part.column(column), padded, staged[column]);
  }
  return staged;
}

void Operand::close(const LayoutKernels& layouts, std::size_t first, std::size_t count, Planes<float> planes) const {
  const Matrix<float> part = view_.slice(first, count);
  if (use_ != Use::read && columns() > 0 && planes.data != part.data()) scatter(layouts, planes, part);
}

}  // namespace crowdblend::detail
