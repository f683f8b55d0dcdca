"""A mean over a polygon as a sum over its edges.

With h the lag and m_k(R) = ∫ t^k γ(tR) dt over 0 < t < 1, γ is the divergence of h·m_1, and the
double divergence of h hᵀ (m_1 - m_2).
"""

from collections.abc import Iterator

from flint import fmpq

from oracle.blocks import _polynomials as polynomials
from oracle.blocks import _radial
from oracle.blocks._cells import Frame, LagIntegral
from oracle.certified._real import ONE, ZERO
from oracle.supports._parallelotope import Parallelotope
from oracle.supports._polygon import Polygon
from oracle.supports._support import Vector, cross, difference

FLUX = _radial.along_rays(_radial.VARIOGRAM, 1)
DOUBLE_FLUX = _radial.along_rays(FLUX, 2)
_UNIT = (ZERO, ONE)


def _cell(base: Vector, sides: tuple[Vector, ...], crossed: tuple[Vector, ...]) -> LagIntegral:
    """Over the lags base + Σ u·side, with the weight Π cross(lag, edge) for the crossed edges."""
    size = len(sides)
    weight: polynomials.Polynomial = {(0,) * size: ONE}
    for edge in crossed:
        weight = polynomials.added(
            term
            for powers, c in weight.items()
            for term in (
                (powers, c * cross(base, edge)),
                *(
                    (polynomials.with_power(powers, i, powers[i] + 1), c * cross(side, edge))
                    for i, side in enumerate(sides)
                ),
            )
        )
    exact = tuple(sorted((powers, c) for powers, c in weight.items() if isinstance(c, fmpq)))
    return LagIntegral(
        Frame(base, sides, (_UNIT,) * size), exact, (FLUX, DOUBLE_FLUX)[len(crossed) - 1]
    )


def _sorted_edges(polygon: Polygon) -> list[tuple[int, Vector, Vector]]:
    """Each from its lesser end, with its sense, so that one that two polygons share may cancel."""
    return [(1, a, b) if a < b else (-1, b, a) for a, b in polygon.edges]


def two_polygons(first: Polygon, second: Polygon) -> Iterator[tuple[LagIntegral, fmpq]]:
    # The formula's minus sign goes with the reversal of one of the two edges.
    weight = 1 / (first.signed_area * second.signed_area)
    for sense, start, end in _sorted_edges(first):
        for other_sense, other_start, other_end in _sorted_edges(second):
            sides = difference(end, start), difference(other_start, other_end)
            yield _cell(difference(start, other_start), sides, sides), sense * other_sense * weight


def polygon_and_parallelotope(
    polygon: Polygon, other: Parallelotope
) -> Iterator[tuple[LagIntegral, fmpq]]:
    backwards = [tuple(-x for x in edge) for edge in other.edges]
    if len(backwards) == 2:
        second, fourth = (difference(other.origin, edge) for edge in backwards)
        outline = other.origin, second, difference(second, backwards[1]), fourth
        yield from two_polygons(polygon, Polygon(outline))
        return
    for start, end in polygon.edges:
        edge = difference(end, start)
        cell = _cell(difference(start, other.origin), (edge, *backwards), (edge,))
        yield cell, 1 / polygon.signed_area
