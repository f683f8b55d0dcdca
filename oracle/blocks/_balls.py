"""The mean between a ball and a segment, a parallelogram or a parallelepiped, for isotropic γ.

At the distance d from its centre the ball has the mean V_0(d)/d, where V_n is a sum of repeated
integrals of r·γ(r) at d ± radius, and V_(n+1)' = V_n. Cones from the centre take a solid to its
faces, and triangles from the foot of the centre take a face to its edges.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb, arb_poly, fmpq

from oracle.blocks import _radial
from oracle.blocks._geometry import Geometry
from oracle.blocks._patches import radial_function, sector_of
from oracle.blocks._radial import Radial, RadialTerm
from oracle.certified.internal.cut_cubature import Spot, integral_over_square
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.matrices import solve
from oracle.certified.internal.quadrature import Region
from oracle.certified.internal.real import ONE, ZERO, Real, error_ball, sqrt, times, to_arb
from oracle.certified.internal.strips import (
    Locus,
    analytic_root,
    geometry_precision,
    on_region,
    polynomial,
)
from oracle.models.internal import Shape
from oracle.supports.internal import Vector, scalar_product


def _repeated_integral(order: int) -> Radial:
    """That of r·γ(r) from 0, by Cauchy's formula."""
    top = order - 1
    return tuple(
        (RadialTerm(top - j, j + 1), fmpq((-1) ** j * math.comb(top, j), math.factorial(top)))
        for j in range(order)
    )


class _AlongEdge:
    """The integrand on one edge, in units of the model's scale.

    It is V_0(d)/d for a segment. Otherwise it is (H(d) - H(foot))/(d² - foot²), with H = V_1 for a
    parallelogram and V_2/d for a solid.
    """

    is_flat = True
    branch_curves = ()

    def __init__(self, shape: Shape, unit: Real, edge: "BallEdge") -> None:
        self._shape, self._order = shape, edge.dimension - 1
        radius, scale = edge.radius * unit, polynomial(times(unit, unit))
        exact = polynomial(*edge.square)
        square, self._radius = exact * scale, to_arb(radius)
        self._square = arb_poly(square)
        self._divisor = arb_poly((exact - edge.foot_square) * scale)
        self._surface = Locus(exact - edge.radius**2)
        levels = [1 - radius, 1 + radius] if shape.cut_off else []
        self._ranges = [Locus(square - polynomial(times(x, x))) for x in levels]
        self.curves = [self._surface, *self._ranges]
        self._radials = [_repeated_integral(self._order + n) for n in (2, 3)]
        self._functions = {
            inside: [radial_function(shape, radial, inside=inside) for radial in self._radials]
            for inside in ((True, False) if shape.cut_off else (True,))
        }
        foot = to_arb(times(sqrt(edge.foot_square), unit))
        self._at_foot = self._potential_anywhere(foot) if self._order else arb(0)

    def _ends(self, signs: dict[Locus, int]) -> list[tuple[int, int, bool]]:
        """For d ± radius: the sign before the radius, its own, and whether it is within range."""
        side = signs[self._surface]
        if not self._ranges:
            return [(1, 1, True), (-1, side, True)]
        # Past the first curve d is above abs(1 - radius), which means either of two things.
        is_past, is_far = (signs[curve] > 0 for curve in self._ranges)
        if self._radius < 1:
            return [(1, 1, not is_past), (-1, side, not is_far)]
        if not self._radius >= 1:
            raise UndecidedError
        return [(1, 1, False), (-1, side, is_past and not is_far)]

    def _combined(self, d: arb, values: Sequence[tuple[int, int, Sequence[Real]]]) -> arb:
        a, result = self._radius, arb(0)
        for before, side, (lower, upper) in values:
            parity = side ** (self._order + 1)
            result += parity * (a * lower - before * side * upper)
        result *= 3 / (2 * a * a * a)
        return result if self._order == 1 else result / d

    def _beside_zero(self, x: arb) -> list[Real]:
        """The two repeated integrals at an x that may be 0, as where an edge touches the ball."""
        size = self._shape.absolute_integral_bound(x.abs_upper())
        return [error_ball(size * x.abs_upper() ** (self._order + n)) for n in (2, 3)]

    def _integrals_at(self, x: arb, inside: bool) -> list[Real]:
        return [f(x) for f in self._functions[inside]] if x > 0 else self._beside_zero(x)

    def _potential_anywhere(self, d: arb) -> arb:
        values = []
        for before in (1, -1):
            x = d + before * self._radius
            if x > 0 or x < 0:
                found = [_radial.evaluate(radial, self._shape, abs(x)) for radial in self._radials]
            else:
                found = self._beside_zero(x)
            values.append((before, 1 if x > 0 else -1, found))
        return self._combined(d, values)

    def along(self, tau: arb, ts: Sequence[arb], signs: dict[Locus, int]) -> list[arb]:
        d = self._square(tau).sqrt()
        values = [
            (before, side, self._integrals_at(side * (d + before * self._radius), inside))
            for before, side, inside in self._ends(signs)
        ]
        value = self._combined(d, values)
        return [(value - self._at_foot) / self._divisor(tau) if self._order else value] * len(ts)

    def bound(self, spot: Spot) -> arb | None:
        assert spot.cell.signs is not None
        if (d := analytic_root(self._square, spot.tau)) is None:
            return None
        a, size = self._radius, arb(0)
        for before, side, inside in self._ends(spot.cell.signs):
            sizes = self._sizes(side * (d + before * a), inside)
            if sizes is None:
                return None
            size += (a * sizes[0] + sizes[1]) * 3 / (2 * a * a * a)
        if self._order != 1:
            size /= d.abs_lower()
        if not self._order:
            return size
        return (size + abs(self._at_foot)) / on_region(self._divisor, spot.tau).abs_lower()

    def _sizes(self, x: Region, inside: bool) -> list[arb] | None:
        sector, shape = sector_of(x), self._shape
        if inside and sector is None and (size := shape.disc_bound(x.abs_upper())) is not None:
            return [size * x.abs_upper() ** (self._order + n) for n in (3, 4)]
        if sector is None:
            return None
        count = self._order + 4
        if not inside or shape.edge_exponent is None or sector.high < 1:
            bounds = shape.moment_bounds(sector, count, inside=inside)
        else:
            bounds = None if x.contains(1) else shape.edge_bounds(sector, count)
        if bounds is None:
            return None
        return [
            sum((abs(c) * bounds[k + 1] * sector.high**a for (a, k), c in radial), arb(0))
            for radial in self._radials
        ]

    def largest(self, tau: arb, t: arb) -> arb:
        """It is a mean of γ over balls, which lie within this reach of the origin."""
        square = on_region(self._square, Region(tau)).abs_upper()
        reach, a = (square.sqrt() + self._radius).abs_upper(), self._radius
        return 3 * reach * reach * to_arb(self._shape.absolute_integral_bound(reach)) / (a * a * a)

    def estimate(self) -> arb:
        """Roughly the size, from a few points."""
        places = [arb(x) / 64 for x in (7, 29, 53)]
        values = (self.along(x, [x], {c: c.side(x, x) for c in self.curves})[0] for x in places)
        return sum((abs(x) for x in values if x.is_finite()), arb(0)) / 3


@dataclass(frozen=True)
class BallEdge:
    """The share of one edge, along which d² has the coefficients `square`."""

    dimension: int
    radius: fmpq
    square: tuple[fmpq, fmpq, fmpq]
    foot_square: fmpq = ZERO

    def enclose(self, shape: Shape, geometry: Geometry) -> Real:
        with geometry_precision():
            integrand = _AlongEdge(shape, geometry.unit(), self)
        return integral_over_square(integrand, integrand.estimate())


def _facets(
    origin: Vector, edges: Sequence[Vector]
) -> Iterator[tuple[fmpq, fmpq, Vector, Sequence[Vector]]]:
    """Each with its distance from the foot of 0, in shares of an edge, and the foot's square."""
    offsets = [scalar_product(edge, origin) for edge in edges]
    gram = [[scalar_product(a, b) for b in edges] for a in edges]
    foot = [-x for (x,) in solve(gram, [[x] for x in offsets]) if isinstance(x, fmpq)]
    square = scalar_product(origin, origin) + scalar_product(foot, offsets)
    for i, edge in enumerate(edges):
        moved = tuple(x + step for x, step in zip(origin, edge, strict=True))
        for gap, corner in ((foot[i], origin), (ONE - foot[i], moved)):
            if gap:
                yield gap, square, corner, [*edges[:i], *edges[i + 1 :]]


def square_along(start: Vector, edge: Vector) -> tuple[fmpq, fmpq, fmpq]:
    """From the nearer end, so that mirrored edges are the same."""
    a, b, c = (
        scalar_product(start, start),
        2 * scalar_product(start, edge),
        scalar_product(edge, edge),
    )
    return min((a, b, c), (a + b + c, -b - 2 * c, c))


def _from_foot(radius: fmpq, a: fmpq, b: fmpq, c: fmpq) -> list[tuple[BallEdge, fmpq]]:
    """A segment with d² = a + bt + ct², cut where it is nearest the centre, as d² cancels there."""
    if b >= 0:
        return [(BallEdge(1, radius, (a, b, c)), ONE)]
    foot = -b / (2 * c)
    least = a - c * foot * foot
    return [(BallEdge(1, radius, (least, ZERO, c * x * x)), x) for x in (foot, 1 - foot)]


def ball_edges(
    radius: fmpq, origin: Vector, edges: Sequence[Vector]
) -> Iterator[tuple[BallEdge, fmpq]]:
    """The terms of the mean between a ball about 0 and a parallelotope, with their weights."""
    if len(edges) == 1:
        yield from _from_foot(radius, *square_along(origin, edges[0]))
        return
    faces = [(ONE, ZERO, origin, edges)] if len(edges) == 2 else _facets(origin, edges)
    for height, _, corner, sides in faces:
        for gap, square, start, (edge,) in _facets(corner, sides):
            yield BallEdge(len(edges), radius, square_along(start, edge), square), height * gap
