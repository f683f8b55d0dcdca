"""Certified integration of a real function, by flint's Gauss-Legendre integrator.

The integrator is only as right as what it is told about analyticity, and it does not ask twice.
Here the integrand cannot forget to tell: it is evaluated at real points only, and every question
about a complex region goes to a separate bound, which refuses what it cannot vouch for.
"""

from typing import NamedTuple, Protocol, TypeAlias

from flint import acb, arb

from oracle.certified.internal.context import precision, series_precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.real import Real, to_arb

Region: TypeAlias = acb
"""A rectangle of the complex plane."""

_MOST_EVALUATIONS_A_BIT = 3000
_NAN = acb(arb.nan(), arb.nan())


class Integrand(Protocol):
    def at(self, x: arb) -> Real:
        """The value at a narrow real ball."""

    def bound(self, region: Region, analytic: bool) -> arb | None:
        """At least the absolute value all over the region, or None.

        If `analytic` is set, it must be None unless the function is analytic there. If not, the
        region is a real interval.
        """


class Sector(NamedTuple):
    """The complex z with low ≤ abs(z) ≤ high and abs(arg z) ≤ angle < π/2."""

    low: arb
    high: arb
    angle: arb

    def joined(self, other: "Sector") -> "Sector":
        return Sector(
            self.low.min(other.low), self.high.max(other.high), self.angle.max(other.angle)
        )


def integrate(integrand: Integrand, low: Real, high: Real, beside: arb | None = None) -> arb:
    """The integral, to the working precision beside the size of what it will be added to.

    By default that size comes from the integrand's bound at the middle.
    """
    start, end = to_arb(low), to_arb(high)
    tolerance = arb((1, -series_precision()))
    # A node is as narrow as rounding and the ends leave it. Either answer would be right for it.
    narrow = (abs(start) + abs(end)).abs_upper() * 256 * tolerance + 4 * (start.rad() + end.rad())
    raised: list[BaseException] = []

    def callback(z: acb, analytic: bool) -> acb:
        if raised:
            return _NAN
        try:
            if not analytic and (x := z.real).rad() < narrow and z.imag.is_zero():
                value = acb(integrand.at(x))
                if value.is_finite():
                    return value
            size = integrand.bound(z, analytic or not z.imag.is_zero())
        except UndecidedError:
            return _NAN
        except BaseException as error:  # flint would turn it into a SystemError.
            raised.append(error)
            return _NAN
        if size is None or not size.is_finite():
            return _NAN
        around_zero = arb(0, size.abs_upper())
        return acb(around_zero, around_zero)

    if beside is None:
        middle = integrand.bound(acb((start + end) / 2), False)
        beside = arb(0) if middle is None or not middle.is_finite() else middle * (end - start)
    result = acb.integral(
        callback,
        start,
        end,
        rel_tol=tolerance,
        abs_tol=(beside * tolerance).abs_upper(),
        eval_limit=_MOST_EVALUATIONS_A_BIT * precision(),
        depth_limit=8 * precision(),
    )
    if raised:
        raise raised[0]
    return result.real
