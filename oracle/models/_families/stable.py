"""The stable model exp(-x^α), with its two classical cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import isqrt

from flint import arb, fmpq

from oracle.certified.internal import monomial_sums, power_series
from oracle.certified.internal.constant import Constant
from oracle.certified.internal.context import precision
from oracle.certified.internal.inputs import NumberLike, number_in, positive_constant
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    exp,
    expm1,
    factorial,
    is_exactly_zero,
    is_whole,
    power,
    times,
    to_arb,
    whole_power,
)
from oracle.certified.internal.special import (
    gamma,
    hypergeometric,
    monotone,
    sphere_area,
    upper_gamma,
)
from oracle.models._family import family
from oracle.models._lattice import Summand
from oracle.models._mixture import GaussianMixture
from oracle.models._model import Model, basic
from oracle.models._shape import LONGEST_RECURRENCE, GammaMixture, count_of_powers
from oracle.models._stable_spectrum import stable_spectrum

_TWO = fmpq(2)
_LEAST_FOR_RECURRENCE = arb(0.125)


def matern_spectrum(smoothness: fmpq, frequency: Real, dimension: int) -> Real:
    half, t = fmpq(dimension, 2), times(2 * arb.pi(), frequency)
    if smoothness == HALF and dimension == 1:
        return 2 / (1 + t * t)
    size = (4 * arb.pi()) ** half * gamma(smoothness + half) / gamma(smoothness)
    return size * power(1 + t * t, -smoothness - half)


@dataclass(frozen=True)
class Stable(GaussianMixture):
    exponent: fmpq

    @property
    def stable_exponent(self) -> fmpq:
        return self.exponent

    def variogram(self, x: Real) -> Real:
        return -expm1(-power(x, self.exponent))

    def covariance(self, x: Real) -> Real:
        return exp(-power(x, self.exponent))

    def variogram_at_square(self, square: Real) -> Real:
        return -expm1(-power(square, self.exponent / 2))

    def covariance_at_square(self, square: Real) -> Real:
        return exp(-power(square, self.exponent / 2))

    def at_squares(self, squares: Sequence[Real], *, covariance: bool) -> list[Real]:
        half = self.exponent / 2
        at: Callable[[arb], arb] = arb.exp if covariance else lambda z: -z.expm1()
        quick: dict[fmpq, Callable[[arb], arb]] = {HALF: arb.sqrt, ONE: arb}
        rise = quick.get(half, arb(half).__rpow__)
        near_origin = self.covariance_at_square if covariance else self.variogram_at_square
        return [at(-rise(ball)) if (ball := arb(x)) > 0 else near_origin(x) for x in squares]

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        z = power(x, self.exponent)

        def moment(k: int) -> Real:
            order = k / self.exponent
            if z > 2 * order + precision():
                return (gamma(order) - upper_gamma(order, z)) / self.exponent
            # It rises with z, and flint is far slower on a wide ball than at its ends.
            series = monotone(partial(hypergeometric, [ONE], [order + 1]), z)
            return whole_power(x, k) / k * exp(-z) * series

        return [moment(k) for k in range(1, count + 1)]

    def growth_bound(self, x: Sector) -> arb | None:
        return arb(2) if x.angle * self.exponent < 1.57 else None

    def disc_bound(self, radius: arb) -> arb | None:
        return (radius ** int(self.exponent.p)).expm1() if is_whole(self.exponent) else None

    def tail_moments(self, x: Real, count: int) -> list[Real]:
        z = power(x, self.exponent)
        return [upper_gamma(k / self.exponent, z) / self.exponent for k in range(1, count + 1)]

    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        inner = monomial_sums.taylor([Monomial(-ONE, self.exponent)], x, length)
        return power_series.apply(lambda s: s.exp(), inner)

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        if self.exponent == 1:
            return matern_spectrum(HALF, frequency, dimension)
        if self.exponent == 2:
            return arb.pi() ** fmpq(dimension, 2) * exp(-whole_power(arb.pi() * frequency, 2))
        if is_exactly_zero(frequency):
            return sphere_area(dimension) * gamma(dimension / self.exponent) / self.exponent
        return stable_spectrum(self.exponent, 2 * arb.pi() * frequency, dimension)

    def origin_terms(self, below: int) -> list[Monomial]:
        count = count_of_powers(self.exponent, below)
        return [Monomial(-((-1) ** j) / factorial(j), j * self.exponent) for j in range(1, count)]


@dataclass(frozen=True)
class Exponential(Stable):
    costly = False

    def mixture(self) -> GammaMixture:
        return GammaMixture(HALF, inverted=True)

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        if count > LONGEST_RECURRENCE or not x > _LEAST_FOR_RECURRENCE:
            return super().covariance_moments(x, count)
        edge = to_arb(-x).exp()
        moments: list[Real] = [1 - edge]
        for k in range(1, count):
            edge *= x
            moments.append(k * moments[-1] - edge)
        return moments

    def lattice_sum(self, summand: Summand, step: Real, offset: fmpq, count: int) -> Real:
        # Each summand is a polynomial, and a multiple of exp(-x) or of x·exp(-x).
        first, gap, length = exp(-offset * step), -expm1(-step), count * step
        geometric = -first * expm1(-length) / gap
        if summand.weighted:
            polynomial = [ZERO, ONE]
            ends = (geometric * exp(-step) - count * first * exp(-length)) / gap
            decaying = -step * (offset * geometric + ends)
        else:
            polynomial = [[ONE], [-ONE, ONE], [ONE, -ONE, HALF]][summand.integrations]
            decaying = -((-1) ** summand.integrations) * geometric
        terms = [Monomial(c, fmpq(k)) for k, c in enumerate(polynomial) if k]
        return (
            decaying + count * polynomial[0] + monomial_sums.lattice_sum(terms, step, offset, count)
        )

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        return HALF - offset + exp(-offset * step) / expm1(-step) + 1 / step


@dataclass(frozen=True)
class Gaussian(Stable):
    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        if count > LONGEST_RECURRENCE or not x > _LEAST_FOR_RECURRENCE:
            return super().covariance_moments(x, count)
        edge = to_arb(-x * x).exp()
        moments: list[Real] = [arb.const_sqrt_pi() * to_arb(x).erf() / 2, (1 - edge) / 2]
        for k in range(2, count):
            edge *= x
            moments.append(((k - 1) * moments[-2] - edge) / 2)
        return moments[:count]

    def even_terms(self, length: int) -> tuple[list[Real], fmpq]:
        return [-((-1) ** n) / factorial(n) if n else ZERO for n in range(length)], ONE

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        if offset not in (ZERO, HALF, ONE) or not step < 1:
            return super().summation_limit(step, offset)
        # Poisson's formula, since the result is far smaller than the terms of any direct sum.
        rate = (arb.pi() / step) ** 2
        count = isqrt(precision()) // 3 + 2
        theta = 2 * arb(0, (-rate * count * count).exp().abs_upper())
        for p in range(1, count):
            theta += (-1 if offset == HALF and p % 2 else 1) * (-rate * p * p).exp()
        return -arb.const_sqrt_pi() / to_arb(step) * theta


def stable_model(exponent: fmpq, scale: Constant) -> Model:
    shape = {ONE: Exponential, _TWO: Gaussian}.get(exponent, Stable)(exponent)
    return basic(shape, lambda mp, x: -mp.expm1(-(x ** mp.rational(exponent))), scale)


@family
def stable(exponent: NumberLike, scale: NumberLike) -> Model:
    r"""The stable, or powered exponential, model.

    .. math:: \gamma = 1 - e^{-x^\text{exponent}}, \quad x = r/\text{scale}

    Domain: 0 < exponent ≤ 2, scale > 0.

    >>> from oracle import variogram
    >>> variogram(stable("3/2", 4), 3).decimal(10)
    '0.4777030864'
    """
    read = number_in(exponent, "exponent", above=0, most=2)
    return stable_model(read, positive_constant(scale, "scale"))


@family
def exponential(scale: NumberLike) -> Model:
    r"""The exponential model.

    .. math:: \gamma = 1 - e^{-r/\text{scale}}

    Domain: scale > 0.

    >>> from oracle import variogram
    >>> variogram(exponential(3), 3).decimal(10)
    '0.6321205588'
    """
    return stable_model(ONE, positive_constant(scale, "scale"))


@family
def gaussian(scale: NumberLike) -> Model:
    r"""The gaussian, or squared exponential, model.

    .. math:: \gamma = 1 - e^{-(r/\text{scale})^2}

    Domain: scale > 0.

    >>> from oracle import variogram
    >>> variogram(gaussian(4), 3).decimal(10)
    '0.4302171753'
    """
    return stable_model(_TWO, positive_constant(scale, "scale"))
