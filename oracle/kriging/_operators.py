"""Note N-695: kriging and its dual as operators on any covariance matrix, exactly.

The indices split into the data A, listed in `known`, and the unknowns V, in rising order. A matrix
on all the indices keeps their order. A combination cᵀY of the variables is the column c.
"""

import itertools
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from flint import fmpq

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    MatrixLike,
    VectorLike,
    exact_number,
    items,
    whole_number,
)
from oracle.certified.internal.matrices import Rational
from oracle.certified.internal.value import Value, rational_value
from oracle.kriging._admissibility import fault
from oracle.kriging._drift import require_identifiable

MAX_VARIABLES = 100
Matrix: TypeAlias = tuple[tuple[Value, ...], ...]


@dataclass(frozen=True)
class CovarianceBlocks:
    """The blocks of the inverse B of σ, and what simple kriging has to do with them."""

    known_block: Matrix
    cross_block: Matrix
    unknown_block: Matrix
    known_inverse: Matrix
    weights: Matrix
    residual_covariance: Matrix


@dataclass(frozen=True)
class IntrinsicKriging:
    """Column u of `weights` and of `multipliers` belongs to the u-th unknown."""

    weights: Matrix
    multipliers: Matrix
    residual_covariance: Matrix


@dataclass(frozen=True)
class KrigingOperators(IntrinsicKriging):
    operator: Matrix
    adjoint: Matrix
    dual_operator: Matrix
    dual_weights: Matrix
    drift_weights: Matrix
    drift_covariance: Matrix
    dual_drift: Matrix
    dual_drift_dimension: Value
    simple_is_universal: bool


def _values(matrix: Rational) -> Matrix:
    return tuple(tuple(map(rational_value, row)) for row in matrix.rows)


def _rows(given: MatrixLike, name: str) -> tuple[tuple[fmpq, ...], ...]:
    return items(given, name, partial(items, read=exact_number, most=MAX_VARIABLES), MAX_VARIABLES)


def read_matrix(
    given: MatrixLike, name: str, rows: int | None = None, columns: int | None = None
) -> Rational:
    found = _rows(given, name)
    if len(found) != (rows or len(found)):
        raise DomainError(f"{name} must have {rows} rows, got {len(found)}")
    width = columns or len(found[0])
    for i, row in enumerate(found):
        if len(row) != width:
            raise DomainError(f"{name}[{i}] must have {width} items, got {len(row)}")
    return Rational(found)


def _symmetric(given: MatrixLike, name: str, size: int | None = None) -> Rational:
    size = size or len(_rows(given, name))
    matrix = read_matrix(given, name, size, size)
    rows = matrix.rows
    for i, j in itertools.combinations(range(size), 2):
        if rows[i][j] != rows[j][i]:
            raise DomainError(
                f"{name} must be symmetric, got {rows[i][j]} at [{i}][{j}] and {rows[j][i]} at "
                f"[{j}][{i}]"
            )
    return matrix


def _require_definite(matrix: Rational, name: str, drift: Rational | None = None) -> None:
    rows = matrix.rows
    names = [f"{name}[{i}]" for i in range(len(rows))]
    if why := fault(lambda: rows, [[] for _ in rows] if drift is None else drift.rows, names):
        where = "" if drift is None else " on the combinations that filter the drift"
        raise DomainError(f"{name} must be positive definite{where}, but {why}")


def partition(known: VectorLike, size: int) -> tuple[list[int], list[int]]:
    data = list(items(known, "known", partial(whole_number, least=0), MAX_VARIABLES))
    if len(set(data)) < len(data) or max(data) >= size or len(data) == size:
        raise DomainError(
            f"known must list distinct indices from 0 to {size - 1}, and leave one out at least, "
            f"got {shown(known)}"
        )
    return data, [i for i in range(size) if i not in data]


def _read_drift(drift: MatrixLike, size: int, data: list[int]) -> Rational:
    functions = read_matrix(drift, "drift", size)
    require_identifiable(functions.part(data).rows)
    return functions


def covariance_blocks(covariance: MatrixLike, known: VectorLike) -> CovarianceBlocks:
    r"""The blocks of the inverse B of a covariance matrix σ, from simple kriging.

    .. math:: W = \sigma_{AA}^{-1} \sigma_{AV}, \quad S = \sigma_{VV} - \sigma_{VA} W

    With Q the `known_inverse` of σ_AA, W = Qσ_AV the `weights` and S the `residual_covariance`, the
    blocks are B_AA = Q + WS⁻¹Wᵀ, B_VA = -S⁻¹Wᵀ and B_VV = S⁻¹.

    Domain: a rational, symmetric, positive definite matrix. `known` lists the indices A of the
    data, from 0. The unknowns V are the others, in rising order.

    Source: Note N-695, (1), (2) and (12) to (15).

    >>> covariance_blocks([[2, 1], [1, 2]], known=[0]).residual_covariance[0][0].exact
    Fraction(3, 2)
    """
    sigma = _symmetric(covariance, "covariance")
    data, unknowns = partition(known, len(sigma.rows))
    _require_definite(sigma, "covariance")
    inverse = sigma.part(data, data).inverse()
    weights = inverse @ sigma.part(data, unknowns)
    residual = sigma.part(unknowns, unknowns) - sigma.part(unknowns, data) @ weights
    unknown_block = residual.inverse()
    cross = -(unknown_block @ weights.T)
    blocks = inverse - weights @ cross, cross, unknown_block, inverse, weights, residual
    return CovarianceBlocks(*map(_values, blocks))


def kriging_operators(
    covariance: MatrixLike, known: VectorLike, drift: MatrixLike
) -> KrigingOperators:
    r"""Universal kriging on a covariance matrix σ, its adjoint and its dual.

    .. math:: \Lambda^* = \sigma^{-1} \Lambda^T \sigma

    `operator` is Λ, which sends a combination of the variables to its kriging, and `adjoint` is
    Λ* = σ⁻¹Λᵀσ. Kriging A from V with the covariance σ⁻¹ and the drift space N' has the
    `dual_operator` I - Λ* and the `dual_weights`, which are minus the transposed `weights`. The
    columns of `dual_drift` span N'. Simple and universal kriging agree when that is 0.

    Domain: a rational, symmetric, positive definite matrix. `known` lists the indices A of the
    data, from 0, and the unknowns V are the others. `drift` has a row for each variable, and its
    rows at the data have independent columns.

    Source: Note N-695, (3) to (11) and (16) to (21').

    >>> found = kriging_operators([[2, 1, 0], [1, 2, 1], [0, 1, 2]], [0, 2], drift=[1, 1, 1])
    >>> [str(row[0]) for row in found.weights], found.simple_is_universal
    (['1/2', '1/2'], True)
    """
    sigma = _symmetric(covariance, "covariance")
    unit = Rational.identity(len(sigma.rows))
    data, unknowns = partition(known, len(unit.rows))
    functions = _read_drift(drift, len(unit.rows), data)
    _require_definite(sigma, "covariance")
    on_data, on_unknowns, at_data = unit.part(data), unit.part(unknowns), functions.part(data)
    known_inverse, inverse = sigma.part(data, data).inverse(), sigma.inverse()
    simple = known_inverse @ sigma.part(data, unknowns)
    variance = (at_data.T @ known_inverse @ at_data).inverse()
    estimator = known_inverse @ at_data @ variance
    missed = functions.part(unknowns) - simple.T @ at_data
    weights = simple + estimator @ missed.T
    operator = on_data.T @ (on_data + weights @ on_unknowns)
    adjoint, residuals = inverse @ operator.T @ sigma, on_unknowns.T - on_data.T @ weights
    from_all = inverse @ functions @ (functions.T @ inverse @ functions).inverse()
    rank = len(missed.independent_columns())
    return KrigingOperators(
        weights=_values(weights),
        multipliers=_values(variance @ missed.T),
        residual_covariance=_values(residuals.T @ sigma @ residuals),
        operator=_values(operator),
        adjoint=_values(adjoint),
        dual_operator=_values(unit - adjoint),
        dual_weights=_values(-weights.T),
        drift_weights=_values(estimator),
        drift_covariance=_values(variance),
        dual_drift=_values(on_data.T @ estimator - from_all),
        dual_drift_dimension=rational_value(fmpq(rank)),
        simple_is_universal=not rank,
    )


def intrinsic_kriging(
    covariance: MatrixLike, known: VectorLike, drift: MatrixLike
) -> IntrinsicKriging:
    r"""Kriging on a generalised covariance matrix K, and the covariance of its residuals.

    .. math:: K_{AA} \Lambda = K_{AV} + F_A m, \quad F_A^T \Lambda = F_V^T

    Λ holds the weights and m the multipliers. A stands for the data, and V for the unknowns.

    Domain: a rational, symmetric matrix K, positive definite on the combinations that filter the
    drift. `known` lists the indices of the data, from 0. `drift` F has a row for each variable, and
    its rows at the data have independent columns.

    Source: Note N-695, (22) to (24) and (34).

    >>> intrinsic_kriging([[0, -3], [-3, 0]], [0], drift=[1, 1]).residual_covariance[0][0].exact
    Fraction(6, 1)
    """
    kernel = _symmetric(covariance, "covariance")
    data, unknowns = partition(known, len(kernel.rows))
    functions = _read_drift(drift, len(kernel.rows), data)
    _require_definite(kernel, "covariance", functions)
    across = functions.T.rows
    rows = [[*k, *f] for k, f in zip(kernel.rows, functions.rows, strict=True)]
    bordered = Rational(rows + [[*f, *[fmpq(0)] * len(across)] for f in across])
    kept = [*data, *range(len(rows), len(rows) + len(across))]
    solution = bordered.part(kept, kept).inverse() @ bordered.part(kept, unknowns)
    weights = solution.part(range(len(data)))
    residual = kernel.part(unknowns, unknowns) - bordered.part(unknowns, kept) @ solution
    multipliers = -solution.part(range(len(data), len(kept)))
    return IntrinsicKriging(*map(_values, (weights, multipliers, residual)))


def representation_covariance(
    covariance: MatrixLike, drift: MatrixLike, estimator: MatrixLike, drift_covariance: MatrixLike
) -> tuple[tuple[Value, ...], ...]:
    r"""A true covariance matrix that has a given generalised one K (a representation).

    .. math:: P K P^T + F H F^T, \quad P = I - F l^T

    In it, the `estimator` l is the best one of the drift F from all the variables, with the
    covariance H. Every representation is of this form. If l is 0 at the unknowns, simple kriging in
    it is intrinsic kriging.

    Domain: K is rational, symmetric, and positive definite on the combinations that filter the
    drift. l has the shape of F, with Fᵀl = I. H is symmetric and positive definite.

    Source: Note N-695, (25), (29), (32) and (33).

    >>> sigma = representation_covariance([[0, -3], [-3, 0]], [1, 1], [1, 0], [[1]])
    >>> [[str(x) for x in row] for row in sigma]
    [['1', '1'], ['1', '7']]
    """
    kernel = _symmetric(covariance, "covariance")
    size = len(kernel.rows)
    functions = _read_drift(drift, size, list(range(size)))
    count = len(functions.rows[0])
    weights = read_matrix(estimator, "estimator", size, count)
    free = _symmetric(drift_covariance, "drift_covariance", count)
    found = (functions.T @ weights).rows
    if found != Rational.identity(count).rows:
        raise DomainError(
            f"estimator must be unbiased, with driftᵀ·estimator = I, got {shown(found)}"
        )
    _require_definite(kernel, "covariance", functions)
    _require_definite(free, "drift_covariance")
    residual = Rational.identity(size) - functions @ weights.T
    return _values(residual @ kernel @ residual.T + functions @ free @ functions.T)
