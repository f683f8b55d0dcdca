"""The lines of a table, split into cells, and what the reader of a format finds in them."""

import csv
import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from oracle._files._numerals import is_numeral
from oracle._files._text import FileError

_MOST_LINES_IN_A_RECORD = 200
_LINES_SAMPLED = 20


class Record(NamedTuple):
    """A row of cells, with the number and the text of the line on which it begins."""

    line: int
    text: str
    cells: list[str]

    @property
    def width(self) -> int:
        """The number of cells, less the blank ones at the end."""
        return max((k for k, cell in enumerate(self.cells, start=1) if cell), default=0)

    @property
    def has_numbers(self) -> bool:
        return any(map(is_numeral, self.cells))

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


class Layout(NamedTuple):
    """`names` is empty if there is no header. `warnings` tell of what could be read otherwise."""

    names: list[str]
    rows: list[Record]
    warnings: list[str]
    delimiter: str = " "


def folded(name: str) -> str:
    """A column's name, less what differs between two spellings of it."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().strip(" \t#'\"").split())


def _trimmed(line: str, delimiter: str) -> str:
    return line.replace("\t", " ").strip() if delimiter == " " else line


def cells_of(line: str, delimiter: str) -> list[str]:
    """The delimiter " " stands for any run of spaces and tabs."""
    reader = csv.reader([_trimmed(line, delimiter)], delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(reader)]


def _unquoted_cells(line: str, delimiter: str) -> list[str]:
    return line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]


def _leaves_a_quote_open(line: str, delimiter: str) -> bool:
    if '"' not in line or line.lstrip().startswith("#"):
        return False
    reader = csv.reader([_trimmed(line, delimiter), ""], delimiter=delimiter, skipinitialspace=True)
    next(reader)
    return reader.line_num > 1


def _are_alike(first: str, second: str, delimiter: str) -> bool:
    """Whether two lines, with their quotes taken as text, have numbers in the same places."""
    one, other = (
        {k for k, cell in enumerate(_unquoted_cells(line, delimiter)) if is_numeral(cell)}
        for line in (first, second)
    )
    return bool(one) and one <= other


def _spanning_cells(
    path: Path, number: int, lines: Sequence[str], delimiter: str
) -> tuple[list[str], int]:
    """The cells of a row whose first line leaves a quote open, and how many lines it takes."""
    ended = (_trimmed(line, delimiter) + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    alone = _unquoted_cells(lines[0], delimiter)
    try:
        cells = [cell.strip() for cell in next(reader)]
    except csv.Error:  # The quote is never closed, so it is text.
        return alone, 1
    for k in range(1, reader.line_num):
        if _are_alike(lines[0], lines[k], delimiter):
            if '"' in alone:  # A ditto mark.
                return alone, 1
            raise FileError(
                f"{path}, line {number}: a double quote opens a cell that takes in line "
                f"{number + k}, which looks like a row of its own; close or remove the quote"
            )
    return cells, reader.line_num


def records(path: Path, lines: Sequence[str], delimiter: str) -> Iterator[Record]:
    """The rows that are not blank. A cell in double quotes may hold line breaks."""
    start = 0
    while start < len(lines):
        line, number = lines[start], start + 1
        if _leaves_a_quote_open(line, delimiter):
            ahead = lines[start : start + _MOST_LINES_IN_A_RECORD]
            cells, taken = _spanning_cells(path, number, ahead, delimiter)
        else:
            cells, taken = cells_of(line, delimiter), 1
        if any(cells):
            yield Record(number, line.strip(), cells)
        start += taken


def _is_one_column(last_first: Sequence[str]) -> bool:
    """Whether the lines are lone numbers, but for titles above them."""
    lines = [line.split() for line in last_first]
    above = list(itertools.dropwhile(lambda words: len(words) == 1, lines))
    return len(above) < len(lines) and not any(is_numeral(words[0]) for words in above)


def _has_decimal_commas(lines: Sequence[str]) -> bool:
    """Whether some line, such as `1,5 2,5`, parts into numbers at its blanks and not its commas."""
    return any(
        all(re.fullmatch(r"[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?", word) for word in line.split())
        and not all(re.fullmatch(r"\S+|\S+( [0-9]{3})+", x.strip()) for x in line.split(","))
        for line in lines
    ) and all(len(line.split()) > 1 for line in lines[:2])


def likely_delimiters(text: str) -> list[str]:
    """The marks that most of the last rows of numbers hold, the likeliest first, and then " "."""
    bare = re.sub(r'(?<![^\s,;|])(?:"[^"]*+")++(?![^\s,;|])', "0", text)
    rows = (x for x in reversed(bare.split("\n")) if re.search(r"\d", x) and x[0] != "#")
    sample = list(itertools.islice(rows, _LINES_SAMPLED))
    marks = [mark for mark in "\t;|," if 2 * sum(mark in x for x in sample) > len(sample)]
    # A file of one column shows no mark, and the blanks in its name part nothing.
    if marks == [","] and _has_decimal_commas(sample):
        return [" ", ","]
    if not marks and _is_one_column(sample):
        return ["\t", " "]
    return [*marks, " "]
