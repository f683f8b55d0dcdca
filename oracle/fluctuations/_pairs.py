"""The pairs of samples in each class of distance, decided in whole numbers."""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from operator import add, mul, sub
from typing import Any, NamedTuple

from flint import fmpq

from oracle.fluctuations._directions import Cone, LagFilter
from oracle.supports._support import Vector

_INDEX_BITS = 16


def in_whole_numbers(numbers: Sequence[fmpq]) -> tuple[list[int], int]:
    """The numerators over the common denominator, and that denominator."""
    unit = math.lcm(*(int(x.q) for x in numbers))
    return [int(x.p) * (unit // int(x.q)) for x in numbers], unit


class Pairs(NamedTuple):
    """The two samples of each pair, by their indices."""

    firsts: Sequence[int]
    seconds: Sequence[int]

    @property
    def size(self) -> int:
        return len(self.firsts)

    def differences(self, numbers: Sequence[Any]) -> Iterator[Any]:
        number = numbers.__getitem__
        return map(sub, map(number, self.firsts), map(number, self.seconds))


class PairClasses:
    """The classes between the edges. `axes` holds the coordinates times `unit`."""

    def __init__(
        self, places: Sequence[Vector], edges: Sequence[fmpq], closed_right: bool, cone: Cone | None
    ) -> None:
        dimension = len(places[0])
        whole, self.unit = in_whole_numbers([x for place in places for x in place])
        axes = [whole[k::dimension] for k in range(dimension)]
        # Python is quickest on small numbers, and map coordinates are far from their origin.
        self.axes = [list(map(sub, axis, repeat(min(axis)))) for axis in axes]
        squares = [(edge * self.unit) ** 2 for edge in edges]
        self._least_squares = [int(x.floor() + 1 if closed_right else x.ceil()) for x in squares]
        self._cone = cone

    def _rows(self) -> Iterator[tuple[int, list[int], Iterator[int]]]:
        """Each sample, the earlier ones that may be within the last edge, and the squared lags."""
        longest = max(self.axes, key=max)
        order = sorted(range(len(longest)), key=longest.__getitem__)
        along = [longest[i] for i in order]
        axes = [[axis[i] for i in order] for axis in self.axes]
        norms = [sum(x * x for x in place) for place in zip(*axes, strict=True)]
        reach = math.isqrt(self._least_squares[-1])
        for row, sample in enumerate(order):
            near = slice(bisect_left(along, along[row] - reach), row)
            squares = map(add, norms[near], repeat(norms[row]))
            for axis in axes:
                squares = map(sub, squares, map(mul, axis[near], repeat(2 * axis[row])))
            yield sample, order[near], squares

    @cached_property
    def classes(self) -> list[Pairs]:
        bounds = self._least_squares
        lowest, highest = bounds[0], bounds[-1]
        # A pair takes four bytes, since there may be twelve million of them.
        codes = [array("I") for _ in bounds]
        appends = [held.append for held in codes]
        lags = None if self._cone is None else LagFilter(self._cone, self.axes, self.unit)
        for sample, others, squares in self._rows():
            high = sample << _INDEX_BITS
            for other, square in zip(others, squares, strict=True):
                if lowest <= square < highest and (not lags or lags.keeps(sample, other, square)):
                    appends[bisect_right(bounds, square)](high | other)
        halves = (array("H", held.tobytes()) for held in codes[1:])
        return [Pairs(indices[0::2], indices[1::2]) for indices in halves]

    def squared_lags(self, pairs: Pairs) -> list[int]:
        """In the square of the unit."""
        squares = [0] * pairs.size
        for axis in self.axes:
            squares = [s + d * d for s, d in zip(squares, pairs.differences(axis), strict=True)]
        return squares
