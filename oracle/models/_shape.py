"""What every quantity may ask of a basic model, at unit scale."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache

from flint import arb, fmpq

from oracle.certified import _series
from oracle.certified._context import precision, series_precision
from oracle.certified._errors import UnsupportedError
from oracle.certified._monomials import Monomial
from oracle.certified._quadrature import Sector
from oracle.certified._real import (
    ONE,
    ZERO,
    Real,
    at_most,
    either,
    factorial,
    sqrt,
    to_arb,
    whole_power,
)
from oracle.models import _lattice
from oracle.models._lattice import Summand

MAX_ORIGIN_TERMS = 5000
LONGEST_RECURRENCE = 8
"""For so few moments, integration by parts loses fewer bits than a series each would cost."""


class Shape(ABC):
    """A function γ(x) of x ≥ 0, analytic but at 0 and, if it is cut off, at 1.

    The methods run at the working precision. A subclass is a frozen dataclass of rational
    parameters, so that equal shapes add up. It gives the five abstract methods, and overrides
    others where it has a closed form.
    """

    cut_off = False
    """Whether γ is 1 beyond x = 1."""

    settles = True
    """Whether every high enough derivative has a finite integral far from the origin."""

    oscillates = False
    """Whether it has endlessly many waves, of the frequency 1/2π at most."""

    has_scale = True
    """Whether its terms carry a scale or a range. Those of a power have only a unit of length."""

    costly = True
    """Whether a sum over a grid takes one special function a point."""

    @property
    def bounded(self) -> bool:
        """Whether γ has the sill 1."""
        return True

    def integrable(self, dimension: int) -> bool:
        """Whether the covariance has an integral over a space of that dimension."""
        return self.bounded

    def has_spectrum(self, dimension: int) -> bool:
        """Whether the Fourier integral converges at a frequency that is not 0."""
        return self.bounded

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        raise UnsupportedError("model must be of a family whose spectrum is known")

    def definite_sign(self, dimension: int, degree: int) -> int:
        """The sign of a coefficient with which it is known to be strictly admissible, or 0."""
        return 0

    @property
    def finite_at_origin(self) -> bool:
        return True

    @property
    def homogeneity(self) -> fmpq | None:
        """The λ for which γ(c·x) = c^λ·γ(x) whenever c > 0, if there is one."""
        return None

    @property
    def edge_exponent(self) -> fmpq | None:
        """The e of a singular term (1 - x)^e in γ just inside the range, if there is one."""
        return None

    @abstractmethod
    def variogram(self, x: Real) -> Real:
        """γ(x), with γ(0) = 0."""

    @abstractmethod
    def moments(self, x: Real, count: int) -> list[Real]:
        """∫ t^k γ(t) dt from 0 to x, for k < count."""

    @abstractmethod
    def taylor(self, x: Real, length: int) -> list[Real]:
        """The Taylor coefficients at x > 0; if it is cut off, those of its formula inside."""

    @abstractmethod
    def origin_terms(self, below: int) -> list[Monomial]:
        """The terms of the expansion at 0+ whose exponent is less than `below`."""

    @abstractmethod
    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        """At least ∫ abs(γ^(order)) from low > 0 to high, which is short of any range.

        `high` is None for ∞. Over a distance d from the singular points it must fall like
        order!·(2/d)^order or faster, for the Euler-Maclaurin sums to converge.
        """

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
        return _series.product(_series.exponential(x, count), signed)

    def primitive(self, order: int, x: Real) -> Real:
        """γ, P = ∫γ or G = ∫P, for the orders 0, 1 and 2."""
        return self.primitives(x, order)[-1] if order else self.variogram(x)

    def far_primitive(self, order: int, x: Real) -> Real:
        """The same of γ less its sill, up to a polynomial that is fixed for x ≥ 1.

        A difference between far points then keeps the digits of a small covariance.
        """
        return self.primitive(order, x)

    def absolute_integral_bound(self, x: Real) -> Real:
        """At least ∫ abs(γ) from 0 to x."""
        return 2 * x

    def moment_bounds(self, x: Sector, count: int, *, inside: bool) -> list[arb] | None:
        """Bounds of γ and then of the first `count` moments on a sector, or None.

        A shape that is cut off continues the formula `inside` its range, or that beyond it.
        """
        growth = self.growth_bound(x)
        return None if growth is None else [growth * x.high**k for k in range(count + 1)]

    def edge_bounds(self, x: Sector, count: int) -> list[arb] | None:
        """`moment_bounds` inside the range, on every sheet around a singular edge at 1."""
        return None

    def growth_bound(self, x: Sector) -> arb | None:
        """At least abs(γ) between 0 and any point of the sector. Means in space need it."""
        return None

    def even_terms(self, length: int) -> tuple[list[Real], fmpq] | None:
        """If γ is a power series in x²: its first coefficients, and a c for the others.

        The coefficient of x^2n is at most c/n! in size for every n ≥ length.
        """
        return None

    def sided_taylor(self, x: Real, length: int, *, from_left: bool) -> list[Real]:
        """The Taylor coefficients at x > 0, from one side if x is the range."""
        if not self.cut_off or (at_most(x, ONE) if from_left else not at_most(ONE, x)):
            return self.taylor(x, length)
        return _series.padded([ONE], length)

    def edge_factor(self, order: int, x: Real) -> Real:
        """γ^(order)(x) / (1 - x)^(edge_exponent - order), which is regular at 1."""
        return self.taylor(x, order + 1)[order] * factorial(order)

    def expansion_order(self, step: Real) -> int | None:
        """The order of the Euler-Maclaurin formula for long sums, or None if it diverges."""
        return series_precision() // 4 + 6

    def lattice_sum(self, summand: Summand, step: Real, offset: fmpq, count: int) -> Real:
        """Σ f((offset + i)·step) over i < count, for 0 ≤ offset ≤ 1."""
        return _lattice.lattice_sum(self, summand, step, offset, count)

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        """The limit S of Note 115, (3-1), over the step."""
        return _lattice.summation_limit(self, step, offset)


class CutOff(Shape):
    """A shape that is given by a formula up to x = 1, the end included, and is 1 beyond."""

    cut_off = True

    @abstractmethod
    def inner_variogram(self, x: Real) -> Real: ...

    @abstractmethod
    def inner_moments(self, x: Real, count: int) -> list[Real]: ...

    def inner_covariance(self, x: Real) -> Real:
        return 1 - self.inner_variogram(x)

    def variogram(self, x: Real) -> Real:
        return _joined(x, lambda: [self.inner_variogram(x)], lambda: [ONE])[0]

    def covariance(self, x: Real) -> Real:
        return _joined(x, lambda: [self.inner_covariance(x)], lambda: [ZERO])[0]

    def outer_moments(self, x: Real, count: int) -> list[Real]:
        inner = enumerate(_moments_at_range(self, count, precision()), start=1)
        return [moment + (whole_power(x, k) - 1) / k for k, moment in inner]

    def moments(self, x: Real, count: int) -> list[Real]:
        return _joined(
            x, lambda: self.inner_moments(x, count), lambda: self.outer_moments(x, count)
        )

    def far_primitive(self, order: int, x: Real) -> Real:
        return ZERO

    def moment_bounds(self, x: Sector, count: int, *, inside: bool) -> list[arb] | None:
        if inside:
            return super().moment_bounds(x, count, inside=True)
        at_range = enumerate(_moments_at_range(self, count, precision()), start=1)
        return [arb(1), *(abs(to_arb(moment)) + (1 + x.high**k) / k for k, moment in at_range)]


@lru_cache(maxsize=32)
def _moments_at_range(shape: CutOff, count: int, bits: int) -> list[Real]:
    """`bits` is the working precision, which the result depends on."""
    return shape.inner_moments(ONE, count)


def _joined(
    x: Real, inside: Callable[[], list[Real]], beyond: Callable[[], list[Real]]
) -> list[Real]:
    """The branch that x is in, or balls that hold both if it may be in either."""
    if x <= 1:
        return inside()
    if x > 1:
        return beyond()
    return [either(a, b) for a, b in zip(inside(), beyond(), strict=True)]
