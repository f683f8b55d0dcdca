"""The pictures of `oracle eval --plot`, drawn with no screen and no global state."""

import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import OracleError
from oracle.certified.internal.inputs import is_absent
from oracle.certified.internal.value import Value
from oracle.cli._results._digits import with_progress
from oracle.cli._results._inputs import Arguments, numbers_of, parsed, places_of
from oracle.models import variogram

Floats = NDArray[np.float64]

_ESTIMATE_COLOURS: dict[str, Any] = {"cmap": "viridis"}
_VARIANCE_COLOURS: dict[str, Any] = {"cmap": "YlOrBr", "vmin": 0}
_CURVE_POINTS = 200
_MOST_LABELS = 40
_LEAST_FILLED_SHARE = 0.15
"""Targets that fill less of their lattice are drawn as dots."""


def _float(number: Value | Constant) -> float:
    """A number to the width of a pixel, or nan, which is not drawn."""
    try:
        ball = (number.value if isinstance(number, Constant) else number).ball(20, max_bits=2048)
    except OracleError:
        return math.nan
    return float(ball.mid()) if ball.rel_accuracy_bits() >= 20 or ball.rad() < 1e-40 else math.nan


def _floats(numbers: Iterable[Value | Constant]) -> Floats:
    return np.array([_float(x) for x in numbers])


def _places(given: object) -> Floats:
    return np.array([_floats(place) for place in places_of(given)])


def _variogram_axes(figure: Figure, lags: Floats, data: Floats) -> Axes:
    axes = figure.add_subplot()
    axes.plot(lags, data, "o", label="experimental")
    axes.update_datalim([(0, 0)])
    axes.set(xlabel="distance", ylabel="semivariance")
    axes.set_xlim(left=0)
    axes.grid(alpha=0.3)
    return axes


def _experimental(figure: Figure, result: Any, arguments: Arguments) -> None:
    lags, data = _floats(result.distances), _floats(result.semivariances)
    axes = _variogram_axes(figure, lags, data)
    axes.set(title="Experimental variogram")
    if len(lags) <= _MOST_LABELS:
        axes.set(title="Experimental variogram, with the pairs in each class")
        for *point, count in zip(lags, data, result.pairs, strict=True):
            if count:
                style: dict[str, Any] = {"textcoords": "offset points", "fontsize": 8}
                axes.annotate(str(count), (point[0], point[1]), (0, 6), ha="center", **style)


def _with_model(
    figure: Figure, arguments: Arguments, model: Callable[[float], float], title: str
) -> None:
    lags = np.abs(_places(arguments["lags"])[:, 0])
    axes = _variogram_axes(figure, lags, _floats(numbers_of(arguments, "semivariances")))
    distances = np.linspace(0, 1.04 * lags.max(), _CURVE_POINTS)
    distances[0] = distances[1] / 1000  # The curve starts at the nugget.
    axes.plot(distances, [model(h) for h in distances], label="model")
    axes.set_title(title, wrap=True)
    axes.legend(loc="lower right")


def _fit(figure: Figure, result: Any, arguments: Arguments) -> None:
    shape = arguments["shape"]
    nugget, sill = _float(result.nugget), _float(result.sill)
    scale = _float(result.scale) if sill else 1.0
    if math.isnan(nugget + sill + scale):
        _with_model(figure, arguments, lambda _: math.nan, f"{shape}: the fit is not determined")
        return
    title = f"{shape}: nugget {nugget:.4g}, sill {sill:.4g}" + f", scale {scale:.4g}" * bool(sill)
    _with_model(
        figure, arguments, lambda h: nugget + sill * _float(variogram(shape, h / scale)), title
    )


def _misfit(figure: Figure, result: Any, arguments: Arguments) -> None:
    model = arguments["model"]
    title = f"Misfit {_float(result):.4g}"
    _with_model(figure, arguments, lambda h: _float(variogram(model, h)), title)


def _validation(figure: Figure, result: Any, arguments: Arguments) -> None:
    axes, values = figure.add_subplot(), _floats(numbers_of(arguments, "values"))
    axes.plot(_floats(with_progress(result.estimates, len(values), "samples")), values, ".")
    axes.axline((values.mean(), values.mean()), slope=1, color="grey", linewidth=1)
    axes.set(xlabel="estimate from the other samples", ylabel="value", title="Cross-validation")
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(alpha=0.3)


def _surface(axes: Axes, targets: Floats, heights: Floats, colours: dict[str, Any]) -> Any:
    (xs, columns), (ys, rows) = (np.unique(axis, return_inverse=True) for axis in targets.T)
    if min(len(xs), len(ys)) < 2 or len(heights) < _LEAST_FILLED_SHARE * len(xs) * len(ys):
        return axes.scatter(targets[:, 0], targets[:, 1], c=heights, s=36, **colours)
    grid = np.full((len(ys), len(xs)), np.nan)
    grid[rows, columns] = heights
    return axes.pcolormesh(xs, ys, grid, shading="nearest", **colours)


def _panels(
    figure: Figure, targets: Floats, rows: Sequence[tuple[Floats, dict[str, Floats]]]
) -> None:
    """A row of panels for each variable, from its samples and its fields by their titles."""
    columns = len(rows[0][1])
    figure.set_size_inches(5.5 * columns, 5 * len(rows))
    grid = figure.subplots(len(rows), columns, squeeze=False)
    for panels, (samples, fields) in zip(grid, rows, strict=True):
        for axes, (title, heights) in zip(panels, fields.items(), strict=True):
            axes.set(title=title, xlabel="x")
            axes.ticklabel_format(useOffset=False, scilimits=(-4, 8))
            axes.locator_params(axis="x", nbins=5)
            if targets.shape[1] == 1:
                order = np.argsort(targets[:, 0])
                axes.plot(targets[order, 0], heights[order])
                axes.plot(samples[:, 0], 0 * samples, "k|", transform=axes.get_xaxis_transform())
                continue
            colours = _ESTIMATE_COLOURS if title.startswith("estimate") else _VARIANCE_COLOURS
            figure.colorbar(_surface(axes, targets, heights, colours), ax=axes, shrink=0.85)
            axes.plot(*samples.T, "k.", markersize=2, scalex=False, scaley=False)
            axes.set(ylabel="y", aspect="equal")


def _map(figure: Figure, result: Any, arguments: Arguments) -> None:
    targets = _places(arguments["targets"])
    names = ["variance"] if is_absent(arguments.get("values")) else ["estimate", "variance"]
    records = with_progress(result, len(targets), "targets")
    heights = np.array([_floats(getattr(record, name) for name in names) for record in records])
    fields = dict(zip(names, heights.T, strict=True))
    _panels(figure, targets, [(_places(arguments["samples"]), fields)])


def _cokriged_map(figure: Figure, result: Any, arguments: Arguments) -> None:
    targets, rows = _places(arguments["targets"]), []
    for k, samples in enumerate(parsed(arguments["samples"])):
        fields = {}
        if not is_absent(arguments.get("values")):
            fields[f"estimate of variable {k}"] = _floats(x.estimates[k] for x in result)
        fields[f"variance of variable {k}"] = _floats(x.covariance[k][k] for x in result)
        rows.append((_places(samples), fields))
    _panels(figure, targets, rows)


PICTURES: dict[str, Callable[[Figure, Any, Arguments], None]] = {
    "experimental_variogram": _experimental,
    "fit_variogram": _fit,
    "variogram_misfit": _misfit,
    "cross_validate": _validation,
    "krige_many": _map,
    "cokrige": _cokriged_map,
}


def draw_result(name: str, result: Any, arguments: Arguments, target: Path) -> Figure:
    figure = Figure(figsize=(7, 5), layout="constrained")
    PICTURES[name](figure, result, arguments)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(target, dpi=120)
    return figure
