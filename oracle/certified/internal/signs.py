"""The total variation of a smooth function on [0, 1], from proven signs of its slope."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from flint import arb, fmpq

from oracle.certified.internal import power_series
from oracle.certified.internal.context import WorkingPrecision, precision, series_precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    either,
    error_ball,
    magnitude,
    negligible,
    size_in_bits,
    to_arb,
    total,
)

_INTERVALS_A_BIT = 20
_SEARCH_BITS = 128
_LONGEST_MODEL = 40


class Expandable(Protocol):
    def taylor(self, u: Real, length: int) -> list[Real]:
        """Taylor coefficients that hold for every point of u, which may be a wide ball."""


class _Stretch(NamedTuple):
    """An interval on which the function is monotone, or else varies by `bound` at most."""

    end: fmpq
    sign: int
    bound: Real = ZERO


def _sign(x: Real | None) -> int:
    return 0 if x is None else 1 if x >= 0 else -1 if x <= 0 else 0


def _slope_and_bend(function: Expandable, low: fmpq, high: fmpq, failures: int) -> tuple[arb, arb]:
    """Enclosures of f' and f''. A Taylor model keeps them tight where terms cancel."""
    length = min(8 + 2 * failures, _LONGEST_MODEL)
    try:
        model = function.taylor((low + high) / 2, length)
        model.append(function.taylor(either(low, high), length + 1)[length])
    except UndecidedError:
        return arb.nan(), arb.nan()
    offset = error_ball((high - low) / 2)
    slope, bend = (
        to_arb(power_series.evaluate(power_series.derivative(model, n), offset)) for n in (1, 2)
    )
    return slope, bend


def _around_root(function: Expandable, low: fmpq, high: fmpq, bend: arb) -> list[_Stretch] | None:
    """The stretches of an interval on which f' is strictly monotone."""
    first, last = (function.taylor(u, 2)[1] for u in (low, high))
    rising = _sign(bend)
    if rising * first >= 0:
        return [_Stretch(high, rising)]
    if rising * last <= 0:
        return [_Stretch(high, -rising)]
    left, right = low, high
    # Interval Newton. What it cuts off on either side has the sign that f' has on that side.
    while True:
        width, centre = right - left, (left + right) / 2
        local = 2 * to_arb(function.taylor(either(left, right), 3)[2])
        root = centre - to_arb(function.taylor(centre, 2)[1]) / (local if abs(local) > 0 else bend)
        if not root.is_finite():
            return None
        left, right = max(left, root.lower().fmpq()), min(right, root.upper().fmpq())
        if not 0 < right - left < width * fmpq(3, 4):
            break
    if not 0 <= right - left < (high - low) / 2 ** (precision() // 3):
        return None
    slope = magnitude(function.taylor(left, 2)[1]) + abs(bend) * (right - left)
    return [
        _Stretch(left, -rising),
        _Stretch(right, 0, slope * (right - left)),
        _Stretch(high, rising),
    ]


def _stretches(
    function: Expandable, slope_at_end: Callable[[arb], Real | None] | None
) -> Iterator[_Stretch]:
    full = series_precision()
    scale = total(magnitude(function.taylor(u, 1)[0]) for u in (ZERO, fmpq(1, 3), ONE))
    tolerance = negligible(scale) * arb((1, full // 4))
    pending = [(ZERO, ONE, 0)]
    for _ in range(_INTERVALS_A_BIT * full):
        low, high, failures = pending.pop()
        place = max(0, size_in_bits(high) - size_in_bits(high - low))
        found: list[_Stretch] | None = None
        # A sign needs few bits, unless the interval is small or the search is going badly.
        with WorkingPrecision(min(full, _SEARCH_BITS + 16 * place)):
            slope, bend = _slope_and_bend(function, low, high, min(failures, place))
            sign = _sign(slope)
            if not sign and high == 1 and slope_at_end is not None:
                sign = _sign(slope_at_end(either(low, high)))
        if sign:
            found = [_Stretch(high, sign)]
        elif magnitude(slope) * (high - low) < tolerance:
            found = [_Stretch(high, 0, magnitude(slope) * (high - low))]
        elif abs(bend) > 0:
            found = _around_root(function, low, high, bend)
        if found is None:
            if place > full:
                break
            middle = (low + high) / 2
            pending += [(middle, high, failures + 1), (low, middle, failures + 1)]
        else:
            yield from found
            if not pending:
                return
    raise UndecidedError


def total_variation(
    function: Expandable, slope_at_end: Callable[[arb], Real | None] | None = None
) -> Real:
    """∫ abs(f') over [0, 1].

    If f' is singular at 1, `slope_at_end` gives a positive multiple of it on an interval that
    ends there.
    """
    runs: list[_Stretch] = []
    for stretch in _stretches(function, slope_at_end):
        if runs and stretch.sign == runs[-1].sign:
            runs[-1] = stretch._replace(bound=stretch.bound + runs[-1].bound)
        else:
            runs.append(stretch)
    values = [function.taylor(u, 1)[0] for u in (ZERO, *(run.end for run in runs))]
    return total(
        run.sign * (after - before) if run.sign else error_ball(run.bound)
        for run, before, after in zip(runs, values, values[1:], strict=False)
    )
