#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UndefinedBehaviorSanitizer, built with Clang.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${product_packages[@]}" "${test_packages[@]}" clang libclang-rt-dev

# Unoptimised, since Clang takes many minutes to optimise one instrumented kernel. So there are fewer cases, and none of
# the tests that only repeat a call at scale or in another floating-point mode. SSE4 has no code of its own.
configure build/asan -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_PROJECT_crowdblend_INCLUDE="$PWD/cmake/optimise_measuring.cmake" \
  -DCROWDBLEND_BUILD_TESTS=ON -DCROWDBLEND_WERROR=ON -DCROWDBLEND_INSTALL=OFF -DCROWDBLEND_BUILD_SHARED=OFF \
  -DCROWDBLEND_OMIT_TARGETS="$idle_targets+HWY_SSE4" -DCROWDBLEND_PROPERTY_CASES=30 \
  '-DCROWDBLEND_TEST_FILTER=~[heavy]~[host]~[.]' -DCMAKE_C_FLAGS=-fsanitize=address,undefined \
  -DCMAKE_CXX_FLAGS="-gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all"
build build/asan
ctest --test-dir build/asan --output-on-failure --parallel "$cores" --label-exclude optimised
