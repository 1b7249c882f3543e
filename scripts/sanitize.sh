#!/usr/bin/env bash
# Runs the tests under the sanitizers, built with Clang.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${product_packages[@]}" "${test_packages[@]}" librecast-dev clang libclang-rt-dev
with_clang=(-DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None -DCROWDBLEND_BUILD_TESTS=ON
  -DCROWDBLEND_WERROR=ON -DCROWDBLEND_INSTALL=OFF -DCROWDBLEND_BUILD_SHARED=OFF)

# Unoptimised, so with fewer cases, and without the tests that only repeat a call at scale.
configure build/asan "${with_clang[@]}" -DCROWDBLEND_PROPERTY_CASES=30 '-DCROWDBLEND_TEST_FILTER=~[heavy]~[.]' \
  -DCROWDBLEND_DETOUR_EXAMPLE=ON -DCMAKE_C_FLAGS=-fsanitize=address,undefined \
  -DCMAKE_CXX_FLAGS="-gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all"
build build/asan
ctest --test-dir build/asan --output-on-failure --parallel "$cores" --label-exclude optimised

# Without TBB, since the system's is not instrumented and so seems to race. Optimised, so that this also holds Clang's
# code to the pinned hash.
configure build/tsan "${with_clang[@]}" -DCROWDBLEND_WITH_TBB=OFF -DCROWDBLEND_WITH_XSIMD=OFF -DCROWDBLEND_BUILD_IO=OFF \
  -DCROWDBLEND_OMIT_TARGETS=HWY_SSE4 -DCMAKE_CXX_FLAGS="-O2 -gline-tables-only -fsanitize=thread"
build build/tsan same_bits_tests
ctest --test-dir build/tsan --output-on-failure --no-tests=error --tests-regex same_bits
