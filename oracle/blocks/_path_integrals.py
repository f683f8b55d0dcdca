"""Integrals of a polynomial kernel of a shape's moments along a path."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq

from oracle.blocks._paths import Path
from oracle.blocks._radial import PLAIN, RadialTerm, moments_needed, powers_in_moment
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.quadrature import Region, Sector, integrate
from oracle.certified.internal.real import ZERO, Real, is_whole, to_arb, total
from oracle.models.internal import LocalValues, Shape

_HIGHEST_ROOT = 8

MomentFactors = Mapping[RadialTerm, Sequence[Real]]
"""For each R^a M_k(R), the coefficients of the polynomial in t before it."""


class Pole(NamedTuple):
    """The integrand is (kernel - at_pole)/(R² - square), for a kernel that does not depend on t."""

    square: arb
    at_pole: arb
    clearance: arb
    """The least R² on the line less `square`, found before either is rounded."""


class _Integrand:
    """On one side of the range, if the shape has one."""

    def __init__(
        self, shape: Shape, path: Path, kernel: MomentFactors, pole: Pole | None, inside: bool
    ) -> None:
        self._shape, self._path, self._pole, self._inside = shape, path, pole, inside
        self._count = moments_needed(kernel)
        self._kernel = [
            (a, k + 1, arb_poly([to_arb(c) for c in p])) for (a, k), p in kernel.items()
        ]
        self._sizes = [(a, i, arb_poly([abs(c) for c in p.coeffs()])) for a, i, p in self._kernel]
        self._needs_plain = any(k == PLAIN for _, k in kernel)
        self._powers = self._collected_powers()
        self._series = LocalValues(shape, self._count) if shape.wants_local_series else None
        self._singular_range = inside and shape.edge_exponent is not None
        self._pole_disc = self._removable_disc()

    def _collected_powers(self) -> list[tuple[Any, arb_poly]] | None:
        sums: dict[fmpq, arb_poly] = defaultdict(arb_poly)
        for a, i, polynomial in self._kernel:
            powers = powers_in_moment(self._shape, i - 1, self._inside)
            if powers is None:
                return None
            for exponent, c in powers:
                sums[exponent + a] += polynomial * to_arb(c)
        return [(int(e.p) if is_whole(e) else arb(e), p) for e, p in sums.items()]

    def _removable_disc(self) -> Sector | None:
        """The R with abs(R² - pole) ≤ pole/2, if the quotient is analytic there."""
        if self._pole is None:
            return None
        square = self._pole.square
        if self._shape.cut_off and not (square < 1 if self._inside else square > 1):
            return None
        low, high = ((square * k / 2).sqrt() for k in (1, 3))
        disc = Sector(low.abs_lower(), high.abs_upper(), arb(0.27))
        return None if self._singular_range and not disc.high < 1 else disc

    def _numerator(self, distance: arb, t: arb) -> arb:
        value, shape = arb(0), self._shape
        if self._powers is not None:
            for exponent, polynomial in self._powers:
                value += polynomial(t) * distance**exponent
            return value
        values: Sequence[Real]
        if self._series and (near := self._series(distance)):
            values = near
        else:
            plain = shape.inner_variogram(distance) if self._needs_plain else ZERO
            values = [plain, *(shape.inner_moments(distance, self._count) if self._count else [])]
        for a, i, polynomial in self._kernel:
            value += polynomial(t) * values[i] * distance**a
        return value

    def at(self, x: arb) -> arb:
        distance, t, speed = self._path.point(x)
        value = self._numerator(distance, t) * speed
        if self._pole is None:
            return value
        return (value - self._pole.at_pole * speed) / (distance * distance - self._pole.square)

    def bound(self, region: Region, analytic: bool, *, round_edge: bool = False) -> arb | None:
        found = self._path.sector(region)
        if found is None:
            return None
        sector, reach, speed = found
        within_range = sector.high < 1 or round_edge or not self._singular_range
        if analytic and not (sector.low > 0 and within_range):
            return None
        gap = arb(1)
        if self._pole is not None:
            gap = (self._path.square(region) - self._pole.square).abs_lower()
            if self._pole_disc and not round_edge and not gap > self._pole.square / 2:
                # By the maximum principle, nothing inside the disc exceeds its rim.
                sector, gap = sector.joined(self._pole_disc), self._pole.square / 2
        if round_edge:
            bounds = self._shape.edge_bounds(sector, self._count)
        else:
            bounds = self._shape.moment_bounds(sector, self._count, inside=self._inside)
        if bounds is None:
            return None
        size = arb(0) if self._pole is None else abs(self._pole.at_pole)
        for a, i, polynomial in self._sizes:
            size += polynomial(reach) * bounds[i] * (sector.high if a >= 0 else sector.low) ** a
        return size * speed / gap


class _UpToEdge(NamedTuple):
    """The integrand in s, for u = side·(crossing - s^degree), which makes the edge regular."""

    inner: _Integrand
    path: Path
    crossing: arb
    side: int
    degree: int

    def _place(self, s: Any) -> tuple[Any, Any]:
        power = s
        for _ in range(self.degree - 2):
            power = power * s
        return self.crossing - power * s, self.degree * power

    def at(self, x: arb) -> Real:
        u, speed = self._place(x)
        return to_arb(self.inner.at(self.side * u) * speed)

    def bound(self, region: Region, analytic: bool) -> arb | None:
        u, speed = self._place(region)
        if analytic and not self.path.is_one_to_one(u):
            return None  # It may hold another point at which R = 1.
        size = self.inner.bound(self.side * u, analytic, round_edge=True)
        return None if size is None else to_arb(size * speed.abs_upper())


def clamped(u: arb, low: arb, high: arb) -> arb:
    """The true cut stays inside its ball, even if it may be on an end."""
    return low if u <= low else high if u >= high else u.max(low).min(high)


def path_integral(
    shape: Shape, path: Path, low: arb, high: arb, kernel: MomentFactors, pole: Pole | None = None
) -> Real:
    """The integral in t, between two values of u. It is cut where the path crosses the range."""

    def side_of_range(inside: bool) -> _Integrand:
        return _Integrand(shape, path, kernel, pole, inside)

    if not shape.cut_off or all(path.point(u)[0] <= 1 for u in (low, high)):
        return integrate(side_of_range(True), low, high)
    if path.point(arb(0))[0] >= 1:
        return integrate(side_of_range(False), low, high)
    crossing, edge = path.crossing(), shape.edge_exponent
    if not crossing.is_finite():
        raise UndecidedError
    ends = {side: clamped(side * crossing, low, high) for side in (-1, 1)}
    beyond = ((low, ends[-1]), (ends[1], high))
    result = total(integrate(side_of_range(False), a, b) for a, b in beyond if a is not b)
    if ends[-1] is ends[1]:
        return result
    inner, degree = side_of_range(True), 1 if edge is None else int(edge.q)
    for side in (-1, 1) if 1 < degree <= _HIGHEST_ROOT else ():
        start = (side * ends[-side]).max(crossing / 2)
        if ends[side] is not low and ends[side] is not high and start < crossing:
            substituted = _UpToEdge(inner, path, crossing, side, degree)
            result += integrate(substituted, ZERO, (crossing - start).root(degree))
            # That ran on to the edge, and the path may end a hair before it.
            result -= side * integrate(inner, ends[side], side * crossing)
            ends[side] = side * start
    return result + integrate(inner, ends[-1], ends[1])
