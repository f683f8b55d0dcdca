"""Each number of a result beside its truth. Nothing is left over on either side."""

import sys
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any

from oracle import catalogue
from oracle.certified.internal.containers import plain
from oracle.certified.internal.value import Value
from oracle.tables import Table

Index = tuple[int, ...]


def _listed(given: Any, name: str) -> Any:
    return plain(given.rows if isinstance(given, Table) else given, name, sys.maxsize)


def _size(listed: Any) -> str:
    if not isinstance(listed, list):
        return "nothing" if listed is None else "one number"
    return "1 item" if len(listed) == 1 else f"{len(listed)} items"


def _require_same_size(actual: Any, expected: Any, place: str) -> None:
    sizes = [len(x) if isinstance(x, list) else None for x in (actual, expected)]
    if sizes[0] != sizes[1]:
        raise AssertionError(
            f"the shapes differ{' at ' if place else ''}{place}: "
            f"got {_size(actual)}, expected {_size(expected)}"
        )


def _filled(actual: Any, number: Any) -> Any:
    """One number in the shape of the first items of `actual`, so that a ragged one differs."""
    if not isinstance(actual, list):
        return number
    return [_filled(actual[0], number)] * len(actual) if actual else []


def _paired(actual: Any, expected: Any, index: Index) -> Iterator[tuple[Index, Any, Any]]:
    if isinstance(expected, Table):
        expected = list(expected)
    _require_same_size(actual, expected, str(list(index)) if index else "")
    if not isinstance(expected, list):
        yield index, actual, expected
        return
    for i, (item, truth) in enumerate(zip(actual, expected, strict=True)):
        yield from _paired(item, truth, (*index, i))


def paired_elements(actual: Any, expected: Any) -> Iterator[tuple[Index, Any, Any]]:
    """The elements of two arrays of one shape. Only a lone `expected` serves for many."""
    actual, expected = _listed(actual, "actual"), _listed(expected, "expected")
    if not isinstance(expected, list):
        expected = _filled(actual, expected)
    return _paired(actual, expected, ())


def part_at(record: Any, path: str) -> Any:
    """The part of one of the oracle's records at a path such as 'weights.0'."""
    for step in filter(None, path.split(".")):
        record = record[int(step)] if step.isdigit() else getattr(record, step)
    return record


def _field(result: Any, name: str, path: str) -> Any:
    try:
        return result[name] if isinstance(result, Mapping) else getattr(result, name)
    except (KeyError, AttributeError):
        raise AssertionError(f"the result has no field {path}") from None


def paired_fields(
    result: Any, truth: Any, path: str, optional: Collection[str] = ()
) -> Iterator[tuple[str, Any, Value]]:
    """The path, the number and the truth of each value in a result of the oracle.

    A list must have the length of the truth. A record may have further fields, and may lack the
    `optional` ones.
    """
    if truth is None:
        return
    if isinstance(truth, Value | int | Fraction):
        number = _listed(result, "the result")
        _require_same_size(number, truth, path)
        if number is None:
            raise AssertionError(f"{path or 'the result'} is missing")
        for _, value in catalogue.values_of(truth):
            # The oracle's truth values are 1 and 0 here.
            yield path, int(number) if isinstance(number, bool) else number, value
        return
    prefix = f"{path}." if path else ""
    if isinstance(truth, tuple):
        if isinstance(result, Mapping) and set(result) == set(range(len(result))):
            result = [result[i] for i in range(len(result))]
        items = _listed(result, "the result")
        _require_same_size(items, list(truth), path)
        for i, (item, part) in enumerate(zip(items, truth, strict=True)):
            yield from paired_fields(item, part, f"{prefix}{i}")
        return
    for name in catalogue._public_fields(truth):
        part = getattr(truth, name)
        # A record need not have a field that holds no value, but it may not fill an empty list.
        is_offered = name in result if isinstance(result, Mapping) else hasattr(result, name)
        is_needed = name not in optional and part is not None and any(catalogue.values_of(part))
        if is_offered or is_needed:
            found = _field(result, name, prefix + name)
            if not (found is None and part == ()):
                yield from paired_fields(found, part, prefix + name)
