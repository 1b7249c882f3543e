#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UndefinedBehaviorSanitizer, built with Clang.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${product_packages[@]}" python3 catch2 librapidcheck-dev librecast-dev clang libclang-rt-dev
configure build/asan -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None -DCROWDBLEND_BUILD_TESTS=ON \
  -DCROWDBLEND_WERROR=ON -DCROWDBLEND_INSTALL=OFF \
  -DCMAKE_CXX_FLAGS="-gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all"
build build/asan
ctest --test-dir build/asan --output-on-failure --parallel "$cores" --label-exclude optimised
