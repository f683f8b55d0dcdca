"""The second route's own reading of supports, which does not use their `parts`."""

import itertools
from collections.abc import Callable
from operator import add
from typing import Any, TypeAlias

from flint import fmpq

from oracle.certified.internal.errors import UnsupportedError, shown
from oracle.supports.internal import Ball, Box, Parallelotope, Points, Polygon, Support, Union

Figure: TypeAlias = Box | Parallelotope | Polygon | Ball
"""A point is a box whose sides have no length. A parallelotope is a segment, or lies in space."""

Figures: TypeAlias = list[tuple[fmpq, Figure]]


def _whole(figure: Figure) -> Figures:
    return [(fmpq(1), figure)]


def _of_points(points: Points) -> Figures:
    places = (Box(tuple((x, x) for x in point)) for point in points.coordinates)
    return list(zip(points.weights, places, strict=True))


def _of_parallelotope(body: Parallelotope) -> Figures:
    """As a box or a polygon where it is one, since those have laws of their own."""
    corners = [body.origin]
    for edge in body.edges:
        corners += [tuple(map(add, corner, edge)) for corner in reversed(corners)]
    sides = tuple((min(axis), max(axis)) for axis in zip(*corners, strict=True))
    if set(corners) == set(itertools.product(*sides)):
        return _whole(Box(sides))
    return _whole(Polygon(tuple(corners)) if len(sides) == len(body.edges) == 2 else body)


def _of_union(union: Union) -> Figures:
    members = zip(union.weights, union.members, strict=True)
    return [(weight * w, figure) for weight, member in members for w, figure in figures(member)]


_READERS: dict[type, Callable[[Any], Figures]] = {
    Points: _of_points,
    Box: _whole,
    Parallelotope: _of_parallelotope,
    Union: _of_union,
    Polygon: _whole,
    Ball: _whole,
}


def figures(support: Support) -> Figures:
    """Figures with a uniform law, each with its weight."""
    if type(support) not in _READERS:
        raise UnsupportedError(f"the second route does not know the support {shown(support)}")
    return _READERS[type(support)](support)
