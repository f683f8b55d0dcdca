"""The distance from a number to the truth, in units in the last place of a double."""

import math
import sys

from flint import arb, fmpq

from oracle.certified.internal.real import Real, magnitude, to_arb
from oracle.certified.internal.rounding import round_double

_RESOLUTION = arb((1, -60))


def unit_in_last_place(truth: Real, bits: int = 53, least_exponent: int = -1074) -> fmpq | None:
    """That of a binary format at the truth's nearest double, or None if the ball is too wide."""
    ends = [truth] if isinstance(truth, fmpq) else [truth.abs_lower(), truth.abs_upper()]
    exponents = set()
    for end in map(round_double, ends):
        if end is None:
            return None
        last = math.frexp(min(abs(end), sys.float_info.max))[1] - bits if end else least_exponent
        exponents.add(max(last, least_exponent))
    return fmpq(2) ** exponents.pop() if len(exponents) == 1 else None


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
