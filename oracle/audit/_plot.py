"""The signed error against the argument, inside the envelope of the condition number."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from oracle.audit._finding import ROUNDING, Finding

_LOGARITHMIC_SPAN = 30
_DECADES = -12, -8, -4, 0
_COLOURS = {
    "accurate": "#0072b2",
    "condition": "#009e73",
    "convention": "#666666",
    "discretisation": "#cc79a7",
    "cancellation": "#e69f00",
    "loss": "#d55e00",
    "failure": "#000000",
}


def _height(error: float) -> float:
    """Linear within one rounding of 0, logarithmic beyond, and clipped just past 100%."""
    decades = math.log10(1 + min(abs(error), 1) / ROUNDING)
    return math.copysign(decades + (abs(error) > 1), error)


def _draw_points(axes: Axes, finding: Finding) -> None:
    for verdict, colour in _COLOURS.items():
        points = [p for p in finding.points if p.verdict == verdict]
        series = {
            ("o", verdict): [p for p in points if abs(p.error) <= 1],
            ("^", f"{verdict} > 100%"): [p for p in points if p.error > 1],
            ("v", f"{verdict} < -100%"): [p for p in points if p.error < -1],
            ("x", "no number"): [p for p in points if p.failure],
        }
        for (marker, label), chosen in series.items():
            if not chosen:
                continue
            xs = [p.argument for p in chosen]
            ys = [0 if p.failure else _height(p.error) for p in chosen]
            axes.plot(xs, ys, marker, color=colour, label=label, ms=4 if marker == "o" else 7)
            if marker == "x":
                axes.vlines(xs, _height(-2), _height(2), colors=colour, linewidth=0.6)


def error_plot(finding: Finding, library: str) -> Figure:
    figure = Figure(figsize=(7.5, 3.6), dpi=96)
    axes = figure.add_axes((0.1, 0.14, 0.65, 0.72))
    xs = [point.argument for point in finding.points]
    band = [_height(point.envelope) for point in finding.points]
    if len(xs) == 1:
        axes.vlines(xs, -band[0], band[0], colors="0.87", linewidth=20, label="envelope")
    else:
        axes.fill_between(xs, [-y for y in band], band, color="0.87", label="envelope")
    _draw_points(axes, finding)
    if 0 < _LOGARITHMIC_SPAN * xs[0] < xs[-1]:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_locator(NullLocator())
    ticks = [0, *(sign * 10.0**decade for sign in (-1, 1) for decade in _DECADES)]
    labels = [
        f"{tick:+.0e}" if 0 < abs(tick) < 1 else f"{tick:+.0%}" if tick else "0" for tick in ticks
    ]
    axes.set_yticks([_height(tick) for tick in ticks], labels)
    axes.set(xlabel=finding.check.argument, ylabel="relative error")
    axes.set_ylim(_height(-2) - 1, _height(2) + 1)
    axes.set_title(f"{library}\n{finding.check.name}", fontsize=10, parse_math=False)
    axes.tick_params(labelsize=8)
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure
