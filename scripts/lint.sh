#!/usr/bin/env bash
# Formatting and static checks of all code. Run scripts/test.sh first: clang-tidy reads its build.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need git clang-format clang-tidy shellcheck flake8 mypy

git ls-files -z '*.cpp' '*.hpp' '*.c' '*.h' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck -x
git ls-files -z '*.py' | xargs -0 flake8
git ls-files -z '*.py' | xargs -0 mypy --strict
git ls-files -z '*.cpp' | xargs -0 -n 1 -P "$cores" clang-tidy --quiet -p build
