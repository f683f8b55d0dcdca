"""The exponential hole effect, whose covariance is the derivative of x·exp(-x)."""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq

from oracle.certified.internal import power_series
from oracle.certified.internal.inputs import NumberLike, positive_constant
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    Real,
    exp,
    expm1,
    factorial,
    is_exactly_zero,
    times,
)
from oracle.models._families.stable import Stable, matern_spectrum
from oracle.models._family import family
from oracle.models._model import Model, basic
from oracle.models._shape import CovarianceShape


@dataclass(frozen=True)
class HoleEffect(CovarianceShape):
    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(dimension == 1)

    def covariance(self, x: Real) -> Real:
        return times(1 - x, exp(-x))

    def variogram(self, x: Real) -> Real:
        return ONE if is_exactly_zero(1 - x) else x * exp(-x) - expm1(-x)

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        return [a - b for a, b in pairwise(Stable(ONE).covariance_moments(x, count + 1))]

    def far_primitive(self, order: int, x: Real) -> Real:
        return times((x - 1, -x, x + 1)[order], exp(-x))

    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        signs, decay = enumerate(power_series.exponential(-ONE, length)), exp(-x)
        return [times((n + 1 - x) * c, decay) for n, c in signs]

    def disc_bound(self, radius: arb) -> arb:
        return (1 + radius) * radius.expm1() + radius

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
    r"""An exponential model with a hole effect: it rises above its sill.

    .. math:: \gamma = 1 - (1 - x)\, e^{-x}, \quad x = r/\text{scale}

    Domain: scale > 0. It is admissible on a line only.

    >>> from oracle import variogram
    >>> variogram(hole_effect(2), 3).decimal(10)
    '1.111565080'
    """
    return basic(
        HoleEffect(), lambda mp, x: 1 - (1 - x) * mp.exp(-x), positive_constant(scale, "scale")
    )
