"""The distance from a number to the truth, in units in the last place of a double."""

import math
import sys

from flint import arb, fmpq

from oracle.certified.internal.real import Real, magnitude, to_arb
from oracle.certified.internal.rounding import round_double

_RESOLUTION = arb((1, -60))


def _spacing(double: float) -> float:
    return math.ulp(min(abs(double), sys.float_info.max))


def unit_in_last_place(truth: Real) -> fmpq | None:
    """`math.ulp` of the double nearest to the truth, or None if the ball is too wide to tell."""
    if isinstance(truth, fmpq):
        ends = [round_double(truth)]
    else:
        ends = [round_double(truth.abs_lower()), round_double(truth.abs_upper())]
    spacings = {None if end is None else _spacing(end) for end in ends}
    spacing = spacings.pop()
    return None if spacings or spacing is None else fmpq(*spacing.as_integer_ratio())


def ulps_between(number: Real, truth: Real) -> float | None:
    """abs(number - truth) in ULPs of the truth, to 2^-60 of a ULP or of itself."""
    unit = unit_in_last_place(truth)
    if unit is None:
        return None
    error = magnitude(number - truth) / unit
    if isinstance(error, fmpq):
        return round_double(error)
    if error.is_finite() and error.rad() < _RESOLUTION * to_arb(error).abs_lower().max(1):
        return 0.0 if error.contains(0) else float(error)
    return None
