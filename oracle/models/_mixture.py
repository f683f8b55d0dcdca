"""Shapes whose covariance is a mixture of gaussians exp(-s·x²)."""

from flint import arb

from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import Real, factorial, to_arb, whole_power
from oracle.models._shape import CovarianceShape


class GaussianMixture(CovarianceShape):
    """A covariance C for which abs(C(z)) ≤ C(√Re z²) wherever Re z² ≥ 0."""

    rises = True

    def definite_sign(self, dimension: int, degree: int) -> int:
        return 1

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
