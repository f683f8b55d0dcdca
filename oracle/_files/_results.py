"""A file of arguments and results, read a row at a time."""

import csv
import itertools
import math
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from oracle._files._numerals import Cell, decimal_marks, is_numeral, plain_numeral
from oracle._files._records import cells_of, folded
from oracle._files._text import FileError, streamed_lines
from oracle.certified.internal.errors import shown

RESULT = "result"
_LINES_AHEAD = 1000
_LINES_OF_A_ROW = 50
_PLAIN = re.compile(r"[-+]?[0-9]+|[-+]?[0-9]*\.[0-9]{4,}(e[-+]?[0-9]+)?")
# Fortran drops the letter before an exponent of three digits.
_BARE_EXPONENT = re.compile(r"([-+]?[0-9]*\.[0-9]+)([-+][0-9]{3})")
_INFINITE = re.compile(r"[-+]?(inf(inity)?|1\.#inf0*|∞)")
# A spreadsheet shows hashes for a number that is too wide for its column.
_HASHES = re.compile(r"#+")
_NOT_A_NUMBER = re.compile(
    r"[-+]?([qs]?nan.*|1\.#(ind|[qs]nan)0*)|\*+|#+|n/?a|#\S+[!?]|#n/a|null|none|missing|<na>|"
)
_FENCE = re.compile(r"```\w*")
# The list is closed, since a row that was taken for units would escape its grade.
_UNIT = re.compile(
    r"[\[(]?(([ckm]?m|ft|met(er|re)s?|feet|deg|°|rad|pp[mb]|%|m?g/(t|kg|l)|kg|s)(\^?[23])?|-|)[\])]?"
)
_NumberedLine = tuple[int, str]


def _numeral(text: str, where: str, marks: set[str]) -> str | None:
    if _PLAIN.fullmatch(text):
        return text
    if match := _BARE_EXPONENT.fullmatch(text):
        return f"{match[1]}e{match[2]}"
    return plain_numeral(Cell(text, where), marks) if is_numeral(text) else None


def argument_numeral(text: str, name: str) -> str | None:
    """The text form of a number on the command line, which no file's decimal mark bears on."""
    return _numeral(text, name, set())


def _names(line: str, delimiter: str) -> list[str]:
    return ["_".join(folded(x).split()) for x in cells_of(line.lstrip("# "), delimiter)]


class _Header(NamedTuple):
    line: int
    delimiter: str
    names: list[str]
    result_place: int

    @property
    def width(self) -> int:
        return max(i for i, name in enumerate(self.names, start=1) if name)

    def is_comment(self, line: str, cells: list[str]) -> bool:
        """A row may begin with a hash too, so what could be a row is taken for one."""
        if not line.lstrip().startswith("#"):
            return False
        first, *others = cells
        if not _HASHES.fullmatch(first):
            is_prose = re.match(r"#+ |#+[^\W\d]", first) and len(cells) < self.width
            is_remark = re.match(r"#+ |##+[^\W\d]", first)
            return bool(is_prose or is_remark) and not _NOT_A_NUMBER.fullmatch(first.lower())
        if self.delimiter != " ":
            return not any(others) if first == "#" else not others and self.width > 1
        could_be_row = len(first) > 2 or (len(first) == 2 and any(map(is_numeral, others)))
        return not (could_be_row and len(cells) == self.width)

    def looks_like_row(self, line: str) -> bool:
        cells = cells_of(line, self.delimiter)[: self.width]
        if len(cells) < self.width or self.is_comment(line, cells):
            return False
        begins_with_label = not re.search(r"[\d(]", cells[0])
        return is_numeral(cells[self.result_place]) and not begins_with_label


def _are_units(cells: Sequence[str]) -> bool:
    texts = [folded(cell) for cell in cells]
    names_one = any(text.strip("[]()-") for text in texts)
    return names_one and all(_UNIT.fullmatch(text) for text in texts)


def _header_in(number: int, line: str, column: str) -> _Header | None:
    for delimiter in "\t;|, ":
        names = _names(line, delimiter)
        is_title = delimiter == " " and not all(x.isidentifier() for x in names)
        if column in names and not is_title:
            return _Header(number, delimiter, names, names.index(column))
    return None


def _find_header(path: Path, lines: Sequence[_NumberedLine], column: str) -> _Header:
    header = None
    for number, line in lines:
        found = _header_in(number, line, column)
        if header is None:
            header = found
            continue
        cells = cells_of(line, header.delimiter)
        if found and not line.lstrip().startswith("#") and not any(map(is_numeral, cells)):
            header = found  # The earlier line was a title.
        elif any(cells) and not header.is_comment(line, cells):
            break
    if header is None:
        raise FileError(f"{path} has no header with a column {column!r}")
    for number, line in lines[: header.line - 1]:
        if header.looks_like_row(line):
            raise FileError(
                f"{path}, line {number}: {shown(line)} looks like a row, but is above the header "
                f"on line {header.line}; move the header up, or begin the line with '# '"
            )
    return header


def _joined(lines: Iterator[_NumberedLine], header: _Header) -> Iterator[_NumberedLine]:
    """Lines, with those of a quoted cell made one, unless that could swallow a row."""
    ahead: deque[_NumberedLine] = deque()
    while first := (ahead.popleft() if ahead else next(lines, None)):
        number, text = first
        if text.count('"') % 2 and not text.lstrip().startswith("# "):
            ahead.extend(itertools.islice(lines, _LINES_OF_A_ROW - len(ahead)))
            later = [line for _, line in ahead]
            count = next((k for k, x in enumerate(later, start=1) if x.count('"') % 2), 0)
            parts = [text, *later[:count]]
            widths = [len(cells_of(x.replace('"', ""), header.delimiter)) for x in parts]
            is_short = sum(map(len, parts)) + count < csv.field_size_limit()
            if is_short and sum(width >= header.width for width in widths) <= 1:
                text = " ".join(parts)
                for _ in range(count):
                    ahead.popleft()
        yield number, text


class Results:
    """The header is the line above the rows that has the `column`."""

    def __init__(self, path: Path, column: str = RESULT) -> None:
        self.path = path
        lines = enumerate(streamed_lines(path), start=1)
        top = list(itertools.islice(lines, _LINES_AHEAD))
        self._header = _find_header(path, top, column)
        self.names = self._header.names
        rows = self._rows(_joined(itertools.chain(top[self._header.line :], lines), self._header))
        ahead = list(itertools.islice(rows, _LINES_AHEAD))
        self._marks = decimal_marks(cell for _, cells in ahead for cell in cells)
        self.rows = itertools.chain(ahead, rows)

    def _rows(self, lines: Iterable[_NumberedLine]) -> Iterator[tuple[int, Sequence[str]]]:
        header = self._header
        width, result_place = header.width, header.result_place
        for number, line in lines:
            cells = cells_of(line, header.delimiter)
            if not any(cells) or header.is_comment(line, cells) or _FENCE.fullmatch(line.strip()):
                continue
            if number == header.line + 1 and _are_units(cells):
                continue
            if len(cells) < width or any(cells[width:]):
                raise FileError(
                    f"{self.path}, line {number}: it has {len(cells)} cells for {width} columns; "
                    "a cell that holds the separator needs double quotes"
                )
            # Files that were joined repeat their header.
            is_word = cells[result_place].isalpha()
            if not (is_word and _names(line, header.delimiter) == header.names):
                yield number, cells

    def argument(self, text: str, where: str) -> str | None:
        """The text form of a cell that is a number, or None for another text."""
        if _HASHES.fullmatch(text):
            raise FileError(
                f"{where}: {shown(text)} stands for a number that did not fit; widen the column "
                "and save the file again"
            )
        if _NOT_A_NUMBER.fullmatch(text.lower()) and text.lower() != "none":
            raise FileError(f"{where}: {shown(text)} is no value; fill it in or remove the row")
        return _numeral(text, where, self._marks)

    def result(self, text: str, where: str) -> str | float:
        """A text form, or a float for what is not finite. A missing result is NaN."""
        if numeral := _numeral(text, where, self._marks):
            return numeral
        if _INFINITE.fullmatch(text.lower()):
            return -math.inf if text[0] == "-" else math.inf
        if _NOT_A_NUMBER.fullmatch(text.lower()):
            return math.nan
        raise FileError(
            f"{where}: the result {shown(text)} is not a number; write NaN for a missing result, "
            "and begin a line of units or remarks with '# '"
        )
