#!/usr/bin/env bash
# fuzz.sh [SECONDS [TARGET...]]: runs libFuzzer on each reader under ASan and UBSan, 180 seconds each by default.
# Corpora and findings stay in build/fuzz.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

seconds=${1:-180}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(database fbx godot godot_model model snapshot space_file table trajectory unity)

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
  elif [ "$target" = database ]; then
    mkdir -p build/fuzz/database_seeds
    rm -f build/fuzz/database_seeds/walk.db
    python3 -c 'import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.argv[2])' \
      build/fuzz/database_seeds/walk.db "PRAGMA page_size = 512;
      CREATE TABLE metadata(key, value); INSERT INTO metadata VALUES('fps', '10');
      CREATE TABLE trajectory_data(frame, id, pos_x, pos_y, ori_x, ori_y);
      INSERT INTO trajectory_data VALUES(0, 1, 0, 0, 1, 0), (10, 1, 1.5, 0, 0, 0);"
    options=(build/fuzz/database_seeds)
  fi
  "build/fuzz/tests/fuzz/fuzz_$target" -max_total_time="$seconds" -max_len=8192 -artifact_prefix=build/fuzz/ \
    "build/fuzz/corpus/$target" "${options[@]}"
done
