"""The Matérn model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_poly, fmpq

from oracle.certified.internal.context import precision
from oracle.certified.internal.inputs import NumberLike, number_in, positive_constant
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    either,
    error_ball,
    factorial,
    is_exactly_zero,
    is_whole,
    magnitude,
    negligible,
    power,
    to_arb,
    whole_power,
)
from oracle.certified.internal.special import bessel_k, gamma, hypergeometric, monotone
from oracle.models._families.stable import matern_spectrum, stable_model
from oracle.models._family import family
from oracle.models._local_series import values_by_pieces
from oracle.models._mixture import GaussianMixture
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT
from oracle.models._shape import GammaMixture

_MOST_GROWTH = 256


@dataclass(frozen=True)
class Matern(GaussianMixture):
    """Its integrals and derivatives all follow from x C'' + (1 - 2ν) C' - x C = 0.

    Multiplied by x^(k-1) and integrated, that ties the moment of order k to that of order k - 2.
    """

    smoothness: fmpq

    def mixture(self) -> GammaMixture:
        return GammaMixture(self.smoothness, inverted=True)

    def growth_bound(self, x: Sector) -> arb | None:
        # abs(K(z)) ≤ K(Re z), so the covariance is at most 1/cos^ν of the angle.
        if (narrow := super().growth_bound(x)) is not None or not x.angle < 1.51:
            return narrow
        size = 1 + x.angle.cos() ** -self.smoothness
        return size if size < _MOST_GROWTH else None

    def disc_bound(self, radius: arb) -> arb | None:
        # The polynomial before exp(-x) has coefficients between 0 and those of exp(x).
        return (2 * radius).expm1() if is_whole(self.smoothness - HALF) else None

    def _bessel_term(self, order: fmpq, x: Real) -> Real:
        nu = self.smoothness
        return 2 * power(x / 2, nu) * bessel_k(order, x) / gamma(nu)

    def covariance(self, x: Real) -> Real:
        if is_exactly_zero(x):
            return ONE
        if not x > 0:
            return either(ONE, self.covariance(to_arb(x).abs_upper())) if x < 1 else arb.nan()
        return self._bessel_term(self.smoothness, x)

    def at_squares(self, squares: Sequence[Real], *, covariance: bool) -> list[Real]:
        at = self.covariance_at_square if covariance else self.variogram_at_square
        degree = self.smoothness - HALF
        if not is_whole(degree):
            return values_by_pieces(self, squares, at, covariance=covariance)
        # The covariance is then a polynomial times exp(-x).
        coefficients, n = [arb(1)], int(degree.p)
        for k in range(n):
            coefficients.append(coefficients[-1] * fmpq(2 * (n - k), (2 * n - k) * (k + 1)))
        polynomial = arb_poly(coefficients)

        def apart(x: arb) -> Real:
            value = polynomial(x) * (-x).exp()
            return value if covariance else 1 - value

        return [apart(ball.sqrt()) if (ball := arb(x)) > 0 else at(x) for x in squares]

    def _value_and_slope(self, x: Real) -> tuple[Real, Real]:
        return self.covariance(x), -self._bessel_term(self.smoothness - 1, x)

    def _full_moment(self, k: int) -> Real:
        half = fmpq(k + 1, 2)
        return (1 << k) * gamma(half) * gamma(self.smoothness + half) / gamma(self.smoothness)

    def _head(self, k: int, x: Real, value: Real, slope: Real) -> Real:
        """The recurrence run upwards for ever, which gives two series of positive terms."""
        nu, half, z = self.smoothness, fmpq(k + 1, 2), x * x / 4
        first = value * hypergeometric([ONE], [half + 1, nu + half], z)
        second = slope * x * hypergeometric([ONE], [half + 1, nu + half + 1], z)
        return whole_power(x, k + 1) / (k + 1) * (first - second / (2 * nu + k + 1))

    def _asymptotic_tail(self, k: int, x: Real, value: Real, slope: Real) -> Real | None:
        """The recurrence run downwards, or None if its terms grow before they are negligible."""
        tail: Real = ZERO
        factor: Real = whole_power(to_arb(x), k)
        while True:
            weight = 2 * self.smoothness + k - 1
            tail = tail + factor * (weight * value / x - slope)
            ratio = weight * (k - 1) / (x * x)
            factor, k = factor * ratio, k - 2
            # C falls, so the tail of order k < -1 is at most C(x) x^(k+1).
            rest = magnitude(factor * value * x)
            if is_exactly_zero(ratio) or (k < -1 and rest < negligible(tail)):
                return tail + error_ball(rest)
            if not magnitude(ratio) < 1 or k < -4 * precision():
                return None

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        value, slope = self._value_and_slope(x)

        def moment(k: int) -> Real:
            far = x > precision() + 2 * k
            tail = self._asymptotic_tail(k, x, value, slope) if far else None
            return self._head(k, x, value, slope) if tail is None else self._full_moment(k) - tail

        return [moment(k) for k in range(count)]

    def tail_moments(self, x: Real, count: int) -> list[Real]:
        def tail(k: int, t: arb) -> arb:
            at_t = self._value_and_slope(t)
            found = self._asymptotic_tail(k, t, *at_t)
            return to_arb(
                self._full_moment(k) - self._head(k, t, *at_t) if found is None else found
            )

        return [monotone(lambda t, k=k: tail(k, t), x) for k in range(count)]  # type: ignore[misc]

    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        series: list[Real] = [ZERO, *self._value_and_slope(x)]
        for n in range(length - 2):
            before, current, following = series[-3:]
            bend = (n + 1) * (n + 1 - 2 * self.smoothness) * following
            series.append((current + (before - bend) / x) / ((n + 1) * (n + 2)))
        return series[1 : length + 1]

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        return matern_spectrum(self.smoothness, frequency, dimension)

    def _singular_terms(self, below: int) -> list[Monomial]:
        nu = self.smoothness
        coefficient: Real
        if is_whole(nu):
            n = int(nu.p)
            coefficient = 2 * fmpq(-1, 4) ** n / (factorial(n - 1) * factorial(n))
        elif is_whole(2 * nu):
            coefficient = fmpq(-1) ** int(nu.floor())
            for odd in range(1, int((2 * nu).p), 2):
                coefficient = coefficient / (odd * (odd + 2))
        else:
            coefficient = gamma(1 - nu) / gamma(1 + nu) / power(fmpq(4), nu)
        terms = []
        for j in range(max(0, int((fmpq(below, 2) - nu).ceil()))):
            exponent = 2 * (nu + j)
            terms.append(Monomial(coefficient, exponent, int(is_whole(nu))))
            if is_whole(nu):
                harmonic = (fmpq.harmonic(j) + fmpq.harmonic(j + int(nu.p))) / 2
                shift = arb.const_euler() - arb.const_log2() - harmonic
                terms.append(Monomial(coefficient * shift, exponent))
            coefficient = coefficient / (4 * (j + 1) * (nu + j + 1))
        return terms

    def origin_terms(self, below: int) -> list[Monomial]:
        terms, coefficient = self._singular_terms(below), -ONE
        for j in range(1, (below + 1) // 2):
            if j == self.smoothness:
                break
            coefficient = coefficient / (4 * j * (j - self.smoothness))
            terms.append(Monomial(coefficient, fmpq(2 * j)))
        return terms


@family
def matern(smoothness: NumberLike, scale: NumberLike) -> Model:
    r"""The Matérn model of smoothness ν.

    .. math:: \gamma = 1 - \frac{2^{1 - \nu}}{\Gamma(\nu)}\, x^\nu K_\nu(x), \quad x =
        r/\text{scale}

    Domain: smoothness > 0, scale > 0. The smoothness 1/2 is the exponential model.

    >>> from oracle import variogram
    >>> variogram(matern("3/2", 2), 3).decimal(10)
    '0.4421745996'
    """
    nu = number_in(smoothness, "smoothness", above=0, limit=MAX_EXPONENT)
    length = positive_constant(scale, "scale")
    if nu == HALF:
        return stable_model(ONE, length)

    def definition(mp: Any, x: Any) -> Any:
        order = mp.rational(nu)
        return 1 - 2 * (x / 2) ** order * mp.besselk(order, x) / mp.gamma(order)

    return basic(Matern(nu), definition, length)
