// Chooses the Highway targets. Every unit includes this before any Highway header.
#pragma once

// AVX-512 hands some work to AVX2, so omit that only together with it.
#ifndef CROWDBLEND_OMIT_TARGETS
#define CROWDBLEND_OMIT_TARGETS 0
#endif

// What one unit leaves out besides.
#ifndef CROWDBLEND_UNIT_OMITS
#define CROWDBLEND_UNIT_OMITS 0
#endif

// Only those that have a detail::Target. SVE is left out because its vectors cannot be members of a struct.
#define HWY_DISABLED_TARGETS                                                                      \
  (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | CROWDBLEND_NEON | HWY_SCALAR) | (CROWDBLEND_OMIT_TARGETS) | \
   (CROWDBLEND_UNIT_OMITS))
#define HWY_COMPILE_ALL_ATTAINABLE

// The portable kernel is written for single lanes. With Highway's emulated vectors instead, Clang takes over twenty
// times as long to compile it, and its angles are slower.
#undef HWY_BROKEN_EMU128
#define HWY_BROKEN_EMU128 1

// CROWDBLEND_NEON is the target that every AArch64 processor has. Later versions of Highway call it NEON_WITHOUT_AES,
// and which version this is shows only once its header has been read. 32-bit NEON has no true division, and is left
// out.
#if defined(__aarch64__) || defined(_M_ARM64)
#define CROWDBLEND_NEON (HWY_NEON | HWY_NEON_WITHOUT_AES)
#include <hwy/detect_targets.h>
#undef CROWDBLEND_NEON
// For dispatch, Highway would add attributes that GCC does not pass on to the implicit constructors of our structs.
#undef HWY_HAVE_RUNTIME_DISPATCH
#define HWY_HAVE_RUNTIME_DISPATCH 0
#if (CROWDBLEND_OMIT_TARGETS) & HWY_NEON
#define CROWDBLEND_NEON 0
#define CROWDBLEND_CHOOSE_NEON(name) nullptr
#elif defined(HWY_NEON_WITHOUT_AES)
#define CROWDBLEND_NEON HWY_NEON_WITHOUT_AES
#define CROWDBLEND_CHOOSE_NEON HWY_CHOOSE_NEON_WITHOUT_AES
#else
#define CROWDBLEND_NEON HWY_NEON
#define CROWDBLEND_CHOOSE_NEON HWY_CHOOSE_NEON
#endif
#else
#define CROWDBLEND_NEON 0
#define CROWDBLEND_CHOOSE_NEON(name) nullptr
#endif

/// The initialiser of a PerTarget, from an object that each target's namespace defines.
#define CROWDBLEND_PER_TARGET(name)                                                                    \
  {                                                                                                    \
    HWY_CHOOSE_AVX3(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_SSE4(name), CROWDBLEND_CHOOSE_NEON(name), \
        HWY_CHOOSE_FALLBACK(name)                                                                      \
  }
