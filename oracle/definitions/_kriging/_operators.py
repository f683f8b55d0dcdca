"""The operators of Note N-695 by the other way round: from the inverse of the whole matrix."""

from collections.abc import Callable, Sequence
from typing import Any

from oracle import kriging
from oracle.definitions._convergence import Context, Matrix, entries_of, per_precision, second_route
from oracle.kriging.internal import partition, read_matrix


def _matrix(mp: Context, given: Any) -> Any:
    return mp.matrix([[*map(mp.rational, row)] for row in read_matrix(given, "matrix").rows])


def _part(mp: Context, matrix: Any, rows: Sequence[int], columns: Sequence[int]) -> Any:
    return mp.matrix([[matrix[i, j] for j in columns] for i in rows])


def _entries(compute: Callable[[Context], Any], shape: Any) -> Matrix:
    return entries_of(lambda i, j, mp: compute(mp)[i, j], len(shape), len(shape[0]))


def _record(compute: Callable[[Context], dict[str, Any]], shapes: Any) -> dict[str, Any]:
    """The certified record gives only the shapes."""
    found = per_precision(compute)

    def field(name: str, shape: Any) -> Any:
        if isinstance(shape, tuple):
            return _entries(lambda mp: found(mp)[name], shape)
        return lambda mp: found(mp)[name]

    return {name: field(name, shape) for name, shape in vars(shapes).items()}


@second_route(kriging.covariance_blocks)
def covariance_blocks(covariance: Any, known: Any) -> dict[str, Any]:
    """B first, and simple kriging from its blocks by (2') and (14)."""

    def compute(mp: Context) -> dict[str, Any]:
        inverse = mp.inverse(_matrix(mp, covariance))
        a, v = partition(known, inverse.rows)
        top, cross, bottom = (_part(mp, inverse, *indices) for indices in ((a, a), (v, a), (v, v)))
        weights = -cross.T * mp.inverse(bottom)
        return {
            "known_block": top,
            "cross_block": cross,
            "unknown_block": bottom,
            "known_inverse": top + weights * cross,
            "weights": weights,
            "residual_covariance": mp.inverse(bottom),
        }

    return _record(compute, kriging.covariance_blocks(covariance, known))


def bordered_inverse(mp: Context, kernel: Any, functions: Any) -> Any:
    size = kernel.rows
    bordered = mp.zeros(size + functions.cols)
    bordered[:size, :size] = kernel
    bordered[:size, size:], bordered[size:, :size] = functions, functions.T
    return mp.inverse(bordered)


def _intrinsic(mp: Context, kernel: Any, known: Any, functions: Any) -> dict[str, Any]:
    a, v = partition(known, kernel.rows)
    inverse = bordered_inverse(mp, kernel, functions)
    residual = mp.inverse(_part(mp, inverse, v, v))
    return {
        "weights": -_part(mp, inverse, a, v) * residual,
        "multipliers": _part(mp, inverse, range(kernel.rows, inverse.rows), v) * residual,
        "residual_covariance": residual,
    }


@second_route(kriging.intrinsic_kriging)
def intrinsic_kriging(covariance: Any, known: Any, drift: Any) -> dict[str, Any]:
    """From the inverse of the bordered matrix of all the variables."""
    return _record(
        lambda mp: _intrinsic(mp, _matrix(mp, covariance), known, _matrix(mp, drift)),
        kriging.intrinsic_kriging(covariance, known, drift),
    )


@second_route(kriging.kriging_operators)
def kriging_operators(covariance: Any, known: Any, drift: Any) -> dict[str, Any]:
    """The same, with I - Λ* as the projection that (9) makes it."""

    def compute(mp: Context) -> dict[str, Any]:
        sigma, functions = _matrix(mp, covariance), _matrix(mp, drift)
        found = _intrinsic(mp, sigma, known, functions)
        size, columns = sigma.rows, range(functions.cols)
        a, v = partition(known, size)
        on_data, on_unknowns = (_part(mp, mp.eye(size), rows, range(size)) for rows in (a, v))
        residuals = on_unknowns.T - on_data.T * found["weights"]
        dual = mp.inverse(sigma) * on_unknowns.T * residuals.T * sigma
        whole = bordered_inverse(mp, sigma, functions)
        part = bordered_inverse(mp, _part(mp, sigma, a, a), _part(mp, functions, a, columns))
        estimator = part[: len(a), len(a) :]
        dual_drift = on_data.T * estimator - whole[:size, size:]
        rank = sum(x > mp.sqrt(mp.eps) for x in mp.svd_r(dual_drift, compute_uv=False))
        return found | {
            "operator": mp.eye(size) - residuals * on_unknowns,
            "adjoint": mp.eye(size) - dual,
            "dual_operator": dual,
            "dual_weights": -found["weights"].T,
            "drift_weights": estimator,
            "drift_covariance": -part[len(a) :, len(a) :],
            "dual_drift": dual_drift,
            "dual_drift_dimension": rank,
            "simple_is_universal": int(not rank),
        }

    return _record(compute, kriging.kriging_operators(covariance, known, drift))


@second_route(kriging.representation_covariance)
def representation_covariance(
    covariance: Any, drift: Any, estimator: Any, drift_covariance: Any
) -> Any:
    """The matrix whose inverse is J + l H⁻¹ lᵀ, with J from the bordered inverse."""

    def compute(mp: Context) -> Any:
        kernel, weights = _matrix(mp, covariance), _matrix(mp, estimator)
        filtered = bordered_inverse(mp, kernel, _matrix(mp, drift))[: kernel.rows, : kernel.rows]
        return mp.inverse(
            filtered + weights * mp.inverse(_matrix(mp, drift_covariance)) * weights.T
        )

    return _entries(per_precision(compute), read_matrix(covariance, "covariance").rows)
