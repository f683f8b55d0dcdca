"""The Cauchy model, and the generalised one whose roughness and memory are set apart."""

from dataclasses import dataclass

from flint import arb, fmpq

from oracle.certified.internal import monomial_sums, power_series
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.inputs import NumberLike, number_in, positive_constant
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    binomials,
    error_ball,
    expm1,
    is_exactly_zero,
    is_whole,
    log1p,
    negligible,
    power,
    to_arb,
    whole_power,
)
from oracle.certified.internal.special import bessel_k, binomial_mean, gamma, sphere_area
from oracle.models._cauchy_spectrum import generalised_cauchy_spectrum
from oracle.models._families.matern import Matern
from oracle.models._family import family
from oracle.models._mixture import GaussianMixture
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT
from oracle.models._shape import LONGEST_RECURRENCE, GammaMixture, count_of_powers

_FARTHEST_FOR_RECURRENCE = 16


@dataclass(frozen=True)
class GeneralisedCauchy(GaussianMixture):
    exponent: fmpq
    decay: fmpq

    def covariance_at_square(self, square: Real) -> Real:
        return power(1 + power(square, self.exponent / 2), -self.decay)

    def variogram_at_square(self, square: Real) -> Real:
        rise = power(square, self.exponent / 2)
        if isinstance(rise, fmpq) and isinstance(exact := power(1 + rise, -self.decay), fmpq):
            return 1 - exact
        return -expm1(-self.decay * log1p(rise))

    def covariance(self, x: Real) -> Real:
        return self.covariance_at_square(x * x)

    def variogram(self, x: Real) -> Real:
        return self.variogram_at_square(x * x)

    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        first, *rest = monomial_sums.taylor([Monomial(ONE, self.exponent)], x, length)
        return power_series.apply(lambda s: (s.log() * -self.decay).exp(), [1 + first, *rest])

    def growth_bound(self, x: Sector) -> arb | None:
        return arb(2) if x.angle * self.exponent < 1.57 else None

    def disc_bound(self, radius: arb) -> arb | None:
        if not (is_whole(self.exponent) and radius < 1):
            return None
        return (-self.decay * (-(radius ** int(self.exponent.p))).log1p()).expm1()

    def _moment(self, k: int, x: Real) -> Real:
        mean = binomial_mean(-self.decay, (k + 1) / self.exponent, -power(x, self.exponent))
        return whole_power(x, k + 1) / (k + 1) * mean

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        return [self._moment(k, x) for k in range(count)]

    def origin_terms(self, below: int) -> list[Monomial]:
        coefficients = enumerate(binomials(-self.decay, count_of_powers(self.exponent, below)))
        return [Monomial(-c, j * self.exponent) for j, c in coefficients if j]

    def integrable(self, dimension: int) -> bool:
        return self.exponent * self.decay > dimension

    def has_spectrum(self, dimension: int) -> bool:
        return 2 * self.exponent * self.decay > dimension - 1

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        if not is_exactly_zero(frequency):
            t = to_arb(2 * arb.pi() * frequency)
            return generalised_cauchy_spectrum(self.exponent, self.decay, t, dimension)
        order = dimension / self.exponent
        beta = gamma(order) * gamma(self.decay - order) / gamma(self.decay)
        return sphere_area(dimension) * beta / self.exponent


@dataclass(frozen=True)
class Cauchy(GeneralisedCauchy):
    """The exponent is 2."""

    def mixture(self) -> GammaMixture:
        return GammaMixture(self.decay, inverted=False)

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        if count <= 2 or count > LONGEST_RECURRENCE or not x < _FARTHEST_FOR_RECURRENCE:
            return super().covariance_moments(x, count)
        edge = power(1 + x * x, 1 - self.decay)
        moments = [self._moment(k, x) for k in (count - 2, count - 1)]
        for k in range(count - 1, 1, -1):
            moments.insert(
                0, (whole_power(x, k - 1) * edge - (k + 1 - 2 * self.decay) * moments[1]) / (k - 1)
            )
        return moments

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        if is_exactly_zero(frequency):
            return super().spectrum(frequency, dimension)
        order, half_turns = self.decay - fmpq(dimension, 2), arb.pi() * frequency
        size = arb.pi() ** fmpq(dimension, 2) / gamma(self.decay)
        return 2 * size * power(half_turns, order) * bessel_k(order, 2 * half_turns)

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        if offset not in (ZERO, ONE) or not self.integrable(1) or not step < 1:
            return super().summation_limit(step, offset)
        # Poisson's formula, since the result is far smaller than the terms of any direct sum.
        # The spectrum is a Matérn covariance, which is at most (4/3)^ν exp(-x/2).
        spectrum, spacing = Matern(self.decay - HALF), 2 * arb.pi() / step
        aliases, p = to_arb(spectrum.covariance(spacing)), 2
        if not aliases > 0:
            raise UndecidedError
        envelope = 2 * arb(fmpq(4, 3)) ** spectrum.smoothness
        while not (rest := envelope * (-p * spacing / 2).exp()) < negligible(aliases):
            aliases, p = aliases + spectrum.covariance(p * spacing), p + 1
        integral = arb.const_sqrt_pi() * gamma(spectrum.smoothness) / gamma(self.decay)
        return -integral / step * (aliases + error_ball(rest))


def _model(alpha: fmpq, decay: NumberLike, scale: NumberLike) -> Model:
    beta = number_in(decay, "decay", above=0, limit=MAX_EXPONENT)
    return basic(
        (Cauchy if alpha == 2 else GeneralisedCauchy)(alpha, beta),
        lambda mp, x: -mp.expm1(-mp.rational(beta) * mp.log1p(x ** mp.rational(alpha))),
        positive_constant(scale, "scale"),
    )


@family
def cauchy(decay: NumberLike, scale: NumberLike) -> Model:
    r"""The Cauchy, or rational quadratic, model.

    .. math:: \gamma = 1 - (1 + x^2)^{-\text{decay}}, \quad x = r/\text{scale}

    Domain: decay > 0, scale > 0.

    >>> from oracle import variogram
    >>> variogram(cauchy(1, 2), 3).decimal(10)
    '0.6923076923'
    """
    return _model(fmpq(2), decay, scale)


@family
def generalised_cauchy(exponent: NumberLike, decay: NumberLike, scale: NumberLike) -> Model:
    r"""The generalised Cauchy model.

    .. math:: \gamma = 1 - (1 + x^\text{exponent})^{-\text{decay}}, \quad x = r/\text{scale}

    Domain: 0 < exponent ≤ 2, decay > 0, scale > 0. The exponent 2 gives `cauchy`.

    Source: Gneiting and Schlather (2004).

    >>> from oracle import variogram
    >>> variogram(generalised_cauchy("1/2", 2, 1), 4).exact
    Fraction(8, 9)
    """
    return _model(number_in(exponent, "exponent", above=0, most=2), decay, scale)
