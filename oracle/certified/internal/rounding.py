"""Correct rounding of a rational or a ball.

Each function returns None unless every point of the ball rounds the same way. They run under the
working precision at which the ball was made.
"""

import math
from decimal import MAX_EMAX, Decimal
from functools import lru_cache
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.limits import MAX_EXACT_BITS
from oracle.certified.internal.real import HALF, Real, floor_range, magnitude, size_in_bits

_LOG10_OF_2 = 30102999566398119521373889472449302676818
_LOG10_SCALE = 10**41
_LONGEST_EXPONENT_BITS = 100
_HALF_BALL = arb(0.5)


class Rounded(NamedTuple):
    """The number mantissa · base^exponent."""

    mantissa: fmpz
    exponent: int


@lru_cache(maxsize=256)
def _whole_power(base: int, exponent: int) -> fmpz:
    return fmpz(base) ** exponent


def _shifted(x: Real, base: int, places: int) -> Real:
    if isinstance(x, arb) and abs(places) > 4000:
        return x * arb(base) ** places
    return x * _whole_power(base, places) if places >= 0 else x / _whole_power(base, -places)


def _nearest_whole(x: Real) -> fmpz | None:
    """Round half to even. A ball that holds a tie is not rounded."""
    if isinstance(x, fmpq):
        raised = x + HALF
        nearest = raised.floor()
        return nearest - 1 if raised.q == 1 and nearest % 2 else nearest
    above = x + _HALF_BALL
    return None if above.contains_integer() else above.floor().unique_fmpz()


def _binary_exponent_below(x: Real) -> int | None:
    """An e with 2^e ≤ abs(x), no more than 2 too low; None if x may be 0."""
    if isinstance(x, fmpq):
        return size_in_bits(x) - 1
    if x.rel_accuracy_bits() < 2 or not x.is_finite():
        return None
    mantissa, exponent = x.abs_lower().man_exp()
    return int(exponent) + mantissa.bit_length() - 1


def round_significant(x: Real, digits: int, base: int = 10) -> Rounded | None:
    """x rounded to a mantissa of exactly `digits` digits in base 2 or 10."""
    if isinstance(x, fmpq) and not x:
        return Rounded(fmpz(0), 0)
    leading = _binary_exponent_below(x)
    if leading is None:
        return None
    if base == 10:
        if leading.bit_length() > _LONGEST_EXPONENT_BITS:
            raise _exponent_too_long()
        # The constant is rounded down, so a negative product needs it rounded up.
        leading = leading * (_LOG10_OF_2 + (leading < 0)) // _LOG10_SCALE
    exponent = leading - digits + 1
    shifted, overflow = _shifted(x, base, -exponent), _whole_power(base, digits)
    while magnitude(shifted) > overflow:
        shifted, exponent = shifted / base, exponent + 1
    mantissa = _nearest_whole(shifted)
    if mantissa is None:
        return None
    if abs(mantissa) == overflow:
        return Rounded(mantissa // base, exponent + 1)
    return Rounded(mantissa, exponent)


def round_fixed(x: Real, places: int) -> Rounded | None:
    """x rounded to `places` decimals."""
    if isinstance(x, arb) and x.is_finite() and x.abs_lower() > arb((1, MAX_EXACT_BITS)):
        raise LimitError("the value is too large to write without an exponent; use the format 'e'")
    mantissa = _nearest_whole(_shifted(x, 10, places))
    return None if mantissa is None else Rounded(mantissa, -places)


def round_down(x: Real) -> int | None:
    """The greatest whole number that is not above x."""
    try:
        least, greatest = floor_range(x)
    except UndecidedError:
        return None
    return least if least == greatest else None


def round_up(x: Real) -> int | None:
    """The least whole number that is not below x."""
    opposite = round_down(-x)
    return None if opposite is None else -opposite


def round_towards_zero(x: Real) -> int | None:
    """The whole part of x, which is 0 on both sides of 0."""
    if magnitude(x) < 1:
        return 0
    if x > 0:
        return round_down(x)
    return round_up(x) if x < 0 else None


def round_double(x: Real) -> float | None:
    """The nearest double. A zero whose sign is unknown is +0."""
    if isinstance(x, fmpq):
        try:
            return int(x.p) / int(x.q)
        except OverflowError:
            return math.inf if x > 0 else -math.inf
    if not x.is_finite():
        return None
    low, high = float(x.lower()), float(x.upper())
    return high if low == high else None


def _exponent_too_long() -> LimitError:
    return LimitError(
        f"the value's decimal exponent is beyond ±{MAX_EMAX}, which decimal.Decimal cannot read; "
        "use .ball() or float()"
    )


def decimal_string(rounded: Rounded) -> str:
    """The digits as `decimal.Decimal` lays them out, with a small e."""
    digits = str(abs(rounded.mantissa))
    if abs(len(digits) + rounded.exponent - 1) > MAX_EMAX:
        raise _exponent_too_long()
    return str(Decimal((rounded.mantissa < 0, tuple(map(int, digits)), rounded.exponent))).lower()


def enclosure_text(x: arb) -> str:
    """A ball as a message shows it. flint's text of a ball always holds the ball."""
    return x.str(20) if x.is_finite() else "no finite ball"
