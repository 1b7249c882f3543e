#!/usr/bin/env python3
"""Holds the code in the docs to the product.

usage: snippets.py write-cpp OUTPUT.cpp PAGE.md...
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

PREAMBLE = "#include <crowdblend/crowdblend.hpp>\n#include <cstdio>\n#include <vector>\n"


class Snippet(NamedTuple):
    page: Path
    line: int
    code: str


def snippets(pages: list[Path], language: str) -> Iterator[Snippet]:
    for page in pages:
        text = page.read_text(encoding="utf-8")
        for found in re.finditer(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
            yield Snippet(page, text.count("\n", 0, found.start(1)) + 1, found[1])


def cpp_program(pages: list[Path]) -> str:
    """Each snippet is the body of a function that must return 0."""
    includes, functions, calls = PREAMBLE, "", ""
    for number, (page, line, code) in enumerate(snippets(pages, "cpp")):
        includes += "".join(re.findall(r"^#include .*\n", code, re.MULTILINE))
        body = re.sub(r"^(#include |namespace cb ).*", "", code, flags=re.MULTILINE)
        functions += f'static int snippet_{number}() {{\n#line {line} "{page}"\n{body}return 0;\n}}\n'
        calls += f'if (snippet_{number}() != 0) return std::puts("{page.name}:{line} failed"), 1;\n'
    return f"{includes}namespace cb = crowdblend;\n{functions}int main() {{\n{calls}}}\n"


def main() -> None:
    command, target, *pages = sys.argv[1:]
    if command != "write-cpp":
        sys.exit(__doc__)
    Path(target).write_text(cpp_program([Path(page) for page in pages]), encoding="utf-8")


if __name__ == "__main__":
    main()
