"""Linear algebra: exact where that is affordable, and otherwise in balls.

Elimination in balls is quick, but on an ill-conditioned matrix it loses far more than the condition
does, and the preconditioned solver takes over. flint's quickest solver proves nothing, and is never
called.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from operator import getitem, mul
from typing import Self, TypeAlias

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz

from oracle.certified.internal.context import precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    is_exactly_zero,
    magnitude,
    times,
    to_arb,
    total,
)

Rows: TypeAlias = Sequence[Sequence[Real]]
Table: TypeAlias = list[list[Real]]

_MOST_EXACT_ROWS = 300
_MOST_EXACT_BITS = 60_000
_SPARE_BITS = 64


def _exact(rows: Rows) -> fmpq_mat | None:
    if not all(isinstance(x, fmpq) for row in rows for x in row):
        return None
    return fmpq_mat(len(rows), len(rows[0]), [*itertools.chain(*rows)])  # type: ignore[list-item]


def _is_affordable(matrix: fmpq_mat) -> bool:
    """Whether a rational determinant would be short, to judge by the first row and the last."""
    size, denominator, height = matrix.nrows(), fmpz(1), 0
    if size > _MOST_EXACT_ROWS:
        return False
    for x in (matrix[i, j] for i in (0, size - 1) for j in range(size)):
        denominator, height = denominator.lcm(x.q), max(height, x.height_bits())
    return size * (height + denominator.bit_length()) <= _MOST_EXACT_BITS


def transposed(rows: Rows) -> Table:
    return [list(column) for column in zip(*rows, strict=True)]


def identity(size: int) -> Table:
    return [[ONE if i == j else ZERO for j in range(size)] for i in range(size)]


def signed_permutations(size: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The sign and the columns of each term of a determinant."""
    for order in itertools.permutations(range(size)):
        yield (-1) ** sum(a > b for a, b in itertools.combinations(order, 2)), order


def determinant(rows: Rows) -> Real:
    """Of a small matrix, term by term, so that a term with a factor 0 is exactly 0."""
    return total(
        reduce(times, [fmpq(sign), *map(getitem, rows, order)])
        for sign, order in signed_permutations(len(rows))
    )


def dot(first: Iterable[Real], second: Iterable[Real]) -> Real:
    """As far as the shorter goes. A sum that is proven to be 0 is rational."""
    found: Real = sum(map(mul, first, second), ZERO)
    return ZERO if is_exactly_zero(found) else found


class Dense:
    """A matrix of rationals if all its items are so, and otherwise of balls."""

    def __init__(self, rows: Rows | fmpq_mat | arb_mat) -> None:
        if not isinstance(rows, fmpq_mat | arb_mat):
            exact, items = _exact(rows), itertools.chain(*rows)
            rows = arb_mat(len(rows), len(rows[0]), [*items]) if exact is None else exact
        self._matrix = rows

    @property
    def is_exact(self) -> bool:
        return isinstance(self._matrix, fmpq_mat)

    @property
    def _balls(self) -> arb_mat:
        return self._matrix if isinstance(self._matrix, arb_mat) else arb_mat(self._matrix)

    @cached_property
    def rows(self) -> Table:
        items, width = self._matrix.entries(), self._matrix.ncols()
        return [[*items[i : i + width]] for i in range(0, len(items), width)]

    @property
    def T(self) -> Self:
        return type(self)(self._matrix.transpose())

    def __matmul__(self, other: Self) -> Self:
        if isinstance(self._matrix, fmpq_mat) and isinstance(other._matrix, fmpq_mat):
            return type(self)(self._matrix * other._matrix)
        return type(self)(self._balls * other._balls)

    def __add__(self, other: Self) -> Self:
        if isinstance(self._matrix, fmpq_mat) and isinstance(other._matrix, fmpq_mat):
            return type(self)(self._matrix + other._matrix)
        return type(self)(self._balls + other._balls)

    def diagonal(self) -> list[Real]:
        return [self._matrix[i, i] for i in range(self._matrix.nrows())]

    def off_diagonal(self) -> "Dense":
        """The matrix with exact zeros on its diagonal."""
        copy = self._matrix.transpose().transpose()
        for i in range(copy.nrows()):
            copy[i, i] = 0
        return Dense(copy)

    def rounded(self) -> "Dense":
        """With no more bits than the working precision, since a product pays for all it has."""
        return self if self.is_exact else Dense(self._matrix * 1)

    def solve(self, right: "Dense", *, tight: bool = False) -> "Dense":
        """The solution for each column of `right`, if this matrix is known to be regular.

        A `tight` one loses no more than the condition does, at about three times the cost.
        """
        left, sides = self._matrix, right._matrix
        try:
            if isinstance(left, fmpq_mat) and isinstance(sides, fmpq_mat) and _is_affordable(left):
                return Dense(left.solve(sides))
            system, columns = self._balls, right._balls
            if not tight:
                quick = Dense(system.solve(columns, nonstop=True, algorithm="lu"))
                # Up to this loss, elimination at a higher precision is still the quicker way.
                if quick.T.lost_bits() < min(_SPARE_BITS + left.nrows() // 4, 3 * precision() // 4):
                    return quick
            return Dense(system.solve(columns, algorithm="precond"))
        except ZeroDivisionError:
            raise UndecidedError from None  # It means only "not proven regular at this precision".

    def determinant(self) -> Real:
        if isinstance(self._matrix, fmpq_mat) and _is_affordable(self._matrix):
            return self._matrix.det()
        return self._balls.det()

    def lost_bits(self) -> int:
        """What the rows lack of the working precision, to judge by the size of their sum.

        It steers the precision, and no bound rests on it.
        """
        if isinstance(self._matrix, fmpq_mat):
            return 0
        count, size, radius = self._matrix.nrows(), arb(0), arb(0)
        # Unequal factors, so that symmetric rows do not cancel.
        factors = arb_mat(1, count, [*range(count, 2 * count)])
        for x in (factors * self._matrix).entries():
            if not x.is_finite():
                return precision()
            size, radius = size.max(abs(x.mid())), radius.max(x.rad())
        if radius.is_zero():
            return 0
        return max(0, precision() - max(arb(size.mid(), radius).rel_accuracy_bits(), 0))


def product(first: Rows, second: Rows) -> Table:
    return (Dense(first) @ Dense(second)).rows


def solve(matrix: Rows, right: Rows) -> Table:
    return Dense(matrix).solve(Dense(right)).rows


def one_norm(rows: Rows) -> Real:
    sums = [total(map(magnitude, column)) for column in zip(*rows, strict=True)]
    exact = [x for x in sums if isinstance(x, fmpq)]
    if len(exact) == len(sums):
        return max(exact)
    largest = arb(0)
    for x in sums:
        largest = largest.max(to_arb(x))
    return largest


def first_bad_pivot(rows: Rows) -> tuple[int, Real] | None:
    """The first leading block of a symmetric matrix that is not positive definite, if any.

    It gives that block's last row and pivot.
    """
    if len(rows) == 1:
        if rows[0][0] > 0:
            return None
        if rows[0][0] < 0 or is_exactly_zero(rows[0][0]):
            return 0, rows[0][0]
        raise UndecidedError
    half = len(rows) // 2
    top, side = [row[:half] for row in rows[:half]], [row[half:] for row in rows[:half]]
    if found := first_bad_pivot(top):
        return found
    explained = product(transposed(side), solve(top, side))
    rest = [
        [x - y for x, y in zip(row[half:], other, strict=True)]
        for row, other in zip(rows[half:], explained, strict=True)
    ]
    found = first_bad_pivot(rest)
    return found and (half + found[0], found[1])


class Rational(Dense):
    """A matrix of rationals, with the few operations that the kriging operators need."""

    _matrix: fmpq_mat
    rows: list[list[fmpq]]  # type: ignore[assignment]

    @staticmethod
    def identity(size: int) -> "Rational":
        return Rational(identity(size))

    def __sub__(self, other: "Rational") -> "Rational":
        return Rational(self._matrix - other._matrix)

    def __neg__(self) -> "Rational":
        return Rational(-self._matrix)

    def part(self, rows: Sequence[int], columns: Sequence[int] | None = None) -> "Rational":
        chosen = range(self._matrix.ncols()) if columns is None else columns
        return Rational([[self._matrix[i, j] for j in chosen] for i in rows])

    def inverse(self) -> "Rational":
        return Rational(self._matrix.inv())

    def independent_columns(self) -> list[int]:
        """The first columns that span all of them."""
        reduced, rank = self._matrix.rref()
        return [next(j for j, x in enumerate(row) if x) for row in reduced.tolist()[:rank]]
