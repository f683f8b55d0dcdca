"""The scoreboard's picture: the verdicts, and the right digits of each problem by grade."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scoreboard.entrants import Entrant

_COLOURS = {
    "pass": "#0072b2",
    "threshold": "#999999",
    "lost digits": "#e6b800",
    "fault": "#d55e00",
    "not traced": "#000000",
}


def _verdicts(entrant: Entrant) -> list[tuple[str, object]]:
    def verdict(outcome: object) -> str:
        return (
            "pass" if outcome.passed else getattr(entrant.cause_of(outcome), "kind", "not traced")
        )

    return [(verdict(x), x) for x in entrant.report.outcomes if x.judged]


def _draw_counts(axes: Axes, entrants: list[Entrant]) -> None:
    verdicts = [[verdict for verdict, _ in _verdicts(entrant)] for entrant in entrants]
    rows, left = np.arange(len(entrants)), np.zeros(len(entrants))
    for name, colour in _COLOURS.items():
        counts = np.array([row.count(name) for row in verdicts])
        if counts.any():
            axes.barh(rows, counts, 0.6, left, color=colour, label=name)
        left += counts
    for row, found in enumerate(verdicts):
        axes.text(len(found) + 4, row, f"{found.count('pass')}/{len(found)}", va="center", size=8)
    axes.set_yticks(rows, [entrant.title for entrant in entrants])
    axes.set(xlim=(0, 1.3 * left.max()), ylim=(len(rows) - 0.5, -0.5))
    axes.set(title="the problems that it claims", xlabel="problems")


def _draw_digits(axes: Axes, entrants: list[Entrant], grade: str) -> None:
    scatter = np.random.default_rng(0)
    for row, entrant in enumerate(entrants):
        found = [(v, min(x.digits)) for v, x in _verdicts(entrant) if x.problem.difficulty == grade]
        heights = row + scatter.uniform(-0.28, 0.28, len(found))
        colours = [_COLOURS[verdict] for verdict, _ in found]
        axes.scatter([digits for _, digits in found], heights, 10, colours, linewidths=0, alpha=0.8)
        axes.axhline(row + 0.5, color="0.9", linewidth=0.8)
    axes.set(title=f"{grade} difficulty", xlabel="right digits", xlim=(-0.7, 16.7))
    axes.set_xticks(range(0, 17, 4))
    axes.tick_params(left=False)


def picture(entrants: list[Entrant]) -> Figure:
    figure = Figure(figsize=(10.5, 4.4), dpi=100, layout="constrained")
    counts, *panels = figure.subplots(1, 4, sharey=True, width_ratios=[1.35, 1, 1, 1])
    _draw_counts(counts, entrants)
    for axes, grade in zip(panels, ("lower", "average", "higher"), strict=True):
        _draw_digits(axes, entrants, grade)
    for axes in (counts, *panels):
        axes.spines[["top", "right"]].set_visible(False)
        axes.title.set_size(10)
    figure.legend(loc="outside lower center", ncols=len(_COLOURS), frameon=False)
    return figure
