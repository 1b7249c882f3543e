#!/usr/bin/env python3
"""Holds the code in the docs to the product.

usage: snippets.py write OUTPUT.cpp|OUTPUT.c PAGE.md...
       snippets.py run PROGRAM TUTORIAL_PROGRAM PAGE.md...

A block whose fence names a file after its language is a part of that file. Those are compared with the file, which is
built on its own. A C or C++ block may be followed by comments `<!-- check: EXPRESSION -->`, which readers do not
see and which must hold at its end.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
CHECK = r"<!-- check: (.*?) -->"
PREAMBLES = {
    "cpp": "#include <crowdblend/crowdblend.hpp>\n#include <stdio.h>\n#include <cstdio>\n#include <vector>\n"
           "namespace cb = crowdblend;\n",
    "c": "#include <crowdblend/crowdblend.h>\n#include <stdio.h>\n",
}


class Snippet(NamedTuple):
    page: Path
    line: int
    code: str


def snippets(pages: list[Path], language: str) -> Iterator[Snippet]:
    for page in pages:
        text = page.read_text(encoding="utf-8")
        for found in re.finditer(rf"^```{language}\n(.*?)^```((?:\s*{CHECK})*)", text, re.DOTALL | re.MULTILINE):
            checks = "".join(f"if (!({check})) return 1;\n" for check in re.findall(CHECK, found[2], re.DOTALL))
            yield Snippet(page, text.count("\n", 0, found.start(1)) + 1, found[1] + checks)


def program_of(pages: list[Path], language: str) -> str:
    """Each snippet is the body of a function that must return 0."""
    includes, functions, calls = PREAMBLES[language], "", ""
    for number, (page, line, code) in enumerate(snippets(pages, language)):
        includes += "".join(re.findall(r"^#include .*\n", code, re.MULTILINE))
        body = re.sub(r"^(#include |namespace cb ).*", "", code, flags=re.MULTILINE)
        body = re.sub(r"^int main\(\) \{$(.*)^\}$", r"\1", body, flags=re.DOTALL | re.MULTILINE)  # A whole program.
        functions += f'static int snippet_{number}(void) {{\n#line {line} "{page}"\n{body}return 0;\n}}\n'
        calls += f'if (snippet_{number}() != 0) return puts("{page.name}:{line} failed"), 1;\n'
    return f"{includes}{functions}int main(void) {{\n{calls}}}\n"


class Case(NamedTuple):
    snippet: Snippet
    command: str
    output: str | None = None


def command_cases(pages: list[Path]) -> Iterator[Case]:
    """Each line that runs the program, the output that a console block shows, and each space file."""
    for snippet in snippets(pages, "sh"):
        for line in snippet.code.replace("\\\n", " ").splitlines():
            if re.search(r"(^|\| )(build/)?crowdblend ", line):
                yield Case(snippet, line)
    for snippet in snippets(pages, "console"):
        for command, output in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", snippet.code, re.MULTILINE):
            yield Case(snippet, command, output)
    for snippet in snippets(pages, "json"):
        yield Case(snippet, f"crowdblend check - <<'END'\n{snippet.code}END")


def listing_cases(pages: list[Path]) -> Iterator[Case]:
    """The blocks that name a file must be all of it, in order, with a blank line between them."""
    for page in pages:
        for fence in sorted(set(re.findall(r"^```(\w+ \S+)$", page.read_text(encoding="utf-8"), re.MULTILINE))):
            parts = list(snippets([page], re.escape(fence)))
            listing = "\n".join(part.code for part in parts)
            yield Case(parts[0], f"diff {fence.split()[1]} - <<'END'\n{listing}END")


def run_commands(program: Path, tutorial: Path, pages: list[Path]) -> int:
    """Runs them in the order of each page, in a folder that looks like a checkout and a home after the builds."""
    cases, failed = sorted([*command_cases(pages), *listing_cases(pages)], key=lambda case: case.snippet), 0
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        Path(folder, "build").symlink_to(program.parent)
        Path(folder, "walkers/build").mkdir(parents=True)
        Path(folder, "walkers/build/walkers").symlink_to(tutorial)
        environment = {**os.environ, "HOME": folder, "PATH": f"{program.parent}:{os.environ['PATH']}"}
        for snippet, command, output in cases:
            done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, env=environment,
                                  capture_output=True, text=True)
            if done.returncode != 0 or output not in (None, done.stdout, done.stdout + done.stderr):
                print(f"{snippet.page}:{snippet.line}: {command}\n{done.stdout}{done.stderr}")
                failed += 1
    print(f"{len(cases) - failed} passed, {failed} failed")
    return 1 if failed or not cases else 0


def main() -> None:
    command, target, *names = sys.argv[1:]
    paths = [Path(name) for name in names]
    if command == "run":
        sys.exit(run_commands(Path(target).resolve(), paths[0].resolve(), paths[1:]))
    if command != "write":
        sys.exit(__doc__)
    Path(target).write_text(program_of(paths, Path(target).suffix[1:]), encoding="utf-8")


if __name__ == "__main__":
    main()
