// The vector types and shared steps of the xsimd kernels, for the instruction set that the -m flags select.
// Lanes are characters. Everything has internal linkage, so no other file can end up calling it.
#pragma once

// GCC 12 warns about the deliberately undefined vectors in its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include "kernels/xsimd/tables.hpp"

namespace crowdblend::detail::with_xsimd {
namespace {

using Floats = xsimd::batch<float>;
using Ints = xsimd::batch<std::int32_t>;
using Mask = xsimd::batch_bool<float>;
using xsimd::select;

inline constexpr std::size_t lanes = Floats::size;

// xsimd 8.1 has no swizzle by run-time indices, and its fma is not fused on AVX-512.
#ifdef __AVX512F__
inline Floats permute(Floats values, Ints index) { return _mm512_permutexvar_ps(index, values); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
#else
inline Floats permute(Floats values, Ints index) { return _mm256_permutevar8x32_ps(values, index); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return xsimd::fma(a, b, c); }
#endif

struct Points {
  Floats x;
  Floats y;
};

/// The inputs from character `first` on. Invalid ones become (0, 0) and are added to `invalid`.
inline Points load_inputs(const Batch& batch, std::size_t first, std::size_t& invalid) {
  const Floats x = Floats::load_unaligned(batch.x + first);
  const Floats y = Floats::load_unaligned(batch.y + first);
  const Mask valid = (xsimd::abs(x) <= Floats(max_input)) & (xsimd::abs(y) <= Floats(max_input));
  if (xsimd::all(valid)) return {x, y};
  invalid += static_cast<std::size_t>(xsimd::hadd(select(valid, Floats(0.0f), Floats(1.0f))));
  return {select(valid, x, Floats(0.0f)), select(valid, y, Floats(0.0f))};
}

/// Stands in for Planes::operator[], which other files share.
inline float* plane_at(const Planes<float>& planes, std::size_t clip, std::size_t character) {
  return planes.data + static_cast<std::ptrdiff_t>(clip) * planes.stride + character;
}

}  // namespace
}  // namespace crowdblend::detail::with_xsimd
