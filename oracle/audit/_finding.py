"""What a check found, and the verdict on it."""

import math
from dataclasses import dataclass

from oracle.audit._check import Check

ROUNDING = 2.0**-53
_NOISE = 1e-13
_ROUNDINGS_OF_INPUT = 32
INPUT_ERROR = _ROUNDINGS_OF_INPUT * ROUNDING
VERDICTS = {
    "accurate": f"within {_NOISE} of the truth",
    "condition": f"within {_ROUNDINGS_OF_INPUT} roundings times the condition number: a hard input",
    "convention": "the library does not aim at this number, and the report says why",
    "discretisation": "within what the library's stated approximation accounts for",
    "cancellation": "accurate beside the sill, but the small result has lost its own digits",
    "loss": "more error than any of these explains",
    "failure": "an exception, a NaN or an infinity, where the truth is finite",
}
"""From the best to the worst."""


@dataclass(frozen=True)
class Point:
    """One measurement.

    `error` is (got - truth)/abs(truth), or NaN if `failure` says why there is no number. A truth
    below the least normal double counts as that size, and to miss an exact 0 is an infinite error.
    `envelope` is the error that rounding and the condition number explain. Whatever a failure left
    unknown is NaN.
    """

    argument: float
    got: float
    truth: float
    error: float
    envelope: float
    verdict: str
    failure: str = ""


def envelope_of(condition: float) -> float:
    return _NOISE + INPUT_ERROR * condition


def verdict_on(check: Check, error: float, envelope: float, miss: float) -> str:
    """`error` is relative, and `miss` is the same error as a difference."""
    size = abs(error)
    if size <= _NOISE:
        return "accurate"
    if size <= envelope and math.isfinite(size):
        return "condition"
    if check.convention:
        return "convention"
    if math.isnan(size):
        return "failure"
    if size <= check.discretisation:
        return "discretisation"
    return "cancellation" if abs(miss) < _NOISE * check.scale else "loss"


def _badness(point: Point) -> tuple[int, float]:
    return list(VERDICTS).index(point.verdict), math.inf if point.failure else abs(point.error)


@dataclass(frozen=True)
class Finding:
    """A check and its measurements, in the order of the argument."""

    check: Check
    points: tuple[Point, ...]

    @property
    def worst(self) -> Point:
        """The point with the largest error among those with the worst verdict."""
        return max(self.points, key=_badness)

    @property
    def verdict(self) -> str:
        return self.worst.verdict

    @property
    def script(self) -> str:
        """The lines that reproduce the worst point."""
        return self.check.script(self.worst.argument)
