"""A model at arrays of lags."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oracle.certified._errors import DomainError, shown
from oracle.fast._arrays import Floats, as_vectors, floats, require, result
from oracle.fast._parts import Part, read
from oracle.models._model import ModelLike, require_bounded, require_dimension

CHUNK = 32_000
"""So many doubles and their temporaries stay in the cache."""


def at_distances(part: Part, x: Floats, *, covariance: bool) -> Floats:
    """The term's curve at its own arguments. The result may be `x` itself."""
    return part.curve.covariance(x) if covariance else part.curve.variogram(x)


def _fill(out: Floats, parts: Sequence[Part], lags: Floats, covariance: bool) -> None:
    if not parts:
        out[:] = 0 * lags.reshape(len(lags), -1).max(axis=1)
    for place, part in enumerate(parts):
        x = part.argument(lags) if lags.ndim > 1 else lags if part.scale == 1 else lags / part.scale
        if not part.curve.shape.finite_at_origin and (x == 0).any():
            raise DomainError(
                f"lag must be at a distance greater than 0, where {shown(part.alone)} is finite, "
                f"got {lags[x == 0][0].tolist()}"
            )
        values = at_distances(part, x, covariance=covariance)
        if place:
            out += part.coefficient * values
        else:
            np.multiply(values, part.coefficient, out=out)


def _at_lags(model: ModelLike, lag: ArrayLike, vectors: bool, covariance: bool) -> Any:
    found, parts = read(model)
    if covariance:
        require_bounded(found)
    given = floats(lag, "lag")
    flat: Floats
    if vectors or (found._dimension or 1) > 1:
        given = as_vectors(given, "lag")
        require_dimension(found, given.shape[-1], "the last axis of lag")
        shape, flat = given.shape[:-1], given.reshape(-1, given.shape[-1])
    else:
        shape, flat = given.shape, given.reshape((-1, 1) if found._dimension else -1)
    values = np.empty(len(flat))
    with np.errstate(all="ignore"):
        for start in range(0, len(flat), CHUNK):
            lags = flat[start : start + CHUNK]
            # As unsigned integers, only negative, infinite and NaN doubles are this large.
            if lags.view(np.uint64).max() >= 0x7FF << 52:
                if np.isinf(lags).any():
                    require(given, np.isfinite(given), "lag", "finite")
                lags = np.abs(lags) if lags.ndim == 1 else lags
            _fill(values[start : start + CHUNK], parts, lags, covariance)
    return result(values.reshape(shape))


def variogram(model: ModelLike, lag: ArrayLike, *, vectors: bool = False) -> Any:
    """γ at each distance; or at each vector, with `vectors` or for a model of 2 or 3 axes.

    >>> variogram("gaussian(1)", [1e-9, 30]).tolist()
    [1e-18, 1.0]
    """
    return _at_lags(model, lag, vectors, covariance=False)


def covariance(model: ModelLike, lag: ArrayLike, *, vectors: bool = False) -> Any:
    """The sill less γ, without the cancellation. The lags are read as by `variogram`."""
    return _at_lags(model, lag, vectors, covariance=True)
