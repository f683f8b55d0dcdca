"""A model at arrays of lags."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import MAX_COORDINATES
from oracle.fast._arrays import Floats, as_vectors, floats, require, result
from oracle.fast._models._distances import arguments_at
from oracle.fast._models._kernels import values_at
from oracle.fast._models._loops import Loop
from oracle.fast._models._structures import Structure, cached_model, read
from oracle.models.internal import (
    ModelLike,
    dimension_of,
    is_radial,
    require_bounded,
    require_dimension,
    require_lags,
)

CHUNK = 32_000
"""So many doubles and their temporaries stay in the cache."""
_LINEAR_CHUNK = 4 * CHUNK
"""With no temporaries, the cost of each call counts for more."""


def at_distances(structure: Structure, x: Floats, *, covariance: bool) -> Floats:
    """The term's curve at its own arguments. The result may be `x` itself."""
    return structure.curve.covariance(x) if covariance else structure.curve.quick_variogram(x)


def _fill(out: Floats, structures: Sequence[Structure], lags: Floats, covariance: bool) -> None:
    if not structures:
        out[:] = 0 * lags.reshape(len(lags), -1).max(axis=1)
    for place, structure in enumerate(structures):
        if lags.ndim > 1:
            x = arguments_at(structure, lags)
        else:
            x = lags if structure.scale == 1 else lags / structure.scale
        if not structure.curve.shape.finite_at_origin and (x == 0).any():
            raise DomainError(
                f"lag must be at a distance greater than 0, where {shown(structure.alone)} is "
                f"finite, got {lags[x == 0][0].tolist()}"
            )
        values = at_distances(structure, x, covariance=covariance)
        if place:
            out += structure.coefficient * values
        else:
            np.multiply(values, structure.coefficient, out=out)


def _are_ordinary(doubles: Floats) -> bool:
    """As unsigned integers, the negative, infinite and NaN doubles are the largest."""
    bits = doubles.view(np.uint64)
    return bool(bits.item(bits.argmax()) < 0x7FF << 52)


def _checked(lags: Floats, given: Floats) -> Floats:
    """Some of the given lags, of which a distance loses its sign."""
    if _are_ordinary(lags):
        return lags
    if np.isinf(lags).any():
        require(given, np.isfinite(given), "lag", "finite")
    return np.abs(lags) if lags.ndim == 1 else lags


def _multiple_of_each(lags: Floats, slope: float, out: Floats) -> bool:
    infinite = False
    for i in range(len(lags)):
        infinite |= abs(lags[i]) == np.inf
        out[i] = abs(lags[i]) * slope
    return not infinite


_MULTIPLE_LOOP = Loop(_multiple_of_each, axes=(1, 0, 1))


def _multiples(slope: float, given: Floats) -> Floats:
    """The linear model only waits for memory. The product goes first, as it hides that wait."""
    if (compiled := _MULTIPLE_LOOP.filled(given, slope)) is not None:
        return compiled
    flat = given.ravel()
    values = np.empty(len(flat))
    for start in range(0, len(flat), _LINEAR_CHUNK):
        lags, out = flat[start : start + _LINEAR_CHUNK], values[start : start + _LINEAR_CHUNK]
        np.multiply(lags, slope, out)
        if (distances := _checked(lags, given)) is not lags:
            np.multiply(distances, slope, out)
    return values.reshape(given.shape)


def _at_lags(model: ModelLike, lag: ArrayLike, vectors: bool, covariance: bool) -> Any:
    found = cached_model(model)
    require_lags(found)
    structures = read(model)[1] if is_radial(found) else ()
    if covariance:
        require_bounded(found)
    given = floats(lag, "lag")
    flat: Floats
    if vectors or (dimension_of(found) or 1) > 1:
        given = as_vectors(given, "lag", MAX_COORDINATES)
        require_dimension(found, given.shape[-1], "the last axis of lag")
        shape, flat = given.shape[:-1], given.reshape(-1, given.shape[-1])
    elif len(structures) == 1 and structures[0].plain_exponent == structures[0].scale == 1:
        return result(_multiples(structures[0].coefficient, given))
    else:
        shape, flat = given.shape, given.reshape((-1, 1) if dimension_of(found) else -1)
    values = np.empty(len(flat))
    for start in range(0, len(flat), CHUNK):
        chunk = np.s_[start : start + CHUNK]
        lags = _checked(flat[chunk], given)
        if is_radial(found):
            _fill(values[chunk], structures, lags, covariance)
        else:
            values[chunk] = values_at(found, lags.reshape(len(lags), -1), covariance=covariance)
    return result(values.reshape(shape))


def variogram(model: ModelLike, lag: ArrayLike, *, vectors: bool = False) -> Any:
    """γ at each distance; or at each vector, with `vectors` or for a model of several axes.

    >>> variogram("gaussian(1)", [1e-9, 30]).tolist()
    [1e-18, 1.0]
    """
    with np.errstate(all="ignore"):
        return _at_lags(model, lag, vectors, covariance=False)


def covariance(model: ModelLike, lag: ArrayLike, *, vectors: bool = False) -> Any:
    """The sill less γ, without the cancellation. The lags are read as by `variogram`."""
    with np.errstate(all="ignore"):
        return _at_lags(model, lag, vectors, covariance=True)
