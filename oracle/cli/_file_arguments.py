"""Arguments that come from a file: `samples=@wells.csv:x,y`."""

from collections.abc import Mapping
from pathlib import Path

from oracle._files._columns import Sheet, folded, read_sheet
from oracle._files._text import FileError

_COORDINATES = ("x", "y", "z")
_LISTS_OF_POINTS = ("samples", "targets", "target", "first", "second")


def _source(text: str) -> tuple[Path, list[str]]:
    path, colon, names = text.rpartition(":")
    if not colon or Path(text).exists():
        return Path(text), []
    return Path(path), names.split(",")


def _default_columns(sheet: Sheet, argument: str, taken: set[str]) -> list[int]:
    names = [folded(name) for name in sheet.names]
    if argument in _LISTS_OF_POINTS and "x" in names:
        return [sheet.place_of(x) for x in _COORDINATES if x in names and x not in taken]
    if len(names) > 1:
        raise FileError(
            f"{sheet.path} has the columns {', '.join(sheet.names)}; name those of {argument}, "
            f"as in {argument}=@{sheet.path}:{sheet.names[-1]}"
        )
    return list(range(max(len(cells) for _, cells in sheet.lines)))


def with_files_read(given: Mapping[str, str]) -> dict[str, object]:
    sources = {name: _source(text[1:]) for name, text in given.items() if text.startswith("@")}
    read: dict[str, object] = dict(given)
    for argument, (path, names) in sources.items():
        sheet = read_sheet(path, names or (["x"] if argument in _LISTS_OF_POINTS else []))
        taken = {
            folded(name) for other, chosen in sources.values() if other == path for name in chosen
        }
        places = [*map(sheet.place_of, names)] or _default_columns(sheet, argument, taken)
        rows = sheet.numbers(places)
        flat = len(places) == 1 and argument not in _LISTS_OF_POINTS
        read[argument] = [row[0] for row in rows] if flat else rows
    return read
