#!/usr/bin/env bash
# consume.sh WAY BUILD: takes crowdblend as a dependency in one way, outside the checkout, and runs the main job.
set -euo pipefail
way=$1 build=$2
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r "$root/tests/consumer" "$scratch/source"
cd "$scratch"

# build_and_run CMAKE_OPTION...
build_and_run() {
  cmake -S source -B out "$@"
  cmake --build out --parallel 2
  out/consumer
  out/host
}

# Embedded, none of the packages of the tests, benchmarks or command line may be needed.
embedded=(--no-warn-unused-cli)
for package in benchmark Catch2 CLI11 FastFloat fmt MPI nlohmann_json rapidcheck xsimd yaml-cpp; do
  embedded+=("-DCMAKE_DISABLE_FIND_PACKAGE_$package=ON")
done

# configure_host CMAKE_OPTION...: with add_subdirectory, into the file `log`. It forgets the options of the call before,
# but not the compiler, which takes most of the time.
configure_host() {
  cmake -S source -B out -U 'CMAKE_DISABLE_*' -U 'CROWDBLEND_*' -U 'hwy_*' -U OWN_LIBRARIES -U CMAKE_IGNORE_PATH \
    "${embedded[@]}" -DEMBED="$root" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCROWDBLEND_INSTALL=ON "$@" 2>&1 | tee log
}

# lacks PATTERN FILE
lacks() { if grep "$1" "$2"; then return 1; fi; }

# stops_once PATTERN CMAKE_OPTION...: configuring fails with one error, which holds PATTERN.
stops_once() {
  if configure_host "${@:2}" >/dev/null; then return 1; fi
  [ "$(grep -c 'CMake Error' log)" = 1 ] && grep -q "$1" log
}

# How an embedded build gets its dependencies. It compiles nothing: fetch_content does, through add_subdirectory too.
check_dependencies() {
  local no_highway=-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON no_tbb=-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON highway_package
  configure_host
  grep -q CROWDBLEND_WITH_TBB out/compile_commands.json
  grep -q '^Requires: libhwy tbb$' out/crowdblend/crowdblend.pc

  highway_package=$(sed -n 's/^hwy_DIR:PATH=//p' out/CMakeCache.txt)
  configure_host -DCMAKE_IGNORE_PATH="$highway_package;${highway_package#/usr}"
  grep -q '^HWY_LIBRARY:.*libhwy' out/CMakeCache.txt

  configure_host -DOWN_LIBRARIES=ON "$no_highway" "$no_tbb" -DCROWDBLEND_INSTALL=OFF
  grep -q 'FROM_HOST_hwy.*FROM_HOST_tbb' out/compile_commands.json

  configure_host "$no_tbb"
  grep -q 'oneTBB .* not found' log
  lacks CROWDBLEND_WITH_TBB out/compile_commands.json
  lacks tbb out/crowdblend/crowdblend.pc
  grep -q 'if(FALSE AND NOT TARGET TBB::tbb)' out/crowdblend/crowdblend-config.cmake

  stops_once 'needs oneTBB' "$no_tbb" -DCROWDBLEND_WITH_TBB=ON
  stops_once 'needs Google Highway' "$no_highway"
  [ "$(grep -cE 'apt: libhwy-dev|(Homebrew|vcpkg|Conan): highway' log)" = 4 ]
}

case $way in
  find_package)
    cmake --install "$build" --prefix prefix >/dev/null
    build_and_run -DCMAKE_PREFIX_PATH="$scratch/prefix" -DREAD_FILES=ON
    out/reader "$root/examples/unity/locomotion.controller"
    cmake -S source/c_only -B c_out -DCMAKE_PREFIX_PATH="$scratch/prefix" -DSOURCE="$root/examples/c_crowd.c"
    cmake --build c_out
    c_out/consumer
    cp -r "$root/examples/tutorial" walkers
    cmake -S walkers -B walkers/build -DCMAKE_PREFIX_PATH="$scratch/prefix"
    cmake --build walkers/build
    walkers/build/walkers "$root"/examples/mannequin.{glb,json} wave right_arm right_forearm
    ;;
  cpack)
    cpack --config "$build/CPackConfig.cmake" -B packed
    mkdir unpacked
    tar -xf packed/crowdblend-*.tar.gz -C unpacked --strip-components=1
    build_and_run -DCMAKE_PREFIX_PATH="$scratch/unpacked"
    unpacked/bin/crowdblend kernels
    ;;
  pkg_config)
    cmake --install "$build" --prefix prefix >/dev/null
    mv prefix moved
    PKG_CONFIG_PATH=$(dirname "$(find "$scratch/moved" -name crowdblend.pc)")
    export PKG_CONFIG_PATH
    read -ra static < <(pkg-config --cflags --libs crowdblend)
    read -ra shared < <(pkg-config --cflags --libs crowdblend_c)
    c++ -std=c++20 source/main.cpp source/job.cpp "${static[@]}" -o from_cpp
    cc -std=c99 "$root/examples/c_crowd.c" "${static[@]}" -o from_c
    cc -std=c99 "$root/examples/c_crowd.c" "${shared[@]}" -Wl,-rpath,"$PKG_CONFIG_PATH/.." -o from_shared
    ./from_cpp
    ./from_c
    ./from_shared
    # The shared library exports the functions of the header, and nothing else.
    diff <(nm -D --defined-only "$PKG_CONFIG_PATH/../libcrowdblend_c.so" | cut -d' ' -f3 | sort) \
      <(grep -oE 'crowdblend_\w+\(' moved/include/crowdblend/crowdblend.h | tr -d '(' | sort -u)
    ;;
  add_subdirectory)
    check_dependencies
    ;;
  fetch_content)
    # A repository of the files as they are now, so that this works with uncommitted changes and in an archive.
    mkdir remote
    cp -r "$root"/{CMakeLists.txt,cmake,include,kernels,src} remote
    git -C remote init --quiet --initial-branch=main
    git -C remote add .
    git -C remote -c user.name=test -c user.email= commit --quiet --no-gpg-sign --message=sources
    # The other builds cover each instruction set, so this one saves the time.
    build_and_run "${embedded[@]}" -DFETCH="file://$scratch/remote" -DCMAKE_CXX_COMPILER=clang++ -DOWN_LIBRARIES=ON \
      -DCROWDBLEND_OMIT_TARGETS=HWY_AVX3+HWY_AVX2+HWY_SSE4
    [ "$(find out -name '*crowdblend*' -type f \( -name 'lib*' -o -executable \) -printf '%f ')" = 'libcrowdblend.a ' ]
    ;;
  *)
    echo "consume.sh: $way is not a way" >&2
    exit 2
    ;;
esac
