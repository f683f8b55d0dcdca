"""A support in another place."""

from collections.abc import Callable
from dataclasses import replace
from operator import add
from typing import Any

from oracle.certified.internal.errors import UnsupportedError, shown
from oracle.supports._ball import Ball
from oracle.supports._parallelotope import Parallelotope, as_points
from oracle.supports._polygon import Polygon
from oracle.supports._support import Support, Vector
from oracle.supports._union import Union

_Move = Callable[[Vector], Vector]
_MOVES: dict[type, Callable[[Any, _Move], Support]] = {
    Parallelotope: lambda part, move: Parallelotope(move(part.origin), part.edges),
    Polygon: lambda part, move: Polygon(tuple(map(move, part.vertices))),
    Ball: lambda part, move: Ball(move(part.centre), part.radius),
}


def translated(support: Support, shift: Vector) -> Support:
    """It keeps the text of the support, for errors to quote."""

    def move(point: Vector) -> Vector:
        return tuple(map(add, point, shift))

    if (points := as_points(support)) is not None:
        return replace(points, coordinates=tuple(map(move, points.coordinates)))
    weights, parts = zip(*support.parts(), strict=True)
    if any(type(part) not in _MOVES for part in parts):
        raise UnsupportedError(f"there is no method to move the parts of {shown(support)}")
    members = tuple(_MOVES[type(part)](part, move) for part in parts)
    return Union(members, weights, _text=str(support))
