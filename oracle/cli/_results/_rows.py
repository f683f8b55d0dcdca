"""A result as rows: one for each target, sample or class, where the quantity has such."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.inputs import is_absent
from oracle.cli._results._fields import EVERYTHING, Field, Steps, fields_of
from oracle.cli._results._inputs import Arguments, numbers_of, place_of, places_of

Cell: TypeAlias = Field | Constant | str
Row: TypeAlias = dict[str, Cell]


class Rows(NamedTuple):
    """`unit` says what the rows are. `summary` has the fields that belong to no row."""

    rows: Iterable[Row]
    size: int
    unit: str
    summary: Sequence[Field] = ()


def _located(place: Sequence[Constant]) -> Row:
    names = "xyz" if len(place) <= 3 else [f"x{k + 1}" for k in range(len(place))]
    return dict(zip(names, place, strict=False))


def _map_choices(name: str, arguments: Arguments) -> list[Steps]:
    """What a map shows when no field is chosen. The weights would be most of it."""
    estimate, variance = (
        ("estimates", "covariance") if name == "cokrige" else ("estimate", "variance")
    )
    return [(variance,)] if is_absent(arguments.get("values")) else [(estimate,), (variance,)]


def _by_target(name: str, result: Any, arguments: Arguments, choices: Sequence[Steps]) -> Rows:
    if "targets" in arguments:
        places, records = places_of(arguments["targets"]), result
    else:
        places, records = [place_of(arguments["target"])], [result]
    chosen = choices or _map_choices(name, arguments)
    rows = (
        _located(place) | {field.name: field for field in fields_of(record, chosen)}
        for place, record in zip(places, records, strict=True)
    )
    return Rows(rows, len(places), "targets")


def _by_index(rows: list[Row], unit: str, result: Any, choices: Sequence[Steps]) -> Rows:
    """For a record whose tuples have an item for each row."""
    if any(len(choice) > 1 for choice in choices):
        raise DomainError("--field must name whole columns with --output, and not their items")
    summary = []
    for field in fields_of(result, choices or EVERYTHING):
        if len(field.path) == 1:
            summary.append(field)
        else:
            column, index = field.path
            rows[int(index)][column] = field
    return Rows(rows, len(rows), unit, summary)


def _by_class(name: str, result: Any, arguments: Arguments, choices: Sequence[Steps]) -> Rows:
    edges = pairwise(numbers_of(arguments, "edges"))
    return _by_index([{"low": a, "high": b} for a, b in edges], "classes", result, choices)


def _by_sample(name: str, result: Any, arguments: Arguments, choices: Sequence[Steps]) -> Rows:
    data = zip(places_of(arguments["samples"]), numbers_of(arguments, "values"), strict=True)
    rows = [_located(place) | {"values": value} for place, value in data]
    return _by_index(rows, "samples", result, choices)


def _by_field(name: str, result: Any, arguments: Arguments, choices: Sequence[Steps]) -> Rows:
    """One row if the result has no list, and else a row for each value."""
    fields = list(fields_of(result, choices or EVERYTHING))
    if not any(step.isdecimal() for field in fields for step in field.path):
        return Rows([{field.name or "value": field for field in fields}], 1, "rows")
    return Rows([{"field": field.name, "value": field} for field in fields], len(fields), "values")


_LAYOUTS: dict[str, Callable[[str, Any, Arguments, Sequence[Steps]], Rows]] = {
    "krige": _by_target,
    "krige_many": _by_target,
    "cokrige": _by_target,
    "cross_validate": _by_sample,
    "experimental_variogram": _by_class,
}


def rows_of(name: str, result: Any, arguments: Arguments, choices: Sequence[Steps]) -> Rows:
    return _LAYOUTS.get(name, _by_field)(name, result, arguments, choices)
