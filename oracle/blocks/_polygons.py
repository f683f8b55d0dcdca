"""A mean over a polygon as a sum over its edges.

With h the lag and m_k(R) = ∫ t^k γ(tR) dt over 0 < t < 1, γ is the divergence of h·m_1, and the
double divergence of h hᵀ (m_1 - m_2).
"""

import itertools
from collections.abc import Iterator

from flint import fmpq

from oracle.blocks import _polynomials as polynomials, _radial
from oracle.blocks._cells import LagIntegral, LagRegion
from oracle.certified.internal.real import ONE, ZERO
from oracle.supports.internal import Parallelotope, Polygon, Vector, cross, difference

FLUX = _radial.along_rays(_radial.VARIOGRAM, 1)
DOUBLE_FLUX = _radial.along_rays(FLUX, 2)
_DOUBLE_FLUX_ON_RAYS = _radial.along_rays(DOUBLE_FLUX, 3)
_UNIT = (ZERO, ONE)
_Cells = Iterator[tuple[LagIntegral, fmpq]]


def _cell(base: Vector, sides: tuple[Vector, ...], crossed: tuple[Vector, ...]) -> LagIntegral:
    """Over the lags base + Σ u·side, with the weight Π cross(lag, edge) for the crossed edges."""
    size = len(sides)
    weight: polynomials.Polynomial = {(0,) * size: ONE}
    for edge in crossed:
        terms = [(powers, c * cross(base, edge)) for powers, c in weight.items()]
        for (powers, c), (i, side) in itertools.product(weight.items(), enumerate(sides)):
            terms.append((polynomials.with_power(powers, i, powers[i] + 1), c * cross(side, edge)))
        weight = polynomials.added(terms)
    exact = tuple(sorted((powers, c) for powers, c in weight.items() if isinstance(c, fmpq)))
    return LagIntegral(
        LagRegion(base, sides, (_UNIT,) * size), exact, (FLUX, DOUBLE_FLUX)[len(crossed) - 1]
    )


def _sorted_edges(polygon: Polygon) -> list[tuple[int, Vector, Vector]]:
    """Each from its lesser end, with its sense, so that one that two polygons share may cancel."""
    return [(1, a, b) if a < b else (-1, b, a) for a, b in polygon.edges]


def _from_vertices(first: Polygon, second: Polygon, weight: fmpq) -> _Cells:
    """The sides of the parallelograms of lags on which a vertex of the first polygon stays put.

    On the parallelogram of two edges that are not parallel the weight is homogeneous of degree 2
    in the lag, so the integral along rays from the origin leaves one along each side.
    """
    steps = [difference(end, start) for start, end in first.edges]
    for sense, start, end in _sorted_edges(second):
        edge = difference(end, start)
        turns = [cross(step, edge) for step in steps]
        for i, vertex in enumerate(first.vertices):
            base, constant, slope = difference(start, vertex), ZERO, ZERO
            for k, sign in ((i - 1, 1), (i, -1)):
                if turns[k]:
                    constant += sign * cross(base, steps[k]) / turns[k]
                    slope -= sign
            region = LagRegion(base, (edge,), (_UNIT,))
            size = sense * weight * cross(base, edge) ** 2
            for power, c in enumerate((constant, slope)):
                if c and size:
                    yield LagIntegral(region, (((power,), ONE),), _DOUBLE_FLUX_ON_RAYS), size * c


def two_polygons(first: Polygon, second: Polygon) -> _Cells:
    # The formula's minus sign goes with the reversal of one of the two edges.
    weight = 1 / (first.signed_area * second.signed_area)
    if first == second:
        yield from _from_vertices(first, first, 2 * weight)
    else:
        yield from _from_vertices(first, second, weight)
        yield from _from_vertices(second, first, weight)
    backwards = [(sense, a, difference(a, b)) for sense, a, b in _sorted_edges(second)]
    for sense, start, end in _sorted_edges(first):
        edge = difference(end, start)
        for other_sense, other_start, back in backwards:
            if not cross(edge, back):
                cell = _cell(difference(start, other_start), (edge, back), (edge, back))
                yield cell, sense * other_sense * weight


def polygon_and_parallelotope(polygon: Polygon, other: Parallelotope) -> _Cells:
    if len(other.edges) == 2:
        yield from two_polygons(polygon, Polygon(other.outline()))
        return
    backwards = [tuple(-x for x in edge) for edge in other.edges]
    for start, end in polygon.edges:
        edge = difference(end, start)
        cell = _cell(difference(start, other.origin), (edge, *backwards), (edge,))
        yield cell, 1 / polygon.signed_area
