"""The constructors of supports, and the reading of their text forms."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from flint import fmpq

from oracle.certified._containers import opened
from oracle.certified._errors import DomainError, shown
from oracle.certified._grammar import parse
from oracle.certified._inputs import (
    MatrixLike,
    NumberLike,
    VectorLike,
    constant,
    exact_number,
    is_absent,
    is_list,
    items,
    length_of,
    listed,
    non_negative,
    vector,
)
from oracle.supports._ball import Ball
from oracle.supports._parallelotope import Box, Points, single_point
from oracle.supports._polygon import Polygon
from oracle.supports._simplicity import meeting_edges
from oracle.supports._support import Support, SupportLike, Vector

MAX_POINTS = 10_000
MAX_VERTICES = 200


def _spelling(given: Any) -> str:
    read = parse(given, "a support's argument") if isinstance(given, str) else given
    read = listed(read, "a support's argument")
    if is_list(read):
        return f"[{', '.join(map(_spelling, read))}]"
    return str(constant(read, "a coordinate"))


def _spelt(support: Support, name: str, *arguments: object) -> Support:
    return replace(support, _text=f"{name}({', '.join(map(_spelling, arguments))})")


def read_vector(given: object, name: str) -> Vector:
    return vector(given, name, exact_number)


def read_points(given: object, name: str, most: int = MAX_POINTS) -> tuple[Vector, ...]:
    """A list of points of one dimension. On a line a bare number is a point."""
    rows = items(given, name, read_vector, most)
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise DomainError(
                f"{name}[{i}] must have {len(rows[0])} coordinates like {name}[0], got {len(row)}"
            )
    return rows


def point(*coordinates: NumberLike) -> Support:
    """One point.

    Domain: one to three coordinates.
    """
    given = coordinates[0] if len(coordinates) == 1 else coordinates
    read = read_vector(given, "coordinates")
    return replace(single_point(read), _text=f"point({_spelling(given).strip('[]')})")


def points(coordinates: MatrixLike, weights: VectorLike | None = None) -> Support:
    """A weighted mean of points, with equal weights if none are given.

    Domain: a list of points. The weights may be of either sign, and are scaled to add up to 1.
    """
    rows = read_points(coordinates, "coordinates")
    if is_absent(weights):
        return _spelt(Points(rows, (fmpq(1, len(rows)),) * len(rows)), "points", coordinates)
    read = items(weights, "weights", exact_number, MAX_POINTS)
    if len(read) != len(rows):
        raise DomainError(f"weights must have {len(rows)} items, one a point, got {len(read)}")
    mass = sum(read, fmpq(0))
    if not mass:
        raise DomainError(f"weights must not add up to 0, got {shown(weights)}")
    return _spelt(Points(rows, tuple(w / mass for w in read)), "points", coordinates, weights)


def box_between(low: Vector, high: Vector) -> Support:
    return single_point(low) if low == high else Box(tuple(zip(low, high, strict=True)))


def box(low: VectorLike, high: VectorLike) -> Support:
    """A box parallel to the axes. Sides of length 0 make it a rectangle, a segment or a point.

    Domain: two corners, with low ≤ high on every axis.
    """
    start, end = read_vector(low, "low"), read_vector(high, "high")
    if len(start) != len(end):
        raise DomainError(f"high must have {len(start)} items like low, got {shown(high)}")
    for i, (a, b) in enumerate(zip(start, end, strict=True)):
        if a > b:
            raise DomainError(f"high[{i}] must be at least low[{i}], which is {a}, got {b}")
    return _spelt(box_between(start, end), "box", low, high)


def ball(centre: VectorLike, radius: NumberLike) -> Support:
    """A ball in space, a disc in the plane or a segment on a line.

    Domain: radius ≥ 0.
    """
    middle, size = read_vector(centre, "centre"), non_negative(radius, "radius")
    if len(middle) > 1 and size:
        return _spelt(Ball(middle, size), "ball", centre, radius)
    ends = (tuple(x + sign * size for x in middle) for sign in (-1, 1))
    return _spelt(box_between(*ends), "ball", centre, radius)


def polygon(vertices: MatrixLike) -> Support:
    """The inside of a polygon, convex or not.

    Domain: three or more points of the plane, in order either way round. The first may be repeated
    at the end. The outline does not meet itself.
    """
    rows = read_points(vertices, "vertices", MAX_VERTICES + 1)
    kept = [i for i, row in enumerate(rows) if row != rows[(i + 1) % len(rows)]]
    if len(rows[0]) != 2 or len(kept) < 3:
        raise DomainError(f"vertices must be 3 or more points of the plane, got {shown(vertices)}")
    outline = Polygon(tuple(rows[i] for i in kept))
    if meeting := meeting_edges(outline.edges):
        raise DomainError(
            "vertices must outline a simple polygon, but the edges from "
            f"vertices[{kept[meeting[0]]}] and from vertices[{kept[meeting[1]]}] meet"
        )
    return _spelt(outline, "polygon", vertices)


CONSTRUCTORS: dict[str, Callable[..., Support]] = {
    function.__name__: function for function in (point, points, box, ball, polygon)
}


def parsed_or_opened(given: object, name: str) -> Any:
    """What a text that may name supports stands for, or a container as a list."""
    return parse(given, name, CONSTRUCTORS) if isinstance(given, str) else opened(given, name)


def read_support(given: object, name: str) -> Support:
    """A support, its text form, or a list of points, which stands for their plain mean."""
    read = parsed_or_opened(given, name)
    if is_list(read) and length_of(read) and is_list(opened(read[0], name)):
        read_points(read, name)  # So that an error bears the argument's name.
        return points(read)
    if not isinstance(read, Support):
        raise DomainError(
            f"{name} must be a support such as 'box([0, 0], [1, 2])' or 'point(0, 0)', "
            f"got {shown(given)}"
        )
    return read


def as_support(support: SupportLike) -> Support:
    """The support that a text form stands for. A support is returned as it is.

    >>> as_support("box([0,0],[1,1/2])")
    <Support box([0, 0], [1, 1/2])>
    """
    return read_support(support, "support")
