"""The J-Bessel model, whose covariance is a mean of cos(ux) over frequencies u up to 1."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq

from oracle.certified.internal.context import series_precision
from oracle.certified.internal.errors import (
    DomainError,
    LimitError,
    UndecidedError,
    UnsupportedError,
    shown,
)
from oracle.certified.internal.inputs import NumberLike, number_in, positive_constant
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    error_ball,
    floor_range,
    is_exactly_zero,
    magnitude,
    negligible,
    power,
    times,
    to_arb,
    total,
    whole_power,
)
from oracle.certified.internal.special import gamma, hypergeometric, monotone, sine_series
from oracle.models._family import family
from oracle.models._lattice import MAX_DIRECT_CELLS
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT
from oracle.models._shape import CovarianceShape

_WIDEST_SMOOTH_STEP = 5


def _from_middle(function: Callable[[arb], arb], x: Real) -> arb:
    """A function of slope 1 at most. Its series would magnify the radius of x by exp(x)."""
    if isinstance(x, fmpq):
        return monotone(function, x)  # At one point it need not be monotone.
    if not x.is_finite():
        raise UndecidedError
    return monotone(function, x.mid()) + error_ball(x.rad())


def _wave(order: fmpq, x: Real) -> Real:
    """The covariance of that order."""
    if is_exactly_zero(x):
        return ONE
    if order == -HALF:
        return to_arb(x).cos()
    if order == HALF:
        return to_arb(x).sinc()
    return _from_middle(lambda t: (-t * t / 4).hypgeom_0f1(arb(order + 1)), x)


@dataclass(frozen=True)
class JBessel(CovarianceShape):
    """Its integrals and derivatives all follow from x C'' + (2ν + 1) C' + x C = 0.

    C and each of its derivatives are at most 1 in size.
    """

    order: fmpq
    oscillates = True

    @property
    def has_finite_variation(self) -> bool:  # type: ignore[override]
        return self.order > HALF

    def integrable(self, dimension: int) -> bool:
        return 2 * self.order + 3 > 2 * dimension

    def has_spectrum(self, dimension: int) -> bool:
        return 2 * self.order + 2 > dimension

    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(self != COSINE and 2 * self.order + 2 >= dimension)

    def covariance(self, x: Real) -> Real:
        return _wave(self.order, x)

    def variogram(self, x: Real) -> Real:
        if is_exactly_zero(x) or not x < 1:
            return 1 - self.covariance(x)
        z = x * x / 4
        return z / (self.order + 1) * hypergeometric([ONE], [fmpq(2), self.order + 2], -z)

    def _slope(self, x: Real) -> Real:
        return -x / (2 * self.order + 2) * _wave(self.order + 1, x)

    def _series_moment(self, k: int, x: Real) -> Real:
        """∫ t^k C(t) dt from 0 to x."""
        half = fmpq(k + 1, 2)
        mean = _from_middle(
            lambda t: hypergeometric([half], [self.order + 1, half + 1], -t * t / 4), x
        )
        return whole_power(x, k + 1) / (k + 1) * mean

    def _integral(self, x: Real, value: Real, slope: Real) -> Real:
        """∫ C from 0 to x. Far out, the recurrence of the moments run downwards gives the tail."""
        if self == COSINE:
            return -slope
        tail: Real = ZERO
        factor, k = arb(1), 0
        while x * x > 2 * (weight := 2 * self.order + 1 - k) * (1 - k):
            tail = tail + factor * (slope + weight * value / x)
            factor, k = factor * weight * (k - 1) / (x * x), k - 2
            # The tail of order k < -1 is at most x^(k+1).
            if (rest := magnitude(factor * x)) < negligible(ONE):
                return self.spectrum(ZERO, 1) / 2 - tail + error_ball(rest)
        return self._series_moment(0, x)

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        value, slope = self.covariance(x), self._slope(x)
        inner = [self._integral(x, value, slope), 2 * self.order * self.variogram(x) - x * slope]
        for k in range(2, count):
            weight = 2 * self.order + 1 - k
            if x * x < abs(weight) * k / 4:  # The recurrence cancels here.
                inner.append(self._series_moment(k, x))
            else:
                ends = whole_power(x, k - 1) * (x * slope + weight * value)
                inner.append(weight * (k - 1) * inner[k - 2] - ends)
        return inner[:count]

    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        series: list[Real] = [ZERO, self.covariance(x), self._slope(x)]
        for n in range(length - 2):
            before, current, following = series[-3:]
            bend = (n + 1) * (n + 1 + 2 * self.order) * following
            series.append(-(current + (before + bend) / x) / ((n + 1) * (n + 2)))
        return series[1 : length + 1]

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        t, half = 2 * arb.pi() * frequency, fmpq(dimension, 2)
        if t > 1:
            return ZERO
        if not t < 1:
            raise UndecidedError
        size = (4 * arb.pi()) ** half * gamma(self.order + 1) / gamma(self.order + 1 - half)
        return size * power((1 - t) * (1 + t), self.order - half)

    def even_terms(self, length: int) -> tuple[list[Real], fmpq]:
        terms: list[Real] = [-ONE]
        for n in range(1, length):
            terms.append(-terms[-1] / (4 * n * (self.order + n)))
        return [ZERO, *terms[1:]], ONE

    def origin_terms(self, below: int) -> list[Monomial]:
        terms, _ = self.even_terms((below + 1) // 2)
        return [Monomial(c, fmpq(2 * n)) for n, c in enumerate(terms) if n]

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        if high is None:
            raise UnsupportedError(
                "model must not be a j_bessel of an order above 1/2, whose variation is spread "
                f"over endlessly many waves, got the order {self.order}"
            )
        return high - low

    def growth_bound(self, x: Sector) -> arb:
        return 1 + (x.high * x.angle.sin()).cosh()

    def disc_bound(self, radius: arb) -> arb:
        return 2 * (radius / 2).sinh() ** 2  # cosh - 1, since 1 - γ is a mean of cosines.

    def expansion_order(self, step: Real) -> int | None:
        # Each order gains a factor step/2π, whatever the distance from the origin.
        if step < HALF:
            return super().expansion_order(step)
        return series_precision() * (1 if step < 3 else 3) if step < _WIDEST_SMOOTH_STEP else None

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        if self != COSINE and offset not in (ZERO, HALF, ONE):
            return self._limit_from_origin(step, offset)
        aliases, most = floor_range(step / (2 * arb.pi()))
        if aliases != most:
            raise UndecidedError
        if self == COSINE:
            lead = HALF - offset
            if offset in (ZERO, HALF, ONE):
                return ZERO
            return lead - to_arb(lead * step).sin() / (2 * to_arb(step / 2).sin())
        if aliases > MAX_DIRECT_CELLS:
            raise LimitError(
                f"mesh may span {MAX_DIRECT_CELLS} waves of j_bessel at most, got {aliases}"
            )
        sign = -1 if offset == HALF else 1  # Poisson's formula.
        folded = total(sign**p * self.spectrum(p / step, 1) for p in range(1, aliases + 1))
        return times(-1 / step, folded)

    def _limit_from_origin(self, step: Real, offset: fmpq) -> Real:
        """The end terms of the Euler-Maclaurin formula at 0, which converge if step < 2π."""
        order = self.expansion_order(step)
        if order is None:
            raise UnsupportedError(
                f"offset must be 0, 1/2 or 1 for j_bessel at a mesh of 5 scales or more, "
                f"got {offset}"
            )
        terms, _ = self.even_terms(order // 2 + 1)
        ends = total(
            arb(offset).bernoulli_poly(2 * n + 1) / (2 * n + 1) * c * to_arb(step) ** (2 * n)
            for n, c in enumerate(terms)
        )
        # abs(b_k)/k! < 4/(2π)^k, so the term n is less than ratio^n.
        ratio = (step / (2 * arb.pi())) ** 2
        return error_ball(ratio ** len(terms) / (1 - ratio)) - ends


@dataclass(frozen=True)
class CardinalSine(JBessel):
    """The order 1/2, whose integrals and sums are elementary."""

    order: fmpq = HALF

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        sine, cosine = to_arb(x).sin_cos()
        inner: list[Real] = [to_arb(x).si(), 1 - cosine]
        for k in range(2, count):
            if 2 * x < k:  # Integration by parts cancels here, and the series does elsewhere.
                inner.append(self._series_moment(k, x))
            else:
                ends = whole_power(x, k - 2) * ((k - 1) * sine - x * cosine)
                inner.append(ends - (k - 1) * (k - 2) * inner[k - 2])
        return inner[:count]

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        # C is the mean of cos(ux) over u in (0, 1).
        return arb.pos_inf() if high is None else (high - low) / (order + 1)

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        if offset not in (ZERO, HALF, ONE):
            return HALF - offset + (arb.pi() / 2 - sine_series(step, offset)) / step
        # The spectrum is flat up to 1/2π and 0 beyond, so Poisson's formula counts the aliases.
        aliases, most = floor_range(step / (2 * arb.pi()))
        if aliases != most:
            raise UndecidedError
        count = -(aliases % 2) if offset == HALF else aliases
        return -count * arb.pi() / step if count else ZERO


COSINE = JBessel(-HALF)


@family
def j_bessel(order: NumberLike, scale: NumberLike) -> Model:
    r"""The Bessel model of order ν, a damped wave.

    .. math:: \gamma = 1 - \Gamma(\nu + 1)\, (2/x)^\nu J_\nu(x), \quad x = r/\text{scale}

    Domain: order ≥ -1/2, scale > 0. It is admissible in up to 2ν + 2 dimensions. The order 1/2 is
    the cardinal sine, and -1/2 the cosine.

    >>> from oracle import variogram
    >>> variogram(j_bessel(0, 1), 3).decimal(10)
    '1.260051955'
    """
    nu = number_in(order, "order", limit=MAX_EXPONENT)
    if nu < -HALF:
        raise DomainError(f"order must be at least -1/2, got {shown(order)}")
    length = positive_constant(scale, "scale")

    def definition(mp: Any, x: Any) -> Any:
        index = mp.rational(nu)
        return 1 - mp.gamma(index + 1) * (2 / x) ** index * mp.besselj(index, x)

    return basic(CardinalSine() if nu == HALF else JBessel(nu), definition, length)
