"""Askey's truncated power, and Wendland's smoother models that montées make of it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from flint import arb, fmpq, fmpq_poly

from oracle.certified.internal import monomial_sums, power_series
from oracle.certified.internal.inputs import NumberLike, number_in, positive_constant, whole_number
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    binomials,
    is_exactly_zero,
    is_whole,
    power,
    times,
    to_arb,
    total,
    whole_power,
)
from oracle.certified.internal.special import binomial_mean, sphere_area, wave_series
from oracle.models._family import family
from oracle.models._model import Model, basic
from oracle.models._polynomial_operators import X
from oracle.models._power_sums import MAX_EXPONENT, polynomial_shape
from oracle.models._shape import LONGEST_RECURRENCE, CutOff, Shape

_LEAST_FOR_RECURRENCE = fmpq(1, 8)


def _beta_integrals(exponent: fmpq, x: Real, count: int) -> list[Real]:
    """∫ t^n (1 - t)^exponent dt from 0 to x, for n < count. Integration by parts ties them."""
    edge = power(1 - x, exponent + 1)
    if x == 1 or (count <= LONGEST_RECURRENCE and x > _LEAST_FOR_RECURRENCE):
        found = [(1 - edge) / (exponent + 1)]
        for n in range(1, count):
            found.append((n * found[-1] - whole_power(x, n) * edge) / (n + exponent + 1))
        return found
    found = [whole_power(x, count) / count * binomial_mean(exponent, fmpq(count), x)]
    for n in range(count - 1, 0, -1):
        found.append(((n + exponent + 1) * found[-1] + whole_power(x, n) * edge) / n)
    return found[::-1]


@dataclass(frozen=True)
class TruncatedPower(CutOff):
    """The covariance (1 - x)^exponent · factor(x), for an exponent above 1 that is not whole.

    `factor` has the coefficients of a polynomial, none of which is negative.
    """

    exponent: fmpq
    factor: tuple[fmpq, ...]
    highest_dimension: int

    @property
    def edge_exponent(self) -> fmpq:
        return self.exponent

    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(dimension <= self.highest_dimension)

    @cached_property
    def _in_gap(self) -> list[Monomial]:
        """The covariance as powers of 1 - x."""
        turned = fmpq_poly(list(self.factor))(1 - X).coeffs()
        return [Monomial(c, self.exponent + j) for j, c in enumerate(turned)]

    def inner_covariance(self, x: Real) -> Real:
        return times(power(1 - x, self.exponent), power_series.evaluate(self.factor, x))

    def inner_variogram(self, x: Real) -> Real:
        return 1 - self.inner_covariance(x)

    def inner_moments(self, x: Real, count: int) -> list[Real]:
        if is_exactly_zero(x) or not count:
            return [ZERO] * count
        plain = _beta_integrals(self.exponent, x, count + len(self.factor) - 1)
        return [
            whole_power(x, k + 1) / (k + 1)
            - total(c * plain[k + i] for i, c in enumerate(self.factor))
            for k in range(count)
        ]

    def taylor(self, x: Real, length: int) -> list[Real]:
        if x == 1:
            return [ONE, *(ZERO if k < self.exponent else arb.nan() for k in range(1, length))]
        _, *rest = monomial_sums.taylor(self._in_gap, 1 - x, length)
        return [self.inner_variogram(x), *(c if k % 2 else -c for k, c in enumerate(rest, 1))]

    def _covariance_bound(self, radius: arb) -> arb:
        """It holds on every sheet around 1, since the exponent is real."""
        return to_arb((1 + radius) ** self.exponent * power_series.evaluate(self.factor, radius))

    def growth_bound(self, x: Sector) -> arb:
        # The slope is at most the derivative of the covariance's bound, and that is at most this.
        slope = (self.exponent + self._factor_slope) * self._covariance_bound(x.high)
        return (x.high * slope).min(1 + self._covariance_bound(x.high))

    @property
    def _factor_slope(self) -> fmpq:
        """At least factor'/factor on the positive axis."""
        ratios = (k * b / a for k, (a, b) in enumerate(pairwise(self.factor), start=1))
        return max(ratios, default=ZERO)

    def edge_bounds(self, x: Sector, count: int) -> list[arb]:
        # A moment is integrated from 0 to 1, and then along a line no longer than twice the radius.
        radius = x.high.max(arb(1))
        return [3 * (1 + self._covariance_bound(radius)) * radius**k for k in range(count + 1)]

    def edge_factor(self, order: int, x: Real) -> Real:
        derivative = monomial_sums.derivative(self._in_gap, order)
        regular = power_series.evaluate([c for c, _, _ in derivative], 1 - x)
        return regular if order % 2 else -regular

    def origin_terms(self, below: int) -> list[Monomial]:
        falling = [c * (-1) ** k for k, c in enumerate(binomials(self.exponent, below))]
        series = (fmpq_poly(falling) * fmpq_poly(list(self.factor))).coeffs()[:below]
        return [Monomial(-c, fmpq(k)) for k, c in enumerate(series) if k and c]

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        def of_power(n: int) -> Real:
            """The Bessel kernel's series, integrated against x^(n-1)·(1 - x)^exponent."""
            end = n + self.exponent + 1
            upper, lower = (
                [fmpq(n, 2), fmpq(n + 1, 2)],
                [fmpq(dimension, 2), end / 2, (end + 1) / 2],
            )
            return _beta_integrals(self.exponent, ONE, n)[-1] * wave_series(upper, lower, frequency)

        radial = total(c * of_power(dimension + i) for i, c in enumerate(self.factor))
        return radial * sphere_area(dimension)


def _shape(smoothness: int, nu: fmpq) -> Shape:
    m = nu + smoothness
    factor = (ONE, m, (m * m - 1) / 3)[: smoothness + 1]
    highest_dimension = int((2 * (nu - smoothness) - 1).floor())
    if not is_whole(m):
        return TruncatedPower(m, factor, highest_dimension)
    covariance = (1 - X) ** int(m.p) * fmpq_poly(list(factor))
    return polynomial_shape(covariance.coeffs(), highest_dimension)


@family
def wendland(smoothness: NumberLike, exponent: NumberLike, range: NumberLike) -> Model:
    r"""Wendland's smooth models with a range.

    .. math:: C = (1 - x)^m\, p(x), \quad x = r/\text{range} \le 1

    Here m = exponent + smoothness. The factor p is 1 for the smoothness 0, 1 + mx for 1, and
    1 + mx + (m² - 1)x²/3 for 2. The covariance has 2·smoothness derivatives at the origin.

    Domain: the smoothness is 0, 1 or 2. The exponent is rational and at least 1. range > 0. It is
    admissible in up to 2·(exponent - smoothness) - 1 dimensions.

    Source: Wendland (1995); Gneiting (2002) for an exponent that is not whole.

    >>> from oracle import covariance
    >>> covariance(wendland(1, 3, 2), 1).exact
    Fraction(3, 16)
    """
    k = whole_number(smoothness, "smoothness", least=0, most=2)
    nu = number_in(exponent, "exponent", least=1, limit=MAX_EXPONENT - 4)

    def definition(mp: Any, x: Any) -> Any:
        m = mp.rational(nu) + k
        return 1 - (1 - x) ** m * (1, 1 + m * x, 1 + m * x + (m * m - 1) * x * x / 3)[k]

    return basic(_shape(k, nu), definition, positive_constant(range, "range"))


@family
def askey(exponent: NumberLike, range: NumberLike) -> Model:
    r"""Askey's model, a truncated power.

    .. math:: C = (1 - x)^\text{exponent}, \quad x = r/\text{range} \le 1

    It is 0 beyond the range.

    Domain: the exponent is rational and at least 1. range > 0. It is admissible in up to
    2·exponent - 1 dimensions.

    Source: Askey (1973).

    >>> from oracle import covariance
    >>> covariance(askey("3/2", 4), 3).exact
    Fraction(1, 8)
    """
    return wendland(0, exponent, range)
