"""Means over a disc under any invertible matrix, as integrals round its circle.

With h the lag and m_k(R) = ∫ t^k γ(tR) dt over 0 < t < 1, γ is the divergence of h·m_1, and the
double divergence of h hᵀ (m_1 - m_2), in any metric. Each quarter of the circle has a rational
parameter τ, and t runs along an edge of the other support or through the radii of a lens.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from flint import arb, arb_poly, fmpq

from oracle.blocks._geometry import Geometry
from oracle.blocks._patches import ORIGIN, Patch, ShapeOnPatch
from oracle.blocks._plane_metric import PlaneMetric
from oracle.blocks._polygons import DOUBLE_FLUX, FLUX
from oracle.certified.internal.cut_cubature import Spot, integral_over_square
from oracle.certified.internal.quadrature import Region
from oracle.certified.internal.real import HALF, ONE, ZERO, Real, sqrt, to_arb, total
from oracle.certified.internal.strips import Locus, Poly, geometry_precision, on_region, polynomial
from oracle.models.internal import Shape
from oracle.supports.internal import Vector

_TANGENT = polynomial(fmpq(-1, 3), fmpq(5, 6))
"""That of half the angle. It covers a right angle, and keeps clear of the poles at ±i."""
_DENOMINATOR = 1 + _TANGENT**2
_TURN = fmpq(5, 3)
"""The derivative of the angle is this over the denominator."""


def _quarters() -> Iterator[tuple[Poly, Poly]]:
    x, y = 1 - _TANGENT**2, 2 * _TANGENT
    for _ in range(4):
        yield x, y
        x, y = -y, x


class _Lens:
    """√((ρ² - δ²)(σ² - ρ²)) for ρ = δ + t·(σ - δ): ρ times the common chord of two circles."""

    def __init__(self, least: fmpq, gap: fmpq) -> None:
        self._least, self._gap = arb(least), arb(gap)
        falling = Locus(polynomial(ONE), polynomial(-ONE))
        self.curves = [falling, Locus(polynomial(ZERO), polynomial(ONE))][: 1 + (least > 0)]

    def at(self, t: arb) -> arb:
        inner = 2 * self._least + self._gap * t
        return self._gap * (t * (1 - t) * inner * (inner + self._gap)).nonnegative_part().sqrt()

    def largest(self, t: Region | arb) -> arb:
        inner = 2 * self._least + self._gap * t.abs_upper()
        ends = t.abs_upper() * (1 - t).abs_upper()
        return self._gap * (ends * inner * (inner + self._gap)).sqrt()

    def is_analytic(self, spot: Spot) -> bool:
        # For equal discs the root is t times that of 1 - t².
        nearest = 2 * self._least if self._least > 0 else self._gap
        is_clear = not (nearest + self._gap * spot.t).contains(0)
        is_clear = is_clear and not (2 * self._least + self._gap * (1 + spot.t)).contains(0)
        return is_clear and all(spot.has_analytic_power(curve, HALF) for curve in self.curves)


class _Flux:
    """(h·n) dθ/dτ times m_1; or times cross(h, edge)·(m_1 - m_2), if `is_double`."""

    def __init__(self, shape: Shape, metric: PlaneMetric, patch: Patch, *, is_double: bool) -> None:
        self._radial = ShapeOnPatch(shape, metric, patch, DOUBLE_FLUX if is_double else FLUX)
        self._lens = _Lens(patch.start, patch.growth) if patch.growth else None
        self._is_double, self.is_flat = is_double, not (patch.growth or any(patch.edge))
        ends = self._lens.curves if self._lens else []
        self.curves = [*self._radial.curves, *ends]
        self.branch_curves = [*self._radial.branch_curves, *ends]
        (x, y), (a, b), (u, v) = patch.path, patch.base, patch.edge
        # Each over the denominator: h·n = constant + slope·t, and cross(h, edge).
        self._constant = arb_poly(a * x + b * y + patch.start * _DENOMINATOR)
        self._slope = arb_poly(u * x + v * y + patch.growth * _DENOMINATOR)
        self._across = arb_poly((a * v - b * u) * _DENOMINATOR + patch.start * (v * x - u * y))
        self._denominator, self._edge = arb_poly(_DENOMINATOR), to_arb(sqrt(u * u + v * v))
        self._longest = _longest_lag(metric)

    def along(self, tau: arb, ts: Sequence[arb], signs: dict[Locus, int]) -> list[arb]:
        shrink = 1 / self._denominator(tau)
        factor = _TURN * shrink * shrink * (self._across(tau) * shrink if self._is_double else 1)
        constant, slope = factor * self._constant(tau), factor * self._slope(tau)
        values = zip(ts, self._radial.along(tau, ts, signs), strict=True)
        if self._lens:
            return [(constant + slope * t) * self._lens.at(t) * x for t, x in values]
        return [(constant + slope * t) * x for t, x in values]

    def bound(self, spot: Spot) -> arb | None:
        size, least = self._radial.bound(spot), on_region(self._denominator, spot.tau).abs_lower()
        if size is None or not least > 0 or (self._lens and not self._lens.is_analytic(spot)):
            return None
        normal = on_region(self._constant, spot.tau) + on_region(self._slope, spot.tau) * spot.t
        size *= _TURN * normal.abs_upper() / (least * least)
        if self._is_double:
            size *= on_region(self._across, spot.tau).abs_upper() / least
        return size * self._lens.largest(spot.t) if self._lens else size

    def largest(self, tau: arb, t: arb) -> arb:
        # R·m_1 and R·(m_1 - m_2) are at most the integral of abs(γ) from 0 to R.
        _, high = self._radial.span(tau, t)
        high = (high * t if self._radial.is_centred else high).abs_upper()
        size = _TURN * self._longest * to_arb(self._radial.shape.absolute_integral_bound(high))
        if self._is_double:
            size *= self._longest * high * self._edge
        return size * self._lens.largest(t) if self._lens else size

    def estimate(self) -> arb:
        """Roughly the integral of the absolute value, from a few points."""
        places = [arb(x) / 64 for x in (7, 29, 53)]
        values = (
            self.along(tau, [t], {curve: curve.side(tau, t) for curve in self.curves})[0]
            for tau in places
            for t in places
        )
        return sum((abs(x) for x in values if x.is_finite()), arb(0)) / 9


def _longest_lag(metric: PlaneMetric) -> arb:
    """At least the length of a lag at which R = 1."""
    (a, b), (_, c) = metric.form
    return to_arb(sqrt((a + c) / (a * c - b * b)))


@dataclass(frozen=True)
class CircleFlux:
    """The mean over the angle and over t of `_Flux`, at the lags base + t·edge + ρ·n.

    ρ is the radius, or with a `gap` it runs from there, under the weight of a lens. The mean
    is then divided by π. `key` is compared in the place of `base` and `edge`, and can leave out
    what the metric does not see.
    """

    base: Vector = field(compare=False)
    radius: fmpq
    key: tuple[object, ...]
    edge: Vector = field(default=ORIGIN, compare=False)
    gap: fmpq = ZERO
    is_double: bool = False

    def enclose(self, shape: Shape, geometry: Geometry) -> Real:
        quarters = list(_quarters())
        if not (any(self.base) or any(self.edge)):
            quarters = quarters[:2]  # The opposite lags give the same.
        with geometry_precision():
            metric = PlaneMetric.of(geometry.term)
            patches = (
                Patch(self.base, self.edge, self.radius, self.gap, path, _DENOMINATOR)
                for path in quarters
            )
            fluxes = [_Flux(shape, metric, patch, is_double=self.is_double) for patch in patches]
        size = sum((flux.estimate() for flux in fluxes), arb(0))
        result = total(integral_over_square(flux, size) for flux in fluxes)
        return result * 2 / (len(quarters) * arb.pi()) / (arb.pi() if self.gap else 1)
