"""The generalised Cauchy model, whose roughness and whose memory are set apart."""

from dataclasses import dataclass

from flint import arb, fmpq

from oracle.certified import _monomials, _series
from oracle.certified._inputs import NumberLike, number_in, positive_constant
from oracle.certified._monomials import Monomial
from oracle.certified._quadrature import Sector
from oracle.certified._real import (
    ONE,
    Real,
    binomials,
    expm1,
    is_exactly_zero,
    log1p,
    power,
    to_arb,
    whole_power,
)
from oracle.certified._special import binomial_mean, gamma, sphere_area
from oracle.models._cauchy_spectrum import generalised_cauchy_spectrum
from oracle.models._families.cauchy import cauchy
from oracle.models._family import family
from oracle.models._mixture import GaussianMixture
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT
from oracle.models._shape import count_of_powers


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
        first, *rest = _monomials.taylor([Monomial(ONE, self.exponent)], x, length)
        return _series.apply(lambda s: (s.log() * -self.decay).exp(), [1 + first, *rest])

    def growth_bound(self, x: Sector) -> arb | None:
        return arb(2) if x.angle * self.exponent < 1.57 else None

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        z = -power(x, self.exponent)
        return [
            whole_power(x, k) / k * binomial_mean(-self.decay, k / self.exponent, z)
            for k in range(1, count + 1)
        ]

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
    alpha = number_in(exponent, "exponent", above=0, most=2)
    if alpha == 2:
        return cauchy(decay, scale)
    beta = number_in(decay, "decay", above=0, limit=MAX_EXPONENT)
    return basic(
        GeneralisedCauchy(alpha, beta),
        lambda mp, x: -mp.expm1(-mp.rational(beta) * mp.log1p(x ** mp.rational(alpha))),
        positive_constant(scale, "scale"),
    )
