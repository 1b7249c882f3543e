#!/usr/bin/env bash
# fuzz.sh [SECONDS [TARGET...]]: runs libFuzzer on each reader under ASan and UBSan, 180 seconds each by default.
# Corpora and findings stay in build/fuzz.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

seconds=${1:-180}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(fbx godot godot_model model snapshot space_file table trajectory unity)

need "${product_packages[@]}" "${test_packages[@]}" clang libclang-rt-dev
configure build/fuzz -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None -DCROWDBLEND_BUILD_TESTS=ON \
  -DCROWDBLEND_FUZZ=ON -DCROWDBLEND_WITH_XSIMD=OFF \
  -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
build build/fuzz "${targets[@]/#/fuzz_}"
for target in "${targets[@]}"; do
  mkdir -p "build/fuzz/corpus/$target"
  options=(-entropic_scale_per_exec_time=1 examples tests/fuzz/seeds)
  if [ "$target" = model ]; then
    # The mannequin would be too slow. Favouring quick inputs, or piling up changes, would leave only broken files.
    python3 tests/fuzz/model_seeds.py build/fuzz/model_seeds
    options=(-entropic=0 -mutate_depth=1 build/fuzz/model_seeds)
  fi
  "build/fuzz/tests/fuzz/fuzz_$target" -max_total_time="$seconds" -max_len=8192 -artifact_prefix=build/fuzz/ \
    "build/fuzz/corpus/$target" "${options[@]}"
done
