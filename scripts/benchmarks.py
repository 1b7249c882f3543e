#!/usr/bin/env python3
"""Builds and runs the benchmarks, and rewrites the chart and the marked tables of BENCHMARKS.md."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmark_chart import chart
from benchmark_results import Results
from benchmark_tables import TABLES, agreement, listing

ROOT = Path(__file__).resolve().parent.parent
CHART = ROOT / "docs" / "pictures" / "speed.svg"
# The tables that each page has.
PAGES = {ROOT / "BENCHMARKS.md": [*TABLES, "agreement"]}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", metavar="REGEX",
                        help="print only the cases that match, and leave the pages alone; "
                             "names are group/implementation/clips/characters/")
    parser.add_argument("--print", action="store_true", help="print every case, and leave the pages alone")
    parser.add_argument("--build-dir", type=Path, default=ROOT / "build-bench", metavar="DIR",
                        help="default: build-bench")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="build jobs")
    parser.add_argument("--turns", type=int, default=50, metavar="N", help="of each case; default: 50")
    parser.add_argument("--save", type=Path, metavar="FILE", help="keep the run as JSON")
    parser.add_argument("--load", type=Path, metavar="FILE", help="take a saved run, and neither build nor run")
    parser.add_argument("--against", type=Path, metavar="FILE", help="say how well a saved run agrees with this one")
    arguments = parser.parse_args()
    if arguments.turns < 1 or arguments.jobs < 1:
        parser.error("--turns and --jobs must be positive")
    if arguments.load and (arguments.save or arguments.filter is not None):
        parser.error("--load cannot be used with --save or --filter")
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
    """One process, with the turns of all cases shuffled together so that drift touches them alike."""
    print("Running the benchmarks...", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        done = subprocess.run([str(program), f"--benchmark_filter={arguments.filter or '.'}",
                               f"--benchmark_repetitions={arguments.turns}",
                               "--benchmark_enable_random_interleaving=true", f"--benchmark_out={report}"],
                              capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{program.name} failed with status {done.returncode}:\n{done.stderr.rstrip()}")
        measured = json.loads(report.read_text(encoding="utf-8"))
    measured["context"].update(cpu=cpu_name(), filter=arguments.filter)
    return measured


def measure(arguments: argparse.Namespace) -> Results:
    if arguments.filter is None and not arguments.print:
        for page, names in PAGES.items():  # A missing marker should not cost a whole run.
            with_tables(page, dict.fromkeys(names, ""))
    report = run(build(arguments.build_dir, arguments.jobs), arguments)
    if arguments.save:
        write(arguments.save, json.dumps(report))
    return Results(report)


def load(path: Path) -> Results:
    try:
        return Results(json.loads(path.read_text(encoding="utf-8")))
    except (ValueError, KeyError, TypeError):
        sys.exit(f"benchmarks.py: {path} is not a run that --save wrote")


def with_tables(page: Path, tables: dict[str, str]) -> str:
    """The page's text, with a new table between the markers of each name."""
    text = page.read_text(encoding="utf-8")
    for name, table in tables.items():
        opening, closing = f"<!-- table: {name} -->\n", "<!-- end -->"
        parts = re.split(re.escape(opening) + r"(?:(?!<!--).)*" + re.escape(closing), text, flags=re.DOTALL)
        if len(parts) != 2:
            sys.exit(f"{page.name} needs exactly one '{opening.strip()}' followed by '{closing}'")
        text = f"{opening}{table}\n{closing}".join(parts)
    return text


def write(path: Path, text: str) -> None:
    draft = path.with_name(path.name + ".part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def publish(results: Results, earlier: Results | None) -> None:
    """Makes every file before it writes one, so that a failure cannot leave them from different runs."""
    tables = {"agreement": agreement(results, earlier), **{name: table(results) for name, table in TABLES.items()}}
    files = {page: with_tables(page, {name: tables[name] for name in names}) for page, names in PAGES.items()}
    files[CHART] = chart(results)
    for path, text in files.items():
        write(path, text)


def main() -> None:
    arguments = parse_arguments()
    earlier = load(arguments.against) if arguments.against else None
    results = load(arguments.load) if arguments.load else measure(arguments)
    if arguments.print or results.filter is not None:
        print(listing(results, earlier))
    else:
        publish(results, earlier)
    if earlier:
        print(agreement(results, earlier))


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"benchmarks.py: {error}")
