"""The signed errors of a graded file."""

import contextlib
import math
from pathlib import Path

from matplotlib.figure import Figure

from oracle.testing._grading import Summary
from oracle.testing._judging import FLOAT64


def _abscissas(points: list[tuple[int, dict[str, str], float]]) -> tuple[str, list[float]]:
    """The numeric argument with the most values, or else the line."""
    columns = {}
    for name in points[0][1]:
        with contextlib.suppress(ValueError):
            columns[name] = [FLOAT64.nearest(texts[name]) for _, texts, _ in points]
    varying = [item for item in columns.items() if len(set(item[1])) > 1]
    lines = "line", [float(line) for line, *_ in points]
    return max(varying, key=lambda item: len(set(item[1])), default=lines)


def draw(summary: Summary, title: str, target: Path) -> None:
    points = [*summary.sample, *((g.line, g.arguments, summary.error_of(g)) for g in summary.worst)]
    (name, xs), errors = _abscissas(points), [error for *_, error in points]
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes, band = figure.add_subplot(), summary.tolerance
    axes.axhspan(-band, band, color="tab:green", alpha=0.2, label="tolerance")
    axes.plot(xs, [e if abs(e) < 1e100 else math.nan for e in errors], ".", markersize=3)
    if lost := [x for x, error in zip(xs, errors, strict=True) if not abs(error) < 1e100]:
        top = axes.get_xaxis_transform()
        label = "not finite, not judged or off the scale"
        axes.plot(lost, [0.97] * len(lost), "rx", transform=top, label=label)
    linear = 10.0 ** math.ceil(math.log10(band or (1 if summary.measure == "ulps" else 1e-16)))
    axes.set_yscale("symlog", linthresh=linear, linscale=2)
    axes.set_xscale("log" if 0 < 100 * min(xs) < max(xs) else "linear")
    measure = "error in ULPs" if summary.measure == "ulps" else "relative error"
    axes.set(title=title, xlabel=name, ylabel=measure)
    axes.legend()
    figure.savefig(target)
