"""Matrices of models, entry by entry."""

import itertools
from collections.abc import Callable
from typing import Any

from flint import fmpq

from oracle import transitive
from oracle.certified.internal.inputs import constant, exact_number, vector, whole_number
from oracle.definitions import _quadrature
from oracle.definitions._blocks._means import of_means
from oracle.definitions._convergence import Context, Number, Route, entries_of, second_route
from oracle.definitions._kernels import kernel
from oracle.models import Model
from oracle.transitive.internal import read_models

_Linear = Callable[[Context, Model], Number]
_SCANNED_MESHES = [fmpq(4) ** k for k in range(-4, 5)]
_SCANNED_COUNTS = {1: 12, 2: 4, 3: 3}


def _entries(models: Any, linear: _Linear, *, normalised: bool = False) -> list[list[Route]]:
    matrix = read_models(models)

    def entry(i: int, j: int, mp: Context) -> Number:
        value = linear(mp, matrix[i][j])
        if normalised:
            return value / mp.sqrt(linear(mp, matrix[i][i]) * linear(mp, matrix[j][j]))
        return value

    return entries_of(entry, len(matrix), len(matrix))


def _means(*means: tuple[int, Any, Any]) -> _Linear:
    return lambda mp, model: of_means(model, *means)(mp)


@second_route(transitive.codispersion)
def codispersion(models: Any, lag: Any) -> list[list[Route]]:
    """(75)."""
    h = vector(lag, "lag", constant)
    return _entries(models, lambda mp, m: -kernel(mp, m, [*map(mp.number, h)]), normalised=True)


@second_route(transitive.cross_estimation_covariances)
def cross_estimation_covariances(models: Any, target: Any, samples: Any) -> list[list[Route]]:
    """(79)."""
    linear = _means((2, target, samples), (-1, target, target), (-1, samples, samples))
    return _entries(models, linear)


@second_route(transitive.cross_dispersion_covariances)
def cross_dispersion_covariances(models: Any, small: Any, large: Any) -> list[list[Route]]:
    """(80)."""
    return _entries(models, _means((1, large, large), (-1, small, small)))


@second_route(transitive.dispersion_correlations)
def dispersion_correlations(models: Any, small: Any, large: Any) -> list[list[Route]]:
    """(83)."""
    return _entries(models, _means((1, large, large), (-1, small, small)), normalised=True)


@second_route(transitive.power_cross_bound)
def power_cross_bound(first_exponent: Any, second_exponent: Any, dimension: Any) -> Route:
    """Each spectral constant from Parseval's identity against a gaussian."""
    alpha, beta = (exact_number(x, "exponent") for x in (first_exponent, second_exponent))
    size = whole_number(dimension, "dimension")

    def density(mp: Context, exponent: fmpq) -> Number:
        e, ends = mp.rational(exponent), [0, 1, *mp.linspace(4, 12 + size, 6), mp.inf]
        moment = mp.quad(lambda r: r ** (e + size - 1) * mp.exp(-r * r / 2), ends)
        low = _quadrature.from_zero(mp, lambda u: -mp.expm1(-u * u / 2) / u ** (e + 1), 1, 1 - e)
        high = 1 / e - mp.quad(lambda u: mp.exp(-u * u / 2) / u ** (e + 1), ends[1:])
        return moment / (low + high)

    return lambda mp: (
        mp.sqrt(density(mp, alpha) * density(mp, beta)) / density(mp, (alpha + beta) / 2)
    )


@second_route(transitive.admissible_coregionalisation)
def admissible_coregionalisation(models: Any, dimension: Any) -> dict[str, Route]:
    """Whether the increments on some small grids have a covariance matrix, which proves nothing."""
    matrix, size = read_models(models), whole_number(dimension, "dimension")
    _, *nodes = itertools.product(range(_SCANNED_COUNTS[size]), repeat=size)
    variables = list(itertools.product(range(len(matrix)), nodes))

    def is_semidefinite(mp: Context, mesh: Number) -> bool:
        def covariance(model: Model, x: tuple[int, ...], y: tuple[int, ...]) -> Number:
            lags = [a - b for a, b in zip(x, y, strict=True)], x, y
            across, here, there = (kernel(mp, model, [mesh * t for t in lag]) for lag in lags)
            return across - here - there

        rows = mp.matrix(
            [[covariance(matrix[i][j], x, y) for j, y in variables] for i, x in variables]
        )
        try:
            mp.cholesky(rows + mp.sqrt(mp.eps) * (1 + mp.mnorm(rows)) * mp.eye(rows.rows))
        except ValueError:
            return False
        return True

    return {"verdict": lambda mp: all(is_semidefinite(mp, mp.rational(a)) for a in _SCANNED_MESHES)}
