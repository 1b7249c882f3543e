"""The figures of one run of crowdblend_bench, looked up by case."""

from collections import defaultdict
from statistics import median
from typing import Any, NamedTuple

USUAL_CLIPS = 9
USUAL_CHARACTERS = 10_000
OURS = "crowdblend"


class Case(NamedTuple):
    group: str
    implementation: str
    clips: int = USUAL_CLIPS
    characters: int = USUAL_CHARACTERS


class Figure(NamedTuple):
    """For one character."""
    ns: float
    cycles: float
    error: float | None
    # Frame cases only: the 99th-percentile frame's ns, the memory taken, and the characters that `error` leaves out.
    p99: float | None = None
    size_in_bytes: float | None = None
    strays: int = 0
    # Cases that give their best pass only: how many there were. Their `size_in_bytes` is the whole bank's.
    passes: int = 0


def number(value: float) -> str:
    """At most three digits, since the next is noise."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def summarise(runs: list[Any]) -> Figure:
    """The best pass, if the case counts its passes, and otherwise the median.

    Each repetition of a frame case reports on all frames so far, so the last one speaks for all.
    """
    if "passes" in runs[0]:
        best = min(runs, key=lambda run: float(run["ns"]))
        return Figure(best["ns"], best["cycles"], best.get("error"), size_in_bytes=best["bytes"],
                      passes=sum(int(run["passes"]) for run in runs))
    if "frames" not in runs[0]:
        return Figure(median(run["ns"] for run in runs), median(run["cycles"] for run in runs), runs[0].get("error"))
    last = max(runs, key=lambda run: float(run["frames"]))
    cycles_per_ns = median(run["cycles"] / run["ns"] for run in runs)
    return Figure(last["ns"], last["ns"] * cycles_per_ns, last.get("error"), last["p99"], last["bytes"],
                  int(last["strays"]))


class Results:
    def __init__(self, report: Any) -> None:
        """Takes Google Benchmark's JSON report, with the CPU's name and the filter added to its context."""
        runs: dict[Case, list[Any]] = defaultdict(list)
        for run in report["benchmarks"]:
            if run["run_type"] == "iteration":
                group, implementation, clips, characters = run["run_name"].split("/")[:4]
                runs[Case(group, implementation, int(clips), int(characters))].append(run)
        self.context: dict[str, Any] = report["context"]
        self.kernel: str = self.context["default_kernel"]
        # None if the run has every case.
        self.filter: str | None = self.context["filter"]
        self.repetitions = min(map(len, runs.values()))
        self.figures = {case: summarise(found) for case, found in runs.items()}

    def get(self, case: Case) -> Figure | None:
        """The implementation "floor-avx2" is the fastest of the AVX2 floor loops for the case's group."""
        if not case.implementation.startswith("floor-"):
            return self.figures.get(case)
        prefix = case.implementation.removeprefix("floor-") + "-"
        # A frame has one floor, whatever its tree.
        is_frame = case.group.startswith("frame")
        floor = case._replace(group="frame-floor", clips=USUAL_CLIPS) if is_frame else case._replace(group="floor")
        if case.group.startswith("matrices"):  # Each row has its own.
            floor, prefix = case, prefix + "floor-"
        loops = (self.figures.get(floor._replace(implementation=name))
                 for name in self.implementations(floor.group) if name.startswith(prefix))
        best = min(filter(None, loops), key=lambda figure: figure.ns, default=None)
        return best._replace(error=None) if best else None

    def rivals(self, group: str, characters: int = USUAL_CHARACTERS) -> dict[str, Figure | None]:
        """The default kernel, and everything that it is compared with on the same instruction set."""
        names = {"plain": "plain", "prepared": "prepared", "xsimd": f"xsimd-{self.kernel}", OURS: self.kernel,
                 "floor": f"floor-{self.kernel}"}
        return {label: self.get(Case(group, name, characters=characters)) for label, name in names.items()}

    def implementations(self, group: str) -> list[str]:
        return sorted({case.implementation for case in self.figures if case.group == group})

    def ratio(self, above: Case, below: Case) -> float | None:
        """The time of one case over that of another; None unless both were run."""
        top, bottom = self.get(above), self.get(below)
        return top.ns / bottom.ns if top and bottom else None

    def over_floor(self, case: Case) -> float | None:
        """The time over the default kernel's floor for such a case."""
        return self.ratio(case, case._replace(implementation=f"floor-{self.kernel}"))
