"""Columns of numbers from a CSV or a GSLIB (GeoEAS) file, as people really save them."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from oracle._files._delimited import delimited_layout
from oracle._files._gslib import gslib_layout
from oracle._files._missing import MissingCodes, is_likely_code
from oracle._files._numerals import Cell, decimal_marks, is_ambiguous, is_numeral, plain_numeral
from oracle._files._records import Record, folded
from oracle._files._text import FileError, read_text
from oracle.certified.internal.errors import shown, suggestion

MAX_SHEET_BYTES = 1 << 24
_LINES_LISTED = 5


def _listed(lines: Sequence[int]) -> str:
    numbers = ", ".join(map(str, lines[:_LINES_LISTED]))
    rest = f" and {len(lines) - _LINES_LISTED} more" if len(lines) > _LINES_LISTED else ""
    return f"line {numbers}" if len(lines) == 1 else f"lines {numbers}{rest}"


class Columns(NamedTuple):
    """The text forms of numbers, by the place of their column, and the rows that were dropped."""

    numbers: dict[int, list[str]]
    dropped: list[int]
    warnings: list[str]


class Sheet(NamedTuple):
    """`names` is empty if the file has no header. Places count from 0."""

    path: Path
    names: list[str]
    lines: list[Record]
    warnings: list[str]
    delimiter: str
    is_gslib: bool

    @property
    def width(self) -> int:
        return len(self.names) or max(row.width for row in self.lines)

    @property
    def listing(self) -> str:
        """The names, as a user would write them."""
        return ", ".join(f'"{name}"' if "," in name or not name else name for name in self.names)

    def places_named(self, name: str) -> list[int]:
        return [k for k, known in enumerate(self.names) if known and folded(known) == folded(name)]

    def place_of(self, column: str) -> int:
        """A column is a name, or else a number from 1."""
        places = self.places_named(column)
        if len(places) > 1:
            raise FileError(
                f"{self.path} has {len(places)} columns named {shown(column)}; rename one, "
                f"or give its number: {' or '.join(str(k + 1) for k in places)}"
            )
        if places:
            return places[0]
        if column.isdecimal() and len(column) < 7 and 1 <= int(column) <= self.width:
            return int(column) - 1
        hint = suggestion(column, map(folded, self.names))
        known = f"Its columns are {self.listing}," if self.names else "It has no header: give"
        raise FileError(
            f"{self.path} has no column {shown(column)}.{hint} {known} "
            f"{'or ' * bool(self.names)}the numbers 1 to {self.width}."
        )

    def _cell(self, row: Record, place: int) -> Cell:
        name = self.names[place] if self.names else ""
        column = " ".join(name.split()) or f"number {place + 1}"
        return Cell(row.cell(place), f"{self.path}, line {row.line}, column {column}")

    def columns(
        self, places: Sequence[int], missing: Iterable[str] = (), drop_missing: bool = False
    ) -> Columns:
        """The numbers in some columns. A row that lacks one is refused, or dropped from all."""
        marks = decimal_marks(text for row in self.lines for text in row.cells)
        codes = MissingCodes(missing, marks, self.is_gslib)

        def is_gap(cell: Cell) -> bool:
            if codes.has_text(cell.text):
                return True
            return is_numeral(cell.text) and codes.has_number(plain_numeral(cell, marks))

        kept, dropped = [], []
        for index, row in enumerate(self.lines):
            gap = next(filter(is_gap, (self._cell(row, place) for place in places)), None)
            if gap is None:
                kept.append(row)
            elif drop_missing:
                dropped.append(index)
            else:
                raise _gap_error(gap)
        if not kept:
            raise FileError(f"{self.path}: each of its {len(dropped)} rows lacks a value in use")
        numbers = {k: [plain_numeral(self._cell(row, k), marks) for row in kept] for k in places}
        warnings = self._unnamed_codes(kept, numbers)
        warnings += [text for k in places for text in self._borrowed_mark(kept, k, marks)]
        if dropped:
            lines = _listed([self.lines[index].line for index in dropped])
            warnings.append(
                f"{self.path}: dropped {len(dropped)} of {len(self.lines)} rows "
                f"for a missing value ({lines})"
            )
        return Columns(numbers, dropped, self.warnings + warnings)

    def _unnamed_codes(self, rows: Sequence[Record], numbers: dict[int, list[str]]) -> list[str]:
        found: dict[str, list[Cell]] = {}
        for place, column in numbers.items():
            for row, numeral in zip(rows, column, strict=True):
                if is_likely_code(numeral):
                    found.setdefault(numeral, []).append(self._cell(row, place))
        return [
            f"{cells[0].where}: {cells[0].text} is read as a number ({len(cells)} in all); if it "
            f"stands for no value, give --missing={code} --drop-missing"
            for code, cells in found.items()
        ]

    def _borrowed_mark(self, rows: Sequence[Record], place: int, marks: set[str]) -> list[str]:
        """Warn of a number such as 1,250 if its own column does not show the decimal mark."""
        if marks == {","}:
            doubted, cause = ".,", "since another column has a decimal comma"
        elif marks:
            doubted, cause = ",", "since another column has a decimal point"
        elif self.delimiter == ";":
            doubted, cause = ".", "with a decimal point; if points part the thousands, remove them"
        else:
            return []
        marked = (row for row in rows if any(mark in row.cell(place) for mark in doubted))
        row = next((row for row in marked if is_ambiguous(row.cell(place))), None)
        if row is None or decimal_marks(row.cell(place) for row in rows):
            return []
        cell = self._cell(row, place)
        return [f"{cell.where}: {cell.text} is read as {plain_numeral(cell, marks)}, {cause}"]


def _gap_error(cell: Cell) -> FileError:
    if is_numeral(cell.text):
        return FileError(
            f"{cell.where}: {cell.text} marks a missing value; fill it in, or give --drop-missing"
        )
    return FileError(f"{cell.where}: the value is missing; fill it in, or give --drop-missing")


def read_sheet(path: Path, wanted: Sequence[str] = ()) -> Sheet:
    """The header is the line that has the wanted names, or else the last before the numbers."""
    text = read_text(path, legacy=True, most=MAX_SHEET_BYTES).rstrip("\x1a")
    gslib = gslib_layout(path, text.split("\n"), wanted)
    try:
        names, rows, warnings, delimiter = gslib or delimited_layout(path, text, wanted)
    except csv.Error as error:
        raise FileError(f"{path} is not a CSV or GSLIB file: {error}") from None
    return Sheet(path, names, rows, warnings, delimiter, gslib is not None)
