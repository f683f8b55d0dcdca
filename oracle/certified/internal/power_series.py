"""Truncated power series as lists of coefficients.

flint cuts a series to `ctx.cap` whatever length is asked for, and reads a coefficient past the cut
as an exact 0. These wrappers set the cap and check the length of what comes back.
"""

from collections.abc import Callable, Sequence

from flint import arb, arb_poly, arb_series, fmpq, fmpq_poly

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.real import Real, is_exactly_zero, times, to_arb, total

_LONGEST_EXACT_PRODUCT = 32


def apply(function: Callable[[arb_series], arb_series], series: Sequence[Real]) -> list[Real]:
    """The coefficients of function(series), as many as the series has."""
    length = len(series)
    with WorkingPrecision(precision(), series_length=length):
        try:
            result = function(arb_series([to_arb(c) for c in series], prec=length))
        except (ValueError, ZeroDivisionError):
            raise UndecidedError from None  # A leading coefficient is not proven to be non-zero.
        if result.prec < length:
            raise UndecidedError
        return [result[k] for k in range(length)]


def padded(coefficients: Sequence[Real], length: int) -> list[Real]:
    """A polynomial as a series of the given length."""
    return [*coefficients[:length], *[fmpq(0)] * (length - len(coefficients))]


def product(first: Sequence[Real], second: Sequence[Real]) -> list[Real]:
    """The product, as long as the shorter factor. A short one stays rational where it can."""
    length = min(len(first), len(second))
    if length <= _LONGEST_EXACT_PRODUCT:
        return [total(map(times, first, reversed(second[: n + 1]))) for n in range(length)]
    left, right = (arb_poly([to_arb(c) for c in series[:length]]) for series in (first, second))
    return padded((left * right).coeffs(), length)


def exponential(rate: Real, length: int) -> list[Real]:
    """The series of exp(rate · t)."""
    coefficients: list[Real] = [fmpq(1)]
    for k in range(1, length):
        coefficients.append(coefficients[-1] * rate / k)
    return coefficients[:length]


def derivative(series: Sequence[Real], order: int = 1) -> list[Real]:
    for _ in range(order):
        series = [k * c for k, c in enumerate(series) if k]
    return list(series)


def evaluate(coefficients: Sequence[Real], x: Real) -> Real:
    result: Real = fmpq(0)
    for c in reversed(coefficients):
        result = c if is_exactly_zero(result) else result * x + c
    return result


def shifted(coefficients: Sequence[Real], origin: Real) -> list[Real]:
    """The coefficients of the polynomial p(origin + t), rational if all the numbers are."""
    if is_exactly_zero(origin):
        return list(coefficients)
    exact = [c for c in coefficients if isinstance(c, fmpq)]
    if isinstance(origin, fmpq) and len(exact) == len(coefficients):
        return padded(fmpq_poly(exact)(fmpq_poly([origin, 1])).coeffs(), len(exact))
    moved = arb_poly([to_arb(c) for c in coefficients])(arb_poly([to_arb(origin), arb(1)]))
    return padded(moved.coeffs(), len(coefficients))
