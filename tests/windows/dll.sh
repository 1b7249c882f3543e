#!/usr/bin/env bash
# dll.sh BUILD: checks what the DLL of a cross build exports, and runs C programs against it under Wine.
set -euo pipefail
build=$(realpath "$1")
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# exports DLL
exports() {
  x86_64-w64-mingw32-objdump -p "$1" | sed -nE '/^\[Ordinal\/Name Pointer\] Table/,/^$/s/^\s+\[ *[0-9]+\] //p' | sort
}

cp "$build/libcrowdblend_c.dll" .
diff <(exports libcrowdblend_c.dll) \
  <(grep -oE 'crowdblend_\w+\(' "$root/include/crowdblend/crowdblend.h" | tr -d '(' | sort -u)

x86_64-w64-mingw32-gcc-posix -std=c99 -I"$root/include" "$root/examples/c_crowd.c" libcrowdblend_c.dll -o c_crowd.exe
wine c_crowd.exe

x86_64-w64-mingw32-gcc-posix -std=c99 -I"$root/include" "$root/tests/guest/unload_test.c" -o unload_test.exe
wine unload_test.exe libcrowdblend_c.dll

# An export in the archive would end up in a user's own DLL, and turn off MinGW's exporting of the user's functions.
if x86_64-w64-mingw32-objdump -s -j .drectve "$build/libcrowdblend.a" 2>/dev/null | grep export; then
  echo "dll.sh: the static library exports names" >&2
  exit 1
fi
