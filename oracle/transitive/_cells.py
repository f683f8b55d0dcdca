"""Functions that are constant on each cell of an array and 0 outside it."""

import itertools
import math
from collections.abc import Callable, Iterable
from functools import cached_property
from operator import add, mul
from typing import Any, TypeAlias

from flint import fmpq

from oracle.certified.internal.containers import plain
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import (
    MatrixLike,
    exact_number,
    is_absent,
    is_list,
    length_of,
    require_readable,
)
from oracle.certified.internal.real import ONE, ZERO
from oracle.supports.internal import Vector

ArrayLike: TypeAlias = MatrixLike | Any
Index: TypeAlias = tuple[int, ...]

MAX_ARRAY_CELLS = 1_000_000


def _number(given: object, name: str) -> fmpq:
    if is_list(given):
        raise DomainError(
            f"{name} must be a number, with one level of lists for each axis of mesh, got "
            f"{shown(given)}"
        )
    return exact_number(int(given) if isinstance(given, bool) else given, name)


def _entries(given: Any, name: str, shape: list[int], level: int, depth: int) -> list[fmpq]:
    """Row by row. `shape` gains the length of the first list at each level."""
    if not is_list(given) or not length_of(given):
        raise DomainError(
            f"{name} must be a list that is not empty, with one level of lists for each axis of "
            f"mesh, got {shown(given)}"
        )
    shape += [length_of(given)] * (level == len(shape))
    if shape[level] != length_of(given):
        raise DomainError(
            f"{name} must have {shape[level]} items, since rows of one length make an array, "
            f"got {shown(given)}"
        )
    if level + 1 < depth:
        rows = (_entries(x, f"{name}[{i}]", shape, level + 1, depth) for i, x in enumerate(given))
        return list(itertools.chain(*rows))
    if set(map(type, given)) <= {int, bool, float}:
        # An image has few distinct values, and each is read once.
        places = dict(zip(given[::-1], reversed(range(len(given))), strict=True))
        known = {x: _number(x, f"{name}[{places[x]}]") for x in dict.fromkeys(given)}
        return list(map(known.__getitem__, given))
    return [_number(x, f"{name}[{i}]") for i, x in enumerate(given)]


class Cells:
    """`entries` run row by row."""

    def __init__(self, entries: list[fmpq], shape: Index, mesh: Vector) -> None:
        self.entries, self.shape, self.mesh = entries, shape, mesh

    @staticmethod
    def read(given: object, name: str, mesh: Vector) -> "Cells":
        nested = parse(given, name) if isinstance(given, str) else given
        require_readable(nested, name, MAX_ARRAY_CELLS)
        rows, shape = plain(nested, name, MAX_ARRAY_CELLS), list[int]()
        entries = _entries(rows if is_list(rows) else [rows], name, shape, 0, len(mesh))
        return Cells(entries, tuple(shape), mesh)

    @cached_property
    def values(self) -> dict[Index, fmpq]:
        return dict(zip(itertools.product(*map(range, self.shape)), self.entries, strict=True))

    def partner(self, given: object, name: str, default: "Cells") -> "Cells":
        return default if is_absent(given) else Cells.read(given, name, self.mesh)

    def mapped(self, function: Callable[[fmpq], fmpq]) -> "Cells":
        return Cells([*map(function, self.entries)], self.shape, self.mesh)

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
        return math.prod(self.mesh, start=sum(self.entries, ZERO))

    def _start(self, index: Iterable[int]) -> int:
        place = 0
        for length, i in zip(self.shape, index, strict=True):
            place = place * length + i
        return place

    def correlation(self, other: "Cells", shift: Index) -> fmpq:
        """Σ f(k)·g(k + shift)."""
        sides = zip(self.shape, other.shape, shift, strict=True)
        *outer, last = (range(max(0, -s), min(m, n - s)) for m, n, s in sides)
        result = ZERO
        for index in itertools.product(*outer, last[:1]):
            here, there = self._start(index), other._start(map(add, index, shift))
            rows = self.entries[here : here + len(last)], other.entries[there : there + len(last)]
            result = sum(map(mul, *rows), result)
        return result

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
