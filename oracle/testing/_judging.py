"""One floating-point result against its truth: the error, and a verdict that is proven."""

import math
import struct
from typing import NamedTuple

from flint import arb, fmpq

from oracle.certified.internal.errors import PrecisionError
from oracle.certified.internal.inputs import as_value
from oracle.certified.internal.real import Real, magnitude, to_arb
from oracle.certified.internal.ulps import unit_in_last_place
from oracle.certified.internal.value import INFINITY, Value

_BITS = 120
_RESOLUTION = arb((1, -60))


class Format(NamedTuple):
    """A binary floating-point format."""

    bits: int
    least_exponent: int

    def nearest(self, text: str) -> float:
        try:
            double = float(text)
        except ValueError:
            double = float(as_value(text))
        return self.rounded(double)

    def rounded(self, double: float) -> float:
        if self.bits == 53:
            return double
        try:
            return float(struct.unpack("<f", struct.pack("<f", double))[0])
        except OverflowError:
            return math.copysign(math.inf, double)


FLOAT64, FLOAT32 = Format(53, -1074), Format(24, -149)


class Allowance(NamedTuple):
    """`measure` is 'ulps' or 'rtol'."""

    measure: str
    size: fmpq


class Verdict(NamedTuple):
    """The errors are signed. Where `doubt` says why there is no verdict, they are NaN."""

    ulps: float
    relative: float
    passed: bool
    doubt: str = ""


_RIGHT = Verdict(0.0, 0.0, passed=True)
_INFINITELY_FAR = Verdict(math.inf, math.inf, passed=False)


def _as_double(error: Real) -> float:
    """An error whose ball is known to be narrow."""
    return 0.0 if to_arb(error).contains(0) else float(to_arb(error))


def _verdict(result: fmpq, truth: Real, form: Format, allowance: Allowance) -> Verdict | None:
    """None while the ball is too wide to measure the error or to decide on it."""
    unit = unit_in_last_place(truth, form.bits, form.least_exponent)
    if unit is None or (isinstance(truth, arb) and not truth.rad() < _RESOLUTION * unit):
        return None
    error, size = result - truth, magnitude(truth)
    # A truth that underflows is rightly given as 0.
    underflows = not result and size < fmpq(2) ** (form.least_exponent - 1)
    if underflows:
        relative = 0.0
    elif size > 0:
        relative = _as_double(error / size)
    else:
        relative = math.inf
    allowed = allowance.size * {"ulps": unit, "rtol": size}[allowance.measure]
    passed = bool(magnitude(error) <= allowed or (underflows and allowance.measure == "rtol"))
    if not (passed or magnitude(error) > allowed):
        return None
    return Verdict(_as_double(error / unit), relative, passed)


def judged(result: float, truth: Value, form: Format, allowance: Allowance) -> Verdict:
    """An infinity is right only if the truth is that infinity or overflows to it."""
    try:
        if math.isnan(result):
            return _INFINITELY_FAR
        if math.isinf(result) or truth is INFINITY:
            return _RIGHT if form.rounded(float(truth)) == result else _INFINITELY_FAR
        exact = fmpq(*result.as_integer_ratio())
        return truth._recipe.settle(
            lambda enclosure: _verdict(exact, enclosure, form, allowance), _BITS, "judge the result"
        )
    except PrecisionError as error:
        # What follows the first sentence is advice for callers in Python.
        return Verdict(math.nan, math.nan, passed=False, doubt=str(error).partition(". ")[0])
