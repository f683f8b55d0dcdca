"""The second route's own reading of supports, which does not use their `parts`."""

from collections.abc import Callable
from typing import Any, TypeAlias

from flint import fmpq

from oracle.certified._errors import UnsupportedError, shown
from oracle.supports._ball import Ball
from oracle.supports._parallelotope import Box, Points
from oracle.supports._polygon import Polygon
from oracle.supports._support import Support

Figure: TypeAlias = Box | Polygon | Ball
"""A point is a box whose sides have no length."""

Figures: TypeAlias = list[tuple[fmpq, Figure]]


def _whole(figure: Figure) -> Figures:
    return [(fmpq(1), figure)]


def _of_points(points: Points) -> Figures:
    places = (Box(tuple((x, x) for x in point)) for point in points.coordinates)
    return list(zip(points.weights, places, strict=True))


_READERS: dict[type, Callable[[Any], Figures]] = {
    Points: _of_points,
    Box: _whole,
    Polygon: _whole,
    Ball: _whole,
}


def figures(support: Support) -> Figures:
    """Figures with a uniform law, each with its weight."""
    if type(support) not in _READERS:
        raise UnsupportedError(f"the second route does not know the support {shown(support)}")
    return _READERS[type(support)](support)
