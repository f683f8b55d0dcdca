"""The product of two figures with flat faces as a signed sum of simplices, in exact numbers.

A face is the sum of the cones over its facets, from its point at which the lag is shortest. Going
down to the vertices gives simplices whose lags form an orthoscheme: each step from one corner to
the next is at right angles to all the others. The squares of the corners' lags determine it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from operator import add, neg
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.real import ONE, ZERO
from oracle.definitions._convergence import Context
from oracle.models.internal import Term
from oracle.supports.internal import Parallelotope, Polygon, Vector, cross, difference

Orthoscheme: TypeAlias = tuple[fmpq, ...]
"""The square of the shape's argument at each corner of a simplex, in rising order."""

_AXES = (ONE, ZERO), (ZERO, ONE)


class _Face(NamedTuple):
    """The law of base + a uniform point of each edge + a uniform point inside each outline."""

    base: Vector
    edges: tuple[Vector, ...] = ()
    outlines: tuple[tuple[Vector, ...], ...] = ()

    def moved(self, step: Vector) -> "_Face":
        return self._replace(base=tuple(map(add, self.base, step)))

    def cones(self, apex: Sequence[fmpq]) -> Iterator[tuple[fmpq, "_Face"]]:
        """Each facet with its cone's share of the volume, times the dimension."""
        for i, edge in enumerate(self.edges):
            near = self._replace(edges=self.edges[:i] + self.edges[i + 1 :])
            yield apex[i], near
            yield 1 - apex[i], near.moved(edge)
        for i, outline in enumerate(self.outlines):
            others = self.outlines[:i] + self.outlines[i + 1 :]
            centre = tuple(apex[len(self.edges) + 2 * i :][:2])
            sides = list(pairwise((*outline, outline[0])))
            areas = [cross(difference(a, centre), difference(b, centre)) for a, b in sides]
            for area, (a, b) in zip(areas, sides, strict=True):
                facet = _Face(self.base, (*self.edges, difference(b, a)), others)
                yield 2 * area / sum(areas, ZERO), facet.moved(a)


_FACES: dict[type, Callable[[Any], _Face]] = {
    Parallelotope: lambda figure: _Face(figure.origin, figure.edges),
    Polygon: lambda figure: _Face((ZERO, ZERO), outlines=(figure.vertices,)),
}


def _rounded(mp: Context, number: Constant) -> fmpq:
    if number.rational is not None:
        return number.rational
    mantissa, exponent = mp.frexp(mp.number(number))
    return fmpq(int(mp.ldexp(mantissa, mp.prec))) * fmpq(2) ** int(exponent - mp.prec)


def _rational_metric(mp: Context, term: Term, dimension: int) -> fmpq_mat:
    """Rows are rounded as multiples of one entry, which keeps a rational null direction."""
    axes = range(dimension)
    rows = [[fmpq(int(i == j)) for j in axes] for i in axes]
    if term.matrix is not None:
        pivots = [max(row, key=lambda x: abs(mp.number(x))) for row in term.matrix]
        rows = [
            [_rounded(mp, pivot) * _rounded(mp, entry / pivot) for entry in row]
            for pivot, row in zip(pivots, term.matrix, strict=True)
        ]
    return fmpq_mat(rows).transpose() * fmpq_mat(rows) / _rounded(mp, term.scale) ** 2


def _shortest(face: _Face, metric: fmpq_mat) -> tuple[list[fmpq], fmpq]:
    """The parameters of a shortest lag in the face's span, and its square."""
    vectors = fmpq_mat([*face.edges, *_AXES * len(face.outlines), face.base])
    products = vectors * metric * vectors.transpose()
    *equations, last = products.tolist()
    apex = [ZERO] * len(equations)
    if equations:
        reduced, rank = fmpq_mat(equations).rref()
        for row in reduced.tolist()[:rank]:
            apex[next(j for j, x in enumerate(row) if x)] = -row[-1]
    return apex, sum((u * x for u, x in zip(apex, last, strict=False)), last[-1])


def orthoschemes(mp: Context, term: Term, first: Any, second: Any) -> dict[Orthoscheme, fmpq]:
    """The weights add up to 1."""
    left, right = (_FACES[type(figure)](figure) for figure in (first, second))
    metric = _rational_metric(mp, term, len(left.base))

    def opposite(vectors: Sequence[Vector]) -> tuple[Vector, ...]:
        return tuple(tuple(map(neg, vector)) for vector in vectors)

    @cache
    def law(face: _Face) -> dict[Orthoscheme, fmpq]:
        apex, square = _shortest(face, metric)
        if not apex:
            return {(square,): ONE}
        found: dict[Orthoscheme, fmpq] = defaultdict(fmpq)
        for share, facet in face.cones(apex):
            for corners, weight in law(facet).items() if share else ():
                found[square, *corners] += share * weight / len(apex)
        return {corners: weight for corners, weight in found.items() if weight}

    edges = left.edges + opposite(right.edges)
    outlines = left.outlines + tuple(map(opposite, right.outlines))
    return law(_Face(difference(left.base, right.base), edges, outlines))
