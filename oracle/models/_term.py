"""One term of a model."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import add
from typing import Any, TypeAlias

from flint import arb, fmpq

from oracle.certified._constant import FUNCTIONS, UNIT, Constant
from oracle.certified._errors import DomainError, LimitError
from oracle.certified._real import Real, times, total
from oracle.models._shape import Shape

Matrix: TypeAlias = tuple[tuple[Constant, ...], ...]
Definition: TypeAlias = Callable[[Any, Any], Any]
"""γ at unit scale, as its definition reads, from an mpmath context and a number x > 0."""


def dot(first: Iterable[Constant], second: Iterable[Constant]) -> Constant:
    return reduce(add, (x * y for x, y in zip(first, second, strict=True)))


def _row_space(matrix: Matrix) -> Matrix:
    """The reduced echelon form, which matrices share when they send the same lags to 0."""
    rest, reduced = list(matrix), list[tuple[Constant, ...]]()
    for column in range(len(matrix[0])):
        place = next((i for i, row in enumerate(rest) if row[column].sign()), None)
        if place is None:
            continue
        chosen = rest.pop(place)
        pivot = tuple(x / chosen[column] for x in chosen)
        rest = [_cleared(row, pivot, column) for row in rest]
        reduced = [*(_cleared(row, pivot, column) for row in reduced), pivot]
    return tuple(reduced)


def _cleared(row: Sequence[Constant], pivot: Sequence[Constant], at: int) -> tuple[Constant, ...]:
    return tuple(x - row[at] * y for x, y in zip(row, pivot, strict=True))


@dataclass(frozen=True)
class Term:
    """coefficient · shape(‖matrix · h‖ / scale)."""

    shape: Shape
    definition: Definition = field(compare=False)
    scale: Constant = UNIT
    matrix: Matrix | None = None
    coefficient: Constant = UNIT

    @cached_property
    def metric(self) -> Matrix | None:
        """The Q for which the shape's argument is √(hᵀQh); None if there is no matrix."""
        if self.matrix is None:
            return None
        columns, square = list(zip(*self.matrix, strict=True)), self.scale * self.scale
        return tuple(tuple(dot(a, b) / square for b in columns) for a in columns)

    @cached_property
    def row_space(self) -> Matrix | None:
        """The matrix's reduced echelon form, or None if there is no matrix or that is undecided."""
        try:
            return None if self.matrix is None else _row_space(self.matrix)
        except DomainError:
            return None

    def stretch(self, axis: int = 0) -> Constant:
        """The shape's argument for a unit lag along an axis."""
        if self.metric is None:
            return UNIT / self.scale
        return FUNCTIONS["sqrt"](self.metric[axis][axis])

    def square_of(self, lag: Sequence[Real], squares: Sequence[Real] | None = None) -> Real:
        """The square of the shape's argument at a lag, whose items' squares may be known better."""
        squares = squares or [x * x for x in lag]
        if self.metric is None:
            return total(squares) / self.scale.squared()
        square = total(
            times(entry.real(), squares[i] if i == j else 2 * times(lag[i], lag[j]))
            for i, row in enumerate(self.metric)
            for j, entry in enumerate(row[: i + 1])
        )
        if _is_critical(square) and all(isinstance(x, fmpq) for x in lag):
            return self.settled(square, [Constant.of(x) for x in lag if isinstance(x, fmpq)])
        return square

    def settled(self, square: Real, lag: Sequence[Constant]) -> Real:
        """A `square_of` the lag that may be 0 or 1, as a rational if algebra shows it to be one.

        No ball could show that a lag is at an irrational range, or in a matrix's null direction.
        """
        if not _is_critical(square):
            return square
        try:
            image = lag if self.matrix is None else [dot(row, lag) for row in self.matrix]
            known = (dot(image, image) / (self.scale * self.scale)).rational
        except (DomainError, LimitError):
            return square
        return square if known is None else known


def _is_critical(square: Real) -> bool:
    return isinstance(square, arb) and (square.contains(0) or square.contains(1))
