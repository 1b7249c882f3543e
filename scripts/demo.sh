#!/usr/bin/env bash
# Builds the library and build/crowdblend, and weighs a built-in crowd on every kernel.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${product_packages[@]}"
configure build
build build crowdblend_cli
build/crowdblend bench
