"""Point and block kriging in float64, in coordinates that are centred and scaled."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oracle.certified._containers import shape_of
from oracle.certified._errors import DomainError, shown
from oracle.certified._grammar import parse
from oracle.certified._inputs import is_absent, is_list
from oracle.fast._arrays import EPSILON, Floats, floats, machine_numbers, require, result
from oracle.fast._kriging._system import System, finite_rows
from oracle.kriging._sites import read_target
from oracle.models._model import ModelLike
from oracle.supports._constructors import CONSTRUCTORS, parsed_or_opened
from oracle.supports._support import Support

_LEAST_DIGITS = 3


class ConditionWarning(RuntimeWarning):
    """The condition of a kriging system leaves fewer than 3 sure digits in its weights."""


@dataclass(frozen=True)
class Kriging:
    """The oracle's fields as arrays. Those of `krige_many` begin with the targets' axes.

    Its items are then the results for each target, as in the oracle.
    """

    weights: Floats
    multipliers: Floats
    variance: Any
    estimate: Any
    condition: float

    def __getitem__(self, index: int | tuple[int, ...]) -> "Kriging":
        estimate = None if self.estimate is None else self.estimate[index]
        parts = self.weights[index], self.multipliers[index], self.variance[index]
        return Kriging(*parts, estimate, self.condition)

    def __iter__(self) -> Iterator["Kriging"]:
        return (self[index] for index in range(len(self)))

    def __len__(self) -> int:
        return len(self.variance)

    def __bool__(self) -> bool:
        return True


def _targets(given: Any, dimension: int) -> Floats | list[Support]:
    """Points as an array, or else a list of supports."""
    numbers = machine_numbers(given) if shape_of(given) else None
    listed = parsed_or_opened(given, "targets") if numbers is None else numbers
    if not is_list(listed):
        raise DomainError(f"targets must be a list with an item for each, got {shown(given)}")
    if numbers is None and any(isinstance(item, Support | str) for item in listed):
        return [read_target(item, f"targets[{i}]", dimension) for i, item in enumerate(listed)]
    points = floats(listed, "targets") if len(listed) else np.empty((0, dimension))
    if points.ndim == 3:
        return [read_target(item, f"targets[{i}]", dimension) for i, item in enumerate(points)]
    return finite_rows(points, "targets", len(points), dimension)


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


def _on_grid(found: Kriging, shape: tuple[int, ...]) -> Kriging:
    def shaped(field: Floats) -> Any:
        return result(field.reshape(shape + field.shape[1:]))

    estimate = None if found.estimate is None else shaped(found.estimate)
    parts = shaped(found.weights), shaped(found.multipliers), shaped(found.variance)
    return Kriging(*parts, estimate, found.condition)


def _estimates(system: System, weights: Floats, values: Any, mean: Any) -> Floats | None:
    if not is_absent(mean) and system.functions.shape[1]:
        raise DomainError(
            f"mean is for simple kriging, with degree=None and no drift, got {shown(mean)}"
        )
    if is_absent(values):
        return None
    centre = 0.0 if is_absent(mean) else finite_rows(mean, "mean", 1, 1).item()
    return centre + weights @ (finite_rows(values, "values", system.count, 1)[:, 0] - centre)


def _krige(
    system: System, targets: Floats | Sequence[Support], drifts: Any, values: Any, mean: Any
) -> Kriging:
    columns = system.external.shape[1]
    given = np.empty((len(targets), 0)) if is_absent(drifts) else drifts
    external = finite_rows(given, "target_drift", len(targets), columns)
    with np.errstate(all="ignore"):
        weights, multipliers, variance = system.solved(targets, external)
        found = Kriging(
            weights,
            multipliers,
            variance,
            _estimates(system, weights, values, mean),
            system.condition,
        )
    if system.scaled_condition * EPSILON > 10.0**-_LEAST_DIGITS:
        digits = max(0, math.floor(-math.log10(min(system.scaled_condition, 1e300) * EPSILON)))
        warnings.warn(
            f"the kriging system has the condition {system.scaled_condition:.1e}, so doubles can "
            f"vouch for {digits} digits of its weights; add a nugget, or use oracle.krige",
            ConditionWarning,
            stacklevel=3,
        )
    return found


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
) -> Kriging:
    """The oracle's `krige`, for a point or any support. `samples` has a row for each.

    >>> found = krige("linear()", [0, 1, 4], "box(1, 4)", values=[5, 3, 6])
    >>> found.estimate.round(12).item(), found.variance.round(12).item()
    (4.5, 0.5)
    """
    system = System(model, samples, degree, drift, errors)
    place = parse(target, "target", CONSTRUCTORS) if isinstance(target, str) else target
    rows = None if is_absent(target_drift) else floats(target_drift, "target_drift").reshape(1, -1)
    return _krige(system, _targets([place], system.dimension), rows, values, mean)[0]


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
) -> Kriging:
    """`krige` on one factorisation, for an array with a row a point, or a list of supports.

    An array of three axes is a list of supports, each the mean of its points. With `vectors`, the
    last axis of `targets` is a point, and each field begins with the shape of the other axes.

    >>> grid = np.stack(np.meshgrid([0, 1, 2], [0, 1]), axis=-1)
    >>> krige_many("linear()", [[0, 0], [4, 0]], grid, vectors=True).variance.shape
    (2, 3)
    """
    system = System(model, samples, degree, drift, errors)
    if not vectors:
        return _krige(system, _targets(targets, system.dimension), target_drifts, values, mean)
    points, shape = _grid_points(targets, system.dimension)
    drifts = _grid_drifts(target_drifts, shape, system.external.shape[1])
    return _on_grid(_krige(system, points, drifts, values, mean), shape)
