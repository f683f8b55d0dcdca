"""Which lags belong to a direction. A lag on a limit is known to be there, and is kept."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from flint import fmpq

from oracle.certified.internal.constant import FUNCTIONS, PI, Constant
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import constant, is_absent, items, non_negative, number_in
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.certified.internal.real import ZERO
from oracle.certified.internal.value import Value
from oracle.models.internal import dot

_BITS = 60
_DOUBT_BITS = 2 * _BITS - 48
"""A unit vector of up to 2^16 items, each within 2^-59, leaves a squared cosine within 2^-48."""


class Cone(NamedTuple):
    """The lags within `tolerance` degrees of ±`direction`, and `bandwidth` of its line."""

    direction: tuple[Constant, ...]
    tolerance: fmpq
    bandwidth: fmpq | None


def read_cone(direction: object, tolerance: object, bandwidth: object, axes: int) -> Cone | None:
    if is_absent(direction):
        for name, given in (("tolerance", tolerance), ("bandwidth", bandwidth)):
            if not is_absent(given):
                raise DomainError(f"{name} needs a direction, such as direction=[1, 0]")
        return None
    vector = items(direction, "direction", constant, MAX_ITEMS)
    if len(vector) != axes:
        raise DomainError(
            f"direction must be a vector of {axes} items like a sample, and not an angle, "
            f"got {shown(direction)}"
        )
    if not any(x.sign() for x in vector):
        raise DomainError(f"direction must not be 0, got {shown(direction)}")
    if is_absent(tolerance):
        raise DomainError("direction needs a tolerance in degrees, such as tolerance=22.5")
    degrees = number_in(tolerance, "tolerance", least=0, most=90)
    width = None if is_absent(bandwidth) else non_negative(bandwidth, "bandwidth")
    return Cone(vector, degrees, width)


def _fixed_point(number: Value, bits: int) -> int:
    """A whole number within 2 of number·2^bits, for a number of size 1 at most."""
    enclosure = number.ball(bits + 8)
    with WorkingPrecision(bits + 16):
        scaled = enclosure * 2**bits
        if not scaled.rad() < 0.5:
            raise DomainError("cannot compute the direction closely enough; write it more simply")
        return int(scaled.mid().floor().fmpq().p)


class LagFilter:
    """Fixed-point arithmetic decides all but the lags next to a limit, and algebra those."""

    def __init__(self, cone: Cone, axes: Sequence[Sequence[int]], unit: int) -> None:
        self._direction = cone.direction
        self._norm = dot(cone.direction, cone.direction)
        self._places = list(zip(*axes, strict=True))
        length = FUNCTIONS["sqrt"](self._norm).value
        heading = [_fixed_point(x.value / length, _BITS) for x in cone.direction]
        self._along = [sum(map(int.__mul__, heading, place)) for place in self._places]
        # A band of no width is a cone of no angle, whose verdicts are cached by direction.
        degrees = ZERO if cone.bandwidth == 0 else cone.tolerance
        cosine = FUNCTIONS["cos"](PI * Constant.of(degrees / 180))
        self._cosine_square = cosine * cosine
        self._least_share = _fixed_point(self._cosine_square.value, 2 * _BITS)
        self._width_square = (cone.bandwidth * unit) ** 2 if cone.bandwidth else None
        self._most_across = int(((self._width_square or ZERO) * 4**_BITS).floor())
        self._in_cone, self._in_band = cache(self._is_in_cone), cache(self._is_in_band)

    def keeps(self, first: int, second: int, square: int) -> bool:
        """For two samples by their indices, and the square of their distance."""
        along = self._along[first] - self._along[second]
        along *= along
        doubt = square << _DOUBT_BITS
        margin = along - self._least_share * square
        if margin < -doubt or not square:
            return False
        if margin <= doubt:
            lag = self._lag(first, second)
            divisor = math.gcd(*lag)
            if not self._in_cone(tuple(x // divisor for x in lag)):
                return False
        if self._width_square is None:
            return True
        margin = self._most_across - ((square << 2 * _BITS) - along)
        return margin > doubt or (margin >= -doubt and self._in_band(self._lag(first, second)))

    def _lag(self, first: int, second: int) -> tuple[int, ...]:
        return tuple(map(int.__sub__, self._places[first], self._places[second]))

    def _is_in_cone(self, lag: tuple[int, ...]) -> bool:
        square = Constant.of(fmpq(sum(x * x for x in lag)))
        return self._reaches(lag, square * self._cosine_square, "tolerance")

    def _is_in_band(self, lag: tuple[int, ...]) -> bool:
        assert self._width_square is not None
        least = Constant.of(sum(x * x for x in lag) - self._width_square)
        return self._reaches(lag, least, "bandwidth")

    def _reaches(self, lag: tuple[int, ...], least: Constant, limit: str) -> bool:
        """Whether the square of the lag's part along the direction is `least` or more."""
        along = dot(self._direction, (Constant.of(fmpq(x)) for x in lag))
        try:
            return (along * along - least * self._norm).sign() >= 0
        except DomainError:
            raise DomainError(
                f"cannot tell whether the lags along {shown(list(lag))} are on the limit of the "
                f"{limit}; change the {limit} a little, or give a rational direction"
            ) from None
