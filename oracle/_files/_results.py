"""A file of arguments and results, read a row at a time."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from oracle._files._columns import cells_of, folded
from oracle._files._numerals import Cell, decimal_marks, is_numeral, plain_numeral
from oracle._files._text import FileError, streamed_lines
from oracle.certified._errors import shown

RESULT = "result"
_LINES_AHEAD = 1000
_PLAIN = re.compile(r"[-+]?[0-9]+|[-+]?[0-9]*\.[0-9]{4,}(e[-+]?[0-9]+)?")
# Fortran drops the letter before an exponent of three digits.
_BARE_EXPONENT = re.compile(r"([-+]?[0-9]*\.[0-9]+)([-+][0-9]{3})")
_INFINITE = re.compile(r"[-+]?(inf(inity)?|1\.#inf0*|∞)")
_NOT_A_NUMBER = re.compile(r"[-+]?([qs]?nan.*|1\.#(ind|[qs]nan)0*)|\*+|n/?a|#.+[!?]|#n/a|null|")


class Results:
    """The header is the first line that has a column `result`."""

    def __init__(self, path: Path) -> None:
        self.path, self._lines = path, enumerate(streamed_lines(path), start=1)
        self._delimiter, self.names = self._header()
        ahead = list(itertools.islice(self._rows(self._lines), _LINES_AHEAD))
        self._marks = decimal_marks(cell for _, cells in ahead for cell in cells)
        self.rows = itertools.chain(ahead, self._rows(self._lines))

    def _header(self) -> tuple[str, list[str]]:
        for _, line in itertools.islice(self._lines, _LINES_AHEAD):
            for delimiter in "\t;|, ":
                cells = cells_of(line.lstrip("# "), delimiter)
                names = ["_".join(folded(x).split()) for x in cells]
                is_title = delimiter == " " and not all(x.isidentifier() for x in names)
                if RESULT in names and not is_title:
                    return delimiter, names
        raise FileError(f"{self.path} has no header with a column {RESULT!r}")

    def _rows(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, Sequence[str]]]:
        width = max(i for i, name in enumerate(self.names, start=1) if name)
        for number, line in lines:
            cells = cells_of(line, self._delimiter)
            if not any(cells) or line.lstrip().startswith(("# ", "##")):
                continue
            if len(cells) < width or any(cells[width:]):
                raise FileError(
                    f"{self.path}, line {number}: it has {len(cells)} cells for {width} columns; "
                    "a cell that holds the separator needs double quotes"
                )
            yield number, cells

    def numeral(self, text: str, where: str) -> str | None:
        """The text form of a cell that is a number."""
        if _PLAIN.fullmatch(text):
            return text
        if match := _BARE_EXPONENT.fullmatch(text):
            return f"{match[1]}e{match[2]}"
        return plain_numeral(Cell(text, where), self._marks) if is_numeral(text) else None

    def result(self, text: str, where: str) -> str | float:
        """A text form, or a float for what is not finite. A missing result is NaN."""
        if numeral := self.numeral(text, where):
            return numeral
        if _INFINITE.fullmatch(text.lower()):
            return -math.inf if text[0] == "-" else math.inf
        if _NOT_A_NUMBER.fullmatch(text.lower()):
            return math.nan
        raise FileError(f"{where}: the result {shown(text)} is not a number")
