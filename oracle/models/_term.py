"""The radial kernel: a shape and a metric.

A term depends on its matrix A only through the metric AᵀA/scale². A pure power depends on that
only up to a factor, and a nugget only through the lags that A sends to 0. Terms that agree in
what they depend on are like terms.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import repeat
from operator import add
from typing import Any, Self, TypeAlias

from flint import arb, fmpq

from oracle.certified.internal.constant import FUNCTIONS, UNIT, Constant
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, LimitError, UndecidedError, shown
from oracle.certified.internal.matrices import first_bad_pivot
from oracle.certified.internal.real import HALF, ZERO, Real, times, to_arb, total
from oracle.models._kernel import Kernel, Matrix, Space, multiples
from oracle.models._pairs import Pairs
from oracle.models._shape import Shape

Definition: TypeAlias = Callable[[Any, Any], Any]
"""γ at unit scale, as its definition reads, from an mpmath context and a number x > 0."""

_NOUGHT = Constant.of(ZERO)
_PROBE_BITS = 128
_BEYOND_RANGE = fmpq(4)
_ARB_ZERO, _ARB_ONE = arb(0), arb(1)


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
class Term(Kernel):
    """coefficient · shape(‖matrix · h‖ / scale)."""

    shape: Shape
    definition: Definition = field(compare=False)
    scale: Constant = UNIT
    matrix: Matrix | None = None

    @property
    def bounded(self) -> bool:
        return self.shape.bounded

    @property
    def finite_at_origin(self) -> bool:
        return self.shape.finite_at_origin

    @property
    def space(self) -> Space | None:
        return None if self.shape.is_nugget and self.matrix is None else Space.FLAT

    @cached_property
    def metric(self) -> Matrix | None:
        """The Q for which the shape's argument is √(hᵀQh); None if there is no matrix."""
        if self.matrix is None:
            return None
        columns, square = list(zip(*self.matrix, strict=True)), self.scale * self.scale
        return tuple(tuple(dot(a, b) / square for b in columns) for a in columns)

    @property
    def is_isotropic(self) -> bool:
        return self.metric is None or _is_multiple_of_identity(self.metric)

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

    def square_at(self, lag: Sequence[Constant]) -> Real:
        square = self.square_of([x.real() for x in lag], [x.squared() for x in lag])
        return self.settled(square, lag)

    def at_lag(self, lag: Sequence[Constant], *, covariance: bool) -> Real:
        at = self.shape.covariance_at_square if covariance else self.shape.variogram_at_square
        return at(self.square_at(lag))

    def between(self, pairs: Pairs, *, covariance: bool) -> list[Real]:
        return self._multiples_between(UNIT, pairs, covariance)

    def weighted_between(self, pairs: Pairs, *, covariance: bool) -> list[Real]:
        return self._multiples_between(self.coefficient, pairs, covariance)

    def _last_varying(self, unit: Real | None) -> int | None:
        """A multiple of the unit of squares past which the shape is constant, if one is known."""
        if not isinstance(unit, fmpq):
            return None
        if self.shape.homogeneity == 0:
            return 0
        return int((1 / unit).ceil()) if self.shape.cut_off else None

    def _multiples_between(self, factor: Constant, pairs: Pairs, covariance: bool) -> list[Real]:
        unit: Real | None
        if self.metric is None:
            keys, unit = pairs.squares, pairs.unit * pairs.unit / self.scale.squared()
        elif (form := self._rational_metric) is not None:
            keys, unit = pairs.quadratic_form(form)
        else:
            keys, unit = list(zip(*pairs.lags, strict=True)), None
        last = self._last_varying(unit)
        varying = keys if last is None else [key for key in keys if key <= last]
        distinct = list(dict.fromkeys(varying))  # On a grid they are few.
        if unit is None:
            squares = self._squares_of(distinct, pairs.unit)
        else:
            squares = [unit * key if key else ZERO for key in distinct]
        if len(varying) < len(keys):
            squares.append(_BEYOND_RANGE)
        values = multiples(factor, self.shape.at_squares(squares, covariance=covariance))
        if len(distinct) == len(keys):
            return values
        known = dict(zip(distinct, values, strict=False))
        return list(map(known.get, keys, repeat(values[-1])))

    @cached_property
    def _rational_metric(self) -> list[list[fmpq]] | None:
        rows = [[x.rational for x in row if x.rational is not None] for row in self.metric or ()]
        return rows if all(len(row) == len(rows) for row in rows) else None

    def _squares_of(self, lags: Sequence[tuple[Any, ...]], unit: fmpq) -> list[Real]:
        """`square_of` each lag, which is given in that unit, under an irrational metric."""
        weights = [
            (i, j, to_arb(entry.real()) * (unit * unit * (1 if i == j else 2)))
            for i, row in enumerate(self.metric or ())
            for j, entry in enumerate(row[: i + 1])
            if entry.rational != 0
        ]
        squares = [arb(0)] * len(lags)
        for i, j, weight in weights:
            squares = [s + weight * (h[i] * h[j]) for s, h in zip(squares, lags, strict=True)]
        # A lag with an item 0 may meet only rational entries, and then keeps a rational square.
        return [
            square
            if all(lag) and (square > _ARB_ONE or _ARB_ZERO < square < _ARB_ONE)
            else self.square_of([unit * x for x in lag])
            for square, lag in zip(squares, lags, strict=True)
        ]

    def transformed(self, matrix: Matrix) -> Self:
        columns = list(zip(*matrix, strict=True))
        rows = matrix
        if self.matrix is not None:
            rows = tuple(tuple(dot(row, column) for column in columns) for row in self.matrix)
        # Rationals first: one that is not 0 spares the question about a doubtful entry.
        entries = sorted((x for row in rows for x in row), key=lambda x: x.rational is None)
        if not any(entry.sign() for entry in entries):
            raise DomainError(f"matrix must not send every lag to 0, got {shown(list(matrix))}")
        return replace(self, matrix=tuple(row for row in rows if any(x.rational != 0 for x in row)))

    def definite_sign(self, dimension: int, degree: int) -> int:
        rank = dimension if self.matrix is None else min(dimension, len(self.matrix))
        return self.shape.definite_sign(rank, degree)

    def separates_points(self, dimension: int) -> bool:
        if self.metric is None:
            return True
        with WorkingPrecision(_PROBE_BITS), suppress(UndecidedError):
            return first_bad_pivot([[x.real() for x in row] for row in self.metric]) is None
        return False

    @property
    def _size(self) -> Constant:
        """The mean of the metric's diagonal, which is positive."""
        if self.metric is None:
            return UNIT / (self.scale * self.scale)
        trace = sum((row[i] for i, row in enumerate(self.metric)), _NOUGHT)
        return trace / Constant.of(fmpq(len(self.metric)))

    @property
    def _nugget_directions(self) -> Matrix | None:
        """What a nugget depends on: None if it sends no lag to 0."""
        rows = self.row_space
        if rows is None:
            return self.matrix  # With an undecided rank, it is like no other matrix.
        return None if len(rows) == len(rows[0]) else rows

    def simplified(self) -> Self:
        """The term as an isotropic one, where it is that and stays as exact."""
        if self.metric is None:
            return self
        exponent = self.shape.homogeneity
        if exponent is not None and exponent == 0:
            return replace(self, matrix=None) if self._nugget_directions is None else self
        if not self.is_isotropic:
            return self
        square = self.metric[0][0]
        if self.shape.has_scale:
            return replace(self, matrix=None, scale=FUNCTIONS["sqrt"](UNIT / square))
        factor = square if exponent is None else square ** Constant.of(exponent * HALF)
        if factor == UNIT or (exponent is not None and factor.rational is not None):
            return replace(self, matrix=None, coefficient=factor * self.coefficient)
        return self

    def likeness(self) -> Hashable:
        exponent = self.shape.homogeneity
        if exponent is not None and exponent == 0:
            return self.shape, self._nugget_directions
        if self.metric is None or _is_multiple_of_identity(self.metric):
            return self.shape, self._size if exponent is None else None
        if exponent is None:
            return self.shape, self.metric
        size = self._size
        return self.shape, tuple(tuple(entry / size for entry in row) for row in self.metric)

    def coefficient_like(self, like: Self) -> Constant:
        exponent = self.shape.homogeneity
        if not exponent or self.metric == like.metric:
            return self.coefficient
        return self.coefficient * (self._size / like._size) ** Constant.of(exponent * HALF)


def _is_multiple_of_identity(metric: Matrix) -> bool:
    return all(
        entry == (metric[0][0] if i == j else _NOUGHT)
        for i, row in enumerate(metric)
        for j, entry in enumerate(row)
    )


def _is_critical(square: Real) -> bool:
    return isinstance(square, arb) and (square.contains(0) or square.contains(1))
