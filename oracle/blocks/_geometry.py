"""The metric of one term of a model."""

import itertools
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from operator import add, mul

from flint import fmpq

from oracle.blocks._axes import ProductDensity
from oracle.blocks._cells import Metric
from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.matrices import determinant, signed_permutations
from oracle.certified.internal.real import ZERO, Real, is_exactly_zero, sqrt
from oracle.models.internal import Matrix, Term, dot
from oracle.supports.internal import Parallelotope, Vector

_NOUGHT = Constant.of(ZERO)
PROBE_BITS = 128


def exact_determinant(matrix: Matrix) -> Constant:
    def term(sign: int, order: tuple[int, ...]) -> Constant:
        product = reduce(mul, (row[j] for row, j in zip(matrix, order, strict=True)))
        return product if sign > 0 else -product

    return reduce(add, itertools.starmap(term, signed_permutations(len(matrix))))


def _decide_all_zero(numbers: Iterable[Constant], question: str) -> bool:
    """One number that is proven not to be 0 settles it, whatever the others are."""
    doubt = None
    for number in numbers:
        try:
            if number.sign():
                return False
        except DomainError as error:
            doubt = error
    if doubt is not None:
        raise DomainError(f"cannot decide whether the model's matrix {question}: {doubt}")
    return True


class Geometry:
    """A term's metric, and the symmetries by which pieces are the same."""

    def __init__(self, term: Term, dimension: int) -> None:
        self.term, self.axes, self._matrix = term, range(dimension), term.matrix
        square = UNIT / (term.scale * term.scale)
        self._entries = term.metric or [
            [square if i == j else _NOUGHT for j in self.axes] for i in self.axes
        ]
        self.rank = dimension if term.matrix is None else min(dimension, len(term.matrix))
        self.free_axes = [
            all(i == j or self._entries[i][j].rational == 0 for j in self.axes) for i in self.axes
        ]
        if term.matrix is not None and self.rank > 1:
            with WorkingPrecision(PROBE_BITS):
                is_regular = self.determinant() > 0
            if not is_regular:
                self.rank = min(self.rank, len(term.row_space or term.matrix))
        self.is_diagonal = all(self.free_axes)
        self.is_isotropic = self.is_diagonal and len({self._entries[i][i] for i in self.axes}) == 1

    def form(self) -> list[list[Real]]:
        return [[entry.real() for entry in row] for row in self._entries]

    def metric(self) -> Metric:
        return Metric(self.form(), self.rank)

    def unit(self) -> Real:
        """The shape's argument at the distance 1, if the metric is isotropic."""
        return sqrt(self._entries[0][0].real())

    def determinant(self) -> Real:
        return ZERO if self.rank < len(self.axes) else determinant(self.form())

    @cached_property
    def is_regular(self) -> bool:
        """Whether R is 0 at the lag 0 alone. It refuses a matrix for which that is undecided."""
        if self._matrix is None:
            return True
        with WorkingPrecision(PROBE_BITS):
            if self.determinant() > 0:
                return True
        minors = map(exact_determinant, itertools.combinations(self._matrix, len(self.axes)))
        return not _decide_all_zero(minors, "is invertible")

    def is_null(self, metric: Metric, lag: Vector) -> bool:
        """Whether R is 0 at the lag. It refuses a matrix for which that is undecided."""
        if self._matrix is None:
            return not any(lag)
        square = metric.product(lag, lag)
        if square > 0:
            return False
        if is_exactly_zero(square):
            return True
        images = (dot(row, map(Constant.of, lag)) for row in self._matrix)
        return _decide_all_zero(images, f"sends the lag {shown(list(lag))} to 0")

    def without_null_edges(self, body: Parallelotope) -> Parallelotope:
        """Less the edges that the matrix sends to 0, which no ball could tell from short ones."""
        with WorkingPrecision(PROBE_BITS):
            metric = self.metric()
            kept = tuple(edge for edge in body.edges if not self.is_null(metric, edge))
        return Parallelotope(body.origin, kept)

    def require_some_distance(self) -> None:
        """Refuse a matrix that is not proven to keep some lag off 0."""
        entries = itertools.chain(*self._matrix or [[UNIT]])
        if _decide_all_zero(entries, "sends every lag to 0"):
            raise DomainError("the model's matrix must not send every lag to 0")

    def canonical(self, product: ProductDensity) -> ProductDensity:
        if self.is_diagonal:
            return tuple(sorted(product)) if self.is_isotropic else product
        return max(product, tuple((kind, -e) for kind, e in product))

    def is_beyond_range(self, metric: Metric, lags: Sequence[tuple[fmpq, fmpq]]) -> bool:
        """Whether R ≥ 1 is proven on a box of lags, and strictly so if that is one lag."""
        nearest = tuple(low if low > 0 else high if high < 0 else ZERO for low, high in lags)
        square = metric.product(nearest, nearest)
        if not square >= 1:
            return False
        if self.is_diagonal:
            span = tuple(high - low for low, high in lags)
            return bool(square > 1 or metric.product(span, span) > 0)
        # Cauchy-Schwarz: R is at least the lag's component along the nearest lag.
        along = (metric.product(nearest, corner) for corner in itertools.product(*lags))
        return all(component > sqrt(square) for component in along)
