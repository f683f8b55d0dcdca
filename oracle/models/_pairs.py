"""Pairs of points, whose lags are found once for all the kernels of a model."""

from collections.abc import Sequence
from functools import cached_property
from operator import sub
from typing import TypeAlias, TypeVar

from flint import fmpq

Point: TypeAlias = tuple[fmpq, ...]
_Item = TypeVar("_Item")


class Pairs:
    """Each point of `rows` with each of `columns`, row by row.

    Without `columns`, each point of `rows` goes with those before it and with itself.
    """

    def __init__(self, rows: Sequence[Point], columns: Sequence[Point] | None = None) -> None:
        self._rows, self._columns = rows, columns

    @cached_property
    def ends(self) -> list[tuple[Point, Point]]:
        if self._columns is None:
            return [(x, y) for i, x in enumerate(self._rows) for y in self._rows[: i + 1]]
        return [(x, y) for x in self._rows for y in self._columns]

    @cached_property
    def lags(self) -> list[Point]:
        return [tuple(map(sub, x, y)) for x, y in self.ends]

    def table(self, values: list[_Item]) -> list[list[_Item]]:
        """One value a pair, as a full matrix."""
        count = len(self._rows)
        if self._columns is not None:
            width = len(self._columns)
            return [values[i * width : (i + 1) * width] for i in range(count)]
        lower = [values[i * (i + 1) // 2 : (i + 1) * (i + 2) // 2] for i in range(count)]
        return [[*row, *(below[i] for below in lower[i + 1 :])] for i, row in enumerate(lower)]
