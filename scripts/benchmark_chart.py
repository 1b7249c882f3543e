"""The bar chart of BENCHMARKS.md, as SVG. Lengths are in pixels."""

from html import escape

from benchmark_results import OURS, USUAL_CHARACTERS, USUAL_CLIPS, Figure, Results, number

GROUPS = ("angular", "idw")
LABELS = {"plain": "plain scalar", "loops": "vectorised loops", "floor": "floor: stores only"}
WIDTH = 760
MARGIN = 20
HEADING_HEIGHT = 62
ROW_HEIGHT = 24
BAR_HEIGHT = 16
BARS_LEFT = 160
LONGEST_BAR = 400
# The scale ends this far past the slowest bar other than `plain`, which would flatten the rest.
HEADROOM = 1.5
# The chart has a background of its own, so it reads the same on light and dark pages.
PAPER, BORDER, INK, FAINT_INK = "#ffffff", "#d0d7de", "#1f2328", "#57606a"
BAR_COLOURS = {OURS: "#0969da", "floor": "#1f2328"}
RIVAL_COLOUR = "#9aa4af"


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{style and " " + style}>{escape(words)}</text>'


def cut_mark(top: float) -> str:
    """A slanted gap near the end of a bar that is longer than the scale."""
    return f'<path d="M{BARS_LEFT + LONGEST_BAR - 30} {top - 1:.0f}h7l-7 {BAR_HEIGHT + 2}h-7z" fill="{PAPER}"/>'


def bar(name: str, ns: float, our_ns: float, full_ns: float, top: float) -> list[str]:
    length = LONGEST_BAR * min(ns / full_ns, 1)
    baseline = top + BAR_HEIGHT - 3
    weight = 'font-weight="bold"' if name == OURS else ""
    figures = f"{number(ns)} ns" + ("" if name == OURS else f", {number(ns / our_ns)}× ours")
    return [text(BARS_LEFT - 10, baseline, LABELS.get(name, name), f'text-anchor="end" {weight}'.strip()),
            f'<rect x="{BARS_LEFT}" y="{top:.0f}" width="{length:.1f}" height="{BAR_HEIGHT}" '
            f'fill="{BAR_COLOURS.get(name, RIVAL_COLOUR)}"/>',
            *([cut_mark(top)] if ns > full_ns else []),
            text(BARS_LEFT + length + 8, baseline, figures, weight)]


def measured(rivals: dict[str, Figure | None]) -> dict[str, float]:
    return {name: figure.ns for name, figure in rivals.items() if figure}


def chart(results: Results) -> str:
    panels = {group: measured(results.rivals(group)) for group in GROUPS}
    full_ns = HEADROOM * max(ns for times in panels.values() for name, ns in times.items() if name != "plain")
    title = "Time to weigh one character: shorter is faster"
    setting = (f"{USUAL_CLIPS} clips, {USUAL_CHARACTERS:,} characters, one {results.context['cpu']} core, "
               f"{results.kernel}. A bar with a gap is cut short.")
    parts = [text(MARGIN, 30, title, 'font-size="16" font-weight="bold"'),
             text(MARGIN, 50, setting, f'fill="{FAINT_INK}"')]
    top = HEADING_HEIGHT
    for group, times in panels.items():
        parts.append(text(MARGIN, top + 20, group, 'font-size="14" font-weight="bold"'))
        top += ROW_HEIGHT + 6
        for name, ns in times.items():
            parts += bar(name, ns, times[OURS], full_ns, top)
            top += ROW_HEIGHT
    height = top + MARGIN // 2
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" '
        f'font-family="sans-serif" font-size="13" fill="{INK}" role="img">',
        f"<title>{title}</title>",
        f'<rect x="0.5" y="0.5" width="{WIDTH - 1}" height="{height - 1}" rx="8" fill="{PAPER}" stroke="{BORDER}"/>',
        *parts, "</svg>\n"])
