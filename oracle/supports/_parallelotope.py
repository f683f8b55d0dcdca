"""Points, segments, parallelograms and parallelepipeds, and the supports that are made of them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import add, sub
from typing import cast

from flint import fmpq

from oracle.certified.internal.matrices import determinant
from oracle.certified.internal.real import ONE, ZERO, sqrt, times
from oracle.certified.internal.value import Value, computed
from oracle.supports._support import (
    Bounds,
    Elementary,
    Parts,
    Support,
    Vector,
    difference,
    scalar_product,
)


def monomial(point: Vector, powers: Sequence[int]) -> fmpq:
    return math.prod((x**n for x, n in zip(point, powers, strict=True) if n), start=ONE)


def _gram(rows: Sequence[Vector], columns: Sequence[Vector]) -> fmpq:
    """The determinant of the scalar products."""
    return cast(fmpq, determinant([[scalar_product(x, y) for y in columns] for x in rows]))


def _moment(origin: Vector, edges: Sequence[Vector], powers: Sequence[int]) -> fmpq:
    """The binomial theorem along the first edge, on which t^k has the mean 1/(k + 1)."""
    if not edges:
        return monomial(origin, powers)
    choices = (range(n + 1 if x else 1) for x, n in zip(edges[0], powers, strict=True))
    terms = (
        fmpq(math.prod(map(math.comb, powers, taken)), sum(taken) + 1)
        * monomial(edges[0], taken)
        * _moment(origin, edges[1:], [*map(sub, powers, taken)])
        for taken in itertools.product(*choices)
    )
    return sum(terms, ZERO)


@dataclass(frozen=True, repr=False)
class Parallelotope(Elementary):
    """origin + Σ t_i·edges[i] for t_i in [0, 1]. No edge is 0; a point has none."""

    origin: Vector
    edges: tuple[Vector, ...] = ()

    @property
    def is_box(self) -> bool:
        """Whether each edge lies along an axis of its own."""
        axes = [axis for edge in self.edges for axis, x in enumerate(edge) if x]
        return len(axes) == len(set(axes)) == len(self.edges)

    @property
    def squared_measure(self) -> fmpq:
        return _gram(self.edges, self.edges)

    def outline(self) -> tuple[Vector, ...]:
        """The vertices of a parallelogram, in order."""
        second, fourth = (tuple(map(add, self.origin, edge)) for edge in self.edges)
        return self.origin, second, tuple(map(add, second, self.edges[1])), fourth

    def extent(self) -> Bounds:
        return tuple(
            (sum((x for x in steps if x < 0), start), sum((x for x in steps if x > 0), start))
            for start, *steps in zip(self.origin, *self.edges, strict=True)
        )

    def moment(self, powers: Sequence[int]) -> fmpq:
        return _moment(self.origin, self.edges, powers)

    def overlap(self, lag: Vector) -> Value:
        edges, square = self.edges, self.squared_measure
        share = ZERO if _gram((*edges, lag), (*edges, lag)) else ONE
        for i in range(len(edges)):
            along = _gram(edges, (*edges[:i], lag, *edges[i + 1 :])) / square
            share *= max(ZERO, 1 - abs(along))
        return computed(lambda: times(share, sqrt(square)))


@dataclass(frozen=True, repr=False)
class Points(Support):
    coordinates: tuple[Vector, ...]
    weights: tuple[fmpq, ...]

    def parts(self) -> Parts:
        return list(zip(self.weights, map(Parallelotope, self.coordinates), strict=True))

    @property
    def dimension(self) -> int:
        return len(self.coordinates[0])


def box_between(low: Vector, high: Vector) -> Support:
    axes, sides = range(len(low)), difference(high, low)
    edges = tuple(tuple(x * int(i == j) for j in axes) for i, x in enumerate(sides) if x)
    return Parallelotope(low, edges) if edges else single_point(low)


def single_point(coordinates: Vector) -> Points:
    return Points((coordinates,), (ONE,))


def as_points(support: Support) -> Points | None:
    """The support as weighted points, if it is made of nothing else."""
    if isinstance(support, Points):
        return support
    parts = support.parts()
    found = tuple(p.origin for _, p in parts if isinstance(p, Parallelotope) and not p.edges)
    return Points(found, tuple(w for w, _ in parts)) if len(found) == len(parts) else None


def only_point(support: Support) -> Vector | None:
    """Its place, if the support is one point."""
    points = as_points(support)
    if points is None or any(x != points.coordinates[0] for x in points.coordinates):
        return None
    return points.coordinates[0]


def spanning_edges(part: Elementary) -> tuple[Vector, ...] | None:
    """Its edges, if the part is a parallelotope."""
    return part.edges if isinstance(part, Parallelotope) else None


def as_boxes(support: Support) -> list[tuple[fmpq, Bounds]] | None:
    """The support as weighted boxes along the axes, if it is made of those and of points."""
    parts = support.parts()
    found = [(w, p.extent()) for w, p in parts if isinstance(p, Parallelotope) and p.is_box]
    return found if len(found) == len(parts) else None
