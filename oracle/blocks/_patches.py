"""A shape on a patch of lags in the plane: its values, its bounds, and where it changes formula."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb, arb_poly, fmpq

from oracle.blocks._plane_metric import PlaneMetric
from oracle.blocks._radial import PLAIN, VARIOGRAM, Radial, moments_needed, powers_in_moment
from oracle.certified.internal.cut_cubature import Spot
from oracle.certified.internal.quadrature import Region, Sector
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    is_exactly_zero,
    is_whole,
    times,
    to_arb,
    total,
)
from oracle.certified.internal.strips import Locus, Poly, on_region, polynomial
from oracle.models.internal import LocalValues, Shape, by_pieces
from oracle.supports.internal import Vector

ORIGIN = (ZERO, ZERO)
_UNITY = polynomial(ONE)


class Patch(NamedTuple):
    """The lags base + t·edge + (start + growth·t)·path(τ)/denominator(τ), for τ and t in [0, 1]."""

    base: Vector
    edge: Vector
    start: fmpq
    growth: fmpq
    path: tuple[Poly, Poly]
    denominator: Poly = _UNITY

    @staticmethod
    def parallelogram(corner: Vector, along_tau: Vector, along_t: Vector) -> "Patch":
        x, y = (polynomial(ZERO, step) for step in along_tau)
        return Patch(corner, along_t, ONE, ZERO, (x, y))

    @staticmethod
    def triangle(apex: Vector, to_side: Vector, side: Vector) -> "Patch":
        x, y = map(polynomial, to_side, side)
        return Patch(apex, ORIGIN, ZERO, ONE, (x, y))


def tight_square(z: Region) -> Region:
    """z², without the doubling of a wide ball's radius that z·z has."""
    x, y = z.real, z.imag
    near, far, height = x.abs_lower(), x.abs_upper(), y.abs_upper()
    return Region((near * near - height * height).union(far * far), 2 * x * y)


def sector_of(z: Region) -> Sector | None:
    return Sector(z.abs_lower(), z.abs_upper(), z.arg().abs_upper()) if z.real > 0 else None


def length_sector(images: Sequence[Region]) -> Sector | None:
    """That of the root of the sum of the squares, if it is analytic. Its angle may be up to π."""
    square = sum(map(tight_square, images), Region(0))
    if square.real > 0:
        low, high = square.abs_lower().sqrt(), square.abs_upper().sqrt()
        return Sector(low.abs_lower(), high.abs_upper(), square.arg().abs_upper() / 2)
    if len(images) != 2:
        return None
    # It is the product of x ± iy. The region is its own mirror image, so one factor tells of both.
    factor = images[0] + Region(0, 1) * images[1]
    if factor.contains(0):
        return None
    turned = factor / factor.mid()
    angle = turned.arg().abs_upper() if turned.real > 0 else arb.pi().abs_upper()
    return Sector(factor.abs_lower(), factor.abs_upper(), angle)


def _laurent(powers: Sequence[tuple[fmpq, Real]]) -> Callable[[arb], arb]:
    if not all(is_whole(e) for e, _ in powers):
        terms = [(arb(e), to_arb(c)) for e, c in powers]
        return lambda r: sum((c * r**e for e, c in terms), arb(0))
    least = min(0, *(int(e.p) for e, _ in powers))
    poly = sum((arb_poly([to_arb(c)]).left_shift(int(e.p) - least) for e, c in powers), arb_poly())
    return (lambda r: poly(r) * r**least) if least else poly


def radial_function(shape: Shape, radial: Radial, *, inside: bool) -> Callable[[arb], arb]:
    """The quickest way to many values, on one side of any range."""
    powers = [powers_in_moment(shape, term.moment, inside) for term, _ in radial]
    if None not in powers:
        pairs = zip(radial, powers, strict=True)
        return _laurent([(e + a, c * x) for ((a, _), c), found in pairs for e, x in found or ()])
    if radial == VARIOGRAM and shape.stable_exponent == 1:
        return lambda r: -(-r).expm1()
    if radial == VARIOGRAM and shape.wants_local_series and shape.stable_exponent is None:
        at_square = by_pieces(shape, shape.variogram_at_square, covariance=False)
        return lambda r: to_arb(at_square(r * r))
    count = moments_needed(term for term, _ in radial)
    weights = [(a, k + 1, arb(c)) for (a, k), c in radial]
    needs_plain = any(k == PLAIN for (_, k), _ in radial)
    series = LocalValues(shape, count) if shape.wants_local_series else None

    def value(r: arb) -> arb:
        values: Sequence[Real] | None = series(r) if series else None
        if values is None:
            plain = shape.inner_variogram(r) if needs_plain else ZERO
            values = [plain, *(shape.inner_moments(r, count) if count else ())]
        return sum((c * values[i] * r**a for a, i, c in weights), arb(0))

    return value


class ShapeOnPatch:
    """γ(R), or a function of its moments, where R is the length of the lag in the metric."""

    def __init__(
        self, shape: Shape, metric: PlaneMetric, patch: Patch, radial: Radial = VARIOGRAM
    ) -> None:
        self.shape, self._radial = shape, radial
        self._count = moments_needed(piece for piece, _ in radial)
        forms = [
            (
                total(map(times, row, patch.base)),
                total(map(times, row, patch.edge)),
                polynomial(row[0]) * patch.path[0] + polynomial(row[1]) * patch.path[1],
            )
            for row in metric.rows
        ]
        self._foot: Locus | None = None
        self._foot_scale = arb(1)
        self._is_powers = shape.monomials() is not None and shape.edge_exponent is None
        self._forms = [(to_arb(b), to_arb(e), arb_poly(path)) for b, e, path in forms]
        self._start, self._growth = arb(patch.start), arb(patch.growth)
        self._denominator = arb_poly(patch.denominator) if patch.denominator != 1 else None
        self.is_centred = not patch.start and all(
            is_exactly_zero(b) and is_exactly_zero(e) for b, e, _ in forms
        )
        one = patch.denominator
        lines = [
            (polynomial(b) * one + path * patch.start, polynomial(e) * one + path * patch.growth)
            for b, e, path in forms
        ]
        self._null = _level_curve(metric, patch, lines[0], 0) if len(lines) == 1 else None
        self._ranges = _range_curves(metric, patch, lines) if shape.cut_off else []
        if self._denominator and not patch.growth and any(patch.edge) and len(lines) == 2:
            self._turn_to_edge(lines, [polynomial(e) for _, e, _ in forms])
        self.curves = [*self._ranges, *filter(None, [self._null, self._foot])]
        edge = shape.edge_exponent
        self.branch_curves = self._ranges if edge is not None and edge.q == 2 else []
        self._functions: dict[bool, Callable[[arb], arb]] = {}

    def _turn_to_edge(self, lines: Sequence[tuple[Poly, Poly]], edge: Sequence[Poly]) -> None:
        """Measure R along the edge and across it. If it nears 0, cut where the first part does.

        Where the path touches the edge, only boxes that follow this cut are few.
        """
        speed = sum((e * e for _, e, _ in self._forms), arb(0)).sqrt()
        (b, x, path), (c, y, other) = self._forms
        x, y = x / speed, y / speed
        self._forms = [
            (x * b + y * c, speed, x * path + y * other),
            (x * c - y * b, arb(0), x * other - y * path),
        ]
        if self._images(Region(arb(0.5, 0.5)), Region(0))[1].contains(0):
            offset = sum(o * e for (o, _), e in zip(lines, edge, strict=True))
            slope = sum(d * e for (_, d), e in zip(lines, edge, strict=True))
            self._foot, self._foot_scale = Locus(offset, slope), 1 / speed

    def is_inside(self, signs: dict[Locus, int]) -> bool:
        return all(signs[curve] <= 0 for curve in self._ranges)

    def along(self, tau: arb, ts: Sequence[arb], signs: dict[Locus, int]) -> list[arb]:
        inside = self.is_inside(signs)
        if inside not in self._functions:
            self._functions[inside] = radial_function(self.shape, self._radial, inside=inside)
        function = self._functions[inside]
        shrink = 1 / self._denominator(tau) if self._denominator else 1
        lines = [
            (b + self._start * step, e + self._growth * step)
            for b, e, path in self._forms
            for step in [path(tau) * shrink]
        ]
        if self.is_centred:
            speed = sum((d * d for _, d in lines), arb(0)).sqrt()
            return [function(speed * t) for t in ts]
        if len(lines) == 2:
            (a, b), (c, d) = lines
            squares = [(x := a + b * t) * x + (y := c + d * t) * y for t in ts]
        else:
            squares = [sum(((x := a + b * t) * x for a, b in lines), arb(0)) for t in ts]
        return [function(square.sqrt()) for square in squares]

    def _step(self, path: arb_poly, tau: Region) -> Region:
        """A path over the denominator, from its value at the centre, to keep the ball narrow."""
        if not self._denominator:
            return on_region(path, tau)
        centre = tau.real.mid()
        middle = (path(centre) / self._denominator(centre)).mid()
        rest = on_region(path - middle * self._denominator, tau)
        return middle + rest / on_region(self._denominator, tau)

    def _images(self, tau: Region, t: Region) -> list[Region]:
        """Of the lag, or of the lag over t if the patch is centred."""
        factor = self._growth if self.is_centred else self._start + self._growth * t
        return [b + e * t + factor * self._step(path, tau) for b, e, path in self._forms]

    def _sector(self, spot: Spot) -> tuple[Sector | None, arb | None]:
        """Where R lies if that is away from 0, and a bound of R if it is analytic."""
        if self._null is not None:
            signed = spot.value(self._null)
            if signed is None:
                return None, None
            return sector_of(spot.sign(self._null) * signed), signed.abs_upper()
        images = self._images(spot.tau, spot.t)
        if self._foot and self._denominator and (along := spot.value(self._foot)) is not None:
            images[0] = along * self._foot_scale / on_region(self._denominator, spot.tau)
        if (sector := length_sector(images)) is None:
            return None, None
        if not self.is_centred:
            return sector, sector.high
        ray, high = sector_of(spot.t), (sector.high * spot.t.abs_upper()).abs_upper()
        if ray is None:
            return None, high
        return Sector((sector.low * ray.low).abs_lower(), high, sector.angle + ray.angle), high

    def bound(self, spot: Spot) -> arb | None:
        assert spot.cell.signs is not None
        shape, inside = self.shape, self.is_inside(spot.cell.signs)
        sector, high = self._sector(spot)
        bounds = None
        # A sum of powers is bounded in the same way at any angle.
        if sector is not None and (sector.angle < 1.55 or self._is_powers or not inside):
            edge = shape.edge_exponent
            if edge is None or not inside or sector.high < 1:
                bounds = shape.moment_bounds(sector, self._count, inside=inside)
            elif all(spot.has_analytic_power(curve, edge) for curve in self._ranges):
                bounds = shape.edge_bounds(sector, self._count)
        if sector is not None and bounds is not None:
            sizes = (
                abs(c) * bounds[k + 1] * (sector.high if a >= 0 else sector.low) ** a
                for (a, k), c in self._radial
            )
            return sum(sizes, arb(0))
        # Each piece of a radial function on a patch is a mean of γ along a ray.
        size = shape.disc_bound(high) if high is not None and inside else None
        return None if size is None else size * sum((abs(c) for _, c in self._radial), ZERO)

    def span(self, tau: arb, t: arb) -> tuple[arb, arb]:
        """Bounds of R on a real rectangle; of R/t if the patch is centred."""
        images = [z.real for z in self._images(Region(tau), Region(t))]
        low = sum(((x := z.abs_lower()) * x for z in images), arb(0)).sqrt()
        high = sum(((x := z.abs_upper()) * x for z in images), arb(0)).sqrt()
        return low.abs_lower(), high.abs_upper()


def _level_curve(metric: PlaneMetric, patch: Patch, row: tuple[Poly, Poly], level: int) -> Locus:
    """Where a zonal term's row gives -1, 0 or 1. At ±1 it is negative on the side of 0.

    It is named by its line, which other terms and other shifts of this one may share.
    """
    line, sign = metric.level_line(level, patch.base), level or 1
    is_through_apex = line is not None and line.place.rational == 0 and not patch.start
    offset = polynomial() if is_through_apex else row[0] - level * patch.denominator
    return Locus(sign * offset, sign * row[1], name=line)


def _range_curves(
    metric: PlaneMetric, patch: Patch, lines: Sequence[tuple[Poly, Poly]]
) -> list[Locus]:
    """R is below 1 where all their polynomials are negative."""
    one = patch.denominator
    if len(lines) == 1:
        return [_level_curve(metric, patch, lines[0], level) for level in (1, -1)]

    def product(u: Sequence[Poly], v: Sequence[Poly]) -> Poly:
        # An entry that meets a 0 is left out, since a ball would make the sum inexact.
        pairs = [(i, j) for i in (0, 1) for j in (0, 1) if u[i].length() and v[j].length()]
        return sum((polynomial(metric.form[i][j]) * u[i] * v[j] for i, j in pairs), polynomial())

    offset = [patch.base[i] * one + patch.start * patch.path[i] for i in (0, 1)]
    slope = [patch.edge[i] * one + patch.growth * patch.path[i] for i in (0, 1)]
    constant = product(offset, offset) - one * one
    name = None if metric.identity is None else (metric.identity, patch.base)
    return [Locus(constant, 2 * product(offset, slope), product(slope, slope), name=name)]
