"""Panels drawn with Matplotlib, with no screen and no global state."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from oracle.certified.internal.errors import DomainError, shown
from oracle.tables._panels import FORMATS, Panel

_LOGARITHMIC_SPAN = 50
_STYLES = ("-", "--", ":", "-.")


def _scale(values: Sequence[float], span: float) -> Literal["log", "linear"]:
    finite = [x for x in values if math.isfinite(x)] or [0.0]
    return "log" if 0 < span * min(finite) < max(finite) else "linear"


def _plain(text: str) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")


def _curves(axes: Axes, panel: Panel) -> None:
    for k, (label, points) in enumerate(panel.series.items()):
        xs, ys = [x for (x,), _ in points], [y for _, y in points]
        style = _STYLES[k // 10 % len(_STYLES)]
        axes.plot(xs, ys, linestyle=style, marker=".", label=_plain(label))
    values = [y for points in panel.series.values() for _, y in points]
    axes.set(ylabel=panel.quantity, yscale=_scale(values, _LOGARITHMIC_SPAN**2))
    if len(panel.series) > 1:
        axes.legend(
            fontsize="x-small",
            loc="upper left",
            bbox_to_anchor=(1, 1),
            ncols=1 + len(panel.series) // 25,
        )


def _contours(axes: Axes, panel: Panel) -> None:
    heights = dict(panel.series[""])
    xs, ys = (sorted(set(axis)) for axis in zip(*heights, strict=True))
    grid = np.ma.masked_invalid([[heights[x, y] for x in xs] for y in ys])
    axes.set(ylabel=panel.axes[1], yscale=_scale(ys, _LOGARITHMIC_SPAN))
    axes.clabel(axes.contour(xs, ys, grid, levels=12, colors="black", linewidths=0.8), fontsize=8)


def draw(panels: Sequence[Panel], target: Path) -> Figure:
    if target.suffix.lower() not in FORMATS:
        raise DomainError(f"output must end in {', '.join(FORMATS)}, got {shown(target.name)}")
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    width = 6 if all(len(panel.series) == 1 for panel in panels) else 9
    figure = Figure(figsize=(width * columns, 5 * rows), layout="constrained")
    figure.suptitle(panels[0].quantity)
    for place, panel in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, place)
        xs = [x[0] for points in panel.series.values() for x, _ in points]
        axes.set(
            title=_plain(panel.title), xlabel=panel.axes[0], xscale=_scale(xs, _LOGARITHMIC_SPAN)
        )
        axes.grid(alpha=0.3)
        (_curves if len(panel.axes) == 1 else _contours)(axes, panel)
        for axis in (axes.xaxis, axes.yaxis):
            low, high = axis.get_view_interval()
            if axis.get_scale() == "log" and high < 1000 * low:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter(NullFormatter())
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(target)
    return figure
