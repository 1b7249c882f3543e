#!/usr/bin/env python3
"""Builds and runs the benchmarks, and rewrites the chart and the marked tables of BENCHMARKS.md and README.md."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmark_chart import chart
from benchmark_results import Results
from benchmark_tables import OWN_CASES, TABLES, listing

ROOT = Path(__file__).resolve().parent.parent
CHART = ROOT / "docs" / "pictures" / "speed.svg"
# The tables that each page has.
PAGES = {ROOT / "BENCHMARKS.md": list(TABLES), ROOT / "README.md": ["comparison"]}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", metavar="REGEX",
                        help="print only the cases that match, and leave the pages alone; "
                             "names are group/implementation/clips/characters/")
    parser.add_argument("--table", choices=OWN_CASES, help="measure, print and rewrite this table alone")
    parser.add_argument("--print", action="store_true", help="with --table: leave the pages alone")
    parser.add_argument("--build-dir", type=Path, default=ROOT / "build-bench", metavar="DIR",
                        help="default: build-bench")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="build jobs")
    parser.add_argument("--repetitions", type=int, default=9, metavar="N", help="of each case; default: 9")
    parser.add_argument("--min-time", type=float, default=0.01, metavar="SECONDS",
                        help="of each repetition; default: 0.01")
    parser.add_argument("--save", type=Path, metavar="FILE", help="keep the run as JSON")
    parser.add_argument("--load", type=Path, metavar="FILE", help="take a saved run, and neither build nor run")
    arguments = parser.parse_args()
    if arguments.repetitions < 1 or arguments.jobs < 1 or not arguments.min_time > 0:
        parser.error("--repetitions, --jobs and --min-time must be positive")
    if arguments.load and (arguments.save or arguments.filter is not None):
        parser.error("--load cannot be used with --save or --filter")
    if arguments.table and (arguments.load or arguments.filter is not None):
        parser.error("--table cannot be used with --load or --filter")
    if arguments.print and not arguments.table:
        parser.error("--print needs --table")
    if arguments.table:
        arguments.filter = OWN_CASES[arguments.table]
    if arguments.save and (arguments.save.is_dir() or not arguments.save.parent.is_dir()):
        parser.error(f"--save: cannot write a file at {arguments.save}")
    return arguments


def build(folder: Path, jobs: int) -> Path:
    subprocess.run(["cmake", "-S", str(ROOT), "-B", str(folder), "--log-level=WARNING", "-DCMAKE_BUILD_TYPE=Release",
                    "-DCROWDBLEND_BUILD_BENCHMARKS=ON"], check=True, stdout=sys.stderr)
    subprocess.run(["cmake", "--build", str(folder), "--target", "crowdblend_bench", "--parallel", str(jobs)],
                   check=True, stdout=sys.stderr)
    return folder.resolve() / "bench" / "crowdblend_bench"


def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"^model name\s*: (.+)$", info.read_text(), re.MULTILINE) if info.exists() else None
    return found[1] if found else platform.machine()


def run(program: Path, arguments: argparse.Namespace) -> Any:
    """One process, with the repetitions of all cases shuffled together so that drift touches them alike."""
    print("Running the benchmarks...", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        done = subprocess.run([str(program), f"--benchmark_filter={arguments.filter or '.'}",
                               f"--benchmark_repetitions={arguments.repetitions}",
                               f"--benchmark_min_time={arguments.min_time}",
                               "--benchmark_enable_random_interleaving=true", f"--benchmark_out={report}"],
                              capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{program.name} failed with status {done.returncode}:\n{done.stderr.rstrip()}")
        measured = json.loads(report.read_text(encoding="utf-8"))
    measured["context"].update(cpu=cpu_name(), filter=arguments.filter)
    return measured


def measure(arguments: argparse.Namespace) -> Results:
    if arguments.filter is None or arguments.table:
        for page, names in PAGES.items():  # A missing marker should not cost a whole run.
            with_tables(page, names, lambda _: "")
    report = run(build(arguments.build_dir, arguments.jobs), arguments)
    if arguments.save:
        write(arguments.save, json.dumps(report))
    return Results(report)


def load(path: Path) -> Results:
    try:
        return Results(json.loads(path.read_text(encoding="utf-8")))
    except (ValueError, KeyError, TypeError):
        sys.exit(f"benchmarks.py: {path} is not a run that --save wrote")


def with_tables(page: Path, names: list[str], make_table: Callable[[str], str]) -> str:
    """The page's text, with a new table between the markers of each name."""
    text = page.read_text(encoding="utf-8")
    for name in names:
        opening, closing = f"<!-- table: {name} -->\n", "<!-- end -->"
        parts = re.split(re.escape(opening) + r"(?:(?!<!--).)*" + re.escape(closing), text, flags=re.DOTALL)
        if len(parts) != 2:
            sys.exit(f"{page.name} needs exactly one '{opening.strip()}' followed by '{closing}'")
        text = f"{opening}{make_table(name)}\n{closing}".join(parts)
    return text


def write(path: Path, text: str) -> None:
    draft = path.with_name(path.name + ".part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def publish(results: Results) -> None:
    """Makes every file before it writes one, so that a failure cannot leave them from different runs."""
    files = {page: with_tables(page, names, lambda name: TABLES[name](results)) for page, names in PAGES.items()}
    files[CHART] = chart(results)
    for path, text in files.items():
        write(path, text)


def publish_table(name: str, table: str) -> None:
    for page, names in PAGES.items():
        if name in names:
            write(page, with_tables(page, [name], lambda _: table))


def main() -> None:
    arguments = parse_arguments()
    results = load(arguments.load) if arguments.load else measure(arguments)
    if arguments.table:
        table = TABLES[arguments.table](results)
        print(table)
        if not arguments.print:
            publish_table(arguments.table, table)
    elif results.filter is not None:
        print(listing(results))
    else:
        publish(results)
        print(TABLES["targets"](results))


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"benchmarks.py: {error}")
