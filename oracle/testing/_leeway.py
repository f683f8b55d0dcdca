"""The error that rounding a call's arguments explains, which never includes a jump."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from oracle import catalogue
from oracle.certified.internal.errors import OracleError
from oracle.certified.internal.value import INFINITY, Value
from oracle.testing._edges import is_vector

_STEP = Fraction(1, 2**48)
"""Relative to an argument, it is 16 to 32 ULPs."""

_STEEPEST = 16
"""A first step that moves the truth so many times more than the second has crossed a jump."""


class RoundedArgument:
    """One value of a result, as a function of one float of the call."""

    def __init__(
        self, entry: catalogue.Entry, call: dict[str, Any], field: str, name: str, axis: int | None
    ) -> None:
        self._entry, self._call, self._field = entry, call, field
        self._name, self._axis = name, axis
        self._x: float = call[name] if axis is None else call[name][axis]

    def _truth_at(self, shift: Fraction) -> Value | None:
        """None outside the domain, and for an infinity, which would excuse any result."""
        moved: Any = Fraction(self._x) + shift
        if self._axis is not None:
            items = self._call[self._name]
            moved = [moved if axis == self._axis else x for axis, x in enumerate(items)]
        try:
            result = self._entry(self._call | {self._name: moved})
        except OracleError:
            return None
        there = dict(catalogue.values_of(result)).get(self._field)
        return None if there is INFINITY else there

    def change(self, truth: Value) -> float:
        """What the truth moves by, on its steeper side, when the argument moves by some ULPs."""
        changes = []
        for step in (-_STEP * Fraction(self._x), _STEP * Fraction(self._x)):
            near, far = self._truth_at(step), self._truth_at(2 * step)
            changes.append(min(_gap(near, truth), _STEEPEST * _gap(far, near)))
        return max(changes)

    def across_jumps(self, truth: Value) -> Iterator[Value]:
        """The truth beyond a jump that is at no double, if the argument is the one nearest to it.

        A program that holds the range 0.1 as a double cannot tell that this lag is past 1/10.
        """
        half = Fraction(math.ulp(self._x)) / 2
        for step in (-half, half):
            beyond, beside = self._truth_at(step), self._truth_at(step / 2**40)
            if beyond is not None and _gap(beside, truth) < _gap(beside, beyond):
                yield beyond


def _gap(first: Value | None, second: Value | None) -> float:
    if first is None or second is None:
        return 0.0
    try:
        return float((first - second).ball(24).abs_lower())
    except OracleError:
        return 0.0


def rounded_arguments(
    entry: catalogue.Entry, call: dict[str, Any], field: str, names: Sequence[str]
) -> list[RoundedArgument]:
    """Each float among those arguments and the items of their vectors, but 0, which is exact."""
    found = []
    for name in names:
        given: Any = call.get(name)
        items = dict(enumerate(given)) if is_vector(given) else {None: given}
        axes = [axis for axis, x in items.items() if isinstance(x, float) and x]
        found += [RoundedArgument(entry, call, field, name, axis) for axis in axes]
    return found
