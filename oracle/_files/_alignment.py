"""Which cell lies under which name, when a header and its rows differ in length."""

from collections.abc import Sequence
from pathlib import Path

from oracle._files._numerals import is_numeral, is_word
from oracle._files._records import Layout, Record
from oracle._files._text import FileError


def _mismatch(path: Path, row: Record, width: int, cause: str) -> str:
    return f"{path}, line {row.line}: it has {len(row.cells)} cells for {width} columns; {cause}"


def _hash_is_a_name(header: Record, rows: Sequence[Record], delimiter: str) -> bool:
    """A # heads the first column in `#,x,y`, and marks a comment in `# x y` over two columns."""
    if delimiter not in " \t":
        return True
    labels = {row.cells[0] for row in rows}
    are_labels = len(labels) == len(rows) and all(x.isdecimal() or is_word(x) for x in labels)
    is_wide = max(len(row.cells) for row in rows) >= len(header.cells)
    return is_wide and (are_labels or delimiter == "\t")


def _has_quoted_row_names(header: Record, rows: Sequence[Record]) -> bool:
    """R's write.table quotes the name of each row, and gives that column no name."""
    are_quoted = all(row.text.startswith('"') for row in (header, *rows))
    has_bare_cells = all(row.text.count('"') < 2 * len(row.cells) for row in rows)
    return are_quoted and has_bare_cells and len({row.cells[0] for row in rows}) == len(rows)


def _has_row_numbers(rows: Sequence[Record]) -> bool:
    labels = [row.cells[0] for row in rows]
    counts = ([str(k + first) for k in range(len(rows))] for first in (0, 1))
    return len(rows) > 2 and labels in counts


def _ends_in_remarks(rows: Sequence[Record], width: int) -> bool:
    """Whether the last column holds words, and no number."""
    cells = [row.cell(width - 1) for row in rows]
    return any(map(is_word, cells)) and not any(map(is_numeral, cells))


def _require_no_surplus(path: Path, rows: Sequence[Record], width: int, delimiter: str) -> None:
    causes = {
        " ": "a cell with a space in it needs double quotes, and each column needs a name",
        ",": "if commas are decimal marks, separate the cells with semicolons",
    }
    for row in rows:
        if row.width > width:
            cause = causes.get(delimiter, "a cell that holds the separator needs double quotes")
            raise FileError(_mismatch(path, row, width, cause))


def _surplus_blanks(path: Path, header: Record, rows: Sequence[Record]) -> list[str]:
    """A decimal comma pushes a number into the next column, and a blank last cell past the end."""
    width = len(header.cells)
    long = next((x for x in rows if len(x.cells) > width and is_numeral(x.cell(width - 1))), None)
    regular = [row for row in rows if len(row.cells) == width]
    if long is None or (regular and all(is_numeral(row.cells[-1]) for row in regular)):
        return []
    cause = "if commas are decimal marks, separate the cells with semicolons"
    if regular:
        raise FileError(_mismatch(path, long, width, cause))
    return [_mismatch(path, long, width, cause)]


def _short_rows(path: Path, rows: Sequence[Record], width: int, delimiter: str) -> list[str]:
    short = [row for row in rows if len(row.cells) < width]
    if _ends_in_remarks(rows, width):
        short = [x for x in short if len(x.cells) < width - 1 or not is_numeral(x.cells[-1])]
    if not short:
        return []
    if delimiter != " ":
        return [_mismatch(path, short[0], width, "the last ones are taken to be blank")]
    cause = (
        "if a name in the header has a space in it, put the name in double quotes; "
        "if a column is blank, write NA in it"
        if len(short) == len(rows)
        else "spaces do not show which cell is blank, so write NA in it"
    )
    raise FileError(_mismatch(path, short[0], width, cause))


def _headless(path: Path, rows: list[Record], delimiter: str) -> Layout:
    width = max(row.width for row in rows)
    for row in rows:
        if len(row.cells) < width:
            cause = "with no header all rows must be as long, so write NA in a blank cell"
            if delimiter == ",":
                cause += "; if commas are decimal marks, separate the cells with semicolons"
            raise FileError(_mismatch(path, row, width, cause))
    return Layout([], rows, [])


def aligned(path: Path, header: Record | None, rows: list[Record], delimiter: str) -> Layout:
    """A name for each cell of the rows, or an error if cells could lie under other names."""
    if header is None:
        return _headless(path, rows, delimiter)
    names, warnings = header.cells[: header.width], []
    is_comment = header.text.startswith("#")
    if names[0] == "#" and not _hash_is_a_name(header, rows, delimiter):
        names = names[1:]
    elif not is_comment and all(len(row.cells) == len(header.cells) + 1 for row in rows):
        is_quoted = _has_quoted_row_names(header, rows)
        are_full = any(row.cells[-1] for row in rows)
        is_counted = not is_quoted and delimiter in " \t" and are_full and _has_row_numbers(rows)
        if is_counted:
            cause = "the first is taken to be the number of the row"
            warnings.append(_mismatch(path, rows[0], len(names), cause))
        if is_quoted or is_counted:
            rows = [row._replace(cells=row.cells[1:]) for row in rows]
    _require_no_surplus(path, rows, len(names), delimiter)
    if delimiter == ",":
        warnings += _surplus_blanks(path, header, rows)
    return Layout(names, rows, warnings + _short_rows(path, rows, len(names), delimiter))
