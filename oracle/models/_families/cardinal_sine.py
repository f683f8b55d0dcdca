"""The cardinal sine, the strongest hole effect that three dimensions allow."""

from dataclasses import dataclass

from flint import arb, fmpq

from oracle.certified import _series
from oracle.certified._context import series_precision
from oracle.certified._errors import UndecidedError
from oracle.certified._inputs import NumberLike, positive_constant
from oracle.certified._monomials import Monomial
from oracle.certified._quadrature import Sector
from oracle.certified._real import (
    HALF,
    ONE,
    ZERO,
    Real,
    factorial,
    floor_range,
    is_exactly_zero,
    to_arb,
    whole_power,
)
from oracle.certified._special import hypergeometric, sine_series
from oracle.models._family import family
from oracle.models._model import Model, basic
from oracle.models._shape import CovarianceShape

_WIDEST_SMOOTH_STEP = 5


@dataclass(frozen=True)
class CardinalSine(CovarianceShape):
    settles = False
    oscillates = True

    def integrable(self, dimension: int) -> bool:
        return dimension == 1

    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(dimension <= 3)

    def covariance(self, x: Real) -> Real:
        return ONE if is_exactly_zero(x) else to_arb(x).sinc()

    def variogram(self, x: Real) -> Real:
        if is_exactly_zero(x) or not x < 1:
            return 1 - self.covariance(x)
        return x * x / 6 * hypergeometric([ONE], [fmpq(2), 5 * HALF], -x * x / 4)

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        sine, cosine = to_arb(x).sin_cos()
        inner: list[Real] = [to_arb(x).si(), 1 - cosine]
        for k in range(2, count):
            if 2 * x < k:  # Integration by parts cancels here, and the series does elsewhere.
                half = fmpq(k + 1, 2)
                series = hypergeometric([half], [3 * HALF, half + 1], -x * x / 4)
                inner.append(whole_power(x, k + 1) / (k + 1) * series)
            else:
                ends = whole_power(x, k - 2) * ((k - 1) * sine - x * cosine)
                inner.append(ends - (k - 1) * (k - 2) * inner[k - 2])
        return inner[:count]

    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        return _series.apply(lambda s: s.sin() / s, _series.padded([x, ONE], length))

    def has_spectrum(self, dimension: int) -> bool:
        return dimension < 3  # In space it is a measure on a sphere.

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        t = 2 * arb.pi() * frequency
        if t > 1:
            return ZERO
        if not t < 1:
            raise UndecidedError
        return arb.pi() if dimension == 1 else 2 * arb.pi() / ((1 - t) * (1 + t)).sqrt()

    def origin_terms(self, below: int) -> list[Monomial]:
        return [
            Monomial(-((-1) ** j) / factorial(2 * j + 1), fmpq(2 * j))
            for j in range(1, (below + 1) // 2)
        ]

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        # C is the mean of cos(ux) over u in (0, 1).
        return arb.pos_inf() if high is None else (high - low) / (order + 1)

    def growth_bound(self, x: Sector) -> arb:
        return 1 + (x.high * x.angle.sin()).cosh()

    def even_terms(self, length: int) -> tuple[list[Real], fmpq]:
        return [-((-1) ** n) / factorial(2 * n + 1) if n else ZERO for n in range(length)], ONE

    def expansion_order(self, step: Real) -> int | None:
        # Each order gains a factor step/2π, whatever the distance from the origin.
        if step < HALF:
            return super().expansion_order(step)
        return series_precision() * (1 if step < 3 else 3) if step < _WIDEST_SMOOTH_STEP else None

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        if offset not in (ZERO, HALF, ONE):
            return HALF - offset + (arb.pi() / 2 - sine_series(step, offset)) / step
        # The spectrum is flat up to 1/2π and 0 beyond, so Poisson's formula counts the aliases.
        aliases, most = floor_range(step / (2 * arb.pi()))
        if aliases != most:
            raise UndecidedError
        count = -(aliases % 2) if offset == HALF else aliases
        return -count * arb.pi() / step if count else ZERO


@family
def cardinal_sine(scale: NumberLike) -> Model:
    r"""The cardinal sine, or wave, model.

    .. math:: \gamma = 1 - \frac{\sin x}{x}, \quad x = r/\text{scale}

    Domain: scale > 0.

    >>> from oracle import variogram
    >>> variogram(cardinal_sine(1), 3).decimal(10)
    '0.9529599973'
    """
    return basic(CardinalSine(), lambda mp, x: 1 - mp.sinc(x), positive_constant(scale, "scale"))
