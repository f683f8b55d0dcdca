"""Arguments as float64 arrays."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import constant, is_list, items

Floats: TypeAlias = NDArray[np.float64]
EPSILON = 2.0**-52
TOLERANCE = 1e-12
"""The relative error that a mean or a variance may have."""


def _from_objects(given: Any, name: str) -> Any:
    if is_list(given) or (isinstance(given, str) and "[" in given):
        return items(given, name, _from_objects)
    return given if isinstance(given, float) else float(constant(given, name).value)


def floats(given: Any, name: str) -> Floats:
    """Numbers of any type, or text forms, rounded to doubles. What is masked is NaN."""
    if type(given) is np.ndarray and given.dtype == np.float64:
        return given
    try:
        masked = isinstance(given, np.ma.MaskedArray)
        array = given.astype(float).filled(np.nan) if masked else np.asarray(given)
        if array.dtype.kind not in "fiu":
            array = np.asarray(_from_objects(given, name))
    except DomainError:
        raise
    except ValueError:
        raise DomainError(f"{name} must have rows of one length, got {shown(given)}") from None
    return array.astype(np.float64, copy=False)


def broadcast(**arguments: Any) -> list[Floats]:
    arrays = {name: floats(given, name) for name, given in arguments.items()}
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} of shape {a.shape}" for name, a in arrays.items())
        raise DomainError(f"the shapes must broadcast together, got {shapes}") from None


def require(values: Floats, allowed: NDArray[np.bool_], name: str, domain: str) -> None:
    """Refuse the first element that is neither NaN nor finite and allowed."""
    wrong = ~(np.isnan(values) | (allowed & np.isfinite(values)))
    if wrong.any():
        index = tuple(int(i) for i in np.argwhere(wrong)[0])
        place = f"{name}{list(index)}" if index else name
        raise DomainError(f"{place} must be {domain}, got {values[index]}")


def as_vectors(array: Floats, name: str, most: int = 3) -> Floats:
    """The last axis holds the items of a vector, and a bare number is a vector of one."""
    array = np.atleast_1d(array)
    if not 1 <= array.shape[-1] <= most:
        raise DomainError(
            f"{name} must have 1 to {most} items on its last axis, got the shape {array.shape}"
        )
    return array


def elementwise(compute: Callable[..., float], *arrays: Floats, axes: int = 0) -> Floats:
    """One call for each element that holds no NaN. An element may have one axis of its own."""
    shape = arrays[0].shape[: arrays[0].ndim - axes]
    values = np.full(shape, np.nan)
    for index in np.ndindex(shape):
        element = [array[index] for array in arrays]
        if not any(np.isnan(item).any() for item in element):
            values[index] = compute(*(item.tolist() for item in element))
    return values


def result(values: Floats) -> Any:
    """An array, or a NumPy scalar if it has no axes."""
    return values[()]
