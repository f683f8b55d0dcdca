"""Which constants of a list are proven equal."""

from collections.abc import Hashable, Sequence

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.real import to_arb


def first_equals(numbers: Sequence[Constant]) -> list[int]:
    """For each, the index of an earlier one that is proven equal to it, or else its own.

    Irrational constants all have one hash, so a set of them would take a quadratic time.
    """
    near: dict[Hashable, list[int]] = {}
    found = []
    for index, number in enumerate(numbers):
        with WorkingPrecision(128):
            key = float(to_arb(number.real())) if number.rational is None else number.rational
        earlier = near.setdefault(key, [])
        found.append(next((k for k in earlier if numbers[k] == number), index))
        if found[-1] == index:
            earlier.append(index)
    return found
