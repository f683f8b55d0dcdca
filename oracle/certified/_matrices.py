"""Linear algebra: exact where that is affordable, and otherwise in balls.

Elimination in balls is quick, but on an ill-conditioned matrix it loses far more than the condition
does, and the preconditioned solver takes over. flint's quickest solver proves nothing, and is never
called.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz

from oracle.certified._context import WorkingPrecision, precision
from oracle.certified._errors import LimitError, UndecidedError
from oracle.certified._limits import MAX_MATRIX_BITS
from oracle.certified._real import ONE, ZERO, Real, is_exactly_zero, magnitude, to_arb, total

Rows: TypeAlias = Sequence[Sequence[Real]]
Table: TypeAlias = list[list[Real]]

_MOST_EXACT_ROWS = 300
_MOST_EXACT_BITS = 60_000
_SPARE_BITS = 64
MOST_LOST_BITS = 16_384


def _exact(rows: Rows) -> fmpq_mat | None:
    entries = [x for row in rows for x in row if isinstance(x, fmpq)]
    whole = len(entries) == len(rows) * len(rows[0])
    return fmpq_mat(len(rows), len(rows[0]), entries) if whole else None


def _is_affordable(rows: Rows) -> bool:
    """Whether a rational determinant would be short, to judge by the first row and the last."""
    denominator, height = fmpz(1), 0
    for x in (*rows[0], *rows[-1]):
        if not isinstance(x, fmpq):
            return False
        denominator, height = denominator.lcm(x.q), max(height, x.height_bits())
    size = len(rows) * (height + denominator.bit_length())
    return len(rows) <= _MOST_EXACT_ROWS and size <= _MOST_EXACT_BITS


def _balls(rows: Rows) -> arb_mat:
    return arb_mat(len(rows), len(rows[0]), [to_arb(x) for row in rows for x in row])


def _table(matrix: fmpq_mat | arb_mat) -> Table:
    return [list(row) for row in matrix.tolist()]


def transposed(rows: Rows) -> Table:
    return [list(column) for column in zip(*rows, strict=True)]


def identity(size: int) -> Table:
    return [[ONE if i == j else ZERO for j in range(size)] for i in range(size)]


def signed_permutations(size: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The sign and the columns of each term of a determinant."""
    for order in itertools.permutations(range(size)):
        yield (-1) ** sum(a > b for a, b in itertools.combinations(order, 2)), order


def product(first: Rows, second: Rows) -> Table:
    left, right = _exact(first), _exact(second)
    if left is not None and right is not None:
        return _table(left * right)
    return _table(_balls(first) * _balls(second))


def _allowance(size: int) -> int:
    """The bits that elimination in balls may lose and still be the quicker way."""
    return _SPARE_BITS + size // 4


def solve(matrix: Rows, right: Rows) -> Table:
    """The solution for each column of `right`, of a matrix that is known to be regular."""
    left = _exact(matrix) if _is_affordable(matrix) else None
    sides = None if left is None else _exact(right)
    try:
        if left is not None and sides is not None:
            return _table(left.solve(sides))
        system, columns = _balls(matrix), _balls(right)
        quick = _table(system.solve(columns, nonstop=True, algorithm="lu"))
        if _lost_bits(quick, precision()) < min(_allowance(len(matrix)), 3 * precision() // 4):
            return quick
        return _table(system.solve(columns, algorithm="precond"))
    except ZeroDivisionError:
        raise UndecidedError from None  # It means only "not proven regular at this precision".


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


def _lost_bits(solution: Table, working: int) -> int:
    lost = 0
    for column in zip(*solution, strict=True):
        size, radius = arb(0), arb(0)
        for x in column:
            if isinstance(x, arb):
                if not x.is_finite():
                    return working
                size, radius = size.max(abs(x.mid())), radius.max(x.rad())
        if not radius.is_zero():
            accuracy = arb(size.mid(), radius).rel_accuracy_bits()
            lost = max(lost, working - max(accuracy, 0))
    return lost


class SharedSolution:
    """One solve for all the values that are read from it, at the precision that it needs.

    It finds the bits that the system's condition costs, so that a value that may be exactly 0 can
    be given up on early.
    """

    def __init__(self, system: Callable[[], tuple[Rows, Rows]], size: int) -> None:
        self._system, self._size = system, size
        self._extra, self._bits = _allowance(size), 0
        self._solution: Table | None = None

    def __call__(self) -> Table:
        wanted = precision()
        while wanted > self._bits and self._extra <= MOST_LOST_BITS:
            working = wanted + self._extra
            if self._size**2 * working > MAX_MATRIX_BITS:
                raise LimitError(
                    f"a system of {self._size} equations may be solved at "
                    f"{MAX_MATRIX_BITS // self._size**2} bits at most, and this one needs "
                    f"{working}; ask for fewer digits, or take fewer samples"
                )
            with WorkingPrecision(working):
                try:
                    self._solution = solve(*self._system())
                    lost = _lost_bits(self._solution, working)
                except UndecidedError:
                    lost = working
            if lost <= self._extra:
                exact = self._solution and all(isinstance(x, fmpq) for x in self._solution[0])
                self._bits = 1 << 62 if exact else wanted
            else:
                self._extra = lost + _SPARE_BITS if lost < working else 2 * working - wanted
        if self._solution is None:
            raise UndecidedError
        return self._solution


class Rational:
    """A matrix of rationals, with the few operations that the kriging operators need."""

    def __init__(self, rows: Rows | fmpq_mat) -> None:
        matrix = rows if isinstance(rows, fmpq_mat) else _exact(rows)
        assert matrix is not None
        self._matrix = matrix

    @staticmethod
    def identity(size: int) -> "Rational":
        return Rational(identity(size))

    @property
    def rows(self) -> list[list[fmpq]]:
        return [list(row) for row in self._matrix.tolist()]

    @property
    def T(self) -> "Rational":
        return Rational(self._matrix.transpose())

    def __matmul__(self, other: "Rational") -> "Rational":
        return Rational(self._matrix * other._matrix)

    def __add__(self, other: "Rational") -> "Rational":
        return Rational(self._matrix + other._matrix)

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
