"""The pairs of samples in each class of distance, decided in whole numbers."""

import math
import sys
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import repeat
from operator import add, mul, sub
from typing import Any, NamedTuple

from flint import fmpq

from oracle.fluctuations._directions import Cone, LagFilter
from oracle.supports.internal import Vector

_INDEX_BITS = 16


def in_whole_numbers(numbers: Sequence[fmpq]) -> tuple[list[int], int]:
    """The numerators over the common denominator, and that denominator."""
    unit = math.lcm(*(int(x.q) for x in numbers))
    return [int(x.p) * (unit // int(x.q)) for x in numbers], unit


class SamplePairs(NamedTuple):
    """The two samples of each pair, by their indices."""

    firsts: Sequence[int]
    seconds: Sequence[int]

    @property
    def size(self) -> int:
        return len(self.firsts)

    def differences(self, numbers: Sequence[Any]) -> list[Any]:
        return [numbers[i] - numbers[j] for i, j in zip(self.firsts, self.seconds, strict=True)]


class _SquaredLags:
    """‖x‖² + ‖y‖² - 2⟨x, y⟩ from one place to many, for whole coordinates of 0 or more.

    Where the squares fit in machine words, the words of a row are the digits of one long number,
    and a few operations on that give them all.
    """

    def __init__(self, axes: Sequence[list[int]]) -> None:
        self._axes = axes
        self._norms = [sum(x * x for x in place) for place in zip(*axes, strict=True)]
        self._words: list[array[int]] | None = None
        if sum(max(axis) ** 2 for axis in axes) < 1 << 64:
            ones = [1] * len(self._norms)
            self._words = [array("Q", column) for column in (self._norms, ones, *axes)]

    def to_earlier(self, row: int, start: int) -> Iterable[int]:
        factors = [1, self._norms[row], *(-2 * axis[row] for axis in self._axes)]
        if self._words is not None:
            columns = (int.from_bytes(words[start:row], sys.byteorder) for words in self._words)
            packed: int = sum(map(mul, factors, columns))
            return array("Q", packed.to_bytes(8 * (row - start), sys.byteorder))
        squares = map(add, self._norms[start:row], repeat(self._norms[row]))
        for axis, factor in zip(self._axes, factors[2:], strict=True):
            squares = map(add, squares, map(mul, axis[start:row], repeat(factor)))
        return squares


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

    def _rows(self) -> Iterator[tuple[int, list[int], Iterable[int]]]:
        """Each sample, the earlier ones that may be within the last edge, and the squared lags."""
        longest = max(self.axes, key=max)
        order = sorted(range(len(longest)), key=longest.__getitem__)
        along = [longest[i] for i in order]
        axes = [[axis[i] for i in order] for axis in self.axes]
        squares = _SquaredLags(axes)
        reach = math.isqrt(self._least_squares[-1])
        for row, sample in enumerate(order):
            start = bisect_left(along, along[row] - reach)
            yield sample, order[start:row], squares.to_earlier(row, start)

    @cached_property
    def classes(self) -> list[SamplePairs]:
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
        return [SamplePairs(indices[0::2], indices[1::2]) for indices in halves]

    def squared_lags(self, pairs: SamplePairs) -> list[int]:
        """In the square of the unit."""
        squares = [0] * pairs.size
        for axis in self.axes:
            squares = [s + d * d for s, d in zip(squares, pairs.differences(axis), strict=True)]
        return squares
