"""The second route's own reading of supports, which does not use their `parts`."""

from collections.abc import Callable
from typing import Any, TypeAlias

from flint import fmpq

from oracle.certified.internal.errors import UnsupportedError, shown
from oracle.supports import Support
from oracle.supports.internal import Ball, Parallelotope, Points, Polygon, Union

Figure: TypeAlias = Parallelotope | Polygon | Ball
Figures: TypeAlias = list[tuple[fmpq, Figure]]


def _whole(figure: Figure) -> Figures:
    return [(fmpq(1), figure)]


def _of_points(points: Points) -> Figures:
    return list(zip(points.weights, map(Parallelotope, points.coordinates), strict=True))


def _of_union(union: Union) -> Figures:
    members = zip(union.weights, union.members, strict=True)
    return [(weight * w, figure) for weight, member in members for w, figure in figures(member)]


_READERS: dict[type, Callable[[Any], Figures]] = {
    Points: _of_points,
    Parallelotope: _whole,
    Union: _of_union,
    Polygon: _whole,
    Ball: _whole,
}


def figures(support: Support) -> Figures:
    """Figures with a uniform law, each with its weight."""
    if type(support) not in _READERS:
        raise UnsupportedError(f"the second route does not know the support {shown(support)}")
    return _READERS[type(support)](support)
