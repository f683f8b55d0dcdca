"""Pairs of points, whose lags are found once for all the kernels of a model.

Over a common denominator the lags are Python's integers, which cost a tenth of what rationals do.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, repeat
from operator import add, mul
from typing import Any, TypeAlias, TypeVar

from flint import fmpq

Point: TypeAlias = tuple[fmpq, ...]
_Item = TypeVar("_Item")

_LONGEST_DENOMINATOR = 2200
"""In bits. Any doubles fit; fractions with many unrelated denominators stay as they are."""


def _common_denominator(numbers: Iterable[fmpq]) -> int | None:
    common = 1
    for denominator in {int(x.q) for x in numbers}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _LONGEST_DENOMINATOR:
            return None
    return common


class Pairs:
    """Each point of `rows` with each of `columns`, row by row.

    Without `columns`, each point of `rows` goes with those before it and with itself.
    """

    def __init__(self, rows: Sequence[Point], columns: Sequence[Point] | None = None) -> None:
        self.rows, self.columns = rows, rows if columns is None else columns
        self._is_triangle = columns is None
        self._denominator = _common_denominator(chain(*rows, *(columns or ())))
        self.unit = fmpq(1, self._denominator or 1)

    def __len__(self) -> int:
        count = len(self.rows)
        return count * (count + 1) // 2 if self._is_triangle else count * len(self.columns)

    def paired(
        self, rows: list[_Item], columns: list[_Item]
    ) -> Iterable[tuple[_Item, list[_Item]]]:
        """From one item a point: that of each row, with those of its partners."""
        if self._is_triangle:
            return ((item, columns[: i + 1]) for i, item in enumerate(rows))
        return zip(rows, repeat(columns))

    def _in_units(self, points: Sequence[Point], axis: int) -> list[Any]:
        if self._denominator is None:
            return [point[axis] for point in points]
        return [int((point[axis] * self._denominator).p) for point in points]

    @cached_property
    def lags(self) -> list[list[Any]]:
        """For each axis, the lag of each pair as a multiple of `unit`."""
        axes = (
            self.paired(self._in_units(self.rows, axis), self._in_units(self.columns, axis))
            for axis in range(len(self.rows[0]))
        )
        return [[x - y for x, partners in axis for y in partners] for axis in axes]

    @cached_property
    def squares(self) -> list[Any]:
        """The squared length of each lag, as a multiple of `unit` squared."""
        first, *others = self.lags
        found = list(map(mul, first, first))
        for lags in others:
            found = list(map(add, found, map(mul, lags, lags)))
        return found

    def quadratic_form(self, form: Sequence[Sequence[fmpq]]) -> tuple[list[Any], fmpq]:
        """hᵀ·form·h at each lag h, as multiples of a number, and that number."""
        denominator = math.lcm(*(int(entry.q) for row in form for entry in row))
        found = [0] * len(self)
        for i, row in enumerate(form):
            for j, entry in enumerate(row[: i + 1]):
                if weight := int((entry * denominator).p) * (1 if i == j else 2):
                    products = map(mul, self.lags[i], self.lags[j])
                    found = list(map(add, found, map(mul, products, repeat(weight))))
        return found, self.unit * self.unit / denominator

    def table(self, values: list[_Item]) -> list[list[_Item]]:
        """One value a pair, as a full matrix."""
        count, width = len(self.rows), len(self.columns)
        if not self._is_triangle:
            return [values[i * width : (i + 1) * width] for i in range(count)]
        lower = [values[i * (i + 1) // 2 : (i + 1) * (i + 2) // 2] for i in range(count)]
        return [row + [below[i] for below in lower[i + 1 :]] for i, row in enumerate(lower)]
