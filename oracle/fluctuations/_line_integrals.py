"""The integral of a product of two profiles under a density that is linear piece by piece.

It is cut at every singular point. A piece on which the profiles are polynomials has an exact rule.
On the others a singular end is pushed to infinity by an exponential change of variable.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, fmpq, fmpq_poly

from oracle.certified.internal.context import precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.quadrature import Region, Sector, integrate
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    either,
    error_ball,
    is_exactly_zero,
    magnitude,
    times,
    to_arb,
    total,
)
from oracle.fluctuations._waves import Profile, Wave

_HIGHEST_EXACT_DEGREE = 120


class Stretch(NamedTuple):
    """The density constant + slope·t between two ends."""

    low: fmpq
    high: fmpq
    constant: fmpq
    slope: fmpq = ZERO


LevelAndWaves = tuple[Real, list[Wave]]


@cache
def _exact_rule(degree: int) -> list[tuple[fmpq, fmpq]]:
    """Rational nodes inside (0, 1) and weights that integrate every polynomial of that degree."""
    nodes = [fmpq(2 * k + 1, 2 * degree + 2) for k in range(degree + 1)]
    whole = fmpq_poly([1])
    for node in nodes:
        whole *= fmpq_poly([-node, 1])
    bases = (whole // fmpq_poly([-node, 1]) for node in nodes)
    return [(x, p.integral()(ONE) / p(x)) for x, p in zip(nodes, bases, strict=True)]


def _value(parts: LevelAndWaves, t: Real) -> Real:
    """At any real ball, even one that holds a singular point."""
    constant, waves = parts
    for wave in waves:
        offset, (_, shape, step) = t - wave.centre, wave.strand
        value = shape.primitive(int(wave.integrated), magnitude(offset) * step.real())
        sides = [wave.factor(side) for side in (1, -1) if not side * offset < 0]
        constant = constant + times(sides[0] if len(sides) == 1 else either(*sides), value)
    return constant


class _Arm:
    """A wave on a piece, where its argument is start + pace·d at the distance d from one end."""

    def __init__(self, wave: Wave, end: fmpq, inward: fmpq) -> None:
        _, self.shape, step = wave.strand
        side = 1 if end + inward > wave.centre else -1
        self.order, self.is_centred = int(wave.integrated), end == wave.centre
        self.factor = to_arb(wave.factor(side))
        self.start = to_arb(abs(end - wave.centre) * step.real())
        self.pace = to_arb(side * inward * step.real())
        middle = self.start + self.pace
        self.inside = not self.shape.cut_off or middle < 1
        if not (self.inside or middle > 1):
            raise UndecidedError
        self.has_edge = self.inside and self.shape.edge_exponent is not None

    def at(self, d: arb) -> arb:
        x, shape = self.start + self.pace * d, self.shape
        if self.order:
            return self.factor * shape.moments(x, 1)[0]
        return self.factor * shape.inner_variogram(x) if self.inside else self.factor

    def bound(self, d: Region, around: Sector | None, analytic: bool) -> arb | None:
        """`around` is where d lies, if it is an exponential."""
        z = self.start + self.pace * d
        if around is not None and self.is_centred:
            low, high = (self.pace * around.low).abs_lower(), (self.pace * around.high).abs_upper()
            sector = Sector(low, high, around.angle)
        elif z.real > 0 or not analytic:
            angle = z.arg().abs_upper() if analytic else arb(0)
            sector = Sector(z.abs_lower(), z.abs_upper(), angle)
        else:
            return None
        away_from_edge = around is not None and self.pace < 0
        if analytic and self.has_edge and not (z.real < 1 or away_from_edge):
            return None
        bounds = self.shape.moment_bounds(sector, self.order, inside=self.inside)
        return None if bounds is None else abs(self.factor) * bounds[-1]


class _HalfPiece:
    """From an end to end + inward. The variable is d, or -log d if the end is singular."""

    def __init__(
        self, factors: Sequence[LevelAndWaves], density: Stretch, end: fmpq, inward: fmpq
    ) -> None:
        self._factors = [
            (to_arb(constant), [_Arm(wave, end, inward) for wave in waves])
            for constant, waves in factors
        ]
        self._density = (
            arb(abs(inward) * (density.constant + density.slope * end)),
            arb(abs(inward) * density.slope * inward),
        )
        self._singular = any(
            arm.is_centred or (arm.has_edge and not 64 * (1 - arm.start) > -arm.pace)
            for _, arms in self._factors
            for arm in arms
        )

    def _product(self, values: list[arb]) -> arb:
        return values[0] * values[-1]  # A square has one factor.

    def at(self, x: arb) -> Real:
        d = (-x).exp() if self._singular else x
        values = [sum((arm.at(d) for arm in arms), c) for c, arms in self._factors]
        value = self._product(values) * (self._density[0] + self._density[1] * d)
        return value * d if self._singular else value

    def _size(self, d: Region, around: Sector | None, analytic: bool, spare: int = 0) -> arb | None:
        sizes = []
        for constant, arms in self._factors:
            size = abs(constant)
            for arm in arms:
                found = arm.bound(d, around, analytic)
                if found is None:
                    return None
                size += found + spare * abs(arm.factor)
            sizes.append(size)
        density = abs(self._density[0]) + abs(self._density[1]) * d.abs_upper()
        return self._product(sizes) * density * (1 if around is None else around.high)

    def bound(self, region: Region, analytic: bool) -> arb | None:
        if not self._singular:
            return self._size(region, None, analytic)
        angle = region.imag.abs_upper()
        if not angle < 1.5:
            return None
        low, high = ((-end).exp() for end in (region.real.upper(), region.real.lower()))
        around = Sector(low.abs_lower(), high.abs_upper(), angle)
        return self._size((-region).exp(), around, analytic)

    def integral(self) -> arb:
        scale = self._size(Region(1), None, False)
        if scale is None:
            raise UndecidedError
        if not self._singular:
            return integrate(self, ZERO, ONE, scale)
        last = arb(precision() * 7 // 10 + 1)
        d = (-last).exp()
        # v past the last node, even a logarithm is at most (1 + v) times its bound there plus 1,
        # and ∫ (1 + v)² exp(-v) dv = 5.
        around = Sector(d.abs_lower(), d.abs_upper(), arb(0))
        tail = self._size(Region(error_ball(d)), around, False, spare=1)
        if tail is None:
            raise UndecidedError
        return integrate(self, ZERO, last, scale) + error_ball(5 * tail)


def _piece(factors: Sequence[LevelAndWaves], density: Stretch, low: fmpq, high: fmpq) -> Real:
    degrees = [[wave.degree for wave in waves] for _, waves in factors]
    if not any(None in listed for listed in degrees):
        highest = [max((n for n in listed if n), default=0) for listed in degrees]
        if (degree := highest[0] + highest[-1] + 1) <= _HIGHEST_EXACT_DEGREE:
            nodes = ((low + x * (high - low), w) for x, w in _exact_rule(degree))
            return (high - low) * total(w * _integrand(factors, density, t) for t, w in nodes)
    half = (high - low) / 2
    halves = (_HalfPiece(factors, density, *end) for end in ((low, half), (high, -half)))
    return total(part.integral() for part in halves)


def _integrand(factors: Sequence[LevelAndWaves], density: Stretch, t: Real) -> Real:
    values = [_value(parts, t) for parts in factors]
    return times(times(values[0], values[-1]), density.constant + density.slope * t)


def _cuts(waves: Sequence[Wave]) -> Iterator[tuple[fmpq, fmpq]]:
    """Rational ends between which each singular point lies."""
    for point in (point for wave in waves for point in wave.singular_points()):
        if isinstance(point, fmpq):
            yield point, point
        elif point.is_finite():
            yield point.lower().fmpq(), point.upper().fmpq()
        else:
            raise UndecidedError


def product_integral(first: Profile, second: Profile, density: Sequence[Stretch]) -> Real:
    factors = [profile.almost_everywhere() for profile in dict.fromkeys((first, second))]
    if any(is_exactly_zero(constant) and not waves for constant, waves in factors):
        return ZERO  # The integrator never meets a tolerance of 0.
    cuts = set(_cuts([wave for _, waves in factors for wave in waves]))
    ends, slivers = sorted({x for cut in cuts for x in cut}), [(a, b) for a, b in cuts if a < b]
    result: Real = ZERO
    for stretch in density:
        inner = ends[bisect_right(ends, stretch.low) : bisect_left(ends, stretch.high)]
        for low, high in pairwise([stretch.low, *inner, stretch.high]):
            if any(a <= low and high <= b for a, b in slivers):
                result = result + (high - low) * _integrand(factors, stretch, either(low, high))
            elif low < high:
                result = result + _piece(factors, stretch, low, high)
    return result


def mean_product(first: Profile, second: Profile, low: fmpq, high: fmpq) -> Real:
    """The mean between two ends, or the value if they are the same."""
    if low == high:
        value = first.at(low)
        return times(value, value if second == first else second.at(low))
    return product_integral(first, second, [Stretch(low, high, 1 / (high - low))])


def lag_mean_product(
    first: Profile, second: Profile, ends: tuple[fmpq, fmpq], other: tuple[fmpq, fmpq]
) -> Real:
    """The mean of an even product at x - y, for x and y uniform in two intervals or points."""
    (a, b), (c, d) = ends, other
    if a == b or c == d:
        return mean_product(first, second, a - d, b - c)
    area, (early, late) = (b - a) * (d - c), sorted((a - c, b - d))
    falling = Stretch(late, b - c, (b - c) / area, -1 / area)
    if ends == other:
        return 2 * product_integral(first, second, [falling])
    rising = Stretch(a - d, early, (d - a) / area, 1 / area)
    return product_integral(
        first, second, [rising, Stretch(early, late, 1 / max(b - a, d - c)), falling]
    )
