#!/usr/bin/env python3
"""Checks that the product's includes run as the table of folders in docs/architecture.md says.

usage: includes.py ROOT
"""
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

PAGE = "docs/architecture.md"
CHECKED_FOLDERS = ("bench", "include", "kernels", "src")
SOURCE_SUFFIXES = (".cpp", ".h", ".hpp")
PUBLIC_FOLDER = "include/crowdblend"


@dataclass
class Part:
    """A folder without its subfolders, or a single file."""

    name: str
    row: int
    may_include: list[str]


def read_parts(page: Path) -> dict[str, Part]:
    """From the table whose first column is "Folder" and whose last is "May include"."""
    text = page.read_text("utf-8")
    table = re.search(r"^\| Folder \|.*\| May include \|\n\|[-|]+\n((?:\|.*\n)+)", text, re.MULTILINE)
    if table is None:
        sys.exit(f"{PAGE}: there is no table of folders")
    parts = {}
    for row, line in enumerate(table[1].splitlines()):
        cells = [re.findall(r"`([^`]+)`", cell) for cell in line.strip("|").split("|")]
        for name in cells[0]:
            parts[name] = Part(name, row, cells[-1])
    return parts


def part_of(path: str, parts: dict[str, Part]) -> Part | None:
    return parts.get(path) or parts.get(path.rpartition("/")[0])


def includes_of(source: Path, root: Path) -> Iterator[tuple[int, str]]:
    """The line and the path from the root of each of the project's own files that `source` includes."""
    for number, line in enumerate(source.read_text("utf-8").splitlines(), 1):
        if include := re.match(r'\s*#\s*include\s*["<]([^">]+)', line):
            for folder in (root, root / "include", source.parent):
                if (folder / include[1]).is_file():
                    yield number, Path(os.path.relpath(folder / include[1], root)).as_posix()
                    break


def matches(path: str, pattern: str) -> bool:
    """As a whole, with * for any part of one name."""
    return PurePosixPath("/", path).match("/" + pattern)


def fault_in_include(user: Part, path: str, parts: dict[str, Part]) -> str | None:
    used = part_of(path, parts)
    if used is None:
        return f"{path} is in no row"
    is_own_header = path == user.name.removesuffix(".cpp") + ".hpp"
    if used is user or is_own_header or used.name == PUBLIC_FOLDER:
        return None
    if used.row <= user.row:
        return f"{used.name} is not below {user.name}"
    if not any(matches(used.name, pattern) or matches(path, pattern) for pattern in user.may_include):
        return f"{user.name} may not include {path}"
    return None


def faults(root: Path) -> Iterator[str]:
    parts = read_parts(root / PAGE)
    for name in sorted({name for part in parts.values() for name in (part.name, *part.may_include)}):
        if not any(root.glob(name)):
            yield f"{name} does not exist"
    for source in sorted(file for folder in CHECKED_FOLDERS for file in (root / folder).rglob("*")):
        if source.suffix not in SOURCE_SUFFIXES:
            continue
        name = source.relative_to(root).as_posix()
        user = part_of(name, parts)
        if user is None:
            yield f"{name}: its folder is in no row"
            continue
        for line, path in includes_of(source, root):
            if fault := fault_in_include(user, path, parts):
                yield f"{name}:{line}: {fault}"


if __name__ == "__main__":
    found = [f"{fault} (see the table in {PAGE})" for fault in faults(Path(sys.argv[1]))]
    sys.exit("\n".join(found) or 0)
