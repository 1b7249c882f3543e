"""The tables of BENCHMARKS.md. A new one is a function, an entry in TABLES and a pair of markers in the page."""

import platform
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmark_results import USUAL_CHARACTERS, USUAL_CLIPS, Case, Figure, Results

ALGORITHMS = ("angular", "idw")
INSTRUCTION_SETS = {"avx512": "AVX-512", "avx2": "AVX2"}
CLIP_COUNTS = (4, 8, 9, 17, 32)
CROWD_SIZES = (16, 500, 10_000, 100_000, 1_000_000, 10_000_000)
IMPLEMENTATIONS = ("plain", "prepared", "portable", "sse4", "neon", "xsimd-avx2", "avx2", "floor-avx2",
                   "xsimd-avx512", "avx512", "floor-avx512")
QUOTED_CYCLES = {("angular", 4): "150–250", ("angular", 8): "200–350", ("angular", 9): "250–400", ("idw", 8): "300–500"}
NOT_MEASURED = "not measured"
# A baseline's float arithmetic may miss the library's 1e-5. Beyond this, a case computes something else.
WRONG_ANSWER = 1e-4


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *rows))


def number(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def error_text(errors: Iterable[float | None]) -> str:
    known = [error for error in errors if error is not None]
    return f"{max(known):.1e}" if known else "–"


def cost(figure: Figure | None) -> str:
    return f"{number(figure.cycles)} ({number(figure.ns)})" if figure else "–"


def grid(results: Results, columns: dict[str, Case], implementations: Iterable[str] = IMPLEMENTATIONS) -> str:
    """A row for each implementation that ran. Each column's case is taken with the row's implementation."""
    rows = []
    for name in implementations:
        figures = [results.get(case._replace(implementation=name)) for case in columns.values()]
        if any(figures):
            rows.append([name, *map(cost, figures), error_text(figure.error for figure in figures if figure)])
    return markdown(["cycles (ns) a character", *columns, "largest error"], rows) if rows else "Not measured."


def listing(results: Results) -> str:
    """Every case, for a terminal."""
    names = {case: "/".join(map(str, case)) for case in sorted(results.figures, key=lambda c: (c.group, *c[2:], c))}
    width = max(map(len, names.values()))
    lines = [f"{'a character':{width}} {'ns':>8} {'cycles':>8} {'error':>8}"]
    for case, name in names.items():
        ns, cycles, error = results.figures[case]
        lines.append(f"{name:{width}} {ns:8.3f} {cycles:8.2f} {error_text([error]):>8}")
    return "\n".join(lines)


def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"^model name\s*: (.+)$", info.read_text(), re.MULTILINE) if info.exists() else None
    return found[1] if found else platform.machine()


def machine(results: Results) -> str:
    context = results.context
    caches = (f"L{c['level']} {c['size'] // 1024:,} KiB" for c in context["caches"] if c["type"] != "Instruction")
    return markdown(["", "this run"], [
        ["CPU", f"{cpu_name()}, {context['num_cpus']} logical cores; {', '.join(caches)}"],
        ["compiler", context["compiler"]],
        ["default kernel", context["default_kernel"]],
        ["cycles from", context["cycle_method"]],
        ["repetitions", str(results.repetitions)],
    ])


class Target(NamedTuple):
    """A bound, for each of INSTRUCTION_SETS, on one implementation against another. "{}" stands for the kernel."""
    label: str
    group: str
    characters: int
    rival: str
    bounds: tuple[float, float]
    # True: the subject's speed is at least `bound` times the rival's. False: its time is at most that.
    speedup: bool
    subject: str = "{}"


def over_plain(group: str, bounds: tuple[float, float]) -> Target:
    return Target("speed over plain", group, USUAL_CHARACTERS, "plain", bounds, True)


def over_floor(group: str, characters: int, bounds: tuple[float, float]) -> Target:
    return Target("time over floor", group, characters, "floor-{}", bounds, False)


TARGETS = [
    over_plain("angular", (100, 55)),
    over_floor("angular", 10_000, (4.5, 7)),
    over_plain("idw", (15, 8)),
    over_plain("positions-angular", (25, 12)),
    over_plain("positions-idw", (8, 5)),
    over_floor("angular", 1_000_000, (1.5, 2)),
    over_floor("idw", 1_000_000, (1.5, 1.5)),
    *(Target("speed of two threads over one", name, 100_000, "{}", (1.7, 1.7), True, "{}-threads2")
      for name in ALGORITHMS),
    *(Target("time of `evaluate_parallel` over `evaluate`", name, 500, "{}", (1.1, 1.1), False, "{}-threads2")
      for name in ALGORITHMS),
]


def verdict(results: Results, subject: Case, rival: Case, bound: float, speedup: bool) -> str:
    ratio = results.ratio(rival, subject) if speedup else results.ratio(subject, rival)
    if ratio is None:
        return NOT_MEASURED
    if any(figure and (figure.error or 0) > WRONG_ANSWER for figure in map(results.get, (subject, rival))):
        return "**wrong weights**"
    met = ratio >= bound if speedup else ratio <= bound
    return f"{number(ratio)}×, {'met' if met else '**missed**'}"


def target_row(results: Results, target: Target) -> list[str]:
    row = [f"{target.group}, {target.characters:,}: {target.label}"]
    for kernel, bound in zip(INSTRUCTION_SETS, target.bounds):
        subject = Case(target.group, target.subject.format(kernel), USUAL_CLIPS, target.characters)
        rival = subject._replace(implementation=target.rival.format(kernel))
        row += [f"{'≥' if target.speedup else '≤'} {bound:g}×", verdict(results, subject, rival, bound, target.speedup)]
    return row


def xsimd_row(results: Results, group: str) -> list[str]:
    """Judged at the shape where the Highway kernel does worst."""
    row = [f"{group}, worst of all shapes: speed over xsimd"]
    for kernel in INSTRUCTION_SETS:
        pairs = [(case._replace(implementation=kernel), case) for case in results.figures
                 if case[:2] == (group, f"xsimd-{kernel}")]
        if not pairs:
            row += ["≥ 1×", NOT_MEASURED]
            continue
        ours, theirs = max(pairs, key=lambda pair: results.ratio(*pair) or 0)
        row += ["≥ 1×", f"{verdict(results, ours, theirs, 1, True)} ({ours.clips} clips, {ours.characters:,})"]
    return row


def targets(results: Results) -> str:
    header = ["case, characters", *(f"{name} {part}" for name in INSTRUCTION_SETS.values()
                                    for part in ("target", "measured"))]
    return markdown(header, [*(target_row(results, target) for target in TARGETS),
                             *(xsimd_row(results, name) for name in ALGORITHMS)])


def by_clips(group: str, results: Results) -> str:
    return grid(results, {f"{clips} clips": Case(group, "", clips) for clips in CLIP_COUNTS})


def size_columns(group: str, sizes: Iterable[int] = CROWD_SIZES) -> dict[str, Case]:
    return {f"{size:,}": Case(group, "", characters=size) for size in sizes}


def by_size(group: str, results: Results) -> str:
    return grid(results, size_columns(group))


def positions(results: Results) -> str:
    return grid(results, {name: Case(f"positions-{name}", "") for name in ALGORITHMS},
                (name for name in IMPLEMENTATIONS if not name.startswith("floor")))


def threads(results: Results) -> str:
    columns = {f"{group}, {size}": case for group in ALGORITHMS
               for size, case in size_columns(group, (500, 100_000, 1_000_000)).items()}
    parallel = [name for name in results.implementations("angular") if name.endswith("-threads2")]
    return grid(results, columns, (row for name in parallel for row in (name.removesuffix("-threads2"), name)))


def floors(results: Results) -> str:
    return grid(results, size_columns("floor"), results.implementations("floor"))


def quoted(results: Results) -> str:
    measured = ("plain", results.context["default_kernel"])
    rows = []
    for (group, clips), cycles in QUOTED_CYCLES.items():
        figures = (results.get(Case(group, name, clips)) for name in measured)
        rows.append([f"{group}, {clips} clips", cycles, *(number(f.cycles) if f else NOT_MEASURED for f in figures)])
    return markdown(["cycles a character", "DMotion (quoted, not measured)", *measured], rows)


TABLES: dict[str, Callable[[Results], str]] = {
    "machine": machine,
    "targets": targets,
    **{f"{name}-clips": partial(by_clips, name) for name in ALGORITHMS},
    **{f"{name}-sizes": partial(by_size, name) for name in ALGORITHMS},
    "positions": positions,
    "threads": threads,
    "floors": floors,
    "quoted": quoted,
}
