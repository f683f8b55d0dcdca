"""Arguments as float64 arrays."""

from collections.abc import Callable, Mapping
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from oracle.certified.internal.containers import columns_of, is_mpmath_matrix, is_sequence, opened
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import constant, listed, require_readable
from oracle.certified.internal.limits import MAX_NESTING

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
EPSILON = 2.0**-52
TOLERANCE = 1e-12
"""The relative error that a mean or a variance may have."""
_MAX_DOUBLES = 10**10


def _holds_no_container(given: Any) -> bool:
    """Whether it is lists of numbers or of bare arrays, in which NumPy would miss no mask."""
    level = given
    for _ in range(MAX_NESTING):
        kinds = set(map(type, level))
        if not kinds or not kinds <= {list, tuple}:
            return all(k is np.ndarray or issubclass(k, int | float | np.number) for k in kinds)
        level = list(chain.from_iterable(level))
    return False


def _offers_array(given: Any) -> bool:
    """Whether it has an `__array__` that serves.

    That of an xarray Dataset only raises, and that of an mpmath vector gives a column.
    """
    is_unfit = isinstance(given, Mapping) or is_mpmath_matrix(given)
    return hasattr(type(given), "__array__") and not is_unfit


def machine_numbers(given: Any) -> Floats | None:
    """What holds integers and floats alone, as doubles, at NumPy's speed. None for the rest."""
    if (columns := columns_of(given)) is not None:
        read = [column for column in map(machine_numbers, columns) if column is not None]
        return np.stack(read, axis=1) if read and len(read) == len(columns) else None
    if isinstance(given, np.ma.MaskedArray):
        is_real = given.dtype.kind in "fiu"
        return np.asarray(np.ma.filled(given.astype(np.float64), np.nan)) if is_real else None
    if is_sequence(given):
        if not isinstance(given, range) and not _holds_no_container(given):
            return None
    elif not isinstance(given, int | float) and not _offers_array(given):
        return None
    array = np.asarray(given)
    return array.astype(np.float64, copy=False) if array.dtype.kind in "fiu" else None


def _doubles(given: Any, name: str, depth: int = 0) -> Floats | float:
    if isinstance(given, float):
        return given
    if (array := machine_numbers(given)) is not None:
        return array
    read = listed(given, name) if isinstance(given, str) else opened(given, name, _MAX_DOUBLES)
    if read is None and (depth or given is not None):
        return np.nan
    if not is_sequence(read):
        return read if isinstance(read, float) else float(constant(read, name).value)
    if depth == MAX_NESTING:
        raise LimitError(f"lists may nest {MAX_NESTING} deep at most")
    return np.array([_doubles(item, f"{name}[{i}]", depth + 1) for i, item in enumerate(read)])


def floats(given: Any, name: str) -> Floats:
    """Numbers of any type in any container, or text forms, as doubles. A missing one is NaN."""
    if type(given) is np.ndarray and given.dtype == np.float64:
        return given
    require_readable(given, name, _MAX_DOUBLES)
    try:
        return np.asarray(_doubles(given, name))
    except DomainError:
        raise
    except ValueError:
        raise DomainError(f"{name} must have rows of one length, got {shown(given)}") from None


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


def whole_numbers(given: Any, name: str, least: int) -> Floats:
    read = floats(given, name)
    require(read, (read >= least) & (read == np.floor(read)), name, f"whole and {least} or more")
    return read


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
