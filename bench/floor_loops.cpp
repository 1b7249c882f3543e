// Compiled once for each instruction set. It shares no inline function with another file.
#include <immintrin.h>

#include "bench/floor.hpp"

namespace crowdblend::bench {
namespace {

#ifdef __AVX512F__
#define CROWDBLEND_FLOOR floor_avx512
using Vector = __m512;
void stream(float* to, Vector value) { _mm512_stream_ps(to, value); }
#else
#define CROWDBLEND_FLOOR floor_avx2
using Vector = __m256;
void stream(float* to, Vector value) { _mm256_stream_ps(to, value); }
#endif

constexpr std::size_t lanes = sizeof(Vector) / sizeof(float);
constexpr std::size_t line = 16;

Vector load(const float* from) { return *reinterpret_cast<const Vector*>(from); }
Vector load_unaligned(const float* from) {
  Vector value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}
void store(float* to, Vector value) { *reinterpret_cast<Vector*>(to) = value; }
void add_to(float* to, Vector value) { store(to, load(to) + value); }

using Store = void (*)(float*, Vector);

/// `Lines` cache lines of each plane in turn, from registers. The first `Updated` planes are added to.
template <std::size_t Updated, std::size_t Lines, Store write>
void write_lines(const FloorPlanes& planes, std::size_t first) {
  constexpr std::size_t vectors = Lines * line / lanes;
  Vector sums[vectors];
#pragma GCC unroll 16
  for (std::size_t v = 0; v < vectors; ++v) {
    sums[v] = load(planes.x + first + v * lanes) + load(planes.y + first + v * lanes);
  }
  // Unrolled, each plane has stores of its own, whose stride the hardware prefetcher can learn.
#pragma GCC unroll 32
  for (std::size_t clip = 0; clip != Updated; ++clip) {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < vectors; ++v)
      add_to(planes.weights + clip * planes.stride + first + v * lanes, sums[v]);
  }
#pragma GCC unroll 16
  for (std::size_t clip = Updated; clip < planes.clips; ++clip) {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < vectors; ++v) write(planes.weights + clip * planes.stride + first + v * lanes, sums[v]);
  }
}

template <std::size_t Updated, std::size_t Lines, Store write>
[[gnu::flatten]] void by_lines(FloorPlanes planes) {
  std::size_t first = 0;
  for (; first + Lines * line <= planes.characters; first += Lines * line) {
    write_lines<Updated, Lines, write>(planes, first);
  }
  for (; first < planes.characters; first += line) write_lines<Updated, 1, write>(planes, first);
}

template <Store write>
void write_run(const FloorPlanes& planes, std::size_t clip, std::size_t first, std::size_t end) {
  float* plane = planes.weights + clip * planes.stride;
#pragma GCC unroll 4
  for (std::size_t i = first; i < end; i += lanes) write(plane + i, load(planes.x + i) + load(planes.y + i));
}

/// Long runs of one plane, from inputs that stay in the first cache.
template <std::size_t Updated>
[[gnu::flatten]] void by_runs(FloorPlanes planes) {
  constexpr std::size_t run = 1024;
  for (std::size_t first = 0; first < planes.characters; first += run) {
    const std::size_t end = first + run < planes.characters ? first + run : planes.characters;
    for (std::size_t clip = 0; clip != Updated; ++clip) write_run<add_to>(planes, clip, first, end);
    for (std::size_t clip = Updated; clip < planes.clips; ++clip) write_run<store>(planes, clip, first, end);
  }
}

/// Stores that go round the caches, and so do not read the lines first.
template <std::size_t Updated>
void streaming(FloorPlanes planes) {
  by_lines<Updated, 4, stream>(planes);
  _mm_sfence();
}

template <std::size_t Pairs>
[[gnu::flatten]] void sum_pairs(FloorPoses poses) {
  for (std::size_t i = 0; i < poses.characters; ++i) {
    const float* frames[Pairs];
    for (std::size_t pair = 0; pair < Pairs; ++pair) frames[pair] = poses.frames[i * Pairs + pair];
    const auto write = [&](std::size_t first) {
      Vector sum{};
      for (const float* frame : frames)
        sum += load_unaligned(frame + first) + load_unaligned(frame + poses.step + first);
      __builtin_memcpy(poses.out + i * poses.floats + first, &sum, sizeof sum);
    };
#pragma GCC unroll 2
    for (std::size_t first = 0; first + lanes < poses.floats; first += lanes) write(first);
    write(poses.floats - lanes);
  }
}

void sum_frames(FloorPoses poses) { poses.pairs == 2 ? sum_pairs<2>(poses) : sum_pairs<4>(poses); }

template <Store write>
[[gnu::flatten]] void fill(float* out, std::size_t floats) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < floats; i += lanes) write(out + i, Vector{} + 1);
  _mm_sfence();
}

}  // namespace

constinit const FloorLoops CROWDBLEND_FLOOR{{{"line", by_lines<0, 1, store>, by_lines<frame_updated_planes, 1, store>},
                                             {"lines", by_lines<0, 4, store>, by_lines<frame_updated_planes, 4, store>},
                                             {"runs", by_runs<0>, by_runs<frame_updated_planes>},
                                             {"streaming", streaming<0>, streaming<frame_updated_planes>}},
                                            sum_frames,
                                            {{"cached", fill<store>}, {"streaming", fill<stream>}}};

}  // namespace crowdblend::bench
