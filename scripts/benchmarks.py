#!/usr/bin/env python3
"""Builds and runs the benchmarks, and rewrites the marked tables of BENCHMARKS.md."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmark_results import Results
from benchmark_tables import TABLES, listing

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "BENCHMARKS.md"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", metavar="REGEX",
                        help="print only the cases that match, and leave BENCHMARKS.md alone; "
                             "names are group/implementation/clips/characters/")
    parser.add_argument("--build-dir", type=Path, default=ROOT / "build-bench", metavar="DIR",
                        help="default: build-bench")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="build jobs")
    parser.add_argument("--repetitions", type=int, default=9, metavar="N", help="of each case; default: 9")
    parser.add_argument("--min-time", type=float, default=0.01, metavar="SECONDS",
                        help="of each repetition; default: 0.01")
    parser.add_argument("--output", type=Path, default=PAGE, metavar="FILE", help="default: BENCHMARKS.md")
    arguments = parser.parse_args()
    if arguments.repetitions < 1 or arguments.jobs < 1 or not arguments.min_time > 0:
        parser.error("--repetitions, --jobs and --min-time must be positive")
    return arguments


def build(folder: Path, jobs: int) -> Path:
    subprocess.run(["cmake", "-S", str(ROOT), "-B", str(folder), "--log-level=WARNING", "-DCMAKE_BUILD_TYPE=Release",
                    "-DCROWDBLEND_BUILD_BENCHMARKS=ON"], check=True, stdout=sys.stderr)
    subprocess.run(["cmake", "--build", str(folder), "--target", "crowdblend_bench", "--parallel", str(jobs)],
                   check=True, stdout=sys.stderr)
    return folder.resolve() / "bench" / "crowdblend_bench"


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
        return json.loads(report.read_text(encoding="utf-8"))


def with_table(page: str, name: str, table: str) -> str:
    opening, closing = f"<!-- table: {name} -->\n", "<!-- end -->"
    pattern = re.escape(opening) + r"(?:(?!<!--).)*" + re.escape(closing)
    page, count = re.subn(pattern, lambda _: f"{opening}{table}\n{closing}", page, flags=re.DOTALL)
    if count != 1:
        sys.exit(f"{PAGE.name} needs exactly one '{opening.strip()}' followed by '{closing}'")
    return page


def write_page(results: Results, output: Path) -> None:
    page = PAGE.read_text(encoding="utf-8")
    for name, make_table in TABLES.items():
        page = with_table(page, name, make_table(results))
    draft = output.with_name(output.name + ".part")
    draft.write_text(page, encoding="utf-8")
    draft.replace(output)


def main() -> None:
    arguments = parse_arguments()
    if arguments.filter is None:
        for name in TABLES:  # A missing marker should not cost a whole run.
            with_table(PAGE.read_text(encoding="utf-8"), name, "")
    results = Results(run(build(arguments.build_dir, arguments.jobs), arguments))
    if arguments.filter is not None:
        print(listing(results))
        return
    write_page(results, arguments.output)
    print(TABLES["targets"](results))


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"benchmarks.py: {error}")
