"""The one reader of arrays: frames, series, labelled and masked arrays, and matrices.

A container is read by position, so its index and its labels count for nothing. It is known by what
its class offers, so that none of the libraries is imported.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from oracle.certified.internal.errors import DomainError, LimitError
from oracle.certified.internal.limits import MAX_NESTING, MAX_NUMBERS

_PLAIN_TYPES = frozenset({list, tuple, int, float, str, Fraction})
_MISSING_TYPES = ("NAType", "MaskedConstant")


def _offers(given: object, *attributes: str) -> bool:
    # Of the class, since a frame offers each of its columns as an attribute.
    return all(hasattr(type(given), attribute) for attribute in attributes)


def is_mpmath_matrix(given: object) -> bool:
    return _offers(given, "rows", "cols", "tolist")


def shape_of(given: Any) -> tuple[int, ...] | None:
    """The shape of a library's container, or None for a sequence or any other object."""
    if type(given) in _PLAIN_TYPES:
        return None
    if is_mpmath_matrix(given):
        return (given.rows,) if given.cols == 1 else (given.rows, given.cols)
    if _offers(given, "nrows", "ncols", "tolist"):
        return given.nrows(), given.ncols()
    if _offers(given, "to_pylist") and not _offers(given, "shape"):
        return (len(given),)
    if _offers(given, "shape", "__getitem__") and not isinstance(given, str | bytes):
        return tuple(given.shape)
    return None


def columns_of(given: Any) -> list[Any] | None:
    """The columns of a frame of pandas, Polars or Arrow, or None for anything else."""
    if _offers(given, "iloc", "itertuples"):
        return [given.iloc[:, j] for j in range(given.shape[1])]
    if _offers(given, "get_columns"):
        return list(given.get_columns())
    if _offers(given, "num_columns", "to_pylist"):
        return list(given.columns)
    return None


def _entries(given: Any, name: str) -> Any:
    """The items of a container along its first axis, or its one entry if it has no axis."""
    # Column by column, since one type for the whole frame would round its long integers.
    if (columns := columns_of(given)) is not None:
        return [list(row) for row in zip(*(_entries(c, name) for c in columns), strict=True)]
    if is_mpmath_matrix(given) and given.cols == 1:
        return [row[0] for row in given.tolist()]
    if _offers(given, "dims", "values"):
        return _entries(given.values, name)
    if _offers(given, "toarray"):
        return _entries(given.toarray(), name)
    if getattr(getattr(given, "dtype", None), "kind", None) in ("m", "M"):
        # As lists, times would be counts of nanoseconds, and as text a date is a subtraction.
        raise DomainError(f"{name} must hold numbers, got times of the type {given.dtype}")
    for method in ("tolist", "to_pylist", "to_list"):
        if _offers(given, method):
            return getattr(given, method)()
    return [given[i] for i in range(given.shape[0])] if given.shape else given


def is_sequence(given: object) -> bool:
    if type(given) in _PLAIN_TYPES:
        return type(given) in (list, tuple)
    return isinstance(given, Sequence) and not isinstance(given, str | bytes | bytearray)


def _too_many(name: str, most: int, count: int) -> LimitError:
    return LimitError(f"{name} may hold {most} numbers at most, got {count} or more")


def opened(given: Any, name: str = "an array", most: int = MAX_NUMBERS) -> Any:
    """A container as the list of its items, which may be containers. The rest is as in `plain`."""
    if type(given) in _PLAIN_TYPES:
        return given
    if type(given).__name__ in _MISSING_TYPES:
        return None
    shape = shape_of(given)
    if shape is None:
        return given
    if (count := math.prod(max(side, 1) for side in shape)) > most:
        raise _too_many(name, most, count)
    return _entries(given, name)


def plain(given: object, name: str = "an array", most: int = MAX_NUMBERS) -> Any:
    """Containers and sequences, at any depth, as nested lists. Anything else is returned as it is.

    A frame gives its rows, and an mpmath matrix of one column is a vector. A missing entry is None,
    and every other entry keeps its exact value.
    """
    count = 0

    def read(item: object, depth: int) -> Any:
        nonlocal count
        listed = opened(item, name, most)
        if not is_sequence(listed):
            count += 1
            return listed
        if depth == MAX_NESTING:
            raise LimitError(f"the lists of {name} may nest {MAX_NESTING} deep at most")
        is_short = type(listed) in (list, tuple) and 0 < len(listed) <= most - count
        if is_short and set(map(type, listed)) <= {int, float}:
            count += len(listed)
            return list(listed)
        found = []
        for inner in listed:
            found.append(read(inner, depth + 1))
            if count > most:
                raise _too_many(name, most, count)
        count += not found
        return found

    return read(given, 0)
