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
from oracle.supports._support import Box, Polygon, Support, Vector, cross, difference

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


def _outline(support: Box) -> Polygon:
    (a, b), (c, d) = support._sides
    return Polygon(((a, c), (b, c), (b, d), (a, d)))


def polygon_cells(polygon: Polygon, other: Support) -> Iterator[tuple[LagIntegral, fmpq]]:
    """The cells of the mean between a polygon and one point, a box or another polygon."""
    if isinstance(other, Box) and all(low < high for low, high in other._sides):
        other = _outline(other)
    area = polygon._signed_area
    for start, end in polygon._edges:
        edge = difference(end, start)
        if isinstance(other, Polygon):
            weight = -1 / (area * other._signed_area)
            for other_start, other_end in other._edges:
                back = difference(other_start, other_end)
                # One of the two edges is reversed, which changes the sign again.
                yield _cell(difference(start, other_start), (edge, back), (edge, back)), -weight
        else:
            low, high = zip(*other._bounds, strict=True)
            sides = (edge,) if low == high else (edge, difference(low, high))
            yield _cell(difference(start, low), sides, (edge,)), 1 / area
