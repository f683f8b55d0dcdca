"""The length of a lag under a matrix, also where the products in a row cancel.

They do so near the long axis of a rotated anisotropy, and along the null direction of a zonal one.
"""

from functools import lru_cache

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from oracle.certified.internal.constant import Constant
from oracle.fast._arrays import Floats
from oracle.fast._models._structures import Structure
from oracle.models.internal import Matrix, dot, radial_terms

_HARMLESS_CANCELLATION = 4
_SPLITTER = 2.0**27 + 1


def _exact(x: float) -> Constant:
    return Constant.of(fmpq(*x.as_integer_ratio()))


def _halves(x: Floats) -> tuple[Floats, Floats]:
    """Veltkamp's split into two doubles of 26 bits, whose products are exact."""
    stretched = _SPLITTER * x
    high = stretched - (stretched - x)
    return high, x - high


def _product_error(x: Floats, y: Floats, product: Floats) -> Floats:
    (a, b), (c, d) = _halves(x), _halves(y)
    return b * d - (((product - a * c) - b * c) - a * d)


def sum_error(x: Floats, y: Floats, total: Floats) -> Floats:
    share = total - x
    return (x - (total - share)) + (y - share)


@lru_cache(maxsize=256)
def _rest(entry: Constant, rounded: float) -> float:
    return float((entry - _exact(rounded)).value)


def _compensated(matrix: Matrix, rounded: Floats, lags: Floats) -> tuple[Floats, Floats]:
    """The lengths from products in twice the precision, and the size of their corrections."""
    coordinates = np.ascontiguousarray(lags.T)
    lengths = size = zeros = np.zeros(len(lags))
    for row, doubles in zip(matrix, rounded, strict=True):
        total = correction = zeros
        for entry, double, coordinate in zip(row, doubles, coordinates, strict=True):
            product = coordinate * double
            before, total = total, total + product
            for error in (
                _product_error(coordinate, double, product),
                sum_error(before, product, total),
                coordinate * _rest(entry, float(double)),
            ):
                correction, size = correction + error, size + np.abs(error)
        lengths = np.hypot(lengths, total + correction)
    return lengths, size


def _exact_lengths(matrix: Matrix, lags: Floats) -> Floats:
    distinct, places = np.unique(lags, axis=0, return_inverse=True)
    vectors = (tuple(map(_exact, lag)) for lag in distinct.tolist())
    images = [[float(dot(row, vector).value) for row in matrix] for vector in vectors]
    return np.asarray(np.hypot.reduce(images, axis=-1, initial=0)[places.ravel()])


def _cannot_cancel(matrix: Floats) -> bool:
    if np.count_nonzero(matrix, axis=1).max() <= 1:
        return True
    if len(matrix) < matrix.shape[1]:
        return False
    least_stretch = np.linalg.svd(matrix, compute_uv=False)[-1]
    return bool(np.linalg.norm(np.abs(matrix), 2) <= _HARMLESS_CANCELLATION * least_stretch)


def _cancelled(structure: Structure, lags: Floats, arguments: Floats) -> NDArray[np.bool_]:
    if structure.matrix is None or _cannot_cancel(structure.matrix):
        return np.zeros(arguments.shape, dtype=bool)
    uncancelled = structure._replace(matrix=np.abs(structure.matrix)).argument(np.abs(lags))
    return uncancelled > _HARMLESS_CANCELLATION * arguments


def _of_sums(structure: Structure, *pieces: Floats) -> Floats:
    """The argument at the exact sum of the pieces, each of which has a row for each lag."""
    exact = radial_terms(structure.alone)[0].matrix
    assert exact is not None
    assert structure.matrix is not None
    matrix, lags = tuple(row * len(pieces) for row in exact), np.hstack(pieces)
    lengths, corrections = _compensated(matrix, np.tile(structure.matrix, len(pieces)), lags)
    # A split that overflows gives NaN, which fails this comparison too.
    doubtful = ~(corrections <= lengths)
    if doubtful.any():
        lengths[doubtful] = _exact_lengths(matrix, lags[doubtful])
    return lengths / structure.scale


def arguments_at(structure: Structure, lags: Floats) -> Floats:
    """The argument of the term's curve at each vector, whose items are on the last axis."""
    arguments = structure.argument(lags)
    if (hard := _cancelled(structure, lags, arguments)).any():
        arguments[hard] = _of_sums(structure, lags[hard])
    return arguments


def arguments_of_pairs(structure: Structure, first: Floats, second: Floats) -> Floats:
    """The argument between points that broadcast, whose coordinates are on the last axis."""
    lags = first - second
    arguments = structure.argument(lags)
    if (hard := _cancelled(structure, lags, arguments)).any():
        starts, ends = (np.broadcast_to(points, lags.shape)[hard] for points in (first, second))
        arguments[hard] = _of_sums(structure, lags[hard], sum_error(starts, -ends, lags[hard]))
    return arguments
