"""The constructors of supports, and the reading of their text forms."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from flint import fmpq

from oracle.certified.internal.containers import opened
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import (
    MAX_COORDINATES,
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
    one_for_each,
    vector,
    vector_like,
    whole_number,
    word,
)
from oracle.supports._ball import Ball
from oracle.supports._discretisation import MAX_GAUSS_NODES, RULES, product_of_rules
from oracle.supports._parallelotope import Parallelotope, Points, box_between, single_point
from oracle.supports._polygon import Polygon
from oracle.supports._simplicity import meeting_edges
from oracle.supports._support import Support, SupportLike, Vector, difference
from oracle.supports._union import Union

MAX_POINTS = 10_000
MAX_VERTICES = 200


def _text_of(given: Any) -> str:
    if isinstance(given, Support):
        return str(given)
    read = parse(given, "a support's argument") if isinstance(given, str) else given
    read = listed(read, "a support's argument")
    if is_list(read):
        return f"[{', '.join(map(_text_of, read))}]"
    return str(constant(read, "a coordinate"))


def _with_text(support: Support, name: str, *arguments: object) -> Support:
    return replace(support, _text=f"{name}({', '.join(map(_text_of, arguments))})")


def read_vector(given: object, name: str) -> Vector:
    return vector(given, name, exact_number)


def read_vector_like(given: object, name: str, dimension: int, like: str) -> Vector:
    return vector_like(given, name, exact_number, dimension, like)


def read_point(given: object, name: str) -> Vector:
    return vector(given, name, exact_number, MAX_COORDINATES)


def read_points(given: object, name: str, most: int = MAX_POINTS) -> tuple[Vector, ...]:
    """A list of points of one dimension. On a line a bare number is a point."""
    rows = items(given, name, read_point, most)
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise DomainError(
                f"{name}[{i}] must have {len(rows[0])} coordinates like {name}[0], got {len(row)}"
            )
    return rows


def point(*coordinates: NumberLike) -> Support:
    """One point, as a support.

    Domain: 1 to 20 coordinates.

    >>> from oracle import mean_variogram
    >>> support = point(4, 5)
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '5.0000'
    """
    given = coordinates[0] if len(coordinates) == 1 else coordinates
    read = read_point(given, "coordinates")
    return replace(single_point(read), _text=f"point({_text_of(given).strip('[]')})")


def points(coordinates: MatrixLike, weights: VectorLike | None = None) -> Support:
    """A weighted mean of points. The weights are equal if none are given.

    Domain: a list of points. The weights may be of either sign, and are scaled to add up to 1.

    >>> from oracle import mean_variogram
    >>> support = points([[0, 0], [4, 1], [1, 3]])
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '2.1381'
    """
    rows = read_points(coordinates, "coordinates")
    found = Points(rows, _read_weights(weights, len(rows), "point"))
    return _with_text(found, "points", coordinates, *[weights] * (not is_absent(weights)))


def _read_weights(given: object, count: int, each: str) -> tuple[fmpq, ...]:
    if is_absent(given):
        return (fmpq(1, count),) * count
    read = one_for_each(given, "weights", exact_number, count, each, MAX_POINTS)
    mass = sum(read, fmpq(0))
    if not mass:
        raise DomainError(f"weights must not add up to 0, got {shown(given)}")
    return tuple(weight / mass for weight in read)


def box(low: VectorLike, high: VectorLike) -> Support:
    """A box parallel to the axes: a block, a rectangle or a segment.

    Sides of length 0 take it down in dimension, as far as a point.

    Domain: two corners, with low ≤ high on every axis.

    >>> from oracle import mean_variogram
    >>> support = box([0, 0], [4, 3])
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '1.6412'
    """
    start = read_vector(low, "low")
    end = read_vector_like(high, "high", len(start), "low")
    for i, (a, b) in enumerate(zip(start, end, strict=True)):
        if a > b:
            raise DomainError(f"high[{i}] must be at least low[{i}], which is {a}, got {b}")
    return _with_text(box_between(start, end), "box", low, high)


def ball(centre: VectorLike, radius: NumberLike) -> Support:
    """A round support: a ball in space, a disc in the plane or a segment on a line.

    Domain: radius ≥ 0.

    >>> from oracle import mean_variogram
    >>> support = ball([2, 2], 2)
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '1.8170'
    """
    middle, size = read_vector(centre, "centre"), non_negative(radius, "radius")
    if len(middle) > 1 and size:
        return _with_text(Ball(middle, size), "ball", centre, radius)
    ends = (tuple(x + sign * size for x in middle) for sign in (-1, 1))
    return _with_text(box_between(*ends), "ball", centre, radius)


def polygon(vertices: MatrixLike) -> Support:
    """The inside of a polygon, which need not be convex.

    Domain: three or more points of the plane, in order either way round. The first may be repeated
    at the end. The outline does not meet itself.

    >>> from oracle import mean_variogram
    >>> support = polygon([[0, 0], [4, 0], [2, 1], [0, 3]])
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '1.0252'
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
    return _with_text(outline, "polygon", vertices)


def segment(start: VectorLike, end: VectorLike) -> Support:
    """A segment in any direction, such as the core of an inclined hole.

    Domain: two points of one dimension. If they are the same, it is that point.

    >>> from oracle import mean_variogram
    >>> support = segment([0, 0], [4, 3])
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '1.5209'
    """
    first = read_vector(start, "start")
    last = read_vector_like(end, "end", len(first), "start")
    found = (
        single_point(first) if first == last else Parallelotope(first, (difference(last, first),))
    )
    return _with_text(found, "segment", start, end)


def parallelepiped(origin: VectorLike, edges: MatrixLike) -> Support:
    """A block in any position, or a parallelogram.

    It holds the points origin + Σ t_i·edges[i], for t_i in [0, 1].

    Domain: a point, and a list of one to three independent vectors of its dimension.

    >>> from oracle import mean_variogram
    >>> support = parallelepiped([1, 0], [[3, 1], [-1, 2]])
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '1.4062'
    """
    corner = read_vector(origin, "origin")
    read_edge = partial(read_vector_like, dimension=len(corner), like="origin")
    found = Parallelotope(corner, items(edges, "edges", read_edge, 3))
    if not found.squared_measure:
        raise DomainError(f"edges must be linearly independent, got {shown(edges)}")
    return _with_text(found, "parallelepiped", origin, edges)


def union(supports: Sequence[SupportLike] | str, weights: VectorLike | None = None) -> Support:
    """A weighted mean of the means over supports. The weights are equal if none are given.

    The weights are not multiplied by the sizes. A field with a hole is the union of the outer and
    the inner support, weighted by the area of the one and by minus that of the other.

    Domain: a list of supports of one dimension. The weights may be of either sign, and are scaled
    to add up to 1.

    >>> from oracle import mean_variogram
    >>> support = union(["box([0, 0], [2, 2])", "segment([3, 0], [4, 3])"])
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '1.7193'
    """
    members = items(parsed_or_opened(supports, "supports"), "supports", read_support, MAX_POINTS)
    count = 0
    for i, member in enumerate(members):
        if member.dimension != members[0].dimension:
            raise DomainError(
                f"supports[{i}] must have the dimension {members[0].dimension} of supports[0], "
                f"got {shown(member)}"
            )
        count += len(member.parts())
        if count > MAX_POINTS:
            raise LimitError(f"supports may have {MAX_POINTS} parts in all at most, got more")
    found = Union(members, _read_weights(weights, len(members), "support"))
    return _with_text(found, "union", members, *[weights] * (not is_absent(weights)))


def discretised(support: SupportLike, counts: VectorLike, rule: str = "regular") -> Support:
    """The points that a package puts in place of a block or a core.

    The rule `regular` takes the centres of equal cells. The rule `gauss` takes the nodes and the
    weights of Gauss and Legendre on [-1, 1], each rounded to a double, along each edge.

    Domain: `counts` has a whole number from 1 for each edge, or one for all. A flat box has an edge
    for each side that is not 0.

    >>> from oracle import mean_variogram
    >>> support = discretised("box([0, 0], [4, 3])", [4, 3])
    >>> mean_variogram("linear()", support, "point(1, 1)").decimal(5)
    '1.6074'
    """
    body, nodes = read_support(support, "support"), word(rule, "rule", RULES)
    (_, part), *others = body.parts()
    if others or not isinstance(part, Parallelotope) or not part.edges:
        raise DomainError(
            f"support must be a box, a segment or a parallelepiped, got {shown(support)}"
        )
    name = rule.strip().lower()
    most = MAX_GAUSS_NODES if name == "gauss" else MAX_POINTS
    sizes = vector(counts, "counts", partial(whole_number, limit=most))
    if not is_list(listed(counts, "counts")):
        sizes *= len(part.edges)
    if len(sizes) != len(part.edges):
        raise DomainError(
            f"counts must have {len(part.edges)} items, one an edge, got {shown(counts)}"
        )
    if math.prod(sizes) > MAX_POINTS:
        raise LimitError(f"counts may make {MAX_POINTS} points at most, got {math.prod(sizes)}")
    ending = "" if name == "regular" else f", {name}"
    text = f"discretised({body}, {_text_of(counts)}{ending})"
    return replace(product_of_rules(part, [*map(nodes, sizes)]), _text=text)


CONSTRUCTORS: dict[str, Callable[..., Support]] = {
    function.__name__: function
    for function in (point, points, segment, box, parallelepiped, ball, polygon, union, discretised)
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
