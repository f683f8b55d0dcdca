"""The Cauchy, or rational quadratic, model."""

from dataclasses import dataclass

from flint import arb, fmpq

from oracle.certified import _series
from oracle.certified._errors import UndecidedError
from oracle.certified._inputs import NumberLike, number_in, positive_constant
from oracle.certified._monomials import Monomial
from oracle.certified._real import (
    HALF,
    ONE,
    ZERO,
    Real,
    binomials,
    error_ball,
    expm1,
    is_exactly_zero,
    log1p,
    negligible,
    power,
    to_arb,
    whole_power,
)
from oracle.certified._special import bessel_k, binomial_mean, gamma
from oracle.models._families.matern import Matern
from oracle.models._family import family
from oracle.models._mixture import GaussianMixture
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT
from oracle.models._shape import LONGEST_RECURRENCE, GammaMixture

_FARTHEST_FOR_RECURRENCE = 16


@dataclass(frozen=True)
class Cauchy(GaussianMixture):
    decay: fmpq

    def integrable(self, dimension: int) -> bool:
        return 2 * self.decay > dimension

    def mixture(self) -> GammaMixture:
        return GammaMixture(self.decay, inverted=False)

    def covariance_at_square(self, square: Real) -> Real:
        return power(1 + square, -self.decay)

    def variogram_at_square(self, square: Real) -> Real:
        exact = self.covariance_at_square(square)
        return 1 - exact if isinstance(exact, fmpq) else -expm1(-self.decay * log1p(square))

    def covariance(self, x: Real) -> Real:
        return self.covariance_at_square(x * x)

    def variogram(self, x: Real) -> Real:
        return self.variogram_at_square(x * x)

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        def by_series(k: int) -> Real:
            return (
                whole_power(x, k + 1) / (k + 1) * binomial_mean(-self.decay, fmpq(k + 1, 2), -x * x)
            )

        if count <= 2 or count > LONGEST_RECURRENCE or not x < _FARTHEST_FOR_RECURRENCE:
            return [by_series(k) for k in range(count)]
        edge, moments = (
            power(1 + x * x, 1 - self.decay),
            [by_series(count - 2), by_series(count - 1)],
        )
        for k in range(count - 1, 1, -1):
            moments.insert(
                0, (whole_power(x, k - 1) * edge - (k + 1 - 2 * self.decay) * moments[1]) / (k - 1)
            )
        return moments

    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        base = _series.padded([1 + x * x, 2 * x, ONE], length)
        return _series.apply(lambda s: (s.log() * -self.decay).exp(), base)

    def has_spectrum(self, dimension: int) -> bool:
        return 4 * self.decay > dimension - 1

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        order, half_turns = self.decay - fmpq(dimension, 2), arb.pi() * frequency
        size = arb.pi() ** fmpq(dimension, 2) / gamma(self.decay)
        if is_exactly_zero(frequency):
            return size * gamma(order)
        return 2 * size * power(half_turns, order) * bessel_k(order, 2 * half_turns)

    def origin_terms(self, below: int) -> list[Monomial]:
        coefficients = enumerate(binomials(-self.decay, (below + 1) // 2))
        return [Monomial(-c, fmpq(2 * j)) for j, c in coefficients if j]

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


@family
def cauchy(decay: NumberLike, scale: NumberLike) -> Model:
    r"""The Cauchy, or rational quadratic, model.

    .. math:: \gamma = 1 - (1 + x^2)^{-\text{decay}}, \quad x = r/\text{scale}

    Domain: decay > 0, scale > 0.

    >>> from oracle import variogram
    >>> variogram(cauchy(1, 2), 3).decimal(10)
    '0.6923076923'
    """
    beta = number_in(decay, "decay", above=0, limit=MAX_EXPONENT)
    return basic(
        Cauchy(beta),
        lambda mp, x: -mp.expm1(-mp.rational(beta) * mp.log1p(x * x)),
        positive_constant(scale, "scale"),
    )
