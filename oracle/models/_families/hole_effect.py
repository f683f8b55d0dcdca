"""The exponential hole effect, whose covariance is the derivative of x·exp(-x)."""

from dataclasses import dataclass

from flint import arb, fmpq

from oracle.certified import _series
from oracle.certified._inputs import NumberLike, positive_constant
from oracle.certified._monomials import Monomial
from oracle.certified._quadrature import Sector
from oracle.certified._real import (
    HALF,
    ONE,
    ZERO,
    Real,
    exp,
    expm1,
    factorial,
    is_exactly_zero,
    times,
)
from oracle.models._families.stable import Stable, matern_spectrum
from oracle.models._model import Model, basic
from oracle.models._registry import family
from oracle.models._shape import Shape


@dataclass(frozen=True)
class _HoleEffect(Shape):
    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(dimension == 1)

    def covariance(self, x: Real) -> Real:
        return times(1 - x, exp(-x))

    def variogram(self, x: Real) -> Real:
        return ONE if is_exactly_zero(1 - x) else x * exp(-x) - expm1(-x)

    def moments(self, x: Real, count: int) -> list[Real]:
        if is_exactly_zero(x):
            return [ZERO] * count
        plain = Stable(ONE).covariance_moments(x, count + 1)
        moments, rising = [], x
        for k in range(count):
            moments.append(rising / (k + 1) - plain[k] + plain[k + 1])
            rising = rising * x
        return moments

    def far_primitive(self, order: int, x: Real) -> Real:
        return times((x - 1, -x, x + 1)[order], exp(-x))

    def taylor(self, x: Real, length: int) -> list[Real]:
        decay = exp(-x)
        signs = enumerate(_series.exponential(-ONE, length))
        return [times((x - 1 - n) * c, decay) if n else self.variogram(x) for n, c in signs]

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        t = times(2 * arb.pi(), frequency)
        share = (2 * t * t + 1 - dimension) / (1 + t * t)
        return times(share, matern_spectrum(HALF, frequency, dimension))

    def origin_terms(self, below: int) -> list[Monomial]:
        return [Monomial(-((-1) ** n) * (n + 1) / factorial(n), fmpq(n)) for n in range(1, below)]

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        # The derivative is at most (order + 1 + x)·exp(-x) in size.
        return (order + 2 + low) * exp(-low)

    def growth_bound(self, x: Sector) -> arb:
        return 2 + x.high


@family
def hole_effect(scale: NumberLike) -> Model:
    """γ = 1 - (1 - x) exp(-x), with x = r/scale.

    Domain: scale > 0. It is admissible on a line only.
    """
    return basic(
        _HoleEffect(), lambda mp, x: 1 - (1 - x) * mp.exp(-x), positive_constant(scale, "scale")
    )
