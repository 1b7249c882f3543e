"""The table of sample_matrices, with its banks and its targets. It needs no case of another table."""

from collections.abc import Iterable

from benchmark_cells import error_text, markdown, time_and_ratio, time_text
from benchmark_results import Case, Results, number

SMALL_CROWD, LARGE_CROWD = 2_000, 20_000
USUAL_RIGS = {"matrices-41": "41 joints", "matrices-53": "53 joints"}
HALF = "matrices-half"
OTHER_RIGS = {HALF: "53, half the joints", "matrices-scaled": "53, animated scale", "matrices-large": "53, large bank"}
RIGS = {**USUAL_RIGS, **OTHER_RIGS}
USUAL_ROWS = [Case(group, "", clips, size)
              for size in (SMALL_CROWD, LARGE_CROWD) for group in USUAL_RIGS for clips in (1, 2, 4)]
ROWS = [*USUAL_ROWS, *(Case(group, "", 4, SMALL_CROWD) for group in OTHER_RIGS)]
HALF_SHARE = 27 / 53


def variant(results: Results, row: Case, name: str) -> Case:
    """A row's case for "plain", "floor", "exact", "compact" or "compact-threads2", on the default kernel."""
    rivals = {"plain": "plain", "floor": f"floor-{results.kernel}"}
    return row._replace(implementation=rivals.get(name, f"{results.kernel}-{name}"))


def over(results: Results, row: Case, above: str, below: str) -> float | None:
    return results.ratio(variant(results, row, above), variant(results, row, below))


def size_ratio(results: Results, row: Case) -> float | None:
    exact, compact = (results.get(variant(results, row, name)) for name in ("exact", "compact"))
    return exact.size_in_bytes / compact.size_in_bytes if (
        exact and exact.size_in_bytes and compact and compact.size_in_bytes) else None


def time_row(results: Results, row: Case) -> list[str]:
    plain, exact, compact, threads, floor = (results.get(variant(results, row, name))
                                             for name in ("plain", "exact", "compact", "compact-threads2", "floor"))
    over_floor = over(results, row, "compact", "floor")
    return [RIGS[row.group], f"{row.characters:,}", str(row.clips), time_text(plain),
            time_and_ratio(exact, over(results, row, "plain", "exact")),
            f"**{time_and_ratio(compact, over(results, row, 'plain', 'compact'))}**",
            time_and_ratio(threads, over(results, row, "compact", "compact-threads2")),
            time_text(floor), f"{number(over_floor)}×" if over_floor else "–",
            error_text([exact]), error_text([compact])]


def bank_row(results: Results, group: str) -> list[str]:
    row = Case(group, "", 4, SMALL_CROWD)
    figures = (results.get(variant(results, row, name)) for name in ("exact", "compact"))
    ratio = size_ratio(results, row)
    return [RIGS[group], *(number(f.size_in_bytes / 1e6) if f and f.size_in_bytes else "–" for f in figures),
            f"{number(ratio)}×" if ratio else "–"]


def target_row(label: str, relation: str, bound: float, measured: Iterable[float | None],
               is_error: bool = False) -> list[str]:
    """The worst of the measurements counts. `relation` is "≥" or "≤"."""
    def text(value: float) -> str:
        return f"{value:.1e}" if is_error else f"{number(value)}×"

    known = [value for value in measured if value is not None]
    if not known:
        return [label, f"{relation} {text(bound)}", "–"]
    worst = min(known) if relation == "≥" else max(known)
    met = worst >= bound if relation == "≥" else worst <= bound
    return [label, f"{relation} {text(bound)}", f"{text(worst)}, {'met' if met else '**missed**'}"]


def target_rows(results: Results) -> list[list[str]]:
    def errors(name: str) -> list[float | None]:
        return [figure.error for row in ROWS if (figure := results.get(variant(results, row, name)))]

    whole = variant(results, Case("matrices-53", "", 4, SMALL_CROWD), "compact")
    return [
        *(target_row(f"`plain` over compact, {clips} clips", "≥", bound,
                     (over(results, row, "plain", "compact") for row in USUAL_ROWS if row.clips == clips))
          for clips, bound in ((4, 18), (2, 14))),
        target_row(f"Compact over the floor, {LARGE_CROWD:,} characters", "≤", 2,
                   (over(results, row, "compact", "floor") for row in USUAL_ROWS if row.characters == LARGE_CROWD)),
        target_row("One thread over two", "≥", 1.6,
                   (over(results, row, "compact", "compact-threads2") for row in USUAL_ROWS)),
        target_row("Half the joints over all", "≤", HALF_SHARE, [results.ratio(whole._replace(group=HALF), whole)]),
        target_row("An exact bank's size over a compact one's", "≥", 3,
                   (size_ratio(results, row) for row in USUAL_ROWS)),
        *(target_row(f"Error, {name}", "≤", bound, errors(name), is_error=True)
          for name, bound in (("compact", 2e-3), ("exact", 5e-5))),
        target_row("Error of `plain`, as a check of its work", "≤", 5e-5, errors("plain"), is_error=True),
    ]


def matrices(results: Results) -> str:
    passes = min((figure.passes for case, figure in results.figures.items() if case.group in RIGS), default=0)
    caption = (f"Nanoseconds per character on {results.context['cpu']}, with {results.context['compiler']} and the "
               f"`{results.kernel}` kernel: the best of at least {passes} passes.\n"
               "Brackets give how many times as fast as `plain`, and for two threads as one.")
    header = ["Rig", "characters", "clips", "plain", "exact", "compact", "compact, two threads", "floor",
              "compact over floor", "error, exact", "error, compact"]
    return "\n\n".join([
        caption,
        markdown(header, (time_row(results, row) for row in ROWS)),
        markdown(["Bank", "exact, MB", "compact, MB", "ratio"], (bank_row(results, g) for g in RIGS if g != HALF)),
        markdown(["On AVX2", "target", f"worst case on `{results.kernel}`"], target_rows(results))])
