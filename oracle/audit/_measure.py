"""Running a check's lines, and measuring what they give."""

import io
import math
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from flint import arb

from oracle.audit._check import Check
from oracle.audit._finding import INPUT_ERROR, Finding, Point, envelope_of, verdict_on
from oracle.certified.internal.containers import plain
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, PrecisionError, shown
from oracle.certified.internal.value import Value

_BITS = 80
_LEAST_NORMAL = arb(sys.float_info.min)
FOREIGN_ERRORS = Exception, SystemExit


def one_line(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


@contextmanager
def quietly() -> Iterator[None]:
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        yield


def _prepared(check: Check, value: float) -> dict[str, Any]:
    names: dict[str, Any] = {}
    exec(check._preparation(value), names)
    return names


def _true_ball(check: Check, names: dict[str, Any]) -> arb:
    truth = names["truth"] = eval(check.truth, names)
    if not isinstance(truth, Value):
        raise DomainError(f"truth must give a Value, got {shown(truth)}")
    ball = truth.ball(_BITS)
    if not ball.rad() * 2**64 < ball.abs_lower().max(_LEAST_NORMAL):
        raise PrecisionError(f"the truth is only known to lie in {ball.str(5)}")
    return ball


def _relative(number: arb, truth: arb) -> float:
    with WorkingPrecision(2 * _BITS):
        return float((number - truth.mid()) / abs(truth.mid()).max(_LEAST_NORMAL))


def _condition(check: Check, value: float, names: dict[str, Any], truth: arb) -> float:
    if check.condition:
        return abs(float(eval(check.condition, names)))
    if isinstance(value, int) or not value:
        return 0  # It was never rounded.
    # The step is as long as the envelope allows for, so that a jump is not multiplied by it.
    step = math.copysign(max(abs(value) * INPUT_ERROR, math.ulp(value)), value)
    for neighbour in (value - step, value + step):
        with suppress(*FOREIGN_ERRORS):  # The value may be at an end of the domain.
            moved = _true_ball(check, _prepared(check, neighbour))
            return abs(_relative(moved, truth) * (value / (neighbour - value)))
    return 0


def _library_result(check: Check, names: dict[str, Any]) -> tuple[float, str]:
    """The number, and why it is none if so."""
    try:
        result = plain(eval(check.call, names), "the result")
        while isinstance(result, list) and len(result) == 1:
            result = result[0]
        # NumPy's float() would drop an imaginary part. A masked number is None by now.
        got = float(result.item() if hasattr(result, "item") else result)
    except FOREIGN_ERRORS as error:
        return math.nan, one_line(error)
    return got, "" if math.isfinite(got) else str(got)


def _point(check: Check, value: float) -> Point:
    nan = math.nan
    try:
        names = _prepared(check, value)
    except ImportError:
        raise
    except FOREIGN_ERRORS as error:
        return Point(value, nan, nan, nan, nan, verdict_on(check, nan, nan, nan), one_line(error))
    got, failure = _library_result(check, names)
    try:
        ball = _true_ball(check, names)
        envelope = envelope_of(_condition(check, value, names, ball))
    except FOREIGN_ERRORS as error:
        raise DomainError(
            f"the check {shown(check.name)} has no truth or condition at "
            f"{check.argument} = {value!r}: {one_line(error)}"
        ) from error
    truth = float(ball)
    if math.isinf(truth) and got == truth:
        return Point(value, got, truth, 0, envelope, "accurate")
    gap = nan if failure else _relative(arb(got), ball)
    if ball.is_zero() and got:
        gap *= math.inf
    verdict = verdict_on(check, gap, envelope, got - truth)
    return Point(value, got, truth, gap, envelope, verdict, failure)


def measured(check: Check) -> Finding:
    with quietly():
        return Finding(check, tuple(_point(check, value) for value in check.values))
