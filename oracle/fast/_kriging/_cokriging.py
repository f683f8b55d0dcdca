"""Cokriging in float64. Each variable is scaled by itself, so that its unit costs no digits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import is_absent
from oracle.fast._arrays import Floats
from oracle.fast._blocks._places import Places
from oracle.fast._kriging._bordered import Bordered, warn_of
from oracle.fast._kriging._covariances import Covariances
from oracle.fast._kriging._drift import Basis, moved_moments, power_of_two
from oracle.fast._kriging._inputs import read_column, read_places, read_target_alone, require_apart
from oracle.fast._models._kernels import places_in_doubles
from oracle.kriging.internal import (
    Powers,
    is_proven_regular,
    monomials,
    one_a_variable,
    read_degree,
    require_identifiable,
)
from oracle.models import Model
from oracle.models.internal import require_bounded, require_dimension, require_finite_at_origin
from oracle.transitive.internal import ModelsLike, read_models


@dataclass(frozen=True)
class Cokriging:
    """The oracle's fields. weights[k][l] is an array with an item for each sample of variable l.

    `condition` is that of the system as it is solved, in which each variable has a size of about 1.
    """

    estimates: Floats | None
    weights: tuple[tuple[Floats, ...], ...]
    covariance: Floats
    condition: float


def _read_samples(given: Any, count: int) -> list[Places]:
    items = one_a_variable(given, "samples", count)
    found = [read_places(item, f"samples[{k}]") for k, item in enumerate(items)]
    for k, places in enumerate(found):
        if places.dimension != found[0].dimension:
            raise DomainError(
                f"samples[{k}] must have the dimension {found[0].dimension} of samples[0], "
                f"got {places.dimension}"
            )
    return found


def _drift(places: Places, target: Places, powers: Sequence[Powers]) -> tuple[Floats, Floats]:
    """A variable's drift functions at its samples and at the target."""
    if not powers:
        return np.empty((places.size, 0)), np.empty((1, 0))
    rows, external = np.arange(places.size), np.empty((places.size, 0))
    basis = Basis.around(powers, places.anchors, external)
    functions = basis.functions(places, rows, external)
    if np.linalg.matrix_rank(functions) < len(powers):
        exact = [moved_moments(places.template(i), places.shift(i), powers) for i in rows.tolist()]
        require_identifiable(exact, powers)
    return functions, basis.functions(target, rows[:1], external)


def _drifts(
    model: Model, samples: list[Places], target: Places, degree: int | None
) -> tuple[Floats, Floats]:
    """The functions of all the samples, and a row of them for each variable at the target."""
    found = []
    for k, places in enumerate(samples):
        try:
            require_apart(model, places, np.zeros(places.size))
            found.append(_drift(places, target, monomials(target.dimension, degree)))
        except DomainError as error:
            raise DomainError(f"for the variable {k}, {error}") from None
    return block_diag(*(own for own, _ in found)), block_diag(*(row for _, row in found))


def _among(kernels: list[list[Covariances]], samples: list[Places]) -> Floats:
    blocks: dict[tuple[int, int], Floats] = {}
    for k, places in enumerate(samples):
        blocks[k, k] = kernels[k][k].among(places)
        for j in range(k):
            blocks[k, j] = kernels[k][j].matrix(places, samples[j])
            blocks[j, k] = blocks[k, j].T
    variables = range(len(samples))
    return np.block([[blocks[k, j] for j in variables] for k in variables])


def _solved(
    kernels: list[list[Covariances]], samples: list[Places], target: Places, degree: int | None
) -> tuple[Floats, Floats, float]:
    """A row of weights for each variable, the covariance of the errors, and the condition."""
    models = tuple(tuple(k.model for k in row) for row in kernels)
    is_proven = is_proven_regular(models, target.dimension, degree)
    functions, at_target = _drifts(kernels[0][0].model, samples, target, degree)
    kernel = _among(kernels, samples)
    sides = np.block(
        [
            [k.matrix(target, places) for k, places in zip(row, samples, strict=True)]
            for row in kernels
        ]
    )
    own = np.array([[k.within(target)[0] for k in row] for row in kernels])
    if not (np.isfinite(kernel).all() and np.isfinite(sides).all()):
        raise DomainError("samples must keep the models in the range of doubles")
    owners = np.repeat(np.arange(len(samples)), [places.size for places in samples])
    sizes = [
        np.abs(np.vstack([kernel[owners == k], sides[k]])[:, owners == k]).max(
            initial=abs(own[k, k])
        )
        for k in range(len(samples))
    ]
    units = power_of_two(np.sqrt(sizes))
    scaled = kernel / np.outer(units[owners], units[owners])
    system = Bordered(scaled, functions, np.eye(functions.shape[1]), functions)
    right = system.sides(sides / np.outer(units, units[owners]), at_target)
    solutions = system.solve(right)
    errors = own / np.outer(units, units) - system.size * solutions @ right.T
    errors = (errors + errors.T) / 2
    if not is_proven and not (
        system.is_admissible() and np.linalg.eigvalsh(errors)[0] >= -system.doubt
    ):
        raise DomainError(
            f"models must be admissible in dimension {target.dimension} with this drift, but they "
            "give an error a variance that is not positive"
        )
    np.fill_diagonal(errors, np.maximum(errors.diagonal(), 0))
    weights = solutions[:, : system.count] * np.outer(units, 1 / units[owners])
    return weights, errors * np.outer(units, units), system.scaled_condition


def cokrige(
    models: ModelsLike,
    samples: Any,
    target: Any,
    degree: int | None = 0,
    values: Any = None,
    *,
    means: ArrayLike | None = None,
) -> Cokriging:
    """The oracle's `cokrige`. `samples[l]` and `values[l]` are those of variable l.

    >>> models = "[[linear(), linear()], [linear(), 4*linear()]]"
    >>> cokrige(models, [[0, 4], [0, 4]], 1, values=[[0, 8], [4, 0]]).estimates.round(12).tolist()
    [2.0, 3.0]
    """
    matrix, order = read_models(models), read_degree(degree)
    places = _read_samples(samples, len(matrix))
    place = read_target_alone(target, places[0].dimension)
    for model in (model for row in matrix for model in row):
        require_dimension(model, place.dimension, "each of the samples")
        require_finite_at_origin(model)
        places_in_doubles(model, place.anchors, "target")  # It checks the latitude.
        if order is None:
            require_bounded(model)
    if order is not None and not is_absent(means):
        raise DomainError(f"means are for simple cokriging, with degree=None, got {shown(means)}")
    counts = [each.size for each in places]
    centres = (
        np.zeros(len(matrix)) if is_absent(means) else read_column(means, "means", len(matrix))
    )
    data = None
    if not is_absent(values):
        columns = enumerate(one_a_variable(values, "values", len(matrix)))
        data = np.concatenate(
            [read_column(z, f"values[{k}]", counts[k]) - centres[k] for k, z in columns]
        )
    kernels = [[Covariances(model, simple=order is None) for model in row] for row in matrix]
    with np.errstate(all="ignore"):
        if any(np.isnan(each.anchors).any() for each in (*places, place)):
            weights = np.full((len(matrix), sum(counts)), np.nan)
            covariance, condition = np.full((len(matrix),) * 2, np.nan), math.nan
        else:
            weights, covariance, condition = _solved(kernels, places, place, order)
        estimates = None if data is None else centres + weights @ data
    warn_of(condition, stacklevel=2)
    by_variable = (tuple(np.split(row, np.cumsum(counts)[:-1])) for row in weights)
    return Cokriging(estimates, tuple(by_variable), covariance, condition)
