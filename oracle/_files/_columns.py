"""Columns of numbers from a CSV or a GSLIB (GeoEAS) file, as people really save them."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from oracle._files._numerals import Cell, is_numeral, plain_numerals
from oracle._files._text import FileError, read_text
from oracle.certified._errors import shown, suggestion

MAX_SHEET_BYTES = 1 << 24
_GSLIB_MISSING = re.compile(r"-999+(\.0*)?|-?1(\.0*)?[eEdD]\+?0?(2[01]|3[01])")
_SUMMARIES = {x + end for x in ("total", "totals", "sum", "mean", "average") for end in ("", ":")}
Line = tuple[int, list[str]]


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().strip(" \t#'\"").split())


def cells_of(line: str, delimiter: str) -> list[str]:
    bare = line.strip() if delimiter == " " else line
    return [x.strip() for x in next(csv.reader([bare], delimiter=delimiter, skipinitialspace=True))]


class Sheet(NamedTuple):
    """`names` is empty if the file has no header. Each line has its number in the file."""

    path: Path
    names: list[str]
    lines: list[Line]
    is_gslib: bool = False

    def place_of(self, name: str) -> int:
        places = [i for i, known in enumerate(self.names) if folded(known) == folded(name)]
        if len(places) > 1:
            raise FileError(
                f"{self.path} has {len(places)} columns named {shown(name)}; rename one"
            )
        if not places:
            known = (
                f" Its columns are {', '.join(self.names)}." if self.names else " It has no header."
            )
            hint = suggestion(name, map(folded, self.names))
            raise FileError(f"{self.path} has no column {shown(name)}.{hint}{known}")
        return places[0]

    def numbers(self, places: Sequence[int]) -> list[list[str]]:
        """The text forms of the numbers in some columns, a row for each line."""
        cells = []
        for number, line in self.lines:
            for place in places:
                column = self.names[place] if self.names else f"number {place + 1}"
                where = f"{self.path}, line {number}, column {column}"
                text = line[place] if place < len(line) else ""
                if self.is_gslib and _GSLIB_MISSING.fullmatch(text):
                    raise FileError(
                        f"{where}: {text} marks a missing value in a GSLIB file; remove the row, "
                        "or use a CSV file if it is a real number"
                    )
                cells.append(Cell(text, where))
        found = plain_numerals(cells, [text for _, line in self.lines for text in line])
        return [found[k : k + len(places)] for k in range(0, len(found), len(places))]


def _gslib(path: Path, lines: list[tuple[int, str]]) -> Sheet | None:
    """A title, the number of columns, a name on each line, and then the rows."""
    for start in (1, 0):  # The title may be blank.
        counts = lines[start][1].split() if len(lines) > start else []
        if not counts or not all(x.isdecimal() and len(x) < 7 for x in counts):
            continue
        size = int(counts[0])
        names = [text for _, text in lines[start + 1 : start + 1 + size]]
        rows = [(n, text.split()) for n, text in lines[start + 1 + size :]]
        named = names and not any(is_numeral(name.split()[0]) for name in names)
        if named and rows and (size == 1 or len(rows[0][1]) > 1):
            # A name may be followed by a unit or a comment, after two spaces or a tab.
            return Sheet(path, [re.split(r"\s\s|\t", name)[0] for name in names], rows, True)
    return None


def _split(lines: list[tuple[int, str]]) -> list[Line]:
    numeric = [text for _, text in lines if re.search(r"\d", text) and not text.startswith("#")]
    sample = [re.sub(r'"[^"]*"', "", text) for text in numeric[-20:]]
    common = (mark for mark in "\t;|," if 2 * sum(mark in text for text in sample) > len(sample))
    delimiter = next(common, " ")
    rows = []
    for number, text in lines:
        cells = cells_of(text, delimiter)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows


def _delimited(path: Path, rows: list[Line], wanted: Sequence[str]) -> Sheet:
    def is_data(cells: list[str]) -> bool:
        return any(map(is_numeral, cells)) and not cells[0].startswith("#")

    keys = set(map(folded, wanted))
    named = (k for k, (_, cells) in enumerate(rows) if keys and keys <= set(map(folded, cells)))
    first_data = next((k for k, (_, cells) in enumerate(rows) if is_data(cells)), len(rows))
    header = next(named, first_data - 1)
    names = [name for name in rows[header][1] if name != "#"] if header >= 0 else []
    return Sheet(path, names, [row for row in rows[header + 1 :] if not row[1][0].startswith("#")])


def read_sheet(path: Path, wanted: Sequence[str] = ()) -> Sheet:
    """The header is the first line that has the wanted names, or else the last before a number."""
    text = read_text(path, legacy=True, most=MAX_SHEET_BYTES).rstrip("\x1a")
    lines = [(n, line) for n, line in enumerate(text.split("\n"), start=1) if line.strip()]
    try:
        sheet = _gslib(path, [(n, x.strip()) for n, x in lines]) or _delimited(
            path, _split(lines), wanted
        )
    except csv.Error as error:
        raise FileError(f"{path} is not a CSV or GSLIB file: {error}") from None
    if not sheet.lines:
        raise FileError(f"{path} has no rows of numbers")
    width = len(sheet.names or sheet.lines[0][1])
    for number, cells in sheet.lines:
        if not any(map(is_numeral, cells)) or _SUMMARIES.intersection(map(folded, cells)):
            raise FileError(
                f"{path}, line {number}: {shown(' '.join(cells).strip())} looks like units, a note "
                "or a total, and not like data; remove the line"
            )
        if len(cells) > width or (sheet.is_gslib and len(cells) < width):
            raise FileError(
                f"{path}, line {number}: it has {len(cells)} cells for {width} columns; if commas "
                "are decimal marks, separate the cells with semicolons"
            )
    return sheet
