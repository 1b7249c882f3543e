#!/usr/bin/env bash
# Cross-builds the library, the DLL and the program for Windows, and runs them under Wine. For x86-64 Debian, after
# scripts/test.sh, whose program gives the expected output.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

header_packages=(nlohmann-json3-dev libcli11-dev catch2 libstb-dev)
need clang-tidy cmake ninja-build python3 g++-mingw-w64-x86-64-posix wine wine64 "${header_packages[@]}"

# The one file that scripts/lint.sh cannot read.
headers=$(x86_64-w64-mingw32-g++-posix -print-file-name=include/c++)
clang-tidy --quiet src/io/text/system_windows.cpp -- --target=x86_64-w64-mingw32 -std=c++20 -I. -isystem "$headers" \
  -isystem "$headers/x86_64-w64-mingw32"

libraries=build/windows-libraries
cross=(--toolchain "$PWD/cmake/x86_64-w64-mingw32.cmake" -DCMAKE_FIND_ROOT_PATH="$PWD/$libraries")

# Header-only libraries are copied, since /usr/include also has the headers of Linux's C library. A *-none.cmake file
# would name an archive for Linux.
mkdir -p $libraries
dpkg -L "${header_packages[@]}" |
  sed -nE '/-none[.]cmake$/d; s,^/usr/((include|lib/cmake|share/cmake)/.*[.](h|hpp|cmake))$,\1,p' |
  env -C /usr xargs cp -p --parents -t "$PWD/$libraries"
install_from_source $libraries highway "${cross[@]}" -DHWY_ENABLE_CONTRIB=OFF -DHWY_ENABLE_EXAMPLES=OFF \
  -DHWY_ENABLE_TESTS=OFF
install_from_source $libraries fmtlib "${cross[@]}" -DFMT_DOC=OFF -DFMT_TEST=OFF
install_from_source $libraries yaml-cpp "${cross[@]}" -DYAML_CPP_BUILD_CONTRIB=OFF -DYAML_CPP_BUILD_TESTS=OFF \
  -DYAML_CPP_BUILD_TOOLS=OFF -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
# Debian's tinygltf expects stb as a library; here it is compiled in.
install_from_source $libraries tinygltf "${cross[@]}" -DTINYGLTF_BUILD_LOADER_EXAMPLE=OFF -Dstb_LIBRARY:STRING=-lm \
  -DCMAKE_CXX_FLAGS='-DSTB_IMAGE_IMPLEMENTATION -DSTB_IMAGE_WRITE_IMPLEMENTATION -Wa,-mbig-obj -O1'

# With -O1 and not -O0, which saves more time in linking than it costs.
configure build/windows "${cross[@]}" -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-O1 -DCROWDBLEND_WERROR=ON \
  -DCROWDBLEND_BUILD_TESTS=ON -DCMAKE_PROJECT_crowdblend_INCLUDE="$PWD/cmake/optimise_core.cmake" \
  -DCROWDBLEND_OMIT_TARGETS="$idle_targets+HWY_SSE4" -DCROWDBLEND_WITH_TBB=OFF -DCROWDBLEND_WITH_XSIMD=OFF
build build/windows crowdblend_cli crowdblend_c same_bits_tests

# Wine has its own folder, and is asked for neither Mono, Gecko, menu entries nor a display.
export WINEPREFIX=$PWD/build/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
unset DISPLAY WAYLAND_DISPLAY
mkdir -p "$WINEPREFIX"
trap 'wineserver -k || true' EXIT
wineserver -p60
wine wineboot >/dev/null 2>&1

wine build/windows/tests/same_bits/same_bits_tests.exe
tests/windows/dll.sh build/windows
tests/windows/commands.sh build/crowdblend build/windows/crowdblend.exe
