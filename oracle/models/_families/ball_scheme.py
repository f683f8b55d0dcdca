"""The geometric covariogram of a ball of any real dimension."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flint import arb, fmpq, fmpq_poly

from oracle.certified.internal import power_series
from oracle.certified.internal.context import precision
from oracle.certified.internal.inputs import NumberLike, number_in, positive_constant
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    binomials,
    is_whole,
    power,
    to_arb,
    total,
    whole_power,
)
from oracle.certified.internal.special import binomial_mean, gamma, sphere_area, wave_series
from oracle.models._family import family
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT, CutPowerSum
from oracle.models._shape import LONGEST_RECURRENCE, CutOff, Shape

_LEAST_FOR_RECURRENCE = arb(0.25)
_LEAST_REST = arb((1, -8))
"""Nearer to the range, the two terms of the circular model magnify the radius of x."""


@lru_cache(maxsize=32)
def _origin_slope(exponent: fmpq, bits: int) -> Real:
    """`bits` is the working precision, which the result depends on."""
    return 2 * gamma(exponent + 3 * HALF) / gamma(exponent + 1) / arb.const_sqrt_pi()


def _circular_variogram(x: arb, rest: arb) -> arb:
    """`rest` is √(1 - x²)."""
    return (arb.atan2(x, rest) + x * rest) * 2 / arb.pi()


@dataclass(frozen=True)
class BallScheme(CutOff):
    """γ' = slope · (1 - x²)^exponent, where the exponent is not whole."""

    exponent: fmpq

    rises = True

    @property
    def edge_exponent(self) -> fmpq:
        return self.exponent + 1

    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(dimension <= 2 * self.exponent + 1)

    def _slope(self) -> Real:
        return _origin_slope(self.exponent, precision())

    def _slope_moment(self, k: int, x: Real) -> Real:
        """∫ t^k γ'(t) dt from 0 to x."""
        mean = binomial_mean(self.exponent, fmpq(k + 1, 2), x * x)
        return self._slope() * whole_power(x, k + 1) / (k + 1) * mean

    def inner_variogram(self, x: Real) -> Real:
        if self.exponent == HALF and 0 < x < 1:
            rest = to_arb((1 - x) * (1 + x)).sqrt()
            if rest > _LEAST_REST:
                return _circular_variogram(to_arb(x), rest)
        return self._slope_moment(0, x) if x < 1 else 1 - self.inner_covariance(x)

    def inner_covariance(self, x: Real) -> Real:
        if x < HALF:
            return 1 - self._slope_moment(0, x)
        gap, order = (1 - x) * (1 + x), self.exponent + 1
        if not gap:
            return ZERO
        return self._slope() * power(gap, order) / (2 * order) * binomial_mean(-HALF, order, gap)

    def at_squares(self, squares: Sequence[Real], *, covariance: bool) -> list[Real]:
        if self.exponent != HALF:
            return super().at_squares(squares, covariance=covariance)
        at = self.covariance_at_square if covariance else self.variogram_at_square
        quarter_turn = arb.pi() / 2

        def circular(square: arb) -> arb:
            x, rest = square.sqrt(), (1 - square).sqrt()
            if covariance:
                return (arb.atan2(rest, x) - x * rest) / quarter_turn
            return _circular_variogram(x, rest)

        return [circular(ball) if 0 < (ball := arb(x)) < 1 else at(x) for x in squares]

    def inner_moments(self, x: Real, count: int) -> list[Real]:
        value = self.inner_variogram(x)
        if count <= LONGEST_RECURRENCE and _LEAST_FOR_RECURRENCE < x < 1:
            slope, rise = self._slope(), 2 * self.exponent + 1
            edge = slope * power((1 - x) * (1 + x), self.exponent + 1)
            parts = [value, (slope - edge) / (rise + 1)]
            for k in range(2, count + 1):
                parts.append(((k - 1) * parts[k - 2] - whole_power(x, k - 1) * edge) / (k + rise))
        else:
            parts = [value, *(self._slope_moment(k, x) for k in range(1, count + 1))]
        return [(whole_power(x, k) * value - parts[k]) / k for k in range(1, count + 1)]

    def growth_bound(self, x: Sector) -> arb:
        return to_arb(self._slope()) * x.high * (1 + x.high * x.high) ** self.exponent

    def edge_bounds(self, x: Sector, count: int) -> list[arb]:
        # Integrated from 1 along a straight line, γ is at most 3 times the growth bound at the
        # radius max(abs(x), 1), and a moment at most 7 times its own.
        outer = x._replace(high=x.high.max(arb(1)))
        return [7 * self.growth_bound(outer) * outer.high**k for k in range(count + 1)]

    def taylor(self, x: Real, length: int) -> list[Real]:
        if x == 1:
            return [ONE, *(ZERO if k < self.edge_exponent else arb.nan() for k in range(1, length))]
        base = power_series.padded([(1 - x) * (1 + x), -2 * x, -ONE], length)
        slopes = power_series.apply(lambda s: (s.log() * self.exponent).exp(), base)
        slope = self._slope()
        rest = (slope * c / k for k, c in enumerate(slopes[:-1], start=1))
        return [self.inner_variogram(x), *rest]

    def edge_factor(self, order: int, x: Real) -> Real:
        # Each derivative of (1 - x²)^e · q is (1 - x²)^(e-1) · ((1 - x²) q' - 2exq).
        t, factor = fmpq_poly([0, 1]), fmpq_poly([1])
        for k in range(order - 1):
            factor = (1 - t * t) * factor.derivative() - 2 * (self.exponent - k) * t * factor
        rising = power(1 + x, self.edge_exponent - order)
        return self._slope() * rising * power_series.evaluate(factor.coeffs(), x)

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        # The covariance is a mixture of the indicators of balls, with the density γ'.
        half, order = fmpq(dimension + 1, 2), self.exponent + 1
        beta = gamma(half) * gamma(order) / gamma(half + order)
        series = wave_series([half], [half + HALF, half + order], frequency)
        return self._slope() * sphere_area(dimension) / (2 * dimension) * beta * series

    def origin_terms(self, below: int) -> list[Monomial]:
        return _slope_integral(self.exponent, below // 2, self._slope())


def _slope_integral(exponent: fmpq, length: int, slope: Real) -> list[Monomial]:
    return [
        Monomial(slope * c * (-1) ** k / (2 * k + 1), fmpq(2 * k + 1))
        for k, c in enumerate(binomials(exponent, length))
    ]


def _shape(exponent: fmpq) -> Shape:
    if not is_whole(exponent):
        return BallScheme(exponent)
    length = int(exponent.p) + 1
    at_range = total(term.coefficient for term in _slope_integral(exponent, length, ONE))
    return CutPowerSum(tuple(_slope_integral(exponent, length, 1 / at_range)), 2 * length - 1)


@family
def ball_scheme(dimension: NumberLike, range: NumberLike) -> Model:
    r"""The model of two overlapping balls in any dimension μ (Matheron's spherical schemes).

    .. math:: \gamma \propto \int_0^x (1 - t^2)^{(\mu - 1)/2}\,dt, \quad x = r/\text{range} \le 1

    It is 1 beyond. μ = 1 is the bounded linear model, 3 the spherical and 5 the pentaspherical.

    Domain: the dimension μ is rational and at least 1. range > 0.

    Source: Note 105, (2).

    >>> from oracle import variogram
    >>> variogram(ball_scheme(5, 10), 3).decimal(10)
    '0.5296612500'
    """
    exponent = (number_in(dimension, "dimension", least=1, limit=MAX_EXPONENT) - 1) / 2

    def definition(mp: Any, x: Any) -> Any:
        p, half = mp.rational(exponent), mp.mpf(1) / 2
        if is_whole(exponent) or abs(x) < half:
            integral = x * mp.hyp2f1(-p, half, 3 * half, x * x)
            return 2 * integral / mp.beta(half, p + 1)
        # With t = 1 - 2u the integral from x to 1 is an incomplete beta function of u ≤ 1/4.
        return 1 - 2 * mp.betainc(p + 1, p + 1, 0, (1 - x) / 2, regularized=True)

    return basic(_shape(exponent), definition, positive_constant(range, "range"))


@family
def circular(range: NumberLike) -> Model:
    r"""The circular model, that of two overlapping discs.

    .. math:: \gamma = \frac{2}{\pi} \left(x \sqrt{1 - x^2} + \arcsin x\right), \quad x =
        r/\text{range} \le 1

    It is 1 beyond the range. It is `ball_scheme(2, range)`.

    Domain: range > 0.

    >>> from oracle import variogram
    >>> variogram(circular(10), 3).decimal(10)
    '0.3761623352'
    """
    return ball_scheme(2, range)
