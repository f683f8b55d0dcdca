"""The kernel between places on a sphere, given as (longitude, latitude) in degrees."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from flint import arb, fmpq

from oracle.certified.internal.constant import PI, Constant
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.real import ONE, ZERO, Real, to_arb
from oracle.models._kernel import Kernel, Matrix, Space
from oracle.models._pairs import Pairs, Point
from oracle.models._term import Term

_PROBE_BITS = 64


def place_on_sphere(point: Point, name: str) -> Point:
    """The one spelling of a place: its longitude is in [-180, 180), and is 0 at a pole."""
    longitude, latitude = point
    if abs(latitude) > 90:
        raise DomainError(
            f"{name} must be (longitude, latitude) in degrees, with a latitude from -90 to 90, "
            f"got the latitude {float(latitude):.15g}"
        )
    turns = ((longitude + 180) / 360).floor()
    return ZERO if abs(latitude) == 90 else longitude - 360 * turns, latitude


class _Place(NamedTuple):
    point: Point
    direction: tuple[arb, arb, arb]

    @staticmethod
    def at(point: Point) -> "_Place":
        (y, x), (z, across) = (arb.sin_cos_pi_fmpq(angle / 180) for angle in point)
        return _Place(point, (x * across, y * across, z))


def _squared_chord(first: Sequence[arb], second: Sequence[arb]) -> arb:
    x, y, z = (a - b for a, b in zip(first, second, strict=True))
    return (x * x + y * y + z * z).nonnegative_part()


def _rational_arc(first: Point, second: Point) -> fmpq | None:
    """The angle in degrees between two places on the equator or on one circle of meridians."""
    (a, b), (c, d) = first, second
    if a == c or 90 in (abs(b), abs(d)):
        return abs(b - d)
    if not (b or d):
        return min(abs(a - c), 360 - abs(a - c))
    return 180 - abs(b + d) if abs(a - c) == 180 else None


@dataclass(frozen=True)
class OnSphere(Kernel):
    """An isotropic term of coefficient 1, which is finite at 0, at the arc or the chord."""

    term: Term
    radius: Constant
    by_chord: bool
    finite_at_origin = True
    space = Space.SPHERE

    @property
    def bounded(self) -> bool:
        return self.term.bounded

    @cached_property
    def stretch(self) -> Constant:
        """The shape's argument for a distance of one radius."""
        return self.radius * self.term.stretch()

    def between(self, pairs: Pairs, *, covariance: bool) -> list[Real]:
        """The points must be spelt as `place_on_sphere` spells them."""
        unit = to_arb(self.stretch.squared())
        degree = None if self.by_chord else (self.stretch * PI / Constant.of(fmpq(180))).rational

        def square(first: _Place, second: _Place) -> Real:
            if first.point == second.point:
                return ZERO
            if self.term.shape.is_nugget:
                return ONE
            # No ball could show that two nodes of a grid in degrees are at the range.
            if degree and (arc := _rational_arc(first.point, second.point)) is not None:
                return (arc * degree) ** 2
            near = _squared_chord(first.direction, second.direction)
            if self.by_chord:
                return unit * near
            far = _squared_chord(first.direction, [-x for x in second.direction])
            half_angle = arb.atan2(near.sqrt(), far.sqrt())
            return 4 * unit * half_angle * half_angle

        places = ([*map(_Place.at, points)] for points in (pairs.rows, pairs.columns))
        squares = [square(x, y) for x, partners in pairs.paired(*places) for y in partners]
        return self.term.shape.at_squares(squares, covariance=covariance)

    def at_lag(self, lag: Sequence[Constant], *, covariance: bool) -> Real:
        raise DomainError("a model on a sphere has no lag")

    def transformed(self, matrix: Matrix) -> Self:
        raise DomainError("model must be of a flat space to take a matrix, got one on a sphere")

    def likeness(self) -> Hashable:
        if self.term.shape.is_nugget:
            return Space.SPHERE
        return self.term.shape, self.stretch, self.by_chord

    def definite_sign(self, dimension: int, degree: int) -> int:
        shape = self.term.shape
        if self.by_chord or shape.is_nugget:
            return shape.definite_sign(3, 0)  # A drift in degrees is no polynomial in space.
        # Gneiting (2013), theorems 3 and 7: a covariance of space that vanishes before the
        # antipode, and one that is completely monotone.
        with WorkingPrecision(_PROBE_BITS):
            if shape.cut_off and self.stretch.real() * arb.pi() > 1:
                return shape.definite_sign(3, 0)
        return int(shape.stable_exponent is not None and shape.stable_exponent <= 1)

    def separates_points(self, dimension: int) -> bool:
        return True
