"""The one form that a model's terms take, however the model was written.

A term depends on its matrix A only through the metric AᵀA/scale². A pure power depends on that
only up to a factor, and a nugget only through the lags that A sends to 0. Terms that agree in
what they depend on are like terms, and are added.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from flint import fmpq

from oracle.certified._constant import FUNCTIONS, UNIT, Constant
from oracle.certified._errors import LimitError
from oracle.certified._real import HALF, ZERO
from oracle.models._term import Matrix, Term

MAX_TERMS = 100
_NOUGHT = Constant.of(ZERO)


def _is_multiple_of_identity(metric: Matrix) -> bool:
    return all(
        entry == (metric[0][0] if i == j else _NOUGHT)
        for i, row in enumerate(metric)
        for j, entry in enumerate(row)
    )


def _size(term: Term) -> Constant:
    """The mean of the metric's diagonal, which is positive."""
    if term.metric is None:
        return UNIT / (term.scale * term.scale)
    trace = sum((row[i] for i, row in enumerate(term.metric)), _NOUGHT)
    return trace / Constant.of(fmpq(len(term.metric)))


def _nugget_directions(term: Term) -> Matrix | None:
    """What a nugget depends on: None if it sends no lag to 0."""
    rows = term.row_space
    if rows is None:
        return term.matrix  # With an undecided rank, it is like no other matrix.
    return None if len(rows) == len(rows[0]) else rows


def _without_needless_matrix(term: Term) -> Term:
    """The term as an isotropic one, where it is that and stays as exact."""
    if term.metric is None:
        return term
    exponent = term.shape.homogeneity
    if exponent is not None and exponent == 0:
        return replace(term, matrix=None) if _nugget_directions(term) is None else term
    if not _is_multiple_of_identity(term.metric):
        return term
    square = term.metric[0][0]
    if term.shape.has_scale:
        return replace(term, matrix=None, scale=FUNCTIONS["sqrt"](UNIT / square))
    factor = square if exponent is None else square ** Constant.of(exponent * HALF)
    if factor == UNIT or (exponent is not None and factor.rational is not None):
        return replace(term, matrix=None, coefficient=factor * term.coefficient)
    return term


def structure(term: Term) -> Hashable:
    """What like terms have in common."""
    exponent = term.shape.homogeneity
    if exponent is not None and exponent == 0:
        return term.shape, _nugget_directions(term)
    if term.metric is None or _is_multiple_of_identity(term.metric):
        return term.shape, _size(term) if exponent is None else None
    if exponent is None:
        return term.shape, term.metric
    size = _size(term)
    return term.shape, tuple(tuple(entry / size for entry in row) for row in term.metric)


def coefficient_like(term: Term, like: Term) -> Constant:
    """The coefficient that the term has when it is written with a like term's matrix."""
    exponent = term.shape.homogeneity
    if not exponent or term.metric == like.metric:
        return term.coefficient
    return term.coefficient * (_size(term) / _size(like)) ** Constant.of(exponent * HALF)


def normal_form(terms: Iterable[Term]) -> tuple[Term, ...]:
    """Like terms added, so that those that cancel do so exactly."""
    sums: dict[Hashable, Term] = {}
    for term in map(_without_needless_matrix, terms):
        key = structure(term)
        if (first := sums.get(key)) is not None:
            term = replace(first, coefficient=first.coefficient + coefficient_like(term, first))
        sums[key] = term
    if len(sums) > MAX_TERMS:
        raise LimitError(f"a model may have {MAX_TERMS} different terms at most, got {len(sums)}")
    return tuple(term for term in sums.values() if term.coefficient.rational != ZERO)


def are_equal(first: Sequence[Term], second: Sequence[Term]) -> bool:
    """Whether two sums in the normal form are proven to be the same function."""
    others = {structure(term): term for term in second}
    return len(first) == len(second) and all(
        (like := others.get(structure(term))) is not None
        and (
            coefficient_like(term, like) == like.coefficient
            or coefficient_like(like, term) == term.coefficient
        )
        for term in first
    )
