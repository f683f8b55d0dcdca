"""Σ C(k) - ∫C over the whole points k of the plane or of space, under a term's metric.

A covariance with a range is summed point by point, and so is a stable one, up to a bounded tail.
For exp(-sR²) the difference is a theta function less its first term, by Poisson's formula. A
gamma mixture of those is one integral over log s, whose cost does not grow as the mesh shrinks.
"""

from contextlib import suppress
from itertools import pairwise

from flint import arb, fmpq

from oracle.blocks.internal import Geometry
from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import UndecidedError, UnsupportedError
from oracle.certified.internal.quadrature import Region, integrate
from oracle.certified.internal.real import (
    ONE,
    Real,
    error_ball,
    magnitude,
    power,
    sqrt,
    to_arb,
    total,
)
from oracle.certified.internal.special import gamma, lower_gamma, sphere_area, upper_gamma
from oracle.grids._theta import Lattice
from oracle.models.internal import GammaMixture, Term

_PROBE_BITS = 128


class _MixedTheta:
    """The gaussian's excess at the rate exp(u), times the density of u."""

    def __init__(self, lattice: Lattice, mixture: GammaMixture) -> None:
        self._lattice, self._mixture = lattice, mixture
        self._scale = 1 / gamma(mixture.order)

    def variable(self, rate: arb) -> arb:
        return 1 / (4 * rate) if self._mixture.inverted else rate

    def at(self, x: arb) -> Real:
        rate = x.exp()
        t = self.variable(rate)
        return self._scale * t**self._mixture.order * (-t).exp() * self._lattice.excess(rate)

    def bound(self, region: Region, analytic: bool) -> arb | None:
        angle = region.imag.abs_upper()
        if not angle < 1.5:
            return None
        cosine = angle.cos()
        low, high = region.real.lower().exp(), region.real.upper().exp()
        least, most = sorted(map(self.variable, (low, high)), key=float)
        density = (
            self._scale * most.max(least) ** self._mixture.order * (-least.min(most) * cosine).exp()
        )
        # An alias is at most what it is at the real rate abs(s)/cos(arg s), and rises with that.
        aliases = self._lattice.excess(high / cosine) / self._lattice.integral(high / cosine)
        return to_arb(density * self._lattice.integral(low) * aliases)


def _of_gamma_mixture(lattice: Lattice, mixture: GammaMixture) -> Real:
    """Below `low` the excess is negligible, and above `high` every point but the origin is."""
    order, half = mixture.order, fmpq(lattice.dimension, 2)
    integrand = _MixedTheta(lattice, mixture)
    least, most = (rate.log() for rate in lattice.rates_of_interest())
    low, high = least.lower(), most.mid()  # The bound below `low` holds only if it is low enough.
    t = integrand.variable(high.exp())
    if mixture.inverted:
        chance = lower_gamma(order, t) / gamma(order)
        lower = lower_gamma(order + half, t)
        spread = lower * power(fmpq(4), half) / gamma(order)
    else:
        chance = upper_gamma(order, t) / gamma(order)
        spread = upper_gamma(order - half, t) / gamma(order)
    others = error_ball(lattice.theta(high.exp()) - 1)
    beyond = chance * (1 + others) - spread * lattice.integral(arb(1))
    tails = beyond + error_ball(lattice.excess(low.exp()))
    steps = max(1, int(float(high - low)))
    cuts = [low + (high - low) * k / steps for k in range(steps + 1)]
    size = to_arb(magnitude(tails) + total(magnitude(integrand.at(u)) for u in cuts))
    return tails + total(integrate(integrand, a, b, size) for a, b in pairwise(cuts))


class LatticeSum:
    def __init__(self, term: Term, dimension: int) -> None:
        self.term, self._dimension = term, dimension
        self._geometry = Geometry(term, dimension)

    def require_affordable(self) -> None:
        if not self.term.shape.is_nugget and not self._by_theta():
            # Where the probe cannot tell, the sum itself checks its extent.
            with WorkingPrecision(_PROBE_BITS), suppress(UndecidedError):
                lattice = Lattice(self._geometry)
                lattice.extent(self._radius(lattice)[0])

    def _by_theta(self) -> bool:
        shape = self.term.shape
        return shape.is_gaussian or shape.mixture() is not None

    def _radius(self, lattice: Lattice) -> tuple[Real, Real]:
        """How far to sum, and a ball around 0 that holds the rest."""
        shape = self.term.shape
        if shape.cut_off:
            return ONE, fmpq(0)
        if shape.stable_exponent is None:
            raise UnsupportedError("model must have a known tail to be summed off a line")
        # A falling C at a point is at most its mean over the point's cell, taken `reach` nearer.
        reach = lattice.cell_radius()
        near = reach.max(arb(1)).abs_upper()
        while True:
            tail = shape.tail_moments(near, self._dimension)[-1]
            rest = 4 * sphere_area(self._dimension) * tail / sqrt(lattice.determinant)
            if rest < arb((1, -precision())):
                return near + 2 * reach, error_ball(rest)
            lattice.extent(near)
            near = (near * 9 / 8).abs_upper()

    def excess(self) -> Real:
        shape, dimension = self.term.shape, self._dimension
        if shape.is_nugget:
            return ONE
        lattice = Lattice(self._geometry)
        if shape.is_gaussian:
            return lattice.excess(arb(1))
        if mixture := shape.mixture():
            return _of_gamma_mixture(lattice, mixture)
        radius, rest = self._radius(lattice)
        if not shape.cut_off:
            far = to_arb(radius).abs_upper()
            radial = (
                shape.covariance_moments(far, dimension)[-1]
                + shape.tail_moments(far, dimension)[-1]
            )
        else:
            radial = fmpq(1, dimension) - shape.moments(ONE, dimension)[-1]
        points = total(
            n * shape.covariance_at_square(square) for square, n in lattice.shells(radius)
        )
        return points + rest - sphere_area(dimension) * radial / sqrt(lattice.determinant)
