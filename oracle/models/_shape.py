"""What every quantity may ask of a basic model, at unit scale."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import arb, fmpq

from oracle.certified.internal.context import precision
from oracle.certified.internal.errors import LimitError, UnsupportedError
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    either,
    factorial,
    floor_range,
    is_exactly_zero,
    is_whole,
    to_arb,
    whole_power,
)
from oracle.models import _lattice
from oracle.models._analytic import Analytic
from oracle.models._lattice import VARIOGRAM, Summand
from oracle.models._local_series import moments_by_series

MAX_ORIGIN_TERMS = 5000
LONGEST_RECURRENCE = 8
"""For so few moments, integration by parts loses fewer bits than a series each would cost."""


def count_of_powers(exponent: fmpq, below: int) -> int:
    """How many of the powers 0, exponent, 2·exponent, ... are less than `below`."""
    count = int((below / exponent).ceil())
    if count > MAX_ORIGIN_TERMS:
        raise LimitError(
            f"order may call for {MAX_ORIGIN_TERMS} terms at the origin at most, and the "
            f"exponent {exponent} has {count - 1} below the power {below}"
        )
    return count


class GammaMixture(NamedTuple):
    """In exp(-s·x²), s is a gamma variable T of this order, or 1/(4T) if inverted."""

    order: fmpq
    inverted: bool


class Shape(Analytic):
    """A basic model at unit scale, with the traits that other packages ask in place of its class.

    A subclass is a frozen dataclass of rational parameters, so that equal shapes add up. No trait
    has to be given: its default claims nothing but a sill.
    """

    is_nugget = False

    has_finite_variation = True
    """Whether every high enough derivative has a finite integral far from the origin."""

    oscillates = False
    """Whether it has endlessly many waves, of the frequency 1/2π at most."""

    has_scale = True
    """Whether its terms carry a scale or a range. Those of a power have only a unit of length."""

    rises = False
    """Whether γ is known never to fall."""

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
    def stable_exponent(self) -> fmpq | None:
        """The α for which the covariance is exp(-x^α), if there is one."""
        return None

    @property
    def is_gaussian(self) -> bool:
        return self.stable_exponent == 2

    @property
    def wants_local_series(self) -> bool:
        """Whether many values cost less from a few Taylor series than one by one."""
        return self.costly and not (self.cut_off or self.oscillates)

    def monomials(self) -> tuple[Monomial, ...] | None:
        """γ as a sum of terms x^α and x^α log x, inside the range if there is one; or None."""
        return None

    def powers(self) -> tuple[Monomial, ...]:
        """Those terms if they hold on the whole line, and otherwise none."""
        return () if self.cut_off else self.monomials() or ()

    def mixture(self) -> GammaMixture | None:
        """The law under which the covariance is a mean of gaussians, if that is a gamma law."""
        return None

    def at_squares(self, squares: Sequence[Real], *, covariance: bool) -> list[Real]:
        """γ, or the covariance, at the root of each square. A rational value stays rational."""
        at = self.covariance_at_square if covariance else self.variogram_at_square
        return [at(square) for square in squares]

    def origin_terms(self, below: int) -> list[Monomial]:
        """The terms of the expansion at 0+ whose exponent is less than `below`."""
        raise UnsupportedError("model must be of a family whose expansion at the origin is known")

    def moments(self, x: Real, count: int) -> list[Real]:
        return moments_by_series(self, x, count)

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        """∫ t^k C(t) dt from 0 to x > 0, for k < count."""
        return _complement(x, self.moments(x, count))

    def tail_moments(self, x: Real, count: int) -> list[Real]:
        """∫ t^k C(t) dt from x to ∞, up to a constant for each k, which is 0 for a stable shape."""
        return [-moment for moment in self.covariance_moments(x, count)]

    def outer_moments(self, x: Real, count: int) -> list[Real]:
        """The moments by the formula that holds beyond the range of a shape that is cut off."""
        inner = enumerate(_moments_at_range(self, count, precision()), start=1)
        return [moment + (whole_power(x, k) - 1) / k for k, moment in inner]

    def far_primitive(self, order: int, x: Real) -> Real:
        """`primitive` of γ less its sill, up to a polynomial that is fixed for x ≥ 1.

        A difference between far points then keeps the digits of a small covariance.
        """
        return self.primitive(order, x)

    def absolute_integral_bound(self, x: Real) -> Real:
        """At least ∫ abs(γ) from 0 to x."""
        return 2 * x

    def disc_bound(self, radius: arb) -> arb | None:
        """At least abs(γ) on that complex disc about 0, if its formula for x > 0 is analytic there.

        Without it, an integral across x = 0 is halved until what is left is negligible.
        """
        terms = self.monomials()
        if terms is None or any(log_power or not is_whole(e) for _, e, log_power in terms):
            return None
        return sum((abs(to_arb(c)) * radius ** int(e.p) for c, e, _ in terms), arb(0))

    def edge_bounds(self, x: Sector, count: int) -> list[arb] | None:
        """`moment_bounds` inside the range, on every sheet around a singular edge at 1."""
        return None

    def even_terms(self, length: int) -> tuple[list[Real], fmpq] | None:
        """If γ is a power series in x²: its first coefficients, and a c for the others.

        The coefficient of x^2n is at most c/n! in size for every n ≥ length.
        """
        return None

    def edge_factor(self, order: int, x: Real) -> Real:
        """γ^(order)(x) / (1 - x)^(edge_exponent - order), which is regular at 1."""
        return self.taylor(x, order + 1)[order] * factorial(order)

    def lattice_sum(self, summand: Summand, step: Real, offset: fmpq, count: int) -> Real:
        """Σ f((offset + i)·step) over i < count, for 0 ≤ offset ≤ 1."""
        return _lattice.lattice_sum(self, summand, step, offset, count)

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        """The limit S of Note 115, (3-1), over the step."""
        count = floor_range(1 / step)[1] + 2 if self.cut_off else _lattice.margin()
        head = self.lattice_sum(VARIOGRAM, step, offset, count)
        if self.cut_off:
            return head - self.primitive(1, count * step) / step + HALF - offset
        return head + _lattice.limit_beyond(self, step, offset, count)


class CovarianceShape(Shape):
    """A shape that is given by its covariance, the series of that, and `growth_bound`."""

    @abstractmethod
    def covariance(self, x: Real) -> Real: ...

    @abstractmethod
    def covariance_taylor(self, x: Real, length: int) -> list[Real]:
        """The Taylor coefficients of the covariance at x > 0."""

    def variogram(self, x: Real) -> Real:
        return 1 - self.covariance(x)

    def taylor(self, x: Real, length: int) -> list[Real]:
        first, *rest = self.covariance_taylor(x, length)
        return [ONE - first, *(-c for c in rest)]

    def covariance_moments(self, x: Real, count: int) -> list[Real]:
        return _complement(x, super().moments(x, count))

    def moments(self, x: Real, count: int) -> list[Real]:
        if is_exactly_zero(x) or not count:
            return [ZERO] * count
        return _complement(x, self.covariance_moments(x, count))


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


def _complement(x: Real, moments: list[Real]) -> list[Real]:
    """The moments of 1 - f, from those of f."""
    found, rising = [], x
    for k, moment in enumerate(moments, start=1):
        found.append(rising / k - moment)
        rising = rising * x
    return found


@lru_cache(maxsize=32)
def _moments_at_range(shape: Shape, count: int, bits: int) -> list[Real]:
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
