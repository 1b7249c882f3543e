"""The medians of one run of crowdblend_bench, looked up by case."""

from collections import defaultdict
from statistics import median
from typing import Any, NamedTuple

USUAL_CLIPS = 9
USUAL_CHARACTERS = 10_000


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


class Results:
    def __init__(self, report: Any) -> None:
        """Takes Google Benchmark's JSON report."""
        runs: dict[Case, list[Any]] = defaultdict(list)
        for run in report["benchmarks"]:
            if run["run_type"] == "iteration":
                group, implementation, clips, characters = run["run_name"].split("/")[:4]
                runs[Case(group, implementation, int(clips), int(characters))].append(run)
        self.context: dict[str, Any] = report["context"]
        self.repetitions = min(map(len, runs.values()))
        self.figures = {
            case: Figure(median(run["ns"] for run in found), median(run["cycles"] for run in found),
                         found[0].get("error"))
            for case, found in runs.items()
        }

    def get(self, case: Case) -> Figure | None:
        """The implementation "floor-avx2" is the fastest of the AVX2 floor loops, whatever the group."""
        if not case.implementation.startswith("floor-"):
            return self.figures.get(case)
        prefix = case.implementation.removeprefix("floor-") + "-"
        loops = (self.figures.get(case._replace(group="floor", implementation=name))
                 for name in self.implementations("floor") if name.startswith(prefix))
        best = min(filter(None, loops), key=lambda figure: figure.ns, default=None)
        return best._replace(error=None) if best else None

    def implementations(self, group: str) -> list[str]:
        return sorted({case.implementation for case in self.figures if case.group == group})

    def ratio(self, above: Case, below: Case) -> float | None:
        """The time of one case over that of another; None unless both were run."""
        top, bottom = self.get(above), self.get(below)
        return top.ns / bottom.ns if top and bottom else None
