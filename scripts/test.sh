#!/usr/bin/env bash
# Builds everything with warnings as errors, and runs the tests.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${product_packages[@]}" python3 catch2 librapidcheck-dev libbenchmark-dev librecast-dev
configure build -DCROWDBLEND_BUILD_TESTS=ON -DCROWDBLEND_BUILD_BENCHMARKS=ON -DCROWDBLEND_WERROR=ON
build build
ctest --test-dir build --output-on-failure --parallel "$cores"
