#!/usr/bin/env bash
# Formatting and static checks of all code. Run scripts/test.sh first: clang-tidy reads its build.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${lint_packages[@]}"

git ls-files -z '*.cpp' '*.hpp' '*.c' '*.h' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck -x
git ls-files -z '*.py' | xargs -0 flake8
git ls-files -z '*.py' | xargs -0 mypy --strict
if git grep -nE '(//|").*--[a-z]' src/io; then
  echo "src/io is a library, and must name no command-line flag." >&2
  exit 1
fi

# clang-tidy reads the files that the build compiles, most of which gather a target's sources, so that the system's
# headers are parsed once for each target. The docs' snippets are fragments, and are left out. So are SSE4, which has
# no code of its own, and the shared library, whose files are also those of other targets.
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/compile_commands.json | grep -vE '/tests/docs/(snippets|CMakeFiles/doc_c)|/crowdblend_c.dir/' | sort -u |
  xargs -d '\n' -n 1 -P "$cores" clang-tidy --quiet --config-file=.clang-tidy -p build \
    --extra-arg=-Wno-unused-command-line-argument \
    --extra-arg=-UCROWDBLEND_OMIT_TARGETS --extra-arg=-DCROWDBLEND_OMIT_TARGETS=HWY_SSE4
# These are in no target of that build.
clang-tidy --quiet tests/consumer/*.cpp src/tools/recordings/without_sqlite.cpp -- -std=c++20 -I. -Iinclude
