"""The gallery: each model and each support, drawn as its docstring's example builds it."""

import doctest
import html
import io
from collections.abc import Callable, Iterable
from typing import Any, ClassVar

import numpy as np
from docutils import nodes
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import oracle
from oracle import catalogue, fast
from oracle.supports.internal import Ball, Parallelotope, Polygon

_INK = "#2b6cb0"
_STYLE = {"facecolor": "#bee3f8", "edgecolor": _INK, "linewidth": 1.5}


def _built_by_example(entry: catalogue.Entry) -> Any:
    built = []

    def recording(*args: Any, **kwargs: Any) -> Any:
        built.append(entry.function(*args, **kwargs))
        return built[-1]

    names = {**vars(oracle), entry.name: recording}
    for example in doctest.DocTestParser().get_examples(entry.example):
        exec(example.source, names)
        if built:
            return built[0]
    raise ValueError(f"the docstring of {entry.name} has no example that calls it")


def _curve(axes: Axes, model: oracle.Model) -> None:
    """γ from the origin along the first axis."""
    distances = np.linspace(0, 14, 141)[1:]
    for dimension in (1, 2, 3):
        origin = [0] * dimension
        try:
            values = [fast.mean_variogram(model, [origin], [[r, *origin[1:]]]) for r in distances]
            break
        except oracle.DomainError:
            if dimension == 3:
                raise
    axes.plot(distances, values, color=_INK)
    axes.set(xlim=(0, 14), xlabel="distance")
    axes.set_ylim(bottom=min(0, *values))


def _plane(points: Iterable[Iterable[Any]]) -> np.ndarray:
    return np.array([[float(x) for x in point] for point in points])


def _parallelotope(axes: Axes, part: Parallelotope) -> None:
    origin, *edges = _plane([part.origin, *part.edges])
    # Round a parallelogram, along a segment, or at a point.
    corners = np.cumsum([origin, *edges, *(-edge for edge in edges)], axis=0)
    axes.fill(*corners.T, **_STYLE)
    axes.plot(*corners.T, color=_INK, marker="" if edges else "o", markersize=3)


_PARTS: dict[type, Callable[[Axes, Any], object]] = {
    Parallelotope: _parallelotope,
    Polygon: lambda axes, part: axes.fill(*_plane(part.vertices).T, **_STYLE),
    Ball: lambda axes, part: axes.add_patch(
        Circle(_plane([part.centre])[0], float(part.radius), **_STYLE)
    ),
}


def _outline(axes: Axes, support: oracle.Support) -> None:
    for _, part in support.parts():
        _PARTS[type(part)](axes, part)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")


def _card(entry: catalogue.Entry, draw: Callable[[Axes, Any], None], page: str) -> str:
    item, drawing = _built_by_example(entry), io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": entry.name, "font.size": 8}):
        figure = Figure(figsize=(2.6, 1.8), layout="constrained")
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        draw(axes, item)
        figure.savefig(drawing, format="svg", metadata={"Date": None, "Creator": None})
    svg = drawing.getvalue()
    link = f"reference/{page}.html#oracle.{page}.{entry.name}"
    caption = f'<a href="{link}"><code>{html.escape(str(item))}</code></a>'
    return f"<figure><figcaption>{caption}</figcaption>{svg[svg.index('<svg') :]}</figure>"


class Gallery(SphinxDirective):
    """Its argument is `models` or `supports`."""

    required_arguments = 1
    _KINDS: ClassVar = {
        "models": (catalogue.model_families, _curve),
        "supports": (catalogue.support_kinds, _outline),
    }

    def run(self) -> list[nodes.Node]:
        (page,) = self.arguments
        entries, draw = self._KINDS[page]
        cards = "".join(_card(entry, draw, page) for entry in entries())
        return [nodes.raw("", f'<div class="gallery">{cards}</div>', format="html")]


def setup(app: Sphinx) -> None:
    app.add_directive("gallery", Gallery)
