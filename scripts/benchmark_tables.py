"""The tables of BENCHMARKS.md. A new one is a function, an entry in TABLES and a pair of markers in the page."""

from collections.abc import Callable, Iterable, Sequence
from statistics import median

from benchmark_results import OURS, USUAL_CHARACTERS, Case, Figure, Results, number

ALGORITHMS = ("angular", "idw", "simple_directional", "freeform_cartesian", "freeform_directional", "bilinear",
              "triangulated", "linear", "nearest")
KERNELS = ("portable", "sse4", "neon", "avx2", "avx512")
KERNEL_TITLES = {"avx512": "AVX-512", "avx2": "AVX2", "neon": "NEON"}
MILLION = 1_000_000
MOST_CLIPS = 256
MEASURED_LEAVES = 11
POSED_CHARACTERS = 2000
# Two runs agree on a case if the slower time is within this share of the faster.
AGREEMENT = 0.1

# In these, a row's label gives its case, without the implementation.
RINGS = {
    "Uneven: two in one octant, none on a diagonal": Case("uneven", ""),
    "Four directions": Case("four", "", 5),
    "Seven directions": Case("odd", "", 8),
    "Eight directions and no idle": Case("no_idle", "", 8),
    "A half plane": Case("half", "", 6),
    "16 directions": Case("even", "", 17),
}
FRAMES = {
    "9 clips, every leaf kept": Case("frame-kept", ""),
    "9 clips": Case("frame-slots", ""),
    "9 clips, walking": Case("frame-walking", ""),
    "Measured, walking": Case("frame-measured", "", MEASURED_LEAVES),
    "Measured, walking, every output": Case("frame-measured-outputs", "", MEASURED_LEAVES),
    "1 state": Case("frame-states", ""),
    **{f"{count} states{suffix}": Case(group, "", 9 * count) for count in (4, 64, 256)
       for group, suffix in (("frame-states", ""), ("frame-changing", ", changing"))},
    "12 gaits and 4 one-shots, changing, walking, every output": Case("frame-one-shots", "", 112),
    "4 gaits × 9": Case("frame-gaits", "", 36),
    "4 gaits × 9, every leaf kept": Case("frame-gaits-kept", "", 36),
    "4 gaits × 17, `freeform_directional`": Case("frame-polar", "", 68),
    "4 × 4 × 9": Case("frame-stances", "", 144),
}
MATRICES = {
    **{f"{joints} joints, {size:,} characters, {clips} clip{'s' if clips > 1 else ''}":
       Case(f"matrices-{joints}", "", clips, size)
       for joints in (41, 53) for size in (POSED_CHARACTERS, 20_000) for clips in (1, 2, 4)},
    "Half the joints": Case("matrices-half", "", 4, POSED_CHARACTERS),
    "Animated scale": Case("matrices-scaled", "", 4, POSED_CHARACTERS),
    "Large bank": Case("matrices-large", "", 4, POSED_CHARACTERS),
}
LAYERS = {
    "The base alone": Case("matrices-53", "", 4, POSED_CHARACTERS),
    "A layer that nobody shows": Case("matrices-layer-unused", "", 4, POSED_CHARACTERS),
    "A third show it, on the upper body": Case("matrices-layer-upper", "", 4, POSED_CHARACTERS),
    "A third show it, on every joint": Case("matrices-layer-full", "", 4, POSED_CHARACTERS),
}
BANKS = {
    **{f"{joints} joints, {clips} clips": Case(f"bank-{joints}", "", clips, POSED_CHARACTERS)
       for joints in (41, 64) for clips in (2, 4)},
    "64 joints, 4 clips, large bank": Case("bank-large", "", 4, POSED_CHARACTERS),
}


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *rows))


def error_text(*figures: Figure | None) -> str:
    found = list(filter(None, figures))
    known = [figure.error for figure in found if figure.error is not None]
    strays = "".join(f"; {f.strays} strayed, by up to {f.farthest_stray:.1e}" for f in found if f.strays)
    return (f"{max(known):.1e}" if known else "–") + strays


def time_text(figure: Figure | None, scale: float = 1) -> str:
    return number(figure.ns * scale) if figure else "–"


def ratio_text(above: Figure | None, below: Figure | None) -> str:
    return f"{number(above.ns / below.ns)}×" if above and below else "–"


def time_over(figure: Figure | None, below: Figure | None, scale: float = 1) -> str:
    return time_text(figure, scale) + (f" ({ratio_text(figure, below)})" if figure and below else "")


def bytes_text(figure: Figure | None, scale: float = 1) -> str:
    return number(figure.size_in_bytes * scale) if figure and figure.size_in_bytes else "–"


def listing(results: Results, earlier: Results | None) -> str:
    """Every case, for a terminal. The ratio to the floor needs the floor's cases in the same run."""
    width = max(len(case.path()) for case in results.figures)
    lines = [f"{'per character':{width}} {'ns':>10} {'cycles':>10} {'× floor':>8} {'× earlier':>9}  error"]
    for case in sorted(results.figures, key=lambda case: (case.group, case.clips, case.characters, case)):
        figure = results.figures[case]
        lines.append(f"{case.path():{width}} {figure.ns:10.2f} {figure.cycles:10.1f} "
                     f"{ratio_text(figure, results.floor(case)):>8} "
                     f"{ratio_text(figure, earlier.get(case) if earlier else None):>9}  {error_text(figure)}")
    return "\n".join(lines)


def agreement(results: Results, earlier: Results | None) -> str:
    pairs = {case: sorted((figure.ns, other.ns)) for case, figure in results.figures.items()
             if earlier and (other := earlier.get(case))}
    if not pairs:
        return "This run was not compared with another."
    gaps = {case: slower / faster - 1 for case, (faster, slower) in pairs.items()}
    kinds: dict[str, list[Case]] = {}
    for case in gaps:
        is_threaded = "-threads" in case.implementation
        kind = "Paced" if case.group == "paced" else "Two threads" if is_threaded else "One thread"
        kinds.setdefault(kind, []).append(case)
    rows = []
    for kind, cases in sorted(kinds.items()):
        worst = max(cases, key=lambda case: gaps[case])
        rows.append([kind, f"{sum(gaps[case] <= AGREEMENT for case in cases)} of {len(cases)}",
                     f"{median(gaps[case] for case in cases):.1%}", f"{gaps[worst]:.1%}, in `{worst.path()}`"])
    return markdown(["Cases", f"agree within {AGREEMENT:.0%}", "median difference", "largest difference"], rows)


def machine(results: Results) -> str:
    context, ran, figures = results.context, results.implementations("angular"), results.figures.values()
    absent = " and ".join(title for kernel, title in KERNEL_TITLES.items() if kernel not in ran)
    return (f"This run: {context['cpu']} with {context['num_cpus']} logical cores and {context['compiler']}. "
            f"**Not measured: {absent}.**\n"
            f"Each case had {results.turns} turns, and the median case {median(f.passes for f in figures):,.0f} passes "
            f"in all. Its median turn took {median(f.typical_ns / f.ns for f in figures):.2f} times its best.\n"
            f"Cycles are from {context['cycle_method']}.")


def walk_figures(results: Results, group: str) -> tuple[Figure | None, Figure | None]:
    """Plain code's and ours."""
    case = Case(group, results.kernel, MEASURED_LEAVES)
    return results.get(case.by("plain")), results.get(case)


def headline(results: Results) -> str:
    rows = []
    for label, group in (("From velocities to skinning matrices", "walk"), ("The same, up to the clips", "walk-frame")):
        plain, ours = walk_figures(results, group)
        rows.append([label, time_over(plain, ours), f"**{time_text(ours)}**", time_text(ours, USUAL_CHARACTERS / 1e6)])
    caption = (f"{USUAL_CHARACTERS:,} walking characters of 53 joints, on one {results.context['cpu']} core with the "
               f"`{results.kernel}` kernel. Brackets give the time over ours.")
    return caption + "\n\n" + markdown(
        ["A frame", "plain code, ns per character", "crowdblend, ns per character", "crowdblend, ms in all"], rows)


def headline_checks(results: Results) -> str:
    frames, wholes = walk_figures(results, "walk-frame"), walk_figures(results, "walk")
    rows = ([name, number(frame.playing) if frame and frame.playing else "–", error_text(frame), error_text(whole)]
            for name, frame, whole in zip(("plain code", OURS), frames, wholes))
    return markdown(["", "clips sampled per character", "error of the frame", "error of the matrices"], rows)


def comparison(results: Results) -> str:
    rows = []
    for group in ("angular", "idw"):
        for size in (16, USUAL_CHARACTERS, MILLION):
            rivals = results.rivals(group, size)
            rows.append([f"`{group}`, {size:,}", *(f"**{time_text(figure)}**" if name == OURS else
                                                   time_over(figure, rivals[OURS]) for name, figure in rivals.items())])
    caption = "Nanoseconds per character to weigh 9 clips. Brackets give the time over ours."
    return caption + "\n\n" + markdown(["Algorithm, characters", *results.rivals("angular")], rows)


def rival_errors(results: Results) -> str:
    names = ("plain", "loops", "xsimd", OURS)
    rows = ([f"`{group}`", *(error_text(results.rivals(group)[name]) for name in names)]
            for group in ("angular", "idw"))
    return markdown(["Largest error", *names], rows)


def algorithms(results: Results) -> str:
    kernels = [kernel for kernel in KERNELS if kernel in results.implementations("angular")]
    # A case's group here is what goes before the algorithm's name.
    columns = {**{name: Case("", name) for name in kernels},
               f"{results.kernel}, 32 clips": Case("", results.kernel, 32),
               **{f"top 3 of {clips}": Case("top3-", results.kernel, clips) for clips in (9, 32, MOST_CLIPS)}}
    rows = []
    for name in ALGORITHMS:
        plain = results.get(Case(name, "plain"))
        ours = [results.get(case._replace(group=case.group + name)) for case in columns.values()]
        builds = (figure for case, figure in results.figures.items() if case.group == f"build-{name}")
        slowest_build = max(builds, key=lambda figure: figure.ns, default=None)
        rows.append([f"`{name}`", time_text(plain), *map(time_text, ours), time_text(slowest_build, 1e-6),
                     error_text(*ours), error_text(plain)])
    return markdown(["Algorithm", "plain", *columns, f"ms to build {MOST_CLIPS}", "our error", "plain's error"], rows)


def rings(results: Results) -> str:
    rows = []
    for label, ring in RINGS.items():
        figures = [results.get(Case(f"{name}-{ring.group}", results.kernel, ring.clips))
                   for name in ("angular", "simple_directional")]
        rows.append([label, str(ring.clips), *map(time_text, figures), error_text(*figures)])
    return markdown(["Layout", "clips", "`angular`", "`simple_directional`", "error"], rows)


def frames(results: Results) -> str:
    floor = results.floor(FRAMES["9 clips"])
    rows = []
    for label, case in FRAMES.items():
        figure = results.get(case.by(results.kernel))
        rows.append([label, time_text(figure), number(figure.cycles) if figure else "–", ratio_text(figure, floor),
                     bytes_text(figure), error_text(figure)])
    return (f"Per character. The floor takes {time_text(floor)} ns.\n\n"
            + markdown(["Crowd", "ns", "cycles", "over the floor", "bytes", "error"], rows))


def matrices(results: Results) -> str:
    rows = []
    for label, case in MATRICES.items():
        plain = results.get(case.by("plain"))
        exact, compact = (results.get(case.by(f"{results.kernel}-{name}")) for name in ("exact", "compact"))
        rows.append([label, time_over(plain, compact), time_over(exact, compact), f"**{time_text(compact)}**",
                     time_over(results.floor(case), compact), f"{bytes_text(exact, 1e-6)}, {bytes_text(compact, 1e-6)}",
                     *map(error_text, (plain, exact, compact))])
    return markdown(["Case", "plain", "exact", "compact", "floor", "MB: exact, compact", "plain's error",
                     "error, exact", "error, compact"], rows)


def layers(results: Results) -> str:
    figures = {label: results.get(case.by(f"{results.kernel}-compact")) for label, case in LAYERS.items()}
    rows = ([label, time_text(figure), ratio_text(figure, figures["The base alone"]), error_text(figure)]
            for label, figure in figures.items())
    return markdown(["Case", "ns per character", "over the base alone", "error"], rows)


def banks(results: Results) -> str:
    layouts = {"`planes`": results.kernel, **{f"`{name}`": f"{results.kernel}-{name}" for name in ("joints", "fours")}}
    rows = []
    for label, case in BANKS.items():
        floor, ours = results.floor(case), [results.get(case.by(name)) for name in layouts.values()]
        rows.append([label, *(time_over(figure, floor) for figure in ours),
                     time_text(floor), error_text(*ours)])
    return markdown(["Each character", *layouts, "floor", "our error"], rows)


def threads(results: Results) -> str:
    calls = {"`evaluate`": Case("unpaced", "angular"), "`evaluate`, paced": Case("paced", "angular")}
    cases = [(label, case._replace(characters=size))
             for label, case in calls.items() for size in (USUAL_CHARACTERS, 100_000, MILLION)]
    cases += [("`Crowd::update`", Case("frame-measured", results.kernel, MEASURED_LEAVES, size))
              for size in (USUAL_CHARACTERS, MILLION)]
    cases += [("`sample_matrices`", Case("matrices-53", f"{results.kernel}-compact", 4, size))
              for size in (POSED_CHARACTERS, 20_000)]
    rows = []
    for label, case in cases:
        one, two = results.get(case), results.get(case.by(case.implementation + "-threads2"))
        rows.append([label, f"{case.characters:,}", *(time_text(f, case.characters / 1e3) for f in (one, two)),
                     ratio_text(one, two)])
    return markdown(["Call", "characters", "µs on one thread", "µs on two", "speed-up"], rows)


def others(results: Results) -> str:
    kernel = results.kernel
    cases = {
        "`angular` from x,y pairs": Case("angular-pairs", kernel),
        "`angular` from structs of 624 bytes": Case("angular-agents", kernel),
        "`angular` into a row for each character": Case("angular-rows", kernel),
        **{f"`{name}` with positions for each of {size:,} characters": Case(f"positions-{name}", kernel, 9, size)
           for name in ("angular", "idw") for size in (USUAL_CHARACTERS, MILLION)},
        "`blend_poses` in planes, per joint": Case("poses", kernel, 4, 64),
        "`blend_poses` in structs, per joint": Case("poses-rows", kernel, 4, 64),
    }
    rows = ([label, time_text(results.get(case)), ratio_text(results.get(case), results.floor(case)),
             time_text(results.get(case.by("plain"))), error_text(results.get(case))] for label, case in cases.items())
    return markdown(["Case", "ns per character", "over the floor", "plain", "our error"], rows)


TABLES: dict[str, Callable[[Results], str]] = {table.__name__: table for table in (
    machine, headline, headline_checks, comparison, rival_errors, algorithms, rings, frames, matrices, layers, banks,
    threads, others)}
