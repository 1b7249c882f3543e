"""The tables of BENCHMARKS.md. A new one is a function, an entry in TABLES and a pair of markers in the page."""

from collections.abc import Callable

from benchmark_cells import error_text, markdown, time_and_ratio, time_text
from benchmark_matrices import matrices
from benchmark_results import OURS, USUAL_CHARACTERS, Case, Figure, Results, number
from benchmark_targets import (BANKS, INSTRUCTION_SETS, LARGE_BANK, NESTED_FRAMES, STATES_FRAME, TARGETS,
                               memory_verdict, on_kernel, verdict)

ALGORITHMS = ("angular", "idw", "simple_directional", "freeform_cartesian", "freeform_directional", "bilinear",
              "triangulated", "linear", "nearest")
KERNELS = ("portable", "sse4", "neon", "avx2", "avx512")
KERNEL_TITLES = {**INSTRUCTION_SETS, "neon": "NEON"}
LARGE_CROWDS = (10_000, 100_000, 1_000_000)
MOST_CLIPS = 256
# Each layout's name in the cases, and its clip count.
RINGS = {
    "Uneven: two in one octant, none on a diagonal": ("uneven", 9),
    "Four directions": ("four", 5),
    "Seven directions": ("odd", 8),
    "Eight directions and no idle": ("no_idle", 8),
    "A half plane": ("half", 6),
    "16 directions": ("even", 17),
    "31 directions": ("even", 32),
}
TREE_LEAVES = 36
POSES = 4
POSE_JOINTS = 64


def listing(results: Results) -> str:
    """Every case, for a terminal. The ratio needs the floor cases in the same run."""
    names = {case: "/".join(map(str, case)) for case in sorted(results.figures, key=lambda c: (c.group, *c[2:], c))}
    width = max(map(len, names.values()))
    lines = [f"{'a character':{width}} {'ns':>8} {'cycles':>8} {'× floor':>8} {'error':>8}"]
    for case, name in names.items():
        figure, ratio = results.figures[case], results.over_floor(case)
        lines.append(f"{name:{width}} {figure.ns:8.3f} {figure.cycles:8.2f} {number(ratio) if ratio else '–':>8} "
                     f"{error_text([figure]):>8}")
    return "\n".join(lines)


def comparison_row(label: str, rivals: dict[str, Figure | None]) -> list[str]:
    ours = rivals[OURS]
    return [label, *(f"**{time_text(ours)}**" if name == OURS else
                     time_and_ratio(figure, figure.ns / ours.ns if figure and ours else None)
                     for name, figure in rivals.items())]


def comparison(results: Results) -> str:
    rows = {f"`{group}`, {size:,}": results.rivals(group, size)
            for group in ("angular", "idw") for size in (16, USUAL_CHARACTERS, 1_000_000)}
    rows[f"A whole frame, {USUAL_CHARACTERS:,}"] = results.rivals("frame")
    caption = (f"Nanoseconds a character with 9 clips, on one {results.context['cpu']} core with the "
               f"`{results.kernel}` kernel. Brackets give the time over ours.")
    header = ["Case, characters", *results.rivals("angular")]
    return caption + "\n\n" + markdown(header, (comparison_row(*row) for row in rows.items()))


def machine(results: Results) -> str:
    context, ran = results.context, results.implementations("angular")
    absent = " and ".join(title for kernel, title in KERNEL_TITLES.items() if kernel not in ran)
    return (f"This run: {context['cpu']} with {context['num_cpus']} logical cores, {context['compiler']}, "
            f"{results.repetitions} repetitions. **Not measured: {absent}.**\n"
            f"Cycles are from {context['cycle_method']}.")


def targets(results: Results) -> str:
    """Every instruction set has its targets, but only those that ran have measurements."""
    ran = results.implementations("angular")
    header = ["Time", *(f"{title} {part}" for kernel, title in INSTRUCTION_SETS.items()
                        for part in ("target", "measured") if part == "target" or kernel in ran)]
    rows = []
    for target in TARGETS:
        row = [target.label]
        for kernel, bound in zip(INSTRUCTION_SETS, target.bounds):
            row += [f"≤ {bound:g}×", *([verdict(results, target, kernel, bound)] if kernel in ran else [])]
        rows.append(row)
    return markdown(header, rows) + "\n\n" + memory_verdict(results)


def slowest_build(results: Results, algorithm: str) -> Figure | None:
    builds = [figure for case, figure in results.figures.items() if case.group == f"build-{algorithm}"]
    return max(builds, key=lambda figure: figure.ns) if builds else None


def algorithms(results: Results) -> str:
    kernels = [kernel for kernel in KERNELS if kernel in results.implementations("angular")]
    # A case's group here is what goes before the algorithm's name.
    columns = {**{name: Case("", name) for name in ("plain", *kernels)},
               f"{results.kernel}, 32 clips": Case("", results.kernel, 32),
               **{f"top 3 of {clips}": Case("top3-", results.kernel, clips) for clips in (9, 32, MOST_CLIPS)}}
    rows = []
    for name in ALGORITHMS:
        figures = [results.get(case._replace(group=case.group + name)) for case in columns.values()]
        rows.append([f"`{name}`", *map(time_text, figures), time_text(slowest_build(results, name), 1e-6),
                     error_text(figures)])
    return markdown(["Algorithm", *columns, f"ms to build {MOST_CLIPS}", "largest error"], rows)


def rings(results: Results) -> str:
    columns = {title: prefix + name for name in ("angular", "simple_directional")
               for title, prefix in ((f"`{name}`", ""), (f"`{name}`, top 3", "top3-"))}
    rows = []
    for label, (layout, clips) in RINGS.items():
        cases = [Case(f"{group}-{layout}", results.kernel, clips) for group in columns.values()]
        rows.append([label, str(clips), *(time_and_ratio(results.get(c), results.over_floor(c)) for c in cases),
                     error_text(map(results.get, cases))])
    return markdown(["Layout", "clips", *columns, "largest error"], rows)


def bytes_text(figure: Figure | None) -> str:
    return number(figure.size_in_bytes) if figure and figure.size_in_bytes else "–"


def frames(results: Results) -> str:
    crowds = {"9 clips": Case("frame", ""), "9 clips, still": Case("frame-still", ""), "16 states": STATES_FRAME}
    cases = {f"{label}, {size:,}, {name}": Case(crowd.group, name, crowd.clips, size)
             for label, crowd in crowds.items() for size in LARGE_CROWDS
             for name in results.implementations(crowd.group)}
    rows = []
    for label, case in cases.items():
        figure = results.get(case)
        if figure and figure.p99:
            rows.append([label, f"{number(figure.cycles)} ({number(figure.ns)})",
                         *(f"{ns * case.characters / 1e6:.3f}" for ns in (figure.ns, figure.p99)),
                         bytes_text(figure), error_text([figure])])
    return markdown(["Crowd, characters", "cycles (ns) a character", "median frame, ms", "99th percentile, ms",
                     "bytes a character", "largest error"], rows)


def frame_cells(results: Results, case: Case) -> list[str]:
    figure = results.get(case)
    return [time_and_ratio(figure, results.over_floor(case)), bytes_text(figure), error_text([figure])]


def nested(results: Results) -> str:
    cases = {label: on_kernel(case, results.kernel) for label, case in NESTED_FRAMES.items()}
    rows = ([label, *frame_cells(results, case), *frame_cells(results, case._replace(group=case.group + "-kept"))]
            for label, case in cases.items())
    return markdown(["Tree", "`playing` = 4", "bytes", "error", "every leaf kept", "bytes", "error"], rows)


def banks(results: Results) -> str:
    ours = {"`planes`": results.kernel, **{f"`{name}`": f"{results.kernel}-{name}" for name in ("joints", "fours")}}
    columns = {"plain": "plain", "by hand": "by_hand", **ours}
    rows = []
    for label, bank in {**BANKS, "64 joints, 4 clips, large bank": LARGE_BANK}.items():
        cases = {title: bank._replace(implementation=name) for title, name in columns.items()}
        floor = bank._replace(implementation=f"{results.kernel}-floor")
        rows.append([label, *(time_and_ratio(results.get(c), results.ratio(c, floor)) for c in cases.values()),
                     time_text(results.get(floor)), error_text(results.get(cases[title]) for title in ours),
                     error_text([results.get(cases["plain"])])])
    return markdown(["Each character", *columns, "floor", "largest error", "lost by baking"], rows)


def thread_cells(results: Results, serial: Case) -> list[str]:
    parallel = serial._replace(implementation=serial.implementation + "-threads2")
    to_microseconds = serial.characters / 1e3
    return [time_text(results.get(serial), to_microseconds),
            time_and_ratio(results.get(parallel), results.ratio(serial, parallel), to_microseconds)]


def paced(results: Results) -> str:
    rows = [[f"{label}, {size:,}", *thread_cells(results, Case("unpaced", name, characters=size)),
             *thread_cells(results, Case("paced", name, characters=size))]
            for label, name in (("`angular`", "angular"), ("Bare TBB", "trivial")) for size in LARGE_CROWDS]
    return markdown(["Microseconds a call (speed-up)", "back to back, one thread", "back to back, two",
                     "paced, one thread", "paced, two"], rows)


def others(results: Results) -> str:
    def times(groups: dict[str, str], *shape: int) -> list[str]:
        return [f"{time_text(results.get(Case(group, results.kernel, *shape)))} {label}"
                for label, group in groups.items()]

    def plain(group: str, *shape: int) -> str:
        return f"{time_text(results.get(Case(group, 'plain', *shape)))} for `plain`"

    rows = {
        "`angular`'s inputs": times({"from planes": "angular", "from x,y pairs": "angular-pairs",
                                     "from structs of 624 bytes": "angular-agents"}),
        "`angular`'s weights": times({"into planes": "angular", "into a row for each character": "angular-rows"}),
        **{f"`{name}` with clip positions for each character":
           [*times({"from planes": f"positions-{name}"}), plain(f"positions-{name}")] for name in ("angular", "idw")},
        "A nested tree": times({"with gaits mixed": "tree-mixed", "sorted by gait": "tree-grouped"}, TREE_LEAVES),
        "`blend_poses`": [*times({"in planes": "poses", "in structs": "poses-rows"}, POSES, POSE_JOINTS),
                          plain("poses", POSES, POSE_JOINTS)],
    }
    return markdown(["Case", "ns a character, or a joint"], ([label, "; ".join(row)] for label, row in rows.items()))


TABLES: dict[str, Callable[[Results], str]] = {
    "comparison": comparison,
    "machine": machine,
    "targets": targets,
    "algorithms": algorithms,
    "rings": rings,
    "frames": frames,
    "nested": nested,
    "banks": banks,
    "matrices": matrices,
    "paced": paced,
    "others": others,
}
# The tables that can be measured on their own, and the cases that each needs.
OWN_CASES = {"matrices": "^matrices-"}
