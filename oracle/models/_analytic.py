"""The calculus of a shape: what it defines, and the integrals and bounds that follow."""

from abc import ABC, abstractmethod

from flint import arb, fmpq

from oracle.certified.internal import power_series
from oracle.certified.internal.context import series_precision
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import ONE, Real, at_most, factorial, sqrt, to_arb, whole_power

HALF_DISC_ANGLE = arb(0.53)
"""The disc about x of radius x/2 lies within this angle, which exceeds π/6."""


class Analytic(ABC):
    """A function γ(x) of x ≥ 0, analytic but at 0 and, if it is cut off, at 1.

    The methods run at the working precision. A family overrides those that are not abstract
    only where it has a quicker or a sharper formula.
    """

    cut_off = False
    """Whether γ is 1 beyond x = 1."""

    @property
    def edge_exponent(self) -> fmpq | None:
        """The e of a singular term (1 - x)^e in γ just inside the range, if there is one."""
        return None

    @abstractmethod
    def variogram(self, x: Real) -> Real:
        """γ(x), with γ(0) = 0."""

    @abstractmethod
    def taylor(self, x: Real, length: int) -> list[Real]:
        """The Taylor coefficients at x > 0; if it is cut off, those of its formula inside."""

    @abstractmethod
    def growth_bound(self, x: Sector) -> arb | None:
        """At least abs(γ) between 0 and any point of the sector, where γ must be analytic.

        Callers keep clear of a singular edge. It may be None for a sector whose angle
        exceeds `HALF_DISC_ANGLE`.
        """

    @abstractmethod
    def moments(self, x: Real, count: int) -> list[Real]:
        """∫ t^k γ(t) dt from 0 to x, for k < count."""

    def inner_variogram(self, x: Real) -> Real:
        """γ by the formula that holds inside the range, if there is one."""
        return self.variogram(x)

    def inner_moments(self, x: Real, count: int) -> list[Real]:
        return self.moments(x, count)

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        """At least ∫ abs(γ^(order)) from low > 0 to high, which is short of any range.

        `high` is None for ∞, and order ≥ 2. Over a distance d from the singular points it must fall
        like order!·(2/d)^order or faster, for the Euler-Maclaurin sums to converge.
        """
        # Cauchy's estimate on the disc about x of radius x/2, or 1 - x if that meets an edge.
        reach = arb.pos_inf() if high is None else to_arb(3 * high / 2).abs_upper()
        decay = (1 << order) * whole_power(to_arb(low), 1 - order)
        if high is not None and self.edge_exponent is not None:
            reach, decay = reach.min(arb(1)), decay + whole_power(to_arb(1 - high), 1 - order)
        size = self.growth_bound(Sector(to_arb(low / 2).abs_lower(), reach, HALF_DISC_ANGLE))
        assert size is not None
        return size * factorial(order) * decay / (order - 1)

    def covariance(self, x: Real) -> Real:
        return 1 - self.variogram(x)

    def variogram_at_square(self, square: Real) -> Real:
        """γ(√square), which can be rational when the root is not."""
        return self.variogram(sqrt(square))

    def covariance_at_square(self, square: Real) -> Real:
        return self.covariance(sqrt(square))

    def primitives(self, x: Real, count: int) -> list[Real]:
        """The repeated integrals of γ from 0 to x: P, G and so on, `count` of them."""
        signed = [m * (-1) ** k / factorial(k) for k, m in enumerate(self.moments(x, count))]
        return power_series.product(power_series.exponential(x, count), signed)

    def primitive(self, order: int, x: Real) -> Real:
        """γ, P = ∫γ or G = ∫P, for the orders 0, 1 and 2."""
        return self.primitives(x, order)[-1] if order else self.variogram(x)

    def moment_bounds(self, x: Sector, count: int, *, inside: bool) -> list[arb] | None:
        """Bounds of γ and then of the first `count` moments on a sector, or None.

        A shape that is cut off continues the formula `inside` its range, or that beyond it.
        """
        growth = self.growth_bound(x)
        return None if growth is None else [growth * x.high**k for k in range(count + 1)]

    def sided_taylor(self, x: Real, length: int, *, from_left: bool) -> list[Real]:
        """The Taylor coefficients at x > 0, from one side if x is the range."""
        if not self.cut_off or (at_most(x, ONE) if from_left else not at_most(ONE, x)):
            return self.taylor(x, length)
        return power_series.padded([ONE], length)

    def expansion_order(self, step: Real) -> int | None:
        """The order of the Euler-Maclaurin formula for long sums, or None if it diverges."""
        return series_precision() // 4 + 6
