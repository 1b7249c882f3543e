"""The tables of BENCHMARKS.md. A new one is a function, an entry in TABLES and a pair of markers in the page."""

import platform
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmark_results import USUAL_CHARACTERS, USUAL_CLIPS, Case, Figure, Results

ALGORITHMS = ("angular", "idw")
# The most time that each may take, as a multiple of angular's.
TIMES_ANGULAR = {"simple_directional": 1, "freeform_cartesian": 1.7, "freeform_directional": 4, "bilinear": 1,
                 "triangulated": 2.5, "linear": 1, "nearest": 1}
ALL_ALGORITHMS = (*ALGORITHMS, *TIMES_ANGULAR)
# The most milliseconds to build a space, by clip count.
BUILD_LIMITS = {26: 1, 256: 1000}
INSTRUCTION_SETS = {"avx512": "AVX-512", "avx2": "AVX2"}
CLIP_COUNTS = (4, 8, 9, 17, 32)
CROWD_SIZES = (16, 64, 500, 10_000, 100_000, 1_000_000, 10_000_000)
IMPLEMENTATIONS = ("plain", "prepared", "portable", "sse4", "neon", "xsimd-avx2", "avx2", "floor-avx2",
                   "xsimd-avx512", "avx512", "floor-avx512")
QUOTED_CYCLES = {("angular", 4): "150–250", ("angular", 8): "200–350", ("angular", 9): "250–400", ("idw", 8): "300–500"}
FRAME_SIZES = (10_000, 100_000, 1_000_000)
MOST_FRAME_BYTES = 160
TREE_LEAVES = 36
POSES = 4
POSE_JOINTS = 64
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
        ns, cycles, error = results.figures[case][:3]
        lines.append(f"{name:{width}} {ns:8.3f} {cycles:8.2f} {error_text([error]):>8}")
    return "\n".join(lines)


def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"^model name\s*: (.+)$", info.read_text(), re.MULTILINE) if info.exists() else None
    return found[1] if found else platform.machine()


def machine(results: Results) -> str:
    context = results.context
    caches = (f", L{c['level']} {c['size'] // 1024:,} KiB" for c in context["caches"] if c["type"] != "Instruction")
    return markdown(["", "this run"], [
        ["CPU", f"{cpu_name()}, {context['num_cpus']} logical cores{''.join(caches)}"],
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
    # The subject's.
    clips: int = USUAL_CLIPS
    # Where it is not the subject's.
    rival_group: str | None = None
    rival_clips: int = USUAL_CLIPS
    rival_characters: int | None = None


def over_plain(group: str, bounds: tuple[float, float]) -> Target:
    return Target("speed over plain", group, USUAL_CHARACTERS, "plain", bounds, True)


def over_floor(group: str, characters: int, bounds: tuple[float, float]) -> Target:
    return Target("time over floor", group, characters, "floor-{}", bounds, False)


def over_angular(group: str, bound: float, clips: int = USUAL_CLIPS) -> Target:
    label = "time over angular" if clips == USUAL_CLIPS else f"time at {clips} clips over angular at {USUAL_CLIPS}"
    return Target(label, group, USUAL_CHARACTERS, "{}", (bound, bound), False, clips=clips, rival_group="angular")


TARGETS = [
    over_plain("angular", (100, 55)),
    over_floor("angular", 10_000, (3, 5)),
    Target("time a character over that at 10,000", "angular", 64, "{}", (2, 2), False,
           rival_characters=USUAL_CHARACTERS),
    over_angular("angular-rows", 1.5),
    over_angular("angular-pairs", 1.5),
    over_plain("idw", (15, 8)),
    over_plain("positions-angular", (25, 12)),
    over_plain("positions-idw", (8, 5)),
    over_floor("angular", 1_000_000, (1.5, 2)),
    over_floor("idw", 1_000_000, (1.5, 1.5)),
    *(Target("speed of two threads over one", name, 100_000, "{}", (1.7, 1.7), True, "{}-threads2")
      for name in ALGORITHMS),
    *(Target("time of `evaluate_parallel` over `evaluate`", name, 500, "{}", (1.1, 1.1), False, "{}-threads2")
      for name in ALGORITHMS),
    *(over_angular(name, bound) for name, bound in TIMES_ANGULAR.items()),
    over_angular("top3-angular", 1.5, clips=32),
    over_angular("frame", 5),
    over_plain("frame", (20, 12)),
    Target("time over a moving crowd", "frame-still", USUAL_CHARACTERS, "{}", (1, 1), False, rival_group="frame"),
    Target(f"speed over plain, {POSES} poses of that many joints", "poses", POSE_JOINTS, "plain", (4, 4), True,
           clips=POSES, rival_clips=POSES),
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
        subject = Case(target.group, target.subject.format(kernel), target.clips, target.characters)
        rival = Case(target.rival_group or target.group, target.rival.format(kernel), target.rival_clips,
                     target.rival_characters or target.characters)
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


def bounded_cells(value: float | None, bound: float | None, unit: str) -> list[str]:
    """A target and its measurement, for a value that may be at most `bound`."""
    if bound is None:
        return ["≤ the floor's", NOT_MEASURED]
    measured = NOT_MEASURED if value is None else f"{number(value)}{unit}, {'met' if value <= bound else '**missed**'}"
    return [f"≤ {number(bound)}{unit}", measured]


def frame_bytes_row(results: Results) -> list[str]:
    row = [f"frame, {USUAL_CHARACTERS:,}: bytes a character"]
    for kernel in INSTRUCTION_SETS:
        figure = results.get(Case("frame", kernel))
        row += bounded_cells(figure.size_in_bytes if figure else None, MOST_FRAME_BYTES, "")
    return row


def frame_growth_row(results: Results) -> list[str]:
    def growth(implementation: str) -> float | None:
        return results.ratio(*(Case("frame", implementation, characters=size) for size in (1_000_000, 100_000)))

    row = ["frame, 1,000,000: time a character over that at 100,000, against the floor's"]
    for kernel in INSTRUCTION_SETS:
        row += bounded_cells(growth(kernel), growth(f"floor-{kernel}"), "×")
    return row


def targets(results: Results) -> str:
    header = ["case, characters", *(f"{name} {part}" for name in INSTRUCTION_SETS.values()
                                    for part in ("target", "measured"))]
    return markdown(header, [*(target_row(results, target) for target in TARGETS),
                             frame_bytes_row(results), frame_growth_row(results),
                             *(xsimd_row(results, name) for name in ALGORITHMS)])


def by_clips(group: str, results: Results) -> str:
    return grid(results, {f"{clips} clips": Case(group, "", clips) for clips in CLIP_COUNTS})


def algorithm_rows(results: Results, columns: dict[str, Case], prefix: str = "") -> list[list[str]]:
    """A row for each algorithm that ran. Each column's case is taken with the group `prefix` + algorithm."""
    rows = []
    for name in ALL_ALGORITHMS:
        figures = [results.get(case._replace(group=prefix + name)) for case in columns.values()]
        if any(figures):
            rows.append([name, *map(cost, figures), error_text(figure.error for figure in figures if figure)])
    return rows


def algorithms(results: Results) -> str:
    ran = [name for name in IMPLEMENTATIONS if results.get(Case("triangulated", name))]
    rows = algorithm_rows(results, {name: Case("", name) for name in ran})
    return markdown(["cycles (ns) a character", *ran, "largest error"], rows)


def algorithms_by_clips(prefix: str, counts: Sequence[int], results: Results) -> str:
    default = results.context["default_kernel"]
    rows = [[f"{name}, {kernel}", *cells] for kernel in dict.fromkeys((default, *INSTRUCTION_SETS))
            for name, *cells in algorithm_rows(results, {str(n): Case("", kernel, n) for n in counts}, prefix)]
    return markdown(["cycles (ns) a character", *(f"{n} clips" for n in counts), "largest error"], rows)


def slowest_build(results: Results, algorithm: str, clips: int) -> str:
    times = [(figure.ns / 1e6, case.implementation) for case, figure in results.figures.items()
             if (case.group, case.clips) == (f"build-{algorithm}", clips)]
    if not times:
        return NOT_MEASURED
    ms, layout = max(times)
    return f"{ms:.3f} ({layout}), {'met' if ms < BUILD_LIMITS[clips] else '**missed**'}"


def builds(results: Results) -> str:
    header = ["ms a build", *(f"{clips} clips, target < {limit:,}" for clips, limit in BUILD_LIMITS.items())]
    return markdown(header, ([name, *(slowest_build(results, name, clips) for clips in BUILD_LIMITS)]
                             for name in ALL_ALGORITHMS))


def size_columns(group: str, sizes: Iterable[int] = CROWD_SIZES) -> dict[str, Case]:
    return {f"{size:,}": Case(group, "", characters=size) for size in sizes}


def by_size(group: str, results: Results) -> str:
    return grid(results, size_columns(group))


def positions(results: Results) -> str:
    return grid(results, {name: Case(f"positions-{name}", "") for name in ALGORITHMS},
                (name for name in IMPLEMENTATIONS if not name.startswith("floor")))


def layouts(results: Results) -> str:
    groups = {"planes": "angular", "rows out": "angular-rows", "x,y pairs in": "angular-pairs",
              "624-byte stride in": "angular-agents"}
    return grid(results, {label: Case(group, "") for label, group in groups.items()},
                results.implementations("angular-rows"))


def cold(results: Results) -> str:
    columns = {f"{name}, {size:,}, {state}": Case(prefix + name, "", characters=size) for name in ALGORITHMS
               for size in (64, USUAL_CHARACTERS) for state, prefix in (("warm", ""), ("cold", "cold-"))}
    return grid(results, columns, results.implementations("cold-angular"))


def threads(results: Results) -> str:
    columns = {f"{group}, {size}": case for group in ALGORITHMS
               for size, case in size_columns(group, (500, 100_000, 1_000_000)).items()}
    parallel = [name for name in results.implementations("angular") if name.endswith("-threads2")]
    return grid(results, columns, (row for name in parallel for row in (name.removesuffix("-threads2"), name)))


def frames(results: Results) -> str:
    cases = [Case(group, name, characters=size) for size in FRAME_SIZES for group in ("frame", "frame-still")
             for name in results.implementations(group)]
    rows = []
    for case in cases:
        figure = results.get(case)
        if figure and figure.p99 and figure.size_in_bytes:
            label = f"{case.characters:,}, {case.implementation}{', still' if case.group == 'frame-still' else ''}"
            rows.append([label, cost(figure), *(f"{ns * case.characters / 1e6:.3f}" for ns in (figure.ns, figure.p99)),
                         number(figure.size_in_bytes), error_text([figure.error])])
    return markdown(["characters", "cycles (ns) a character", "median frame, ms", "99th percentile, ms",
                     "bytes a character", "largest error"], rows)


def trees(results: Results) -> str:
    return grid(results, {order: Case(f"tree-{order}", "", TREE_LEAVES) for order in ("mixed", "grouped")},
                results.implementations("tree-mixed"))


def poses(results: Results) -> str:
    rows = [[f"{name}, {'planes' if group == 'poses' and name != 'plain' else 'structs'}", cost(figure),
             number(figure.ns * POSE_JOINTS), error_text([figure.error])]
            for group in ("poses", "poses-rows") for name in results.implementations(group)
            if (figure := results.get(Case(group, name, POSES, POSE_JOINTS)))]
    return markdown(["", "cycles (ns) a joint", "ns a call", "largest error"], rows)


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
    "algorithms": algorithms,
    "clip-counts": partial(algorithms_by_clips, "", (4, 8, 9, 10, 16, 17, 18, 32, 33, 64, 256)),
    "active": partial(algorithms_by_clips, "top3-", (9, 32, 256)),
    "frames": frames,
    "trees": trees,
    "poses": poses,
    "builds": builds,
    **{f"{name}-clips": partial(by_clips, name) for name in ALGORITHMS},
    **{f"{name}-sizes": partial(by_size, name) for name in ALGORITHMS},
    "layouts": layouts,
    "cold": cold,
    "positions": positions,
    "threads": threads,
    "floors": floors,
    "quoted": quoted,
}
