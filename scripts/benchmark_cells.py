"""How figures are written in a table."""

from collections.abc import Iterable, Sequence

from benchmark_results import Figure, number


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *rows))


def error_text(figures: Iterable[Figure | None]) -> str:
    found = list(filter(None, figures))
    known = [figure.error for figure in found if figure.error is not None]
    strays = sum(figure.strays for figure in found)
    return (f"{max(known):.1e}" if known else "–") + (f"; {strays} strayed" if strays else "")


def time_text(figure: Figure | None, scale: float = 1) -> str:
    return number(figure.ns * scale) if figure else "–"


def time_and_ratio(figure: Figure | None, ratio: float | None, scale: float = 1) -> str:
    return time_text(figure, scale) + (f" ({number(ratio)}×)" if ratio else "")
