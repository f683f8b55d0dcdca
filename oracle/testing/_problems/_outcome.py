"""What a program made of one problem."""

import copy
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from oracle.certified.internal.errors import shown
from oracle.testing._problems._problem import Answer, KrigingProblem, Outputs
from oracle.testing._problems._structure import Doubles

Program: TypeAlias = Callable[[KrigingProblem], Any]
MOST_DIGITS = 16


@dataclass(frozen=True, eq=False)
class KrigingOutcome:
    """`results` are the program's, or None if it gave none; `trouble` then says why."""

    problem: KrigingProblem
    answer: Answer = field(repr=False)
    results: Outputs | None = None
    trouble: str | None = None
    exception: Exception | None = field(default=None, repr=False)

    @property
    def judged(self) -> bool:
        """Whether doubles can answer this problem at all."""
        return bool(np.isfinite(self.answer.tolerance).any())

    @cached_property
    def _errors(self) -> Doubles:
        """Infinite for a result that is missing or not finite."""
        results = np.nan if self.results is None else np.array(self.results)
        with np.errstate(all="ignore"):
            errors = np.abs(results - np.array(self.answer.expected))
        return np.where(np.isfinite(errors), errors, np.inf)

    @cached_property
    def _excesses(self) -> Doubles:
        tolerance = np.array(self.answer.tolerance)
        with np.errstate(all="ignore"):
            ratios = self._errors / tolerance
        return np.where(np.isfinite(tolerance) & (self._errors > 0), ratios, 0)

    @property
    def excess(self) -> float:
        """The largest ratio of an error to its tolerance."""
        return float(self._excesses.max())

    @property
    def passed(self) -> bool:
        """Whether no output that is judged is past its tolerance."""
        return self.excess <= 1

    @property
    def digits(self) -> tuple[float, float]:
        """The fewest right digits of an estimate, and of a variance, from 0 to 16.

        An answer that is exactly 0 counts its digits from the largest answer of its kind.
        """
        sizes = np.abs(self.answer.expected)
        largest = sizes.max(axis=1, keepdims=True)
        sizes = np.where(sizes > 0, sizes, np.where(largest > 0, largest, 1))
        with np.errstate(all="ignore"):
            worst = np.clip(-np.log10((self._errors / sizes).max(axis=1)), 0, MOST_DIGITS)
        return abs(float(worst[0])), abs(float(worst[1]))

    @property
    def complaint(self) -> str | None:
        """What is most wrong, or None if it passed."""
        if self.passed:
            return None
        if self.results is None:
            return self.trouble
        kind, target = divmod(int(self._excesses.argmax()), len(self.problem.targets))
        result, truth, tolerance = (float(x[kind][target]) for x in (self.results, *self.answer))
        return (
            f"the {Outputs._fields[kind]} at target {target} is {result!r}, and should be "
            f"{truth!r} to within {tolerance:.2g}"
        )


def _read_outputs(returned: Any, count: int) -> Outputs | None:
    """A masked item is a missing one, and an imaginary part is no rounding error."""
    try:
        columns = [np.ma.asarray(column) for column in returned]
        if any(np.iscomplexobj(x) or x.dtype.kind in "USb" for x in columns):
            return None
        arrays = [np.array(np.ma.filled(x.astype(np.float64), np.nan)) for x in columns]
    except (TypeError, ValueError):
        return None
    if len(arrays) != 2 or any(x.size != count or max(x.shape, default=1) != count for x in arrays):
        return None
    return Outputs(*(x.ravel() for x in arrays))


def outcome_of(function: Program, problem: KrigingProblem, rule: str | None) -> KrigingOutcome:
    answer, count = problem.answer(rule), len(problem.targets)
    try:
        # The hard problems are meant to draw warnings, which pytest may turn into exceptions.
        with warnings.catch_warnings(action="ignore"):
            # A program that changes an array in place must not change the question with it.
            returned = function(copy.deepcopy(problem))
    except Exception as error:
        trouble = f"it raised {type(error).__name__}: {error}"
        return KrigingOutcome(problem, answer, trouble=trouble, exception=error)
    if results := _read_outputs(returned, count):
        return KrigingOutcome(problem, answer, results)
    wanted = f"the estimates and the variances, two real arrays of the shape ({count},)"
    trouble = f"it must return {wanted}, and returned {shown(returned)}"
    return KrigingOutcome(problem, answer, trouble=trouble)
