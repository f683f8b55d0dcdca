"""Means over polygons under a matrix of rank 1, which sees one coordinate of a lag.

γ is constant along a null direction ν. If ν is 1 on some axis, γ is the divergence of ν·γ times the
coordinate on that axis, so a polygon acts as its edges under a weight that is linear along each.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from oracle.blocks import _radial
from oracle.blocks._cells import LagIntegral, Reduction
from oracle.blocks._edges import Edges
from oracle.blocks._geometry import Geometry
from oracle.blocks._polynomials import Polynomial
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.real import ONE, Real, times
from oracle.models.internal import Shape
from oracle.supports.internal import Parallelotope, Polygon, difference


class _Strip(NamedTuple):
    """A parallelotope under a weight that is a polynomial in its parameters."""

    body: Parallelotope
    weight: Polynomial


def _of_polygon(polygon: Polygon, geometry: Geometry) -> Iterator[_Strip]:
    form, metric = geometry.form(), geometry.metric()
    seen = next((axis for axis in (0, 1) if form[axis][axis] > 0), None)
    if seen is None:
        raise UndecidedError
    along = 1 - seen
    slope = form[0][1] / form[seen][seen]  # ν is 1 on the axis `along`, and -slope on the other.
    for start, end in polygon.edges:
        edge = difference(end, start)
        if not geometry.is_null(metric, edge):
            flux = (edge[seen] + times(slope, edge[along])) / polygon.signed_area * (-1) ** along
            height = start[along] - polygon.vertices[0][along]
            weight: Polynomial = {(0,): times(flux, height), (1,): times(flux, edge[along])}
            yield _Strip(Parallelotope(start, (edge,)), weight)


def _of_parallelotope(body: Parallelotope, geometry: Geometry) -> Iterator[_Strip]:
    seen = geometry.without_null_edges(body)
    yield _Strip(seen, {(0,) * len(seen.edges): ONE})


_STRIPS: dict[type, Callable[[Any, Geometry], Iterator[_Strip]]] = {
    Polygon: _of_polygon,
    Parallelotope: _of_parallelotope,
}


@dataclass(frozen=True)
class ZonalMean:
    first: Polygon
    second: Polygon | Parallelotope

    def enclose(self, shape: Shape, geometry: Geometry) -> Real:
        edges = Edges(shape)
        reduction = Reduction(geometry.metric(), edges)
        strips = (_STRIPS[type(part)](part, geometry) for part in (self.first, self.second))
        for left, right in itertools.product(*strips):
            terms = itertools.product(left.weight.items(), right.weight.items())
            weight = {m + n: times(c, d) for (m, c), (n, d) in terms}
            region = LagIntegral.between(left.body, right.body).region
            reduction.add(region, weight, _radial.VARIOGRAM)
        return edges.total()
