"""`assert_close`: a comparison that is decided in proven arithmetic."""

import math
from decimal import Decimal
from typing import Any, NamedTuple

from flint import fmpq

from oracle.certified.internal.errors import DomainError, PrecisionError, shown
from oracle.certified.internal.inputs import as_value, constant, non_negative
from oracle.certified.internal.real import Real, magnitude
from oracle.certified.internal.ulps import unit_in_last_place
from oracle.certified.internal.value import INFINITY, Value, enclose, non_finite
from oracle.tables import Row
from oracle.testing._pairing import paired_elements

DEFAULT_ULPS = 4
_SHOWN_DIGITS = 20
_DECISION_BITS = 120


class _Tolerance(NamedTuple):
    ulps: fmpq | None
    rtol: fmpq
    atol: fmpq

    def admits(self, number: Real, truth: Real) -> bool | None:
        """None while the balls are too wide to tell."""
        error = magnitude(number - truth)
        allowances: list[Real | None] = [self.atol + self.rtol * magnitude(truth)]
        if self.ulps is not None:
            unit = unit_in_last_place(truth)
            allowances.append(None if unit is None else self.ulps * unit)
        if any(allowed is not None and error <= allowed for allowed in allowances):
            return True
        return False if all(a is not None and error > a for a in allowances) else None

    def __str__(self) -> str:
        named = [f"{name}={float(x):g}" for name, x in self._asdict().items() if x]
        return ", ".join(named) or ("ulps=0" if self.ulps is not None else "no error")


def _stored(row: Row) -> Value | float:
    """The row's decimal, or the sum of its two doubles if that is known more closely."""
    if not row.value.is_finite():
        return float(row.value)
    sign, digits, exponent = row.value.as_tuple()
    if math.isfinite(row.nearest) and math.log10(math.ulp(row.remainder)) < int(exponent):
        return as_value(row.nearest) + row.remainder
    return as_value(Decimal((sign, digits, 0))) * as_value(10) ** exponent


def _truth(expected: Any, name: str = "expected") -> Value | float:
    """A value, or a float for NaN and the infinities."""
    if isinstance(expected, Row):
        return _stored(expected)
    if expected is INFINITY:
        return math.inf
    special = non_finite(expected)
    if special is not None:
        return special
    return expected if isinstance(expected, Value) else constant(expected, name).value


def _ulps(number: Value | float, truth: Value | float) -> float:
    if isinstance(truth, Value):
        return truth.ulps(number)
    same = isinstance(number, float) and (
        number == truth or (math.isnan(number) and math.isnan(truth))
    )
    return 0.0 if same else math.inf


def ulp_error(actual: Any, expected: Any) -> float:
    """The distance between two numbers, in units in the last place of a double at `expected`.

    At 0 the unit is the least subnormal. NaN is 0 from NaN, an infinity is 0 from itself and from
    a number that overflows to it, and each is infinitely far from anything else.

    >>> round(ulp_error(0.1, "1/10"), 3)
    0.4
    """
    return _ulps(_truth(actual, "actual"), _truth(expected))


def _is_close(number: Value | float, truth: Value | float, tolerance: _Tolerance) -> bool:
    if not (isinstance(number, Value) and isinstance(truth, Value)):
        return _ulps(number, truth) == 0
    return truth._recipe.settle(
        lambda enclosure: tolerance.admits(enclose(number), enclosure),
        _DECISION_BITS,
        "decide whether the error is within the tolerance",
    )


def _described(truth: Value | float) -> str:
    try:
        return truth.decimal(_SHOWN_DIGITS) if isinstance(truth, Value) else repr(truth)
    except (PrecisionError, DomainError):
        return str(truth)


def _report(
    failures: list[tuple[float, tuple[int, ...], Any, Any]], count: int, tolerance: _Tolerance
) -> str:
    error, index, actual, expected = max(failures, key=lambda failure: failure[0])
    subject = f"element {list(index)}" if index else "the result"
    if isinstance(expected, Row):
        subject += f", {expected},"
    tally = f"{len(failures)} of {count} elements are out of tolerance. The worst:\n"
    return (
        f"{tally if index else ''}{subject} is off by {error:.6g} ULPs; allowed: {tolerance}\n"
        f"  got    {shown(actual)}\n"
        f"  truth  {_described(_truth(expected))}"
    )


def assert_close(
    actual: Any,
    expected: Any,
    ulps: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> None:
    """Raise AssertionError unless each number is within the tolerance of the truth.

    `actual` is a number, or nested lists, an array, a frame or a matrix of them, read by position.
    `expected` has the same shape, or is one number; its items are values, exact numbers, text forms
    or rows of a golden table. An element that is masked or missing fails.

    A number passes if it is within `ulps`, as `ulp_error` counts them, or within
    atol + rtol·abs(truth). With no tolerance given, 4 ULPs are allowed. An empty array is an
    error, since it would check nothing.

    >>> import math, oracle
    >>> assert_close(-math.expm1(-1e-9), oracle.variogram("exponential(1)", 1e-9), ulps=1)
    >>> assert_close(1 - math.exp(-1e-9), oracle.variogram("exponential(1)", 1e-9), ulps=1)
    Traceback (most recent call last):
    AssertionError: the result is off by 1.34345e+08 ULPs; allowed: ulps=1
      got    9.999999717180685e-10
      truth  9.9999999950000006245e-10
    """
    __tracebackhide__ = True
    if ulps is None and rtol is None and atol is None:
        ulps = DEFAULT_ULPS
    tolerance = _Tolerance(
        None if ulps is None else non_negative(ulps, "ulps"),
        non_negative(0 if rtol is None else rtol, "rtol"),
        non_negative(0 if atol is None else atol, "atol"),
    )
    failures, count = [], 0
    for index, item, wanted in paired_elements(actual, expected):
        truth = _truth(wanted)
        count += 1
        if item is None:
            failures.append((math.inf, index, item, wanted))
        elif not _is_close(number := _truth(item, "actual"), truth, tolerance):
            failures.append((_ulps(number, truth), index, item, wanted))
    if not count:
        raise DomainError("actual must hold at least one number, got an empty array")
    if failures:
        raise AssertionError(_report(failures, count, tolerance))
