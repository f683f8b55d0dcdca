"""Shapes whose covariance is a mixture of gaussians exp(-s·x²)."""

from abc import abstractmethod
from typing import NamedTuple

from flint import arb, fmpq

from oracle.certified._quadrature import Sector
from oracle.certified._real import (
    ONE,
    ZERO,
    Real,
    factorial,
    is_exactly_zero,
    to_arb,
    whole_power,
)
from oracle.models._shape import Shape


class GammaMixture(NamedTuple):
    """The rate s is T, or 1/(4T) if inverted, where T has the gamma law of this order."""

    order: fmpq
    inverted: bool


class GaussianMixture(Shape):
    """A shape given by its covariance C, for which abs(C(z)) ≤ C(√Re z²) wherever Re z² ≥ 0."""

    @property
    def gamma_mixture(self) -> GammaMixture | None:
        return None

    @abstractmethod
    def covariance(self, x: Real) -> Real: ...

    @abstractmethod
    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        """∫ t^k C(t) dt from 0 to x > 0, for k < count."""

    @abstractmethod
    def covariance_taylor(self, x: Real, length: int) -> list[Real]: ...

    def tail_moments(self, x: Real, count: int) -> list[Real]:
        """∫ t^k C(t) dt from x to ∞, up to a constant for each k."""
        return [-moment for moment in self.covariance_moments(x, count)]

    def definite_sign(self, dimension: int, degree: int) -> int:
        return 1

    def variogram(self, x: Real) -> Real:
        return 1 - self.covariance(x)

    def moments(self, x: Real, count: int) -> list[Real]:
        if is_exactly_zero(x) or not count:
            return [ZERO] * count
        moments, rising = [], x
        for k, moment in enumerate(self.covariance_moments(x, count), start=1):
            moments.append(rising / k - moment)
            rising = rising * x
        return moments

    def taylor(self, x: Real, length: int) -> list[Real]:
        first, *rest = self.covariance_taylor(x, length)
        return [ONE - first, *(-c for c in rest)]

    def growth_bound(self, x: Sector) -> arb | None:
        return arb(2) if x.angle < 0.785 else None

    def far_primitive(self, order: int, x: Real) -> Real:
        if not order:
            return -self.covariance(x)
        tails = self.tail_moments(x, order)
        return tails[0] if order == 1 else x * tails[0] - tails[1]

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        # Cauchy's estimate on the disc of radius x/2 about x, where Re z² ≥ x²/4.
        size = factorial(order) * (1 << order) * self.covariance(to_arb(low) / 2)
        return size * whole_power(to_arb(low), 1 - order) / (order - 1)
