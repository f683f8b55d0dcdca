"""γ̄ of points and boxes, and the auxiliary functions."""

import itertools
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oracle import blocks
from oracle.blocks.internal import read_supports
from oracle.certified.internal.containers import plain
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import is_list
from oracle.fast._arrays import Floats, as_vectors, elementwise, floats, require, result
from oracle.fast._blocks._cells import cell_mean, lag_density
from oracle.fast._blocks._pair_means import pair_means
from oracle.fast._blocks._places import Places
from oracle.fast._models import _structures
from oracle.fast._models._curves import HardCaseError
from oracle.fast._models._pointwise import CHUNK
from oracle.fast._models._structures import Structure, cached_model, or_oracle, read, trusted
from oracle.models import Model
from oracle.models.internal import ModelLike, dimension_of, is_radial, require_dimension
from oracle.supports import Support
from oracle.supports.internal import (
    Bounds,
    Points,
    as_boxes,
    as_points,
    box_between,
    only_point,
    read_vector,
)

_MEAN_ULPS = 200


def _split(support: Points) -> tuple[Floats, Floats, Floats]:
    """The weights, and each coordinate as the sum of two doubles, so that lags do not cancel."""
    high = np.array([[float(x) for x in point] for point in support.coordinates])
    exact = zip(itertools.chain(*support.coordinates), high.ravel().tolist(), strict=True)
    low = [float(x - type(x)(*y.as_integer_ratio())) for x, y in exact]
    return np.array([*map(float, support.weights)]), high, np.reshape(low, high.shape)


def _between_points(structure: Structure, first: Points, second: Points) -> float:
    v, x, x_rest = _split(first)
    w, y, y_rest = _split(second)
    rows = CHUNK // len(w) + 1
    total = reach = 0.0
    for start in range(0, len(v), rows):
        chunk = np.s_[start : start + rows, None]
        distances = structure.sure_argument((x[chunk] - y) + (x_rest[chunk] - y_rest))
        if not (structure.curve.shape.finite_at_origin or distances.all()):
            raise HardCaseError
        total += float((v[chunk] * w * structure.curve.variogram(distances)).sum())
        reach = max(reach, float(distances.max()))
    return trusted(total, structure.curve.drift(reach))


def _require_distinct_doubles(boxes: Iterable[Bounds]) -> None:
    """Coordinates that differ must do so as doubles, or a lag might pass for 0."""
    for sides in zip(*boxes, strict=True):
        places = set(itertools.chain(*sides))
        if len(set(map(float, places))) < len(places):
            raise HardCaseError


def _under_any_matrix(structure: Structure, first: Support, second: Support) -> float:
    sides = (b - a for s in (first, second) for _, body in s.parts() for a, b in body.extent())
    if any(side and not float(side) for side in sides):
        raise HardCaseError  # The body would pass for a flatter one, or for a point.
    places = Places.of_supports([first, second], first.dimension)
    mean = float(pair_means(structure, places, np.array([0]), places, np.array([1]))[0])
    if math.isnan(mean):
        raise HardCaseError
    return mean


def _has_point(support: Support) -> bool:
    return any(only_point(part) is not None for _, part in support.parts())


def _in_doubles(structure: Structure, first: Support, second: Support) -> float:
    if _has_point(first) and _has_point(second):
        _require_distinct_doubles(p.extent() for s in (first, second) for _, p in s.parts())
    if (x := as_points(first)) and (y := as_points(second)):
        return _between_points(structure, x, y)
    left, right = as_boxes(first), as_boxes(second)
    if left is None or right is None or structure.stretches(first.dimension) is None:
        return _under_any_matrix(structure, first, second)
    if len(left) * len(right) > 1:
        with suppress(HardCaseError):
            return _under_any_matrix(structure, first, second)
    try:
        _require_distinct_doubles(box for _, box in left + right)
    except HardCaseError:
        return _under_any_matrix(structure, first, second)
    terms = [
        float(v) * float(w) * cell_mean(structure, [*map(lag_density, a, b)])
        for (v, a), (w, b) in itertools.product(left, right)
    ]
    if min(weight for weight, _ in left + right) < 0:
        return trusted(math.fsum(terms), _MEAN_ULPS * sum(map(abs, terms)))
    return math.fsum(terms)


def support_mean(structures: Sequence[Structure], first: Support, second: Support) -> float:
    def of_structure(structure: Structure) -> float:
        certified = partial(blocks.mean_variogram, structure.alone, first, second)
        return or_oracle(partial(_in_doubles, structure, first, second), certified)

    with np.errstate(all="ignore"):
        return sum(structure.coefficient * of_structure(structure) for structure in structures)


def model_mean(model: Model, first: Support, second: Support) -> float:
    if is_radial(model):
        return support_mean(read(model)[1], first, second)
    return _structures.by_oracle(blocks.mean_variogram(model, first, second))


def _supports(given: Any, name: str) -> NDArray[np.object_]:
    """Nested lists of supports as an array. A list of coordinates is one support, of points."""
    inner = given = given if type(given) is np.ndarray else plain(given, name)
    while is_list(inner) and len(inner):
        inner = inner[0]
    named = isinstance(inner, Support) or (isinstance(inner, str) and inner.strip()[:1].isalpha())
    if is_list(given) and (named or is_list(inner)):
        return np.array(given, dtype=object)
    single = np.empty((), dtype=object)
    single[()] = given
    return single


def mean_variogram(model: ModelLike, first: Any, second: Any) -> Any:
    """γ̄ of two supports. Lists of supports broadcast.

    >>> mean_variogram("linear()", "box(0, 3)", ["point(0)", "box(0, 3)"]).round(12).tolist()
    [1.5, 1.0]
    """
    found = cached_model(model)
    sides = _supports(first, "first"), _supports(second, "second")
    try:
        pairs = np.broadcast(*sides)
    except ValueError:
        raise DomainError(
            f"first and second must broadcast together, got {shown(first)} and {shown(second)}"
        ) from None
    means = [model_mean(found, *read_supports(found, first=a, second=b)) for a, b in pairs]
    return result(np.reshape(np.array(means, dtype=float), pairs.shape))


def _box(ends: Sequence[Any]) -> Support:
    return box_between(*(read_vector(x, "sides") for x in zip(*ends, strict=True)))


def box_mean(structure: Structure, first: Sequence[Any], second: Sequence[Any]) -> float:
    """Of the term's curve, between two boxes that are given by their ends on each axis."""
    with suppress(HardCaseError):
        if structure.stretches(len(first)) is None:
            return _under_any_matrix(structure, _box(first), _box(second))
        return cell_mean(structure, [*map(lag_density, first, second)])
    return _structures.by_oracle(blocks.mean_variogram(structure.alone, _box(first), _box(second)))


def _auxiliary(model: ModelLike, sides: ArrayLike, flat_axes: int) -> Any:
    (found, structures), lengths = read(model), floats(sides, "sides")
    require(lengths, lengths >= 0, "sides", "0 or more")
    lengths = as_vectors(
        lengths.reshape(0, dimension_of(found) or 1) if lengths.shape == (0,) else lengths, "sides"
    )
    require_dimension(found, lengths.shape[-1], "the last axis of sides")

    def mean(box: list[float]) -> float:
        whole = [(0.0, side) for side in box]
        face = [(0.0, side * (axis >= flat_axes)) for axis, side in enumerate(box)]
        return sum(
            structure.coefficient * box_mean(structure, whole, face) for structure in structures
        )

    with np.errstate(all="ignore"):
        return result(elementwise(mean, lengths, axes=1))


def auxiliary_f(model: ModelLike, sides: ArrayLike) -> Any:
    """γ̄ of a box with itself. The last axis of `sides` holds the one to three sides of a box.

    >>> auxiliary_f("linear()", [[1, 1, 1], [3, 0, 0]]).round(12).tolist()
    [0.661707182267, 1.0]
    """
    return _auxiliary(model, sides, 0)


def auxiliary_chi(model: ModelLike, sides: ArrayLike) -> Any:
    """γ̄ of a box with its face where the first coordinate is 0."""
    return _auxiliary(model, sides, 1)


def auxiliary_h(model: ModelLike, sides: ArrayLike) -> Any:
    """γ̄ of a box with its corner at the origin."""
    return _auxiliary(model, sides, 3)
