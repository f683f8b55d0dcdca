"""Arguments that come from a file: `samples=@wells.csv:x,y`."""

import csv
import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from oracle._files import (
    Columns,
    FileError,
    Formula,
    Sheet,
    cells_of,
    looks_like_formula,
    names_in,
    read_formula,
    read_sheet,
    read_text,
)
from oracle.certified.internal.errors import shown
from oracle.certified.internal.limits import MAX_TEXT_LENGTH
from oracle.conventions.internal import is_foreign_text

_COORDINATES = ("x", "y", "z")
_LISTS_OF_POINTS = (
    "samples",
    "targets",
    "target",
    "first",
    "second",
    "other_samples",
    "other_target",
)
_DRIFTS = ("drift", "target_drift", "target_drifts")
# The items of these arguments go together, row by row.
_PAIRED = (
    ("samples", "values", "other", "errors", "drift"),
    ("targets", "target_drifts"),
    ("lags", "semivariances", "weights"),
)

_Column = int | Formula
"""The place of a column, or a formula of some."""


class _Source(NamedTuple):
    """`selection` is what follows the colon, and `columns` its names and numbers."""

    path: Path
    selection: str
    columns: list[str]


def _source(argument: str, text: str) -> _Source:
    """The name of a file and the name of a column may both hold a colon."""
    colons = [k for k, letter in enumerate(text) if letter == ":"]
    # Unlike Path.exists, this takes a name that is too long for the system.
    exists = os.path.exists
    if not colons or exists(text):
        return _Source(Path(text), "", [])
    colon = next((k for k in reversed(colons) if exists(text[:k])), colons[-1])
    selection = text[colon + 1 :]
    try:
        columns = cells_of(selection, ",")
    except csv.Error:
        columns = []
    if not columns or not all(columns):
        raise FileError(
            f"{argument} must have names or numbers of columns after the colon, "
            f"as in @wells.csv:x,y, got {shown(selection)}"
        )
    return _Source(Path(text[:colon]), selection, columns)


def one_for_each_column(argument: str, text: str) -> list[str]:
    """@FILE:A,B as @FILE:A and @FILE:B."""
    source = _source(argument, text[1:])
    quoted = (column.replace('"', '""') for column in source.columns)
    return [f'@{source.path}:"{column}"' for column in quoted] or [text]


def _role(argument: str) -> str:
    """The argument, less the number of a variable, as in samples.0."""
    return argument.partition(".")[0]


def _variable(argument: str) -> str:
    return argument.partition(".")[2]


def _column(sheet: Sheet, text: str) -> _Column:
    if looks_like_formula(text) and not sheet.places_named(text):
        return read_formula(sheet, text)
    return sheet.place_of(text)


def _places_in(columns: Iterable[_Column]) -> set[int]:
    return {k for x in columns for k in (x.places if isinstance(x, Formula) else [x])}


def _named_columns(sheet: Sheet, source: _Source) -> list[_Column]:
    # A shell removes the quotes from around a name that holds a comma.
    if not all(map(sheet.places_named, source.columns)) and sheet.places_named(source.selection):
        return [sheet.place_of(source.selection)]
    return [_column(sheet, column) for column in source.columns]


def _default_places(sheet: Sheet, argument: str, taken: set[int]) -> list[int]:
    """`taken` holds the columns that other arguments name, and that are thus no coordinates."""
    is_points = _role(argument) in _LISTS_OF_POINTS
    if is_points and sheet.places_named("x"):
        places = [sheet.place_of(x) for x in _COORDINATES if sheet.places_named(x)]
    elif sheet.places_named(_role(argument)):
        places = [sheet.place_of(_role(argument))]
    elif len(sheet.names) > 1:
        example = ",".join(sheet.names[:2]) if is_points else sheet.names[-1]
        raise FileError(
            f"{sheet.path} has the columns {sheet.listing}; name those of {argument}, "
            f"as in {argument}=@{sheet.path}:{example}"
        )
    else:
        places = list(range(sheet.width))
    return [place for place in places if not (is_points and place in taken)] or places


def _chosen(sheet: Sheet, sources: Mapping[str, _Source]) -> dict[str, Sequence[_Column]]:
    named = {x: _named_columns(sheet, source) for x, source in sources.items() if source.columns}
    data = [c for x in named if _role(x) not in _LISTS_OF_POINTS + _DRIFTS for c in named[x]]
    # A formula of a coordinate, such as grade - 2*x, leaves it a coordinate.
    taken = _places_in(c for c in data if len(_places_in([c])) == 1)
    return {x: named.get(x) or _default_places(sheet, x, taken) for x in sources}


def _numbers(sheet: Sheet, columns: Columns, column: _Column, argument: str) -> Sequence[object]:
    if not isinstance(column, Formula):
        return columns.numbers[column]
    dropped = set(columns.dropped)
    lines = [row.line for k, row in enumerate(sheet.lines) if k not in dropped]
    values = column.values(sheet, columns.numbers, lines)
    if _role(argument) in _LISTS_OF_POINTS + _DRIFTS and any(x.rational is None for x in values):
        raise FileError(
            f"{argument} must be rational, and {shown(column.text)} is not; "
            f"write double({column.text}) for the nearest doubles"
        )
    return values


def _numbers_as_names(sheet: Sheet, columns: Sequence[str]) -> list[str]:
    numbers = {str(k + 1): k for k in range(sheet.width)}
    return [
        f"{sheet.path}: {column} is read as the name of a column, and not as its number"
        for column in dict.fromkeys(columns)
        if column in numbers and sheet.place_of(column) != numbers[column]
    ]


def _require_paired(dropped: Mapping[str, list[int]]) -> None:
    for one, other in itertools.combinations(dropped, 2):
        is_pair = any({_role(one), _role(other)} <= set(group) for group in _PAIRED)
        if is_pair and _variable(one) == _variable(other) and dropped[one] != dropped[other]:
            raise FileError(
                f"--drop-missing would drop other rows from {one} than from {other}, which "
                "comes from another file; put both in one file"
            )


def _model_text(source: _Source) -> str:
    """The model in the output of a fit, or in a file of gstat or GSLIB."""
    whole = read_text(source.path, legacy=True, most=MAX_TEXT_LENGTH)
    if is_foreign_text(whole):
        return whole
    column = source.selection or "model"
    sheet = read_sheet(source.path, [column])
    has_one = len(sheet.lines) == 1 and bool(source.selection or sheet.places_named(column))
    if not (text := has_one and sheet.lines[0].cell(sheet.place_of(column))):
        raise FileError(
            f"{source.path} must have one row with a model, as the output of a fit has "
            "if its nugget, sill and scale are determined"
        )
    return text


def paths_in(given: Mapping[str, str]) -> list[Path]:
    return [_source(x, text[1:]).path for x, text in given.items() if text.startswith("@")]


def with_files_read(
    given: Mapping[str, str], missing: Sequence[str] = (), drop_missing: bool = False
) -> tuple[dict[str, object], list[str]]:
    """The arguments with a list for each `@FILE`, and the warnings.

    A file is read once for each variable, which so keeps the rows that another one lacks.
    """
    files: dict[tuple[str, str], dict[str, _Source]] = {}
    read: dict[str, object] = dict(given)
    for argument, text in given.items():
        if not text.startswith("@"):
            continue
        source = _source(argument, text[1:])
        if argument == "model":
            read[argument] = _model_text(source)
        else:
            key = os.path.realpath(source.path), _variable(argument)
            files.setdefault(key, {})[argument] = source
    warnings, dropped = [], {}
    for (_, variable), sources in files.items():
        asked = [column for source in sources.values() for column in source.columns]
        wanted = [name for x in asked if looks_like_formula(x) for name in names_in(x)]
        needs_x = any(_role(x) in _LISTS_OF_POINTS and not sources[x].columns for x in sources)
        sheet = read_sheet(next(iter(sources.values())).path, asked + wanted + ["x"] * needs_x)
        chosen = _chosen(sheet, sources)
        in_use = sorted(_places_in(itertools.chain(*chosen.values())))
        columns = sheet.columns(in_use, missing, drop_missing)
        warnings += _numbers_as_names(sheet, asked) + columns.warnings
        if variable and columns.dropped:
            warnings[-1] += f", from variable {variable} only"
        for argument, wanted_columns in chosen.items():
            lists = [_numbers(sheet, columns, column, argument) for column in wanted_columns]
            is_flat = len(lists) == 1 and _role(argument) not in _LISTS_OF_POINTS
            read[argument] = lists[0] if is_flat else [list(x) for x in zip(*lists, strict=True)]
            dropped[argument] = columns.dropped
    _require_paired(dropped)
    return read, list(dict.fromkeys(warnings))
