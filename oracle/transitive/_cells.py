"""Functions that are constant on each cell of an array and 0 outside it."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from flint import fmpq

from oracle.certified._containers import plain
from oracle.certified._errors import DomainError, shown
from oracle.certified._grammar import parse
from oracle.certified._inputs import (
    MatrixLike,
    exact_number,
    is_absent,
    is_list,
    length_of,
    require_readable,
)
from oracle.certified._real import ONE, ZERO
from oracle.supports._support import Vector

ArrayLike: TypeAlias = MatrixLike | Any
Index: TypeAlias = tuple[int, ...]

MAX_ARRAY_CELLS = 1_000_000


def _entries(
    given: Any, name: str, depth: int, lengths: dict[int, int]
) -> Iterator[tuple[Index, fmpq]]:
    """`lengths` holds that of the first list at each depth."""
    if not is_list(given):
        if depth:
            raise DomainError(
                f"{name} must be a list, one level an axis of mesh, got {shown(given)}"
            )
        yield (), exact_number(int(given) if isinstance(given, bool) else given, name)
        return
    if not depth or not length_of(given):
        raise DomainError(
            f"{name} must be {'a list that is not empty' if depth else 'a number'}, with one "
            f"level of lists for each axis of mesh, got {shown(given)}"
        )
    if lengths.setdefault(depth, length_of(given)) != length_of(given):
        raise DomainError(
            f"{name} must have {lengths[depth]} items, since rows of one length make an array, "
            f"got {shown(given)}"
        )
    for i, item in enumerate(given):
        for index, value in _entries(item, f"{name}[{i}]", depth - 1, lengths):
            yield (i, *index), value


class Cells:
    def __init__(self, values: dict[Index, fmpq], mesh: Vector) -> None:
        self.values, self.mesh = values, mesh

    @staticmethod
    def read(given: object, name: str, mesh: Vector) -> "Cells":
        nested = parse(given, name) if isinstance(given, str) else given
        require_readable(nested, name, MAX_ARRAY_CELLS)
        rows = plain(nested, name, MAX_ARRAY_CELLS)
        rows = rows if is_list(rows) else [rows]
        return Cells(dict(_entries(rows, name, len(mesh), {})), mesh)

    def partner(self, given: object, name: str, default: "Cells") -> "Cells":
        return default if is_absent(given) else Cells.read(given, name, self.mesh)

    @property
    def shape(self) -> Index:
        return tuple(max(axis) + 1 for axis in zip(*self.values, strict=True))

    def mapped(self, function: Callable[[fmpq], fmpq]) -> "Cells":
        return Cells({index: function(x) for index, x in self.values.items()}, self.mesh)

    def field(self, given: object) -> "Cells":
        """The indicator of the field in which the function lives: the whole array by default."""
        field = self.partner(given, "field", self.mapped(lambda _: ONE))
        if not set(field.values.values()) <= {ZERO, ONE} or not field.integral():
            raise DomainError(f"field must hold 0 and 1, with at least one 1, got {shown(given)}")
        self.require_within(field, "cells")
        return field

    def require_within(self, field: "Cells", name: str) -> None:
        for index, value in self.values.items():
            if value and not field.values.get(index):
                raise DomainError(
                    f"{name} must be 0 outside the field, got {value} at the index {list(index)}"
                )

    def integral(self) -> fmpq:
        return math.prod(self.mesh, start=sum(self.values.values(), ZERO))

    def correlation(self, other: "Cells", shift: Index) -> fmpq:
        """Σ f(k)·g(k + shift)."""
        moved = ((tuple(map(int.__add__, k, shift)), x) for k, x in self.values.items() if x)
        return sum((x * other.values[k] for k, x in moved if k in other.values), ZERO)

    def overlap(self, other: "Cells", lag: Vector) -> fmpq:
        """∫ f(x)·g(x + lag) dx, which is multilinear between whole shifts."""
        laws = [interpolation(h / a) for h, a in zip(lag, self.mesh, strict=True)]
        return self.under(other, laws)

    def under(self, other: "Cells", laws: list[dict[int, fmpq]]) -> fmpq:
        """The volume of a cell times the correlations, weighted by a law of shifts on each axis."""
        result = ZERO
        for choice in itertools.product(*(law.items() for law in laws)):
            shift, weights = zip(*choice, strict=True)
            result += math.prod(weights, start=self.correlation(other, shift))
        return math.prod(self.mesh, start=result)

    def covariogram(self, other: "Cells", lag: Vector) -> fmpq:
        there = self.overlap(other, lag)
        return there if other is self else (there + other.overlap(self, lag)) / 2


def interpolation(place: fmpq) -> dict[int, fmpq]:
    below = int(place.floor())
    return {k: w for k, w in ((below, below + 1 - place), (below + 1, place - below)) if w}
