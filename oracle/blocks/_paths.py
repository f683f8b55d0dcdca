"""The paths that edge integrals run along, each in a parameter in which it is tame."""

from typing import NamedTuple, Protocol

from flint import arb

from oracle.certified.internal.quadrature import Region, Sector
from oracle.certified.internal.real import Real, sqrt, to_arb


class Path(Protocol):
    """A path on which the distance R is an even function of the parameter u, and rises with it."""

    def point(self, u: arb) -> tuple[arb, arb, arb]:
        """R, the variable t of the kernel's polynomials, and dt/du."""

    def sector(self, region: Region) -> tuple[Sector, arb, arb] | None:
        """Where R lies on a region, if it is analytic there, and bounds of t and of dt/du."""

    def square(self, region: Region) -> Region: ...

    def crossing(self) -> arb:
        """The u ≥ 0 at which R = 1, if the path gets there."""

    def is_one_to_one(self, region: Region) -> bool:
        """Whether no two points of a region that has a sector share their R."""


class Straight(NamedTuple):
    """R² = nearest² + (t/pace)², with t = pace·nearest·sinh u, so that R = nearest·cosh u.

    The branch points of R are then a constant distance away, however near the line passes.
    """

    nearest: arb
    pace: arb

    def parameter(self, t: Real) -> arb:
        return (t / (self.pace * self.nearest)).asinh()

    def point(self, u: arb) -> tuple[arb, arb, arb]:
        sinh, cosh = u.sinh_cosh()
        distance = self.nearest * cosh
        return distance, self.pace * self.nearest * sinh, self.pace * distance

    def sector(self, region: Region) -> tuple[Sector, arb, arb] | None:
        angle, along = region.imag.abs_upper(), region.real
        cosine = angle.cos()
        if not (angle < 2 and cosine > 0):
            return None
        low = self.nearest * along.abs_lower().cosh() * cosine
        high = (self.nearest * along.abs_upper().cosh()).abs_upper()
        return Sector(low.abs_lower(), high, angle), self.pace * high, self.pace * high

    def square(self, region: Region) -> Region:
        return self.nearest * self.nearest * ((2 * region).cosh() + 1) / 2

    def crossing(self) -> arb:
        return (to_arb(sqrt(1 - self.nearest * self.nearest)) / self.nearest).asinh()

    def is_one_to_one(self, region: Region) -> bool:
        return region.real > 0


class Circle(NamedTuple):
    """R² = least + growth·sin² u, for u from 0 to π/2."""

    least: arb
    growth: arb

    def point(self, u: arb) -> tuple[arb, arb, arb]:
        sine = u.sin()
        return to_arb(sqrt(self.least + self.growth * sine * sine)), u, arb(1)

    def sector(self, region: Region) -> tuple[Sector, arb, arb] | None:
        square = self.square(region)
        if not (region.imag.is_zero() or square.real > 0):
            return None
        low, high = (to_arb(sqrt(x)) for x in (square.abs_lower(), square.abs_upper()))
        angle = arb(0) if region.imag.is_zero() else square.arg().abs_upper() / 2
        return Sector(low.abs_lower(), high.abs_upper(), angle), region.abs_upper(), arb(1)

    def square(self, region: Region) -> Region:
        sine = region.sin()
        return self.least + self.growth * sine * sine

    def crossing(self) -> arb:
        ratio = (1 - self.least) / self.growth
        return arb.atan2(sqrt(ratio), sqrt(1 - ratio))

    def is_one_to_one(self, region: Region) -> bool:
        return region.real > 0 and region.real < arb.pi() / 2
