#!/usr/bin/env bash
# Builds the library, the readers and the program with Clang 19 and libc++, and runs them under ThreadSanitizer.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${product_packages[@]}" "${test_packages[@]}" clang-19 libc++-19-dev libc++abi-19-dev libclang-rt-19-dev \
  libfast-float-dev libstb-dev
with_libcxx=(-DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19)
flags="-stdlib=libc++"

# Debian's binaries of these are for libstdc++.
prefix=build/libcxx-packages
install_from_source $prefix fmtlib "${with_libcxx[@]}" -DCMAKE_CXX_FLAGS="$flags -w" -DFMT_TEST=OFF -DFMT_DOC=OFF
install_from_source $prefix yaml-cpp "${with_libcxx[@]}" -DCMAKE_CXX_FLAGS="$flags -w" -DCMAKE_UNITY_BUILD=ON \
  -DYAML_CPP_BUILD_TESTS=OFF -DYAML_CPP_BUILD_TOOLS=OFF
install_from_source $prefix tinygltf "${with_libcxx[@]}" -DCMAKE_CXX_FLAGS="$flags -w" \
  -DTINYGLTF_BUILD_LOADER_EXAMPLE=OFF

# Without TBB, since the system's is not instrumented and so seems to race; the parallel calls run on a pool of
# std::thread instead. The core is optimised, so that this also holds Clang's code to the pinned hash.
configure build/libcxx "${with_libcxx[@]}" -DCMAKE_CXX_FLAGS="$flags -gline-tables-only -fsanitize=thread" \
  -DCMAKE_BUILD_TYPE=None -DCMAKE_PROJECT_crowdblend_INCLUDE="$PWD/cmake/optimise_core.cmake" \
  -DCMAKE_PREFIX_PATH="$PWD/$prefix" -DCROWDBLEND_BUILD_TESTS=ON -DCROWDBLEND_WERROR=ON -DCROWDBLEND_INSTALL=OFF \
  -DCROWDBLEND_BUILD_SHARED=OFF -DCROWDBLEND_WITH_TBB=OFF -DCROWDBLEND_WITH_XSIMD=OFF \
  -DCROWDBLEND_OMIT_TARGETS="$idle_targets+HWY_SSE4"
build build/libcxx same_bits_tests io_tests crowdblend_cli doc_tutorial host_threads
ctest --test-dir build/libcxx --output-on-failure --parallel "$cores" --no-tests=error \
  --tests-regex '^(same_bits_tests|io_tests|doc_commands|host_threads)$'
