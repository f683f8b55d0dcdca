"""The GSLIB (GeoEAS) format: a title, the number of columns, a name on each line, and the rows."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

from oracle._files._numerals import is_missing, is_numeral
from oracle._files._records import Layout, Record, folded
from oracle._files._text import FileError

# Fortran's free format parts numbers by commas as well as by blanks.
_FREE_FORMAT = re.compile(r"\s*,\s*|\s+")
# The size of a grid or a comment may follow the count.
_COUNT = re.compile(r"([0-9]{1,6})(?:,*|\s+(.*))")


def _is_name(text: str, size: int) -> bool:
    if size > 1 and text.isalpha():  # Na is sodium.
        return True
    words = _FREE_FORMAT.split(text)
    if size == 1 and not any(map(str.isalpha, words[0])):
        return False
    return not all(is_numeral(word) or is_missing(word) for word in words)


def _rows(lines: Sequence[tuple[int, str]], size: int) -> list[Record]:
    """Commas are decimal marks if blanks alone part the first row into its columns."""
    words = lines[0][1].split()
    by_blanks = len(words) == size and not any(x[0] == "," or x[-1] == "," for x in words)
    split = str.split if by_blanks else _FREE_FORMAT.split
    return [Record(number, text, split(text)) for number, text in lines]


def gslib_layout(path: Path, lines: Sequence[str], wanted: Sequence[str]) -> Layout | None:
    """None if the file is not in this format."""
    filled = [(n, line.strip()) for n, line in enumerate(lines, start=1) if line.strip()]
    for start in (1, 0):  # The title may be blank.
        count = _COUNT.fullmatch(filled[start][1]) if len(filled) > start else None
        size = int(count[1]) if count else 0
        body = start + 1 + size
        if not count or not size or len(filled) <= body:
            continue
        titles = [text for _, text in filled[start + 1 : body]]
        if not all(_is_name(title, size) for title in titles):
            continue
        # A name may be followed by a unit or a comment, after two spaces or a tab.
        names = [re.split(r"\s\s|\t", title)[0].rstrip(",") for title in titles]
        rows = _rows(filled[body:], size)
        if count[2]:  # The line may be a row of a plain table.
            fits = rows[0].width == size and all(map(is_numeral, rows[0].cells[:size]))
            fits = fits and not any(is_numeral(name.split(" ")[-1]) for name in names[:1])
        elif size == 1:  # The file may be one column that begins with 1 and a word.
            asked = set(map(folded, wanted))
            fits = folded(names[0]) in asked or folded(filled[0][1]) not in asked
        else:
            fits = len(rows[0].cells) > 1
        if fits:
            _require_width(path, rows, size)
            return Layout(names, rows, [])
    _require_right_count(path, filled)
    return None


def _require_right_count(path: Path, filled: Sequence[tuple[int, str]]) -> None:
    """A column is often added to a file, or taken from it, while its count stays as it was."""
    if len(filled) < 2 or not _COUNT.fullmatch(filled[1][1]) or not filled[1][1].isdecimal():
        return
    number, count = filled[1]
    size = len(list(itertools.takewhile(lambda line: _is_name(line[1], 2), filled[2:])))
    rows = filled[2 + size :]
    if size < 2 or size == int(count) or not rows:
        return
    # Under a plain header, the last line above the rows would be as wide as they are.
    if _rows([filled[1 + size]], size)[0].width != size == _rows(rows[:1], size)[0].width:
        raise FileError(
            f"{path}, line {number}: it gives {count} as the number of columns of a GSLIB file, "
            f"but {size} names follow"
        )


def _require_width(path: Path, rows: Sequence[Record], size: int) -> None:
    for row in rows:
        if not row.width <= size <= len(row.cells):
            raise FileError(
                f"{path}, line {row.line}: it has {row.width} cells for {size} columns; "
                "a row of a GSLIB file has one cell for each name"
            )
