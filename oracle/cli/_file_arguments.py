"""Arguments that come from a file: `samples=@wells.csv:x,y`."""

import csv
import itertools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from oracle._files._columns import Sheet, read_sheet
from oracle._files._records import cells_of
from oracle._files._text import FileError
from oracle.certified._errors import shown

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
_PAIRED = (("samples", "values", "errors", "drift"), ("targets", "target_drifts"))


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


def _named_places(sheet: Sheet, source: _Source) -> list[int]:
    # A shell removes the quotes from around a name that holds a comma.
    if not all(map(sheet.places_named, source.columns)) and sheet.places_named(source.selection):
        return [sheet.place_of(source.selection)]
    return [sheet.place_of(column) for column in source.columns]


def _default_places(sheet: Sheet, argument: str, taken: set[int]) -> list[int]:
    """`taken` holds the columns that other arguments name, and that are thus no coordinates."""
    is_points = argument in _LISTS_OF_POINTS
    if is_points and sheet.places_named("x"):
        places = [sheet.place_of(x) for x in _COORDINATES if sheet.places_named(x)]
    elif len(sheet.names) > 1:
        raise FileError(
            f"{sheet.path} has the columns {sheet.listing}; name those of {argument}, "
            f"as in {argument}=@{sheet.path}:{sheet.names[-1]}"
        )
    else:
        places = list(range(sheet.width))
    return [place for place in places if not (is_points and place in taken)] or places


def _places(sheet: Sheet, sources: Mapping[str, _Source]) -> dict[str, list[int]]:
    named = {x: _named_places(sheet, source) for x, source in sources.items() if source.columns}
    taken = {k for x in named if x not in _LISTS_OF_POINTS + _DRIFTS for k in named[x]}
    return {x: named.get(x) or _default_places(sheet, x, taken) for x in sources}


def _numbers_as_names(sheet: Sheet, columns: Sequence[str]) -> list[str]:
    numbers = {str(k + 1): k for k in range(sheet.width)}
    return [
        f"{sheet.path}: {column} is read as the name of a column, and not as its number"
        for column in dict.fromkeys(columns)
        if column in numbers and sheet.place_of(column) != numbers[column]
    ]


def _require_paired(dropped: Mapping[str, list[int]]) -> None:
    for group in _PAIRED:
        for one, other in itertools.combinations([x for x in group if x in dropped], 2):
            if dropped[one] != dropped[other]:
                raise FileError(
                    f"--drop-missing would drop other rows from {one} than from {other}, which "
                    "comes from another file; put both in one file"
                )


def with_files_read(
    given: Mapping[str, str], missing: Sequence[str] = (), drop_missing: bool = False
) -> tuple[dict[str, object], list[str]]:
    """The arguments with a list for each `@FILE`, and the warnings. Each file is read once."""
    files: dict[str, dict[str, _Source]] = {}
    for argument, text in given.items():
        if text.startswith("@"):
            source = _source(argument, text[1:])
            files.setdefault(os.path.realpath(source.path), {})[argument] = source
    read: dict[str, object] = dict(given)
    warnings, dropped = [], {}
    for sources in files.values():
        asked = [column for source in sources.values() for column in source.columns]
        needs_x = any(x in _LISTS_OF_POINTS and not sources[x].columns for x in sources)
        sheet = read_sheet(next(iter(sources.values())).path, asked + ["x"] * needs_x)
        places = _places(sheet, sources)
        in_use = sorted({place for chosen in places.values() for place in chosen})
        columns = sheet.columns(in_use, missing, drop_missing)
        warnings += _numbers_as_names(sheet, asked) + columns.warnings
        for argument, chosen in places.items():
            lists = [columns.numbers[place] for place in chosen]
            is_flat = len(chosen) == 1 and argument not in _LISTS_OF_POINTS
            read[argument] = lists[0] if is_flat else [list(x) for x in zip(*lists, strict=True)]
            dropped[argument] = columns.dropped
    _require_paired(dropped)
    return read, warnings
