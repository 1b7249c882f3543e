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

    def by(self, implementation: str) -> "Case":
        return self._replace(implementation=implementation)

    def path(self) -> str:
        return "/".join(map(str, self))


class Figure(NamedTuple):
    # Per character, in the best pass of all.
    ns: float
    cycles: float
    # The same for the median turn's best pass.
    typical_ns: float
    passes: int
    # The job's facts, where it has them.
    error: float | None
    strays: int
    farthest_stray: float
    size_in_bytes: float | None
    playing: float | None


def number(value: float) -> str:
    """At most three digits, since the next is noise."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def summarise(turns: list[Any]) -> Figure:
    ns, facts = min(turn["ns"] for turn in turns), turns[0]
    return Figure(ns, ns * median(turn["ghz"] for turn in turns), median(turn["ns"] for turn in turns),
                  sum(int(turn["passes"]) for turn in turns), facts.get("error"), int(facts.get("strays", 0)),
                  facts.get("farthest", 0), facts.get("bytes"), facts.get("playing"))


class Results:
    def __init__(self, report: Any) -> None:
        """Takes Google Benchmark's JSON report, with the CPU's name and the filter added to its context."""
        turns: dict[Case, list[Any]] = defaultdict(list)
        for run in report["benchmarks"]:
            if run["run_type"] == "iteration":
                group, implementation, clips, characters = run["run_name"].split("/")[:4]
                turns[Case(group, implementation, int(clips), int(characters))].append(run)
        self.context: dict[str, Any] = report["context"]
        self.kernel: str = self.context["default_kernel"]
        # None if the run has every case.
        self.filter: str | None = self.context["filter"]
        self.turns = min(map(len, turns.values()))
        self.figures = {case: summarise(found) for case, found in turns.items()}

    def get(self, case: Case) -> Figure | None:
        return self.figures.get(case)

    def floor(self, case: Case) -> Figure | None:
        """The fastest of the default kernel's floor loops for such a case."""
        prefix = f"{self.kernel}-"
        if case.group.startswith(("matrices", "bank")):  # Each has its own.
            prefix += "floor"
        elif case.group.startswith(("frame", "walk-frame")):  # One serves for every tree.
            case = Case("frame-floor", "", characters=case.characters)
        else:
            case = case._replace(group="floor")
        loops = (self.get(case.by(name)) for name in self.implementations(case.group) if name.startswith(prefix))
        found = [figure for figure in loops if figure]
        return min(found, key=lambda figure: figure.ns) if found else None

    def rivals(self, group: str, characters: int = USUAL_CHARACTERS) -> dict[str, Figure | None]:
        """The default kernel, and everything that it is compared with."""
        case = Case(group, self.kernel, characters=characters)
        names = {"plain": "plain", "loops": "loops", "xsimd": f"xsimd-{self.kernel}", OURS: self.kernel}
        return {**{label: self.get(case.by(name)) for label, name in names.items()}, "floor": self.floor(case)}

    def implementations(self, group: str) -> list[str]:
        return sorted({case.implementation for case in self.figures if case.group == group})
