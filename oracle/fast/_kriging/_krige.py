"""Point and block kriging in float64."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from oracle.certified.internal.errors import DomainError, LimitError
from oracle.certified.internal.inputs import is_absent
from oracle.fast._arrays import Floats, Indices, floats, require
from oracle.fast._blocks._lag_cells import dots
from oracle.fast._blocks._places import Places
from oracle.fast._kriging._bordered import warn_of
from oracle.fast._kriging._inputs import read_column, read_target_alone, read_targets, with_block
from oracle.fast._kriging._local import LocalSystems
from oracle.fast._kriging._results import Deferred, Kriging, on_grid
from oracle.fast._kriging._samples import Samples, Solved, Targets
from oracle.fast._kriging._search import Search, read_search
from oracle.fast._kriging._system import System
from oracle.models.internal import ModelLike

_MOST_KEPT_WEIGHTS = 1 << 23
_MOST_WEIGHTS = 1 << 31


def _grid_points(given: Any, dimension: int) -> tuple[Floats, tuple[int, ...]]:
    """A row for each vector on the last axis, and the shape of the other axes."""
    grid = floats(given, "targets")
    if grid.shape[-1:] != (dimension,):
        raise DomainError(
            f"with vectors=True, targets must have the {dimension} coordinates of a point on its "
            f"last axis, got the shape {grid.shape}; np.stack(np.meshgrid(...), axis=-1) has them"
        )
    require(grid, np.isfinite(grid), "targets", "finite")
    return grid.reshape(-1, dimension), grid.shape[:-1]


def _grid_drifts(given: Any, shape: tuple[int, ...], columns: int) -> Floats | None:
    if is_absent(given):
        return None
    drifts = floats(given, "target_drifts")
    if drifts.shape != (*shape, columns) and (drifts.shape, columns) != (shape, 1):
        raise DomainError(
            f"target_drifts must have the shape {(*shape, columns)}, that of the grid and then an "
            f"item for each column of drift, got {drifts.shape}"
        )
    return drifts.reshape(math.prod(shape), columns)


class Collected(NamedTuple):
    """A row for each target. One with a missing number has NaN."""

    weights: Floats | None
    multipliers: Floats
    variances: Floats
    estimates: Floats | None
    scaled_condition: float


def collected(
    samples: Samples, batches: Iterable[Solved], count: int, values: Floats | None, *, keep: bool
) -> Collected:
    """With `keep`, the weights too. They alone grow as the targets times the samples."""
    weights = np.full((count, samples.count), np.nan) if keep else None
    multipliers, variances = np.full((count, samples.border), np.nan), np.full(count, np.nan)
    estimates, worst = np.full(count, np.nan), 0.0
    for batch in batches:
        multipliers[batch.rows], variances[batch.rows] = batch.multipliers, batch.variances
        worst = max(worst, batch.scaled_condition)
        if values is not None and batch.samples is None:
            estimates[batch.rows] = batch.weights @ values
        elif values is not None:
            estimates[batch.rows] = dots(batch.weights, values[batch.samples])
        if weights is not None and batch.samples is None:
            weights[batch.rows] = batch.weights
        elif weights is not None:
            weights[batch.rows] = 0
            weights[batch.rows[:, None], batch.samples] = batch.weights
    return Collected(weights, multipliers, variances, None if values is None else estimates, worst)


def _weights(system: System | LocalSystems, targets: Targets, rows: Indices) -> Any:
    if len(rows) * system.samples.count > _MOST_WEIGHTS:
        raise LimitError(
            f"weights may be {_MOST_WEIGHTS} at most, got {len(rows) * system.samples.count}; "
            "take some targets first, as in found[:1000].weights"
        )
    with np.errstate(all="ignore"):
        batches = system.solved(targets.chosen(rows))
        return collected(system.samples, batches, len(rows), None, keep=True).weights


def _conditions(systems: LocalSystems, targets: Targets, rows: Indices) -> Floats:
    conditions = np.full(len(rows), np.nan)
    with np.errstate(all="ignore"):
        for batch in systems.solved(targets.chosen(rows), conditions=True):
            conditions[batch.rows] = batch.conditions
    return conditions


def _krige(
    samples: Samples, search: Search | None, targets: Targets, values: Any, mean: Any
) -> Kriging:
    centre = samples.read_mean(mean)
    data = None if is_absent(values) else read_column(values, "values", samples.count) - centre
    numbers = np.arange(targets.places.size)
    condition: float | Deferred
    system: System | LocalSystems
    with np.errstate(all="ignore"):
        if search is None:
            system = System(samples)
            condition = system.condition
        else:
            system = LocalSystems(samples, search)
            condition = Deferred(partial(_conditions, system, targets), numbers)
        keep = len(numbers) * samples.count <= _MOST_KEPT_WEIGHTS
        found = collected(samples, system.solved(targets), len(numbers), data, keep=keep)
    warn_of(found.scaled_condition, stacklevel=3)
    weights: Any = found.weights if keep else Deferred(partial(_weights, system, targets), numbers)
    estimates = None if found.estimates is None else centre + found.estimates
    return Kriging(weights, found.multipliers, found.variances, estimates, condition)


def krige(
    model: ModelLike,
    samples: ArrayLike,
    target: Any,
    degree: int | None = 0,
    values: ArrayLike | None = None,
    *,
    drift: ArrayLike | None = None,
    target_drift: ArrayLike | None = None,
    mean: float | None = None,
    errors: ArrayLike | None = None,
    nearest: int | None = None,
    radius: float | None = None,
    search: ArrayLike | None = None,
) -> Kriging:
    """The oracle's `krige`, for a point or any support. `samples` has a row for each.

    >>> found = krige("linear()", [0, 1, 4], "box(1, 4)", values=[5, 3, 6])
    >>> found.estimate.round(12).item(), found.variance.round(12).item()
    (4.5, 0.5)
    """
    known = Samples(model, samples, degree, drift, errors)
    around = read_search(known.places, nearest, radius, search)
    rows = None if is_absent(target_drift) else floats(target_drift, "target_drift").reshape(1, -1)
    place = known.targets(read_target_alone(target, known.dimension), rows, "target")
    return _krige(known, around, place, values, mean)[0]


def krige_many(
    model: ModelLike,
    samples: ArrayLike,
    targets: Any,
    degree: int | None = 0,
    values: ArrayLike | None = None,
    *,
    drift: ArrayLike | None = None,
    target_drifts: ArrayLike | None = None,
    mean: float | None = None,
    errors: ArrayLike | None = None,
    vectors: bool = False,
    block: Any = None,
    nearest: int | None = None,
    radius: float | None = None,
    search: ArrayLike | None = None,
) -> Kriging:
    """`krige` for an array with a row a point, or a list of supports.

    An array of three axes is a list of supports, each the mean of its points. With `vectors`, the
    last axis of `targets` is a point, and each field begins with the shape of the other axes.
    `block` has the sides of a box centred on each target, or is a support that each one moves.

    >>> grid = np.stack(np.meshgrid([0, 1, 2], [0, 1]), axis=-1)
    >>> krige_many("linear()", [[0, 0], [4, 0]], grid, vectors=True).variance.shape
    (2, 3)
    """
    known = Samples(model, samples, degree, drift, errors)
    around = read_search(known.places, nearest, radius, search)
    if not vectors:
        places = with_block(read_targets(targets, known.dimension), block)
        return _krige(
            known, around, known.targets(places, target_drifts, "targets[{}]"), values, mean
        )
    points, shape = _grid_points(targets, known.dimension)
    places = with_block(Places.of_points(points.copy()), block)
    drifts = _grid_drifts(target_drifts, shape, known.external.shape[1])
    nodes = known.targets(places, drifts, f"targets.reshape(-1, {known.dimension})[{{}}]")
    return on_grid(_krige(known, around, nodes, values, mean), shape)
